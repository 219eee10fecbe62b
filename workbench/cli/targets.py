"""What the commands that look at a target share: their situation, and recovery beforehand."""

import os
from argparse import Namespace

from workbench.cli.console import Console
from workbench.cli.opening import given, open_workspace
from workbench.install import open_target, recover
from workbench.model.problem import as_refusal, distinct
from workbench.project.asking import is_path
from workbench.project.config import read_config
from workbench.project.contexts import Given, make_context
from workbench.project.repairing import repairing
from workbench.project.resolving import Answer, answer
from workbench.project.situation import Situation
from workbench.project.workspace import Workspace, no_package
from workbench.sources.discovery import no_such_path


def situation_for(
    workspace: Workspace, flags: Given, console: Console, *, recovering: bool = False
) -> Situation:
    """With `recovering`, an interrupted transaction is ended before the target is first read."""
    settings, config = workspace.settings, read_config()
    if (target := flags.get("target")) and target not in settings.targets:
        console.remember([target])
    # A name that upsm.yaml failed to give would otherwise be taken for a new folder.
    for found in settings.problems if not settings.targets else ():
        if found.severity == "error" and target and _could_be_a_name(target):
            raise as_refusal(found)
    context = make_context(flags, settings)
    console.note(config.problems)
    mistakes = (found for found in settings.problems if found.severity != "note")
    console.note(found._replace(severity="warning") for found in mistakes)
    place = open_target(context.target, config.tools)
    if place.kind == "image" and not os.path.exists(place.spec or ""):
        raise no_such_path(place.spec or "")
    if recovering:
        console.note(recover(place))
    return Situation(workspace, context, config, progress=console.progress)


def _could_be_a_name(target: str) -> bool:
    return not (is_path(target) or target.startswith("adb:"))


def target_situation(options: Namespace, console: Console) -> Situation:
    """For a command that has a target and no packages of its own."""
    flags = given(options, console)
    return situation_for(Workspace.at([]), flags, console, recovering=True)


def existing_target(options: Namespace, console: Console) -> Situation:
    situation = situation_for(Workspace.at([]), given(options, console), console)
    target = situation.context.target or ""
    if not target.startswith("adb:") and not os.path.exists(target):
        raise no_such_path(target)
    return situation


def answer_for(
    options: Namespace, console: Console, *, recovering: bool = False
) -> tuple[Situation, Answer]:
    """Resolve a command's PACKAGE arguments."""
    flags = given(options, console)
    paths = [word for word in options.packages if is_path(word)]
    workspace = open_workspace(paths, console)
    situation = situation_for(workspace, flags, console, recovering=recovering)
    unusable, asked = workspace.unopened(), []
    for word in options.packages:
        requests = situation.ask([word])
        asked += requests
        if not requests:  # a package too broken to read, or a folder that has only upsm.yaml
            for package in workspace.under(os.path.abspath(word)):
                unusable += workspace.check(package, situation.context)
            if not unusable:
                raise no_package(os.path.abspath(word))
    found = answer(situation, repairing(situation, asked))
    return situation, found._replace(problems=distinct((*unusable, *found.problems)))
