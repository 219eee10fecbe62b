"""Shows a plan, asks, and applies that same plan."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from typing import Any

from workbench.cli.console import Console, Style, is_terminal
from workbench.cli.diffs import show_content, show_hunk
from workbench.errors import CANCELLED, Code, Refusal
from workbench.install import Plan, apply, recover
from workbench.model.change import Change
from workbench.model.problem import Problem, distinct, has_errors, problem, refused
from workbench.model.wording import listed

UNCONFIRMED = Code("unconfirmed", "error", "There is no terminal to ask on, and no --yes.")

_MOST_FILELESS = 3  # a cargo tree has dozens
_ACTIONS: dict[str, tuple[str, Style]] = {
    "create": ("+", "green"),
    "replace": ("~", "yellow"),
    "patch": ("~", "yellow"),
    "delete": ("-", "red"),
    "move": (">", "cyan"),
    "link": ("@", "green"),
}


def preview(plan: Plan, options: Namespace, console: Console) -> int:
    if not options.json:
        _show(plan, options.diff, console)
        console.problems(plan.problems)
        console.tell(_summary(plan, blocked=not plan.ok))
    return _end(plan, plan.problems, console)


def carry_out(
    plan: Plan, options: Namespace, console: Console, then: Callable[[], None] = lambda: None
) -> int:
    """`then` runs once the target is as planned."""
    output = getattr(options, "output", None)
    problems = distinct((*plan.problems, *plan.obstacles()))
    blocked = has_errors(problems)
    asks = not (blocked or options.yes or (plan.idle and output is None))
    can_ask = is_terminal(sys.stdin) and is_terminal(sys.stderr)
    if not options.json or (asks and can_ask):
        _show(plan, options.diff, console)
        console.problems(problems)
        console.tell(_summary(plan, blocked=blocked))
    if blocked:
        return _end(plan, problems, console)
    later: list[Problem] = []
    if asks and not can_ask:
        message = "there is no terminal to ask on, so nothing was changed; add --yes to go ahead"
        later.append(problem(UNCONFIRMED, message))
    elif asks and not console.confirm(f"Go ahead and {plan.title}?"):
        later.append(problem(CANCELLED, "nothing was changed"))
    else:
        try:
            later += apply(plan, output=output, progress=console.progress)
            then()
        except Refusal as refusal:
            later.append(refused(refusal))
        except KeyboardInterrupt:
            console.note(recover(plan.target))
            raise
    if not options.json:
        console.problems(later)
        if not has_errors(later) and not (plan.idle and output is None):
            console.tell(f"done; wrote {console.path(output)}" if output else "done")
    return _end(plan, (*problems, *later), console)


def _end(plan: Plan, problems: tuple[Problem, ...], console: Console) -> int:
    """Without --json the problems have been told already."""
    ok = not has_errors(problems)
    if not console.document:
        return console.finish(ok)
    return console.finish(ok, problems, changes=[_data(one, console) for one in plan.changes])


def _summary(plan: Plan, *, blocked: bool) -> str:
    tally = Counter[str](change.action for change in plan.changes)
    counts = listed(f"{tally[action]:,} to {action}" for action in _ACTIONS if tally[action])
    if blocked:
        return f"cannot {plan.title.strip()}" + (
            f"; foreseen all the same: {counts}" if counts else ""
        )
    where = f" (target {plan.target.label})" if plan.target.spec else ""
    nothing = "nothing to change" if plan.idle else "no file changes, only the records"
    return f"plan to {plan.title}{where}: {counts or nothing}"


def _show(plan: Plan, diff: bool, console: Console) -> None:
    versions = _versions(plan)
    by_package: dict[str, list[Change]] = {id: [] for id in versions}
    for change in plan.changes:
        by_package.setdefault(change.package, []).append(change)
    fileless = [id for id, changes in by_package.items() if not changes]
    for package, changes in by_package.items():
        if not changes and len(fileless) > _MOST_FILELESS:
            continue
        console.say((package or "(no package)", "bold"), versions.get(package, ""))
        for change in changes:
            _show_change(change, diff, console)
    if len(fileless) > _MOST_FILELESS:
        console.say(f"and {len(fileless):,} packages with no file to change")


def _versions(plan: Plan) -> dict[str, str]:
    """What to say after the id of each package that comes, goes or moves to another version."""
    if plan.work.undoes:
        return {}
    before, after = (
        {one.installed.package.id: one.installed.package.version for one in ledger.entries}
        for ledger in (plan.state.ledger, plan.work.ledger)
    )
    going = {id: f" {old}".rstrip() + "  (goes)" for id, old in before.items() if id not in after}
    return going | {
        id: f" {before[id]} -> {new}" if id in before else f" {new}".rstrip()
        for id, new in after.items()
        if before.get(id) != new
    }


def _show_change(change: Change, diff: bool, console: Console) -> None:
    sign, style = _ACTIONS[change.action]
    origin = f"{change.source} -> " if change.action == "move" else ""
    remarks = [change.note] if change.note else []
    if change.outside:
        remarks.append(f"read from outside the package: {console.path(change.source or '')}")
    tally = Counter(hunk.status for hunk in change.hunks)
    if tally and not diff:
        remarks.append("hunks: " + ", ".join(f"{n} {status}" for status, n in tally.items()))
    remark = f"  ({'; '.join(remarks)})" if remarks else ""
    console.say((f"  {sign} {change.action:<8}", style), origin, change.path, (remark, "dim"))
    if diff:
        for hunk in change.hunks:
            show_hunk(hunk, console.say)
        show_content(change, change.path, console.say)


def _data(change: Change, console: Console) -> dict[str, Any]:
    data: dict[str, Any] = {
        "action": change.action,
        "path": change.path,
        "package": change.package,
        "source": change.source and console.path(change.source),
    }
    hunks = [
        {name: getattr(hunk, name) for name in ("number", "status", "line", "offset", "fuzz")}
        for hunk in change.hunks
    ]
    extras = {"note": change.note, "outside": change.outside, "hunks": hunks}
    return data | {name: value for name, value in extras.items() if value}
