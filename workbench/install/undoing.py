"""Plans the step back from the latest transaction."""

from workbench.errors import Code, Refusal
from workbench.install.comparing import RESTORED, action_of, changed_since
from workbench.install.content import Step, same
from workbench.install.guards import shape_work
from workbench.install.journal import Journal, read_journal
from workbench.install.plan import Plan, Work
from workbench.install.records import RECORD_DAMAGED, Records
from workbench.install.state import TargetState
from workbench.model.change import Change
from workbench.model.problem import distinct, refused

NOTHING_TO_UNDO = Code("nothing-to-undo", "error", "The target's history is empty.")


def plan_undo(state: TargetState) -> Plan:
    try:
        journal = _latest(state)
        state.site.prepare([step.path for step in journal.steps])
    except Refusal as refusal:
        problems = (*state.problems, refused(refusal))
        return Plan("undo", state, problems=problems, work=Work(ledger=state.ledger))
    found = list(state.problems)
    steps, changes = [], {}
    for path, old, written, package in journal.steps:
        try:
            now = state.site.look(path)
            if same(now, old):
                continue
            if now and not same(now, written):
                found.append(changed_since(state, path, package))
        except Refusal as refusal:
            found.append(refused(refusal))
            continue
        steps.append(Step(path, now, old, package))
        note = RESTORED if old else ""
        changes[path] = Change(action_of(now, old), path, package, None, now, old, note)
    made = set(journal.made)
    paths = [step.path for step in journal.steps]
    work, misfits = shape_work(state, steps, changes, paths, lambda folder: folder not in made)
    shown = tuple(changes[path] for path in sorted(changes))
    work = work._replace(undoes=journal)
    return Plan(f"undo {journal.title}", state, shown, distinct(found + misfits), work=work)


def earlier_ledger(records: Records, journal: Journal) -> bytes | None:
    """The ledger that a transaction replaced, byte for byte."""
    if journal.ledger_before is None:
        return None
    backup = records.backup(journal.ledger_before)
    if backup is None or backup.sha256() != journal.ledger_before:
        message = f'the ledger from before "{journal.title}" is lost or damaged; use remove instead'
        raise Refusal(RECORD_DAMAGED, message, records.path("backups", journal.ledger_before))
    return backup.read(backup.size)


def _latest(state: TargetState) -> Journal:
    if not state.history:
        raise Refusal(NOTHING_TO_UNDO, f"there is nothing to undo in {state.target.label}")
    records, number = state.site.records, len(state.history)
    journal = read_journal(records.history(number), state.find)
    if journal is None or journal.number != number:
        message = f'the record of "{state.history[-1]}" is lost; use remove instead'
        raise Refusal(RECORD_DAMAGED, message, records.history(number))
    earlier_ledger(records, journal)
    return journal
