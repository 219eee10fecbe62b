"""Compares composed canvases with the real target: the differences are the plan."""

from collections.abc import Mapping, Sequence

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.files.paths import UNSAFE_PATH, folders_above
from workbench.formats.canvas import FILE_CONFLICT, Canvas, Cell
from workbench.install.content import Link, Step, same
from workbench.install.guards import Speller, shape_work
from workbench.install.ledger import Claim, Entry, laid
from workbench.install.names import forbidden
from workbench.install.plan import Work
from workbench.install.state import FILE_CHANGED, TargetState
from workbench.model.change import Action, Change
from workbench.model.layout import Placement
from workbench.model.problem import Problem, problem, refused

CHANGE_REPLACED = Code(
    "change-replaced", "warning", "A file changed since its install is backed up and replaced."
)

RESTORED = "restored from the backup"


def changed_since(state: TargetState, path: str, owner: str) -> Problem:
    message = (
        f"{path} has changed since {owner} was installed, and the change would be lost; "
        "move the file out of the way first"
    )
    return problem(FILE_CHANGED, message, state.files.locate(path))


def action_of(before: Blob | None, after: Blob | None) -> Action:
    if after is None:
        return "delete"
    return "link" if isinstance(after, Link) else "create" if before is None else "replace"


class Comparison:
    def __init__(self, state: TargetState) -> None:
        self.state = state
        self.problems: list[Problem] = []
        self._claims = dict(state.ledger.claims)
        self._canvases: list[Canvas] = []
        self._changes: dict[str, Change] = {}
        self._steps: list[Step] = []
        self._relied: list[Blob] = []
        self._released: list[str] = []
        self._speller = Speller(state.site)
        self._fresh: set[str] = set()
        self._leaving: set[str] = set()
        self._swept: set[str] = set()  # paths that held nothing of anybody else's once we were done

    def add(
        self, format: str, canvas: Canvas, before: Sequence[Entry], after: Sequence[Entry]
    ) -> None:
        """Take in one format's canvas, and its packages now and afterwards."""
        self._canvases.append(canvas)
        self._fresh = {e.installed.package.id for e in after if e.installed.fresh}
        self._leaving = {e.installed.package.id for e in before}
        self._leaving -= {e.installed.package.id for e in after}
        self._swept = {path for entry in before for path in entry.installed.payload.clears}
        self._swept |= self.state.ledger.folders
        cells = self._speller.respell(canvas.cells)
        released = [p for p, c in self._claims.items() if c.format == format and p not in cells]
        pending = self._unsettled(format, cells)
        self.state.site.prepare([*released, *pending])
        for path in (*released, *pending):
            try:
                if path in cells:
                    self._lay(format, path, cells[path])
                else:
                    self._release(path)
            except Refusal as refusal:
                self.problems.append(refused(refusal))

    def finish(self) -> tuple[tuple[Change, ...], Work]:
        state, changes = self.state, self._changes

        def wanted(folder: str) -> bool:
            return all(canvas.is_folder(folder) for canvas in self._canvases)

        self._steps.sort()
        work, problems = shape_work(state, self._steps, changes, self._released, wanted)
        self.problems += problems
        ours = {folder for folder in work.made if not state.untouched.is_folder(folder)}
        folders = state.ledger.folders.difference(work.emptied) | ours
        if self._released:
            folders = frozenset(f for f in folders if f in ours or state.site.kind(f) == "folder")
        ledger = state.ledger._replace(claims=self._claims, folders=folders)
        _join_moves(changes)
        shown = tuple(changes[path] for path in sorted(changes))
        return shown, work._replace(ledger=ledger, relied=tuple(self._relied))

    def _unsettled(self, format: str, cells: Mapping[str, Cell]) -> list[str]:
        """The paths worth a look. What a kept package wrote is left alone, changed or not."""
        pending = []
        for path, cell in cells.items():
            claim, placement = self._claims.get(path), cell.placement
            if claim is None:
                if reason := forbidden(path):
                    message = f'the path "{path}" {reason}; {cell.owners[-1]} may not use it'
                    source = placement.source if placement else None
                    self.problems.append(problem(UNSAFE_PATH, message, source))
                    continue
                if placement is None and self._came_later(path, cell):
                    continue
            elif claim.format != format:
                if placement:
                    message = f"{claim.owners[-1]} and {cell.owners[-1]} both want {path}"
                    self.problems.append(problem(FILE_CONFLICT, f"{message}; leave one out"))
                continue
            elif self._fresh.isdisjoint(cell.owners) and _holds(claim, placement):
                if claim.owners != cell.owners:
                    self._claims[path] = claim._replace(owners=cell.owners)
                continue
            pending.append(path)
        return pending

    def _came_later(self, path: str, cell: Cell) -> bool:
        """A save or a setting in a kept package's folder, which only a new install of it clears."""
        return self._fresh.isdisjoint(cell.owners) and not self._swept.isdisjoint(
            {path, *folders_above([path])}
        )

    def _lay(self, format: str, path: str, cell: Cell) -> None:
        claim, placement = self._claims.get(path), cell.placement
        now = self.state.site.look(path)
        displaced = claim.displaced if claim else now
        new = laid(placement) if placement else None
        if placement or displaced:
            self._claims[path] = Claim(new, displaced, format, cell.owners)
        elif claim:
            del self._claims[path]
        owner = cell.owners[-1]
        if placement is None:
            if self._step(path, claim, now, None, owner):
                self._changes[path] = Change("delete", path, owner, None, now)
            return
        if new is not None and not self._step(path, claim, now, new, owner):
            return
        action: Action = "create" if now is None else "patch" if cell.patched else "replace"
        source = placement.source
        if cell.patched and new is None:  # foreseen, with nothing to try it on
            action = "patch"
        elif isinstance(new, Link):
            action = "link"
        elif cell.moved_from and now is None and same(self.state.site.look(cell.moved_from), new):
            action, source = "move", cell.moved_from
        self._changes[path] = Change(
            action,
            path,
            placement.package or owner,
            source,
            now,
            placement.content,
            placement.note,
            placement.outside,
            cell.hunks,
            cell.excerpts,
        )

    def _release(self, path: str) -> None:
        """No package wants the path any more, so it goes back to what it was."""
        claim = self._claims.pop(path)
        self._released.append(path)
        now, old, owner = self.state.site.look(path), claim.displaced, claim.owners[-1]
        if self._step(path, claim, now, old, owner):
            note = RESTORED if old else ""
            self._changes[path] = Change(action_of(now, old), path, owner, None, now, old, note)

    def _step(
        self, path: str, claim: Claim | None, now: Blob | None, new: Blob | None, owner: str
    ) -> bool:
        """Note the step from one content to the other, and say whether there is one."""
        if same(now, new):
            if now:
                self._relied.append(now)
            return False
        if claim and now and not same(now, claim.content) and not same(now, claim.displaced):
            self.problems.append(self._changed(path, claim))
        self._steps.append(Step(path, now, new, owner))
        return True

    def _changed(self, path: str, claim: Claim) -> Problem:
        state = self.state
        if state.target.kind == "image" and claim.displaced:
            # Going on would mix our backups of one release of the system into another.
            message = (
                f"{path} is not what installing {claim.owners[-1]} left in {state.target.label}; "
                "if this is a new image under the old name, rename it, or move these records away"
            )
            return problem(FILE_CHANGED, message, state.site.records.root)
        if not self._fresh or self._leaving.issuperset(claim.owners):
            return changed_since(self.state, path, claim.owners[-1])
        message = (
            f"{path} has changed since {claim.owners[-1]} was installed; "
            "the changed file is backed up, and undo brings it back"
        )
        return problem(CHANGE_REPLACED, message, self.state.files.locate(path))


def _join_moves(changes: dict[str, Change]) -> None:
    """A moved file is one change. If the same content stays at its old path, it is only a copy."""
    for move in [change for change in changes.values() if change.action == "move"]:
        left = changes.get(move.source or "")
        if left is None:
            changes[move.path] = move._replace(action="create", source=None)
        elif left.action == "delete":
            del changes[left.path]


def _holds(claim: Claim, placement: Placement | None) -> bool:
    if placement is None:
        return claim.content is None
    return placement.content is not None and same(claim.content, laid(placement))
