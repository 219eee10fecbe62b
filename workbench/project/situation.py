"""One workspace against one target: what resolving and planning both draw on."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from workbench.errors import Refusal
from workbench.files.blob import Blob
from workbench.formats.registry import NAMES, format_named
from workbench.formats.rules import is_url
from workbench.install import TargetState, installed_in, open_target, read_target, toolbox
from workbench.model.context import Context
from workbench.model.layout import Artifact, Installed, Toolbox
from workbench.model.package import Package
from workbench.model.problem import Problem, refused
from workbench.project.asking import Asked, ask_for_id, ask_for_path, is_path
from workbench.project.catalog import Catalog, Shelves
from workbench.project.config import Config
from workbench.project.workspace import Workspace

if TYPE_CHECKING:
    from workbench.sources.fetching import Fetcher

Progress = Callable[[int, int, str], None]


class Survey(NamedTuple):
    """A target as it was read. One that cannot be read counts as empty, and blocks every plan."""

    state: TargetState
    problems: tuple[Problem, ...] = ()


def survey(target: str | None, config: Config) -> Survey:
    try:
        return Survey(read_target(open_target(target, config.tools)))
    except Refusal as refusal:
        return Survey(read_target(open_target(None, config.tools)), (refused(refusal),))


@dataclass(frozen=True, eq=False)
class Situation:
    workspace: Workspace
    context: Context
    config: Config
    shelves: Shelves = field(default_factory=Shelves)
    surveyor: Callable[[str | None, Config], Survey] = survey  # the app passes one that remembers
    read_only: bool = False
    progress: Progress | None = None
    cancelled: Callable[[], bool] | None = None
    refresh: bool = False  # ask the services even where a cached download would do
    passed_over: frozenset[Package] = frozenset()  # installed, but to be laid down again

    @cached_property
    def survey(self) -> Survey:
        return self.surveyor(self.context.target, self.config)

    @cached_property
    def catalog(self) -> Catalog:
        return Catalog(self.workspace, self.context.sources, self.shelves, lambda: self.fetcher)

    @cached_property
    def fetcher(self) -> Fetcher:
        from workbench.sources.fetching import Fetcher

        return Fetcher(
            self.config.services,
            online=self.context.fetch,
            read_only=self.read_only,
            refresh=self.refresh,
            progress=self.progress,
            cancelled=self.cancelled,
        )

    @cached_property
    def tools(self) -> Toolbox:
        return toolbox(self.config.tools, read_only=self.read_only)

    @cached_property
    def artifact_folders(self) -> tuple[str, ...]:
        local = (source for source in self.context.sources if not is_url(source))
        return (*local, *filter(os.path.isdir, self.workspace.paths))

    def find(self, artifact: Artifact) -> Blob | None:
        return self.shelves.finder(self.artifact_folders)(artifact)

    def installed(self, format: str, context: Context | None = None) -> Sequence[Installed]:
        parts = installed_in(self.survey.state, format, context or self.context)
        return [part for part in parts if part.package not in self.passed_over]

    def target_format(self) -> str:
        """The format that upsm.yaml, the ledger or the target's looks say it is for, or ""."""
        for named in self.workspace.settings.targets.values():
            if named.format and named.context["target"] == self.context.target:
                return named.format
        state = self.survey.state
        recorded = (part.package.format for part in state.managed)
        alike = (name for name in NAMES if format_named(name).recognises(state.files))
        return next(recorded, "") or next(alike, "")

    def ask(self, arguments: Sequence[str]) -> list[Asked]:
        """Requests for PACKAGE arguments. The paths among them must be in the workspace."""
        asked = []
        for argument in arguments:
            if is_path(argument):
                asked += ask_for_path(self.workspace, argument)
                continue
            formats = NAMES if self.context.target else ()
            installed = {name: [one.package for one in self.installed(name)] for name in formats}
            prefer = self.target_format() if self.context.target else ""
            asked.append(ask_for_id(argument, self.catalog, installed, self.context, prefer))
        return asked
