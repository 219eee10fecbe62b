"""Glob patterns, matched one name at a time so that no pattern can take exponential time."""

import fnmatch
import re
from collections.abc import Callable
from functools import lru_cache

from workbench.errors import Code, Refusal
from workbench.limits import TOO_LARGE

BAD_PATTERN = Code("cargo-bad-pattern", "error", "A glob pattern is malformed, or out of place.")

LONGEST = 4096
MOST_ALTERNATIVES = 1024

_MAGIC = re.compile(r"[*?\[{]")
_TOKEN = re.compile(r"\[!?\]?[^\]/]*\]|[{,}\[]|[^{,}\[]+")

States = frozenset[int]
_Step = Callable[[str], object] | None  # a test of one name; None is "**"


def is_pattern(text: str) -> bool:
    return _MAGIC.search(text) is not None


class Pattern:
    """An automaton over the names in a path. A state is a position in one of the alternatives."""

    def __init__(self, text: str) -> None:
        if len(text) > LONGEST:
            raise Refusal(TOO_LARGE, f"a pattern may have at most {LONGEST:,} characters")
        self._steps: dict[int, _Step] = {}
        self._ends: set[int] = set()
        starts, at = [], 0
        for alternative in _alternatives(text):
            starts.append(at)
            previous = ""
            for name in alternative.split("/"):
                if name not in ("", ".") and not name == previous == "**":
                    self._steps[at] = None if name == "**" else _matcher(name)
                    previous, at = name, at + 1
            self._ends.add(at)
            at += 1
        self.start = self._closed(starts)

    def after(self, states: States, name: str) -> States:
        following = []
        for state in states - self._ends:
            if (step := self._steps[state]) is None:
                following.append(state)
            elif step(name):
                following.append(state + 1)
        return self._closed(following)

    def accepts(self, states: States, name: str) -> bool:
        """Whether a file of this name, in a folder that led to these states, is a match."""
        return any(
            (step := self._steps[state]) is None or step(name)
            for state in states - self._ends
            if state + 1 in self._ends
        )

    def goes_on(self, states: States) -> bool:
        return not states <= self._ends

    def matches(self, path: str) -> bool:
        *folders, name = path.strip("/").split("/")
        states = self.start
        for folder in folders:
            states = self.after(states, folder)
        return self.accepts(states, name)

    def _closed(self, states: list[int]) -> States:
        # "**" may stand for no folder at all.
        skipped = [one + 1 for one in states if one in self._steps and self._steps[one] is None]
        return frozenset((*states, *skipped))


@lru_cache(maxsize=256)
def compiled(text: str) -> Pattern:
    return Pattern(text)


@lru_cache(maxsize=4096)
def _matcher(name: str) -> Callable[[str], object]:
    # fnmatch's expressions never backtrack into an earlier "*".
    return re.compile(fnmatch.translate(name)).match if is_pattern(name) else name.__eq__


def _alternatives(text: str) -> list[str]:
    """The pattern with its {a,b} groups multiplied out."""
    current = [""]
    open_groups: list[tuple[list[str], list[str]]] = []  # what leads to each, and its choices
    for token in _TOKEN.findall(text):
        if token == "[":
            raise Refusal(BAD_PATTERN, f'"{text}" has a "[" with no "]"; write "[[]" for a bracket')
        if token == "{":
            open_groups.append((current, []))
            current = [""]
        elif token in ",}" and open_groups:
            leads, choices = open_groups[-1]
            choices += current
            if len(leads) * len(choices) > MOST_ALTERNATIVES:
                message = f"this pattern has over {MOST_ALTERNATIVES:,} alternatives; split it up"
                raise Refusal(TOO_LARGE, message)
            current = [""]
            if token == "}":
                open_groups.pop()
                current = [lead + choice for lead in leads for choice in choices]
        else:
            current = [lead + token for lead in current]
    if open_groups:
        raise Refusal(BAD_PATTERN, f'"{text}" has a "{{" with no "}}"; close it')
    return list(dict.fromkeys(current))
