"""What can be wrong with a Cargo.toml beyond the types of its fields."""

from collections.abc import Iterator
from typing import Any

from workbench.documents import Key
from workbench.errors import Code, Refusal, Severity
from workbench.formats.cargo_playdate import declarations, info, values
from workbench.formats.cargo_playdate.crate import Crate, spelling, table_at
from workbench.formats.cargo_playdate.fields import (
    ASSET_OPTIONS,
    GAME,
    INFO,
    PLAYDATE,
    SHARED,
    TARGET_KINDS,
)
from workbench.formats.cargo_playdate.inheritance import (
    NOT_INHERITED,
    Stated,
    asks_workspace,
    not_inherited,
    package_value,
)
from workbench.formats.cargo_playdate.targets import targets
from workbench.formats.checking import MISSING_FIELD, is_placeholder
from workbench.formats.rules import DUPLICATE_KEY, portability
from workbench.model.context import Context
from workbench.model.fields import Table
from workbench.model.package import Manifest, Package
from workbench.model.problem import Fix, Place, Problem, problem, refused
from workbench.model.wording import did_you_mean, listed
from workbench.versions import parse_range

NO_SUCH_TARGET = Code("cargo-no-such-target", "warning", "No bin or example has the given name.")
MIXED_OVERRIDES = Code("cargo-mixed-overrides", "warning", "Overrides are written in both forms.")
SHARED_IDENTITY = Code("cargo-shared-id", "warning", "An example has the game's own bundle id.")
EXTRA_FIELD = Code("cargo-extra-field", "note", "A key of the author's own goes into the pdxinfo.")
SPARSE_INFO = Code("cargo-sparse-info", "note", "A game has no description or no build number.")
LINE_BREAK = Code("cargo-line-break", "warning", "A pdxinfo value holds a line break.")

_TRIPS: dict[str, Severity] = {"encoding": "warning", "cr-line-ends": "warning"}
_LIBRARY_KEYS = frozenset({"assets", "dev-assets", "dev_assets", "options", "support"})


def check(package: Package, context: Context) -> Iterator[Problem]:
    crate: Crate = package.detail
    manifest = crate.manifest
    yield from portability(manifest, "Cargo", _TRIPS)
    if manifest.document.error:
        return
    if table_at(manifest).keys().isdisjoint(("package", "workspace")):
        message = "a Cargo.toml needs a [package] or a [workspace] table; add one"
        yield problem(MISSING_FIELD, message, manifest.place())
    yield from _dependencies(crate)
    yield from _workspace(crate)
    if not crate.is_playdate:
        return
    yield from _twins(manifest, PLAYDATE, GAME)
    yield from _twins(manifest, (*PLAYDATE, "options", "assets"), ASSET_OPTIONS)
    if not _LIBRARY_KEYS.isdisjoint(crate.playdate):
        from workbench.formats.cargo_playdate.rule_checks import check_rules

        yield from check_rules(crate, context)
    if crate.graph is None:  # A dependency's own pdxinfo is never written.
        yield from _game(crate)
        yield from _overrides(crate)


def no_bundle_id(crate: Crate, severity: Severity) -> Problem:
    message = (
        'a game needs "bundle-id" in [package.metadata.playdate]; add one, such as '
        '"com.studio.game"'
    )
    if severity != "error":
        message = f"the crate cannot be staged by itself, as {message}, if it is one"
    name = spelling(crate.playdate, INFO["bundleID"]) or "bundle-id"
    place = crate.manifest.place(*PLAYDATE, name)
    return problem(MISSING_FIELD, message, place, severity=severity)


def no_such_target(
    kind: str, name: str, known: list[str], where: Place | str, severity: Severity
) -> Problem:
    others = f"; it has {listed(known[:8])}" if known else "; add one, or remove the name"
    message = f'the crate has no {kind} called "{name}"{did_you_mean(name, known) or others}'
    return problem(NO_SUCH_TARGET, message, where, severity=severity)


