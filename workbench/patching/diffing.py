"""Makes unified diffs of bytes, as `diff -u` does."""

import io
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from workbench.patching.matching import common_runs
from workbench.patching.names import NO_FILE, quoted

_SNIFFED_BYTES = 8000


class Hunk(NamedTuple):
    """The numbers are those of the `@@` line: an empty range starts at the line before it.

    Each line starts with its sign and keeps its line end, which only a file's last line can lack.
    """

    old_start: int
    old_count: int
    new_start: int
    new_count: int
    lines: tuple[bytes, ...]


class Excerpt(NamedTuple):
    """A patch's lines for a file whose content cannot be compared: compiled, or not at hand."""

    path: str
    hunks: Sequence[Hunk]


def split_lines(data: bytes) -> list[bytes]:
    """Cut at LF alone, as diff and patch do; `bytes.splitlines` also cuts at CR."""
    return io.BytesIO(data).readlines()


def is_binary(data: bytes) -> bool:
    return b"\0" in data[:_SNIFFED_BYTES]


def hunks(old: bytes, new: bytes, context: int = 3) -> list[Hunk]:
    if old == new:
        return []
    before, after = split_lines(old), split_lines(new)
    groups: list[list[tuple[int, int, int, int]]] = []
    for edit in _edits(before, after):
        if not groups or edit[0] - groups[-1][-1][1] > 2 * context:
            groups.append([])
        groups[-1].append(edit)
    return [_hunk(group, before, after, context) for group in groups]


def unified(old: bytes, new: bytes, old_name: str, new_name: str) -> bytes:
    """The whole diff of one file; empty when nothing differs."""
    return written(hunks(old, new), old_name, new_name)


def written(found: Sequence[Hunk], old_name: str, new_name: str) -> bytes:
    if not found:
        return b""
    out = [b"--- ", _label(old_name), b"+++ ", _label(new_name)]
    for hunk in found:
        ranges = _range(hunk.old_start, hunk.old_count), _range(hunk.new_start, hunk.new_count)
        out.append(b"@@ -%s +%s @@\n" % ranges)
        out += (
            line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
            for line in hunk.lines
        )
    return b"".join(out)


def file_patch(path: str, old: bytes | None, new: bytes | None) -> bytes:
    """One file's part of a patch for `-p1`; None stands for a file that is not there.

    It has git's headers, since no others can create or delete an empty file.
    """
    if old == new:
        return b""
    old_name, new_name = f"a/{path}", f"b/{path}"
    header = b"diff --git %s %s\n" % (quoted(old_name), quoted(new_name))
    # GNU patch takes this abbreviated hash, that of no bytes, as proof that a file is empty.
    if old is None:
        header += b"new file mode 100644\n" + (b"" if new else b"index 0000000..e69de29\n")
        old_name = NO_FILE
    elif new is None:
        header += b"deleted file mode 100644\n" + (b"" if old else b"index e69de29..0000000\n")
        new_name = NO_FILE
    return header + unified(old or b"", new or b"", old_name, new_name)


def _edits(before: list[bytes], after: list[bytes]) -> Iterator[tuple[int, int, int, int]]:
    left = right = 0
    for i, j, length in [*common_runs(before, after), (len(before), len(after), 0)]:
        if i > left or j > right:
            yield left, i, right, j
        left, right = i + length, j + length


def _hunk(
    edits: list[tuple[int, int, int, int]], before: list[bytes], after: list[bytes], context: int
) -> Hunk:
    lead = min(context, edits[0][0])
    trail = min(context, len(before) - edits[-1][1])
    old_start, new_start = edits[0][0] - lead, edits[0][2] - lead
    lines: list[bytes] = []
    done = old_start
    for old_from, old_to, new_from, new_to in edits:
        lines += [b" " + line for line in before[done:old_from]]
        lines += [b"-" + line for line in before[old_from:old_to]]
        lines += [b"+" + line for line in after[new_from:new_to]]
        done = old_to
    lines += [b" " + line for line in before[done : done + trail]]
    old_count, new_count = done + trail - old_start, edits[-1][3] + trail - new_start
    return Hunk(
        old_start + bool(old_count), old_count, new_start + bool(new_count), new_count, tuple(lines)
    )


def _range(start: int, count: int) -> bytes:
    return b"%d" % start if count == 1 else b"%d,%d" % (start, count)


def _label(name: str) -> bytes:
    label = quoted(name)
    # A tab after the name is how a name with plain spaces is written; it reads better than quotes.
    if b" " in label and b"\\" not in label and name == name.strip():
        return label[1:-1] + b"\t\n"
    return label + b"\n"
