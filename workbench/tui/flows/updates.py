"""Newer versions: marked quietly from the sources, and looked for online when asked."""

from __future__ import annotations

from typing import TYPE_CHECKING

from workbench.formats.rules import is_url
from workbench.model.problem import Problem
from workbench.project.outdated import Update, outdated
from workbench.project.situation import Situation
from workbench.project.workspace import Workspace
from workbench.tui.dialogs.progress import Progress, with_progress
from workbench.tui.dialogs.question import Passage, Question

if TYPE_CHECKING:
    from workbench.tui.app import Workbench

_Found = tuple[list[Update], list[Problem]]


def _search(bench: Workbench, workspace: Workspace, progress: Progress | None) -> _Found:
    """With a progress bar the user has asked, and the network may be used."""
    state = bench.state
    updates, problems = [], []
    for format in dict.fromkeys(package.format for package in workspace.packages):
        context = state.context(format)._replace(fetch=progress is not None)
        situation = Situation(
            workspace,
            context if progress else context._replace(target=None),
            state.config,
            read_only=state.read_only,
            progress=progress.report if progress else None,
            cancelled=progress.cancelled if progress else None,
        )
        found = outdated(situation, workspace.of_format(format), online=progress is not None)
        updates += found[0]
        problems += found[1]
    return updates, problems


def _mark(bench: Workbench, found: _Found) -> None:
    bench.state.updates = {update.package.file: update for update in found[0]}


def mark_known(bench: Workbench) -> None:
    workspace = bench.state.workspace
    if not all(map(is_url, bench.state.context("").sources)):
        bench.background(lambda: _search(bench, workspace, None), lambda found: _mark(bench, found))


def look(bench: Workbench) -> None:
    workspace = bench.state.drafted()

    def tell(found: _Found) -> None:
        _mark(bench, found)
        rows: list[Passage] = [
            [
                (" ↑ ", "accent"),
                (f"{one.package.title} → {one.latest}  ", ""),
                ("the rest accept it", "ok")
                if one.fits
                else ("the rest would refuse it", "warning"),
            ]
            for one in found[0]
        ]
        text = [*(rows or ["No newer version was found."]), *found[1]]
        bench.show(Question(bench, "Newer versions", text))

    with_progress(
        bench, "Looking for newer versions", lambda bar: _search(bench, workspace, bar), tell
    )
