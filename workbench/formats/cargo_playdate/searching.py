"""Lists the files that a folder or a pattern stands for, whatever symlinks lie in the way."""

import os
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from workbench.errors import Refusal
from workbench.files.paths import is_within, join
from workbench.files.tree import Tree
from workbench.formats.cargo_playdate.patterns import Pattern, States
from workbench.formats.litter import is_litter
from workbench.limits import ARCHIVE_ENTRIES, TOO_LARGE

# Links that fan out and meet again multiply the ways to a folder without ever looping.
MOST_VISITS = 32


class Search(NamedTuple):
    follow_symlinks: bool
    staged: str | None  # the target's real path: what was staged before is never a source
    loops: list[str]  # gains each link that was passed over for leading back up


def files_under(files: Tree, pattern: Pattern | None, search: Search) -> Iterator[str]:
    """Paths from the tree's root, by name. Without a pattern, all but litter."""
    visits: Counter[str] = Counter()
    seen = 0
    start = pattern.start if pattern else States()
    pending: list[tuple[str, States, tuple[str, ...]]] = [
        ("", start, (os.path.realpath(files.root),))
    ]
    while pending:
        folder, states, trail = pending.pop()
        visits[trail[-1]] += 1
        entries = files.entries(folder)
        seen += len(entries)
        _refuse_excess(visits[trail[-1]], seen, trail[-1])
        below = []
        for name, kind in entries.items():
            path = join(folder, name)
            if name.startswith(".") if pattern else is_litter(name):
                continue
            if kind == "file":
                if pattern is None or pattern.accepts(states, name):
                    yield path
                continue
            inner = pattern.after(states, name) if pattern else states
            promising = pattern is None or pattern.goes_on(inner)
            if promising and (deeper := _entering(files.locate(path), trail, search)):
                below.append((path, inner, deeper))
        pending += reversed(below)


def _entering(locator: str, trail: tuple[str, ...], search: Search) -> tuple[str, ...] | None:
    """The trail one folder on: the real folder of each link followed, then the current one."""
    if not os.path.islink(locator):
        trail = (*trail[:-1], os.path.join(trail[-1], os.path.basename(locator)))
    elif not search.follow_symlinks:
        return None
    else:
        real = os.path.realpath(locator)
        if any(is_within(earlier, real) for earlier in trail):
            search.loops.append(locator)
            return None
        trail = (*trail, real)
    return None if trail[-1] == search.staged else trail


def _refuse_excess(visits: int, seen: int, folder: str) -> None:
    if visits > MOST_VISITS:
        message = f"symlinks lead to {folder} in over {MOST_VISITS} ways; remove some"
        raise Refusal(TOO_LARGE, f"{message}, or set follow-symlinks = false")
    if seen > ARCHIVE_ENTRIES:
        message = (
            f"this rule searches over {ARCHIVE_ENTRIES:,} files; start it from a nearer folder"
        )
        raise Refusal(TOO_LARGE, message)
