"""When a file changes on disk under unsaved edits: both sides are shown, and neither is lost."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from workbench.files.blob import BytesBlob
from workbench.files.disk import split_locator
from workbench.files.paths import shown
from workbench.model.wording import listed
from workbench.project.proposals import create_files, edit_of
from workbench.project.saving import clashes, on_disk
from workbench.tui.dialogs.dialog import Reply
from workbench.tui.dialogs.review import Review

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def resolve_clashes(bench: Workbench, then: Callable[[], object] | None = None) -> bool:
    """Ask about each clash in turn, and go on with `then`. False if there is none."""
    state = bench.state
    found = clashes(state.unsaved)
    if not found:
        return False
    file, theirs = next(iter(found.items()))
    base, mine = state.unsaved[file]

    def settle(side: str, content: bytes, act: Callable[[], object]) -> None:
        copy = _set_aside(file, side, content)
        act()
        state.edited()
        if not resolve_clashes(bench, then) and then is not None:
            then()
        bench.say(f"the other version is in {shown(copy, state.root)}")

    def keep_mine() -> None:
        settle("theirs", theirs, lambda: state.drafts.rebase(file, theirs))

    def take_theirs() -> None:
        settle("mine", mine, lambda: state.reload([file]))

    changes = [
        edit_of(name, old, new)
        for name, old, new in (
            ("on disk (-) against yours (+)", theirs, mine),
            ("what the other program changed", base, theirs),
            ("what you changed", base, mine),
        )
    ]
    text = [
        f"Another program changed {shown(file, state.root)} while you had unsaved edits in it. "
        "Whichever you keep, the other version is saved beside it."
    ]
    replies = [Reply("M", "Keep mine", keep_mine), Reply("T", "Take theirs", take_theirs)]
    bench.show(Review(bench, "Changed on disk", text, changes, replies, leave="Decide later"))
    return True


def resolve_gone(bench: Workbench, save: Callable[..., object]) -> bool:
    """Ask about drafts whose files were moved or deleted. False if there are none."""
    state = bench.state
    gone = [file for file in state.unsaved if on_disk(file) is None]
    if not gone:
        return False

    def drop() -> None:
        state.reload(gone)
        save()

    names = listed(shown(file, state.root) for file in gone)
    text = [f"Another program moved or deleted {names} while you had unsaved edits there."]
    replies = [
        Reply("y", "Save there anyway", partial(save, anew=True)),
        Reply("D", "Drop these edits", drop),
    ]
    changes = [edit_of(file, *state.unsaved[file]) for file in gone]
    bench.show(Review(bench, "Gone from the disk", text, changes, replies))
    return True


def _set_aside(file: str, side: str, content: bytes) -> str:
    holder, entry = split_locator(file)
    stem = f"{holder}.{os.path.basename(entry)}" if entry else holder
    number = 0
    # The ending keeps the copy out of anything packed or installed.
    while os.path.lexists(path := f"{stem}.{side}{number or ''}.orig"):
        number += 1
    create_files({path: BytesBlob(content)})
    return path
