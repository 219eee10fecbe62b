"""Turns a command's paths and CONTEXT flags into a workspace and a context."""

import os
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from workbench.cli.console import Console
from workbench.errors import USAGE, UsageError
from workbench.formats.rules import is_url
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import as_refusal
from workbench.model.wording import counted, listed
from workbench.project.contexts import Given
from workbench.project.workspace import Workspace, no_package
from workbench.sources.discovery import no_such_path


def given(options: Namespace, console: Console) -> Given:
    """The fields of Context that the flags set."""
    flags = vars(options)
    values: dict[str, Any] = {name: flags[name] for name in Context._fields if flags.get(name)}
    if values.get("example") and values.get("bin"):
        raise UsageError(USAGE, "give --example or --bin, not both")
    local = [source for source in values.get("sources", ()) if not is_url(source)]
    console.remember(local)
    for source in local:
        if not os.path.exists(os.path.expanduser(source)):
            raise no_such_path(os.path.abspath(source))
    if "provide" in values:
        values["provide"] = dict(map(_provided, values["provide"]))
    return values


def _provided(word: str) -> tuple[str, str]:
    id, _, version = word.partition("=")
    if not id or not version:
        message = f'--provide takes ID=VERSION, such as minecraft=1.20.1, not "{word}"'
        raise UsageError(USAGE, message)
    return id, version


def open_workspace(paths: Sequence[str], console: Console) -> Workspace:
    console.remember(paths)
    return Workspace.open(paths)


def one_package(workspace: Workspace) -> Package:
    """The package that the workspace's only path stands for."""
    path = workspace.paths[0]
    if path == workspace.settings.file:
        raise no_package(path)
    units = [unit for unit in workspace.units if unit.packages]
    own = [unit for unit in units if unit.root == path] or units
    if len(own) == 1:
        return own[0].packages[0]
    if own:
        ids = [unit.packages[0].id for unit in own]
        names = listed(ids if len(ids) < 5 else [*ids[:3], "others"])
        message = f"this holds {counted(len(ids), 'package')} ({names}); give the path of one"
        raise UsageError(USAGE, message, path)
    raise next(map(as_refusal, workspace.unopened()), no_package(path))
