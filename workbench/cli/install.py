"""`plan`, `install`, `remove`, `undo` and `order`: each makes a plan for a target."""

import os
from argparse import Namespace

from workbench.cli.console import Console
from workbench.cli.plans import carry_out, preview
from workbench.cli.targets import answer_for, target_situation
from workbench.errors import USAGE, Code, Refusal, UsageError
from workbench.formats.protocol import UNSUPPORTED
from workbench.formats.registry import format_named
from workbench.install import Plan, plan_undo
from workbench.install.removal import NOT_INSTALLED
from workbench.model.package import Package
from workbench.model.problem import problem
from workbench.model.resolution import Request
from workbench.model.wording import did_you_mean, listed
from workbench.project.asking import Asked
from workbench.project.planning import plan_install, plan_remove
from workbench.project.resolving import answer
from workbench.project.situation import Situation

ORDER_ADJUSTED = Code("order-adjusted", "warning", "A package has to load after what it needs.")


def plan(options: Namespace, console: Console) -> int:
    situation, found = answer_for(options, console)
    planned = plan_install(situation, found, allow_downgrade=options.allow_downgrade)
    return preview(planned, options, console)


def install(options: Namespace, console: Console) -> int:
    situation, found = answer_for(options, console, recovering=True)
    if options.output is not None:
        if situation.survey.state.target.kind in ("folder", "device"):
            raise UsageError(USAGE, "--output names a new image, so --target has to be a .pdos")
        console.remember([options.output])
        options.output = os.path.abspath(options.output)
    planned = plan_install(situation, found, allow_downgrade=options.allow_downgrade)
    return carry_out(planned, options, console)


def remove(options: Namespace, console: Console) -> int:
    situation = target_situation(options, console)
    if situation.survey.problems:
        return console.finish(False, situation.survey.problems)
    return carry_out(plan_remove(situation, options.ids), options, console)


def undo(options: Namespace, console: Console) -> int:
    state, problems = target_situation(options, console).survey
    if problems:
        return console.finish(False, problems)
    return carry_out(plan_undo(state), options, console)


def order(options: Namespace, console: Console) -> int:
    situation = target_situation(options, console)
    if situation.survey.problems:
        return console.finish(False, situation.survey.problems)
    packages = list(dict.fromkeys(_installed(situation, id) for id in options.ids))
    asked = [Asked(one.format, Request(one.id, among=(one,))) for one in packages]
    found = answer(situation, asked)
    # Naming a package here is not asking for it: one that was pulled in stays so.
    resolutions = {name: one._replace(roots=()) for name, one in found.resolutions.items()}
    ids = [package.id for package in packages]
    planned = plan_install(
        situation, found._replace(resolutions=resolutions), title="change the load order", order=ids
    )
    if (outcome := _order_in(planned, packages)) != ids and planned.ok:
        message = f"each package loads after those it needs, so the order is {listed(outcome)}"
        console.note([problem(ORDER_ADJUSTED, message)])
    return carry_out(planned, options, console)


def _installed(situation: Situation, id: str) -> Package:
    ours = [part.package for part in situation.survey.state.managed]
    for package in ours:
        format = format_named(package.format)
        if format.normalise(package.id) == format.normalise(id):
            if not format.ordered:
                raise Refusal(UNSUPPORTED, f"{format.title} packages have no load order to change")
            return package
    hint = did_you_mean(id, (package.id for package in ours)) or "; `status` lists what is"
    raise Refusal(NOT_INSTALLED, f"{id} is not installed there{hint}")


def _order_in(planned: Plan, packages: list[Package]) -> list[str]:
    after = (entry.installed.package for entry in planned.work.ledger.entries)
    return [package.id for package in after if package in packages]
