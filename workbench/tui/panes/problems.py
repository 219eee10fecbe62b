"""Every problem of the workspace, and of the selected package's tree and plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from workbench.model.problem import Problem
from workbench.tui.drawing.lines import SEVERITY_MARKS, Line, Span, paragraph, spread
from workbench.tui.panes.pane import PaneView
from workbench.tui.state import Spot
from workbench.tui.views import findings
from workbench.tui.views.view import Rows, cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class Problems(PaneView, Rows):
    name = "Problems"
    scope = "problems"
    watches = ("findings",)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.rows: Sequence[Problem] = ()
        self._counts = Counter[str]()

    @property
    def problem(self) -> Problem | None:
        return self.rows[self.cursor] if self.cursor < len(self.rows) else None

    def changed(self, reactive: str) -> None:
        self._counts = Counter(one.severity for one in self.state.findings.problems)
        self.searched()

    def searched(self) -> None:
        self.rows = self.state.findings.problems
        if query := self.query:
            self.rows = [
                p for p in self.rows if query in f"{p.file} {p.message} {p.code}".casefold()
            ]
        self.cursor = min(self.cursor, max(0, len(self.rows) - 1))

    def count(self) -> int:
        return len(self.rows)

    def row(self, index: int, width: int) -> Line:
        problem = self.rows[index]
        place = findings.where(problem)
        line = [findings.mark(problem), (place and f"{place}  ", "dim"), (problem.message, "")]
        fix = f" {self.bench.keymap.label('fix')}: fix " if problem.fix else ""
        return spread(line, [(fix, "accent")], width)

    def draw(self, width: int, height: int) -> list[Line]:
        if (problem := self.problem) is None:
            if self.query or not self.state.findings.checked:
                return [[(" no problem matches" if self.query else " checking…", "dim")]]
            return [[(" ✓ ", "ok"), ("no problems", "")]]
        # The list cuts long messages, so the one under the cursor is also given whole.
        whole = paragraph(
            f"{findings.words(problem)} [{problem.code}]", width - 1, "dim", (" ", "")
        )
        whole = whole[: max(0, height - 2)] if self.active else []
        lines = Rows.draw(self, width, height - len(whole))
        return [*lines, *[()] * (height - len(whole) - len(lines)), *whole]

    def with_cursor(self, line: Line, width: int) -> Line:
        return super().with_cursor(line, width) if self.active else line

    def aside(self) -> Line:
        counts = self._counts
        present = [
            (severity, sign) for severity, sign in SEVERITY_MARKS.items() if counts[severity]
        ]
        return [
            (f"{' ' * bool(at)}{sign}{counts[kind]}", kind)
            for at, (kind, sign) in enumerate(present)
        ]

    def badge(self) -> Span:
        return next(iter(self.aside()), ("", ""))

    def enter_hint(self) -> str:
        return "Go there"

    def do_enter(self) -> None:
        problem = self._selected()
        if problem.file is None or self.state.workspace.owner(problem.file) is None:
            from workbench.tui.dialogs.question import Question

            self.bench.show(Question(self.bench, problem.code, [problem]))
        else:
            at = (problem.line, problem.column or 1) if problem.line else None
            self.bench.jump(Spot(problem.file, problem.key or None, at))

    def do_copy(self) -> None:
        problem = self._selected()
        place = findings.where(problem, self.state.root)
        text = f"{place}: {problem.severity}: {problem.message} [{problem.code}]"
        self.bench.copy(text.removeprefix(": "), "the problem")

    def _selected(self) -> Problem:
        if self.problem is None:
            raise cannot("there is no problem here")
        return self.problem
