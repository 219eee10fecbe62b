"""Works out what a package's archive holds, and where it goes."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from workbench.authoring.outputs import OUTPUT_IN_USE
from workbench.errors import Code, Refusal
from workbench.files.disk import Disk
from workbench.files.paths import confine, is_within, name_fault
from workbench.files.zipping import build_time
from workbench.formats.registry import format_named
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Problem, distinct, problem
from workbench.model.proposal import Files
from workbench.sources.discovery import discover, is_archive

EARLIER_PACK = Code("earlier-pack", "note", "An archive of the package is left out of a new one.")


class PackJob(NamedTuple):
    output: str  # an absolute path
    files: Files  # by entry name
    problems: tuple[Problem, ...] = ()  # an error stops it


def plan_pack(
    package: Package, checked: Sequence[Problem], context: Context, output: str | None
) -> PackJob:
    """`checked` is what `check` says of the package. `output` may be a folder, by default this."""
    format = format_named(package.format)
    if "pack" not in format.abilities:
        raise format.cannot("be packed")
    own = [found for found in checked if found.severity != "note"]
    if any(manifest.document.error for manifest in package.manifests):
        return PackJob(_output(output, f"{package.id}.zip"), {}, tuple(own))
    packing = format.pack(package, context, build_time())
    path = _output(output, packing.name)
    _refuse_own_file(package, path)
    files, notes = {}, []
    for name, blob in packing.files.items():
        source = blob and blob.disk_path
        if source and is_archive(source) and _is_pack_of(package, source):
            if source != path:
                message = "this is an earlier archive of the package, so it is left out"
                notes.append(problem(EARLIER_PACK, message, source))
        elif not (source and os.path.realpath(source) == os.path.realpath(path)):
            files[confine(name, package.file)] = blob
    # Packing repeats some warnings as errors, such as a listed file that is not built yet.
    graver = {(found.code, found.file, found.line, found.column) for found in packing.problems}
    own = [one for one in own if (one.code, one.file, one.line, one.column) not in graver]
    return PackJob(path, files, distinct((*own, *packing.problems, *notes)))


def _output(given: str | None, usual: str) -> str:
    if given and not os.path.isdir(given) and not given.endswith(("/", os.sep)):
        return os.path.abspath(given)
    if name_fault(usual):
        usual = "".join("_" if c not in ". " and name_fault(c) else c for c in usual)
    return os.path.abspath(os.path.join(given or "", usual))


def _refuse_own_file(package: Package, path: str) -> None:
    real = os.path.realpath(path)
    if archive := package.files.archive:
        if real == os.path.realpath(archive.path):
            message = "this is the archive being packed; name another file for the output"
            raise Refusal(OUTPUT_IN_USE, message, path)
    elif (
        is_within(real, os.path.realpath(package.files.root))
        and os.path.isfile(real)
        and os.path.getsize(real)
        and not _is_pack_of(package, real)
    ):
        message = "this is one of the package's own files; name another file for the output"
        raise Refusal(OUTPUT_IN_USE, message, path)


def _is_pack_of(package: Package, path: str) -> bool:
    if not is_archive(path):
        return False
    inside = (one for unit in discover(path, Disk()) for one in unit.packages)
    # A package for one platform has that platform at the end of its id.
    ids = (one.id for one in inside if one.format == package.format)
    return any(id == package.id or id.startswith(f"{package.id}.") for id in ids)
