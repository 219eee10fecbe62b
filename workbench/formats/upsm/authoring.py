"""Starts, bumps, renames and packs mods, and wraps a bare launcher as one."""

import os

from workbench import versions
from workbench.documents import create
from workbench.errors import Refusal
from workbench.files.blob import Blob, BytesBlob
from workbench.formats.litter import tidy_walk
from workbench.formats.upsm.fields import LAUNCHER, UPSMINFO
from workbench.formats.upsm.loading import folder_name, mod_of, values_of
from workbench.model.package import Package
from workbench.model.proposal import Files, Packing, Part, Proposal, Seed
from workbench.versions.numbering import CANNOT_BUMP


def scaffold(seed: Seed) -> Files:
    # A mod's id is its name, so a given id counts only where the name came from the folder.
    unnamed = seed.name == os.path.basename(seed.folder).removesuffix(".upsm")
    values = {
        "name": (seed.id if unnamed else None) or seed.name,
        "version": "0.1.0",
        "author": seed.author,
        "description": "",
    }
    lines = []
    for key, value in values.items():
        lines.append(f"# {UPSMINFO.by_name[key].help}\n".encode())
        lines.append(create("keyvalue", {key: " ".join(value.split())}).to_bytes())
    return {"upsminfo": BytesBlob(b"".join(lines))}


def bump(package: Package, part: Part) -> Proposal:
    if part == "build":
        return _bump_builds(package)
    main = package.manifests[0]
    if not package.version:
        message = "there is no version to bump; set one first, such as 0.1.0"
        raise Refusal(CANNOT_BUMP, message, main.file)
    version = versions.bump(package.version, part)
    edit = main.place("version").rewrite(version)
    return Proposal(f"bump {package.id} to {version}", (edit,), version=version)


def _bump_builds(package: Package) -> Proposal:
    """upsminfo counts no builds; each app's pdxinfo does."""
    edits, numbers = [], []
    for manifest in package.manifests:
        if manifest.path.endswith("pdxinfo"):
            place = manifest.place("buildNumber")
            old = values_of(manifest).get("buildNumber") or "0"
            if not (old.isascii() and old.isdecimal() and len(old) < 30):
                message = f'buildNumber "{old}" cannot be bumped; write it as a whole number'
                raise Refusal(CANNOT_BUMP, message, manifest.file, *place.position())
            numbers.append(str(int(old) + 1))
            edits.append(place.rewrite(numbers[-1]))
    if not edits:
        message = (
            "a build number lives in an app's pdxinfo, and this mod has none; bump its version"
        )
        raise Refusal(CANNOT_BUMP, message, package.file)
    title = f"bump {package.id} to build {', '.join(numbers)}"
    return Proposal(title, tuple(edits), version=package.version)


def rename(package: Package, id: str) -> Proposal:
    """No mod names another, so only the mod's own name changes."""
    edit = package.manifests[0].place("name").rewrite(id)
    return Proposal(f"rename {package.id} to {id}", (edit,))


def pack(package: Package) -> Packing:
    folder = folder_name(package.files)
    files = _files(package)
    if not mod_of(package).values.get("name") and folder.endswith(".upsm"):
        # The folder's name is this mod's id, and has to outlive a renamed archive.
        files = {f"{folder}/{path}": blob for path, blob in files.items()}
    return Packing(f"{folder.removesuffix('.upsm').removesuffix('.pdx')}.upsm.zip", files)


def wrap(package: Package, output: str) -> Proposal:
    files = {os.path.join(output, *path.split("/")): blob for path, blob in _files(package).items()}
    return Proposal(f"wrap the launcher {package.id} as a mod", files=files)


def _files(package: Package) -> dict[str, Blob]:
    mod, files = mod_of(package), package.files
    own = (path for path in tidy_walk(files) if "/" in path or not path.endswith(".upsm.zip"))
    if not mod.bare:
        return {path: files.blob(path) for path in own}
    info = BytesBlob(create("keyvalue", {"name": package.id, **mod.values}).to_bytes())
    return {"upsminfo": info, **{f"{LAUNCHER}/{path}": files.blob(path) for path in own}}
