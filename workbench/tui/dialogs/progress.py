"""Runs long work off the UI thread, behind a bar, with Esc to cancel."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from textual.geometry import Size

from workbench.errors import Refusal
from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.drawing.lines import Line, tail

if TYPE_CHECKING:
    from workbench.tui.app import Workbench

T = TypeVar("T")

_REPAINT_SECONDS = 0.05


class Progress(Dialog):
    def __init__(self, bench: Workbench, heading: str) -> None:
        super().__init__(bench, heading)
        self.step = (0, 0, "")
        self._stopping = False
        self._painted = 0.0

    def report(self, done: int, total: int, what: str) -> None:
        """From the worker's thread."""
        self.step = (done, total, what)
        if time.monotonic() - self._painted > _REPAINT_SECONDS:
            self._painted = time.monotonic()
            self.bench.later(self.bench.redraw, self)

    def cancelled(self) -> bool:
        return self._stopping or self.bench.state.closed

    def wanted(self, screen: Size) -> tuple[int, int]:
        return min(64, screen.width), 4

    def draw(self, width: int, height: int) -> list[Line]:
        done, total, what = self.step
        share = min(1.0, done / total) if total else 0.0
        room = max(1, width - 7)
        full = round(room * share)
        bar = [
            (" " + "█" * full, "accent"),
            ("░" * (room - full), "border"),
            (f" {share:4.0%}", ""),
        ]
        return [bar, [(" Stopping…" if self._stopping else " " + tail(what, width - 2), "dim")]]

    def typing(self) -> tuple[tuple[str, str], ...]:
        return (("Esc", "Cancel"),)

    def press(self, key: str, typed: str | None) -> bool:
        """Other keys are dropped: none may answer a question that has not been shown yet."""
        self._stopping |= key in ("escape", "ctrl+c")
        return True


def with_progress(
    bench: Workbench,
    heading: str,
    work: Callable[[Progress], T],
    done: Callable[[T], object],
    always: Callable[[], object] = lambda: None,
) -> None:
    progress = Progress(bench, heading)

    def run() -> tuple[T] | Refusal:
        try:
            return (work(progress),)
        except Refusal as refusal:
            return refusal

    def finished(result: tuple[T] | Refusal) -> None:
        progress.close(always)
        if isinstance(result, Refusal):
            raise result
        done(*result)

    bench.show(progress)
    bench.background(run, finished)
