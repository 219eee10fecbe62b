"""The one reactive state: panes watch it and send it intents."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from textual.dom import DOMNode
from textual.reactive import var

from workbench.documents import Document, Key
from workbench.errors import Refusal
from workbench.files.disk import split_locator
from workbench.files.paths import is_within
from workbench.formats.registry import NAMES
from workbench.model.context import Context
from workbench.model.package import Manifest, Package
from workbench.model.problem import Edit
from workbench.project.config import Config
from workbench.project.contexts import Given
from workbench.project.drafts import READ_ONLY, Draft, Drafts, Moves, moved, saved_document
from workbench.project.keeping import Keeper
from workbench.project.workspace import Workspace
from workbench.tui.choices import Choices
from workbench.tui.deriving import Deriver, Findings, Inputs

if TYPE_CHECKING:
    from workbench.project.outdated import Update
    from workbench.tui.app import Workbench
    from workbench.tui.outcome import Outcome


class Spot(NamedTuple):
    """Where the metadata pane is asked to go."""

    file: str
    key: Key | None = None
    at: tuple[int, int] | None = None


def _input(default: Any = None) -> Any:
    return var(default, init=False, always_update=True)


class ProjectState(DOMNode):
    # Inputs
    workspace: var[Workspace] = _input()
    unsaved: var[Mapping[str, Draft]] = _input(dict)
    selected: var[str | None] = var(None, init=False)  # a package, by its main file
    spot: var[Spot | None] = _input()
    choices: var[Choices] = _input()
    # What follows from them
    loading: var[bool] = var(False, init=False)
    current: var[bool] = var(False, init=False)  # whether `outcome` is for today's inputs
    outcome: var[Outcome | None] = _input()
    findings: var[Findings] = _input(Findings)
    updates: var[Mapping[str, Update]] = _input(dict)

    def __init__(
        self, bench: Workbench, path: str, given: Given, config: Config, read_only: bool
    ) -> None:
        super().__init__()
        self.bench, self.config, self.read_only = bench, config, read_only
        self.choices = Choices(given, os.getcwd())
        self.closed = False
        self.keeper = Keeper(self._cannot_keep)
        self._inputs: Inputs | None = None
        self._deriving = False
        self.open(path)

    def open(self, path: str) -> None:
        """Read the first packages at once; `derive` reads the rest."""
        self.path = os.path.abspath(path)
        self.root = self.path if os.path.isdir(self.path) else os.path.dirname(self.path)
        self.drafts = Drafts(lambda file: saved_document(self.workspace, file))
        self._deriver = Deriver(self.path, self.config, self.read_only)
        self._touched: tuple[str, ...] = ()
        self._scans = self._surveys = 0
        self.choices = Choices(self.choices.given, self.choices.here)
        self.unsaved, self.updates, self.findings, self.outcome = {}, {}, Findings(), None
        self.loading = self._deriver.loading
        self.workspace = self._deriver.workspace
        self.selected = self._first()

    @property
    def package(self) -> Package | None:
        return self.workspace.editable.get(self.selected or "")

    @property
    def idle(self) -> bool:
        return not self._deriving

    def context(self, format: str) -> Context:
        return self.choices.context(format, self.workspace.settings)

    def document(self, manifest: Manifest) -> Document:
        """A manifest as typed so far, which the workspace catches up with a moment later."""
        return self.drafts.document(manifest.file) or manifest.document

    def drafted(self) -> Workspace:
        """The workspace with every edit so far, for an action that cannot wait for it."""
        return self.workspace.with_drafts(self.drafts.contents())

    def select(self, file: str) -> None:
        if file != self.selected:
            self.selected = file
            self.derive()

    def go_to(self, spot: Spot) -> bool:
        """Say whether the file is one that the workspace edits."""
        here = self.package
        if here is None or all(manifest.file != spot.file for manifest in here.manifests):
            if (owned := self.workspace.owner(spot.file)) is None:
                return False
            self.select(owned[0].file)
        self.spot = spot
        return True

    def choose(self, choices: Choices) -> None:
        self.choices = choices
        self.derive()

    def refuse_if_read_only(self) -> None:
        if self.read_only:
            raise Refusal(READ_ONLY, "nothing can be changed, as the app was opened --read-only")

    def edit(self, title: str, edits: Iterable[Edit], moves: Moves = (), **how: Any) -> None:
        self.refuse_if_read_only()
        self.drafts.apply(title, edits, moves, **how)
        self.edited()

    def edited(self) -> None:
        """Follow a change to the drafts."""
        self.keeper.keep(self.drafts.unsaved, self.drafts.moves)
        self.unsaved = self.drafts.unsaved
        self.derive()

    def _cannot_keep(self, refusal: Refusal) -> None:
        message = f"unsaved edits would not outlive a crash: {refusal.message}"
        self.bench.later(self.bench.say, message, "error")

    def close(self) -> None:
        self.closed = True
        self.keeper.flush()

    def save(self) -> list[str]:
        from workbench.project.saving import save

        moves = self.drafts.moves
        try:
            files = save(self.workspace, self.drafts)
        finally:
            # The workspace may never have seen a draft that was saved as soon as it was made.
            self._read_again(self.drafts.edited_files())
        self.selected = self.selected and moved(self.selected, moves)
        self.path, self.root = moved(self.path, moves), moved(self.root, moves)
        if moves or any(split_locator(file)[1] for file in files):
            self.rescan()
        return files

    def reload(self, files: Collection[str]) -> None:
        """Take what is on disk for these files, dropping their drafts and history."""
        for file in files:
            self.drafts.forget(file)
        self._read_again(files)

    def _read_again(self, files: Collection[str]) -> None:
        self._touched += tuple(files)
        self.workspace = self.workspace.with_drafts(self.drafts.contents(), files)
        self.edited()

    def rescan(self) -> None:
        self._scans += 1
        self.resurvey()

    def resurvey(self) -> None:
        self._surveys += 1
        self.derive()

    def derive(self) -> None:
        self.current = False
        self._inputs = Inputs(
            self.path,
            self.drafts.contents(),
            self.selected,
            self.choices,
            self._touched,
            self._scans,
            self._surveys,
        )
        if not self._deriving:
            self._deriving = True
            deriver = self._deriver
            latest: Callable[[], Inputs | None] = partial(self._latest, deriver)
            publish = partial(self.bench.later, self._take)
            # A daemon rather than a worker, so that a long search or a slow device cannot
            # keep the app from quitting. It only reads.
            arguments = (deriver, latest, publish)
            threading.Thread(target=self._run, args=arguments, daemon=True).start()

    def _run(self, deriver: Deriver, *arguments: Any) -> None:
        try:
            self.bench.later(self._derived, deriver.run(*arguments))
        except Exception as error:
            self.bench.later(self.bench.fail, error)

    def _latest(self, deriver: Deriver) -> Inputs | None:
        return None if self.closed or deriver is not self._deriver else self._inputs

    def _take(self, inputs: Inputs, **values: Any) -> None:
        """A result for inputs that have changed since is dropped, so it never shows as current."""
        if inputs is self._inputs:
            for name, value in values.items():
                if name == "outcome" or getattr(self, name) != value:
                    setattr(self, name, value)

    def _derived(self, done: Inputs | None) -> None:
        self._deriving = False
        if self.closed:
            return
        if (
            done is self._inputs
            and self.package is None
            and (first := self._first()) != self.selected
        ):
            self.selected, done = first, None
        if done is not self._inputs:
            self.derive()

    def _first(self) -> str | None:
        """The first package in the list, unless the file that was opened is upsm.yaml."""
        workspace = self.workspace
        if self.path == workspace.settings.file or not workspace.packages:
            own = workspace.settings.file
            return own if own and is_within(own, self.path) else None
        return min(workspace.packages, key=lambda package: NAMES.index(package.format)).file
