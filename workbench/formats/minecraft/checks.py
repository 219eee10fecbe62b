"""What the field tables cannot see in an index's files."""

import os
from collections.abc import Iterator, Mapping

from workbench.errors import Code, Severity
from workbench.files.paths import UNSAFE_PATH, escape_route, name_fault
from workbench.formats import rules
from workbench.formats.checking import BAD_VALUE, MISSING_FIELD, is_placeholder
from workbench.formats.minecraft import hashing, maven
from workbench.formats.minecraft.details import SIDES, FabricMod, Listing, Release
from workbench.formats.minecraft.fabric_checks import SELF_RELATIONSHIP, check_fabric_mod
from workbench.formats.minecraft.ranges import range_problems
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.package import Manifest, Package
from workbench.model.problem import Place, Problem, distinct, problem

ID_MISMATCH = Code(
    "minecraft-id-mismatch", "error", "An id differs from its file's or folder's name."
)
NO_HASHES = Code(
    "minecraft-no-hashes", "warning", "A version lacks the hashes or size of its file."
)
NO_ARTIFACT = Code("minecraft-no-artifact", "warning", "A version says nowhere to get its file.")
BAD_MAVEN_ID = Code("minecraft-bad-maven-id", "error", "A Maven id is not group:name:version.")

_TRIPS: Mapping[str, Severity] = dict.fromkeys(
    ("comment", "trailing-comma", "control-character", "encoding", "bom"), "warning"
)


def check(package: Package) -> Iterator[Problem]:
    detail, main = package.detail, package.manifests[0]
    if isinstance(detail, FabricMod):
        yield from check_fabric_mod(package, detail)
        return
    for manifest in package.manifests:
        yield from rules.portability(manifest, "a strict JSON reader", _TRIPS)
    if isinstance(detail, Release):
        if detail.data:
            yield from distinct(_release(package, detail))
    elif isinstance(detail, Listing):
        yield from _listing(package, detail)
    elif "packages" in main.data:
        yield from hashing.check_index(
            main, "packages", hashing.package_files(package.files), package.files
        )


def _listing(package: Package, listing: Listing) -> Iterator[Problem]:
    files = package.files
    at_archive_root = files.archive is not None and not files.inside
    if package.id != files.name and not at_archive_root:
        place = package.manifests[0].place("id")
        message = f'an index finds this package by its folder, "{files.name}"; the id must match'
        if hashing.index_in(os.path.dirname(files.root), "packages", files.disk):
            yield problem(ID_MISMATCH, message, place, fix=place.fix_to(files.name))
        else:  # not in an index yet, so it may be the folder that has to change
            yield problem(
                ID_MISMATCH, message, place, severity="warning" if listing.versions else "note"
            )
    for index in package.manifests[1:]:
        manifests = (version.manifests[0] for version in listing.versions)
        contents = {one.path.removesuffix(".json"): one.document.to_bytes() for one in manifests}
        yield from hashing.check_index(index, "versions", contents, files)


def _release(package: Package, release: Release) -> Iterator[Problem]:
    manifest, data = package.manifests[0], release.data
    stem = manifest.path.removesuffix(".json")
    if package.version != stem and not is_placeholder(package.version):
        place = manifest.place("id")
        message = f'the id must match the file\'s name; write "{stem}", or rename the file'
        yield problem(ID_MISMATCH, message, place, fix=place.fix_to(stem))
    for at, entry in enumerate(map(table_of, list_of(data.get("relationships")))):
        needed = text_of(entry.get("type")).lower() == "required"
        place = manifest.place("relationships", at, "version")
        yield from range_problems(entry.get("version"), place, needed)
        if entry.get("id") == package.id:
            message = f"{package.id} names itself; remove this relationship"
            yield problem(SELF_RELATIONSHIP, message, manifest.place("relationships", at, "id"))
    yield from _origins(manifest, release)
    sides = (release.side,) if release.side in SIDES else SIDES
    for side in sides:
        yield from _filename(manifest, release, side)
    if release.made_of_others:
        return
    if "artifacts" not in data:
        message = '"artifacts" is missing; add it, to say where the file can be downloaded'
        yield problem(MISSING_FIELD, message, manifest.place())._replace(key=("artifacts",))
    served = [side for side in sides if release.entries("artifacts", side)]
    if not served and isinstance(data.get("artifacts"), list):
        message = "no artifact says where to download the file; add one before publishing"
        yield problem(NO_ARTIFACT, message, manifest.place("artifacts"))
    for side in served or sides:
        yield from _described(manifest, release, side)


