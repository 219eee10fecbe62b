"""Writes JSON with the indent, spacing and escapes of the text around it."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

from workbench.documents.findings import refused
from workbench.documents.keys import Key
from workbench.documents.reading.json import COMMENT
from workbench.documents.tree import Node
from workbench.documents.writing import lines
from workbench.documents.writing.brackets import Comments
from workbench.documents.writing.lines import Splice
from workbench.documents.writing.writer import Writer


class JsonWriter(Writer):
    comment_style = Comments(COMMENT, "//")

    @staticmethod
    def create(value: dict[str, Any], comments: Mapping[Key, str]) -> str:
        return _dump(value, indent=2, ensure_ascii=False) + "\n"

    def replace(self, key: Key, value: Any) -> list[Splice]:
        node, trail = self.root.at(key), self.root.trail(key)
        own_lines = not trail or lines.starts_line(self.text, trail[-1].start)
        block = self._value(value, own_lines, node)
        if isinstance(node.value, str) and "\\/" in self.source(node).replace("\\\\", ""):
            block = block.replace("/", "\\/")
        block = lines.indented(block, lines.indent_at(self.text, node.start))
        return [lines.replace(self.text, node.start, node.end, block)]

    def add(self, parent: Key, part: str | int, value: Any) -> list[Splice]:
        node = self.root.at(parent)
        index = part if isinstance(part, int) else len(node.entries)
        label = "" if isinstance(part, int) else self.name(part, "") + self._colon(node)
        alike = (e.node for e in reversed(node.entries) if isinstance(value, type(e.node.value)))
        like = next((sibling for sibling in alike if sibling.value), None)
        opens = not parent or lines.starts_line(self.text, self.root.trail(parent)[-1].start)
        return self.brackets(node).insert(
            index,
            lambda own_lines: label + self._value(value, own_lines, like),
            step=self._step if opens else "",
        )

    def remove_entries(self, parent: Key, indices: Collection[int]) -> list[Splice]:
        return self.brackets(self.root.at(parent)).remove(indices)

    def reorder(self, key: Key, order: Sequence[int]) -> list[Splice]:
        return self.brackets(self.root.at(key)).reorder(order)

    def name(self, name: str, like: str) -> str:
        return _dump(name, ensure_ascii=self._escapes_accents)

    def _value(self, value: Any, own_lines: bool, like: Node | None) -> str:
        if like and like.entries and not lines.spans_lines(self.text, like.start, like.end):
            own_lines = False
        colon = self._colon(self.root)
        spread = own_lines and bool(self._step)
        comma = ", " if colon.endswith(" ") and not spread else ","
        block = _dump(
            value,
            indent=self._step if spread else None,
            separators=(comma, colon),
            ensure_ascii=self._escapes_accents,
        )
        if not spread and like and like.entries and self.text[like.start + 1] == " ":
            padded = value and isinstance(value, dict | list)
            return f"{block[0]} {block[1:-1]} {block[-1]}" if padded else block
        return block

    def _colon(self, node: Node) -> str:
        if isinstance(node.value, dict) and node.entries:
            last = node.entries[-1]
            gap = self.text[last.key.end : last.node.start]
            if re.fullmatch(r" ?: ?", gap):
                return gap
        found = re.search(r'"( ?: ?)[^\s:]', self.text)
        return found[1] if found else ": "

    @cached_property
    def _step(self) -> str:
        """One level of indent; none in a file that is all on one line."""
        if not self.root.entries:
            return "  "
        if not lines.spans_lines(self.text, self.root.start, self.root.end):
            return ""
        outer = lines.indent_at(self.text, self.root.start)
        return lines.indent_at(self.text, self.root.entries[-1].start)[len(outer) :] or "  "

    @cached_property
    def _escapes_accents(self) -> bool:
        return self.text.isascii() and bool(re.search(r"(?<!\\)\\u(?!00[0-7])", self.text))


def _dump(value: Any, **style: Any) -> str:
    try:
        return json.dumps(value, allow_nan=False, **style)
    except (TypeError, ValueError):
        raise refused("JSON cannot hold a date, NaN or Infinity; give it as text") from None


WRITER = JsonWriter
