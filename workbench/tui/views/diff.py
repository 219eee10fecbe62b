"""Shows one diff, unified or side by side, at a cost that does not depend on its length."""

from workbench.tui.drawing.lines import Line, fit, highlighted, overlaid
from workbench.tui.views.diff_rows import Diff, Row, Side, changed_words
from workbench.tui.views.view import Searchable, cannot

_ROLES = {"+": "added", "-": "removed", " ": ""}


class DiffView(Searchable):
    """The cursor is the first row on show."""

    def __init__(self) -> None:
        super().__init__()
        self.diff = Diff([], [])
        self.side_by_side = False
        self.left = 0

    @property
    def rows(self) -> list[Row]:
        return self.diff.paired if self.side_by_side else self.diff.unified

    def count(self) -> int:
        return len(self.rows)

    def text_of(self, index: int) -> str:
        row = self.rows[index]
        return row.text + "".join(side.text for side in row.sides if side)

    def draw(self, width: int, height: int) -> list[Line]:
        self.height = max(1, height)
        self.top = max(0, min(self.cursor, self.count() - height))
        return [self.row(at, width) for at in range(self.top, min(self.count(), self.top + height))]

    def row(self, index: int, width: int) -> Line:
        row = self.rows[index]
        if row.role:
            return [(" ", ""), (row.text[self.left :], row.role)]
        if len(row.sides) == 1:
            return self._side(row.sides[0], width)
        half = (width - 1) // 2
        left, right = (self._side(side, half) for side in row.sides)
        return [*fit(left, half), ("│", "border"), *right]

    def _side(self, side: Side | None, width: int) -> Line:
        if side is None:
            return []
        role = _ROLES[side.sign]
        text, other = _bare(side.text), _bare(side.other or "")
        words = changed_words(text, other) if role and side.other is not None else []
        # In a long line, such as minified JSON, start where the change is.
        start = self.left + (max(0, words[0][0] - 20) if words and words[0][0] > width - 10 else 0)
        line: Line = [(text[start : start + 2 * width], role)]
        line = overlaid(line, [(one - start, two - start) for one, two in words], f"{role}-word")
        ending = ""
        if not side.text.endswith("\n"):
            ending = "  (no line end)"
        elif role and side.other is not None and text == other and side.text.endswith("\r\n"):
            ending = "  (CRLF)"
        number = f"{side.number or '':>{self.diff.digits + 1}} "
        lead = side.sign + ("…" if start else "")
        return [(number, "dim"), (lead, role), *highlighted(line, self.query), (ending, "dim")]

    def do_down(self) -> None:
        self._scroll(1)

    def do_up(self) -> None:
        self._scroll(-1)

    def do_page_down(self) -> None:
        self._scroll(self.height)

    def do_page_up(self) -> None:
        self._scroll(-self.height)

    def wheel(self, y: int, lines: int) -> None:
        self._scroll(lines)

    def _scroll(self, lines: int) -> None:
        last = max(0, self.count() - self.height)
        self.go(min(last, min(last, self.cursor) + lines))

    def do_left(self) -> None:
        self.left = max(0, self.left - 16)

    def do_right(self) -> None:
        self.left += 16

    def toggle_sides(self) -> None:
        hunk = sum(self._is_hunk(index) for index in range(min(self.cursor + 1, self.count())))
        self.side_by_side = not self.side_by_side
        self.cursor = 0
        if hunk > 1:
            self.cursor = [at for at in range(self.count()) if self._is_hunk(at)][hunk - 1]

    def to_hunk(self, step: int) -> None:
        here = min(self.cursor, self.count())  # the diff may have shrunk under the cursor
        ahead = range(here + step, self.count() if step > 0 else -1, step)
        found = next((index for index in ahead if self._is_hunk(index)), None)
        if found is None:
            raise cannot(f"there is no {'later' if step > 0 else 'earlier'} hunk in this file")
        self.go(found)

    def _is_hunk(self, index: int) -> bool:
        return self.rows[index].text.startswith("@@")


def _bare(line: str) -> str:
    return line.removesuffix("\n").removesuffix("\r").replace("\t", "    ")
