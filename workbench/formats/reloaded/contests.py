"""Finds game files that several mods supply. At run time the one loaded last wins."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from workbench.errors import Code, Refusal
from workbench.formats.canvas import Canvas
from workbench.formats.reloaded.loading import LEGACY
from workbench.model.layout import Installed
from workbench.model.problem import Problem, problem
from workbench.model.wording import counted, listed

CONTESTED = Code(
    "reloaded-contested-file", "warning", "Several mods supply a game file, and the last one wins."
)

_NAMED_FILES = 10  # for each group of rivals; the preview marks every one
# Each mod loads its own copy of these, so they never compete.
_CODE_FOLDERS = ("x86/", "x64/", "runtimes/")
_CODE_ENDINGS = (".dll", ".so", ".dylib", ".pdb", ".deps.json", ".runtimeconfig.json")
_ABOUT_THE_MOD = ("readme", "license", "licence", "changelog", "preview.", "sewer56.update.")


def contests(parts: Sequence[Installed], canvas: Canvas) -> Iterator[Problem]:
    if len(parts) < 2:
        return
    ours = {
        at: _game_files(part, (placement.path for placement in part.payload.files))
        for at, part in enumerate(parts)
        if part.managed
    }
    tops = {game_path.partition("/")[0] for files in ours.values() for game_path in files}
    rivals: dict[str, list[tuple[str, str]]] = {}
    for at, part in enumerate(parts):
        files = ours[at] if part.managed else _game_files(part, _on_target(part, canvas, tops))
        for game_path, path in files.items():
            rivals.setdefault(game_path, []).append((part.package.id, path))
    managed = {part.package.id for part in parts if part.managed}
    groups: dict[tuple[str, ...], list[str]] = {}
    for game_path, suppliers in rivals.items():
        ids = tuple(id for id, _ in suppliers)
        if len(ids) > 1 and ids[-1] in managed:
            depth = game_path.count("/") + 1
            groups.setdefault(ids, []).append("/".join(suppliers[-1][1].split("/")[-depth:]))
            _mark(canvas, suppliers[-1][1], f"wins over {listed(ids[:-1])}")
            for _, path in suppliers[:-1]:
                _mark(canvas, path, f"loses to {ids[-1]}")
    for (*losers, winner), paths in groups.items():
        verdict = f"{winner} wins over {listed(losers)}, as it loads later"
        for path in paths[:_NAMED_FILES]:
            yield problem(CONTESTED, f"{path}: {verdict}")
        if len(paths) > _NAMED_FILES:
            more = counted(len(paths) - _NAMED_FILES, "more file")
            yield problem(CONTESTED, f"{more}: {verdict}")


def _base(part: Installed) -> str:
    """The folder in the target that a mod's payload paths start from."""
    folder = str(part.payload.facts.get("folder", ""))
    return folder if folder.startswith(f"{LEGACY.folder}/") else f"{folder}/modfiles"


def _game_files(part: Installed, paths: Iterable[str]) -> dict[str, str]:
    """Paths in the target, by their case-folded path in the payload."""
    base = f"{_base(part)}/"
    legacy = base.startswith(f"{LEGACY.folder}/")
    inside = ((path[len(base) :].casefold(), path) for path in paths if path.startswith(base))
    return {game_path: path for game_path, path in inside if _is_game_file(game_path, legacy)}


def _is_game_file(path: str, legacy: bool) -> bool:
    if path.startswith("redirector/"):
        return True
    if "/" not in path and (legacy or path.startswith(_ABOUT_THE_MOD)):
        return False
    return not (path.startswith(_CODE_FOLDERS) or path.endswith(_CODE_ENDINGS))


def _on_target(part: Installed, canvas: Canvas, tops: Collection[str]) -> list[str]:
    """Another installer's files, from only those folders in which there can be a contest."""
    base = _base(part)
    found: list[str] = []
    try:
        for name, kind in canvas.base.entries(base).items() if tops else ():
            if name.casefold() in tops:
                path = f"{base}/{name}"
                found += [path] if kind == "file" else canvas.base.walk(path)
    except Refusal:
        pass  # a mod that is not ours to read must not block the plan
    return found


def _mark(canvas: Canvas, path: str, note: str) -> None:
    cell = canvas.cells.get(path)
    if cell is not None and cell.placement is not None and not cell.placement.note:
        canvas.cells[path] = cell._replace(placement=cell.placement._replace(note=note))
