"""What the editor asks of each syntax's writer."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from workbench.documents import tree
from workbench.documents.keys import Key
from workbench.documents.tree import Node
from workbench.documents.writing.brackets import HASH_COMMENTS, Brackets
from workbench.documents.writing.lines import Splice


class Writer(ABC):
    """The editor has checked that keys exist, and will check the text that the splices give."""

    comment_style = HASH_COMMENTS

    def __init__(self, text: str, root: Node) -> None:
        self.text = text
        self.root = root

    @staticmethod
    def accept(value: Any) -> Any:
        """The value as it will read back."""
        return value

    @staticmethod
    @abstractmethod
    def create(value: dict[str, Any], comments: Mapping[Key, str]) -> str:
        """The text of a new file."""

    @abstractmethod
    def replace(self, key: Key, value: Any) -> list[Splice]: ...

    @abstractmethod
    def add(self, parent: Key, part: str | int, value: Any) -> list[Splice]:
        """A new key at the end of a table, or a new item at an index."""

    @abstractmethod
    def remove_entries(self, parent: Key, indices: Collection[int]) -> list[Splice]: ...

    @abstractmethod
    def reorder(self, key: Key, order: Sequence[int]) -> list[Splice]: ...

    @abstractmethod
    def name(self, name: str, like: str) -> str:
        """A key, quoted like another."""

    def remove(self, key: Key) -> list[Splice]:
        entries = self.root.at(key[:-1]).entries
        doomed = {index for index, entry in enumerate(entries) if entry.name == key[-1]}
        return self.remove_entries(key[:-1], doomed)

    def rename(self, key: Key, name: str) -> list[Splice]:
        spans = [entry.key for entry in self.root.at(key[:-1]).entries if entry.name == key[-1]]
        return [Splice(*span, self.name(name, self.source(span))) for span in spans]

    def remove_overridden(self) -> list[Splice]:
        splices = []
        for key, node in tree.containers(self.root):
            entries = enumerate(node.entries)
            doomed = {index for index, entry in entries if node.entry(entry.name) is not entry}
            if doomed:
                splices += self.remove_entries(key, doomed)
        return splices

    def brackets(self, node: Node) -> Brackets:
        items = [entry.span for entry in node.entries]
        return Brackets(self.text, tree.Span(node.start, node.end), items, self.comment_style)

    def source(self, place: Node | tree.Span) -> str:
        return self.text[place.start : place.end]


def comment_lines(comment: str) -> list[str]:
    """A comment cut at every line end and control character, so that none of it becomes data."""
    pieces = re.split(r"\r\n|[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029]", comment.strip("\n"))
    return [f"# {piece}".rstrip() for piece in pieces]
