"""The one launcher seat, and the mods that cannot share it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from workbench.errors import Code
from workbench.formats.upsm.loading import Mod, values_of
from workbench.model.package import Package
from workbench.model.problem import Place, Problem, problem

TWO_LOADERS = Code("upsm-two-loaders", "error", "Two mods are both loaders.")
TWO_LAUNCHERS = Code("upsm-two-launchers", "error", "Two launchers have no loader to choose them.")
SAME_LAUNCHERPATH = Code("upsm-same-launcherpath", "error", "Two launchers share a launcherpath.")


class Claim(NamedTuple):
    """A mod's wish to be the launcher, or the loader."""

    id: str
    loader: bool
    path: str = ""  # under Launchers/, where that is known
    app: str = ""  # the name in its pdxinfo
    foreign: bool = False  # another installer put it there
    place: Place | None = None


def claim_of(package: Package) -> Claim | None:
    """The claim of a package whose files are at hand, or that was found in the target."""
    mod = package.detail
    if isinstance(mod, Claim):
        return mod
    if not isinstance(mod, Mod) or (launcher := mod.launcher) is None:
        return None
    key = "loader" if mod.is_loader else "launcherpath"
    place = mod.info and (mod.info.place(key) if key in values_of(mod.info) else mod.info.place())
    app = values_of(launcher.info).get("name", "")
    return Claim(package.id, mod.is_loader, mod.launcherpath, app, place=place)


def replaces(ours: Claim, theirs: Claim) -> bool:
    """Other installers do not record which mod owns a launcher, so its own name has to tell."""
    return ours.id == theirs.id or (theirs.app != "" and theirs.app in (ours.app, ours.id))


def conflicts(claims: Iterable[Claim]) -> Iterator[Problem]:
    """Each conflict is reported at the mod being added, and the same way in any order."""
    ranked = sorted(
        claims, key=lambda claim: (claim.place is not None, not claim.foreign, claim.id)
    )
    ours = [claim for claim in ranked if not claim.foreign]
    standing = [
        claim
        for claim in ranked
        if not claim.foreign or not any(replaces(one, claim) for one in ours)
    ]
    loaders = [claim for claim in standing if claim.loader]
    launchers = [claim for claim in standing if not claim.loader]
    for other in loaders[1:]:
        message = f"{_pair(loaders[0], other)} are both loaders, and only one fits; leave one out"
        yield problem(TWO_LOADERS, message, other.place)
    if not loaders:
        for other in launchers[1:]:
            message = (
                f"{_pair(launchers[0], other)} are both launchers; add a loader, or leave one out"
            )
            yield problem(TWO_LAUNCHERS, message, other.place)
        return
    taken: dict[str, Claim] = {}
    for claim in launchers:
        first = taken.setdefault(claim.path.casefold(), claim)
        if claim.path and first is not claim and not claim.foreign:
            message = f'{_pair(first, claim)} both use launcherpath "{claim.path}"; change one'
            yield problem(SAME_LAUNCHERPATH, message, claim.place)


def _pair(first: Claim, second: Claim) -> str:
    return f"{first.id}{' (from another installer)' if first.foreign else ''} and {second.id}"
