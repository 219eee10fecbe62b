"""A pane: a framed view that is drawn again whenever the state that it watches changes."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from workbench.tui.drawing.frame import Frame
from workbench.tui.drawing.lines import Line, Span
from workbench.tui.views.view import View

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class PaneView(View):
    name: str
    watches: tuple[str, ...]  # reactives of the state

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.state = bench, bench.state

    def minds(self, reactive: str) -> bool:
        """Whether its new value can make a difference here."""
        return True

    def changed(self, reactive: str) -> None:
        """One of the watched reactives has a new value."""

    def title(self) -> str:
        return self.name

    def badge(self) -> Span:
        """A summary for its tab."""
        return ("", "")

    def enter_hint(self) -> str:
        return ""

    def staleness(self) -> Line:
        """Marks a derived value whose inputs have changed since."""
        return [] if self.state.current else [("…", "warning")]


class Pane(Frame):
    def __init__(self, id: str, view: PaneView) -> None:
        super().__init__(id)
        self.view = view

    def shown(self) -> View:
        return self.view

    def on_mount(self) -> None:
        for name in self.view.watches:
            self.watch(self.view.state, name, partial(self._changed, name), init=False)

    def _changed(self, name: str) -> None:
        if name == "current":
            self.retitle()
        elif self.view.minds(name):
            self.view.changed(name)
            self.redraw()
