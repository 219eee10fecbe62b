"""A plan: the changes that the preview shows, and the work that makes exactly those."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.install.content import Step
from workbench.install.journal import Journal
from workbench.install.ledger import Ledger, encode_ledger
from workbench.install.state import TargetState
from workbench.install.target import Target
from workbench.model.change import Change
from workbench.model.context import Context
from workbench.model.layout import Artifact
from workbench.model.problem import Problem, has_errors, problem
from workbench.model.wording import counted

NO_TARGET = Code("no-target", "error", "Nothing can be installed until a target is chosen.")
NOT_AT_HAND = Code("not-at-hand", "error", "A file to install is not built or not downloaded.")


class Work(NamedTuple):
    steps: tuple[Step, ...] = ()  # sorted by path
    made: tuple[str, ...] = ()  # folders, parents first
    emptied: tuple[str, ...] = ()  # folders that go, children first
    relied: tuple[Blob, ...] = ()  # the target's files that were right already
    ledger: Ledger = Ledger()  # as it is to be
    context: Context = Context()
    undoes: Journal | None = None  # then the ledger is the one from before that transaction


@dataclass(frozen=True, eq=False)
class Plan:
    title: str
    state: TargetState = field(repr=False)
    changes: tuple[Change, ...] = ()
    problems: tuple[Problem, ...] = ()
    wanted: tuple[Artifact, ...] = ()
    work: Work = field(default=Work(), repr=False)

    @property
    def target(self) -> Target:
        return self.state.target

    @property
    def ok(self) -> bool:
        return not has_errors(self.problems)

    @cached_property
    def idle(self) -> bool:
        """Whether neither a file nor the ledger would change."""
        work = self.work
        if self.changes or work.undoes:
            return False
        try:
            now = encode_ledger(self.state.ledger, work.context, origins=False)
            return now == encode_ledger(work.ledger, work.context, origins=False)
        except Refusal:
            return False

    def obstacles(self) -> tuple[Problem, ...]:
        """Why the plan cannot be applied."""
        found = [each for each in self.problems if each.severity == "error"]
        if self.target.kind == "none":
            found.append(problem(NO_TARGET, "no target is chosen; name one with --target"))
        foreseen = [c for c in self.changes if c.after is None and c.action != "delete"]
        if foreseen and self.ok:  # Otherwise an error has said why.
            first, more = foreseen[0], len(foreseen) - 1
            message = f"{first.path} cannot be installed yet: {first.note or 'it is not at hand'}"
            if more:
                message += f" (and {counted(more, 'more file')} like it)"
            found.append(problem(NOT_AT_HAND, message, first.source))
        return tuple(found)
