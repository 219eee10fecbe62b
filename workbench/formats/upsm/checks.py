"""What can be wrong with a mod by itself: its folders, its patches, and how it was zipped."""

from collections.abc import Iterator, Mapping

from workbench.errors import Code, Severity
from workbench.files.tree import Tree
from workbench.formats import rules
from workbench.formats.upsm.fields import LAUNCHER, STOCK_LAUNCHER
from workbench.formats.upsm.loading import Folder, Mod, folder_name, mod_of, no_upsminfo
from workbench.model.package import Package
from workbench.model.problem import Problem, problem

NO_LAUNCHERPATH = Code("upsm-no-launcherpath", "error", "A launcher has no launcherpath.")
NO_LAUNCHER = Code("upsm-no-launcher", "error", "A key is about a Launcher.pdx that is not there.")
NESTED_BUNDLE = Code("upsm-nested-bundle", "error", "An app's folder holds the app a level deeper.")
NO_PDXINFO = Code("upsm-no-pdxinfo", "warning", "A .pdx folder has no pdxinfo, so it is no app.")
MISNAMED = Code("upsm-misnamed", "warning", "A file or folder is named so that it is passed over.")
RESERVED = Code("upsm-reserved-name", "error", "An app takes the stock launcher's place.")
NO_CONTENT = Code("upsm-no-content", "note", "A mod has no .pdx and no .gen folder.")
BARE = Code("upsm-bare-launcher", "note", "An app with no upsminfo is taken as a launcher.")

_INSTALLER = "the UPSM installer"
_TRIPS: Mapping[str, Severity] = dict.fromkeys(
    ("bom", "encoding", "cr-line-ends", "ignored-line"), "warning"
)


def check(package: Package) -> Iterator[Problem]:
    mod, files = mod_of(package), package.files
    for manifest in package.manifests:
        reader = "the Playdate" if manifest.path.endswith("pdxinfo") else _INSTALLER
        yield from rules.portability(manifest, reader, _TRIPS)
    if mod.gens:
        from workbench.formats.upsm.recipes import check_gen

        for gen in mod.gens:
            yield from check_gen(gen, files)
    if package.abstract:
        return
    for bundle in mod.bundles:
        yield from _bundle(bundle, files)
    if mod.bare:
        message = (
            f"this app has no upsminfo, so it installs as the launcher {mod.values['launcherpath']}"
            "; if it is a loader, convert it to a mod and set loader=true"
        )
        yield problem(BARE, message, package.file)
    else:
        yield from _keys(package, mod)
        yield from _names(mod, files)
    if files.archive is not None:
        yield from _archive(mod, files)


def _keys(package: Package, mod: Mod) -> Iterator[Problem]:
    info, values = mod.info, mod.values
    if info is None:
        yield no_upsminfo(package)
    elif info.document.error:
        return
    elif mod.launcher is None:
        if values.get("loader") == "true":
            message = f"a loader needs a {LAUNCHER} folder; add it, or remove this key"
            yield problem(NO_LAUNCHER, message, info.place("loader"))
        elif values.get("launcherpath"):
            message = f"launcherpath has no effect until the mod has a {LAUNCHER} folder"
            yield problem(NO_LAUNCHER, message, info.place("launcherpath"), severity="note")
        elif not mod.bundles and not mod.gens:
            message = "this mod changes nothing yet; add an app (X.pdx) or a patch (X.gen)"
            yield problem(NO_CONTENT, message, info.place())
    elif not values.get("launcherpath") and values.get("loader", "").lower() != "true":
        example = "".join(filter(str.isalnum, package.id.removesuffix(".upsm"))) or "Night"
        message = (
            f"{LAUNCHER} needs a name to go by under a loader; add launcherpath={example}.pdx, "
            "or loader=true if it is the loader"
        )
        where = info.place("launcherpath") if "launcherpath" in values else info.place()
        yield problem(NO_LAUNCHERPATH, message, where)._replace(key=("launcherpath",))


def _bundle(bundle: Folder, files: Tree) -> Iterator[Problem]:
    own = bundle.path or folder_name(files)
    inner = [
        name
        for name, kind in bundle.entries.items()
        if kind == "folder" and name.endswith(".pdx") and (name == own or bundle.info is None)
    ]
    where = files.locate(bundle.path)
    if inner:
        message = (
            f"{own} holds the app a level too deep, in {own}/{inner[0]}, which crashes the device"
            "; move the inner folder's files up"
        )
        yield problem(NESTED_BUNDLE, message, where)
    elif bundle.info is None:
        message = f"{own} has no pdxinfo, so the Playdate may not run it; use what pdc built"
        yield problem(NO_PDXINFO, message, where)
    if bundle.name.casefold() == STOCK_LAUNCHER.casefold():
        message = f"{STOCK_LAUNCHER} is where the stock launcher is kept; rename this folder"
        yield problem(RESERVED, message, where)


def _names(mod: Mod, files: Tree) -> Iterator[Problem]:
    for name, kind in mod.entries.items():
        lower, severity = name.lower(), MISNAMED.severity
        if lower == "launcher.pdx" and name != LAUNCHER:
            message = f'"{name}" does not count as the launcher; rename it to {LAUNCHER}'
            severity = "error" if name.endswith(".pdx") else severity
        elif name[0] == "." or not lower.endswith((".pdx", ".gen", ".pdx.zip")):
            continue
        elif kind == "file":
            message = f'"{name}" is a file, and only folders are installed; unpack it'
        elif name[-4:] != lower[-4:]:
            message = f'"{name}" is not installed; end its name in "{lower[-4:]}", in lower case'
        else:
            continue
        yield problem(MISNAMED, message, files.locate(name), severity=severity)


def _archive(mod: Mod, files: Tree) -> Iterator[Problem]:
    archive = files.archive
    assert archive is not None
    faults = []
    if archive.backslashes:
        faults.append("has backslashes in its names")
    if archive.repeated:
        faults.append(f'holds "{archive.repeated[0]}" twice')
    if archive.mac_litter and files.inside:
        faults.append(f"has __MACOSX beside {files.name}")
    if "/" in files.inside or (files.inside and not mod.bare and not files.name.endswith(".upsm")):
        faults.append(f"wraps the mod in {files.inside}/")
    for fault in faults:
        message = f"this archive {fault}, which {_INSTALLER} may trip on; upsm-tui pack avoids that"
        yield problem(rules.UNPORTABLE, message, archive.path)
