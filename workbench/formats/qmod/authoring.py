"""Starts, bumps and renames QMODs, and adds dependencies to them."""

import re
from collections.abc import Sequence
from typing import Literal

from workbench import versions
from workbench.documents import create
from workbench.errors import Refusal
from workbench.files.blob import BytesBlob
from workbench.formats.qmod import loading
from workbench.formats.qmod.fields import BAD_ID, SCHEMA_VERSIONS, SCOTLAND2, id_fault
from workbench.formats.rules import list_of
from workbench.model.package import Package
from workbench.model.problem import Edit
from workbench.model.proposal import Files, Proposal, Seed


def scaffold(seed: Seed) -> Files:
    id = seed.id or re.sub(r"[^\w.]+", "-", seed.folder).strip("-.").lower() or "my-mod"
    _refuse_bad(id)
    values = {
        "_QPVersion": SCHEMA_VERSIONS[0],
        "name": seed.name or id,
        "id": id,
        "author": seed.author,
        "version": "0.1.0",
        "description": "",
        "modloader": SCOTLAND2,
        "modFiles": [],
        "lateModFiles": [],
        "libraryFiles": [],
        "dependencies": [],
        "fileCopies": [],
    }
    return {loading.MANIFEST: BytesBlob(create("json", values).to_bytes())}


def bump(package: Package, part: Literal["major", "minor", "patch"]) -> Proposal:
    version = versions.bump(package.version, part)
    edits = _restate(package, "version", package.version, version)
    return Proposal(f"bump {package.id} to {version}", tuple(edits), version=version)


def rename(package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
    _refuse_bad(id)
    edits = _restate(package, "id", package.id, id)
    edits = edits or [package.manifests[0].place("id").rewrite(id)]
    for other in workspace:
        for manifest in other.manifests if other.format == package.format else ():
            edits += [
                manifest.place("dependencies", index, "id").rewrite(id)
                for index, entry in loading.tables_in(manifest, "dependencies")
                if entry.get("id") == package.id
            ]
    return Proposal(f"rename {package.id} to {id}", tuple(edits))


def add_dependency(package: Package, other: Package) -> list[Edit]:
    entry = {
        "id": other.id,
        "version": f"^{other.version.partition('+')[0]}"
        if versions.is_semver(other.version)
        else "*",
    }
    edits = []
    for manifest in package.manifests:
        count = len(list_of(manifest.data.get("dependencies")))
        place = manifest.place("dependencies", count) if count else manifest.place("dependencies")
        edits.append(place.rewrite(entry if count else [entry]))
    return edits


def _restate(package: Package, field: str, old: str, new: str) -> list[Edit]:
    """Edit each manifest that states the value, and qpm.json, which a build takes it from."""
    edits = [
        manifest.place(field).rewrite(new)
        for manifest in package.manifests
        if manifest.data.get(field) == old
    ]
    if package.reads and loading.qpm_info(package.files).get(field) == old:
        edits.append(Edit(package.reads[0], lambda document: document.set(("info", field), new)))
    return edits


def _refuse_bad(id: str) -> None:
    if fault := id_fault(id):
        raise Refusal(BAD_ID, f'{fault}; choose one word, such as "my-mod"')
