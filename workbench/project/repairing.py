"""Finds installed packages whose files were lost or changed, so that they can be laid again."""

from collections.abc import Sequence

from workbench.formats.registry import format_named, identity
from workbench.install import TargetState, verify
from workbench.model.package import Package
from workbench.model.problem import Problem
from workbench.project.asking import Asked
from workbench.project.situation import Situation


def damaged_ids(state: TargetState, damage: Sequence[Problem]) -> set[str]:
    """The packages that own the files which `verify` found fault with."""
    files, claims = {found.file for found in damage}, state.ledger.claims
    return {
        id for path in claims if state.files.locate(path) in files for id in claims[path].owners
    }


def other_copy(situation: Situation, package: Package) -> Package | None:
    """The same version of an installed package, from the workspace or a source."""
    copies = situation.catalog.find(*identity(package.format, package.id))
    return next((one for one in copies if one.title == package.title), None)


def repairing(situation: Situation, asked: Sequence[Asked]) -> list[Asked]:
    """An installed copy meets a request by id, unless it is damaged or for another context."""
    state = situation.survey.state
    ours = {identity(one.package.format, one.package.id): one for one in state.managed}
    damaged: set[str] | None = None
    result = []
    for format, request in asked:
        part = ours.get(identity(format, request.id))
        if part and (part.package in request.among or not request.among):
            package = part.package
            damaged = damaged_ids(state, verify(state)) if damaged is None else damaged
            fits = request.range is None or request.range.admits(package.version)
            stale = package.id in damaged or not format_named(format).suits(part, situation.context)
            if fits and stale and (copy := other_copy(situation, package)):
                request = request._replace(among=(copy,))
        result.append(Asked(format, request))
    return result
