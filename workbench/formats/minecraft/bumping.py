"""Raises a Fabric mod's version, or starts an index package's next version file."""

import re
from typing import Literal

from workbench import versions
from workbench.documents import Document, Key
from workbench.errors import Code, Refusal
from workbench.files.blob import BytesBlob
from workbench.formats.minecraft import hashing, loading
from workbench.formats.minecraft.authoring import json_file, refuse_read_only
from workbench.formats.minecraft.details import SIDES, FabricMod, Listing, Release
from workbench.formats.minecraft.relations import newest_first
from workbench.formats.protocol import UNSUPPORTED
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.package import Package
from workbench.model.problem import problem
from workbench.model.proposal import Proposal
from workbench.versions.numbering import CANNOT_BUMP

TO_FILL_IN = Code(
    "minecraft-to-fill-in", "note", "A new version file lacks what only its jar tells."
)

Step = Literal["major", "minor", "patch"]


def bump(package: Package, part: Step) -> Proposal:
    if isinstance(package.detail, FabricMod):
        refuse_read_only(package)
        if not package.version_known:
            message = f'the build fills in "{package.version}"; bump it in gradle.properties'
            raise Refusal(CANNOT_BUMP, message, package.file)
        version = _next(package.version, part)
        edit = package.manifests[0].place("version").rewrite(version)
        return Proposal(f"bump {package.id} to {version}", (edit,), version=version)
    if not isinstance(package.detail, Listing | Release):
        raise Refusal(
            UNSUPPORTED, "an index has no version; name one of its packages", package.file
        )
    if package.files.archive is not None:
        raise Refusal(
            UNSUPPORTED, "a version cannot be added in an archive; unpack it", package.file
        )
    return _start_version(package, part)


def _next(version: str, part: Step) -> str:
    """What follows "+" usually names the game's version, so it stays."""
    number, plus, build = version.partition("+")
    number = versions.bump(versions.mend_semver(number) or number, part)
    return number if build.startswith("build.") else number + plus + build


def _start_version(package: Package, part: Step) -> Proposal:
    files = package.files
    folder = loading.load(files, files.entries(), None)
    known = [
        one
        for one in (*(folder.packages if folder else ()), package)
        if isinstance(one.detail, Release)
    ]
    newest = next(iter(newest_first(known)), None)
    version = _next(newest.version if newest else "0.0.0", part)
    if newest is None:
        blob = json_file(
            {"id": version, "releaseType": "release", "relationships": [], "artifacts": []}
        )
    else:
        document = newest.manifests[0].document
        if (fault := document.error) is not None:
            raise fault.refusal(newest.file)
        blob = BytesBlob(_following(document, newest.version, version).to_bytes())
    file = files.locate(f"{version}.json")
    index = hashing.index_in(files.root, "versions", files.disk)
    hashes = {version: hashing.sha256(blob.data)}
    edits = (hashing.listing_edit(index[0], "versions", hashes, add=True),) if index else ()
    message = "once its jar is built, give this version its artifacts, hashes, size and releaseTime"
    return Proposal(
        f"start version {version} of {package.id}",
        edits,
        {file: blob},
        problems=(problem(TO_FILL_IN, message, file),),
        version=version,
    )


def _following(document: Document, old: str, new: str) -> Document:
    """A copy for the next version, without anything that describes the old version's file."""
    data = table_of(document.value)
    document = document.set(("id",), new)
    pattern = re.compile(rf"(?<![0-9.]){re.escape(old)}(?!\.?[0-9])")

    def renumber(key: Key, text: str, otherwise: Key) -> Document:
        changed = pattern.sub(new, text)
        return document.set(key, changed) if changed != text else document.remove(otherwise)

    for key, table in (((), data), *(((side,), table_of(data.get(side))) for side in SIDES)):
        for name in ("hashes", "size", "releaseTime"):
            if name in table:
                document = document.remove((*key, name))
        if pattern.search(name := text_of(table.get("filename"))):
            document = document.set((*key, "filename"), pattern.sub(new, name))
    if changelog := text_of(data.get("changelog")):
        document = renumber(("changelog",), changelog, ("changelog",))
    for at, artifact in reversed(list(enumerate(list_of(data.get("artifacts"))))):
        id = text_of(table_of(artifact).get("id"))
        document = renumber(("artifacts", at, "id"), id, ("artifacts", at))
    return document
