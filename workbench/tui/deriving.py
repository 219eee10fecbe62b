"""Works out what follows from the inputs, off the UI thread. Newer inputs cut older work short."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any

from workbench.errors import Refusal
from workbench.formats.checking import unforeseen
from workbench.formats.registry import NAMES
from workbench.model.problem import Problem, distinct, refused
from workbench.project.config import Config
from workbench.project.settings import GROUP
from workbench.project.workspace import Workspace
from workbench.sources.discovery import Unit
from workbench.tui.choices import Choices
from workbench.tui.views.findings import ranked

if TYPE_CHECKING:
    from workbench.project.catalog import Shelves
    from workbench.project.situation import Survey
    from workbench.tui.outcome import Outcome

_FIRST_UNITS = 24  # read before the first frame; the rest come behind it
_ECHO_SECONDS = 0.008  # lets a keystroke reach the screen before the work for it starts
_SLICE_SECONDS = 0.15


@dataclass(frozen=True, eq=False)
class Inputs:
    path: str
    drafts: Mapping[str, bytes]
    selected: str | None
    choices: Choices
    touched: tuple[str, ...]  # every file that has had to be read again, in order
    scans: int  # goes up when the folder must be scanned again
    surveys: int  # goes up when targets must be read again


@dataclass(frozen=True)
class Findings:
    problems: tuple[Problem, ...] = ()  # the worst first, and the selected package's before others
    worst: Mapping[str, str] = field(default_factory=dict)  # a severity for each package's file
    checked: bool = False


class Deriver:
    """Owns the workspace. Only one thread at a time may call `run`."""

    def __init__(self, path: str, config: Config, read_only: bool) -> None:
        self._config, self._read_only = config, read_only
        self.workspace = Workspace.at([path])
        self._scan: Iterator[Unit] | None = _scan(self.workspace)
        first = list(islice(self._scan, _FIRST_UNITS))
        self.workspace = self.workspace.adding(first)
        if len(first) < _FIRST_UNITS:
            self._scan = None
        self._next: Workspace | None = None  # what a rescan is filling, while the old one serves
        self._last: Inputs | None = None
        self._edited: set[str] = set()
        self._shelves: Shelves | None = None
        self._checked: tuple[Workspace, Choices, Findings] | None = None
        self._surveys: dict[str | None, Survey] = {}

    @property
    def loading(self) -> bool:
        return self._scan is not None and self._next is None

    def run(
        self, latest: Callable[[], Inputs | None], publish: Callable[..., Any]
    ) -> Inputs | None:
        """Derive until the latest inputs are done, and return them. None from `latest` stops it."""
        time.sleep(_ECHO_SECONDS)
        done = None
        while (inputs := latest()) is not None:
            self._follow(inputs)
            if self._scan is not None and (self.loading or inputs is done):
                self._scan_some(self._scan, inputs)
                done = None if self._scan is None else done
            if inputs is not done:
                # Fill the caches here, so that the UI thread finds them ready.
                self.workspace.owner(inputs.selected or "")
            if self.loading:
                publish(inputs, workspace=self.workspace)
            elif inputs is not done:
                outcome = self._outcome(inputs)
                values = {"workspace": self.workspace, "loading": False, "outcome": outcome}
                publish(inputs, **values, current=self._scan is None)
                findings = self._findings(inputs, outcome, lambda: latest() is not self._last)
                if findings is not None:
                    publish(inputs, findings=findings)
                    done = inputs
            if self._scan is None and inputs is done:
                return done
        return None

    def _follow(self, inputs: Inputs) -> None:
        last, self._last = self._last, inputs
        touched = inputs.touched[len(last.touched) if last else 0 :]
        self._edited.update(inputs.drafts, touched)
        self.workspace = self.workspace.with_drafts(inputs.drafts, touched)
        if inputs.surveys != (last.surveys if last else 0):
            self._surveys = {}
        if inputs.scans != (last.scans if last else 0):
            # Half-typed text may not be recognised, so the packages get their drafts afterwards.
            own = self.workspace.settings.file
            drafts = {file: text for file, text in inputs.drafts.items() if file == own}
            self._next = Workspace.at([inputs.path], drafts)
            self._scan = _scan(self._next)

    def _scan_some(self, scan: Iterator[Unit], inputs: Inputs) -> None:
        until = time.monotonic() + _SLICE_SECONDS
        units = []
        for unit in scan:
            units.append(unit)
            if time.monotonic() > until:
                break
        else:
            self._scan = None
        if self._next is None:
            self.workspace = self.workspace.adding(units)
        else:
            self._next = self._next.adding(units)
        if self._scan is None:
            self.workspace = (self._next or self.workspace).with_drafts(inputs.drafts, self._edited)
            self._next = self._shelves = None

    def _survey(self, target: str | None, config: Config) -> Survey:
        from workbench.project.situation import survey

        if target not in self._surveys:
            self._surveys[target] = survey(target, config)
        return self._surveys[target]

    def _outcome(self, inputs: Inputs) -> Outcome | None:
        from workbench.project.catalog import Shelves
        from workbench.project.situation import Situation
        from workbench.tui.outcome import Outcome, outcome_of

        package = self.workspace.editable.get(inputs.selected or "")
        if package is None:
            return None
        self._shelves = self._shelves or Shelves()
        context = inputs.choices.context(package.format, self.workspace.settings)
        # Even with --fetch, an address that is still being typed is not asked for.
        context = context._replace(fetch=context.fetch and not inputs.drafts)
        situation = Situation(
            self.workspace, context, self._config, self._shelves, self._survey, self._read_only
        )
        try:
            return outcome_of(situation, package, inputs.choices)
        except Exception as error:
            return Outcome((package.file,), situation, problems=(unforeseen(error, package.file),))

    def _findings(
        self, inputs: Inputs, outcome: Outcome | None, superseded: Callable[[], bool]
    ) -> Findings | None:
        workspace, choices = self.workspace, inputs.choices
        if (
            self._checked is None
            or self._checked[0] is not workspace
            or self._checked[1] is not choices
        ):
            if (found := self._check(choices, superseded)) is None:
                return None
            self._checked = (workspace, choices, found)
        everything = self._checked[2]
        own: list[Problem] = []
        if package := workspace.editable.get(inputs.selected or ""):
            own += workspace.check(package, choices.context(package.format, workspace.settings))
        if outcome is not None:
            own += [one for one in outcome.problems if one.severity != "note"]
        problems = _ranked((*own, *everything.problems)) if own else everything.problems
        return Findings(problems, everything.worst, checked=True)

    def _check(self, choices: Choices, superseded: Callable[[], bool]) -> Findings | None:
        workspace = self.workspace
        contexts = {name: choices.context(name, workspace.settings) for name in (*NAMES, GROUP)}
        worst: dict[str, str] = {}
        problems = [*workspace.unopened(), *self._config.problems, *workspace.settings.problems]
        for file, package in workspace.editable.items():
            if superseded():
                return None
            if found := workspace.check(package, contexts[package.format]):
                worst[file] = ranked(found)[0].severity
                problems += found
        return Findings(_ranked(problems), worst)


def _ranked(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    return tuple(ranked(distinct(problems)))


def _scan(workspace: Workspace) -> Iterator[Unit]:
    path = workspace.paths[0]
    try:
        yield from workspace.scan(path)
    except Refusal as refusal:
        yield Unit(path, None, (), (refused(refusal),))
