"""Parses TOML 1.1 into a tree of spans, and lists the statements that make up that tree."""

import re
from typing import Any, NamedTuple

from workbench import limits
from workbench.documents.findings import Unreadable, too_deep
from workbench.documents.keys import Key, format_key
from workbench.documents.reading import toml_tokens as tokens
from workbench.documents.tree import Entry, Node, Shape, Span

_COMMENT = r"#[^\x00-\x08\x0a-\x1f\x7f]*+"
_SPACE = re.compile(r"[ \t]*+")
_GAP = re.compile(rf"(?:[ \t\r\n]++|{_COMMENT}|(?!))*+")
_REST_OF_LINE = re.compile(rf"[ \t]*+(?:{_COMMENT})?")

Name = tuple[str, Span]


class Statement(NamedTuple):
    """A `key = value` pair or a header: its whole path, and where each of its own parts stands."""

    path: Key
    parts: dict[int, Span]
    start: int
    node: Node

    @property
    def span(self) -> Span:
        return Span(self.start, self.node.end)


class Holder(NamedTuple):
    """A table that pairs are written in: the top of the file, a section or an inline table."""

    head: Statement
    pairs: list[Statement]


class Root(Node):
    """One table may be spread over many statements, so a writer needs them beside the tree."""

    __slots__ = ("holders",)
    holders: list[Holder]


class Scanner:
    def __init__(self, text: str) -> None:
        self.text = re.sub(r"\r(?!\n)", "\n", text)
        self.root = Root("headed", 0, 0, {}, [])
        self.root.holders = []
        self.children: dict[tuple[Node, str], Node] = {}

    def document(self) -> Root:
        holder = self.hold(Statement((), {}, 0, self.root))
        at = self.skip(_GAP, 0)
        while at < len(self.text):
            if self.text[at] == "[":
                holder = self.hold(self.header(at))
                at = holder.head.node.end
            else:
                at = holder.head.node.end = self.pair(at, holder)
            at = self.skip(_REST_OF_LINE, at)
            if self.text[at : at + 1] not in "\r\n":
                raise self.unexpected(at, "the line should end here; check its quotes and commas")
            at = self.skip(_GAP, at)
        self.root.end = len(self.text)
        return self.root

    def header(self, start: int) -> Statement:
        closer = "]]" if self.text.startswith("[[", start) else "]"
        names, at = self.names(self.skip(_SPACE, start + len(closer)))
        if not self.text.startswith(closer, at):
            raise self.unexpected(at, f"this table's name needs a closing {closer}")
        whole = Span(start, at + len(closer))
        node: Node = self.root
        path: list[str | int] = []
        parts = {}
        for name in names:
            parts[len(path)] = name[1]
            path.append(name[0])
            last, repeats = name is names[-1], name is names[-1] and closer == "]]"
            child = self.children.get((node, name[0]))
            if child is None:
                child = self.table(node, name, "repeated" if repeats else "implied", whole)
            wanted = ("repeated",) if repeats else ("implied",)
            if child.shape not in (wanted if last else ("implied", "headed", "dotted", "repeated")):
                raise _defined_twice(path, name, child)
            node = child
            if repeats:
                element = Node("implied", *whole, {}, [])
                node.entries.append(Entry(len(node.value), start, name[1], element))
                node.value.append(element.value)
            if node.shape == "repeated":
                path.append(len(node.value) - 1)
                node = node.entries[-1].node
        if len(path) >= limits.NESTING:
            raise too_deep(start)
        node.shape, (node.start, node.end) = "headed", whole
        return Statement(tuple(path), parts, start, node)

    def pair(self, start: int, holder: Holder) -> int:
        names, at = self.names(start)
        if not self.text.startswith("=", at):
            raise self.unexpected(at, "an = is needed after the key; quote a key with spaces")
        depth = len(holder.head.path)
        path = (*holder.head.path, *(name for name, _ in names))
        if len(path) > limits.NESTING:
            raise too_deep(start)
        parts = {depth + index: span for index, (_, span) in enumerate(names)}
        value = self.value(self.skip(_SPACE, at + 1), path)
        node = holder.head.node
        for index, name in enumerate(names, depth + 1):
            child = self.children.get((node, name[0]))
            if child and (name is names[-1] or child.shape not in ("dotted", "implied")):
                raise _defined_twice(list(path[:index]), name, child)
            if name is names[-1]:
                self.attach(node, name, start, value)
            else:
                node = child or self.table(node, name, "dotted", Span(start, value.end))
                node.shape, node.end = "dotted", value.end
        holder.pairs.append(Statement(path, parts, start, value))
        return value.end

    def names(self, at: int) -> tuple[list[Name], int]:
        names: list[Name] = []
        while len(names) < limits.NESTING:
            name, end = tokens.name(self.text, at)
            names.append((name, Span(at, end)))
            at = self.skip(_SPACE, end)
            if not self.text.startswith(".", at):
                return names, at
            at = self.skip(_SPACE, at + 1)
        raise too_deep(at)

    def value(self, start: int, path: Key) -> Node:
        if not self.text.startswith(("[", "{"), start):
            value, end = tokens.scalar(self.text, start)
            return Node("scalar", start, end, value)
        if len(path) >= limits.NESTING:
            raise too_deep(start)
        closer = "]" if self.text[start] == "[" else "}"
        node = Node("bracketed", start, start, [] if closer == "]" else {}, [])
        holder = self.hold(Statement(path, {}, start, node)) if closer == "}" else None
        at = self.skip(_GAP, start + 1)
        while not self.text.startswith(closer, at):
            if at == len(self.text):
                raise Unreadable(f"this bracket is never closed; add a {closer}", start)
            at = self.skip(_GAP, self.pair(at, holder) if holder else self.item(at, node, path))
            if self.text.startswith(",", at):
                at = self.skip(_GAP, at + 1)
            elif at < len(self.text) and self.text[at] != closer:
                raise self.unexpected(at, f"a comma or a closing {closer} is missing before this")
        node.end = at + 1
        return node

    def item(self, at: int, array: Node, path: Key) -> int:
        index = len(array.value)
        item = self.value(at, (*path, index))
        array.entries.append(Entry(index, at, Span(at, item.end), item))
        array.value.append(item.value)
        return item.end

    def table(self, parent: Node, name: Name, shape: Shape, span: Span) -> Node:
        value: Any = [] if shape == "repeated" else {}
        node = Node(shape, *span, value, [])
        self.attach(parent, name, span.start, node)
        return node

    def attach(self, parent: Node, name: Name, start: int, node: Node) -> None:
        self.children[parent, name[0]] = node
        parent.entries.append(Entry(name[0], start, name[1], node))
        parent.value[name[0]] = node.value

    def hold(self, head: Statement) -> Holder:
        self.root.holders.append(Holder(head, []))
        return self.root.holders[-1]

    def skip(self, pattern: re.Pattern[str], at: int) -> int:
        found = pattern.match(self.text, at)
        return found.end() if found else at

    def unexpected(self, at: int, message: str) -> Unreadable:
        return tokens.unexpected(self.text, at, message)


def _defined_twice(path: list[str | int], name: Name, first: Node) -> Unreadable:
    remedy = "keep one" if first.shape == "scalar" else "write it all in one place"
    message = f"{format_key(tuple(path))} is a duplicate: TOML allows a key only once, so {remedy}"
    return Unreadable(message, name[1].start)
