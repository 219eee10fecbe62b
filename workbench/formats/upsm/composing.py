"""Lays mods over a target: the launcher's seat, the apps, the patches and the list of mods."""

from collections.abc import Iterator, Sequence

from workbench.errors import Code, Refusal
from workbench.files.blob import BytesBlob
from workbench.files.tree import Tree
from workbench.formats.canvas import Canvas
from workbench.formats.upsm import roster, unmanaged
from workbench.formats.upsm.fields import LAUNCHER, LAUNCHER_SEAT, LAUNCHERS, STOCK_LAUNCHER, SYSTEM
from workbench.formats.upsm.gens import apply_gens
from workbench.formats.upsm.seats import Claim, claim_of, conflicts, replaces
from workbench.model.layout import Installed, Job, Placement
from workbench.model.problem import Problem, problem, refused

NO_SYSTEM = Code("upsm-no-system", "error", "The target has no System folder at its root.")
EMPTY_SYSTEM = Code("upsm-empty-system", "warning", "The target's System folder holds no apps.")
NEW_SYSTEM = Code("upsm-new-system", "warning", "The target is a new folder, with no system in it.")
LAUNCHER_REPLACED = Code(
    "upsm-launcher-replaced", "warning", "A launcher that no installer recorded is replaced."
)


def compose(parts: Sequence[Installed], canvas: Canvas, job: Job) -> list[Problem]:
    mods = [part for part in parts if part.managed]
    if not mods:
        return []
    problems: list[Problem] = []
    if job.context.target is not None and any(part.fresh for part in mods):
        bare = job.new_target and not canvas.base.is_folder(SYSTEM)
        problems += _new_target(canvas.base) if bare else target_problems(canvas.base)
    claims = {part.package.id: claim for part in mods if (claim := _claim(part))}
    loaders = {id for id, claim in claims.items() if claim.loader}
    mods.sort(key=lambda part: part.package.id not in loaders)
    under_loader = bool(loaders) or canvas.base.is_folder(LAUNCHERS)
    foreign = list(unmanaged.launchers(canvas.base))
    if loaders and (occupant := unmanaged.seated(canvas.base)) and occupant not in foreign:
        foreign.append(occupant)  # It will move, and needs its own name to be free.
    problems += conflicts([*(one.claim for one in foreign), *claims.values()])
    for old in foreign:
        heir = next((claim for claim in claims.values() if replaces(claim, old.claim)), None)
        if heir and old.folder != LAUNCHER_SEAT:
            canvas.clear(old.folder, heir.id)
    homes = _homes(list(claims.values()), under_loader)
    if seated := next((claims[id] for id, home in homes.items() if home == LAUNCHER_SEAT), None):
        problems += _vacate_seat(canvas, seated, list(claims.values()), foreign)
    for part in mods:
        _lay(part, homes.get(part.package.id), canvas)
    # Patches come after all apps, so that the order of installing changes as little as it can.
    problems += apply_gens(mods, canvas, job)
    problems += _record(mods, canvas)
    return problems


def _new_target(target: Tree) -> Iterator[Problem]:
    message = (
        "this folder starts empty, so it will hold the mods and no system to run them; "
        "for that, name a .pdos image, or the Simulator's Disk folder"
    )
    yield problem(NEW_SYSTEM, message, target.root)


def target_problems(target: Tree) -> Iterator[Problem]:
    if target.is_folder(SYSTEM):
        if not any(name.endswith(".pdx") for name in target.entries(SYSTEM)):
            message = (
                "the target's System folder holds no apps; if this is a Playdate's data disk, "
                "the system is not there: install into a .pdos image instead"
            )
            yield problem(EMPTY_SYSTEM, message, target.root)
        return
    entries = target.entries()
    wrappers = [name for name in entries if target.is_folder(f"{name}/{SYSTEM}")]
    advice = "name a .pdos image, or the Simulator's Disk folder"
    if wrappers:
        mend = (
            "zip that folder's contents, not the folder" if target.archive else "name that folder"
        )
        advice = f"it is one level down, in {wrappers[0]}/; {mend}"
    elif target.name == SYSTEM:
        advice = "this is the System folder itself; name the folder that holds it"
    yield problem(NO_SYSTEM, f"the target has no System/ at its root: {advice}", target.root)


def _claim(part: Installed) -> Claim | None:
    kept = part.payload.facts.get("launcher")
    if kept is None:
        return None
    fresh = claim_of(part.package) if part.fresh else None
    return fresh or Claim(part.package.id, kept["loader"], kept["path"], kept["app"])


def _homes(claims: Sequence[Claim], under_loader: bool) -> dict[str, str]:
    """Each launcher's folder. Of two that want the same one, the second is left out."""
    taken: dict[str, tuple[str, str]] = {}
    for claim in claims:
        listed = under_loader and not claim.loader
        home = f"{LAUNCHERS}/{claim.path or LAUNCHER}" if listed else LAUNCHER_SEAT
        taken.setdefault(home.casefold(), (claim.id, home))
    return dict(taken.values())


def _vacate_seat(
    canvas: Canvas, heir: Claim, claims: Sequence[Claim], known: Sequence[unmanaged.Foreign]
) -> Iterator[Problem]:
    target = canvas.base
    aside, listed = f"{SYSTEM}/{STOCK_LAUNCHER}", f"{LAUNCHERS}/{STOCK_LAUNCHER}"
    if heir.loader and target.is_folder(aside) and not target.is_folder(listed):
        canvas.move(aside, listed, heir.id)
    occupant = unmanaged.seated(target)
    if occupant is None:
        canvas.move(LAUNCHER_SEAT, listed if heir.loader else aside, heir.id)
    elif occupant.claim.loader or any(replaces(claim, occupant.claim) for claim in claims):
        canvas.clear(LAUNCHER_SEAT, heir.id)
    elif heir.loader:
        home = f"{LAUNCHERS}/{occupant.claim.path}"
        launchers = (claim for claim in claims if not claim.loader)
        # Where a mod wants the same name, that conflict is reported already.
        if any(claim.path.casefold() == occupant.claim.path.casefold() for claim in launchers):
            canvas.clear(LAUNCHER_SEAT, heir.id)
        else:
            canvas.move(LAUNCHER_SEAT, home, heir.id)
    else:
        canvas.clear(LAUNCHER_SEAT, heir.id)
        if occupant not in known and heir.place:
            message = (
                f"{heir.id} replaces {occupant.claim.id}, which is kept only in the backup; "
                "add a loader to have both"
            )
            yield problem(LAUNCHER_REPLACED, message, heir.place)


def _lay(part: Installed, home: str | None, canvas: Canvas) -> None:
    owner = part.package.id
    for path in (*part.payload.clears, *filter(None, [home])):
        canvas.clear(path, owner)
    for placement in part.payload.files:
        if not placement.path.startswith(f"{LAUNCHER_SEAT}/"):
            canvas.put(placement, owner)
        elif home:
            canvas.put(placement._replace(path=home + placement.path[len(LAUNCHER_SEAT) :]), owner)


def _record(mods: Sequence[Installed], canvas: Canvas) -> Iterator[Problem]:
    try:
        rows = roster.read_rows(canvas.base)
    except Refusal as refusal:
        yield refused(refusal)
        return
    content = BytesBlob(roster.written(rows, [part.payload.facts["row"] for part in mods]))
    for part in mods:
        canvas.put(Placement(roster.ROSTER, content), part.package.id)
