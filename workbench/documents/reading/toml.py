"""Reads TOML with `tomllib`, and with our scanner where that fails or would be slow."""

import tomllib

from workbench import limits
from workbench.documents.tree import Node, Reading, nests_too_deep

# `tomllib` is quadratic in the parts of a dotted key, and greedy for memory on a huge number.
LONGEST_ATOM = 1000


def read(text: str) -> Reading:
    def scan() -> Node:
        from workbench.documents.reading.toml_scanner import Scanner

        return Scanner(text).document()

    may_be_deep = text.count(".") + 2 * text.count("[") + text.count("{") >= limits.NESTING
    if not ((may_be_deep or len(text) > LONGEST_ATOM) and _has_extreme_line(text)):
        try:
            value = tomllib.loads(text)
        except (ValueError, RecursionError):
            pass  # It may be TOML 1.1; if not, the scanner has the plainer words.
        else:
            if not (may_be_deep and nests_too_deep(value)):
                return Reading(value, scan)
    root = scan()
    return Reading(root.value, lambda: root)


def _has_extreme_line(text: str) -> bool:
    return any(
        len(line) > LONGEST_ATOM or line.count(".") > limits.NESTING
        for line in text.split("\n")
        if len(line) > limits.NESTING
    )
