"""Lines of styled text. `fit` is the one gate through which text reaches the screen."""

import re
from collections.abc import Iterable, Sequence

from rich.cells import cell_len, chop_cells, set_cell_size

from workbench.model.wording import plain

Span = tuple[str, str]  # text, and its role in `colours`
Line = Sequence[Span]

SEVERITY_MARKS = {"error": "✗", "warning": "!", "note": "·"}


def width_of(text: str) -> int:
    return cell_len(plain(text))


def fit(line: Line, width: int, fill: Span = (" ", "")) -> list[Span]:
    """Make a line safe to show and exactly as wide as asked, ending in … if it is cut."""
    fitted: list[Span] = []
    room = width
    for text, role in line:
        # No need to look further: only combining marks take less than a cell.
        text = text[: 4 * width + 8]
        if text.isascii() and text.isprintable():
            size = len(text)
        else:
            text = plain(text)
            size = cell_len(text)
        if size > room:
            if room < 1:
                return _with_ellipsis(fitted, width)
            return [*fitted, (set_cell_size(text, room - 1) + "…", role)]
        _append(fitted, text, role)
        room -= size
    _append(fitted, fill[0] * room, fill[1])
    return fitted


def _append(spans: list[Span], text: str, role: str) -> None:
    """Neighbours of one role are joined, as each span costs the terminal a change of style."""
    if spans and spans[-1][1] == role:
        spans[-1] = (spans[-1][0] + text, role)
    elif text:
        spans.append((text, role))


def _with_ellipsis(fitted: list[Span], width: int) -> list[Span]:
    if not fitted or width < 1:
        return []
    text, role = fitted[-1]
    return [*fitted[:-1], (set_cell_size(text, max(0, cell_len(text) - 1)) + "…", role)]


def spread(left: Line, right: Line, width: int, fill: Span = (" ", "")) -> list[Span]:
    """One line with `right` at its end; `left` gives way."""
    size = min(width, sum(width_of(text) for text, _ in right))
    return [*fit(left, width - size, fill), *fit(right, size)]


def tail(text: str, width: int) -> str:
    """The end of a text that is too long, such as a path."""
    if width_of(text) <= width:
        return text
    text = text[-max(1, width - 1) :]
    while len(text) > 1 and width_of(text) >= width:
        text = text[1:]
    return "…" + text


def wrap(text: str, width: int) -> list[str]:
    width = max(4, width)
    lines = [""]
    for word in plain(text[:4000]).split(" "):
        joined = f"{lines[-1]} {word}" if lines[-1] else word
        if cell_len(joined) <= width:
            lines[-1] = joined
        else:
            lines += chop_cells(word, width)
    return lines if lines[0] or len(lines) == 1 else lines[1:]


def paragraph(text: str, width: int, role: str = "", mark: Span = ("", "")) -> list[Line]:
    """Wrapped text that hangs from a mark."""
    indent = (" " * len(mark[0]), "")
    lines = wrap(text, width - len(mark[0]))
    return [[indent if index else mark, (line, role)] for index, line in enumerate(lines)]


def recoloured(line: Line, role: str, width: int) -> Line:
    return [("".join(text for text, _ in fit(line, width)), role)]


def overlaid(line: Line, ranges: Iterable[tuple[int, int]], role: str) -> Line:
    """Give some stretches of a line, by character offsets, another role."""
    for start, end in ranges:
        spans, at = [], 0
        for text, own in line:
            first, last = (min(max(edge - at, 0), len(text)) for edge in (start, end))
            pieces = ((text[:first], own), (text[first:last], role), (text[last:], own))
            spans += [piece for piece in pieces if piece[0]]
            at += len(text)
        line = spans
    return line


def highlighted(line: Line, query: str) -> Line:
    if not query:
        return line
    text = "".join(piece for piece, _ in line)[:1000]
    found = re.finditer(re.escape(query), text, re.IGNORECASE)
    return overlaid(line, [one.span() for one in found], "match")
