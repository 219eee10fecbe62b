"""Finds where a hunk fits, making the choices that GNU patch makes, within a bounded effort."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from heapq import merge
from typing import NamedTuple

from workbench.errors import Refusal
from workbench.limits import TOO_LARGE
from workbench.patching.diffing import Hunk

_BLANKS = re.compile(rb"[ \t]+")


class Effort:
    """How many places may still be tried. It grows with the input, so the work stays linear."""

    def __init__(self) -> None:
        self.left = 1_000_000

    def allow(self, lines: int) -> None:
        self.left += 8 * lines

    def spend(self, lines: int) -> None:
        self.left -= 1 + lines // 32
        if self.left < 0:
            message = "finding where this patch's hunks fit takes too long"
            raise Refusal(TOO_LARGE, f"{message}; make the patch again from the current files")


class Pattern(NamedTuple):
    """The lines that a hunk expects."""

    start: int  # counted from 0
    lines: list[bytes]
    lead: int  # how many lines of context come before the first change
    trail: int

    @property
    def context(self) -> int:
        return max(self.lead, self.trail)


def pattern_of(hunk: Hunk) -> Pattern:
    signs = bytes([line[0] for line in hunk.lines])
    return Pattern(
        hunk.old_start - bool(hunk.old_count),
        [line[1:] for line in hunk.lines if line[0] != 43],
        len(signs) - len(signs.lstrip(b" ")),
        len(signs) - len(signs.rstrip(b" ")),
    )


def _loosened(lines: Iterable[bytes]) -> list[bytes]:
    return [_BLANKS.sub(b" ", line.removesuffix(b"\n")).rstrip(b" ") for line in lines]


class Finder:
    def __init__(self, lines: list[bytes], effort: Effort, *, loose: bool) -> None:
        self._lines = _loosened(lines) if loose else lines
        self._loose = loose
        self._effort = effort
        self._places: dict[bytes, list[int]] | None = None
        effort.allow(len(lines))

    def find(self, pattern: Pattern, shift: int, floor: int, fuzz: int) -> int | None:
        """Where the pattern starts: near its own line plus `shift`, and from `floor` on."""
        guess, size, total = pattern.start + shift, len(pattern.lines), len(self._lines)
        if not size:
            return guess
        # Fuzz ignores outer lines of context. Less context on one side means a file's edge.
        skip_lead = fuzz + pattern.lead - pattern.context
        skip_trail = fuzz + pattern.trail - pattern.context
        skip = max(skip_lead, 0)
        wanted = pattern.lines[skip : size - max(skip_trail, 0)]
        if self._loose:
            wanted = _loosened(wanted)
        if fuzz:
            self._effort.spend(32 * size)
        last = total - size + skip_trail
        tries: Iterable[int]
        if skip_lead < 0 and pattern.start <= 0:
            tries = [0] if floor <= pattern.lead and last >= 0 else []
        elif skip_trail < 0:
            tries = [total - size] if total - size >= floor else []
        elif floor <= guess <= last and self._holds(wanted, guess + skip):
            return guess
        else:
            tries = self._outwards(self._starts(wanted, skip, last), guess, floor, last)
        for start in tries:
            self._effort.spend(len(wanted))
            if self._holds(wanted, start + skip):
                return start
        return None

    def _holds(self, wanted: list[bytes], at: int) -> bool:
        return self._lines[at : at + len(wanted)] == wanted

    def _starts(self, wanted: list[bytes], skip: int, last: int) -> tuple[Sequence[int], int]:
        """Where the rarest wanted line occurs, and how far into the pattern it is."""
        if not wanted:
            return range(last + 1), 0
        if self._places is None:
            self._places = {}
            for at, line in enumerate(self._lines):
                self._places.setdefault(line, []).append(at)
        found = [self._places.get(line, ()) for line in wanted]
        rarest = min(range(len(found)), key=lambda at: len(found[at]))
        return found[rarest], skip + rarest

    @staticmethod
    def _outwards(
        starts: tuple[Sequence[int], int], guess: int, floor: int, last: int
    ) -> Iterable[int]:
        places, into = starts
        end = bisect_right(places, last + into)
        if guess < floor and guess <= last:
            # From inside what an earlier hunk changed, GNU patch scans on from as far before.
            first = 2 * guess - floor
            begin = bisect_left(places, max(first, 0) + into)
            onward = (places[at] - into for at in range(begin, end))
            early = [floor] if floor <= last else []
            return merge(early, onward, key=lambda at: first + 0.5 if at == floor else at)
        begin = bisect_left(places, floor + into)
        middle = min(max(bisect_left(places, guess + into), begin), end)
        after = (places[at] - into for at in range(middle, end))
        before = (places[at] - into for at in range(middle - 1, begin - 1, -1))
        return merge(after, before, key=lambda at: abs(at - guess))
