"""What every dialog shares, and the one widget that shows whichever is on top."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from textual.geometry import Size

from workbench.tui.drawing.frame import Frame
from workbench.tui.views.view import View

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class Reply(NamedTuple):
    key: str
    label: str
    then: Callable[[], object] | None = None


class Dialog(View):
    def __init__(self, bench: Workbench, heading: str) -> None:
        super().__init__()
        self.bench, self.heading = bench, heading

    def title(self) -> str:
        return self.heading

    def wanted(self, screen: Size) -> tuple[int, int]:
        """Its width and height, frame included."""
        raise NotImplementedError

    def close(self, then: Callable[[], object] | None = None) -> None:
        self.bench.close(self)
        if then is not None:
            then()

    def do_back(self) -> bool:
        self.close()
        return True


class Overlay(Frame):
    def shown(self) -> View | None:
        return self.bench.dialogs[-1] if self.bench.dialogs else None
