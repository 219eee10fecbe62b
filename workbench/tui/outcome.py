"""The tree and the plan for what the user has selected, from the pipeline that commands use."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from workbench.documents import Key
from workbench.errors import Refusal
from workbench.formats.registry import format_named, relations_of
from workbench.install import Plan
from workbench.model.package import Package
from workbench.model.problem import Problem, refused
from workbench.model.resolution import Resolution
from workbench.model.wording import abridged, listed
from workbench.project.asking import ask_for_packages
from workbench.project.planning import arranged, plan_install
from workbench.project.resolving import Answer, answer, known_versions
from workbench.project.situation import Situation
from workbench.tui.choices import Choices


@dataclass(frozen=True, eq=False)
class Outcome:
    subject: tuple[str, ...]  # the files of the packages that it is for
    situation: Situation
    answer: Answer | None = None
    resolution: Resolution = field(default_factory=Resolution)
    plan: Plan | None = None
    order: Sequence[Package] = ()  # all that the target would hold
    ranges: Mapping[tuple[str, Key], str] = field(default_factory=dict)  # each in plain words
    problems: tuple[Problem, ...] = ()


def outcome_of(
    situation: Situation, package: Package, choices: Choices, *, allow_downgrade: bool = False
) -> Outcome:
    packages = _subject(situation, package, choices)
    subject = tuple(one.file for one in packages)
    asked = ask_for_packages(packages)
    if not asked:
        return Outcome(subject, situation)
    try:
        found = answer(situation, asked, pins=choices.pins)
        name = package.format
        order = choices.orders.get(name, ())
        plan = plan_install(situation, found, order=order, allow_downgrade=allow_downgrade)
        resolution = found.resolutions[name]
        held = arranged(name, resolution, found.installed[name], order)
        ranges = dict(_ranges(situation, package))
    except Refusal as refusal:
        return Outcome(subject, situation, problems=(refused(refusal),))
    return Outcome(subject, situation, found, resolution, plan, held, ranges, plan.problems)


def _subject(situation: Situation, package: Package, choices: Choices) -> Sequence[Package]:
    """The marked packages of this one's format, or else this one and what goes with it."""
    workspace = situation.workspace
    if package is workspace.settings.package:
        return ()
    marked = (workspace.editable.get(file) for file in choices.marked)
    chosen = [one for one in marked if one is not None and one.format == package.format]
    kin = workspace.of_format(package.format)
    if not chosen:
        chosen = [package, *format_named(package.format).companions(package, kin)]
    listings = {(one.id, one.files.root) for one in chosen if one.abstract}
    versions = [one for one in kin if (one.id, one.files.root) in listings] if listings else []
    return [*chosen, *versions]


def _ranges(situation: Situation, package: Package) -> Iterator[tuple[tuple[str, Key], str]]:
    for dependency in relations_of(package, situation.context).dependencies:
        wanted, place = dependency.range, dependency.range_place
        if wanted is None or place is None:
            continue
        words = f"{wanted.describe()}."
        if not dependency.fact:
            pinned = [dependency.pinned] if dependency.pinned else None
            known = pinned or known_versions(situation, package.format, dependency.id)
            admitted = [one.version for one in known if wanted.admits(one.version)]
            if admitted:
                words += f" Admits {_some(admitted)}."
            elif known:
                words += f" Admits none of {_some([one.version for one in known])}."
            else:
                words += f" No version of {dependency.id} is known."
        yield (place.file, place.key), words[0].upper() + words[1:]


def _some(versions: list[str]) -> str:
    return listed(abridged(versions, 7))
