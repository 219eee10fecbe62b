"""Finds the packages that a new version or a new id would leave behind."""

from collections.abc import Iterable, Iterator

from workbench.errors import Code
from workbench.formats.registry import format_named, relations_of
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Problem, problem
from workbench.model.relations import AGAINST, Dependency

NO_LONGER_ACCEPTED = Code(
    "no-longer-accepted", "warning", "A package accepts the old version but not the new one."
)
OLD_ID_LEFT = Code("old-id-left", "warning", "A package still names the id from before a rename.")


def mentions(
    package: Package, others: Iterable[Package], context: Context
) -> Iterator[tuple[Package, Dependency]]:
    """Each relationship that another package of its format has to this one."""
    normalise = format_named(package.format).normalise
    ids = {normalise(id) for id in (package.id, *package.provides)}
    for other in others:
        if other.format != package.format or other.abstract or normalise(other.id) in ids:
            continue
        for dependency in relations_of(other, context).dependencies:
            if not ids.isdisjoint(map(normalise, dependency.ids)):
                yield other, dependency


def objections(
    package: Package, version: str, others: Iterable[Package], context: Context
) -> Iterator[Problem]:
    """Who is content with the package as it is, and would not be at `version`."""
    for other, dependency in mentions(package, others, context):
        wanted, against = dependency.range, dependency.kind in AGAINST
        if wanted is None or dependency.unsure:
            continue
        if wanted.admits(package.version) != against and wanted.admits(version) == against:
            verb = "rules out" if against else "asks for"
            message = (
                f"{other.title} {verb} {package.id} {wanted.text}, so it would stop accepting it "
                f"at {version}; change this range if the new version suits it"
            )
            where = dependency.range_place or dependency.place or other.file
            yield problem(NO_LONGER_ACCEPTED, message, where)


def stragglers(package: Package, others: Iterable[Package], context: Context) -> Iterator[Problem]:
    """Who still asks for the package by its present id, among packages as a rename leaves them."""
    normalise = format_named(package.format).normalise
    for other, dependency in mentions(package, others, context):
        if normalise(dependency.id) == normalise(package.id) and dependency.pinned is None:
            message = f'{other.title} still names "{package.id}" and could not be changed from here'
            yield problem(OLD_ID_LEFT, message, dependency.place or other.file)
