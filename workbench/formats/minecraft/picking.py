"""A library package is only ever a choice of version for something that uses it."""

from collections.abc import Iterator, Sequence

from workbench.errors import Code
from workbench.formats.minecraft import artifacts
from workbench.formats.minecraft.details import Release
from workbench.model.layout import Installed
from workbench.model.package import Package
from workbench.model.problem import Problem, problem
from workbench.model.resolution import Resolution

LIBRARY_BY_HAND = Code(
    "minecraft-library-by-hand", "error", "A library is asked for, though nothing needs it."
)


def by_hand(resolution: Resolution, side: str) -> Iterator[Problem]:
    """Libraries that were asked for, though no relationship and no "libraries" list has them."""
    asked = [root for root in resolution.roots if _type(root) == "library"]
    if not asked:
        return
    needed = {
        edge.package
        for owner, edges in resolution.edges.items()
        for edge in edges
        if edge.dependency.kind in ("required", "recommended") and edge.package is not owner
    }
    listed = {
        _coordinates(wanted.path)
        for one in resolution.edges
        if _type(one) in ("modloader", "minecraft")
        for wanted in artifacts.libraries(one, one.detail, side)
    }
    for root in asked:
        own = _coordinates(artifacts.own_file(root, root.detail, side).path)
        if root not in needed and not (own and own in listed) and root.detail.listing:
            message = (
                f"{root.id} is a library, which cannot be installed by hand; to pick its version, "
                "ask for it together with the path of the package that uses it"
            )
            yield problem(LIBRARY_BY_HAND, message, root.detail.listing.place("type"))


def with_picks(parts: Sequence[Installed]) -> Iterator[Installed]:
    """The parts, less each listed library of which the user picked a version."""
    picks = [part for part in parts if part.explicit and part.payload.facts.get("library")]
    picked = {_coordinates(file.path) for part in picks for file in part.payload.files} - {None}
    for part in parts:
        if picked and not part.payload.facts.get("library"):
            files = (one for one in part.payload.files if _coordinates(one.path) not in picked)
            yield part._replace(payload=part.payload._replace(files=tuple(files)))
        else:
            yield part


def _type(package: Package) -> str:
    return package.detail.type if isinstance(package.detail, Release) else ""


def _coordinates(path: str) -> str | None:
    """What the versions of one Maven file have in common: its path without the version."""
    *folders, version, file = ("", *path.split("/"))
    if len(folders) < 3 or not file.startswith(stem := f"{folders[-1]}-{version}"):
        return None
    return "/".join((*folders, file.removeprefix(stem)))
