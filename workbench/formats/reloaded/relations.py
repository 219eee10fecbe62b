"""What a Reloaded package needs, and what is odd about a chosen set."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from workbench.documents import Key
from workbench.errors import Code
from workbench.formats.checking import is_placeholder
from workbench.formats.reloaded import updates
from workbench.formats.reloaded.ids import lookups
from workbench.formats.reloaded.loading import Mod, mod_of
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Problem, problem
from workbench.model.relations import Dependency, Relations
from workbench.model.wording import listed

if TYPE_CHECKING:
    from workbench.model.resolution import Resolution

LIBRARY_ALONE = Code(
    "reloaded-library-alone", "warning", "A library is installed though nothing needs it."
)
OTHER_GAME = Code("reloaded-other-game", "warning", "A mod does not list the target's game.")
MIXED_LOADERS = Code(
    "reloaded-mixed-loaders", "warning", "A mod and its dependency are for different loaders."
)


class Need(NamedTuple):
    """One dependency as the manifest lists it."""

    id: str
    key: Key  # of the id
    update: updates.UpdateData


def needs(mod: Mod) -> list[Need]:
    listing = list_of(mod.data.get(mod.keys.dependencies))
    if not listing:
        return []
    if mod.legacy:
        known = updates.of_legacy_dependencies(mod.data)
        return [
            Need(id, ("ModDependencies", at), known.get(id.casefold(), {}))
            for at, id in enumerate(listing)
            if text_of(id)
        ]
    return [
        Need(id, ("Dependencies", at, "Id"), updates.own(entry))
        for at, entry in enumerate(map(table_of, listing))
        if (id := text_of(entry.get("Id")))
    ]


def optional_needs(mod: Mod) -> list[Need]:
    listing = list_of(mod.data.get("OptionalDependencies")) if mod.legacy else []
    return [
        Need(id, ("OptionalDependencies", at), {}) for at, id in enumerate(listing) if text_of(id)
    ]


def relations(package: Package, context: Context) -> Relations:
    mod = mod_of(package)
    place = mod.manifest.place
    platform = None if mod.legacy else context.platform
    metadata = updates.metadata_of_legacy_dependencies(mod.data) if mod.legacy else {}
    found: dict[str, Dependency] = {}
    for id, key, update in needs(mod):
        unsure = is_placeholder(id)
        dependency = Dependency(
            id,
            place=place(*key),
            lookups=lookups(id, platform),
            soft=unsure,
            unsure=unsure,
            remotes=updates.remotes(update, metadata.get(id.casefold(), "")),
        )
        found.setdefault(id.casefold(), dependency)
    for id, key, _ in optional_needs(mod):
        optional = Dependency(id, "suggested", place=place(*key), soft=True, note="optional")
        found.setdefault(id.casefold(), optional)
    alone = None
    if mod.is_library:
        message = f"{package.id} is a library, and does nothing until another package needs it"
        alone = problem(LIBRARY_ALONE, message, place(mod.library_key))
    return Relations(tuple(found.values()), not_by_hand=alone)


def _games(package: Package) -> list[str]:
    """The games that a package is limited to; none if it is for any, or known only by record."""
    mod = package.detail
    if not isinstance(mod, Mod) or mod.data.get("IsUniversalMod") is True:
        return []
    return [game for game in list_of(mod.data.get(mod.keys.games)) if text_of(game)]


def settle(context: Context, requested: Sequence[Package]) -> Context:
    """A package for several games does not say which of them the target runs."""
    games = _games(requested[0]) if requested and context.game is None else []
    return context._replace(game=games[0]) if len(games) == 1 else context


def review(resolution: Resolution, context: Context) -> Iterator[Problem]:
    # Only what was asked for: a dependency is loaded whichever games it lists.
    for package in resolution.roots:
        games = _games(package)
        if context.game and games and _bare(context.game) not in map(_bare, games):
            mod = mod_of(package)
            message = (
                f"{package.id} is for {listed(games, 'or')}, but the target runs {context.game}"
            )
            yield problem(OTHER_GAME, message, mod.manifest.place(mod.keys.games))
    for package in resolution.packages:
        if not (isinstance(package.detail, Mod) and package.detail.legacy):
            continue
        for dependency, _, other, _ in resolution.edges.get(package, ()):
            current = other and isinstance(other.detail, Mod) and not other.detail.legacy
            if current and dependency.kind == "required":
                message = (
                    f"{package.id} is a Reloaded-II mod, but this {dependency.id} is a Reloaded3 "
                    "package, which Reloaded-II cannot load; use a copy that has a ModConfig.json"
                )
                yield problem(MIXED_LOADERS, message, dependency.place)


def _bare(game: str) -> str:
    return game.casefold().removesuffix(".exe")
