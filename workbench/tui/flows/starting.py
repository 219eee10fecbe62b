"""What waits until the first frame is up: deriving, kept drafts, and watching the disk."""

from __future__ import annotations

import asyncio
import gc
import signal
import sys
from functools import partial
from typing import TYPE_CHECKING

from workbench.files.paths import is_within
from workbench.model.wording import counted
from workbench.project.keeping import Kept, discard, kept_drafts
from workbench.project.proposals import edit_of
from workbench.tui.dialogs.dialog import Reply
from workbench.tui.state import Spot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def start(bench: Workbench) -> None:
    state = bench.state
    state.derive()
    if sys.platform != "win32" and not bench.is_headless:
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, bench.exit, None, 143)
    # What is left can wait until the panes have all their content.
    once = [partial(_settle_in, bench)]

    def found() -> None:
        if once:
            bench.later(once.pop())

    bench.watch(state, "findings", found, init=False)
    offer_drafts(bench)


def _settle_in(bench: Workbench) -> None:
    from workbench.tui.flows.updates import mark_known
    from workbench.tui.watching import Watcher

    # What is loaded stays in use, and a collection that went through it would stall a keystroke.
    gc.freeze()
    mark_known(bench)
    if bench.watching:
        watcher = Watcher(bench)
        bench.on_exit.append(watcher.stop)
        bench.watch(bench.state, "workspace", watcher.follow)


def offer_drafts(bench: Workbench) -> None:
    """Offer back what an earlier run left unsaved here. Of several for a file, the newest."""
    state = bench.state
    if state.read_only:
        return
    everything, problems = kept_drafts()
    own = state.workspace.settings.file
    here = {
        one.file: one for one in everything if is_within(one.file, state.path) or one.file == own
    }
    if problems:
        bench.say(f"{problems[0].file}: {problems[0].message}", "error")
    if not here:
        return
    from workbench.tui.dialogs.review import Review

    kept = list(here.values())
    changes = [edit_of(one.file, *one.draft) for one in kept]
    text = [
        f"Edits in {counted(len(kept), 'file')} were never saved. They are from an earlier run, "
        "or from another window that is still open."
    ]
    replies = [
        Reply("y", "Restore them", partial(_restore, bench, kept)),
        Reply("D", "Discard them", partial(discard, *kept)),
    ]
    bench.show(Review(bench, "Restore unsaved edits?", text, changes, replies, leave="Not now"))


def _restore(bench: Workbench, kept: list[Kept]) -> None:
    from workbench.tui.flows.clashing import resolve_clashes

    state = bench.state
    try:
        for one in kept:
            state.drafts.restore(one.file, one.draft, one.moves)
    finally:
        state.edited()
    # The old records go only once this run's own are on disk.
    if state.keeper.flush():
        discard(*kept)
    state.go_to(Spot(kept[-1].file))
    if not resolve_clashes(bench):
        bench.say(f"restored; {bench.keymap.label('save')} saves")
