"""The dependency tree or the load order, and under it why there is no answer."""

from __future__ import annotations

from typing import TYPE_CHECKING

from workbench.formats.registry import format_named
from workbench.model.package import Package
from workbench.model.problem import Problem, has_errors
from workbench.tui.drawing.lines import Line, Span, paragraph
from workbench.tui.flows import relating
from workbench.tui.panes.pane import PaneView
from workbench.tui.panes.tree_rows import Path, TreeRow, tree_line, tree_rows
from workbench.tui.state import Spot
from workbench.tui.views import findings
from workbench.tui.views.view import Rows, cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench
    from workbench.tui.outcome import Outcome


class Dependencies(PaneView, Rows):
    name = "Dependencies"
    scope = "dependencies"
    watches = ("outcome", "current")

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.rows: list[TreeRow] = []
        self.ordering = False
        self._folds: dict[Path, bool] = {}
        self._subject: tuple[str, ...] = ()
        self._installed: set[Package] = set()

    def changed(self, reactive: str) -> None:
        if reactive == "outcome":
            outcome = self.state.outcome
            if outcome is None or outcome.subject != self._subject:
                self._subject = outcome.subject if outcome else ()
                self._folds, self.rows, self.cursor = {}, [], 0
            held = outcome.answer.installed.values() if outcome and outcome.answer else ()
            self._installed = {part.package for parts in held for part in parts}
            self._build()

    def _build(self) -> None:
        outcome = self.state.outcome
        here = self.rows[self.cursor].path if self.cursor < len(self.rows) else None
        if outcome is None:
            self.rows = []
        elif self.ordering:
            numbered = enumerate(outcome.order, 1)
            rows = (TreeRow((one.id,), f"{number:>2}. ", one) for number, one in numbered)
            self.rows = [row for row in rows if self.query in row.id.casefold()]
        else:
            self.rows = tree_rows(outcome.resolution, self._folds, self.query)
        same = (index for index, row in enumerate(self.rows) if row.path == here)
        self.cursor = next(same, min(self.cursor, max(0, len(self.rows) - 1)))

    def searched(self) -> None:
        self._build()
        self.seek(lambda index: self.query in self.rows[index].id.casefold(), 0)

    def _problems(self) -> tuple[Problem, ...]:
        outcome = self.state.outcome
        if outcome is None:
            return ()
        return outcome.answer.problems if outcome.answer else outcome.problems

    def title(self) -> str:
        return "Dependencies: load order" if self.ordering else self.name

    def aside(self) -> Line:
        return self.staleness() or ([("✗ no answer", "error")] if self.badge()[0] else [])

    def badge(self) -> Span:
        return ("✗", "error") if has_errors(self._problems()) else ("", "")

    def enter_hint(self) -> str:
        return "Go there" if self.rows else ""

    def count(self) -> int:
        return len(self.rows)

    def row(self, index: int, width: int) -> Line:
        return tree_line(self.rows[index], self._installed)

    def with_cursor(self, line: Line, width: int) -> Line:
        return super().with_cursor(line, width) if self.active else line

    def draw(self, width: int, height: int) -> list[Line]:
        ranked = findings.ranked(self._problems())
        why = [line for problem in ranked[:height] for line in findings.in_full(problem, width)]
        room = max(height - len(self.rows), height // 3)
        if len(why) > room > 0:
            why[room - 1 :] = [
                [(f"   … {self.bench.keymap.label('messages')} shows all the messages", "dim")]
            ]
        lines = Rows.draw(self, width, height - len(why))
        if len(self.rows) == 1 and not (why or self.ordering or self.query or self.rows[0].fold):
            lines.append([(" needs nothing else", "dim")])
        elif not self.rows and not why:
            waiting = self.state.outcome is None and not self.state.current
            words = "Resolving…" if waiting else "This file has no dependencies to resolve."
            lines += paragraph("Nothing matches." if self.query else words, width, "dim", (" ", ""))
        return lines + why

    def _selected(self) -> tuple[Outcome, TreeRow]:
        if self.state.outcome is None or not self.rows:
            raise cannot("there is no tree yet; select a package first")
        return self.state.outcome, self.rows[self.cursor]

    def _fold(self, is_open: bool) -> None:
        self._folds[self.rows[self.cursor].path] = is_open
        self._build()

    def do_right(self) -> None:
        row = self._selected()[1]
        if row.fold == "closed":
            self._fold(True)
        elif row.fold in ("repeat", "cycle"):
            rows = self.rows
            self.seek(lambda at: rows[at].package is row.package and rows[at].fold == "open", 0)

    def do_left(self) -> None:
        row = self._selected()[1]
        if row.fold == "open" and not self.query:
            self._fold(False)
        else:
            self.seek(lambda index: self.rows[index].path == row.path[:-1], self.cursor, -1)

    def do_enter(self) -> None:
        """To a package that is in order and can be edited, otherwise to the line that wants it."""
        _, row = self._selected()
        package, dependency = row.package, row.edge and row.edge.dependency
        sound = row.edge is None or row.edge.status == "ok"
        if sound and package is not None and package.file in self.state.workspace.editable:
            self.bench.jump(Spot(package.file))
        elif dependency and (place := (not sound and dependency.range_place) or dependency.place):
            line, column = place.position()
            self.bench.jump(Spot(place.file, place.key, (line, column or 1) if line else None))
        else:
            raise cannot(f"{row.id} is not in this workspace, and no manifest line declares it")

    def do_copy(self) -> None:
        self.bench.copy(self._selected()[1].id, "the id")

    def do_load_order(self) -> None:
        self.ordering = not self.ordering
        self.rows, self.cursor = [], 0
        self._build()

    def do_earlier(self) -> None:
        self._shift(-1)

    def do_later(self) -> None:
        self._shift(1)

    def _shift(self, step: int) -> None:
        outcome, row = self._selected()
        if not self.ordering or row.package is None or self.query:
            key = self.bench.keymap.label("load-order")
            raise cannot(f"packages move in the whole load order, which {key} shows")
        format = format_named(row.package.format)
        if not format.ordered:
            raise cannot(f"the order of {format.title} packages makes no difference")
        if not 0 <= self.cursor + step < len(self.rows):
            raise cannot(f"{row.id} is already {'first' if step < 0 else 'last'}")
        at = min(self.cursor, self.cursor + step)
        first, second = self.rows[at : at + 2]
        for edge in outcome.resolution.edges.get(second.package, ()) if second.package else ():
            if edge.package is first.package and edge.dependency.kind == "required":
                raise cannot(f"{second.id} needs {first.id}, so it has to load after it")
        self.rows[at : at + 2] = second._replace(lead=first.lead), first._replace(lead=second.lead)
        self.cursor += step
        orders = {**self.state.choices.orders, format.name: tuple(one.id for one in self.rows)}
        self.state.choose(self.state.choices._replace(orders=orders))

    def do_why(self) -> None:
        relating.why(self.bench, *self._selected())

    def do_needed_by(self) -> None:
        relating.needed_by(self.bench, *self._selected())

    def do_pick_version(self) -> None:
        relating.pick_version(self.bench, *self._selected())

    def do_add_dependency(self) -> None:
        relating.add_dependency(self.bench, self._selected()[0])

    def do_recommended(self) -> None:
        relating.recommended(self.bench, self._selected()[0])
