"""A view in a titled box, with the mouse passed on to it."""

from textual import events

from workbench.tui.drawing.lines import Line, fit, spread
from workbench.tui.drawing.surface import Surface
from workbench.tui.views.view import View

# A heavy line marks where the keys go, with or without colour.
_BOXES = {False: "╭╮╰╯─│", True: "┏┓┗┛━┃"}


class Frame(Surface):
    def shown(self) -> View | None:
        raise NotImplementedError

    def paint(self, width: int, height: int) -> list[Line]:
        view = self.shown()
        if view is None or width < 6 or height < 3:
            return []
        active, chain = view is self.bench.front, view.chain()
        for part in chain:
            part.active = active
        body = view.draw(width - 2, height - 2)
        finding = next((line for part in chain if (line := part.find_line(width - 6))), [])
        position = next((text for part in chain if (text := part.position())), "")
        side = (_BOXES[active][5], "accent" if active else "border")
        blank = [side, *fit((), width - 2), side]
        rows = [[side, *fit(line, width - 2), side] for line in body[: height - 2]]
        bottom = _edge(finding, [(position, "dim")], width, active, 2)
        return [self._top(view), *rows, *[blank] * (height - 2 - len(rows)), bottom]

    def retitle(self) -> None:
        """Cheaper than `redraw`, where only the top line can have changed."""
        if (view := self.shown()) is not None:
            self.repaint_line(0, self._top(view))

    def _top(self, view: View) -> Line:
        title = [(view.title(), "title" if view.active else "")]
        return _edge(title, view.aside(), self.area.width, view.active, 0)

    def on_click(self, event: events.Click) -> None:
        if view := self.shown():
            self.bench.point(view, lambda: view.click(event.x - 1, event.y - 1, event.chain > 1))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(event.y, 3)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(event.y, -3)

    def _wheel(self, y: int, lines: int) -> None:
        if view := self.shown():
            self.bench.point(view, lambda: view.wheel(y - 1, lines))


def _edge(left: Line, right: Line, width: int, active: bool, corner: int) -> Line:
    box, role = _BOXES[active], "accent" if active else "border"
    inside = spread(_padded(left), _padded(right), width - 2, (box[4], role))
    return [(box[corner], role), *inside, (box[corner + 1], role)]


def _padded(line: Line) -> Line:
    return [(" ", ""), *line, (" ", "")] if any(text for text, _ in line) else []
