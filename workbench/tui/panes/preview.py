"""What installing would do to the target, or what saving would do to the files."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from workbench.model.change import Change
from workbench.model.problem import Problem, has_errors
from workbench.project.proposals import edit_of
from workbench.tui.drawing.lines import Line, Span, paragraph
from workbench.tui.panes.pane import PaneView
from workbench.tui.views import findings
from workbench.tui.views.changes import ChangeList, tally
from workbench.tui.views.view import View

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class Preview(PaneView):
    name = "Preview"
    scope = "preview"
    watches = ("outcome", "unsaved", "current")

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.list = ChangeList(bench)
        self.showing_edits = False
        self._subject: tuple[str, ...] | None = None
        self._tally = ""
        self._above = 0

    def minds(self, reactive: str) -> bool:
        return reactive == ("unsaved" if self.showing_edits else "outcome")

    def changed(self, reactive: str) -> None:
        self._follow()

    def switch(self) -> None:
        self.showing_edits = not self.showing_edits
        self._follow()

    def _follow(self) -> None:
        state, outcome = self.state, self.state.outcome
        changes: Sequence[Change] = outcome.plan.changes if outcome and outcome.plan else ()
        subject = outcome.subject if outcome else None
        if self.showing_edits:
            subject = ()
            changes = [edit_of(file, *draft) for file, draft in state.unsaved.items()] + [
                Change("move", new, "", old) for old, new in state.drafts.moves
            ]
        self.list.show(changes, afresh=subject != self._subject)
        self._subject, self._tally = subject, tally(changes)

    def _problems(self) -> Sequence[Problem]:
        return self.state.outcome.problems if self.state.outcome and not self.showing_edits else ()

    def title(self) -> str:
        if self.showing_edits:
            return "Preview: unsaved edits"
        if not (self.state.outcome and self.state.outcome.plan):
            return self.name
        return f"Preview: {'blocked; ' * has_errors(self._problems())}{self._tally}"

    def aside(self) -> Line:
        return [] if self.showing_edits else self.staleness()

    def badge(self) -> Span:
        if has_errors(self._problems()):
            return ("✗", "error")
        return (f"({len(self.list.changes):,})" if self.list.changes else "", "dim")

    def enter_hint(self) -> str:
        return "" if self.list.reading or not self.list.changes else "Read"

    def inner(self) -> View:
        return self.list

    def draw(self, width: int, height: int) -> list[Line]:
        room = height if not self.list.changes else max(2, height // 3)
        above = [] if self.list.reading else self._notices(width, room)
        if not self.list.changes and not has_errors(self._problems()):
            above += paragraph(self._why_empty(), width - 1, "dim", (" ", ""))
        self._above = len(above)
        return above + self.list.draw(width, height - len(above))

    def _notices(self, width: int, room: int) -> list[Line]:
        """What blocks the plan comes first, then what it wants the user to know."""
        ranked = findings.ranked(self._problems())
        lines: list[Line] = []
        for done, problem in enumerate(ranked):
            more = paragraph(findings.words(problem), width - 1, "", findings.mark(problem))
            if lines and len(lines) + len(more) > room:
                key = self.bench.keymap.label("messages")
                return [
                    *lines,
                    [(f"   and {len(ranked) - done} more; {key} shows all the messages", "dim")],
                ]
            lines += more[: room + 1]
        return lines

    def _why_empty(self) -> str:
        outcome = self.state.outcome
        if self.showing_edits:
            return (
                f"Nothing is unsaved. {self.bench.keymap.label('unsaved')} shows the install again."
            )
        if outcome is None:
            return "Select a package to see its install." if self.state.current else "Planning…"
        if outcome.plan is None:
            return "There is nothing to install here: this file describes no version of a package."
        return "Installing would change no file: the target already has all of this."

    def click(self, x: int, y: int, double: bool) -> None:
        self.list.click(x, y - self._above, double)

    def wheel(self, y: int, lines: int) -> None:
        self.list.wheel(y - self._above, lines)
