"""`check`: each package's own problems, as lines, JSON or GitHub's annotations."""

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence

from workbench.cli.console import Console
from workbench.cli.opening import given, open_workspace
from workbench.errors import USAGE, UsageError
from workbench.model.context import Context
from workbench.model.problem import Problem
from workbench.model.wording import counted, listed, plain
from workbench.project.contexts import make_context
from workbench.project.workspace import Workspace

_LEVELS = {"error": "error", "warning": "warning", "note": "notice"}


def run(options: Namespace, console: Console) -> int:
    if options.json and options.format == "github":
        raise UsageError(USAGE, "give --json or --format github, not both")
    flags = given(options, console)
    workspace = open_workspace(options.paths, console)
    context = make_context(flags, workspace.settings)
    mended: Sequence[Problem] = ()
    if options.fix:
        workspace, mended = _fix(workspace, context, console)
    problems = workspace.problems(context)
    tally = Counter[str](found.severity for found in problems)
    ok = not tally["error"] and not (options.strict and tally["warning"])
    if options.json:
        return console.finish(ok, problems, fixed=[console.problem_data(one) for one in mended])
    for found in problems:
        if options.format == "github":
            console.say(_annotation(found, console))
        else:
            console.say(*console.problem_line(found))
    findings = listed(counted(tally[kind], kind) for kind in _LEVELS if tally[kind])
    checked = counted(len(workspace.units), "package") if workspace.units else "upsm.yaml"
    summary = f"checked {checked}: {findings or 'no problems'}"
    if not options.fix and (fixable := sum(found.fix is not None for found in problems)):
        summary += f"; --fix would mend {fixable:,}"
    console.tell(summary)
    return 0 if ok else 1


def _fix(
    workspace: Workspace, context: Context, console: Console
) -> tuple[Workspace, Sequence[Problem]]:
    from workbench.cli.diffs import show_diff
    from workbench.project.fixing import fix_all
    from workbench.project.saving import drafts_for, follow_ups, save

    drafts = drafts_for(workspace)
    mended = fix_all(workspace, drafts, context)
    drafts.follow_up(follow_ups(workspace, drafts))
    for file, draft in drafts.unsaved.items():
        show_diff(console.path(file), draft.saved, draft.content, console.tell)
    saved = save(workspace, drafts)
    if saved:
        console.tell(f"fixed {counted(len(mended), 'problem')} in {counted(len(saved), 'file')}")
    return workspace.with_drafts({}, also=saved), mended


def _annotation(found: Problem, console: Console) -> str:
    """A workflow command. GitHub reads paths from the repository's root, with forward slashes."""
    file = found.file and console.path(found.file).replace(os.sep, "/")
    properties = {"file": file, "line": found.line, "col": found.column, "title": found.code}
    where = ",".join(
        f"{name}={_escaped(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for name, value in properties.items()
        if value is not None
    )
    return f"::{_LEVELS[found.severity]} {where}::{_escaped(found.message)}"


def _escaped(text: str) -> str:
    return plain(text).replace("%", "%25")
