"""What an action works on: the selected package, and its target as it is right now."""

from __future__ import annotations

from typing import TYPE_CHECKING

from workbench.model.context import Context
from workbench.model.package import Package
from workbench.project.settings import GROUP
from workbench.project.situation import Situation
from workbench.project.workspace import Workspace
from workbench.tui.dialogs.progress import Progress
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def selected(bench: Workbench) -> tuple[Workspace, Package]:
    """With every unsaved edit."""
    if bench.state.loading:
        raise cannot("the folder is still being read; try again in a moment")
    workspace = bench.state.drafted()
    package = workspace.editable.get(bench.state.selected or "")
    if package is None or package.format == GROUP:
        raise cannot("select a package first")
    return workspace, package


def targeted(bench: Workbench, package: Package) -> Context:
    context = bench.state.context(package.format)
    if context.target is None:
        raise cannot(f"there is no target yet; choose one with {bench.keymap.label('target')}")
    return context


def situation_for(
    bench: Workbench, workspace: Workspace, context: Context, progress: Progress
) -> Situation:
    """It remembers nothing, so the target and the sources are read afresh."""
    return Situation(
        workspace,
        context,
        bench.state.config,
        read_only=bench.state.read_only,
        progress=progress.report,
        cancelled=progress.cancelled,
    )
