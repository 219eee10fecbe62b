"""Works out, away from the UI thread, the rows that show one change."""

import codecs
import difflib
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, zip_longest
from typing import NamedTuple

from workbench.errors import Refusal
from workbench.files.blob import Blob
from workbench.limits import MIB
from workbench.model.change import Change
from workbench.model.wording import sized
from workbench.patching.diffing import Hunk, hunks, is_binary, written
from workbench.patching.report import HunkReport
from workbench.tui.views.entry import shared_start

_LARGEST_SHOWN = 32 * MIB
_WORDS = re.compile(r"\w+|\s+|.")
_STATUS_ROLES = {"clean": "ok", "offset": "ok", "fuzzy": "warning"}


class Side(NamedTuple):
    sign: str  # " ", "-" or "+"
    number: int  # 0 for none
    text: str  # with its line end
    other: str | None = None  # the line that it replaces, or that replaces it


class Row(NamedTuple):
    """A line of words if `role` is set; otherwise one line of the file, or two side by side."""

    text: str = ""
    role: str = ""
    sides: tuple[Side | None, ...] = ()


class Diff(NamedTuple):
    unified: list[Row]
    paired: list[Row]
    patch: str = ""  # for copying
    digits: int = 1  # of the highest line number


def diff_of(change: Change, name: str) -> Diff:
    notes = list(_notes(change))
    if change.excerpts:
        return _excerpted(change, notes)
    foreseen = change.after is None and change.action != "delete"
    if change.action == "move" or foreseen:
        return Diff(notes, notes)
    try:
        old, new = _text(change.before), _text(change.after)
        if old is None or new is None:
            notes += _summary(change)
            return Diff(notes, notes)
    except Refusal as refusal:
        notes.append(Row(f"✗ {refusal.message}", "error"))
        return Diff(notes, notes)
    found = hunks(old, new)
    if not found:
        notes.append(Row("the content stays as it is" if old else "an empty file", "dim"))
    one, two = list(notes), list(notes)
    for hunk in found:
        _add(hunk, one, two)
    patch = written(found, f"a/{name}", f"b/{name}")
    highest = max(old.count(b"\n"), new.count(b"\n")) + 1
    return Diff(one, two, patch.decode(errors="replace"), len(str(highest)))


def _excerpted(change: Change, notes: list[Row]) -> Diff:
    one, two, highest = list(notes), list(notes), 1
    for path, found in change.excerpts:
        for rows in (one, two):
            rows.append(Row(f"what the patch does to {path}:", "bold"))
        for hunk in found:
            _add(hunk, one, two)
            highest = max(highest, hunk.old_start + hunk.old_count, hunk.new_start + hunk.new_count)
    patches = (written(found, f"a/{path}", f"b/{path}") for path, found in change.excerpts)
    return Diff(one, two, b"".join(patches).decode(errors="replace"), len(str(highest)))


@lru_cache(maxsize=512)
def changed_words(text: str, other: str) -> list[tuple[int, int]]:
    """The stretches of a line that its partner lacks; none if the two have little in common."""
    if max(len(text), len(other)) > 1000:
        start = shared_start(text, other)
        end = shared_start(text[start:][::-1], other[start:][::-1])
        return [(start, len(text) - end)]
    mine, theirs = _WORDS.findall(text), _WORDS.findall(other)
    matcher = difflib.SequenceMatcher(None, mine, theirs, autojunk=False)
    if matcher.ratio() < 0.4:
        return []
    opcodes = (one for one in matcher.get_opcodes() if one[0] in ("replace", "delete"))
    return [(len("".join(mine[:start])), len("".join(mine[:end]))) for _, start, end, *_ in opcodes]


def _text(blob: Blob | None) -> bytes | None:
    """Content to compare by lines; None for what is binary or too large to show."""
    if blob is None:
        return b""
    if blob.size > _LARGEST_SHOWN:
        return None
    data = blob.read()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    return None if is_binary(data) else data


def _summary(change: Change) -> Iterator[Row]:
    yield Row("binary, or too large to show by lines", "dim")
    for sign, role, blob in (("-", "removed", change.before), ("+", "added", change.after)):
        if blob is not None:
            yield Row(f"{sign} {sized(blob.size)}, sha256 {blob.sha256()}", role)


def _notes(change: Change) -> Iterator[Row]:
    if change.action == "move":
        yield Row(f"moves here from {change.source}", "dim")
    elif change.action == "link":
        yield Row(f"a link to {change.source}", "dim")
    if change.outside:
        yield Row(f"! read from outside the package: {change.source}", "warning")
    if change.note:
        yield Row(change.note, "warning")
    elif change.after is None and change.action in ("create", "replace", "patch"):
        yield Row("its content is not known yet", "dim")
    clean = [report for report in change.hunks if report.status == "clean"]
    if clean:
        numbers = ", ".join(str(report.number) for report in clean)
        yield Row(f"✓ clean: hunk{'s' * (len(clean) > 1)} {numbers}", "ok")
    for report in change.hunks:
        if report.status != "clean":
            yield from _report(report)


def _report(report: HunkReport) -> Iterator[Row]:
    verdict = {
        "offset": f"✓ offset: hunk {report.number} applies {report.offset:+} lines away",
        "fuzzy": f"! fuzzy: hunk {report.number} applies with fuzz {report.fuzz}",
        "applied": f"✗ already applied: hunk {report.number}",
        "failed": f"✗ failed: hunk {report.number} does not fit",
    }[report.status]
    yield Row(f"{verdict}, at line {report.line}", _STATUS_ROLES.get(report.status, "error"))
    if report.status == "failed":
        yield Row(sides=(Side(" ", 0, "expected:\n"), Side(" ", 0, "found:\n")))
        for wanted, there in zip_longest(map(_decode, report.expected), map(_decode, report.found)):
            left, right = "  " if wanted == there else "-+"
            expected = None if wanted is None else Side(left, 0, wanted, there)
            yield Row(sides=(expected, None if there is None else Side(right, 0, there, wanted)))


def _decode(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")


def _add(hunk: Hunk, one: list[Row], two: list[Row]) -> None:
    ranges = f"-{hunk.old_start},{hunk.old_count} +{hunk.new_start},{hunk.new_count}"
    header = Row(f"@@ {ranges} @@", "accent")
    one.append(header)
    two.append(header)
    old, new = hunk.old_start, hunk.new_start
    for same, run in groupby(hunk.lines, key=lambda line: line[:1] == b" "):
        lines = [_decode(line) for line in run]
        gone = [line[1:] for line in lines if line[0] != "+"]
        come = [line[1:] for line in lines if line[0] != "-"]
        left = _sides(" " if same else "-", old, gone, come)
        right = _sides(" " if same else "+", new, come, gone)
        one += [Row(sides=(side,)) for side in (right if same else left + right)]
        two += [Row(sides=pair) for pair in zip_longest(left, right)]
        old, new = old + len(gone), new + len(come)


def _sides(sign: str, first: int, lines: list[str], others: list[str]) -> list[Side]:
    return [
        Side(sign, first + at, line, others[at] if at < len(others) else None)
        for at, line in enumerate(lines)
    ]
