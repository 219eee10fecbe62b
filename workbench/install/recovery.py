"""Ends a transaction that has a journal: forward if its ledger is in place, else backward.

Either way can itself be interrupted and run again.
"""

import os
import shutil
from contextlib import suppress

from workbench.errors import Code, Refusal
from workbench.files.access import sync_folder
from workbench.files.blob import Blob, BytesBlob, FileBlob
from workbench.install.content import Link, Stored
from workbench.install.journal import Journal, read_journal
from workbench.install.ledger import decode_ledger
from workbench.install.records import Records, read_record
from workbench.install.sites.mover import Mover
from workbench.install.state import CONTENT_LOST
from workbench.model.problem import Problem, problem

RECOVERED = Code("recovered", "note", "An interrupted change was finished or rolled back.")


def settle(mover: Mover) -> tuple[Problem, ...]:
    """The caller holds the lock."""
    records = mover.records

    def find(wanted: Stored) -> Blob:
        staged = records.staged("keep", wanted.sha256())
        if found := FileBlob(staged) if os.path.isfile(staged) else records.backup(wanted.sha256()):
            return found
        raise Refusal(CONTENT_LOST, f"the backup of {wanted.label} is gone", records.root)

    journal = read_journal(records.journal, find)
    if (ledger := read_record(records.ledger)) is not None and (journal or mover.elsewhere):
        decode_ledger(ledger, records.ledger, find)  # refuses a newer or damaged one
    if journal is None:
        _sweep(mover)
        return tuple(mover.notes)
    if _is_committed(records, journal):
        finish(mover, journal)
        outcome = "has now been finished"
    else:
        _roll_back(mover, journal)
        outcome = "has been rolled back"
    return (problem(RECOVERED, f'"{journal.title}" was interrupted, and {outcome}'), *mover.notes)


def _is_committed(records: Records, journal: Journal) -> bool:
    ledger = read_record(records.ledger)
    return journal.ledger_after == (None if ledger is None else BytesBlob(ledger).sha256())


def _roll_back(mover: Mover, journal: Journal) -> None:
    mover.swap_back(journal)
    mover.tidy()
    os.unlink(mover.records.journal)
    sync_folder(mover.records.root)
    _sweep(mover)


def finish(mover: Mover, journal: Journal) -> None:
    records = mover.records
    mover.tidy()
    if journal.undoes:
        for name in journal.backups:
            with suppress(FileNotFoundError):
                os.unlink(records.path("backups", name))
        with suppress(FileNotFoundError):
            os.unlink(records.history(journal.number))
        _drop(records.staged("old"))
        os.unlink(records.journal)
    else:
        os.makedirs(records.path("backups"), exist_ok=True)
        os.makedirs(records.path("history"), exist_ok=True)
        names = os.listdir(keep) if os.path.isdir(keep := records.staged("keep")) else []
        kept = {records.staged("keep", name): name for name in names}
        for index, step in enumerate(journal.steps):
            if step.before and not isinstance(step.before, Link):
                kept[records.staged("old", str(index))] = step.before.sha256()
        for path, name in kept.items():
            with suppress(FileNotFoundError):
                os.replace(path, records.path("backups", name))
        sync_folder(records.path("backups"))
        _drop(records.staged("old"))
        os.replace(records.journal, records.history(journal.number))
        sync_folder(records.path("history"))
    sync_folder(records.root)
    _sweep(mover)


def _sweep(mover: Mover) -> None:
    """With no journal, what is staged is only copies, unless the journal was deleted or edited."""
    staged, old = mover.records.staged(), mover.records.staged("old")
    if os.path.isdir(old) and any(name.isdecimal() for name in os.listdir(old)):
        os.rename(
            old, mover.refuge("displaced", "no journal says where some displaced files belong")
        )
    _drop(staged)


def _drop(folder: str) -> None:
    if os.path.lexists(folder):
        shutil.rmtree(folder)
