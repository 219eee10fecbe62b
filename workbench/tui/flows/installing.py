"""The actions that change or inspect a target."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from workbench.files.paths import shown
from workbench.install import plan_undo, verify
from workbench.model.context import Context
from workbench.model.layout import Installed
from workbench.model.problem import Problem
from workbench.model.wording import counted
from workbench.project.contexts import make_context
from workbench.project.planning import plan_remove
from workbench.project.situation import Situation
from workbench.project.workspace import Workspace
from workbench.tui.dialogs.dialog import Reply
from workbench.tui.dialogs.picker import Option, Picker
from workbench.tui.dialogs.progress import Progress, with_progress
from workbench.tui.dialogs.question import Passage, Question
from workbench.tui.flows.confirming import Errand, Planned, begin, recover_target
from workbench.tui.flows.situating import selected, situation_for, targeted
from workbench.tui.outcome import outcome_of
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def install(bench: Workbench, *, downgrade: bool = False) -> None:
    workspace, package = selected(bench)
    state, choices = bench.state, bench.state.choices
    if state.context(package.format).target is None:
        from workbench.tui.flows.targets import choose

        choose(bench, partial(install, bench))
        return

    def planner(situation: Situation) -> Planned:
        outcome = outcome_of(situation, package, choices, allow_downgrade=downgrade)
        if outcome.plan is None and not outcome.problems:
            raise cannot(
                "this file describes no version of a package, so there is nothing to install"
            )
        left_out = len(set(choices.marked) - set(outcome.subject))
        remark = f"Left out: {counted(left_out, 'marked package')} of other formats and targets."
        return Planned(
            outcome.plan, outcome.answer, outcome.problems, remarks=[remark] * bool(left_out)
        )

    def with_recommended() -> None:
        state.choose(choices.setting(package.format, with_recommended=True))
        install(bench, downgrade=downgrade)

    instead = {
        "downgrade": Reply("D", "Allow the downgrade", partial(install, bench, downgrade=True)),
        "recommended-absent": Reply("r", "Add the recommended", with_recommended),
    }
    begin(bench, Errand("Install", workspace, targeted(bench, package), planner, instead))


def undo(bench: Workbench) -> None:
    workspace, package = selected(bench)

    def planner(situation: Situation) -> Planned:
        state, problems = situation.survey
        return Planned(None if problems else plan_undo(state), None, problems)

    begin(bench, Errand("Undo", workspace, targeted(bench, package), planner))


def remove(bench: Workbench) -> None:
    workspace, package = selected(bench)
    context = targeted(bench, package)

    def take_out(id: str) -> None:
        begin(bench, Errand("Remove", workspace, context, lambda s: Planned(plan_remove(s, [id]))))

    def offer(parts: Sequence[Installed], problems: Sequence[Problem]) -> None:
        ours = sorted(
            (one for one in parts if one.managed), key=lambda one: one.package.id != package.id
        )
        options = [
            Option(one.package.title, _how(one), partial(take_out, one.package.id)) for one in ours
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

    def start(name: str, **how: bool) -> None:
        def planner(situation: Situation) -> Planned:
            made = plan_sync(situation, name, **how)
            return Planned(made.plan, made.answer, (), partial(finish_sync, made))

        if (target := settings.profiles[name].target) not in settings.targets:
            raise cannot(f'the profile names the target "{target}", which upsm.yaml lacks')
        choices = bench.state.choices
        context = make_context({**choices.given, "target": target}, settings, choices.here)
        begin(bench, Errand("Sync", workspace, context, planner))

    ways: tuple[tuple[str, str, dict[str, bool]], ...] = (
        ("", "keep the versions in upsm.lock where they fit", {}),
        (", updating", "move to the newest versions that fit", {"update": True}),
        (", locked", "exactly what upsm.lock records, or nothing", {"locked": True}),
    )
    options = [
        Option(name + way, detail, partial(start, name, **how))
        for name in settings.profiles
        for way, detail, how in ways
    ]
    bench.show(Picker(bench, "Sync a profile", options))


def _how(part: Installed) -> str:
    return "unmanaged" if not part.managed else "asked for" if part.explicit else "a dependency"


def _inspect(
    bench: Workbench,
    workspace: Workspace,
    context: Context,
    format: str,
    then: Callable[[Sequence[Installed], Sequence[Problem]], object],
) -> None:
    def read(progress: Progress) -> tuple[Sequence[Installed], Sequence[Problem]]:
        recovered = recover_target(bench, context)
        situation = situation_for(bench, workspace, context, progress)
        state, problems = situation.survey
        others = [part for part in state.managed if part.package.format != format]
        found = (*problems, *recovered, *state.problems, *verify(state))
        return [*situation.installed(format), *others], found

    with_progress(bench, "Reading the target", read, lambda read: then(*read), bench.state.resurvey)