def _twins(manifest: Manifest, key: Key, shape: Table) -> Iterator[Problem]:
    table, first = table_at(manifest, *key), dict[str, str]()
    for name in table:
        field = shape.by_name.get(name)
        if field and (earlier := first.setdefault(field.name, name)) != name:
            place, same = manifest.place(*key, name, of="key"), table[earlier] == table[name]
            fix = _removal(place) if same else None
            message = f'"{earlier}" and "{name}" are one field; keep one'
            yield problem(DUPLICATE_KEY, message, place, fix=fix, severity="error")


def _removal(place: Place) -> Fix:
    return place.fix(f'remove "{place.key[-1]}"', lambda document: document.remove(place.key))


def _dependencies(crate: Crate) -> Iterator[Problem]:
    manifest = crate.manifest
    shared = table_at(crate.workspace, "workspace", "dependencies")
    for key, _, value in declarations.entries(manifest):
        if not asks_workspace(value):
            yield from _requirement(manifest, key, value)
        elif key[-1] not in shared:
            yield not_inherited(crate, key, f"[workspace.dependencies] {key[-1]}")
    for name, value in table_at(manifest, "workspace", "dependencies").items():
        yield from _requirement(manifest, ("workspace", "dependencies", name), value)


def _requirement(manifest: Manifest, key: Key, value: Any) -> Iterator[Problem]:
    if isinstance(value, dict):
        if value.keys().isdisjoint(("version", "path", "git")):
            message = f'"{key[-1]}" needs a version, a path or a git address; add one'
            yield problem(MISSING_FIELD, message, manifest.place(*key))
        key, value = (*key, "version"), value.get("version")
    if isinstance(value, str) and not is_placeholder(value):
        try:
            parse_range("cargo", value)
        except Refusal as refusal:
            place = manifest.place(*key)
            mended = declarations.mended_requirement(value)
            yield refused(refusal, place)._replace(fix=place.fix_to(mended) if mended else None)


def _workspace(crate: Crate) -> Iterator[Problem]:
    manifest = crate.manifest
    for name, value in table_at(manifest, "package").items():
        if asks_workspace(value) and name != "metadata" and package_value(crate, name) is None:
            yield not_inherited(crate, ("package", name), f"[workspace.package] {name}")
    given = "options" in table_at(crate.workspace, *SHARED)
    if asks_workspace(crate.playdate.get("options")) and not given:
        wanted = "[workspace.metadata.playdate.options]"
        yield not_inherited(crate, (*PLAYDATE, "options"), wanted)._replace(severity="warning")
    if shared := table_at(manifest, *SHARED):
        yield from _twins(manifest, (*SHARED, "options", "assets"), ASSET_OPTIONS)
        for name in shared.keys() - {"options", "support"}:
            message = f'members inherit only "options", not "{name}"; move it into each crate'
            place = manifest.place(*SHARED, name, of="key")
            yield problem(NOT_INHERITED, message, place, severity="warning")


def _game(crate: Crate) -> Iterator[Problem]:
    fields = info.stated_fields(crate, None)
    yield from _lines(fields)
    if not info.written(fields["bundle-id"].value if "bundle-id" in fields else ""):
        # A library may bring assets without being a game, and targets may each have an id.
        library = "assets" in crate.playdate and _LIBRARY_KEYS.issuperset(crate.playdate)
        elsewhere = any(spelling(one.table, INFO["bundleID"]) for one in info.overrides(crate))
        yield no_bundle_id(crate, "warning" if library or elsewhere else "error")
        return
    if "build-number" not in fields:
        message = 'there is no "build-number", so a device may ignore a newer copy of the game'
        place = crate.manifest.place(*PLAYDATE, "build-number")
        yield problem(SPARSE_INFO, f"{message}; raise one for each release (bump build)", place)
    if "description" not in fields and "description" not in table_at(crate.manifest, "package"):
        place = crate.manifest.place(*PLAYDATE, "description")
        yield problem(SPARSE_INFO, 'there is no "description"; add a line about the game', place)
    if (author := fields.get("author")) and author.place.key[:3] != PLAYDATE:
        yield from values.author(author.value, author.place)


