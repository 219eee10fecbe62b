"""Fits a plan's files to the real disk: spelling, folders to make and drop, and what cannot be."""

from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from workbench.errors import Code, Refusal
from workbench.files.paths import folders_above, join, name_fault
from workbench.formats.canvas import Cell
from workbench.install.content import Step, Stored
from workbench.install.names import folded, forbidden, parent
from workbench.install.plan import Work
from workbench.install.sites.site import Site
from workbench.install.state import TargetState
from workbench.model.change import Change
from workbench.model.problem import Problem, problem, refused

PATH_CLASH = Code("path-clash", "error", "One path would have to be both a file and a folder.")
UNPORTABLE_NAME = Code(
    "unportable-file-name",
    "warning",
    "A file's name does not work on Windows; there it is an error.",
)


class Speller:
    """Where a disk ignores letter case, a path means the file that it already has."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._folders = {"": ""}
        self._names: dict[str, dict[str, str]] = {}

    def respell(self, cells: Mapping[str, Cell]) -> Mapping[str, Cell]:
        if not self._site.ignores_case:
            return cells
        spelt: dict[str, Cell] = {}
        for path, cell in cells.items():
            path = path if forbidden(path) else self._spell(path)
            if cell.placement or path not in spelt:
                spelt[path] = cell
        return spelt

    def _spell(self, path: str) -> str:
        above, _, name = path.rpartition("/")
        if above not in self._folders:
            for folder in sorted(folders_above([path]) - self._folders.keys()):
                self._folders[folder] = self._spell(folder)
        folder = self._folders[above]
        there = self._site.entries(folder)
        if folder not in self._names:
            self._names[folder] = {folded(each): each for each in there}
        if name not in there:
            name = self._names[folder].setdefault(folded(name), name)
        return join(folder, name)


def shape_work(
    state: TargetState,
    steps: Sequence[Step],
    changes: Mapping[str, Change],
    released: Iterable[str],
    wanted: Callable[[str], bool],
) -> tuple[Work, list[Problem]]:
    """The steps with their folders. One that is left empty goes, unless it is `wanted`."""
    site = state.site
    written = {path for path, change in changes.items() if change.action != "delete"}
    gone = changes.keys() - written
    needed = folders_above(written)
    problems: list[Problem] = []
    made, emptied = list[str](), list[str]()
    try:
        for folder in sorted(needed | folders_above(gone)):
            if site.kind(folder) == "folder":
                site.refuse_detour(folder)
        made = sorted(folder for folder in needed if site.kind(folder) != "folder")
        for folder in sorted(folders_above([*gone, *released]) - needed, reverse=True):
            inside = (join(folder, name) for name in site.entries(folder))
            if site.kind(folder) == "folder" and gone.issuperset(inside) and not wanted(folder):
                gone.add(folder)
                emptied.append(folder)
        problems += _clashes(site, changes, written, gone, needed)
    except Refusal as refusal:
        problems.append(refused(refusal))
    problems += _bad_names(site, changes, made)
    problems += _pin(steps)
    return Work(tuple(steps), tuple(made), tuple(emptied)), problems


def _clashes(
    site: Site, changes: Mapping[str, Change], written: set[str], gone: set[str], needed: set[str]
) -> Iterator[Problem]:
    blocked = [p for p in needed if p in written or (site.kind(p) == "file" and p not in gone)]
    ordered = sorted(written) if blocked else []
    for path in sorted(blocked):
        below = changes[ordered[bisect(ordered, path + "/")]]
        holder = f"{changes[path].package} puts" if path in written else "the target has"
        message = f"{below.package} needs the folder {path}, where {holder} a file"
        yield problem(PATH_CLASH, f"{message}; rename one of them", below.source)
    for path, change in changes.items():
        if change.before is None and path not in gone and site.kind(path) == "folder":
            message = f"{change.package} wants the file {path}, where the target has a folder"
            yield problem(PATH_CLASH, f"{message}; move the folder away", change.source)


def _bad_names(site: Site, changes: Mapping[str, Change], made: list[str]) -> Iterator[Problem]:
    new = [path for path, change in changes.items() if change.before is None]
    for path in (*made, *new):
        name = path.rpartition("/")[2]
        if fault := name_fault(name) or site.name_fault(name):
            fatal = site.windows_names or len(name) > 255 or site.name_fault(name)
            ending = "rename it" if fatal else "it works here, but not on every system"
            yield problem(
                UNPORTABLE_NAME,
                f'the name "{name}" in {parent(path) or "the target"} {fault}; {ending}',
                changes[path].source if path in changes else None,
                severity="error" if fatal else None,
            )


def _pin(steps: Sequence[Step]) -> Iterator[Problem]:
    """Make sure that applying can find each content, and tell if it has changed meanwhile."""
    for _, before, after, _ in steps:
        try:
            if before:
                before.pin()
            if isinstance(after, Stored):
                after.found()
            elif after:
                after.pin()
        except Refusal as refusal:
            yield refused(refusal)
