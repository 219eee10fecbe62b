"""Keeps drafts in the user's state folder, so that a lost connection loses nothing."""

import base64
import json
import os
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.access import read_file, write_file
from workbench.files.homes import home
from workbench.limits import MANIFEST_BYTES
from workbench.model.problem import Problem, problem
from workbench.project.drafts import Draft, Moves

VERSION = 1

BAD_DRAFT = Code("bad-draft", "warning", "A kept draft is damaged or from a later upsm-tui.")


class Kept(NamedTuple):
    record: str  # the path of the file that keeps it
    file: str
    draft: Draft
    moves: Moves


def kept_drafts() -> tuple[list[Kept], list[Problem]]:
    """Every draft that an earlier run left, newest last. One that cannot be read stays there."""
    try:
        with os.scandir(home("state", "drafts")) as entries:
            records = sorted((e.stat().st_mtime, e.path) for e in entries if e.name[-5:] == ".json")
    except OSError:
        return [], []
    kept, problems = [], []
    for _, record in records:
        try:
            kept.append(_read(record))
        except Refusal as refusal:
            problems.append(problem(BAD_DRAFT, refusal.message, record))
    return kept, problems


def discard(*kept: Kept) -> None:
    for one in kept:
        with suppress(OSError):
            os.unlink(one.record)


def _read(record: str) -> Kept:
    try:
        data = json.loads(read_file(record, 4 * MANIFEST_BYTES))
        if data["version"] > VERSION:
            message = "a later upsm-tui kept this unsaved edit; upgrade to get it back"
            raise Refusal(BAD_DRAFT, message, record)
        saved, content = (base64.b64decode(data[name], validate=True) for name in Draft._fields)
        moves = tuple((os.fspath(old), os.fspath(new)) for old, new in data["moves"])
        return Kept(record, os.fspath(data["file"]), Draft(saved, content), moves)
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        message = "this kept draft is damaged, and is left as it is; delete it to end this warning"
        raise Refusal(BAD_DRAFT, message, record) from error


class Keeper:
    """Mirrors the unsaved drafts on a thread of its own, so that typing never waits for the disk.

    Each run has its own records: two windows on one file cannot overwrite each other's.
    """

    def __init__(self, failed: Callable[[Refusal], object]) -> None:
        self._failed, self._told = failed, False
        self._wanted: tuple[Mapping[str, Draft], Moves] = ({}, ())
        self._written: dict[str, Kept] = {}
        self._writing = threading.Lock()
        self._changed = threading.Event()
        self._thread: threading.Thread | None = None

    def keep(self, unsaved: Mapping[str, Draft], moves: Moves) -> None:
        self._wanted = (unsaved, moves)
        self._changed.set()
        if self._thread is None and unsaved:
            self._thread = threading.Thread(target=self._run, name="drafts", daemon=True)
            self._thread.start()

    def flush(self) -> bool:
        """Write now what is still to be written, and say whether that worked."""
        with self._writing:
            unsaved, moves = self._wanted
            try:
                for file, draft in unsaved.items():
                    self._write(file, draft, moves)
            except Refusal as refusal:
                if not self._told:
                    self._told = True
                    self._failed(refusal)
                return False
            for file in set(self._written) - set(unsaved):
                discard(self._written.pop(file))
            return True

    def _run(self) -> None:
        while self._changed.wait():
            self._changed.clear()
            self.flush()

    def _write(self, file: str, draft: Draft, moves: Moves) -> None:
        old = self._written.get(file)
        record = old.record if old else home("state", "drafts", f"{os.urandom(8).hex()}.json")
        kept = Kept(record, file, draft, moves)
        if kept != old or not os.path.exists(record):
            texts = {
                name: base64.b64encode(data).decode() for name, data in draft._asdict().items()
            }
            data = {"version": VERSION, "file": file, **texts, "moves": moves}
            write_file(record, json.dumps(data).encode(), private=True)
            self._written[file] = kept
