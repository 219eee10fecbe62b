"""Lays several QMODs on one device: one modloader for all, and files that they share."""

from collections.abc import Iterator, Sequence

from workbench.errors import Code
from workbench.formats.canvas import FILE_CONFLICT, Canvas
from workbench.formats.qmod.destinations import loader_folders
from workbench.formats.qmod.fields import QUEST_LOADER, SCOTLAND2
from workbench.formats.qmod.relations import WRONG_GAME, dependencies
from workbench.model.layout import Installed, Job, Placement
from workbench.model.problem import Problem, problem

WRONG_LOADER = Code(
    "qmod-wrong-modloader", "error", "A mod is built for another modloader than the game has."
)


def compose(parts: Sequence[Installed], canvas: Canvas, job: Job) -> list[Problem]:
    problems = [*_wrong_loaders(parts, job), *_other_games(parts, job)]
    winners = _shared_files(parts, canvas, problems)
    for part in parts:
        if part.managed:
            # Each user of a shared file lays the same copy, so it stays until the last one goes.
            files = tuple(winners.get(one.path, one) for one in part.payload.files)
            canvas.lay(part.payload._replace(files=files), part.package.id)
    return problems


def _shared_files(
    parts: Sequence[Installed], canvas: Canvas, problems: list[Problem]
) -> dict[str, Placement]:
    """The copy that wins each library or copied file: the last, as with the real installers.

    A mod's own binary is never shared that way; the canvas refuses two that differ.
    """
    binaries = {path for part in parts for path in part.payload.facts.get("binaries", ())}
    held: dict[str, tuple[Installed, Placement]] = {}
    for part in parts:
        for path in () if part.managed else part.payload.facts.get("files", ()):
            held[path] = (part, Placement(path, None))
    contested = set()
    for part in parts:
        for new in part.payload.files:
            owner, old = held.get(new.path, (part, new))
            if owner is not part and new.content is not None:
                before = old.content if owner.managed else canvas.base.blob(new.path)
                differs = before is not None and not before.same_as(new.content)
                if differs and not (owner.managed and new.path in binaries):
                    contested.add(new.path)
                    if part.fresh or owner.fresh:
                        problems.append(_overwritten(owner, part, new))
            held[new.path] = (part, new)
    return {
        path: placement._replace(note=f"conflict: the copy from {part.package.id} wins")
        for path, (part, placement) in held.items()
        if path in contested
    }


def _overwritten(loser: Installed, winner: Installed, placement: Placement) -> Problem:
    message = (
        f"{loser.package.id} and {winner.package.id} both want {placement.path}, with different "
        f"content; the copy from {winner.package.id} is used, so check that both still work"
    )
    return problem(FILE_CONFLICT, message, placement.source, severity="warning")


def _other_games(parts: Sequence[Installed], job: Job) -> Iterator[Problem]:
    """A device may hold several games, and none loads what lies in another's folders."""
    kept = {part.package.id: part for part in parts if not part.fresh}
    for part in parts:
        game = part.payload.facts.get("game")
        manifests = part.package.manifests[:1] if part.fresh and game else ()
        for edge in (one for each in manifests for one in dependencies(each, job.context)):
            facts = kept[edge.id].payload.facts if edge.id in kept else {}
            if edge.kind == "required" and facts.get("modloader") and facts.get("game") != game:
                message = (
                    f"{part.package.title} needs {edge.id} in {game}, but it is installed for "
                    f"{facts.get('game')}; a target holds one copy of an id, so remove that one"
                )
                yield problem(WRONG_GAME, message, edge.place)


def _wrong_loaders(parts: Sequence[Installed], job: Job) -> Iterator[Problem]:
    bound = [part for part in parts if part.payload.facts.get("modloader")]
    fresh = [part for part in bound if part.fresh]
    if not fresh:
        return
    # Each game has a modloader of its own.
    game = fresh[0].payload.facts.get("game")
    bound = [part for part in bound if part.fresh or part.payload.facts.get("game") == game]
    loader, evidence = _loader_in_use(bound, job)
    if loader.casefold() not in (SCOTLAND2.casefold(), QUEST_LOADER.casefold()):
        message = f'there is no modloader "{loader}"; give {SCOTLAND2} or {QUEST_LOADER}'
        yield problem(WRONG_LOADER, message)
        return
    for part in fresh:
        own = part.payload.facts["modloader"]
        if own.casefold() != loader.casefold():
            message = f"{part.package.title} is built for the {own} modloader, but {evidence}"
            manifests = part.package.manifests
            place = manifests[0].place("modloader") if manifests else None
            yield problem(WRONG_LOADER, f"{message}; find a build for {loader}", place)


def _loader_in_use(bound: Sequence[Installed], job: Job) -> tuple[str, str]:
    """The game's modloader, and how that is known."""
    if told := job.context.provide.get("modloader"):
        return told, f"the target is said to have {told}"
    kept = [part for part in bound if not part.fresh]
    if not kept and (game := bound[0].payload.facts.get("game")):
        used = [
            (loader, folders[0])
            for loader in (SCOTLAND2, QUEST_LOADER)
            if (folders := list(filter(job.target.entries, loader_folders(loader, game).values())))
        ]
        if len(used) == 1:
            loader, folder = used[0]
            stale = "if they are stale, give --provide modloader=NAME"
            return loader, f"the target has {loader} files in {folder} ({stale})"
    witness = kept[0] if kept else next((part for part in bound if part.explicit), bound[0])
    loader = witness.payload.facts["modloader"]
    return loader, f"{'the installed ' if kept else ''}{witness.package.title} uses {loader}"