def _lines(fields: dict[str, Stated]) -> Iterator[Problem]:
    for name, (value, place) in fields.items():
        if isinstance(value, str) and info.BREAK.search(value.strip()):
            message = f'"{name}" is one line of the pdxinfo, so its line breaks become spaces'
            yield problem(LINE_BREAK, message, place, fix=_one_line(place, value))
        if name in info.LINE_OF:
            continue
        place = place._replace(of="key")
        if not info.is_line_key(name):
            message = f'"{name}" cannot be a pdxinfo key, which is one line with no "="; rename it'
            yield problem(EXTRA_FIELD, message, place, severity="error")
        elif (field := INFO.get(name.strip())) and field.name in fields:
            message = f'"{name}" would give the pdxinfo a second such line; keep "{field.name}"'
            yield problem(EXTRA_FIELD, message, place, severity="warning")
        elif field:
            message = f'"{name}" is the pdxinfo\'s spelling, so it is only an extra here'
            fix = place.fix_to(field.name)
            yield problem(EXTRA_FIELD, f'{message}; write "{field.name}"', place, fix=fix)
        else:
            message = f'"{name}" is not a standard field; it goes into the pdxinfo as it is'
            yield problem(EXTRA_FIELD, message, place)


def _one_line(place: Place, value: str) -> Fix | None:
    """Cargo's own fields may span lines, so they are left as they are."""
    if place.key[:3] != PLAYDATE:
        return None
    return Fix("join the lines", (place.rewrite(info.written(value)),))


def _overrides(crate: Crate) -> Iterator[Problem]:
    manifest, playdate = crate.manifest, crate.playdate
    if {type(playdate.get(kind)) for kind in TARGET_KINDS} == {list, dict}:
        message = 'one of "bin" and "example" is an array and the other a table; use one form'
        yield problem(MIXED_OVERRIDES, message, manifest.place(*PLAYDATE, "example", of="key"))
    own = {}
    known = {kind: targets(crate, kind) for kind in TARGET_KINDS if kind in playdate}
    for one in info.overrides(crate):
        fields = info.own_fields(crate, one.key, one.table, one.shape)
        yield from _twins(manifest, one.key, one.shape)
        yield from _lines(fields)
        yield from _misplaced(manifest, one)
        if one.target not in known[one.kind]:
            yield no_such_target(one.kind, one.target, known[one.kind], one.place, "warning")
        if (one.kind, one.target) in own:
            message = f'the {one.kind} "{one.target}" already has an override; merge the two'
            yield problem(DUPLICATE_KEY, message, one.place)
        own[one.kind, one.target] = (fields.get("bundle-id"), one.place)
    if name := spelling(playdate, INFO["bundleID"]):
        yield from _shared_ids(crate, playdate[name], manifest.place(*PLAYDATE, name), own)


def _misplaced(manifest: Manifest, one: info.Override) -> Iterator[Problem]:
    """How an override came to hold a table or a list, which its type does not allow."""
    for name, value in one.table.items():
        if name in one.shape.by_name or not isinstance(value, dict | list):
            continue
        place = manifest.place(*one.key, name, of="key")
        if name in _LIBRARY_KEYS:
            message = f'an override cannot hold "{name}"; move it to [package.metadata.playdate]'
            yield problem(EXTRA_FIELD, message, place)
        elif isinstance(value, dict) and isinstance(one.key[-1], int):
            message = (
                f'"{one.kind}" is written in both forms, so this table lands inside the entry '
                f'above; make it an entry too, with target = "{name}"'
            )
            yield problem(MIXED_OVERRIDES, message, place)


def _shared_ids(
    crate: Crate, id: Any, place: Place, own: dict[tuple[str, str], tuple[Stated | None, Place]]
) -> Iterator[Problem]:
    advice = "so they replace each other on a device; give the example its own bundle-id"
    for (kind, target), (stated, named_at) in own.items():
        if kind == "example" and (stated is None or stated.value == id):
            message = f'the example "{target}" has the game\'s bundle id, {advice}'
            yield problem(SHARED_IDENTITY, message, stated.place if stated else named_at)
    if plain := [name for name in targets(crate, "example") if ("example", name) not in own]:
        message = f'the example "{plain[0]}" has the game\'s name and bundle id, {advice}'
        yield problem(SHARED_IDENTITY, message, place, severity="note")
