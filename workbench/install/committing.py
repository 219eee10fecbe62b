"""The order of one transaction: stage, check, journal, swap, commit."""

import os
from collections.abc import Callable
from contextlib import suppress

from workbench.errors import Code, Refusal
from workbench.files.access import sync_folder
from workbench.files.blob import Blob, BytesBlob
from workbench.install.content import Link, Step
from workbench.install.journal import Journal, encode_journal
from workbench.install.ledger import as_copy, encode_ledger
from workbench.install.plan import Plan, Work
from workbench.install.records import Records, read_record
from workbench.install.recovery import finish, settle
from workbench.install.sites.mover import Mover
from workbench.install.staging import Staging, moved
from workbench.install.undoing import earlier_ledger
from workbench.model.problem import Problem, problem
from workbench.model.wording import counted

LINKS_COPIED = Code("links-copied", "warning", "The disk allows no symlinks, so files were copied.")


def carry_out(
    plan: Plan,
    mover: Mover,
    progress: Callable[[int, int, str], None] | None,
    cancelled: Callable[[], bool] | None,
) -> tuple[Problem, ...]:
    """The caller holds the lock."""
    state, records = plan.state, mover.records
    settle(mover)
    if state.problems or read_record(state.site.records.ledger) != state.ledger_bytes:
        raise moved(plan.target.label)
    try:
        staging = Staging(records, len(plan.work.steps) + 1, progress, cancelled)
        work, notes = _with_links_allowed(plan.work, records)
        journal = _prepare(plan, work, mover, staging)
        os.replace(records.staged("journal.json"), records.journal)
        sync_folder(records.root)
        mover.swap(journal, staging)
        if journal.ledger_after is None:
            os.unlink(records.ledger)
        else:
            os.replace(records.staged("ledger.json"), records.ledger)
    except BaseException:
        # The first failure is the one to report. What cannot be done now stays in the journal.
        with suppress(OSError, Refusal):
            settle(mover)
            mover.tidy()
        raise
    # Committed: a failure from here on costs only tidiness, and the next command makes it good.
    with suppress(OSError, Refusal):
        sync_folder(records.root)
        finish(mover, journal)
    if progress:
        progress(len(work.steps) + 1, len(work.steps) + 1, "done")
    return (*notes, *mover.notes)


def _prepare(plan: Plan, work: Work, mover: Mover, staging: Staging) -> Journal:
    """Stage all that the transaction will write, its journal and ledger included."""
    records = mover.records
    staging.advance(plan.title, 0)
    mover.stage(work, staging)
    staging.start_flushing()
    if undone := work.undoes:
        ledger = earlier_ledger(records, undone)
        number, before, backups = undone.number, None, undone.backups
    else:
        earlier, history, inherited = _past(plan, mover, staging)
        number, before = len(history) + 1, earlier.sha256() if earlier else None
        ledger = _next_ledger(work, (*history, plan.title), staging)
        staging.keep([earlier] if earlier else [])
        leaving = {blob.sha256() for blob in _displaced(work.steps)}
        added = staging.kept | {name for name in leaving if not records.backup(name)}
        backups = tuple(sorted(added - inherited))
    after = None if ledger is None else BytesBlob(ledger).sha256()
    journal = Journal(
        plan.title,
        number,
        bool(undone),
        work.steps,
        work.made,
        work.emptied,
        before,
        after,
        backups,
    )
    journal = mover.annotate(journal)
    encoded = encode_journal(journal)
    staging.flush(mover.staged_folders())
    if ledger is not None:
        staging.write_record("ledger.json", ledger)
    staging.write_record("journal.json", encoded)
    staging.advance("checking the target", 0)
    # Last, so that the target has the least time in which to change unnoticed.
    mover.check(work, plan.state.site)
    return journal


def _past(
    plan: Plan, mover: Mover, staging: Staging
) -> tuple[Blob | None, tuple[str, ...], set[str]]:
    """The ledger that an undo will put back, its history, and the backups that come with it."""
    state = plan.state
    if state.ledger_bytes is None:
        return None, (), set()
    if not mover.elsewhere:
        return BytesBlob(state.ledger_bytes), state.history, set()
    # A copy of an image starts its own history, from the image that it was made from.
    backups = [blob for blob in state.ledger.blobs() if state.site.records.backup(blob.sha256())]
    staging.keep(backups)
    earlier = encode_ledger(state.ledger._replace(history=()), plan.work.context)
    return BytesBlob(earlier), (), {blob.sha256() for blob in backups}


def _next_ledger(work: Work, history: tuple[str, ...], staging: Staging) -> bytes:
    """Also keeps what the ledger names but the target will not hold, such as patches."""
    ledger = work.ledger._replace(history=history, transaction=os.urandom(8).hex())
    held = {claim.content for claim in ledger.claims.values() if claim.content}
    if others := [blob for blob in ledger.blobs() if blob not in held]:
        hashes = {blob.sha256() for blob in (*held, *_displaced(work.steps))}
        staging.keep(blob for blob in others if blob.sha256() not in hashes)
    return encode_ledger(ledger, work.context)


def _displaced(steps: tuple[Step, ...]) -> list[Blob]:
    return [step.before for step in steps if step.before and not isinstance(step.before, Link)]


def _with_links_allowed(work: Work, records: Records) -> tuple[Work, tuple[Problem, ...]]:
    """Only trying tells whether a disk takes symlinks, and planning may not try."""
    links = sum(isinstance(step.after, Link) and bool(step.after.content) for step in work.steps)
    if not links:
        return work, ()
    try:
        os.symlink("new", records.staged("probe"))
    except (OSError, NotImplementedError):
        steps = tuple(step._replace(after=as_copy(step.after)) for step in work.steps)
        message = (
            f"this disk allows no symlinks, so it got copies of {counted(links, 'file')}; "
            "install again after changing a source"
        )
        work = work._replace(steps=steps, ledger=work.ledger.without_links())
        return work, (problem(LINKS_COPIED, message, records.base),)
    return work, ()
