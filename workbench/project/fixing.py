"""Applies every quick fix, one at a time, since each may move or mend the others."""

from workbench.errors import Refusal
from workbench.model.context import Context
from workbench.model.problem import Problem
from workbench.project.drafts import Drafts
from workbench.project.workspace import Workspace

_ROUNDS = 10_000


def fix_all(workspace: Workspace, drafts: Drafts, context: Context) -> list[Problem]:
    """Mend the drafts as one step of their history, and return the problems that were mended."""
    mended: list[Problem] = []
    stuck: set[tuple[object, ...]] = set()
    run = object()
    already = workspace.disk.drafts
    for _ in range(_ROUNDS):
        workspace = workspace.with_drafts({**already, **drafts.contents()})
        touched: set[str] = set()
        tried = False
        for problem in workspace.problems(context):
            if problem.fix is None or problem[:6] in stuck:
                continue
            files = {edit.file for edit in problem.fix.edits} | {problem.file or ""}
            if not touched.isdisjoint(files):
                continue
            tried = True
            before = drafts.unsaved
            try:
                drafts.apply("fix all problems", problem.fix.edits, run=run)
            except Refusal:
                stuck.add(problem[:6])
                continue
            if drafts.unsaved == before:
                stuck.add(problem[:6])
            else:
                mended.append(problem)
                touched |= files
        if not tried:
            break
    return mended
