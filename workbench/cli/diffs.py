"""Prints what changes inside one file: its diff, and how each hunk of a patch fared."""

import codecs
from collections.abc import Callable
from itertools import zip_longest

from workbench.cli.console import Style
from workbench.errors import Refusal
from workbench.files.blob import Blob
from workbench.limits import MANIFEST_BYTES
from workbench.model.change import Change
from workbench.model.wording import counted, plain, sized
from workbench.patching.diffing import is_binary, split_lines, unified, written
from workbench.patching.report import HunkReport

Printer = Callable[..., None]  # Console.say or Console.tell

_STYLES: dict[bytes, Style] = {b"+": "green", b"-": "red", b"@": "cyan", b"\\": "dim"}
_WIDEST_COLUMN = 60


def show_diff(name: str, before: bytes | None, after: bytes | None, line: Printer) -> None:
    """None stands for a file that is not there."""
    rows = split_lines(unified(_readable(before or b""), _readable(after or b""), "", ""))[2:]
    if not rows and before is not None and after is not None:
        line((f"{name}: only the encoding changes", "dim"))
    old, new = ("/dev/null" if side is None else name for side in (before, after))
    _show_rows(rows, old, new, line)


def _show_rows(rows: list[bytes], old_name: str, new_name: str, line: Printer) -> None:
    if rows:
        line((f"--- {old_name}", "bold"))
        line((f"+++ {new_name}", "bold"))
    for row in rows:
        line((row[:1].decode() + _text(row[1:]), _STYLES.get(row[:1], "")))


def show_content(change: Change, name: str, line: Printer) -> None:
    """The diff of a change, or sizes and hashes where the content is not text."""
    before, after = change.before, change.after
    for path, hunks in change.excerpts:
        _show_rows(split_lines(written(hunks, "", ""))[2:], path, path, line)
    if change.action in ("move", "link") or (after is None and change.action != "delete"):
        return
    blobs = [blob for blob in (before, after) if blob is not None]
    try:
        if all(blob.size <= MANIFEST_BYTES for blob in blobs):
            old, new = (None if blob is None else blob.read() for blob in (before, after))
            if not any(is_binary(_readable(data or b"")) for data in (old, new)):
                if old != new:
                    show_diff(name, old, new, line)
                return
        line((f"binary or very large: {' -> '.join(map(_fingerprint, blobs))}", "dim"))
    except Refusal as refusal:
        line((f"cannot show this file: {refusal.message}", "dim"))


def show_hunk(hunk: HunkReport, line: Printer) -> None:
    moved = f"{counted(abs(hunk.offset), 'line')} {'later' if hunk.offset > 0 else 'earlier'}"
    verdicts: dict[str, tuple[str, Style]] = {
        "clean": ("clean", "green"),
        "offset": (f"offset, {moved}", "yellow"),
        "fuzzy": (f"fuzzy, ignoring up to {counted(hunk.fuzz, 'line')} of context", "yellow"),
        "applied": ("already applied", "yellow"),
        "failed": ("failed", "red"),
    }
    line(f"    hunk {hunk.number} at line {hunk.line}: ", verdicts[hunk.status])
    if hunk.status != "failed":
        return
    from rich.cells import cell_len

    pairs = list(zip_longest(hunk.expected, hunk.found, fillvalue=b""))
    rows = [("expected", "|", "found")]
    for ours, theirs in pairs:
        left, right = plain(_text(ours)), plain(_text(theirs))
        if ours != theirs and left == right:
            left, right = left + _ending(ours), right + _ending(theirs)
        rows.append((left, "|" if ours == theirs else "!", right))
    width = min(max(cell_len(row[0]) for row in rows), _WIDEST_COLUMN)
    for left, mark, right in rows:
        padding = " " * (width - cell_len(left))
        line((f"      {left}{padding} {mark} {right}", "red" if mark == "!" else "dim"))


def _readable(data: bytes) -> bytes:
    """UTF-16 and bare CRs would make a small change look like one long unreadable line."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    return data if b"\n" in data else data.replace(b"\r", b"\r\n")


def _text(row: bytes) -> str:
    text = row.decode(errors="backslashreplace").removesuffix("\n").removesuffix("\r")
    return text.expandtabs(4).replace("\ufeff", "<byte-order mark>")


def _ending(row: bytes) -> str:
    return " (CRLF)" if row.endswith(b"\r\n") else " (LF)" if row.endswith(b"\n") else ""


def _fingerprint(blob: Blob) -> str:
    return f"{sized(blob.size)}, sha256 {blob.sha256()[:12]}"
