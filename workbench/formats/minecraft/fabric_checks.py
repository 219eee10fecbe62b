"""What the field tables cannot see in a fabric.mod.json."""

import re
from collections.abc import Iterator, Mapping

from workbench.documents import Key
from workbench.errors import Code, Severity
from workbench.formats import rules
from workbench.formats.checking import BAD_VALUE, is_placeholder
from workbench.formats.minecraft import fabric
from workbench.formats.minecraft.details import FabricMod
from workbench.formats.minecraft.fabric_fields import RELATIONSHIP_KEYS
from workbench.formats.minecraft.ranges import is_sound, range_problems, texts_of
from workbench.formats.minecraft.values import BAD_ID, is_fabric_id
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.package import Manifest, Package
from workbench.model.problem import Problem, problem
from workbench.versions import fabric_key

UNFILLED = Code("fabric-unfilled", "warning", "A built jar still holds a build-time placeholder.")
OPAQUE_VERSION = Code("fabric-opaque-version", "warning", "Fabric cannot order a mod's version.")
ACCIDENTAL_PRERELEASE = Code(
    "fabric-accidental-prerelease", "note", "A version's suffix makes it sort before its release."
)
OTHER_SCHEMA = Code("fabric-other-schema", "warning", "A key belongs to another schemaVersion.")
SELF_RELATIONSHIP = Code("minecraft-names-itself", "warning", "A package is its own relationship.")

_TRIPS: Mapping[str, Severity] = {
    "comment": "error",
    "trailing-comma": "error",
    "encoding": "warning",
}
_PRERELEASE_WORDS = r"alpha|beta|pre|rc|snapshot|dev|nightly|test|exp"


def check_fabric_mod(package: Package, mod: FabricMod) -> Iterator[Problem]:
    manifest = package.manifests[0]
    found = _check(package, manifest, mod)
    # Nothing in a jar can be edited, so no fix is on offer there.
    return (one._replace(fix=None) for one in found) if mod.in_jar else found


def _check(package: Package, manifest: Manifest, mod: FabricMod) -> Iterator[Problem]:
    yield from rules.portability(manifest, "Fabric", _TRIPS)
    yield from _version(manifest, mod)
    yield from _schema(manifest, mod)
    for key, id, value in fabric.declared(mod, manifest.document):
        if is_sound(value) and id != package.id and is_fabric_id(id):
            continue
        needed = RELATIONSHIP_KEYS[mod.schema][key] == "required"
        place = manifest.place(key, id)
        # A repeat of the key hides this one from the editor, so it cannot be mended in place.
        shown = table_of(mod.data.get(key)).get(id) == value
        for found in range_problems(value, place, needed):
            yield found if shown else found._replace(fix=None)
        if id == package.id:
            message = f"{id} names itself; remove this entry"
            yield problem(SELF_RELATIONSHIP, message, place._replace(of="key"))
        elif not is_fabric_id(id) and not is_placeholder(id):
            place = place._replace(of="key")
            fix = place.fix_to(id.lower()) if shown and is_fabric_id(id.lower()) else None
            message = f'no mod can have the id "{id}"; ids are a-z, 0-9, "_" and "-"'
            yield problem(BAD_ID, message, place, fix=fix, severity=None if needed else "warning")
    if mod.in_jar:
        yield from _unfilled(manifest, mod)
        yield from _named_files(package, mod)
        yield from fabric.nested_mods(package).problems


def _version(manifest: Manifest, mod: FabricMod) -> Iterator[Problem]:
    version = mod.data.get("version")
    if not isinstance(version, str) or is_placeholder(version):
        return
    place = manifest.place("version")
    release, _, suffix = version.partition("+")[0].partition("-")
    if not version:
        yield problem(BAD_VALUE, 'the version cannot be empty; write one such as "1.0.0"', place)
    elif fabric_key(version) is None:
        bare = version.lstrip("vV")
        fix = place.fix_to(bare) if fabric_key(bare) else None
        message = (
            f'"{version}" is not dotted numbers, so it fails every range such as ">=1.0"; '
            f'write it like "{bare if fix else "1.2.0+anything"}"'
        )
        yield problem(OPAQUE_VERSION, message, place, fix=fix)
    elif suffix and not re.search(_PRERELEASE_WORDS, suffix, re.IGNORECASE):
        message = (
            f'"{version}" counts as a pre-release, so it fails ">={release}"; '
            f'if it is not one, write "{release}+{suffix}"'
        )
        yield problem(ACCIDENTAL_PRERELEASE, message, place)


def _schema(manifest: Manifest, mod: FabricMod) -> Iterator[Problem]:
    data = mod.data
    if mod.schema and "requires" in data:
        place = manifest.place("requires", of="key")
        fix = None if "depends" in data else place.fix_to("depends")
        message = '"requires" does nothing in schema 1; list these under "depends"'
        yield problem(OTHER_SCHEMA, message, place, fix=fix)
    if mod.schema:
        return
    if "initializer" in data and data.get("initializers"):
        message = 'give "initializer" or "initializers", not both'
        yield problem(BAD_VALUE, message, manifest.place("initializer", of="key"))
    if later := [key for key in ("depends", "breaks", "entrypoints", "environment") if key in data]:
        place = manifest.place(later[0], of="key")
        mixed = not data.keys().isdisjoint(("requires", "side", "initializer", "initializers"))
        upgrade = place.fix("set schemaVersion to 1", lambda one: one.set(("schemaVersion",), 1))
        message = f'"{later[0]}" does nothing in schema 0; add "schemaVersion": 1'
        yield problem(OTHER_SCHEMA, message, place, fix=None if mixed else upgrade)


def _unfilled(manifest: Manifest, mod: FabricMod) -> Iterator[Problem]:
    """The loader takes the text as it is: a bad id, or a version that nothing matches."""
    advice = "the build did not fill it in; expand fabric.mod.json in processResources"
    for key in ("id", "version"):
        if is_placeholder(value := text_of(mod.data.get(key))):
            message = f'the {key} in this jar is "{value}": {advice}'
            yield problem(
                UNFILLED, message, manifest.place(key), severity="error" if key == "id" else None
            )
    for key, id, value in fabric.declared(mod, manifest.document):
        if any(map(is_placeholder, (id, *(texts_of(value) or ())))):
            message = f"this entry holds a placeholder: {advice}"
            fatal = RELATIONSHIP_KEYS[mod.schema][key] == "required"
            yield problem(
                UNFILLED, message, manifest.place(key, id), severity="error" if fatal else None
            )


def _named_files(package: Package, mod: FabricMod) -> Iterator[Problem]:
    data = mod.data
    named: list[tuple[Key, object, Severity]] = [
        (("jars", at, "file"), path, "warning") for at, path in fabric.nested_paths(mod)
    ]
    if mod.schema:
        icon = data.get("icon")
        named.append((("icon",), icon, "warning"))
        named += [(("icon", size), path, "warning") for size, path in table_of(icon).items()]
        named.append((("accessWidener",), data.get("accessWidener"), "error"))
        # Mixin looks on the whole class path, so another jar may hold the file.
        for at, mixin in enumerate(list_of(data.get("mixins"))):
            named.append((("mixins", at), table_of(mixin).get("config", mixin), "warning"))
    for key, path, severity in named:
        if isinstance(path, str) and path and not package.files.is_file(path.lstrip("/")):
            message = f"the jar has no {path}; add it to the build, or mend the name"
            place = package.manifests[0].place(*key)
            yield problem(rules.FILE_MISSING, message, place, severity=severity)
