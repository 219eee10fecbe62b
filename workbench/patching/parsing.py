"""The one adapter round patch-ng, which finds and counts the hunks of a unified diff.

patch-ng rewrites file names, drops a closing "\\ No newline" marker, and skips what it cannot read.
So each `@@` line goes in tagged with its place. The hunks that come back then say which lines are
headers, to be read as written, and any `@@` line that does not come back is an error.
"""

import codecs
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from workbench.errors import Refusal
from workbench.files.access import too_large
from workbench.limits import PATCH_BYTES
from workbench.patching.diffing import Hunk, split_lines
from workbench.patching.headers import BAD_PATCH, FilePatch, read_gap

# Editors trim blank lines from a file's end. GNU patch takes them for context, and so do we.
_TRIMMED = 3
_LONGEST_RANGES = 64


class Patch(NamedTuple):
    files: tuple[FilePatch, ...]
    binaries: tuple[tuple[int, str], ...]  # lines that mention a change but carry no data
    quirks: tuple[tuple[int, str], ...]  # what we forgive and GNU patch does not, by line


def parse_patch(data: bytes, file: str | None = None, *, binary: bool = False) -> Patch:
    """Read a whole patch, or refuse it at a line. `binary` is patch's `--binary`."""
    if len(data) > PATCH_BYTES:
        raise too_large(len(data), PATCH_BYTES, file or "the patch")
    quirks = []
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        quirks.append((1, "is saved as UTF-16"))
        data = data.decode("utf-16", "replace").encode()
    elif data.startswith(codecs.BOM_UTF8):
        data = data[len(codecs.BOM_UTF8) :]
        if data.startswith((b"--- ", b"diff --git ")):
            quirks.append((1, "starts with a byte-order mark"))
    if b"\n" not in data and b"\r" in data:
        quirks.append((1, "has lines that end in a bare CR"))
        data = data.replace(b"\r", b"\n")
    lines = split_lines(data)
    if lines and not lines[-1].endswith(b"\n"):
        if lines[-1].startswith((b" ", b"+", b"-")):
            quirks.append((len(lines), "ends in the middle of a line"))
        lines[-1] += b"\r\n" if len(lines) > 1 and lines[-2].endswith(b"\r\n") else b"\n"
    try:
        files, binaries = _assemble(lines, binary)
    except Refusal as refusal:
        refusal.file = file
        raise
    return Patch(tuple(files), tuple(binaries), tuple(quirks))


def _assemble(lines: list[bytes], binary: bool) -> tuple[list[FilePatch], list[tuple[int, str]]]:
    marks = [at for at, line in enumerate(lines) if line[0] == 64 and line.startswith(b"@@ -")]
    parsed = {int(hunk.desc): hunk for hunk in _parse(_tagged(lines, marks)) if not hunk.invalid}
    files: list[FilePatch] = []
    binaries: list[tuple[int, str]] = []
    hunks: list[Hunk] = []
    hunk_lines: list[int] = []
    done, strip_cr = 0, False
    for at in marks:
        if at > done or not done:
            gap = read_gap(lines, done, at, hunk_follows=True)
            if gap.opened is None:
                raise _bad(at, _ADRIFT if done else _NAMELESS)
            hunks, hunk_lines = [], []
            files += (*gap.whole, gap.opened._replace(hunks=hunks, hunk_lines=hunk_lines))
            binaries += gap.binaries
            strip_cr = not binary and lines[at - 1].endswith(b"\r\n")
        if (found := parsed.get(at)) is None:
            raise _bad(at, _MISCOUNTED)
        body, done = found.text, at + 1 + len(found.text)
        if done < len(lines) and lines[done].startswith(b"\\"):
            body.append(lines[done])
            done += 1
        ranges = found.startsrc, found.linessrc, found.starttgt, found.linestgt
        hunks.append(Hunk(*ranges, _body(body, at, strip_cr)))
        hunk_lines.append(at + 1)
    gap = read_gap(lines, done, len(lines), hunk_follows=False)
    files += gap.whole
    binaries += gap.binaries
    if not files:
        what = "only says that binary files differ" if binaries else "holds no unified diff"
        raise _bad(0, f"this file {what}; make the patch with diff -ruN, or with upsm-tui gen")
    return files, binaries


_NAMELESS = 'this hunk has no "---" and "+++" lines above it to name its file'
_ADRIFT = "this hunk follows stray lines; mend the line counts of the hunk before it"
_MISCOUNTED = "this hunk's lines do not add up to the counts in its @@ line; make the patch again"


def _bad(at: int, message: str) -> Refusal:
    return Refusal(BAD_PATCH, message, line=at + 1, column=1)


def _tagged(lines: list[bytes], marks: Sequence[int]) -> list[bytes]:
    # A line that starts with a tab is context that lost its space. patch-ng's own handling of
    # "rename from" swallows the hunks after it.
    fed = [
        b" " + line if line[0] == 9 or (line[0] == 114 and line[:7] == b"rename ") else line
        for line in lines
    ]
    for at in marks:
        ranges, closed, _ = lines[at][:_LONGEST_RANGES].partition(b" @@")
        fed[at] = b"%s @@ %d\n" % (ranges, at) if closed else b"@\n"
    return fed + [b" \n"] * _TRIMMED


def _parse(fed: list[bytes]) -> Iterator[Any]:
    patch_set = _patch_set()()
    try:
        patch_set.parse(fed)
    except IndexError as error:
        raise _bad(0, "a file's date in this patch has a malformed time of day") from error
    for item in patch_set.items:
        yield from item.hunks


@cache
def _patch_set() -> Callable[[], Any]:
    import patch_ng

    patch_ng.logger.disabled = True

    class AsWritten(patch_ng.PatchSet):  # type: ignore[misc]
        def _detect_type(self, item: object) -> object:
            return patch_ng.PLAIN

        def _normalize_filenames(self) -> None:
            pass

    return AsWritten


def _body(text: list[bytes], at: int, strip_cr: bool) -> tuple[bytes, ...]:
    if strip_cr:
        text = [line[:-2] + b"\n" if line.endswith(b"\r\n") else line for line in text]
    signs = bytes([line[0] for line in text])
    if b"-" not in signs and b"+" not in signs:
        raise _bad(at, "this hunk changes nothing; remove it")
    if b"\\" not in signs:
        return tuple(text)
    lines: list[bytes] = []
    ended: set[int] = set()
    for number, line in enumerate(text, at + 1):
        marker = line.startswith(b"\\")
        if line[0] in ended or (marker and not (lines and lines[-1].endswith(b"\n"))):
            raise _bad(number, 'a "\\ No newline" marker belongs only after a file\'s last line')
        if marker:
            lines[-1] = lines[-1][:-1]
            ended.update(b" +-" if lines[-1].startswith(b" ") else (32, lines[-1][0]))
        else:
            lines.append(line)
    return tuple(lines)
