"""Applies one file's hunks to its bytes, and reports on each."""

from collections.abc import Sequence
from typing import Literal

from workbench.patching.diffing import Hunk, split_lines
from workbench.patching.locating import Effort, Finder, Pattern, pattern_of
from workbench.patching.options import Options
from workbench.patching.report import HunkReport

_OPPOSITE = {b"+": b"-", b"-": b"+", b" ": b" "}


def reversed_hunk(hunk: Hunk) -> Hunk:
    lines = tuple(_OPPOSITE[line[:1]] + line[1:] for line in hunk.lines)
    return Hunk(hunk.new_start, hunk.new_count, hunk.old_start, hunk.old_count, lines)


def apply_hunks(
    data: bytes, hunks: Sequence[Hunk], options: Options, effort: Effort
) -> tuple[bytes, tuple[HunkReport, ...]]:
    """As in GNU patch, a failed hunk is left out, and a file whose first hunk is there is kept."""
    lines = split_lines(data)
    finder = Finder(lines, effort, loose=options.loose)
    out: list[bytes] = []
    reports = []
    done = shift = 0
    for number, hunk in enumerate(hunks, 1):
        effort.allow(len(hunk.lines))
        pattern = pattern_of(hunk)
        start = None
        for fuzz in range(min(options.fuzz, pattern.context) + 1):
            start = finder.find(pattern, shift, done, fuzz)
            if start is not None:
                break
            if number == 1:
                if not fuzz:
                    result = pattern_of(reversed_hunk(hunk))
                if finder.find(result, 0, 0, fuzz) is not None:
                    return data, _unapplied(lines, hunks, finder, options.fuzz)
        if start is not None:
            shift = start - pattern.start
        if start is None or start + pattern.lead < done:
            reports.append(_missed(number, hunk, lines, finder, shift, 0))
            continue
        done = _splice(out, lines, hunk, start, done)
        status: Literal["fuzzy", "offset", "clean"]
        status = "fuzzy" if fuzz else "offset" if shift else "clean"
        reports.append(HunkReport(number, status, start + 1, shift, fuzz))
    _extend(out, lines[done:])
    return b"".join(out), tuple(reports)


def _unapplied(
    lines: list[bytes], hunks: Sequence[Hunk], finder: Finder, fuzz: int
) -> tuple[HunkReport, ...]:
    """Reports for hunks that are not tried: each is there already, or counts as failed."""
    return tuple(_missed(n, hunk, lines, finder, 0, fuzz) for n, hunk in enumerate(hunks, 1))


def _missed(
    number: int, hunk: Hunk, lines: list[bytes], finder: Finder, shift: int, most_fuzz: int
) -> HunkReport:
    result = pattern_of(reversed_hunk(hunk))
    # An empty result fits anywhere, which proves nothing unless the file is empty too.
    if result.lines or not lines:
        for fuzz in range(min(most_fuzz, result.context) + 1):
            if (start := finder.find(result, shift, 0, fuzz)) is not None:
                return HunkReport(number, "applied", start + 1, start - result.start, fuzz)
    return failed(number, pattern_of(hunk), lines, shift)


def failed(number: int, pattern: Pattern, lines: list[bytes], shift: int = 0) -> HunkReport:
    size = len(pattern.lines) or 3
    start = max(0, min(pattern.start + shift, len(lines) - size))
    found = tuple(lines[start : start + size])
    return HunkReport(number, "failed", start + 1, expected=tuple(pattern.lines), found=found)


def _splice(out: list[bytes], lines: list[bytes], hunk: Hunk, at: int, done: int) -> int:
    """Write up to the hunk's last change, and return how many of the file's lines are used.

    Context comes from the file, not from the hunk, since fuzz and -l let the two differ.
    """
    end = at + hunk.old_count
    for line in hunk.lines:
        sign = line[0]
        if sign == 32:
            at += 1
            continue
        if at > done:
            _extend(out, lines[done:at])
        if sign == 45:
            at += 1
        elif at < end:
            # GNU patch ends an unfinished last line only where no context follows the addition.
            out.append(line[1:])
        else:
            _extend(out, [line[1:]])
        done = at
    return done


def _extend(out: list[bytes], more: list[bytes]) -> None:
    if more and out and out[-1][-1:] != b"\n":
        out.append(b"\n")
    out += more
