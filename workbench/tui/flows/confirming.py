"""Changing a target: each plan is made, shown, and only then applied."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from workbench.files.paths import shown
from workbench.install import Plan, apply, open_target, recover
from workbench.model.context import Context
from workbench.model.problem import Problem
from workbench.model.wording import listed
from workbench.project.resolving import Answer
from workbench.project.situation import Situation
from workbench.project.workspace import Workspace
from workbench.tui.dialogs.asking import Asking, Blank
from workbench.tui.dialogs.dialog import Reply
from workbench.tui.dialogs.progress import Progress, with_progress
from workbench.tui.dialogs.question import Passage, Question
from workbench.tui.dialogs.review import Review
from workbench.tui.flows.situating import situation_for
from workbench.tui.views.changes import tally
from workbench.tui.views.findings import ranked

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class Planned(NamedTuple):
    plan: Plan | None
    answer: Answer | None = None
    problems: Sequence[Problem] = ()  # why there is no plan
    finish: Callable[[], object] = lambda: None
    addresses: Sequence[str] = ()
    remarks: Sequence[Passage] = ()


class Errand(NamedTuple):
    verb: str
    workspace: Workspace
    context: Context
    planner: Callable[[Situation], Planned]
    # Another way to go about it, offered when the plan has a problem with this code.
    instead: Mapping[str, Reply] = {}


def recover_target(bench: Workbench, context: Context) -> Sequence[Problem]:
    state = bench.state
    return () if state.read_only else recover(open_target(context.target, state.config.tools))


def begin(bench: Workbench, errand: Errand) -> None:
    def work(progress: Progress) -> Planned:
        recovered = recover_target(bench, errand.context)
        situation = situation_for(bench, errand.workspace, errand.context, progress)
        planned = errand.planner(situation)
        planned = planned._replace(remarks=[*recovered, *planned.remarks])
        wants = planned.answer.wants if planned.answer else ()
        wanted = planned.plan.wanted if planned.plan else ()
        if errand.context.fetch:
            return planned
        addresses = situation.fetcher.addresses(wants, wanted) if wants or wanted else []
        if planned.plan and not planned.plan.ok:
            addresses += situation.catalog.addresses
        return planned._replace(addresses=addresses)

    heading = "Downloading" if errand.context.fetch else "Planning"
    with_progress(
        bench,
        heading,
        work,
        partial(_confirm, bench, errand),
        bench.state.rescan if errand.context.fetch else bench.state.resurvey,
    )


def _confirm(bench: Workbench, errand: Errand, planned: Planned) -> None:
    plan = planned.plan
    if plan is None:
        bench.show(Question(bench, f"Cannot {errand.verb.lower()}", planned.problems))
        return
    if planned.addresses:
        again = errand._replace(context=errand.context._replace(fetch=True))
        text = [
            "This needs files that are not on this machine. These addresses would be asked:",
            "",
        ]
        text += [
            *planned.addresses,
            "",
            "What is downloaded may name more. Nothing is installed yet.",
        ]
        bench.show(
            Question(
                bench, "Download?", text, [Reply("y", "Download", partial(begin, bench, again))]
            )
        )
        return
    obstacles = plan.obstacles()
    if plan.idle and not obstacles:
        planned.finish()
        bench.say("the target already has all of this; nothing to do")
        return
    rest = ranked(one for one in plan.problems if one not in obstacles)
    where = shown(plan.target.spec or "", bench.state.root)
    passages: list[Passage] = [
        f"In {where}: {tally(plan.changes)}.",
        *obstacles,
        *planned.remarks,
        *rest,
    ]
    if errand.verb in ("Install", "Sync") and bench.state.unsaved:
        names = listed([shown(file, bench.state.root) for file in bench.state.unsaved][:3])
        passages.insert(1, f"This is with the unsaved edits in {names}.")
    replies = [] if obstacles else [Reply("y", errand.verb, partial(_apply, bench, plan, planned))]
    if not obstacles and errand.verb == "Install" and plan.target.kind == "image":
        blank = Blank("Image", "", "The new image to write. The target stays as it is.", path=True)
        elsewhere = Asking(
            bench, "Install into a copy", [blank], partial(_apply, bench, plan, planned)
        )
        replies.append(Reply("o", "Into a copy", partial(bench.show, elsewhere)))
    codes = {problem.code for problem in plan.problems}
    replies += [reply for code, reply in errand.instead.items() if code in codes]
    heading = f"Cannot {plan.title}" if obstacles else f"{plan.title[:1].upper()}{plan.title[1:]}?"
    bench.show(Review(bench, heading, passages, plan.changes, replies))


def _apply(bench: Workbench, plan: Plan, planned: Planned, output: str | None = None) -> None:
    def work(progress: Progress) -> Sequence[Problem]:
        warnings = apply(
            plan, output=output, progress=progress.report, cancelled=progress.cancelled
        )
        planned.finish()
        return warnings

    def done(warnings: Sequence[Problem]) -> None:
        if warnings:
            bench.show(Question(bench, "Done", warnings))
        bench.say(f"done: {plan.title}")

    with_progress(bench, plan.title[:1].upper() + plan.title[1:], work, done, bench.state.resurvey)
