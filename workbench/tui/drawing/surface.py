"""The widget under every pane, bar and dialog: it repaints only the lines that changed."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from workbench.tui.drawing.lines import Line, fit

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class Surface(Widget):
    ALLOW_SELECT = False
    DEFAULT_CSS = "Surface { position: absolute; }"

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.area = Region()
        self._lines: list[Line] = []
        self._due = False

    @property
    def bench(self) -> Workbench:
        return cast("Workbench", self.app)

    def paint(self, width: int, height: int) -> list[Line]:
        """Lines that `fit` has made safe, and exactly this wide."""
        raise NotImplementedError

    def place(self, area: Region) -> None:
        """An empty area hides the widget."""
        if area != self.area or self.display != bool(area):
            self.area = area
            self.display = bool(area)
            self.styles.offset = (area.x, area.y)
            self.styles.width, self.styles.height = area.size
            self._lines = []
            self.refresh()
        self.redraw()

    def redraw(self) -> None:
        """Paint again once the current event has had all its effects."""
        if self._lines and not self._due:
            self._due = self.call_later(self._repaint)

    def text(self) -> str:
        return "\n".join("".join(text for text, _ in line) for line in self._lines)

    def render_line(self, y: int) -> Strip:
        if not self._lines:
            self._lines = self._painted()
        colours = self.bench.colours
        line = self._lines[y] if y < len(self._lines) else fit((), self.area.width)
        return Strip([Segment(text, colours[role]) for text, role in line], self.area.width)

    def _painted(self) -> list[Line]:
        width, height = self.area.size
        lines = self.paint(width, height) if self.area else []
        return lines + [fit((), width)] * (height - len(lines))

    def _repaint(self) -> None:
        self._due = False
        if self._lines:  # else it was placed anew meanwhile, and `render_line` paints it whole
            for y, line in enumerate(self._painted()):
                self.repaint_line(y, line)

    def repaint_line(self, y: int, line: Line) -> None:
        if self._lines and self._lines[y] != line:
            self._lines[y] = line
            self.refresh(Region(0, y, self.area.width, 1))
