"""Reads YAML from ruamel.yaml's events, counting what aliases would expand to as it goes."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import ScalarNode
from ruamel.yaml.reader import ReaderError

from workbench import limits
from workbench.documents.findings import Unreadable, not_a_character, number_too_large, too_deep
from workbench.documents.reading.causes import stray_character
from workbench.documents.tree import Entry, Node, Reading, Span

# Aliases may stand for this many characters in all, counting at least eight for each value.
ALIAS_ALLOWANCE = 4 * limits.MIB
_LONGEST_NUMBER = 1000
_TAG = "tag:yaml.org,2002:"
_SCALAR_TAGS = ("str", "int", "float", "bool", "null", "timestamp")
_GAP = r"(?:\s++|#[^\r\n]*+|(?!))*+"
_DASH = re.compile(r"(?:\s++|[#&!][^\r\n]*+|(?!))*+-")
_COLON = re.compile(rf"{_GAP}:")
_ANCHOR = re.compile(r"&\S++[ \t]++")
_SURROGATE = re.compile("[\ud800-\udfff]")


def read(text: str) -> Reading:
    composer = _Composer(text)
    try:
        root = composer.document()
    except MarkedYAMLError as error:
        raise _explain(text, error) from None
    except ReaderError as error:
        cause = stray_character(text, error.position) or "YAML does not allow this character"
        raise Unreadable(cause, error.position) from None
    except (YAMLError, AssertionError, ValueError, OverflowError):
        # The scanner lets these out for a %YAML version or an escape that it does not know.
        at = composer.yaml.reader.index
        raise Unreadable("this is not YAML that we can read; check this line", at) from None
    return Reading(root.value, lambda: root, (), composer.has_duplicates)


def _explain(text: str, error: MarkedYAMLError) -> Unreadable:
    at = error.problem_mark.index if error.problem_mark else 0
    problem, context = str(error.problem), str(error.context)
    if text.startswith("\t", at):
        message = "YAML is indented with spaces; replace this tab"
    elif "quoted scalar" in context and "escape" in problem:
        message = r"a backslash starts an escape here; write \\ for one, or use single quotes"
    elif "quoted scalar" in context:
        message, at = "this text has no closing quote", error.context_mark.index
    elif "simple key" in context:
        message, at = "a colon and a space are needed after this key", error.context_mark.index
    elif "mapping values" in problem:
        message = "a colon cannot stand here; put the text in quotes, or check the indent"
    elif "block" in context:
        message = "this does not line up with what is above it; check the indent and the quotes"
    elif "flow" in context:
        message = "a comma or a closing bracket is missing before this"
    else:
        message = f"this is not valid YAML ({problem}); if it is text, put it in quotes"
    return Unreadable(stray_character(text, at) or message, at)


class _Composer:
    def __init__(self, text: str) -> None:
        self.text = text
        self.yaml = YAML(typ="safe", pure=True)
        self.events: Iterator[Any] = self.yaml.parse(text)
        # Each anchor's value, weight and height.
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.weight = self.aliased = self.deepest = 0
        self.has_duplicates = False

    def document(self) -> Node:
        nodes: list[Node] = []
        for event in self.events:
            if isinstance(event, events.DocumentStartEvent):
                if nodes:
                    message = "a second YAML document starts here; keep only one in the file"
                    raise Unreadable(message, event.start_mark.index)
                nodes.append(self.node(next(self.events), 0, 0))
        if nodes and nodes[0].start < nodes[0].end:
            return nodes[0]
        return Node("block", len(self.text), len(self.text), {}, [])

    def node(self, event: Any, depth: int, vacancy: int) -> Node:
        """`vacancy` is the place of a value that is left out, just after its colon or dash."""
        if isinstance(event, events.AliasEvent):
            return self.alias(event, depth)
        weight, deepest, self.deepest = self.weight, self.deepest, depth
        self.weight += 8
        if isinstance(event, events.ScalarEvent):
            self.weight += len(event.value)
            node = Node("scalar", *self.scalar_span(event, vacancy), self.scalar(event))
        else:
            node = self.collection(event, depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = node.value, self.weight - weight, self.deepest - depth
        self.deepest = max(self.deepest, deepest)
        return node

    def alias(self, event: Any, depth: int) -> Node:
        start = event.start_mark.index
        if event.anchor not in self.anchors:
            message = f"*{event.anchor} names no finished anchor; if it is text, put it in quotes"
            raise Unreadable(message, start)
        value, weight, height = self.anchors[event.anchor]
        self.weight += weight
        self.aliased += weight
        self.deepest = max(self.deepest, depth + height)
        if self.deepest > limits.NESTING:
            raise too_deep(start)
        if self.aliased > max(ALIAS_ALLOWANCE, 10 * len(self.text)):
            message = "the aliases expand far beyond the size of the file; write the values out"
            raise Unreadable(message, start, limits.TOO_LARGE)
        return Node("alias", start, event.end_mark.index, value)

    def scalar_span(self, event: Any, vacancy: int) -> Span:
        start, end = event.start_mark.index, event.end_mark.index
        if not (event.value or event.style or event.anchor or event.tag):
            return Span(vacancy, vacancy)
        if event.style in ("|", ">"):
            end = start + len(self.text[start:end].rstrip(" \r\n"))
        anchor = _ANCHOR.match(self.text, start, end)
        return Span(anchor.end() if anchor else start, end)

    def scalar(self, event: Any) -> Any:
        start, text = event.start_mark.index, event.value
        if _SURROGATE.search(text):
            try:
                text = text.encode("utf-16", "surrogatepass").decode("utf-16")
            except UnicodeDecodeError:
                raise not_a_character(start) from None
        tag = event.tag
        if tag in (None, "!"):
            if event.style or tag or (len(text) > _LONGEST_NUMBER and not text.isdigit()):
                return text
            tag = self.yaml.resolver.resolve(ScalarNode, text[:_LONGEST_NUMBER], (True, False))
        kind = str(tag).removeprefix(_TAG)
        if kind in ("str", "merge", "value", "yaml"):
            return text
        if kind not in _SCALAR_TAGS:
            raise _unknown_tag(tag, start)
        if len(text) > _LONGEST_NUMBER:
            raise number_too_large(start)
        return self.construct(kind, text, start)

    def construct(self, kind: str, text: str, start: int) -> bool | int | float | date | None:
        constructor = getattr(self.yaml.constructor, f"construct_yaml_{kind}")
        try:
            if kind == "float" and "e" in text.lower():
                # The constructor would print a warning about 1e3 under %YAML 1.1.
                return float(text.replace("_", ""))
            value: bool | int | float | date | None = constructor(ScalarNode(_TAG + kind, text))
        except (YAMLError, ValueError, LookupError, OverflowError):
            message = f"{text[:40]} is not a valid {kind}; if it is text, put it in quotes"
            raise Unreadable(message, start) from None
        return value

    def collection(self, event: Any, depth: int) -> Node:
        start = event.start_mark.index
        if depth > limits.NESTING:
            raise too_deep(start)
        if event.tag not in (None, "!", _TAG + "map", _TAG + "seq"):
            raise _unknown_tag(event.tag, start)
        self.deepest = depth
        named = isinstance(event, events.MappingStartEvent)
        entries: list[Entry] = []
        at = start
        while not isinstance(child := next(self.events), events.CollectionEndEvent):
            if named:
                entries.append(self.pair(child, depth, at))
            else:
                dash = None if event.flow_style else _DASH.match(self.text, at)
                item = self.node(child, depth, dash.end() if dash else at)
                begins = dash.end() - 1 if dash else item.start
                entries.append(Entry(len(entries), begins, Span(item.start, item.end), item))
            at = entries[-1].node.end
        value = self.table(entries) if named else [entry.node.value for entry in entries]
        opened = event.end_mark.index
        if event.flow_style and self.text[opened - 1 : opened] == ("{" if named else "["):
            return Node("bracketed", opened - 1, child.end_mark.index, value, entries)
        return Node("block", entries[0].start if entries else start, at, value, entries)

    def pair(self, event: Any, depth: int, at: int) -> Entry:
        if not isinstance(event, events.ScalarEvent):
            raise Unreadable("a key must be plain text; put it in quotes", event.start_mark.index)
        key = self.node(event, depth, at)
        name = key.value if isinstance(key.value, str) else event.value
        colon = _COLON.match(self.text, key.end)
        value = self.node(next(self.events), depth, colon.end() if colon else key.end)
        return Entry(name, event.start_mark.index, Span(key.start, key.end), value)

    def table(self, entries: list[Entry]) -> dict[Any, Any]:
        merged: dict[Any, Any] = {}
        own = {}
        for entry in entries:
            value = entry.node.value
            if self.text[entry.key.start : entry.key.end] != "<<":
                own[entry.name] = value
                continue
            for source in reversed(value) if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise Unreadable("<< can only merge in tables", entry.node.start)
                merged.update(source)
        self.has_duplicates |= len({entry.name for entry in entries}) < len(entries)
        return merged | own


def _unknown_tag(tag: object, start: int) -> Unreadable:
    name = str(tag).replace(_TAG, "!!")
    return Unreadable(f"the tag {name} is not supported; remove it, or quote the text", start)
