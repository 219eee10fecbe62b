"""Checks the files that a manifest names, and those with a fixed place under package/."""

from collections.abc import Iterator
from typing import Any

from workbench.documents import Key
from workbench.errors import Code, Severity
from workbench.files.paths import UNSAFE_PATH, confine, escape_route, join
from workbench.files.tree import Tree
from workbench.formats.checking import is_placeholder
from workbench.formats.reloaded.loading import Mod, nx_refusal
from workbench.formats.rules import FILE_MISSING, list_of, table_of, text_of
from workbench.model.problem import Problem, problem
from workbench.model.wording import did_you_mean
from workbench.versions import is_semver

FILE_KIND = Code("reloaded-file-kind", "warning", "A picture or page is of a kind not displayed.")
FILE_CASE = Code("reloaded-file-case", "warning", "A file is named in another letter case.")
UNREAD_FILE = Code("reloaded-unread-file", "warning", "A file in package/ has almost a known name.")

_DOCS = (".htm", ".html", ".md", ".pdf", ".txt")
_ICONS = ("icon-search.jxl", "icon-list.jxl", "icon-list-compact.jxl")
_SOURCE_MARKS = (".csproj", ".vcxproj", ".sln", "Cargo.toml", "CMakeLists.txt")


def find_file(files: Tree, path: str) -> str | None:
    """A file's real path, looked up as Windows would."""
    if escape_route(path):
        return None
    path = confine(path)
    if files.is_file(path):
        return path
    real = ""
    for part in path.casefold().split("/"):
        name = next((name for name in files.entries(real) if name.casefold() == part), None)
        if name is None:
            return None
        real = join(real, name)
    return real if files.is_file(real) else None


def is_source_tree(mod: Mod) -> bool:
    return any(name.endswith(_SOURCE_MARKS) for name in mod.entries)


def code_files(mod: Mod) -> Iterator[tuple[Key, str, str]]:
    """The key, folder and name of each library that loading cannot do without."""
    if mod.legacy:
        native = [key for key in ("ModNativeDll32", "ModNativeDll64") if text_of(mod.data.get(key))]
        for key in native or ["ModDll"]:
            if name := text_of(mod.data.get(key)):
                yield (key,), "", name
        return
    for backend, settings in table_of(mod.data.get("Targets")).items():
        named = _binaries(table_of(settings))
        managed = backend == "dotnet" or "." in backend
        # A .NET mod falls back on its plain build where no ReadyToRun one was shipped.
        plain = [key for key in ("any", "default") if managed and key in named]
        for key in plain or named:
            yield ("Targets", backend, key), "modfiles", named[key]


def _binaries(settings: dict[str, Any]) -> dict[str, str]:
    keys = ("any", "default", "x86", "x64", "arm")
    return {key: name for key, name in settings.items() if key.startswith(keys) and text_of(name)}


def check_code(mod: Mod, files: Tree, finished: bool) -> Iterator[Problem]:
    """In a folder the code may be yet to build; in a `finished` archive it has to be there."""
    for key, folder, name in code_files(mod):
        advice = "so the mod cannot load" if finished else "so build it before installing"
        yield from _named(mod, files, key, folder, name, "error" if finished else "warning", advice)


def check_contents(mod: Mod, files: Tree) -> Iterator[Problem]:
    yield from check_code(mod, files, files.archive is not None and not is_source_tree(mod))
    data = mod.data
    if mod.legacy:
        if icon := text_of(data.get("ModIcon")):
            yield from _named(mod, files, ("ModIcon",), "", icon, "note", "so a stock one is shown")
        return
    if "data-r3.nx" in mod.entries:
        yield nx_refusal(files, "data-r3.nx")
    if docs := text_of(data.get("DocsFile")):
        yield from _named(mod, files, ("DocsFile",), "package/docs", docs)
        if not docs.lower().endswith(_DOCS):
            message = f"documentation has to start at a {', '.join(_DOCS)} file"
            yield problem(FILE_KIND, message, mod.manifest.place("DocsFile"))
    pictures: dict[Key, Any] = {("Icon",): data.get("Icon")}
    for at, item in enumerate(list_of(data.get("Gallery"))):
        pictures["Gallery", at, "FileName"] = table_of(item).get("FileName")
    for key, name in pictures.items():
        if text_of(name):
            yield from _named(mod, files, key, "package/images", name)
            if not name.lower().endswith(".jxl"):
                message = f'Reloaded3 shows only JPEG XL pictures; convert "{name}" to .jxl'
                yield problem(FILE_KIND, message, mod.manifest.place(*key))
    if "package" in mod.entries:
        yield from _implicit_files(files)


def _named(
    mod: Mod,
    files: Tree,
    key: Key,
    folder: str,
    name: str,
    severity: Severity = "warning",
    advice: str = "so add it or mend the name",
) -> Iterator[Problem]:
    if (not folder and name in mod.entries) or is_placeholder(name):
        return
    place = mod.manifest.place(*key)
    if route := escape_route(name):
        yield problem(UNSAFE_PATH, f'"{name}" {route}; it has to stay inside the package', place)
        return
    path = join(folder, confine(name))
    top = path.partition("/")[0].casefold()
    real = find_file(files, path) if any(top == one.casefold() for one in mod.entries) else None
    if real is None:
        message = f"the package has no {path}, {advice}"
        yield problem(FILE_MISSING, message, place, severity=severity)
    elif real != path and not mod.legacy:
        fix = place.fix_to(real[len(folder) + 1 :]) if real.startswith(folder) else None
        message = f"the file is {real}, which on Linux is not {path}"
        yield problem(FILE_CASE, message, place, fix=fix)


def _implicit_files(files: Tree) -> Iterator[Problem]:
    inside = files.entries("package")
    for name in inside:
        if name not in ("description.md", "license.md") and inside[name] == "file":
            yield from _near(files, "package", name, ("description.md", "license.md"))
    if "images" in inside:
        for name in files.entries("package/images"):
            if name.lower().startswith("icon-") and name not in _ICONS:
                yield from _near(files, "package/images", name, _ICONS)
    for top, folder in (("changelog", "package/changelog"), ("docs", "package/docs/changelog")):
        for name in files.entries(folder) if top in inside else ():
            if name.endswith(".md") and not is_semver(name[:-3]) and name[:6] != "0.0.0.":
                message = 'a changelog is found by its version; name this file like "1.2.0.md"'
                yield problem(UNREAD_FILE, message, files.locate(f"{folder}/{name}"))


def _near(files: Tree, folder: str, name: str, known: tuple[str, ...]) -> Iterator[Problem]:
    if hint := did_you_mean(name, known):
        message = f"Reloaded3 does not read a file of this name{hint}"
        yield problem(UNREAD_FILE, message, files.locate(f"{folder}/{name}"))
