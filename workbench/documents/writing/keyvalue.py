"""Writes key=value lines, which have no quotes or escapes: what they cannot hold is refused."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from workbench.documents.findings import refused
from workbench.documents.keys import Key
from workbench.documents.tree import Entry
from workbench.documents.writing import lines
from workbench.documents.writing.lines import Splice
from workbench.documents.writing.writer import Writer

_BREAK_OR_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029]")
_FLAT = "a key=value file holds only text, one key a line, with no tables or lists"


class KeyValueWriter(Writer):
    @staticmethod
    def accept(value: Any) -> str:
        if isinstance(value, bool):
            return "true" if value else "false"
        if not isinstance(value, str | int | float):
            raise refused(_FLAT)
        text = str(value)
        if _BREAK_OR_CONTROL.search(text):
            raise refused("a key=value file cannot hold a line break or control character")
        if text != text.strip():
            raise refused("a key=value file cannot keep a space at either end of a value")
        return text

    @staticmethod
    def create(value: dict[str, Any], comments: Mapping[Key, str]) -> str:
        return "".join(f"{_name(name)}={text}\n" for name, text in value.items())

    def replace(self, key: Key, value: Any) -> list[Splice]:
        if not key:
            raise refused(_FLAT)
        entry = self.root.trail(key)[-1]
        start = entry.node.start
        if self.text[start - 1] == "=" and not entry.node.value:
            value = self._equals(entry).partition("=")[2] + value
        return [Splice(start, entry.node.end, value)]

    def add(self, parent: Key, part: str | int, value: Any) -> list[Splice]:
        name = _name(str(part))
        if not self.root.entries:
            return [lines.add_last(self.text, f"{name}={value}")]
        last = self.root.entries[-1]
        line = lines.indent_at(self.text, last.start) + name + self._equals(last) + value
        return [lines.add_below(self.text, last.node.end, line)]

    def remove_entries(self, parent: Key, indices: Collection[int]) -> list[Splice]:
        return lines.drop(self.text, [self.root.entries[index].span for index in indices])

    def reorder(self, key: Key, order: Sequence[int]) -> list[Splice]:
        raise refused(_FLAT)

    def name(self, name: str, like: str) -> str:
        return _name(name)

    def _equals(self, entry: Entry) -> str:
        before, _, after = self.text[entry.key.end : entry.node.start].partition("=")
        if not entry.node.value:
            after = after or before
        return f"{before[:1]}={after[:1]}"


def _name(name: str) -> str:
    odd = "=" in name or name.startswith(("#", "\ufeff")) or _BREAK_OR_CONTROL.search(name)
    if odd or not name or name != name.strip():
        raise refused(
            "a key in a key=value file cannot be empty, start with #, "
            "hold = or a line break, or have a space at either end"
        )
    return name


WRITER = KeyValueWriter
