"""A short form of blanks to fill in. Paths complete as they are typed."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from textual.geometry import Size

from workbench.errors import Refusal
from workbench.project.settings import locate
from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.drawing.lines import Line, Span, fit, paragraph
from workbench.tui.views.entry import Entry, shared_start

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class Blank(NamedTuple):
    label: str
    text: str = ""
    help: str = ""
    choices: tuple[str, ...] = ()
    path: bool = False  # typed from the workspace's folder, and handed on absolute
    optional: bool = False


class Asking(Dialog):
    """`then` gets one text a blank. If it refuses, the form stays open and says why."""

    def __init__(
        self, bench: Workbench, heading: str, blanks: Sequence[Blank], then: Callable[..., object]
    ) -> None:
        super().__init__(bench, heading)
        self.blanks, self.then = blanks, then
        self.entries = [Entry(blank.text) for blank in blanks]
        self.at = 0
        self.complaint = ""

    def wanted(self, screen: Size) -> tuple[int, int]:
        return min(78, screen.width), len(self.blanks) + 7

    def completions(self) -> list[str]:
        if not self.blanks[self.at].path:
            return []
        folder, start = os.path.split(self.entries[self.at].text)
        try:
            with os.scandir(locate(folder, self.bench.state.root)) as found:
                return sorted(
                    entry.name + os.sep * entry.is_dir()
                    for entry in found
                    if entry.name.startswith(start) and (start or entry.name[0] != ".")
                )
        except OSError:
            return []

    def draw(self, width: int, height: int) -> list[Line]:
        column = max(len(blank.label) for blank in self.blanks) + 3
        lines: list[Line] = []
        for at, (blank, entry) in enumerate(zip(self.blanks, self.entries, strict=True)):
            value: Line = [(entry.text, "")]
            if at == self.at:
                value = _choices(blank, entry) if blank.choices else entry.draw(width - column - 1)
            label = [(f" {blank.label}", "title" if at == self.at else "dim")]
            lines.append([*fit(label, column), *value])
        lines.append([("─" * width, "border")])
        if self.complaint:
            return lines + paragraph(self.complaint, width - 1, "", (" ✗ ", "error"))
        lines += paragraph(self.blanks[self.at].help, width - 1, "dim", (" ", ""))
        return lines + paragraph("  ".join(self.completions()[:30]), width - 1, "accent", (" ", ""))

    def typing(self) -> tuple[tuple[str, str], ...]:
        blank, last = self.blanks[self.at], self.at == len(self.blanks) - 1
        own = (("←→", "Choose"),) if blank.choices else (("Tab", "Complete"),) * blank.path
        return (("Enter", "Done" if last else "Next"), *own, ("Esc", "Cancel"))

    def press(self, key: str, typed: str | None) -> bool:
        blank, entry = self.blanks[self.at], self.entries[self.at]
        self.complaint = ""
        if key == "tab" and blank.path:
            if names := self.completions():
                shared = names[0][: shared_start(names[0], names[-1])]
                entry.replace(os.path.join(os.path.dirname(entry.text), shared))
        elif key in ("tab", "down", "up", "shift+tab"):
            self.at = (self.at + (1 if key in ("tab", "down") else -1)) % len(self.blanks)
        elif blank.choices and (typed or key in ("left", "right")):
            entry.replace(_chosen(blank.choices, entry.text, key))
        else:
            return not blank.choices and entry.press(key, typed)
        return True

    def do_enter(self) -> None:
        if self.at < len(self.blanks) - 1:
            self.at += 1
            return
        texts = []
        for at, (blank, entry) in enumerate(zip(self.blanks, self.entries, strict=True)):
            text = entry.text.strip()
            if not text and not blank.optional:
                self.at, self.complaint = at, f"{blank.label} cannot be empty"
                return
            texts.append(locate(text, self.bench.state.root) if blank.path and text else text)
        self.close()
        try:
            self.then(*texts)
        except Refusal as refusal:
            self.complaint = self.bench.words_of(refusal)
            self.bench.show(self)

    def click(self, x: int, y: int, double: bool) -> None:
        if 0 <= y < len(self.blanks):
            self.at = y


def _choices(blank: Blank, entry: Entry) -> Line:
    spans: list[Span] = []
    for choice in blank.choices:
        spans += [(f" {choice} ", "cursor" if choice == entry.text else "dim")]
    return spans


def _chosen(choices: tuple[str, ...], now: str, key: str) -> str:
    """The next choice that starts with a typed letter, or else the one to the left or right."""
    at = choices.index(now) if now in choices else -1
    ahead = [*choices[at + 1 :], *choices[: at + 1]]
    if key in ("left", "h"):
        return choices[at - 1]
    if key in ("right", "l", "space"):
        return ahead[0]
    return next((choice for choice in ahead if choice.startswith(key)), now)
