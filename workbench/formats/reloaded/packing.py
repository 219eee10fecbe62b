"""What goes in a Reloaded zip: the whole package, or its build for one platform."""

from datetime import UTC, datetime
from typing import Any

from workbench.documents import Document
from workbench.errors import Code, Refusal
from workbench.files.blob import Blob, BytesBlob
from workbench.files.paths import join
from workbench.formats.litter import tidy_walk
from workbench.formats.protocol import UNSUPPORTED
from workbench.formats.reloaded.contents import check_code, find_file
from workbench.formats.reloaded.ids import ARCHITECTURES, PLATFORMS, SYSTEMS, split_platform
from workbench.formats.reloaded.loading import Mod, mod_of
from workbench.formats.rules import table_of, text_of
from workbench.model.package import Package
from workbench.model.proposal import Packing
from workbench.model.wording import did_you_mean, listed

BAD_PLATFORM = Code("reloaded-bad-platform", "error", "A package cannot be built for a platform.")


def pack(package: Package, platform: str | None, moment: int) -> Packing:
    mod, id = mod_of(package), package.id
    files: dict[str, Blob] = {path: package.files.blob(path) for path in tidy_walk(package.files)}
    if mod.legacy:
        if platform:
            message = "a Reloaded-II mod has no packages by platform; convert it first"
            raise Refusal(UNSUPPORTED, message, package.file)
    else:
        document = mod.manifest.document
        if platform:
            id = f"{id}.{platform}"
            document = _for_platform(package, mod, platform)
            for path in _binaries(package, mod.data) - _binaries(package, document.value):
                files.pop(path, None)
            mod = mod._replace(data=document.value)
        document = document.set(("Published",), datetime.fromtimestamp(moment, UTC))
        files[mod.manifest.path] = BytesBlob(document.to_bytes())
    name = f"{id}-{package.version}.zip" if package.version else f"{id}.zip"
    return Packing(name, files, tuple(check_code(mod, package.files, finished=True)))


def _for_platform(package: Package, mod: Mod, platform: str) -> Document:
    if platform not in PLATFORMS:
        hint = did_you_mean(platform, PLATFORMS) or '; give one like "win" or "win+x64-v3"'
        raise Refusal(BAD_PLATFORM, f'"{platform}" is not a platform{hint}')
    if built_for := split_platform(package.id)[1]:
        message = f"this is already the package for {built_for}; pack the general one"
        raise Refusal(BAD_PLATFORM, message, package.file)
    document = mod.manifest.document.set(("Id",), f"{package.id}.{platform}")
    document = document.set(("Name",), f"[{platform}] {package.name}")
    if "IsLibrary" in mod.data:  # the specification has build scripts set the other spelling
        document = document.remove(("IsLibrary",))
    document = document.set(("IsDependency",), True)
    system, _, architecture = platform.partition("+")
    targets = table_of(mod.data.get("Targets"))
    foreign = [backend for backend in targets if backend in SYSTEMS and backend != system]
    if foreign and len(foreign) == len(targets):
        message = f"Targets has code only for {listed(foreign)}, and none for {system}"
        raise Refusal(BAD_PLATFORM, message, package.file)
    for backend in foreign:
        document = document.remove(("Targets", backend))
    if architecture and (builds := table_of(targets.get(system))):
        best = next((key for key in _runs_on(architecture) if key in builds), None)
        if best is None:
            message = f"Targets.{system} has no file that runs on {architecture}"
            raise Refusal(BAD_PLATFORM, message, package.file)
        if best != architecture:
            document = document.rename(("Targets", system, best), architecture)
        for key in builds:
            if key != best and key in ("any", "default", *ARCHITECTURES):
                document = document.remove(("Targets", system, key))
    return document


def _runs_on(architecture: str) -> list[str]:
    """The builds that a processor can run, the closest fit first."""
    family, _, level = architecture.partition("-v")
    family = family.removesuffix("-any")
    older = [f"{family}-v{one}" for one in range(int(level or 1), 0, -1)]
    return [architecture, *older, f"{family}-any", family, "any", "default"]


def _binaries(package: Package, data: dict[str, Any]) -> set[str]:
    """The package's files that Targets names."""
    backends = map(table_of, table_of(data.get("Targets")).values())
    names = (text_of(name) for backend in backends for name in backend.values())
    return {path for name in names if (path := find_file(package.files, join("modfiles", name)))}
