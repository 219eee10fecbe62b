"""Undo, redo and quick fixes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from workbench.documents import load
from workbench.model.problem import Edit
from workbench.model.proposal import Proposal
from workbench.model.wording import counted
from workbench.project import fixing
from workbench.project.drafts import Drafts, saved_document
from workbench.tui.flows.proposing import propose
from workbench.tui.panes.problems import Problems
from workbench.tui.state import Spot
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def undo(bench: Workbench) -> None:
    if (step := bench.state.drafts.undo()) is None:
        raise cannot(
            f"there is no edit to undo; {bench.keymap.label('undo-install')} undoes an install"
        )
    _stepped(bench, "undone", *step)


def redo(bench: Workbench) -> None:
    if (step := bench.state.drafts.redo()) is None:
        raise cannot("there is no edit to redo")
    _stepped(bench, "redone", *step)


def _stepped(bench: Workbench, what: str, title: str, files: list[str]) -> None:
    bench.state.edited()
    if files and not bench.metadata.is_showing(files):
        bench.state.go_to(Spot(files[0]))
    bench.say(f"{what}: {title}")


def revert(bench: Workbench) -> None:
    file = bench.metadata.manifest.file
    if (draft := bench.state.unsaved.get(file)) is None:
        raise cannot("this file has no unsaved edits")
    back = tuple((new, old) for old, new in bench.state.drafts.moves_with(file))
    bench.state.edit("drop the unsaved edits", [_becoming(file, draft.saved)], back)
    bench.say(f"dropped; {bench.keymap.label('undo')} brings them back")


def fix(bench: Workbench) -> None:
    """The problem at the cursor; elsewhere, the first of the selected package that has a fix."""
    state, front = bench.state, bench.front
    workspace = state.drafted()
    package = workspace.editable.get(state.selected or "")
    # Checked afresh: the list may be a keystroke behind, and a fix is for one exact text.
    fresh = list(workspace.check(package, state.context(package.format))) if package else []
    fresh += state.findings.problems if state.current else ()
    fixable = [one for one in fresh if one.fix]
    wanted = front.problem if isinstance(front, Problems) else bench.metadata.problem()
    found = next((one for one in fixable if wanted and one[:4] == wanted[:4]), None)
    if found is None and not isinstance(front, Problems) and package is not None:
        files = {manifest.file for manifest in package.manifests}
        found = next((one for one in fixable if one.file in files), None)
    if found is None or found.fix is None:
        if wanted is not None:
            raise cannot("this problem has no certain fix; its message says what to do")
        raise cannot("there is nothing to fix in this package")
    propose(bench, Proposal(found.fix.title, found.fix.edits), [found])


def fix_all(bench: Workbench) -> None:
    state = bench.state
    workspace = state.drafted()
    trial = Drafts(lambda file: saved_document(workspace, file))
    mended = fixing.fix_all(workspace, trial, state.context(""))
    if not mended:
        raise cannot("no problem has a certain fix")
    edits = tuple(_becoming(file, content) for file, content in trial.contents().items())
    propose(bench, Proposal(f"fix {counted(len(mended), 'problem')}", edits), mended)


def _becoming(file: str, content: bytes) -> Edit:
    return Edit(file, lambda document: load(content, document.syntax))
