"""Tells the form which values a crate inherits, and from where."""

from workbench.documents import Key
from workbench.formats.cargo_playdate.crate import Crate, label, table_at
from workbench.formats.cargo_playdate.fields import PLAYDATE
from workbench.formats.cargo_playdate.info import overrides, stated_fields
from workbench.formats.cargo_playdate.inheritance import asks_workspace, options, package_value
from workbench.model.fields import Implied


def implied(crate: Crate) -> dict[Key, Implied]:
    found: dict[Key, Implied] = {}
    for name, value in table_at(crate.manifest, "package").items():
        if asks_workspace(value) and (stated := package_value(crate, name)):
            found["package", name] = Implied(stated.value, label(stated.place.key))
    shared = table_at(crate.workspace, "workspace", "dependencies")
    for section in ("dependencies", "dev-dependencies", "build-dependencies"):
        for name, value in table_at(crate.manifest, section).items():
            if asks_workspace(value) and name in shared:
                origin = label(("workspace", "dependencies", name))
                found[section, name] = Implied(shared[name], origin)
    if "package" in table_at(crate.manifest):
        found |= _of_the_game(crate)
    return found


def _of_the_game(crate: Crate) -> dict[Key, Implied]:
    found: dict[Key, Implied] = {}
    main = stated_fields(crate, None)
    for field, (value, place) in main.items():
        if place.key[:3] != PLAYDATE:
            found[(*PLAYDATE, field)] = Implied(value, label(place.key))
    for override in overrides(crate):
        own = {name.replace("_", "-") for name in override.table}
        for field, (value, place) in main.items():
            if field.replace("_", "-") not in own:
                found[(*override.key, field)] = Implied(value, label(place.key))
    for name, option in options(crate).items():
        if option.origin not in ("", "default"):
            found[(*PLAYDATE, "options", "assets", name)] = option
    return found
