"""Changing a target: each plan is made, shown, and only then applied."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from workbench.files.paths import shown
from workbench.install import Plan, apply, open_target, plan_undo, recover, verify
from workbench.model.context import Context
from workbench.model.layout import Installed
from workbench.model.problem import Problem
from workbench.model.wording import counted, listed
from workbench.project.contexts import make_context
from workbench.project.planning import plan_remove
from workbench.project.resolving import Answer
from workbench.project.situation import Situation
from workbench.project.workspace import Workspace
from workbench.tui.dialogs.dialog import Reply
from workbench.tui.dialogs.picker import Option, Picker
from workbench.tui.dialogs.progress import Progress, with_progress
from workbench.tui.dialogs.question import Passage, Question
from workbench.tui.dialogs.review import Review
from workbench.tui.flows.situating import selected, situation_for, targeted
from workbench.tui.outcome import outcome_of
from workbench.tui.views.changes import tally
from workbench.tui.views.findings import RANKS
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class _Planned(NamedTuple):
    plan: Plan | None
    answer: Answer | None = None
    problems: Sequence[Problem] = ()  # why there is no plan
    finish: Callable[[], object] = lambda: None
    addresses: Sequence[str] = ()
    remarks: Sequence[Passage] = ()


class _Errand(NamedTuple):
    verb: str
    workspace: Workspace
    context: Context
    planner: Callable[[Situation], _Planned]
    # Another way to go about it, offered when the plan has a problem with this code.
    instead: Mapping[str, Reply] = {}


def install(bench: Workbench, *, downgrade: bool = False) -> None:
    workspace, package = selected(bench)
    state, choices = bench.state, bench.state.choices
    if state.context(package.format).target is None:
        from workbench.tui.flows.targets import choose

        choose(bench, partial(install, bench))
        return

    def planner(situation: Situation) -> _Planned:
        outcome = outcome_of(situation, package, choices, allow_downgrade=downgrade)
        if outcome.plan is None and not outcome.problems:
            raise cannot(
                "this file describes no version of a package, so there is nothing to install"
            )
        left_out = len(set(choices.marked) - set(outcome.subject))
        remark = f"Left out: {counted(left_out, 'marked package')} of other formats and targets."
        return _Planned(
            outcome.plan, outcome.answer, outcome.problems, remarks=[remark] * bool(left_out)
        )

    def with_recommended() -> None:
        state.choose(choices.setting(package.format, with_recommended=True))
        install(bench, downgrade=downgrade)

    instead = {
        "downgrade": Reply("D", "Allow the downgrade", partial(install, bench, downgrade=True)),
        "recommended-absent": Reply("r", "Add the recommended", with_recommended),
    }
    _begin(bench, _Errand("Install", workspace, targeted(bench, package), planner, instead))


def undo(bench: Workbench) -> None:
    workspace, package = selected(bench)

    def planner(situation: Situation) -> _Planned:
        state, problems = situation.survey
        return _Planned(None if problems else plan_undo(state), None, problems)

    _begin(bench, _Errand("Undo", workspace, targeted(bench, package), planner))


def remove(bench: Workbench) -> None:
    workspace, package = selected(bench)
    context = targeted(bench, package)

    def begin(id: str) -> None:
        _begin(
            bench, _Errand("Remove", workspace, context, lambda s: _Planned(plan_remove(s, [id])))
        )

    def offer(parts: Sequence[Installed], problems: Sequence[Problem]) -> None:
        ours = sorted(
            (one for one in parts if one.managed), key=lambda one: one.package.id != package.id
        )
        options = [
            Option(one.package.title, _how(one), partial(begin, one.package.id)) for one in ours
        ]
        if not options:
            raise cannot(
                problems[0].message
                if problems
                else "nothing in this target was installed from here"
            )
        bench.show(Picker(bench, "Remove from the target", options))

    _inspect(bench, workspace, context, package.format, offer)


def status(bench: Workbench) -> None:
    workspace, package = selected(bench)
    context = targeted(bench, package)

    def tell(parts: Sequence[Installed], problems: Sequence[Problem]) -> None:
        rows: list[Passage] = [
            [(f" {one.package.title}  ", ""), (_how(one), "dim")] for one in parts
        ]
        heading = f"In {shown(context.target or '', bench.state.root)}"
        bench.show(Question(bench, heading, [*problems, *(rows or ["Nothing is installed."])]))

    _inspect(bench, workspace, context, package.format, tell)


def sync(bench: Workbench) -> None:
    from workbench.project.profiles import finish_sync, plan_sync

    workspace = bench.state.drafted()
    settings = workspace.settings
    if not settings.profiles:
        raise cannot('there are no profiles; name them under "profiles" in upsm.yaml')

    def begin(name: str, **how: bool) -> None:
        def planner(situation: Situation) -> _Planned:
            made = plan_sync(situation, name, **how)
            return _Planned(made.plan, made.answer, (), partial(finish_sync, made))

        if (target := settings.profiles[name].target) not in settings.targets:
            raise cannot(f'the profile names the target "{target}", which upsm.yaml lacks')
        context = make_context({**bench.state.choices.given, "target": target}, settings)
        _begin(bench, _Errand("Sync", workspace, context, planner))

    ways: tuple[tuple[str, str, dict[str, bool]], ...] = (
        ("", "keep the versions in upsm.lock where they fit", {}),
        (", updating", "move to the newest versions that fit", {"update": True}),
        (", locked", "exactly what upsm.lock records, or nothing", {"locked": True}),
    )
    options = [
        Option(name + way, detail, partial(begin, name, **how))
        for name in settings.profiles
        for way, detail, how in ways
    ]
    bench.show(Picker(bench, "Sync a profile", options))


def _how(part: Installed) -> str:
    return "unmanaged" if not part.managed else "asked for" if part.explicit else "a dependency"


def _recover(bench: Workbench, context: Context) -> Sequence[Problem]:
    state = bench.state
    return () if state.read_only else recover(open_target(context.target, state.config.tools))


def _inspect(
    bench: Workbench,
    workspace: Workspace,
    context: Context,
    format: str,
    then: Callable[[Sequence[Installed], Sequence[Problem]], object],
) -> None:
    def read(progress: Progress) -> tuple[Sequence[Installed], Sequence[Problem]]:
        recovered = _recover(bench, context)
        situation = situation_for(bench, workspace, context, progress)
        state, problems = situation.survey
        others = [part for part in state.managed if part.package.format != format]
        found = (*problems, *recovered, *state.problems, *verify(state))
        return [*situation.installed(format), *others], found

    with_progress(bench, "Reading the target", read, lambda read: then(*read), bench.state.resurvey)


def _begin(bench: Workbench, errand: _Errand) -> None:
    def work(progress: Progress) -> _Planned:
        recovered = _recover(bench, errand.context)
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


def _confirm(bench: Workbench, errand: _Errand, planned: _Planned) -> None:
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
                bench, "Download?", text, [Reply("y", "Download", partial(_begin, bench, again))]
            )
        )
        return
    obstacles = plan.obstacles()
    if plan.idle and not obstacles:
        planned.finish()
        bench.say("the target already has all of this; nothing to do")
        return
    rest = sorted(
        (one for one in plan.problems if one not in obstacles), key=lambda p: RANKS[p.severity]
    )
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
    codes = {problem.code for problem in plan.problems}
    replies += [reply for code, reply in errand.instead.items() if code in codes]
    heading = f"Cannot {plan.title}" if obstacles else f"{plan.title[:1].upper()}{plan.title[1:]}?"
    bench.show(Review(bench, heading, passages, plan.changes, replies))


def _apply(bench: Workbench, plan: Plan, planned: _Planned) -> None:
    def work(progress: Progress) -> Sequence[Problem]:
        warnings = apply(plan, progress=progress.report, cancelled=progress.cancelled)
        planned.finish()
        return warnings

    def done(warnings: Sequence[Problem]) -> None:
        summary = f"done: {plan.title}"
        if warnings:
            bench.show(Question(bench, "Done", warnings))
        bench.say(summary)

    with_progress(bench, plan.title[:1].upper() + plan.title[1:], work, done, bench.state.resurvey)
