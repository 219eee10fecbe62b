"""Follows changes that other programs make to the workspace's files."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING

from workbench.files.disk import split_locator
from workbench.files.paths import is_within
from workbench.formats.litter import is_litter
from workbench.project.saving import on_disk
from workbench.tui.flows.clashing import resolve_clashes

if TYPE_CHECKING:
    from workbench.tui.app import Workbench

_Places = tuple[tuple[str, bool], ...]  # each folder, and whether to watch below it too


class Watcher:
    def __init__(self, bench: Workbench) -> None:
        self.bench = bench
        self._places: _Places = ()
        self._stop = threading.Event()
        self._threads: list[threading.Thread] = []

    def follow(self) -> None:
        """Watch what is open now. Folders rather than files, which editors replace by renaming."""
        state = self.bench.state
        settings = state.workspace.settings
        deep = [path for path in (state.path, *settings.sources) if os.path.isdir(path)]
        shallow = [state.root, os.path.dirname(settings.file or state.path)][
            : 1 + bool(settings.file)
        ]
        places = dict.fromkeys(shallow, False) | dict.fromkeys(deep, True)
        wanted = tuple(
            (folder, below)
            for folder, below in places.items()
            if not any(folder != top and is_within(folder, top) for top in deep)
        )
        if wanted != self._places:
            self.stop()
            self._places, self._stop = wanted, threading.Event()
            for place in wanted:
                thread = threading.Thread(
                    target=self._watch, args=(*place, self._stop), daemon=True
                )
                self._threads.append(thread)
                thread.start()

    def stop(self) -> None:
        self._stop.set()
        while self._threads:
            self._threads.pop().join(1)

    def _watch(self, folder: str, below: bool, stop: threading.Event) -> None:
        import watchfiles

        # macOS reports real paths, whichever path it was asked to watch.
        real = os.path.realpath(folder)

        def matters(change: object, path: str) -> bool:
            return not is_litter(os.path.relpath(path, real).replace(os.sep, "/"))

        try:
            for changes in watchfiles.watch(
                real,
                watch_filter=matters,
                recursive=below,
                stop_event=stop,
                raise_interrupt=False,
                ignore_permission_denied=True,
            ):
                inside = (os.path.relpath(path, real) for _, path in changes)
                paths = {os.path.normpath(os.path.join(folder, path)) for path in inside}
                self.bench.later(follow_changes, self.bench, paths)
        except (OSError, RuntimeError, UnicodeError) as error:
            key = self.bench.keymap.label("reload")
            message = f"changes on disk will not show by themselves ({error}); {key} reads them"
            self.bench.later(self.bench.say, message, "error")


def follow_changes(bench: Workbench, paths: Iterable[str]) -> None:
    state = bench.state
    workspace = state.workspace
    formats = {package.format for package in workspace.packages}
    targets = list(filter(None, (state.context(format).target for format in formats)))
    opened = [state.path, *workspace.settings.sources]
    known, rescan, resurvey = set(), False, False
    for path in paths:
        if any(is_within(path, target) for target in targets):
            resurvey = True
        elif os.path.isfile(path) and (workspace.readers(path) or path == workspace.settings.file):
            known.add(path)
        else:
            rescan |= any(is_within(path, top) for top in opened) or path.endswith("upsm.yaml")
    if rescan:
        # An archive, a folder or a link's destination may be all that the system reported.
        edited = state.drafts.edited_files()
        known.update(file for file in edited if file not in state.unsaved or split_locator(file)[1])
    # A file that holds what we last saved has changed only because we saved it.
    foreign = [file for file in known if on_disk(file) != state.drafts.saved(file)]
    if reload := [file for file in foreign if file not in state.unsaved]:
        state.reload(reload)
    if rescan or workspace.settings.file in reload:
        state.rescan()
    elif resurvey:
        state.resurvey()
    if len(reload) < len(foreign) and not bench.dialogs:
        if bench.typing:
            # A dialog now would take the next letters typed as answers.
            bench.say("another program changed this file; saving will show both versions", "error")
        else:
            resolve_clashes(bench)
