"""Checks the tables of a tool package: its tasks and its config files."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from workbench.errors import Code, Severity
from workbench.files.paths import UNSAFE_PATH, escape_route
from workbench.formats.checking import BAD_VALUE, MISSING_FIELD, REPEATED_ITEM
from workbench.formats.reloaded.ids import PLATFORMS
from workbench.formats.reloaded.loading import Mod
from workbench.formats.reloaded.updates import is_newer_dialect
from workbench.formats.rules import list_of, table_of, text_of, url_rule
from workbench.model.problem import Place, Problem, problem
from workbench.model.wording import did_you_mean, listed

BAD_PLACEHOLDER = Code(
    "reloaded-placeholder", "error", "A path holds a placeholder that the loader does not fill in."
)
NOT_A_TOOL = Code(
    "reloaded-not-a-tool", "note", "A package that is not a tool has a tool's tables."
)

# Each placeholder, with the one system that has it.
_TASK_PLACEHOLDERS = dict.fromkeys(
    ("GameDir", "PackageDir", "PackageUserCacheDir", "PackageMachineCacheDir"), ""
)
_PATH_PLACEHOLDERS = {
    **dict.fromkeys(("PackageDir", "AppData", "LocalAppData", "ProgramData"), ""),
    **dict.fromkeys(("Temp", "Documents", "Home"), ""),
    **dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), "linux"),
    **dict.fromkeys(("XDG_CACHE_HOME", "XDG_DOCUMENTS_DIR"), "linux"),
    **dict.fromkeys(("Library", "LibraryCaches", "LibraryPreferences", "LibraryLogs"), "macos"),
    **dict.fromkeys(("LibraryContainers", "SystemLibrary"), "macos"),
}
_PLATFORMS = ("any", *PLATFORMS)


def check_tool(mod: Mod) -> Iterator[Problem]:
    for key in ("Tasks", "ConfigFiles"):
        if mod.data.get(key) and mod.data.get("PackageType") != "Tool":
            message = f'{key} is meant for tools; if this is one, set PackageType to "Tool"'
            yield problem(NOT_A_TOOL, message, mod.manifest.place(key, of="key"))
    yield from _tasks(mod)
    yield from _config_files(mod)


def repeated_ids(mod: Mod, key: str, severity: Severity = "error") -> Iterator[Problem]:
    seen = set()
    for at, item in enumerate(list_of(mod.data.get(key))):
        if isinstance(id := table_of(item).get("Id"), str | int):
            if id in seen:
                message = f'two entries of {key} have the Id "{id}"; give each its own'
                place = mod.manifest.place(key, at, "Id")
                yield problem(REPEATED_ITEM, message, place, severity=severity)
            seen.add(id)


def _tasks(mod: Mod) -> Iterator[Problem]:
    yield from repeated_ids(mod, "Tasks")
    has_primary = False
    for at, task in enumerate(map(table_of, list_of(mod.data.get("Tasks")))):
        here = mod.manifest.place("Tasks", at)
        if task.get("IsPrimary") is True:
            if has_primary:
                message = "an earlier task is the primary one already; keep one"
                yield problem(BAD_VALUE, message, here.below("IsPrimary"))
            has_primary = True
        if task.get("Path") == {}:
            message = 'this task opens nothing; give Path a key such as "any"'
            yield problem(MISSING_FIELD, message, here.below("Path"))
        opens_address = task.get("Type", task.get("TaskType")) == "Url"
        for platform, path in table_of(task.get("Path")).items():
            yield from _task_path(
                platform, text_of(path), opens_address, here.below("Path", platform)
            )
        folder = here.below("RelativeWorkingDir")
        yield from _placeholders(task.get("RelativeWorkingDir"), _TASK_PLACEHOLDERS, folder)
        for index, word in enumerate(list_of(task.get("Arguments"))):
            # Braces in an argument may be meant for the program itself.
            for found in _placeholders(word, _TASK_PLACEHOLDERS, here.below("Arguments", index)):
                yield found._replace(severity="warning")


def _task_path(platform: str, path: str, opens_address: bool, place: Place) -> Iterator[Problem]:
    if platform not in _PLATFORMS:
        hint = did_you_mean(platform, _PLATFORMS) or '; use "any", or one like "win+x64-any"'
        message = f'"{platform}" is not a platform{hint}'
        yield problem(BAD_VALUE, message, place._replace(of="key"), severity="warning")
    yield from _placeholders(path, _TASK_PLACEHOLDERS, place)
    if opens_address:
        if "://" not in path:  # a store's own scheme, such as steam://, is fine
            yield from url_rule(path, place)
    elif route := escape_route(path):
        yield problem(UNSAFE_PATH, f'"{path}" {route}; a task\'s program is in the package', place)


def _config_files(mod: Mod) -> Iterator[Problem]:
    yield from repeated_ids(mod, "ConfigFiles")
    newer = is_newer_dialect(mod.data)
    for at, entry in enumerate(map(table_of, list_of(mod.data.get("ConfigFiles")))):
        here = mod.manifest.place("ConfigFiles", at)
        kind = entry.get("Type")
        if newer and "Id" not in entry:
            message = '"Id" is missing; in the newer dialect each entry has its own, from 0 to 255'
            yield problem(MISSING_FIELD, message, here)
        if newer and kind == "Glob":
            place, message = here.below("Type"), 'the newer dialect calls this "ByExtension"'
            fix = place.fix_to("ByExtension")
            yield problem(BAD_VALUE, message, place, fix=fix, severity="warning")
        for index, path in enumerate(map(table_of, list_of(entry.get("Paths")))):
            place = here.below("Paths", index)
            if kind in ("Glob", "ByExtension") and "Extension" not in path:
                message = f'"Extension" is missing; a {kind} entry needs it to pick its files'
                yield problem(MISSING_FIELD, message, place, severity="warning")
            system = text_of(path.get("OS"), "any")
            yield from _placeholders(
                path.get("Path"), _PATH_PLACEHOLDERS, place.below("Path"), system
            )


def _placeholders(
    value: Any, known: Mapping[str, str], place: Place, system: str = ""
) -> Iterator[Problem]:
    for name in dict.fromkeys(re.findall(r"(?<!\$)\{(\w+)\}", text_of(value))):
        if name not in known:
            same = next((one for one in known if one.lower() == name.lower()), None)
            fix = place.fix_to(value.replace(f"{{{name}}}", f"{{{same}}}")) if same else None
            common = listed((f"{{{one}}}" for one in known if not known[one]), "or")
            hint = did_you_mean(name, known) or f"; use {common}"
            yield problem(BAD_PLACEHOLDER, f"{{{name}}} is not a placeholder{hint}", place, fix=fix)
        elif known[name] not in ("", system):
            message = f'{{{name}}} exists only on {known[name]}; set OS to "{known[name]}"'
            yield problem(BAD_PLACEHOLDER, message, place, severity="warning")
