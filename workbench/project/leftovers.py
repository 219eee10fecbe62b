"""Finds the dependencies that are in a target only for versions that are being replaced."""

from collections.abc import Collection, Sequence

from workbench.formats.registry import format_named
from workbench.install import Wish
from workbench.install.recorded import with_bundled
from workbench.install.removal import needed_by
from workbench.model.context import Context
from workbench.model.layout import Installed
from workbench.model.package import Package


def held_only_by(
    name: str, ids: Collection[str], installed: Sequence[Installed], context: Context
) -> set[Package]:
    """What was pulled in for the packages with these normalised ids, and for nothing else."""
    normalise = format_named(name).normalise
    everything = [part.package for part in installed]
    going = {package for package in everything if normalise(package.id) in ids}
    if not going:
        return set()
    pulled_in = {part.package for part in installed if part.managed and not part.explicit}
    theirs = (needed_by(name, going, everything, context) & pulled_in) - going
    rest = [package for package in everything if package not in going]
    return theirs - needed_by(name, (one for one in rest if one not in theirs), rest, context)


def leftovers(
    name: str,
    wishes: Sequence[Wish],
    wanted: Collection[Package],
    installed: Sequence[Installed],
    context: Context,
) -> list[Wish]:
    """The wishes that only a replaced version had a use for. What is `wanted` stays."""
    normalise = format_named(name).normalise
    staying = {wish.package for wish in wishes}
    replaced = {normalise(part.package.id) for part in installed if part.package not in staying}
    # A leftover may itself have been moved to another version, just to fit in.
    causes = replaced, replaced & {normalise(package.id) for package in wanted}
    spare = {
        normalise(one.id) for ids in causes for one in held_only_by(name, ids, installed, context)
    }
    theirs = {part.package for part in installed if not part.managed}
    doubted = {w.package for w in wishes if not w.explicit and normalise(w.package.id) in spare}
    doubted -= {*wanted, *theirs}
    if not doubted:
        return []
    holders = [wish.package for wish in wishes if not wish.carried]
    needed = needed_by(name, (one for one in holders if one not in doubted), holders, context)
    inside = {one.title for holder in needed for one in with_bundled(holder, context)}
    dropped = (holder for holder in holders if holder not in needed)
    gone = {one.title for holder in dropped for one in with_bundled(holder, context)} - inside
    return [
        wish
        for wish in wishes
        if (wish.package.title in gone if wish.carried else wish.package not in needed)
    ]
