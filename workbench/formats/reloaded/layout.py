"""Where Reloaded packages go in a target, and what is there already."""

from collections.abc import Iterator, Sequence

from workbench.errors import Code, Refusal
from workbench.files.paths import confine, escape_route, join, name_fault
from workbench.files.tree import Tree
from workbench.formats.canvas import FILE_CONFLICT, Canvas
from workbench.formats.litter import tidy_walk
from workbench.formats.reloaded import loading
from workbench.formats.reloaded.contents import code_files, find_file, is_source_tree
from workbench.formats.reloaded.contests import contests
from workbench.formats.reloaded.ids import safe_id_rule
from workbench.formats.reloaded.loading import CURRENT, LEGACY, mod_of
from workbench.model.layout import Installed, Payload, Placement
from workbench.model.package import Package
from workbench.model.problem import Problem, problem, refused
from workbench.model.wording import listed

ENABLE_IT = Code("reloaded-enable", "note", "A Reloaded-II mod has to be enabled in its launcher.")
SAME_ID = Code("reloaded-same-id", "warning", "Two folders in the target hold mods with one id.")

# How far down Mods/ a user's grouping folders are followed.
_GROUP_DEPTH = 6


def payload(package: Package) -> Payload:
    mod, files = mod_of(package), package.files
    if name_fault(package.id):
        return Payload(problems=tuple(safe_id_rule(package.id, mod.manifest.place(mod.keys.id))))
    folder = f"{mod.keys.folder}/{package.id}"
    placements, problems = [], []
    try:
        for path in tidy_walk(files):
            placements.append(Placement(f"{folder}/{path}", files.blob(path), files.locate(path)))
    except Refusal as refusal:
        problems.append(refused(refusal))
    if is_source_tree(mod):
        named = (
            join(base, confine(name)) for _, base, name in code_files(mod) if not escape_route(name)
        )
        unbuilt = (path for path in dict.fromkeys(named) if find_file(files, path) is None)
        placements += [Placement(f"{folder}/{path}", None, note="not built") for path in unbuilt]
    facts = {"folder": folder, "library": mod.is_library}
    return Payload(tuple(placements), (folder,), facts=facts, problems=tuple(problems))


def unmanaged(target: Tree) -> Iterator[Installed]:
    for keys, depth in ((CURRENT, 1), (LEGACY, _GROUP_DEPTH)):
        for folder, package in _mods_under(target, keys.folder, keys.file, depth):
            yield Installed(
                package, Payload(clears=(folder,), facts={"folder": folder}), managed=False
            )


def _mods_under(target: Tree, top: str, file: str, depth: int) -> Iterator[tuple[str, Package]]:
    """A folder that cannot be read is passed over, as the loader passes over it."""
    try:
        names = [name for name, kind in target.entries(top).items() if kind == "folder"]
    except Refusal:
        return
    for folder in (f"{top}/{name}" for name in names):
        try:
            files = target.sub(folder)
            entries = files.entries()
            name = next((name for name in entries if name.lower() == file.lower()), None)
            found = loading.load(files, entries, name) if name else None
        except Refusal:
            continue
        if found is None:
            if depth > 1:
                yield from _mods_under(target, folder, file, depth - 1)
        elif found.packages[0].manifests[0].document.error is None:
            yield folder, found.packages[0]


def review_layout(parts: Sequence[Installed], canvas: Canvas) -> list[Problem]:
    found = [*_displaced(parts), *_same_ids(parts, canvas), *contests(parts, canvas)]
    to_enable = [
        part.package.id
        for part in parts
        if part.fresh and part.explicit and not part.payload.facts.get("library")
        if _folder(part).startswith(f"{LEGACY.folder}/")
    ]
    if to_enable:
        message = f"once installed, enable {listed(to_enable)} for the game in Reloaded-II"
        found.append(problem(ENABLE_IT, message))
    return found


def _folder(part: Installed) -> str:
    return str(part.payload.facts.get("folder", ""))


def _displaced(parts: Sequence[Installed]) -> Iterator[Problem]:
    """Folder names need not match ids, so another mod may sit where a new one goes."""
    fresh = {_folder(part).casefold(): part.package for part in parts if part.fresh}
    for part in parts:
        new = fresh.get("/".join(_folder(part).casefold().split("/")[:2]))
        if new is not None and not part.managed:
            message = (
                f"{_folder(part)} holds {part.package.id}, and installing {new.id} would replace "
                "it; move that mod to another folder first"
            )
            yield problem(FILE_CONFLICT, message, new.file)


def _same_ids(parts: Sequence[Installed], canvas: Canvas) -> Iterator[Problem]:
    first: dict[str, str] = {}
    for part in parts:
        folder = _folder(part)
        earlier = first.setdefault(part.package.id.casefold(), folder)
        if earlier != folder:
            message = f"{earlier} and {folder} both hold {part.package.id}; only one is loaded"
            yield problem(SAME_ID, message, canvas.locate(folder))
