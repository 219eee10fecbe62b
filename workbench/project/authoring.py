"""The authoring actions of both front ends. Each gives a proposal, or raises a Refusal."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from workbench.authoring import dependents, patches
from workbench.authoring.packing import PackJob, plan_pack
from workbench.authoring.patches import propose_gen
from workbench.authoring.starting import default_author, propose_new
from workbench.errors import USAGE, Code, Refusal, UsageError
from workbench.files.access import replacing
from workbench.files.paths import is_within
from workbench.files.zipping import write_archive
from workbench.formats.registry import format_named
from workbench.formats.rules import is_url, list_of, table_of
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Edit, Problem, distinct, has_errors, problem
from workbench.model.proposal import Part, Proposal
from workbench.project.drafts import Moves
from workbench.project.saving import drafts_for
from workbench.project.settings import locate
from workbench.project.workspace import Workspace

if TYPE_CHECKING:
    from workbench.project.situation import Situation

__all__ = [
    "PackJob",
    "default_author",
    "prepare_pack",
    "propose_bump",
    "propose_convert",
    "propose_extract",
    "propose_gen",
    "propose_new",
    "propose_rename",
    "widened",
    "write_pack",
]

ID_TAKEN = Code("id-taken", "error", "Another package of the workspace already has that id.")
HAS_ERRORS = Code("has-errors", "error", "A package with errors cannot be packed.")


def widened(workspace: Workspace, context: Context) -> Workspace:
    """The workspace together with the sources on this machine and what the profiles name."""
    named = workspace.settings.profile_paths
    paths = [path for path in (*named, *context.sources) if not is_url(path)]
    present = filter(os.path.exists, dict.fromkeys(paths))
    known = {(unit.root, unit.only) for unit in workspace.units}
    units = (unit for path in present for unit in workspace.scan(path))
    return workspace.adding(unit for unit in units if (unit.root, unit.only) not in known)


def propose_bump(workspace: Workspace, package: Package, part: Part, context: Context) -> Proposal:
    """Its problems say who would stop accepting the package."""
    _refuse_unreadable(package)
    format = format_named(package.format)
    siblings = _namesakes(workspace, package.format, package.id) or [package]
    proposal = format.bump(package, part, siblings)
    if not proposal.version:
        return proposal
    versions = format.newest_first([one for one in siblings if not one.abstract])
    current = versions[0] if package.abstract and versions else package
    others = widened(workspace, context).packages
    objections = dependents.objections(current, proposal.version, others, context)
    return proposal._replace(problems=distinct((*proposal.problems, *objections)))


def propose_rename(workspace: Workspace, package: Package, id: str) -> Proposal:
    """Change the id, every dependency on it, and its mentions in the profiles."""
    _refuse_unreadable(package)
    format = format_named(package.format)
    if not id.strip() or id == package.id:
        raise UsageError(USAGE, f'give an id other than "{id}"')
    taken = _namesakes(workspace, package.format, id)
    if taken and format.normalise(id) != format.normalise(package.id):
        raise Refusal(ID_TAKEN, f'this package is already "{id}"; choose another id', taken[0].file)
    proposal = format.rename(package, id, workspace.of_format(package.format))
    own = {manifest.file for manifest in package.manifests}
    edits = [one for one in proposal.edits if one.file in own or _editable(workspace, one.file)]
    edits += _profile_edits(workspace, package, id, proposal.moves)
    proposal = proposal._replace(edits=tuple(edits))
    return proposal._replace(
        problems=distinct((*proposal.problems, *_aftermath(workspace, package, proposal)))
    )


def propose_convert(package: Package, output: str) -> Proposal:
    format = format_named(package.format)
    if "convert" not in format.abilities:
        raise format.cannot("be converted")
    _refuse_unreadable(package)
    return format.convert(package, os.path.abspath(output))


def propose_extract(situation: Situation, app: str, output: str) -> Proposal:
    if situation.context.target is None:
        raise UsageError(USAGE, "choose the target that holds the app first")
    state, problems = situation.survey
    if has_errors(problems):
        return Proposal(f"extract {app}", problems=problems)
    return patches.extract(app, state.files, situation.tools, output)


def prepare_pack(
    workspace: Workspace, package: Package, context: Context, output: str | None
) -> PackJob:
    """With no `output`, the archive takes its usual name in the current folder."""
    return plan_pack(package, workspace.check(package, context), context, output)


def write_pack(job: PackJob) -> None:
    if has_errors(job.problems):
        raise Refusal(HAS_ERRORS, "the package has errors, so nothing was packed; mend them first")
    with replacing(job.output) as out:
        write_archive(out, job.files)


def _refuse_unreadable(package: Package) -> None:
    for manifest in package.manifests[:1]:
        if (fault := manifest.document.error) is not None:
            raise fault.refusal(manifest.file)


def _namesakes(workspace: Workspace, format: str, id: str) -> list[Package]:
    normalise = format_named(format).normalise
    return [one for one in workspace.of_format(format) if normalise(one.id) == normalise(id)]


def _editable(workspace: Workspace, file: str) -> bool:
    owned = workspace.owner(file)
    return owned is None or not (owned[1].read_only or owned[1].document.error)


def _profile_edits(workspace: Workspace, package: Package, id: str, moves: Moves) -> Iterator[Edit]:
    settings = workspace.settings
    if settings.package is None or not settings.profiles:
        return
    manifest, normalise = settings.package.manifests[0], format_named(package.format).normalise
    base = os.path.dirname(manifest.file)
    for name, profile in table_of(manifest.document.get(("profiles",))).items():
        ids = settings.profiles[str(name)].packages
        for index, item in enumerate(list_of(table_of(profile).get("packages"))):
            place = manifest.place("profiles", name, "packages", index)
            old, at, wanted = str(item).partition("@")
            if item in ids and normalise(old) == normalise(package.id):
                yield place.rewrite(id + at + wanted)
            for source, destination in moves:
                if is_within(path := locate(str(item), base), source):
                    moved = os.path.relpath(destination + path.removeprefix(source), base)
                    yield place.rewrite(moved.replace(os.sep, "/"))


def _aftermath(workspace: Workspace, package: Package, proposal: Proposal) -> Iterator[Problem]:
    """Dependants, and other versions of the package, that the rename misses."""
    drafts = drafts_for(workspace)
    drafts.apply(proposal.title, proposal.edits)
    after = workspace.with_drafts({**workspace.disk.drafts, **drafts.contents()})
    yield from dependents.stragglers(package, after.packages, Context())
    for other in _namesakes(after, package.format, package.id):
        if other.file != package.file and not any(
            is_within(other.file, old) for old, _ in proposal.moves
        ):
            message = f"{other.title} keeps the old id, so it no longer meets these dependencies"
            yield problem(dependents.OLD_ID_LEFT, f"{message}; rename it too", other.file)
