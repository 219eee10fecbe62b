"""What a Minecraft package needs on one side, what a target has, and which version is newest."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, cast

from workbench.errors import Code
from workbench.formats.checking import is_placeholder
from workbench.formats.minecraft import fabric
from workbench.formats.minecraft.details import SIDES, FabricMod, Release
from workbench.formats.minecraft.fabric_fields import RELATIONSHIP_KEYS
from workbench.formats.minecraft.fields import RELATIONSHIPS
from workbench.formats.minecraft.ranges import read_range
from workbench.formats.rules import list_of, text_of
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Place, Problem, problem
from workbench.model.relations import Dependency, Facts, Relations, Relationship
from workbench.versions import fabric_key, natural_key

WRONG_SIDE = Code("minecraft-wrong-side", "error", "A mod is only for the other side of the game.")

# Each thing that a target has of its own, under all the ids that it goes by.
FACT_NAMES = (
    ("minecraft", "com.mojang.minecraft"),
    ("fabricloader", "net.fabricmc.loader"),
    ("java",),
)
_FACTS = frozenset(id for names in FACT_NAMES for id in names)
IN_THE_LOADER = "mixinextras"


def relations(package: Package, context: Context) -> Relations:
    detail = package.detail
    if isinstance(detail, Release):
        return _of_release(package, detail, context.side)
    if isinstance(detail, FabricMod):
        return _of_fabric_mod(package, detail, context.side)
    return Relations()


def _dependency(id: str, kind: Relationship, value: Any, place: Place, at: Place) -> Dependency:
    admitted, unsure = read_range(value)
    unnamed = is_placeholder(id)
    return Dependency(
        id, kind, admitted, place, at, fact=id in _FACTS or unnamed, unsure=unsure or unnamed
    )


def _of_release(package: Package, release: Release, side: str) -> Relations:
    place = package.manifests[0].place
    found = []
    for key, entry in release.entries("relationships", side):
        id, kind = text_of(entry.get("id")), text_of(entry.get("type")).lower()
        if id and kind in RELATIONSHIPS:
            places = place(*key, "id"), place(*key, "version")
            found.append(
                _dependency(id, cast(Relationship, kind), entry.get("version", "*"), *places)
            )
    barred = None
    if release.side in SIDES and release.side != side:
        barred = _wrong_side(package, release.side, side, place("side"))
    elif list_of(release.data.get("artifacts")) and not release.entries("artifacts", side):
        message = f"{package.title} has no artifact for the {side}; leave it out, or check --side"
        barred = problem(WRONG_SIDE, message, place("artifacts"))
    return Relations(tuple(found), barred=barred)


def _of_fabric_mod(package: Package, mod: FabricMod, side: str) -> Relations:
    manifest = package.manifests[0]
    if mod.side not in ("", side):
        # The loader leaves it out, but waives a dependency on it as long as its jar is there.
        place = manifest.place(mod.side_key)
        return Relations(not_by_hand=_wrong_side(package, mod.side, side, place))
    found = []
    for key, id, value in fabric.declared(mod, manifest.document):
        kind = RELATIONSHIP_KEYS[mod.schema][key]
        one = _dependency(
            id, kind, value, manifest.place(key, id, of="key"), manifest.place(key, id)
        )
        if id == IN_THE_LOADER and kind == "required":
            one = one._replace(kind="suggested", note="in the loader")
        # The loader never checks what is suggested.
        found.append(one._replace(soft=True) if one.kind == "suggested" else one)
    return Relations(tuple(found), bundled=fabric.nested_mods(package).mods)


def _wrong_side(package: Package, its: str, side: str, place: Place) -> Problem:
    message = f"{package.title} is only for the {its}, and the target is a {side}"
    return problem(WRONG_SIDE, f"{message}; leave it out, or use --side {its}", place)


def facts(context: Context) -> Facts:
    versions = dict(context.provide)
    for names in FACT_NAMES:
        if given := next((context.provide[id] for id in names if id in context.provide), None):
            versions = dict.fromkeys(names, given) | versions
    return Facts(versions)


def newest_first(packages: Sequence[Package]) -> Sequence[Package]:
    """Fabric's order where it covers every version, else the time of release."""
    numbered = all(fabric_key(package.version) for package in packages)

    def key(package: Package) -> tuple[Any, ...]:
        rank = fabric_key(package.version) if numbered else _release_time(package)
        return rank, natural_key(package.version)

    return sorted(packages, key=key, reverse=True)


def _release_time(package: Package) -> float:
    written = package.detail.data.get("releaseTime") if isinstance(package.detail, Release) else ""
    try:
        moment = datetime.fromisoformat(text_of(written))
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return float("-inf")
