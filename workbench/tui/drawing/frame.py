"""A view in a titled box, with the mouse passed on to it."""

from textual import events

from workbench.tui.drawing.lines import Line, Span, fit, spread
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
        active = view is self.bench.front
        for part in view.chain():
            part.active = active
        body = view.draw(width - 2, height - 2)
        role = "accent" if active else "border"
        north_west, north_east, south_west, south_east, across, down = tuple(_BOXES[active])
        title: list[Span] = [(" ", ""), (view.title(), "title" if active else ""), (" ", "")]
        rule = (across, role)
        top = spread(title, _padded(view.aside()), width - 2, rule)
        chain = view.chain()
        finding = next((line for part in chain if (line := part.find_line(width - 6))), [])
        position = next((text for part in chain if (text := part.position())), "")
        bottom = spread(_padded(finding), _padded([(position, "dim")]), width - 2, rule)
        side = (down, role)
        rows = (fit(body[y] if y < len(body) else (), width - 2) for y in range(height - 2))
        return [
            [(north_west, role), *top, (north_east, role)],
            *([side, *row, side] for row in rows),
            [(south_west, role), *bottom, (south_east, role)],
        ]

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


def _padded(line: Line) -> Line:
    return [(" ", ""), *line, (" ", "")] if any(text for text, _ in line) else []