def _origins(manifest: Manifest, release: Release) -> Iterator[Problem]:
    for at, artifact in enumerate(map(table_of, list_of(release.data.get("artifacts")))):
        kind, id = text_of(artifact.get("type")).lower(), artifact.get("id")
        if not isinstance(id, str) or is_placeholder(id):
            continue
        if kind == "direct" and not rules.is_url(id):
            message = f'"{id}" is not a web address; a direct artifact starts with https://'
            yield problem(rules.BAD_URL, message, manifest.place("artifacts", at, "id"))
        elif kind == "maven" and maven.path_of(id) is None:
            yield _bad_maven_id(id, manifest.place("artifacts", at, "id"))
        elif kind == "curseforge" and not id.isdigit():
            message = "a curseforge artifact's id is the number of the file"
            yield problem(
                BAD_VALUE, message, manifest.place("artifacts", at, "id"), severity="warning"
            )
    if release.type != "mod":
        for at, library in enumerate(map(table_of, list_of(release.data.get("libraries")))):
            if isinstance(id := library.get("id"), str) and maven.path_of(id) is None:
                yield _bad_maven_id(id, manifest.place("libraries", at, "id"))


def _bad_maven_id(id: str, place: Place) -> Problem:
    message = f'"{id}" gives no path under libraries/; write it as "group:name:version"'
    return problem(BAD_MAVEN_ID, message, place, severity="note" if is_placeholder(id) else None)


def _filename(manifest: Manifest, release: Release, side: str) -> Iterator[Problem]:
    name, key = release.sided(side, "filename")
    if not text_of(name):
        return
    place = manifest.place(*key)
    if release.type != "mod" and ":" in name and not escape_route(name):
        if maven.path_of(name) is None:
            yield _bad_maven_id(name, place)
    elif fault := escape_route(name) or (name_fault(name) if release.type == "mod" else None):
        yield problem(UNSAFE_PATH, f'the file name "{name}" {fault}; give a plain name', place)
    elif release.type == "mod" and not name.endswith((".jar", ".zip", ".litemod")):
        message = f'a loader passes over "{name}" in mods/; end the name in .jar'
        yield problem(BAD_VALUE, message, place, severity="warning")


def _described(manifest: Manifest, release: Release, side: str) -> Iterator[Problem]:
    """What each side that has a file must say of it."""
    split = any(one in release.data for one in SIDES)
    whose, place = (f" for the {side}", manifest.place(side)) if split else ("", manifest.place())
    if not release.sided(side, "hashes")[0]:
        message = f'there are no "hashes"{whose}, so a download cannot be verified; add a sha256'
        yield problem(NO_HASHES, message, place)
    if release.sided(side, "size")[0] is None:
        yield problem(NO_HASHES, f'there is no "size"{whose}; add it, in bytes', place)
    if release.type == "modloader" or (release.type == "minecraft" and side == "client"):
        if not release.launch_value(side, "mainClass"):
            message = f'there is no "mainClass"{whose}, so a launcher cannot start it; add one'
            yield problem(MISSING_FIELD, message, place, severity="warning")
        if release.sided(side, "launchargs", "launchArguments")[0] is None:
            message = f'there is no "launchargs"{whose}; a launcher has to supply its own'
            yield problem(MISSING_FIELD, message, place, severity="note")
