"""`status` and `outdated`: tables of the packages in a target or a workspace."""

import os
from argparse import Namespace
from collections.abc import Sequence

from workbench.cli.console import Console
from workbench.cli.opening import given, open_workspace
from workbench.cli.targets import situation_for, target_situation
from workbench.formats.registry import NAMES
from workbench.install import verify
from workbench.model.layout import Installed
from workbench.model.package import Package
from workbench.model.problem import has_errors
from workbench.model.wording import counted, plain
from workbench.project.asking import ask_for_packages
from workbench.project.situation import Situation


def status(options: Namespace, console: Console) -> int:
    situation = target_situation(options, console)
    state, unreadable = situation.survey
    if unreadable:
        return console.finish(False, unreadable)
    parts = _everything_in(situation)
    problems = (*state.problems, *verify(state))
    if options.json:
        rows = [
            {
                "id": part.package.id,
                "version": part.package.version,
                "explicit": part.explicit,
                "managed": part.managed,
                "format": part.package.format,
            }
            for part in parts
        ]
        return console.finish(not has_errors(problems), problems, packages=rows)
    _table([(one.package.id, one.package.version, _standing(one)) for one in parts], console)
    console.problems(problems)
    last = f"; `undo` would take back: {state.history[-1]}" if state.history else ""
    if state.target.kind == "folder" and not os.path.exists(state.target.spec or ""):
        last = " (there is no such folder yet)"
    console.tell(f"{state.target.label} holds {counted(len(parts), 'package')}{last}")
    return console.finish(not has_errors(problems))


def outdated(options: Namespace, console: Console) -> int:
    from workbench.project.outdated import outdated as look

    paths = [] if options.path is None and options.target else [options.path or "."]
    flags = given(options, console)
    situation = situation_for(open_workspace(paths, console), flags, console)
    packages = [part.package for part in _everything_in(situation)] if options.target else []
    held = {(package.format, package.id) for package in packages}
    packages += (one for one in _in_use(situation) if (one.format, one.id) not in held)
    updates, problems = look(situation, packages, online=True)
    problems[:0] = (*situation.survey.problems, *situation.workspace.unopened())
    if options.json:
        rows = [
            {"id": package.id, "version": package.version, "latest": latest, "fits": fits}
            for package, latest, fits in updates
        ]
        return console.finish(not has_errors(problems), problems, packages=rows)
    verdicts = {True: "fits", False: "does not fit: another package rules it out"}
    _table([(p.id, p.version, f"-> {new}", verdicts[fits]) for p, new, fits in updates], console)
    console.problems(problems)
    found = f"{len(updates):,} with a newer version" if updates else "no newer version found"
    found += ", but not everything could be asked" if has_errors(problems) else ""
    console.tell(f"looked at {counted(len(packages), 'package')}: {found}")
    return console.finish(not has_errors(problems))


def _everything_in(situation: Situation) -> list[Installed]:
    context = situation.context._replace(game=situation.context.game or situation.survey.state.game)
    return [part for name in NAMES for part in situation.installed(name, context)]


def _in_use(situation: Situation) -> list[Package]:
    """The workspace's packages, or its profiles', with what they would take from the sources."""
    from workbench.project.resolving import answer

    workspace = situation.workspace
    own = list(workspace.packages)
    if not own and workspace.paths:
        named = workspace.settings.profile_paths
        own = [one for path in named for unit in workspace.scan(path) for one in unit.packages]
    asked = ask_for_packages(own)
    own = [package for _, request in asked for package in request.among]
    ids = {(package.format, package.id) for package in own}
    found = answer(situation, asked).resolutions.values()
    taken = (one for each in found for one in each.packages if one not in each.carried)
    return own + [package for package in taken if (package.format, package.id) not in ids]


def _standing(part: Installed) -> str:
    return "unmanaged" if not part.managed else "asked for" if part.explicit else "dependency"


def _table(rows: Sequence[Sequence[str]], console: Console) -> None:
    from rich.cells import cell_len

    rows = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for *cells, last in rows:
        padded = (c + " " * (w - cell_len(c) + 2) for c, w in zip(cells, widths, strict=False))
        console.say(*padded, (last, "dim"))
