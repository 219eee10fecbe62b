"""Points out what is odd in a chosen set, and why a version that looks right was not admitted."""

from collections.abc import Iterator

from workbench.errors import Code
from workbench.formats.minecraft.details import SIDES, FabricMod, Release, side_of
from workbench.formats.minecraft.picking import by_hand
from workbench.formats.minecraft.relations import FACT_NAMES
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Problem, problem
from workbench.model.resolution import Edge, Resolution
from workbench.versions import fabric_key

ONE_SIDED_NEED = Code(
    "minecraft-one-sided-need", "warning", "A mod for both sides needs one that is for one side."
)
VERSION_ORDER = Code(
    "minecraft-version-order", "note", "A version fails a range because of how Fabric orders it."
)
OTHER_GAME_VERSION = Code(
    "minecraft-other-game-version", "warning", "A mod does not accept the installed game or loader."
)


def review(resolution: Resolution, context: Context) -> Iterator[Problem]:
    yield from by_hand(resolution, context.side)
    everything = (*resolution.packages, *resolution.others)
    platform = {
        id: one for one in everything for names in FACT_NAMES if one.id in names for id in names
    }
    for package in resolution.packages:
        for edge in resolution.edges.get(package, ()):
            if edge.dependency.kind == "required":
                if edge.package not in resolution.carried:
                    yield from _one_sided(package, edge, context.side)
                yield from _surprising_order(edge)
                yield from _platform(package, edge, platform.get(edge.dependency.id))


def _side(package: Package | None) -> str | None:
    """None where the package is known only by record."""
    detail = package and package.detail
    return detail.side if isinstance(detail, Release | FabricMod) else None


def _one_sided(package: Package, edge: Edge, side: str) -> Iterator[Problem]:
    dependency, its = edge.dependency, _side(edge.package)
    if edge.status != "ok" or _side(package) != "" or its not in SIDES or not dependency.place:
        return
    if isinstance(package.detail, Release):
        entry = package.detail.data["relationships"][dependency.place.key[1]]
        if side_of(entry.get("side")):
            return
        advice = f'give the relationship "side": "{its}"'
    elif its != side:
        advice = f"Fabric starts the {side} without loading it, so {package.id} may crash there"
    else:
        advice = "the other side runs without it"
    message = f"{package.id} is for both sides, but needs the {its}-only {dependency.id}; {advice}"
    yield problem(ONE_SIDED_NEED, message, dependency.place)


def _surprising_order(edge: Edge) -> Iterator[Problem]:
    dependency, version = edge.dependency, edge.version
    if edge.status != "wrong-version" or dependency.range is None or not version:
        return
    release = version.partition("+")[0].partition("-")[0]
    if fabric_key(version) is None:
        if not any(sign in dependency.range.text for sign in "<>~^"):
            return
        why = 'is not dotted numbers, so only "*" or its exact text matches it'
    elif release != version and dependency.range.admits(release):
        why = f"counts as a pre-release, which comes before {release}"
    else:
        return
    yield problem(VERSION_ORDER, f"{dependency.id} {version} {why}", dependency.range_place)


def _platform(package: Package, edge: Edge, chosen: Package | None) -> Iterator[Problem]:
    """Nobody provided this fact, but the index's own package for it is in the set."""
    dependency = edge.dependency
    if chosen is None or edge.status != "unknown" or dependency.unsure or dependency.range is None:
        return
    if chosen.version_known and not dependency.range.admits(chosen.version):
        message = (
            f"{package.title} needs {dependency.id} {dependency.range.text}, not {chosen.title}"
        )
        yield problem(OTHER_GAME_VERSION, message, dependency.range_place)
