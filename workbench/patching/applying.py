"""Applies a whole patch in memory: chooses each file, then creates, changes or deletes it."""

from collections.abc import Callable
from typing import NamedTuple

from workbench.errors import Refusal
from workbench.files.paths import confine, join
from workbench.limits import MIB, TOO_LARGE
from workbench.patching.diffing import split_lines
from workbench.patching.headers import BAD_PATCH, FilePatch, Side
from workbench.patching.hunking import apply_hunks, failed, reversed_hunk
from workbench.patching.locating import Effort, pattern_of
from workbench.patching.options import Options
from workbench.patching.parsing import Patch
from workbench.patching.report import HunkReport

Reader = Callable[[str], bytes | None]  # a file's content by its path, or None if there is none

# Each further entry for a file costs its whole size again, however short the entry is.
_REPEATED_BYTES = 64 * MIB


class Outcome(NamedTuple):
    """What one entry of a patch did to one file."""

    path: str
    entry: FilePatch
    before: bytes | None
    after: bytes | None
    hunks: tuple[HunkReport, ...] = ()
    obstacle: str = ""  # what stopped it, beyond its hunks: "does not exist"

    @property
    def ok(self) -> bool:
        stopped = any(hunk.status in ("failed", "applied") for hunk in self.hunks)
        return not stopped and not self.obstacle


def paths_of(entry: FilePatch, options: Options) -> tuple[str | None, str | None]:
    """An entry's old and new paths after -p and -d. Refuses any that would leave the folder."""
    try:
        old = _path(entry.old, options)
        new = _path(entry.new, options)
    except Refusal as refusal:
        refusal.line, refusal.column = entry.line, 1
        raise
    if old is None and new is None:
        name = entry.new.name or entry.old.name
        message = f'nothing is left of the name "{name}" after -p{options.strip}; lower the number'
        if not name or options.strip is None:
            message = "this part of the patch names no file"
        raise Refusal(BAD_PATCH, message, line=entry.line, column=1)
    return old, new


def _path(side: Side, options: Options) -> str | None:
    if side.name is None:
        return None
    first, *rest = side.name.split("/")
    parts = [first, *filter(None, rest)]
    path = confine("/".join(parts[-1:] if options.strip is None else parts[options.strip :]))
    return join(options.directory, path) if path else None


def apply_patch(patch: Patch, options: Options, read: Reader) -> list[Outcome]:
    """Each entry's outcome, in order. A later entry sees what earlier ones made."""
    changed: dict[str, bytes | None] = {}
    effort = Effort()
    outcomes: list[Outcome] = []
    visited: set[str] = set()
    repeated = 0

    def current(path: str) -> bytes | None:
        return changed[path] if path in changed else read(path)

    for entry in patch.files:
        if options.reverse:
            hunks = [reversed_hunk(hunk) for hunk in entry.hunks]
            turned = entry._replace(old=entry.new, new=entry.old, hunks=hunks)
        else:
            turned = entry
        old, new = paths_of(turned, options)
        if (entry.renames or entry.copies) and old and new and old != new:
            # git describes every entry against the files as they were, so names can be swapped.
            path = old
            if (source := read(old)) is None:
                made = [_missing(turned, old)]
            else:
                after, reports = apply_hunks(source, turned.hunks, options, effort)
                made = [Outcome(new, entry, current(new), after, reports)]
                if entry.renames and old not in changed:
                    made.append(Outcome(old, entry, source, None))
        else:
            names = (new, old) if options.reverse else (old, new)
            files = {path: current(path) for path in dict.fromkeys(names) if path}
            path = _choose(files)
            made = [_change(turned, path, files[path], options, effort)]
        if path in visited:
            repeated += len(made[0].after or b"")
            if repeated > _REPEATED_BYTES:
                message = f'this patch changes or copies "{path}" too many times; make it again'
                raise Refusal(TOO_LARGE, message, line=entry.line, column=1)
        visited.add(path)
        changed.update((outcome.path, outcome.after) for outcome in made)
        outcomes += made
    return outcomes


def _choose(files: dict[str, bytes | None]) -> str:
    """Of an entry's names: one that exists, then the shallowest and shortest."""
    if len(files) == 1:
        return next(iter(files))
    return min(files, key=lambda path: (files[path] is None, path.count("/"), len(path)))


def _missing(entry: FilePatch, path: str) -> Outcome:
    reports = tuple(failed(n, pattern_of(hunk), []) for n, hunk in enumerate(entry.hunks, 1))
    return Outcome(path, entry, None, None, reports, "does not exist")


def _change(
    entry: FilePatch, path: str, before: bytes | None, options: Options, effort: Effort
) -> Outcome:
    first = entry.hunks[0] if entry.hunks else None
    from_nothing = first is None or first.old_start == 0
    deletes = entry.new.absent and (first is None or first.new_start == 0)
    if before is None and (deletes or not from_nothing):
        if not deletes:
            return _missing(entry, path)
        return Outcome(path, entry, None, None, (HunkReport(1, "applied", 1),))
    # Hunks may fill a file that is there but empty.
    if before is not None and (before or not first) and from_nothing and entry.old.absent:
        if before == apply_hunks(b"", entry.hunks, options, effort)[0]:
            return Outcome(path, entry, before, before, (HunkReport(1, "applied", 1),))
        clash = (failed(1, pattern_of(first), split_lines(before)),) if first else ()
        return Outcome(path, entry, before, before, clash, "is to be created, but exists")
    after, reports = apply_hunks(before or b"", entry.hunks, options, effort)
    outcome = Outcome(path, entry, before, after, reports)
    if not after and (deletes or options.remove_empty) and outcome.ok:
        return outcome._replace(after=None)
    if deletes and outcome.ok:
        return outcome._replace(obstacle="is to be deleted, but holds more than the patch expects")
    return outcome
