"""Reads key=value lines: cut at the first `=`, trim both halves, and the last of a key wins."""

import re

from workbench.documents.findings import Sighting
from workbench.documents.tree import Entry, Node, Reading, Span

_LINE = re.compile(r"[^\r\n]+")


def read(text: str) -> Reading:
    value: dict[str, str] = {}
    pairs, ignored = [], []
    for line in _LINE.finditer(text):
        name, equals, rest = line[0].partition("=")
        name = name.strip()
        if name.startswith("#"):
            continue
        if name and equals:
            value[name] = rest.strip()
            pairs.append(line)
        elif name or equals:
            ignored.append(Sighting("ignored-line", *line.span(), (), line[0].strip()))

    def scan() -> Node:
        return Node("block", 0, len(text), value, [_entry(line) for line in pairs])

    return Reading(value, scan, ignored, len(pairs) > len(value))


def _entry(line: re.Match[str]) -> Entry:
    left, _, right = line[0].partition("=")
    name, value = left.strip(), right.strip()
    start = line.start() + len(left) - len(left.lstrip())
    value_start = line.end() - len(right.lstrip())
    node = Node("scalar", value_start, value_start + len(value), value)
    return Entry(name, start, Span(start, start + len(name)), node)
