"""Values that a crate takes from [package], from its workspace, or by default."""

from typing import Any, NamedTuple

from workbench.documents import Key
from workbench.errors import Code, Severity
from workbench.formats.cargo_playdate.crate import Crate, label, spelling, table_at
from workbench.formats.cargo_playdate.fields import ASSET_OPTIONS, PLAYDATE, SHARED
from workbench.model.fields import Implied
from workbench.model.problem import Place, Problem, problem

NOT_INHERITED = Code(
    "cargo-not-inherited", "error", "A value is left to a workspace that does not give it."
)

FALLBACKS = {
    "name": "name",
    "version": "version",
    "author": "authors",
    "description": "description",
}


class Stated(NamedTuple):
    value: Any
    place: Place


def asks_workspace(value: Any) -> bool:
    return isinstance(value, dict) and value.get("workspace") is True


def package_value(crate: Crate, name: str) -> Stated | None:
    """A field of [package], from wherever it is really written."""
    manifest, key = crate.manifest, tuple[str, ...](("package",))
    if asks_workspace(table_at(manifest, *key).get(name)):
        if crate.workspace is None:
            return None
        manifest, key = crate.workspace, ("workspace", "package")
    value = table_at(manifest, *key).get(name)
    return None if value is None else Stated(value, manifest.place(*key, name))


def fallback(crate: Crate, field: str) -> Stated | None:
    """What a pdxinfo field comes to where the playdate table leaves it out."""
    name = FALLBACKS.get(field)
    if name == "version" and name not in table_at(crate.manifest, "package"):
        return Stated("0.0.0", crate.manifest.place("package", "version"))
    stated = package_value(crate, name) if name else None
    if stated and isinstance(stated.value, list):
        return stated._replace(value=", ".join(one for one in stated.value if isinstance(one, str)))
    return stated


def not_inherited(crate: Crate, key: Key, wanted: str, *, needed: bool = False) -> Problem:
    """`wanted` is where the workspace should have given it.

    A crate is often seen without its workspace, which is an error only if the value is `needed`.
    """
    severity: Severity = "error"
    root = crate.workspace
    if root is None or root.document.error:
        why = f"{root.file} does not parse" if root else "no workspace was found above this crate"
        message = f'"{key[-1]}" comes from the workspace, but {why}'
        message += "; mend it" if root else "; open it in its workspace, or give the value here"
        severity = "error" if needed else "warning"
    else:
        message = f'"{key[-1]}" comes from the workspace, which has no {wanted}; add it there'
    return problem(NOT_INHERITED, message, crate.manifest.place(*key), severity=severity)


def options(crate: Crate) -> dict[str, Implied]:
    """Every asset option by its name. The origin is empty for the crate's own."""
    found = {field.name: Implied(field.default, "default") for field in ASSET_OPTIONS.fields}
    layers = [(table_at(crate.manifest, *PLAYDATE, "options", "assets"), False)]
    if asks_workspace(crate.playdate.get("options")):
        layers.insert(0, (table_at(crate.workspace, *SHARED, "options", "assets"), True))
    for table, shared in layers:
        for field in ASSET_OPTIONS.fields:
            if (name := spelling(table, field)) and type(table[name]) is type(field.default):
                origin = label((*SHARED, "options", "assets", name)) if shared else ""
                found[field.name] = Implied(table[name], origin)
    return found
