"""Turns what a target should hold into a plan, by composing every package over its own files."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.formats.canvas import Canvas
from workbench.formats.protocol import Format
from workbench.formats.registry import format_named
from workbench.install.comparing import Comparison
from workbench.install.ledger import Entry
from workbench.install.plan import Plan
from workbench.install.records import damaged
from workbench.install.state import TargetState
from workbench.model.collecting import collector_paused
from workbench.model.context import Context
from workbench.model.layout import Artifact, Installed, Job, Payload, Toolbox
from workbench.model.package import Package
from workbench.model.problem import Problem, distinct, problem, refused

DOWNGRADE = Code("downgrade", "error", "The target holds a newer version of the package.")
WRONG_TARGET = Code(
    "wrong-target-kind", "error", "The format cannot be installed to such a target."
)

COPIED = "copied, since this target allows no symlinks"
_KINDS = {"folder": "a folder", "image": "a file", "device": "a device"}


class Wish(NamedTuple):
    """One of `installed_in`'s packages, kept as it is, or any other, which is laid out afresh."""

    package: Package
    explicit: bool
    carried: bool = False  # nested in another package: recorded, but with no files of its own


@collector_paused()
def make_plan(
    state: TargetState,
    wishes: Mapping[str, Sequence[Wish]],
    context: Context,
    *,
    title: str,
    tools: Toolbox,
    find: Callable[[Artifact], Blob | None],
    problems: Sequence[Problem] = (),
    allow_downgrade: bool = False,
) -> Plan:
    """`wishes` holds, for each format to plan, all that the target should hold, in load order."""
    found = [*problems, *state.problems]
    entries = {e.installed.package.format: list[Entry]() for e in state.ledger.entries}
    for entry in state.ledger.entries:
        entries[entry.installed.package.format].append(entry)
    comparison = Comparison(state)
    for name, wished in wishes.items():
        before = entries.get(name, [])
        lineup = _Lineup(state, format_named(name), before, found, allow_downgrade)
        try:
            job = Job(context, state.untouched, (), tools, find, state.is_new)
            entries[name], canvas = lineup.compose(wished, job)
            comparison.add(name, canvas, before, entries[name])
        except Refusal as refusal:
            found.append(refused(refusal))
    after = tuple(entry for group in entries.values() for entry in group)
    changes, work = comparison.finish()
    game = (context.game or state.game) if after else None
    made = state.ledger.made_target or (state.ledger_bytes is None and state.is_new)
    ledger = work.ledger._replace(entries=after, game=game, made_target=made)
    work = work._replace(ledger=ledger, context=context)
    wanted = tuple(each for entry in after for each in entry.installed.payload.wanted)
    return Plan(title, state, changes, distinct(found + comparison.problems), wanted, work)


class _Lineup:
    """Works out one format's parts, and lays them on a canvas."""

    def __init__(
        self,
        state: TargetState,
        format: Format,
        before: Sequence[Entry],
        problems: list[Problem],
        allow_downgrade: bool,
    ) -> None:
        self.state, self.format, self.before = state, format, before
        self.problems, self.allow_downgrade = problems, allow_downgrade

    def compose(self, wishes: Sequence[Wish], job: Job) -> tuple[list[Entry], Canvas]:
        format, state = self.format, self.state
        self._check_kind()
        unmanaged = state.unmanaged(format.name, job.context)
        theirs = {other.package for other in unmanaged}
        wishes = [wish for wish in wishes if wish.package not in theirs]
        ours = {self._id(wish.package) for wish in wishes if not wish.carried}
        others = [o for o in unmanaged if self._id(o.package) not in ours and not state.covered(o)]
        job = job._replace(packages=[o.package for o in others] + [w.package for w in wishes])

        kept = {entry.installed.package: entry for entry in self.before}
        staying = {wish.package for wish in wishes}
        rivals: dict[str, list[Installed]] = {}
        leaving = (e.installed for e in self.before if e.installed.package not in staying)
        for part in (*unmanaged, *leaving):
            rivals.setdefault(self._id(part.package), []).append(part)
        entries = []
        for wish in wishes:
            if entry := kept.get(wish.package):
                installed = entry.installed._replace(explicit=wish.explicit)
                entries.append(entry._replace(installed=installed))
            else:
                entries.append(self._fresh(wish, rivals.get(self._id(wish.package), []), job))

        parts = [*others, *(entry.installed for entry in entries)]
        try:
            return entries, self._lay(parts, job)
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            # A format trusts the facts that it recorded, but a ledger can be edited. If the
            # fault is not the ledger's, it happens again without the kept parts.
            self._lay([part for part in parts if part.fresh or not part.managed], job)
            raise damaged(state.site.records.ledger) from error

    def _lay(self, parts: Sequence[Installed], job: Job) -> Canvas:
        canvas = Canvas(self.state.untouched)
        try:
            self.problems.extend(self.format.compose(parts, canvas, job))
        except Refusal as refusal:
            self.problems.append(refused(refusal))
        self.problems += canvas.problems
        return canvas

    def _fresh(self, wish: Wish, rivals: list[Installed], job: Job) -> Entry:
        ours = [rival for rival in rivals if rival.managed]
        payload = Payload()
        if not wish.carried:
            self._check_downgrade(wish.package, ours or rivals)
            payload = self._payload(wish.package, job)
            replaced = [path for r in rivals if not r.managed for path in r.payload.clears]
            payload = payload._replace(clears=tuple(dict.fromkeys((*payload.clears, *replaced))))
        return Entry(Installed(wish.package, payload, wish.explicit, fresh=True), wish.carried)

    def _payload(self, package: Package, job: Job) -> Payload:
        try:
            payload = self.format.payload(package, job)
        except Refusal as refusal:
            self.problems.append(refused(refusal))
            return Payload()
        self.problems += payload.problems
        if self.state.site.links and self.state.ledger.links:
            return payload
        files = tuple(
            each._replace(link=False, note=each.note or COPIED) if each.link else each
            for each in payload.files
        )
        return payload._replace(files=files)

    def _check_kind(self) -> None:
        target, format = self.state.target, self.format
        if target.kind != "none" and target.kind not in format.target_kinds:
            message = (
                f"{target.label} is {_KINDS[target.kind]}, but the target of "
                f"{format.title} packages is {format.target_help}"
            )
            self.problems.append(problem(WRONG_TARGET, message))

    def _check_downgrade(self, new: Package, rivals: list[Installed]) -> None:
        old = [r.package for r in rivals if r.package.version and r.package.version_known]
        if self.allow_downgrade or not (old and new.version and new.version_known):
            return
        if any(each.version == new.version for each in old):
            return
        if self.format.newest_first([new, *old])[-1] is new:
            message = (
                f"the target holds {old[0].title}, which is newer than {new.version}; "
                "pass --allow-downgrade to go back"
            )
            self.problems.append(problem(DOWNGRADE, message, new.file))

    def _id(self, package: Package) -> str:
        return self.format.normalise(package.id)
