"""Unsaved edits, and the history that undoes them."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from workbench.documents import Document, load, syntax_of
from workbench.errors import Code, Refusal
from workbench.files.disk import Disk, split_locator
from workbench.files.paths import is_within
from workbench.model.problem import Edit
from workbench.project.workspace import Workspace

READ_ONLY = Code("read-only", "error", "The file, or the whole workspace, is not to be changed.")

T = TypeVar("T")
Moves = tuple[tuple[str, str], ...]


class Draft(NamedTuple):
    saved: bytes  # the file as it was when editing began
    content: bytes


class _Step(NamedTuple):
    title: str
    before: Mapping[str, Document]
    after: Mapping[str, Document]
    moves: Moves
    run: object  # steps of one run, such as the keystrokes in one field, count as one


def moved(path: str, moves: Moves) -> str:
    """Where a path is once some renames are made."""
    for old, new in moves:
        if is_within(path, old):
            path = new + path[len(old) :]
    return path


def saved_document(workspace: Workspace, file: str) -> Document:
    """A file as the workspace read it, which is what the user has seen."""
    if owned := workspace.owner(file):
        if owned[1].read_only:
            raise Refusal(READ_ONLY, owned[1].read_only, file)
        return owned[1].document
    syntax = syntax_of(os.path.basename(file))
    if syntax is None:
        raise Refusal(READ_ONLY, "only .toml, .json, .yaml and manifest files can be edited", file)
    return load(Disk().read(file), syntax)


class Drafts:
    """`read` gives a file's saved document when it is first edited."""

    def __init__(self, read: Callable[[str], Document]) -> None:
        self._read = read
        self._saved: dict[str, bytes] = {}
        self._documents: dict[str, Document] = {}
        self._done: list[_Step] = []
        self._undone: list[_Step] = []
        self.unsaved: Mapping[str, Draft] = {}  # a new mapping after every change
        self.moves: Moves = ()  # renames that wait for the save

    def contents(self) -> dict[str, bytes]:
        return {file: draft.content for file, draft in self.unsaved.items()}

    def document(self, file: str) -> Document | None:
        """The latest text of a file that has been edited, saved since or not."""
        return self._documents.get(file)

    def saved(self, file: str) -> bytes | None:
        return self._saved.get(file)

    def edited_files(self) -> list[str]:
        return list(self._saved)

    def moves_with(self, file: str) -> Moves:
        """The waiting renames that were made together with an edit of a file that they move."""
        steps = (step for step in (*self._done, *self._undone) if file in step.before)
        made = {frozenset(move) for step in steps for move in step.moves}
        return tuple(m for m in self.moves if frozenset(m) in made and is_within(file, m[0]))

    def trial(
        self, edits: Iterable[Edit], start: Mapping[str, Document] | None = None
    ) -> dict[str, tuple[Document, Document]]:
        """Each file before and after some edits, without making them."""
        results: dict[str, tuple[Document, Document]] = {}
        for file, change in edits:
            if file not in results:
                current = (start or {}).get(file) or self._documents.get(file) or self._read(file)
                results[file] = (current, current)
            try:
                results[file] = (results[file][0], change(results[file][1]))
            except Refusal as refusal:
                refusal.file = refusal.file or file
                raise
        return results

    def apply(
        self,
        title: str,
        edits: Iterable[Edit],
        moves: Moves = (),
        *,
        run: object = None,
        afresh: bool = False,
    ) -> None:
        """Make edits as one step, or none of them.

        They join the last step if it has the same `run`. With `afresh` they take its place,
        so that what was typed on the way leaves no trace in the file.
        """
        last = self._done[-1] if self._done and run and self._done[-1].run is run else None
        results = self.trial(edits, last.before if last and afresh else None)
        before = {file: pair[0] for file, pair in results.items()}
        after = {file: pair[1] for file, pair in results.items()}
        for file, document in before.items():
            self._saved.setdefault(file, document.to_bytes())
        if last:
            self._done.pop()
            before = {**before, **last.before}
            after = {**(last.before if afresh else last.after), **after}
        if moves or any(before[file].to_bytes() != after[file].to_bytes() for file in after):
            self._done.append(_Step(title, before, after, moves, run))
            self._undone.clear()
        self._queue(moves)
        self._show(after)

    def follow_up(self, edits: Iterable[Edit]) -> None:
        """Make edits that are no step of their own: the next save works them out afresh."""
        results = self.trial(edits)
        for file, (before, _) in results.items():
            self._saved.setdefault(file, before.to_bytes())
        self._show({file: after for file, (_, after) in results.items()})

    def retract(self, run: object) -> None:
        """Take back a run as if it had never been typed."""
        if self._done and self._done[-1].run is run:
            self._show(self._done.pop().before)

    def undo(self) -> tuple[str, list[str]] | None:
        """The title and the files of the step that was undone, if there was one."""
        if not self._done:
            return None
        step = self._done.pop()._replace(run=None)
        self._undone.append(step)
        self._queue((new, old) for old, new in step.moves)
        self._show(step.before)
        return step.title, list(step.before)

    def redo(self) -> tuple[str, list[str]] | None:
        if not self._undone:
            return None
        step = self._undone.pop()
        self._done.append(step)
        self._queue(step.moves)
        self._show(step.after)
        return step.title, list(step.after)

    def restore(self, file: str, draft: Draft, moves: Moves) -> None:
        """Take up a draft from an earlier run. A save still notices if the file has moved on."""
        if file not in self._documents and not os.path.exists(split_locator(file)[0]):
            syntax = syntax_of(os.path.basename(file))
            self._documents.update({file: load(draft.saved, syntax)} if syntax else {})
        self.apply(
            "restore the unsaved edit",
            [Edit(file, lambda document: load(draft.content, document.syntax))],
            tuple(move for move in moves if move not in self.moves),
        )
        self.rebase(file, draft.saved)

    def rebase(self, file: str, saved: bytes) -> None:
        """Record what the file on disk now holds, keeping the draft."""
        self._saved[file] = saved
        self._show({file: self._documents[file]})

    def mark_saved(self) -> None:
        for file, draft in self.unsaved.items():
            self.rebase(file, draft.content)
        moves, self.moves = self.moves, ()

        def renamed(by_file: Mapping[str, T]) -> dict[str, T]:
            return {moved(file, moves): value for file, value in by_file.items()}

        self._saved, self._documents = renamed(self._saved), renamed(self._documents)
        for steps in (self._done, self._undone) if moves else ():
            steps[:] = [s._replace(before=renamed(s.before), after=renamed(s.after)) for s in steps]

    def _queue(self, moves: Iterable[tuple[str, str]]) -> None:
        """A rename and its reverse cancel out."""
        for old, new in moves:
            rest = tuple(move for move in self.moves if move != (new, old))
            self.moves = rest if rest != self.moves else (*rest, (old, new))

    def forget(self, file: str) -> None:
        """Drop a file's draft and its history, as when another program's version wins."""
        self._queue((new, old) for old, new in self.moves_with(file))
        self._saved.pop(file, None)
        self._documents.pop(file, None)
        for steps in (self._done, self._undone):
            steps[:] = [_without(step, file) for step in steps if set(step.before) != {file}]
        if list(self.unsaved) == [file]:
            self.moves = ()
        self.unsaved = {name: draft for name, draft in self.unsaved.items() if name != file}

    def _show(self, documents: Mapping[str, Document]) -> None:
        unsaved = dict(self.unsaved)
        for file, document in documents.items():
            self._documents[file] = document
            unsaved[file] = Draft(self._saved[file], document.to_bytes())
        self.unsaved = {file: one for file, one in unsaved.items() if one.saved != one.content}


def _without(step: _Step, file: str) -> _Step:
    return step._replace(
        before={name: document for name, document in step.before.items() if name != file},
        after={name: document for name, document in step.after.items() if name != file},
        moves=tuple(
            move
            for move in step.moves
            if not (file in step.before and any(is_within(file, end) for end in move))
        ),
    )
