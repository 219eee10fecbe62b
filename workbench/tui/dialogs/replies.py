"""The row of answers at the foot of a dialog."""

from collections.abc import Sequence

from workbench.tui.dialogs.dialog import Dialog, Reply
from workbench.tui.drawing.lines import Line


class Replies:
    def __init__(self, dialog: Dialog, replies: Sequence[Reply], leave: str = "Cancel") -> None:
        self.dialog = dialog
        self.replies = [*replies, Reply("Esc", leave if replies else "Close")]

    def hints(self) -> tuple[tuple[str, str], ...]:
        return tuple(reply[:2] for reply in self.replies)

    def line(self) -> Line:
        parts = (((f" {one.key} ", "cursor"), (f" {one.label}   ", "")) for one in self.replies)
        return [(" ", ""), *(span for pair in parts for span in pair)]

    def press(self, key: str) -> bool:
        for reply in self.replies[:-1]:
            if reply.key == key:
                self.dialog.close(reply.then)
                return True
        return False

    def click(self, x: int) -> None:
        for reply in self.replies:
            x -= len(reply.key) + len(reply.label) + 6
            if x < 1:
                self.dialog.close(reply.then)
                return
