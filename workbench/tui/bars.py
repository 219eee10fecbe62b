"""The single lines above and below the panes: where we are, the tabs, and the keys."""

from collections.abc import Callable, Iterator
from functools import partial

from textual import events

from workbench.files.paths import from_home, shown
from workbench.project.settings import GROUP
from workbench.tui.actions import ACTIONS
from workbench.tui.arranging import PANES
from workbench.tui.drawing.lines import Line, Span, fit, spread, tail, width_of
from workbench.tui.drawing.surface import Surface

_SPARE = ("Zoom", "Target", "Commands", "Remove", "Hunk", "Order", "Undo", "Add", "Install")

_Button = tuple[list[Span], Callable[[], object]]


class Bar(Surface):
    watches: tuple[str, ...] = ()

    def on_mount(self) -> None:
        for name in self.watches:
            self.watch(self.bench.state, name, self.redraw, init=False)

    def buttons(self, width: int) -> list[_Button]:
        return []

    def paint(self, width: int, height: int) -> list[Line]:
        return [fit([span for spans, _ in self.buttons(width) for span in spans], width)]

    def on_click(self, event: events.Click) -> None:
        edge = 0
        for spans, act in self.buttons(self.area.width):
            edge += _width(spans)
            if event.x < edge:
                self.bench.attempt(act)
                return


class Header(Bar):
    watches = ("workspace", "selected", "choices", "loading")

    def paint(self, width: int, height: int) -> list[Line]:
        state = self.bench.state
        right: list[Span] = [(" read-only ", "match")] if state.read_only else []
        if (package := state.package) is not None and package.format != GROUP:
            target = state.context(package.format).target
            name = tail(shown(target, state.root), width // 2 - 12) if target else "none"
            right += [("  target: ", "dim"), (f"{name} ", "")]
        path = from_home(state.path)
        room = width - _width(right) - 12
        return [spread([(" upsm-tui  ", "title"), (tail(path, room), "dim")], right, width)]

    def on_click(self, event: events.Click) -> None:
        if event.x > self.area.width // 2 and not self.bench.dialogs:
            self.bench.attempt(partial(self.bench.perform, "target"))


class Tabs(Bar):
    watches = ("workspace", "unsaved", "outcome", "findings")

    def buttons(self, width: int) -> list[_Button]:
        bench = self.bench
        buttons: list[_Button] = []
        for name in () if bench.empty else PANES:
            view = bench.panes[name].view
            text, role = view.badge()
            keys = bench.keymap.labels(name)[:1]
            here = name == bench.active
            spans = [(f" {' '.join((*keys, view.name))} ", "cursor" if here else "")]
            spans += [(text and f"{text} ", "cursor" if here else role), (" ", "")]
            buttons.append((spans, partial(bench.point, view, lambda: None)))
        return buttons


class Footer(Bar):
    def paint(self, width: int, height: int) -> list[Line]:
        message = self.bench.message
        return [fit(message, width)] if message else super().paint(width, height)

    def buttons(self, width: int) -> list[_Button]:
        """As many hints as fit: those that matter least go first."""
        hints = list(self._hints())
        for spare in _SPARE:
            if sum(width_of(key + word) + 3 for key, word, _ in hints) > width:
                hints = [hint for hint in hints if hint[1] != spare]
        return [([(f" {key}", "title"), (f" {word} ", "")], act) for key, word, act in hints]

    def _hints(self) -> Iterator[tuple[str, str, Callable[[], object]]]:
        bench = self.bench
        chain = bench.front.chain()
        if typing := next((keys for view in chain if (keys := view.typing())), None):
            for label, word in typing:
                key = {"Enter": "enter", "Esc": "escape", "Tab": "tab"}.get(label, label)
                yield label, word, partial(bench.press, key, None)
            return
        scopes = {view.scope for view in chain}
        if enter := bench.panes[bench.active].view.enter_hint():
            yield bench.keymap.label("enter"), enter, partial(bench.perform, "enter")
        for scope in (scopes, {"global"}) if not bench.empty else ({"global"},):
            for action in ACTIONS:
                usable = not (action.writes and bench.state.read_only)
                if bench.empty and action.id not in ("help", "palette", "quit"):
                    continue
                if action.hint and action.scope in scope and usable:
                    for label in bench.keymap.labels(action.id)[:1]:
                        yield label, action.hint, partial(bench.perform, action.id)


def _width(spans: Line) -> int:
    return sum(width_of(text) for text, _ in spans)
