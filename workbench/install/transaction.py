"""Applies a plan so that the target ends wholly before or wholly after, whatever happens."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from workbench.errors import Code, Refusal
from workbench.files.access import UNWRITABLE, cause
from workbench.install.plan import Plan
from workbench.install.records import Records
from workbench.install.target import Target, visit
from workbench.model.problem import Problem, as_refusal

NOT_AN_IMAGE = Code("output-needs-image", "error", "Only an image can be installed to --output.")


def apply(
    plan: Plan,
    *,
    output: str | None = None,
    progress: Callable[[int, int, str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> tuple[Problem, ...]:
    """Make the plan's changes and return any warnings, or refuse and leave the target as it was."""
    from workbench.install.committing import carry_out
    from workbench.install.locking import locked

    for first in plan.obstacles():
        raise as_refusal(first)
    if output is not None and (plan.target.kind != "image" or plan.work.undoes):
        raise Refusal(NOT_AN_IMAGE, "--output is for installing to a .pdos image; leave it out")
    if plan.idle and output is None and not plan.state.problems:
        return ()
    mover = visit(plan.target).mover(output)
    with _explained(mover.records), locked(mover.records, cancelled):
        notes = carry_out(plan, mover, progress, cancelled)
    if plan.work.undoes and plan.state.ledger.made_target:
        with suppress(OSError):  # it is empty only once its first install is undone
            os.rmdir(mover.records.base)
    return notes


def recover(target: Target) -> tuple[Problem, ...]:
    """Finish or roll back an interrupted transaction, and say which."""
    if target.kind == "none":
        return ()
    site = visit(target)
    records = site.records
    if not any(map(os.path.lexists, (records.journal, records.staged()))):
        return ()
    from workbench.install.locking import locked
    from workbench.install.recovery import settle

    with _explained(records), locked(records):
        return settle(site.mover(None))


@contextmanager
def _explained(records: Records) -> Iterator[None]:
    """Turn the system's failures into refusals that say what became of the target."""
    from workbench.install.staging import DISK_FULL

    try:
        yield
    except OSError as error:
        outcome = "the target is as it was"
        if os.path.lexists(records.journal):
            outcome = "once that is put right, upsm-tui status rolls the change back or finishes it"
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise Refusal(DISK_FULL, f"the disk is full; {outcome}", records.base) from error
        named = (
            str(name).replace(records.staged("new"), records.base)
            for name in (error.filename, error.filename2)
            if name
        )
        where = next((name for name in named if not name.startswith(records.root)), records.base)
        raise Refusal(UNWRITABLE, f"cannot write here: {cause(error)}; {outcome}", where) from error
