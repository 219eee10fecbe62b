"""Edits TOML, where one table may be spread over headers, dotted keys and inline tables."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

from workbench.documents.findings import refused
from workbench.documents.keys import Key
from workbench.documents.reading.toml_scanner import Holder, Root
from workbench.documents.tree import Node
from workbench.documents.values import Implied
from workbench.documents.writing import lines, toml_text
from workbench.documents.writing.brackets import Brackets
from workbench.documents.writing.lines import Splice
from workbench.documents.writing.toml_sections import Sections, under
from workbench.documents.writing.toml_text import inline, is_tables
from workbench.documents.writing.writer import Writer


class TomlWriter(Writer):
    def __init__(self, text: str, root: Node) -> None:
        super().__init__(text, root)
        assert isinstance(root, Root)
        self.holders = root.holders

    @cached_property
    def sections(self) -> Sections:
        return Sections(self.text, self.holders)

    @staticmethod
    def create(value: dict[str, Any], comments: Mapping[Key, str]) -> str:
        return toml_text.document(value, comments)

    def name(self, name: str, like: str) -> str:
        return toml_text.name(name, like)

    def replace(self, key: Key, value: Any) -> list[Splice]:
        node = self.root.at(key)
        if node.shape in ("scalar", "bracketed"):
            block = inline(value, self.source(node), self._equals)
            return [lines.replace(self.text, node.start, node.end, block)]
        if not key:
            if not isinstance(value, dict):
                raise refused("the top of a TOML file is always a table")
            return [lines.replace(self.text, 0, len(self.text), self.create(value, {}))]
        if isinstance(key[-1], int) and not isinstance(value, dict):
            return self._respell_list(key[:-1], key[-1], key[-1] + 1, value)
        return self._rewrite(key, value)

    def add(self, parent: Key, part: str | int, value: Any) -> list[Splice]:
        node = self.root.at(parent)
        if isinstance(part, str):
            if self._wants_section(parent, value):
                blocks = self._blocks((*parent, part), value)
                return self.sections.add_after(parent, blocks)
            return self._add_pair(parent, part, value)
        if node.shape == "bracketed":
            near = node.entries[min(part, len(node.entries) - 1)].node if node.entries else None
            item = inline(value, self._like(near, value), self._equals)
            return self.brackets(node).insert(part, lambda _: item)
        if not isinstance(value, dict):
            return self._respell_list(parent, part, part, value)
        blocks = self._blocks(parent, [value])
        if part < len(node.entries):
            return self.sections.add_before((*parent, part), blocks)
        return self.sections.add_after(parent, blocks)

    def remove_entries(self, parent: Key, indices: Collection[int]) -> list[Splice]:
        node = self.root.at(parent)
        if node.shape == "bracketed" and isinstance(node.value, list):
            return self.brackets(node).remove(indices)
        if len(node.entries) == len(indices) and node.shape in ("dotted", "implied", "repeated"):
            # Nothing else spells this table or list, so it would vanish with its last entry.
            return self._rewrite(parent, type(node.value)())
        return [cut for index in indices for cut in self._cut((*parent, node.entries[index].name))]

    def rename(self, key: Key, name: str) -> list[Splice]:
        depth = len(key) - 1
        spans = [
            statement.parts[depth]
            for holder in self.holders
            for statement in (holder.head, *holder.pairs)
            if depth in statement.parts and under(statement, key)
        ]
        return [Splice(*span, self.name(name, self.source(span))) for span in spans]

    def reorder(self, key: Key, order: Sequence[int]) -> list[Splice]:
        node = self.root.at(key)
        if node.shape == "bracketed":
            return self.brackets(node).reorder(order)
        return self.sections.reorder(key, order)

    def _wants_section(self, parent: Key, value: Any) -> bool:
        if not (isinstance(value, dict) or is_tables(value)):
            return False
        if any(entry.node.shape == "bracketed" for entry in self.root.trail(parent)):
            return False
        node = self.root.at(parent)
        if node.shape != "headed":
            return node.shape == "implied"
        if is_tables(value) or any(isinstance(v, dict) or is_tables(v) for v in value.values()):
            return True
        sibling = self._last_like(node, value)
        if sibling:
            return sibling.shape in ("headed", "implied")
        return not parent or isinstance(value, Implied)

    def _add_pair(self, parent: Key, name: str, value: Any) -> list[Splice]:
        node = self.root.at(parent)
        if node.shape == "implied":
            pair = self._pair(node, "", name, value)
            return self.sections.add_before(parent, [f"[{self._header(parent)}]\n{pair}"])
        prefix = ""
        if node.shape == "dotted":
            holder, indices = self._spelling(parent)
            index = indices[-1] + 1
            near = holder.pairs[index - 1]
            prefix = self.text[near.start : near.parts[len(parent) - 1].end] + "."
        else:
            holder = next(holder for holder in self.holders if holder.head.node is node)
            index = len(holder.pairs)
        pair = self._pair(node, prefix, name, value)
        if holder.head.node.shape == "bracketed":
            return self._pair_brackets(holder).insert(index, lambda _: pair, pad=" ")
        return [self.sections.add_pair(holder, index, pair)]

    def _pair(self, table: Node, prefix: str, name: str, value: Any) -> str:
        keys = [self.source(entry.key) for entry in table.entries]
        all_quoted = bool(keys) and all(key[0] in "\"'" for key in keys)
        key = prefix + self.name(name, keys[-1] if all_quoted else "")
        sibling = self._last_like(table, value)
        dotted = table.shape == "dotted" or (sibling is not None and sibling.shape == "dotted")
        while dotted and isinstance(value, dict) and len(value) == 1:
            ((inner, value),) = value.items()
            key += "." + self.name(inner, "")
        equals = self._equals_of(table) or self._equals
        return key + equals + inline(value, self._like(sibling, value), equals)

    def _rewrite(self, key: Key, value: Any) -> list[Splice]:
        """Replace a table or list that is spread over statements."""
        node = self.root.at(key)
        if node.shape == "dotted":
            holder, (first, *rest) = self._spelling(key)
            pair = holder.pairs[first]
            text = self._equals + inline(value, "", self._equals)
            splice = Splice(pair.parts[len(key) - 1].end, pair.node.end, text)
            cuts = [*self._cut_pairs(holder, rest), *self.sections.remove(key)]
            return self.sections.tidy([splice, *cuts])
        if isinstance(key[-1], int):
            return self.sections.replace(key, self._blocks(key[:-1], [value]))
        if isinstance(value, dict) or is_tables(value):
            return self.sections.replace(key, self._blocks(key, value))
        parent = self.root.at(key[:-1])
        if parent.shape == "implied":
            pair_text = self._pair(parent, "", key[-1], value)
            return self.sections.replace(key, [f"[{self._header(key[:-1])}]\n{pair_text}"])
        return self.sections.tidy(
            self._add_pair(key[:-1], key[-1], value) + self.sections.remove(key)
        )

    def _respell_list(self, key: Key, start: int, end: int, value: Any) -> list[Splice]:
        """An array of tables that gains another kind of item has to become an inline array."""
        items = self.root.at(key).value
        return self._rewrite(key, [*items[:start], value, *items[end:]])

    def _cut(self, key: Key) -> list[Splice]:
        cuts = self.sections.remove(key)
        if self.root.at(key).shape in ("scalar", "bracketed", "dotted"):
            cuts += self._cut_pairs(*self._spelling(key))
        return self.sections.tidy(cuts)

    def _cut_pairs(self, holder: Holder, indices: list[int]) -> list[Splice]:
        if holder.head.node.shape == "bracketed":
            return self._pair_brackets(holder).remove(set(indices))
        return lines.drop(self.text, [holder.pairs[index].span for index in indices])

    def _spelling(self, key: Key) -> tuple[Holder, list[int]]:
        """The holder whose pairs spell out the last part of a key, and which pairs they are."""
        for holder in reversed(self.holders):
            path = holder.head.path
            if len(path) < len(key) and key[: len(path)] == path:
                indices = [index for index, pair in enumerate(holder.pairs) if under(pair, key)]
                if indices:
                    return holder, indices
        raise AssertionError(key)

    def _pair_brackets(self, holder: Holder) -> Brackets:
        items = [pair.span for pair in holder.pairs]
        return Brackets(self.text, holder.head.span, items, self.comment_style)

    def _blocks(self, key: Key, value: Any) -> list[str]:
        near = [section for section in self.sections.within(key) if section.pairs]
        indent = lines.indent_at(self.text, near[-1].pairs[0].start) if near else ""
        return toml_text.sections(self._header(key), value, self._equals, indent)

    def _header(self, key: Key) -> str:
        trail = self.root.trail(key)
        return ".".join(
            self.source(trail[depth].key) if depth < len(trail) else self.name(part, "")
            for depth, part in enumerate(key)
            if isinstance(part, str)
        )

    def _last_like(self, table: Node, value: Any) -> Node | None:
        kind = dict if isinstance(value, dict) else type(value)
        nodes = (entry.node for entry in reversed(table.entries))
        return next((node for node in nodes if type(node.value) is kind), None)

    def _like(self, node: Node | None, value: Any) -> str:
        """A neighbour's text to take quotes from, but never those for many lines."""
        source = self.source(node) if node and node.shape in ("scalar", "bracketed") else ""
        return source[:1] if isinstance(value, str) else source

    def _equals_of(self, table: Node) -> str | None:
        for entry in reversed(table.entries):
            if entry.node.shape in ("scalar", "bracketed"):
                return _spacing(self.text[entry.key.end : entry.node.start])
        return None

    @cached_property
    def _equals(self) -> str:
        first = next((h.pairs[0] for h in self.holders if h.pairs), None)
        if first is None:
            return " = "
        return _spacing(self.text[first.parts[len(first.path) - 1].end : first.node.start])


def _spacing(gap: str) -> str:
    return re.sub(r"[ \t]+", " ", gap)


WRITER = TomlWriter
