"""What a version or a Fabric jar puts in a game's folder, and what is left for a launcher to do."""

import os
from collections.abc import Iterator, Sequence

from workbench.errors import Code, Refusal
from workbench.files.blob import FileBlob
from workbench.files.paths import UNSAFE_PATH, name_fault
from workbench.formats.checking import check_manifest
from workbench.formats.minecraft import artifacts
from workbench.formats.minecraft.artifacts import Wanted
from workbench.formats.minecraft.details import FabricMod, Release
from workbench.model.layout import Installed, Job, Payload, Placement
from workbench.model.package import Package
from workbench.model.problem import Problem, problem, refused
from workbench.model.wording import abridged, listed

NOT_AT_HAND = Code("minecraft-not-at-hand", "error", "A version's file is in no source or cache.")
UNVERIFIED = Code("minecraft-unverified", "warning", "A file has no hash to check it against.")
NOT_BUILT = Code("fabric-not-built", "warning", "A Fabric mod's source has no jar to install.")
CHANGED_SIDE = Code("minecraft-changed-side", "warning", "A target holds packages for both sides.")
LEFT_TO_DO = Code("minecraft-left-to-do", "note", "An install leaves some steps to a launcher.")
UNSPECIFIED = Code(
    "minecraft-unspecified", "warning", "The specification does not say how to install something."
)


def payload(package: Package, job: Job) -> Payload:
    detail = package.detail
    if isinstance(detail, FabricMod):
        laid = _of_fabric_mod(package, detail)
    else:
        laid = _of_release(package, detail, job) if isinstance(detail, Release) else Payload()
    library = isinstance(detail, Release) and detail.type == "library"
    return laid._replace(facts={"side": job.context.side, "library": library})


def is_for(part: Installed, side: str) -> bool:
    return bool(part.payload.facts.get("side", side) == side)


def changed_side(parts: Sequence[Installed], side: str) -> list[Problem]:
    """What was installed earlier keeps the files and relationships of the side it was for."""
    others = [one.package.id for one in parts if not is_for(one, side)]
    if not others or not any(part.fresh for part in parts):
        return []
    message = (
        f"this plan is for the {side}, but the target has {_some(others, 'package')} installed "
        "for the other side; check --side, or install those again"
    )
    return [problem(CHANGED_SIDE, message)]


def _of_fabric_mod(package: Package, mod: FabricMod) -> Payload:
    if mod.nested is not None:
        return Payload()  # it travels inside another jar
    name = os.path.basename(package.files.root)
    # The loader takes only visible files that end in a lower-case ".jar".
    if not mod.in_jar or name.startswith(".") or not name.endswith(".jar") or name_fault(name):
        name = artifacts.default_name(package) if package.version_known else f"{package.id}.jar"
    if fault := name_fault(name):
        message = f'the file name "{name}" {fault}; change the id or the version'
        return Payload(problems=(problem(UNSAFE_PATH, message, package.file),))
    if not mod.in_jar:
        message = f"this is the source of {package.id}; build it, and install the jar"
        unbuilt = Placement(f"mods/{name}", None, note="not built")
        return Payload((unbuilt,), problems=(problem(NOT_BUILT, message, package.file),))
    try:
        jar = FileBlob(package.files.root)
    except Refusal as refusal:
        return Payload(problems=(refused(refusal),))
    return Payload((Placement(f"mods/{name}", jar, package.files.root),))


def _of_release(package: Package, release: Release, job: Job) -> Payload:
    side = job.context.side
    # Its package.json decides where the files go, so an error there has to stop the install.
    about = check_manifest(release.listing) if release.listing else []
    problems = [one for one in about if one.severity == "error"]
    placements, missing, unverified = [], [], []
    for path, artifact in _files(package, release, side):
        if (fault := _path_fault(path, release)) is not None:
            problems.append(problem(UNSAFE_PATH, fault, artifact.place))
            continue
        content = job.find(artifact)
        notes = ["not downloaded"] if content is None else []
        if not artifact.hashes:
            unverified.append(artifact.name)
            notes.append("unverified")
        placements.append(
            Placement(path, content, content.label if content else None, note=", ".join(notes))
        )
        if content is None:
            missing.append(artifact)
    if missing:
        advice = (
            "put it in a --source folder" if len(missing) == 1 else "put them in a --source folder"
        )
        if any(artifact.origins for artifact in missing):
            advice += ", or allow downloads with --fetch"
        names = _some([artifact.name for artifact in missing])
        message = f"{package.title} needs {names}, not found among the sources; {advice}"
        problems.append(problem(NOT_AT_HAND, message, missing[0].place))
    if unverified:
        message = f"{package.title} gives no hash for {_some(unverified)}, so any file would pass"
        problems.append(problem(UNVERIFIED, message, package.file))
    problems += _left_to_do(package, release, side)
    return Payload(tuple(placements), wanted=tuple(missing), problems=tuple(problems))


def _files(package: Package, release: Release, side: str) -> list[Wanted]:
    files = [] if release.made_of_others else [artifacts.own_file(package, release, side)]
    if release.type not in ("mod", "modpack"):
        files += artifacts.libraries(package, release, side)
    if release.type == "minecraft" and side == "client":
        files += artifacts.asset_index(package, release)
    # A library is often listed twice, once for each system.
    once = {(one.path, *one.artifact.hashes.values()): one for one in files}
    return list(once.values())


def _path_fault(path: str, release: Release) -> str | None:
    names = path.split("/", 1) if release.type == "mod" else path.split("/")
    faults = (f'the file name "{name}" {fault}' for name in names if (fault := name_fault(name)))
    return next(faults, None)


def _some(names: list[str], noun: str = "file") -> str:
    return listed(abridged(names, 3, f"more {noun}s"))


def _left_to_do(package: Package, release: Release, side: str) -> Iterator[Problem]:
    place = package.manifests[0].place
    if release.type == "mod" and release.data.get("installType") == "jarMod":
        message = (
            f"{package.title} is a jarMod, and merging one into the game's jar is not specified; "
            "it goes to jarmods/, where the game ignores it until a launcher merges it"
        )
        yield problem(UNSPECIFIED, message, place("installType"))
    if release.type == "modpack":
        for key in ("files", "artifacts"):
            if release.data.get(key):
                message = (
                    f'what to do with a modpack\'s "{key}" is not specified, '
                    f"so only the relationships of {package.title} are installed"
                )
                yield problem(UNSPECIFIED, message, place(key, of="key"))
    if release.type in ("modloader", "minecraft"):
        how = {
            "main class": release.launch_value(side, "mainClass"),
            "tweakers": release.launch_value(side, "tweakers"),
            "arguments": release.launch_value(side, "launchargs", "launchArguments"),
        }
        if stated := [f"{what} {' '.join(words)}" for what, words in how.items() if words]:
            yield problem(
                LEFT_TO_DO, f"{package.title} starts with {'; '.join(stated)}", package.file
            )
        undone = {
            "modloader": "no launcher profile is written, and no patching step is run",
            "minecraft": "downloading assets, unpacking natives and launching are left undone",
        }
        message = f"only the files of {package.title} are placed: {undone[release.type]}"
        yield problem(LEFT_TO_DO, message, package.file)
