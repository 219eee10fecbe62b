"""Reads what stands between a patch's hunks: file names, dates, and git's extra lines."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.patching.diffing import Hunk
from workbench.patching.names import NO_FILE, QUOTED, unquoted

BAD_PATCH = Code("bad-patch", "error", "A patch is not a unified diff that can be applied.")

_NAME = re.compile(QUOTED)
_GIT_NAMES = re.compile(rb"(%s|[^ ]+) (%s|[^ ]+)" % (QUOTED, QUOTED))
_NEAR_EPOCH = re.compile(
    rb"(?:1970-01-0([12])|1969-12-31)[ T](\d\d):(\d\d):(\d\d)(?:\.0+)? ?(?:([-+]\d\d):?(\d\d)|Z)?"
)
_NEAR_EPOCH_IN_WORDS = re.compile(rb"Thu Jan +1 [\d:]{8} 1970|Wed Dec 31 [\d:]{8} 1969")
_GIT_LINES = (
    *(b"old mode ", b"new mode ", b"new file mode ", b"deleted file mode ", b"index "),
    *(b"similarity ", b"dissimilarity ", b"rename ", b"copy "),
)


class Side(NamedTuple):
    name: str | None  # as written, before -p; None for /dev/null
    absent: bool = False  # the patch says that there is no such file


class FilePatch(NamedTuple):
    line: int  # of its header
    old: Side
    new: Side
    hunks: Sequence[Hunk] = ()
    renames: bool = False
    copies: bool = False
    hunk_lines: Sequence[int] = ()  # where each hunk starts in the patch


class Gap(NamedTuple):
    whole: list[FilePatch]  # git entries that need no hunk
    opened: FilePatch | None  # the file that the next hunk belongs to
    binaries: list[tuple[int, str]]  # "Binary files … differ": each line's number and text


def read_gap(lines: Sequence[bytes], start: int, end: int, *, hunk_follows: bool) -> Gap:
    named = (
        hunk_follows
        and end - start >= 2
        and lines[end - 2].startswith(b"--- ")
        and lines[end - 1].startswith(b"+++ ")
    )
    stop = end - 2 if named else end
    whole, binaries = [], []
    git = None
    for at in range(start, stop):
        line = lines[at]
        if git and line.startswith(_GIT_LINES):
            git = _extended(git, line.rstrip(), at)
            continue
        if line.startswith(b"Binary files ") and line.rstrip().endswith(b" differ"):
            binaries.append((at + 1, line.rstrip().decode("utf-8", "replace")))
        elif git:
            whole.append(git)
        git = _git_entry(line, at) if line.startswith(b"diff --git ") else None
        if line.startswith(b"GIT binary patch"):
            message = "git's binary patches cannot be applied; ship the file in a .pdx folder"
            raise Refusal(BAD_PATCH, message, line=at + 1, column=1)
        if line.rstrip() == b"*" * 15 and at and lines[at - 1].startswith(b"--- "):
            message = "this is a context diff; make a unified one, with diff -ruN"
            raise Refusal(BAD_PATCH, message, line=at + 1, column=1)
    opened = None
    if named:
        old, new = _side(lines[stop][4:]), _side(lines[stop + 1][4:])
        opened = git._replace(old=old, new=new) if git else FilePatch(stop + 1, old, new)
    elif git:
        whole.append(git)
    acting = [one for one in whole if one.old.absent or one.new.absent or one.renames or one.copies]
    return Gap(acting, opened, binaries)


def _side(text: bytes) -> Side:
    text = text.strip(b" \r\n")
    if found := _NAME.match(text):
        written, date = found[0], text[found.end() :]
    else:
        # Only a tab lets a name hold spaces.
        written, _, date = text.partition(b"\t" if b"\t" in text else b" ")
    name = unquoted(written.rstrip())
    return Side(None, True) if name == NO_FILE else Side(name, _is_epoch(date.strip()))


def _is_epoch(date: bytes) -> bool:
    found = _NEAR_EPOCH.fullmatch(date)
    if not found:
        return _NEAR_EPOCH_IN_WORDS.fullmatch(date) is not None
    day, hour, minute, second, zone_hours, zone_minutes = found.groups()
    if zone_hours is None:
        return True
    zone = abs(int(zone_hours)) * 60 + int(zone_minutes)
    minutes = ((int(day or 0) - 1) * 24 + int(hour)) * 60 + int(minute)
    return second == b"00" and minutes == (-zone if zone_hours.startswith(b"-") else zone)


def _git_entry(line: bytes, at: int) -> FilePatch:
    text = line[len(b"diff --git ") :].strip()
    half = len(text) // 2
    if found := _GIT_NAMES.fullmatch(text):
        old, new = found.groups()
    elif text.count(b" b/") == 1:
        old, new = text[: text.index(b" b/")], text[text.index(b" b/") + 1 :]
    else:
        old, new = text[:half], text[half + 1 :]
    return FilePatch(at + 1, Side(unquoted(old)), Side(unquoted(new)))


def _extended(entry: FilePatch, line: bytes, at: int) -> FilePatch:
    if line.endswith((b" 120000", b" 160000")):
        what = "a symlink" if line.endswith(b"120000") else "a git submodule"
        message = f'"{entry.new.name}" is {what}, and a patch may only change regular files'
        raise Refusal(BAD_PATCH, message, line=at + 1, column=1)
    if line.startswith(b"new file mode "):
        return entry._replace(old=entry.old._replace(absent=True))
    if line.startswith(b"deleted file mode "):
        return entry._replace(new=entry.new._replace(absent=True))
    if line.startswith(b"rename "):
        return entry._replace(renames=True)
    return entry._replace(copies=True) if line.startswith(b"copy ") else entry
