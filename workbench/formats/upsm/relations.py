"""The edges that a mod's folders imply, since upsminfo declares none."""

from collections.abc import Iterator, Sequence

from workbench.errors import Refusal
from workbench.files.tree import Tree
from workbench.formats.protocol import read_manifest
from workbench.formats.upsm.fields import PDXINFO, SYSTEM
from workbench.formats.upsm.loading import ANY_LOADER, LISTED_AS, Mod, mod_of, values_of
from workbench.formats.upsm.seats import Claim, claim_of, conflicts
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Place, Problem
from workbench.model.relations import Dependency, Facts, Relations, Relationship
from workbench.model.resolution import Resolution


def relations(package: Package, context: Context) -> Relations:
    if package.abstract:
        return Relations()
    mod, found = mod_of(package), []
    if (claim := claim_of(package)) and not claim.loader:
        found.append(Dependency(ANY_LOADER, "suggested", place=claim.place, note="loader"))
    own = {bundle.name for bundle in mod.bundles}
    # The empty target that stands in for none has no apps, and that is no fault of the mod's.
    kind: Relationship = "suggested" if context.target is None else "required"
    for gen in mod.gens:
        if gen.app not in own:
            place = gen.info.place() if gen.info else Place(package.files.locate(gen.path))
            found.append(Dependency(gen.app, kind, place=place, fact=True, note="patched"))
    # With a slot each, mods may provide the same id; `review` words that conflict better.
    return Relations(tuple(found), slot=package.id)


def app_values(target: Tree, folder: str) -> dict[str, str]:
    """What the pdxinfo of an app in a target says; nothing if it cannot be read."""
    try:
        return dict(values_of(read_manifest(target, f"{folder}/pdxinfo", "keyvalue", PDXINFO)))
    except Refusal:
        return {}


def facts(target: Tree, context: Context) -> Facts:
    apps = {
        name: app_values(target, f"{SYSTEM}/{name}").get("version", "")
        for name, kind in target.entries(SYSTEM).items()
        if kind == "folder" and name.endswith(".pdx")
    }
    return Facts({**apps, **context.provide}, complete=True)


def with_apps_of(requested: Sequence[Package], context: Context) -> Context:
    """An app that one mod brings is there for another to patch."""
    mods = [package.detail for package in requested if isinstance(package.detail, Mod)]
    patched = {gen.app for mod in mods for gen in mod.gens}
    apps = {
        bundle.name: values_of(bundle.info).get("version", "")
        for mod in mods
        for bundle in mod.bundles
        if bundle.name in patched
    }
    return context._replace(provide={**apps, **context.provide}) if apps else context


def companions(package: Package, workspace: Sequence[Package]) -> Sequence[Package]:
    claim = claim_of(package)
    if claim is None or claim.loader:
        return ()
    return next(([other] for other in workspace if ANY_LOADER in other.provides), [])


def review(resolution: Resolution) -> Iterator[Problem]:
    """The conflicts that can be told without the ledger. Composing finds any others."""
    known, kept = [], []
    for package in dict.fromkeys((*resolution.packages, *resolution.others)):
        if claim := claim_of(package):
            known.append(claim)
        else:
            for role in package.provides:
                kept.append(Claim(package.id, role == ANY_LOADER, role.removeprefix(LISTED_AS)))
    # An installed mod may have replaced another installer's, under a different id.
    replaced = {claim.loader for claim in kept}
    known = [claim for claim in known if not (claim.foreign and claim.loader in replaced)]
    return (found for found in conflicts([*kept, *known]) if found.file)
