"""Edits YAML in the style that it has: blocks stay blocks, and brackets stay brackets."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

from workbench.documents import tree
from workbench.documents.keys import Key
from workbench.documents.tree import Entry, Node, Span
from workbench.documents.writing import lines, yaml_text
from workbench.documents.writing.lines import Splice
from workbench.documents.writing.writer import Writer, comment_lines
from workbench.documents.writing.yaml_text import Layout, block, flow, is_block

_LEAD = re.compile(r"[ \t]*+:|-")


class YamlWriter(Writer):
    @staticmethod
    def create(value: dict[str, Any], comments: Mapping[Key, str]) -> str:
        parts = ["\n".join(comment_lines(comments[()]))] if () in comments else []
        if value:
            parts.append(block(value, Layout(), comments))
        return "\n\n".join(parts) + "\n" if parts else ""

    def name(self, name: str, like: str) -> str:
        return yaml_text.scalar(name, like)

    def replace(self, key: Key, value: Any) -> list[Splice]:
        text, node = self.text, self.root.at(key)
        if not key:
            written = block(value, self._layout)
            if node.start == node.end:
                return [lines.add_last(text, written)]
            return [lines.replace(text, node.start, node.end, written)]
        entry, source = self.root.trail(key)[-1], self.source(node)
        if not source and text[node.start - 1] not in ":-":
            return [Splice(node.start, node.end, ": " + flow(value))]
        stays_inline = not is_block(value) or (node.shape == "bracketed" and node.entries)
        if self._in_brackets(key[:-1]) or (stays_inline and node.shape != "block"):
            return self._replace_inline(entry, value)
        lead = self._lead(entry)
        written = block(value, self._layout)
        if isinstance(entry.name, int):
            written = " " + lines.indented(written, "  ")
        else:
            written = yaml_text.after_colon(value, written, self._layout)
        first, newline, rest = lines.indented(written, self._indent(entry)).partition("\n")
        # A comment beside the key stays there, and the new lines go below it.
        if lines.spans_lines(text, lead, node.start):
            cuts = [Splice(lead, lead, first), *lines.drop(text, [Span(node.start, node.end)])]
            if newline:
                cuts[1:] = [lines.replace(text, lines.start_of(text, node.start), node.end, rest)]
            return cuts
        below = [lines.add_below(text, node.end, rest)] if newline else []
        return [Splice(lead, node.end, first), *below]

    def add(self, parent: Key, part: str | int, value: Any) -> list[Splice]:
        text, node = self.text, self.root.at(parent)
        index = part if isinstance(part, int) else len(node.entries)
        near = node.entries[min(index, len(node.entries) - 1)] if node.entries else None
        like = self.source(near.node) if near and isinstance(part, int) else ""
        label = "- " if isinstance(part, int) else self.name(part, self._key_style(near)) + ": "
        if node.shape == "bracketed":
            item = ("" if isinstance(part, int) else label) + flow(value, like)
            return self.brackets(node).insert(index, lambda _: item)
        alike = near and near.node.shape == "bracketed" and near.node.entries
        if is_block(value) and not (near and alike and isinstance(value, type(near.node.value))):
            written = block([value] if isinstance(part, int) else {part: value}, self._layout)
        else:
            written = label + flow(value, like)
        if near is None:
            return [lines.add_last(text, written)]
        indent = self._indent(near)
        written = lines.indented(written, indent)
        if index == len(node.entries):
            return [lines.add_below(text, self._bottom(near), indent + written)]
        if lines.starts_line(text, near.start):
            return [lines.add_above(text, self._top(node, index), indent + written)]
        return [lines.replace(text, near.start, near.start, f"{written}\n{indent}")]

    def remove_entries(self, parent: Key, indices: Collection[int]) -> list[Splice]:
        text, node = self.text, self.root.at(parent)
        if node.shape == "bracketed":
            return self.brackets(node).remove(indices)
        entries = node.entries
        if len(indices) == len(entries) and (parent or isinstance(node.value, list)):
            return self.replace(parent, type(node.value)())
        splices, first = [], 0
        if 0 in indices and not lines.starts_line(text, entries[0].start):
            # The first entry shares its line with a dash, so what follows it moves up there.
            first = next(index for index in range(len(entries)) if index not in indices)
            follows = lines.blanks_after(text, self._top(node, first))
            splices.append(Splice(entries[0].start, follows))
        return splices + lines.drop(text, [entries[i].span for i in indices if i >= first])

    def reorder(self, key: Key, order: Sequence[int]) -> list[Splice]:
        text, node = self.text, self.root.at(key)
        if node.shape == "bracketed":
            return self.brackets(node).reorder(order)
        slots = []
        for index, entry in enumerate(node.entries):
            start = entry.start
            if lines.starts_line(text, start):
                start = lines.blanks_after(text, self._top(node, index))
            slots.append(Span(start, lines.end_of(text, self._bottom(entry))))
        return lines.permute(text, slots, order)

    def _replace_inline(self, entry: Entry, value: Any) -> list[Splice]:
        node, source = entry.node, self.source(entry.node)
        written = None
        if source.startswith(("|", ">")) and isinstance(value, str):
            indent = self._indent(entry) + "  "
            if node.value and lines.spans_lines(self.text, node.start, node.end):
                indent = (
                    lines.indent_at(self.text, lines.next_start(self.text, node.start)) or indent
                )
            written = yaml_text.literal(value, indent)
        written = written or flow(value, source)
        return [
            lines.replace(self.text, node.start, node.end, written if source else " " + written)
        ]

    def _in_brackets(self, key: Key) -> bool:
        nodes = [self.root, *(entry.node for entry in self.root.trail(key))]
        return any(node.shape == "bracketed" for node in nodes)

    def _key_style(self, near: Entry | None) -> str:
        return self.source(near.key) if near and self.root.shape == "bracketed" else ""

    def _lead(self, entry: Entry) -> int:
        """Just after the entry's colon or dash."""
        found = _LEAD.match(
            self.text, entry.start if isinstance(entry.name, int) else entry.key.end
        )
        return found.end() if found else entry.node.start

    def _indent(self, entry: Entry) -> str:
        return " " * (entry.start - lines.start_of(self.text, entry.start))

    def _top(self, node: Node, index: int) -> int:
        floor = node.entries[index - 1].node.end if index else 1
        return lines.comments_above(self.text, node.entries[index].start, "#", floor)

    def _bottom(self, entry: Entry) -> int:
        """The entry's end, past the blank lines that belong to a closing `|+` text."""
        node = entry.node
        while node.shape == "block":
            node = node.entries[-1].node
        end = node.end
        if self.text.startswith(("|", ">"), node.start) and isinstance(node.value, str):
            for _ in range(len(node.value) - len(node.value.rstrip("\n")) - 1):
                end = lines.next_start(self.text, end)
        return end

    @cached_property
    def _layout(self) -> Layout:
        found: dict[type, int] = {}
        for _, node in tree.containers(self.root):
            for entry in node.entries if isinstance(node.value, dict) else []:
                if node.shape == entry.node.shape == "block":
                    step = len(self._indent(entry.node.entries[0])) - len(self._indent(entry))
                    found.setdefault(type(entry.node.value), step)
        table = found.get(dict) or found.get(list) or 2
        return Layout(table, found.get(list, table))


WRITER = YamlWriter
