"""What the field tables cannot see in a Reloaded package."""

from collections.abc import Iterator, Mapping

from workbench.documents import Document, Key
from workbench.errors import Code, Severity
from workbench.formats import rules
from workbench.formats.checking import BAD_VALUE, REPEATED_ITEM, UNKNOWN_KEY
from workbench.formats.reloaded import updates
from workbench.formats.reloaded.contents import check_contents
from workbench.formats.reloaded.loading import Mod, mod_of
from workbench.formats.reloaded.relations import Need, needs
from workbench.model.package import Package
from workbench.model.problem import Fix, Problem, problem

SELF_DEPENDENCY = Code("reloaded-needs-itself", "warning", "A package lists itself as needed.")
NO_UPDATE_SOURCE = Code(
    "reloaded-no-update-source", "warning", "Nothing says where to get a dependency."
)
NO_REDIRECTOR = Code(
    "reloaded-no-redirector", "warning", "A mod has a Redirector folder, but nothing to apply it."
)

REDIRECTOR = "reloaded.universal.redirector"

_TOML_TRIPS: Mapping[str, Severity] = dict.fromkeys(("encoding", "cr-line-ends"), "warning")
# Reloaded-II's JSON reader is strict, and it skips a mod that it cannot read without a word.
_JSON_TRIPS: Mapping[str, Severity] = {
    "comment": "error",
    "trailing-comma": "error",
    "control-character": "error",
    "encoding": "warning",
}


def check(package: Package) -> Iterator[Problem]:
    mod = mod_of(package)
    tool, trips = ("Reloaded-II", _JSON_TRIPS) if mod.legacy else ("Reloaded3", _TOML_TRIPS)
    for manifest in package.manifests:
        yield from rules.portability(manifest, tool, trips)
    if not mod.data:
        return
    listed = needs(mod)
    yield from _dependencies(package, mod, listed)
    if not package.abstract:
        yield from check_contents(mod, package.files)
    if mod.legacy:
        yield from _redirector(package, mod, listed)
        return
    yield from _dialects(mod)
    yield from _games(mod)
    if not mod.data.keys().isdisjoint(("Tasks", "ConfigFiles", "IgnoredDiagnostics")):
        from workbench.formats.reloaded.tools import check_tool, repeated_ids

        yield from check_tool(mod)
        yield from repeated_ids(mod, "IgnoredDiagnostics", "warning")


def _dependencies(package: Package, mod: Mod, listed: list[Need]) -> Iterator[Problem]:
    spellings: dict[str, str] = {}
    for id, key, update in listed:
        folded = id.casefold()
        place = mod.manifest.place(*key)
        if folded == package.id.casefold():
            message = f"{package.id} needs itself; remove this dependency"
            yield problem(SELF_DEPENDENCY, message, place, fix=_removal(mod, key[:2]))
        elif folded in spellings:
            # The table already reports ModDependencies that repeat letter for letter.
            if not mod.legacy or spellings[folded] != id:
                message = f'"{id}" is listed twice; remove one'
                fix = None if update and not mod.legacy else _removal(mod, key[:2])
                yield problem(REPEATED_ITEM, message, place, fix=fix)
        elif not updates.remotes(update):
            where = "PluginData" if mod.legacy else "this entry"
            message = f"users who lack {id} cannot fetch it; copy its update data into {where}"
            # Reloaded-II also searches the user's NuGet feeds, which old mods rely on.
            yield problem(NO_UPDATE_SOURCE, message, place, severity="note" if mod.legacy else None)
        spellings.setdefault(folded, id)


def _removal(mod: Mod, key: Key) -> Fix:
    return mod.manifest.place().fix("remove it", lambda document: document.remove(key))


def _redirector(package: Package, mod: Mod, listed: list[Need]) -> Iterator[Problem]:
    if not any(
        name.lower() == "redirector" and kind == "folder" for name, kind in mod.entries.items()
    ):
        return
    if REDIRECTOR in (package.id.casefold(), *(need.id.casefold() for need in listed)):
        return
    present = rules.list_of(mod.data.get("ModDependencies"))

    def add(document: Document) -> Document:
        if present:
            return document.set(("ModDependencies", len(present)), REDIRECTOR)
        return document.set(("ModDependencies",), [REDIRECTOR])

    place = mod.manifest.place("ModDependencies")
    message = f'the files in Redirector/ do nothing without "{REDIRECTOR}"; depend on it'
    yield problem(NO_REDIRECTOR, message, place, fix=place.fix("add the dependency", add))


def _dialects(mod: Mod) -> Iterator[Problem]:
    data, place = mod.data, mod.manifest.place
    if "IsLibrary" in data and "IsDependency" in data:
        same = data["IsLibrary"] == data["IsDependency"]
        message = "IsLibrary is another spelling of IsDependency, which is the one that counts"
        fix = _removal(mod, ("IsLibrary",)) if same else None
        yield problem(rules.DUPLICATE_KEY, message, place("IsLibrary", of="key"), fix=fix)
    owners = {(): data} | {
        ("Dependencies", at): rules.table_of(entry)
        for at, entry in enumerate(rules.list_of(data.get("Dependencies")))
    }
    if not any(updates.NEWER_KEY in owner for owner in owners.values()):
        return
    for key, owner in owners.items():
        if "UpdateData" in owner:
            old = place(*key, "UpdateData", of="key")
            message = f"this file mixes UpdateData with the newer {updates.NEWER_KEY}; use one"
            yield problem(UNKNOWN_KEY, message, old, severity="warning")
            continue
        for gone in updates.dropped_by_newer(updates.own(owner)):
            message = f"the newer dialect has no {gone[-1]}, so this has no effect there"
            old = place(*key, updates.NEWER_KEY, *gone, of="key")
            yield problem(UNKNOWN_KEY, message, old, severity="warning")


def _games(mod: Mod) -> Iterator[Problem]:
    for at, game in enumerate(rules.list_of(mod.data.get("SupportedGames"))):
        if isinstance(game, str) and not game.lower().endswith(".exe"):
            mended = game.lower().replace(" ", "")
            if mended != game:
                place = mod.manifest.place("SupportedGames", at)
                fix = place.fix_to(mended) if " " not in game else None
                message = f'a game\'s id is in lower case, without spaces: "{mended}"'
                yield problem(BAD_VALUE, message, place, fix=fix, severity="warning")
