"""Shortens each frame on its way to the terminal, for slow links.

Textual sends whole lines, and both colours anew before every span. Most of such a frame is
colour codes and cells that the terminal already shows.
"""

import re
from collections import defaultdict
from typing import cast

from rich.cells import cell_len
from rich.console import Console, RenderableType
from textual._compositor import ChopsUpdate, CompositorUpdate

_MOVE = re.compile(r"\x1b\[(\d+);(\d+)H")
_SPAN = re.compile(r"\x1b\[([\d;]+)m([^\x1b\n]*)\x1b\[0m|([^\x1b\n]+)")

Cell = tuple[str, str]  # a character and its colour codes
Stretch = tuple[int, int, str]  # row, column and text


class Wire:
    """Remembers the cells that it has sent. Rows and columns count from 1, as terminals do."""

    def __init__(self) -> None:
        self._rows: defaultdict[int, list[Cell | None]] = defaultdict(list)
        self._narrow = set(map(chr, range(32, 127)))

    def carry(self, update: RenderableType | None) -> RenderableType | None:
        """A whole frame is sent whole, so it mends whatever the terminal has lost."""
        if update is not None and not isinstance(update, ChopsUpdate):
            self._rows.clear()
        if isinstance(update, CompositorUpdate):
            return cast(RenderableType, _Shortened(update, self))
        return update

    def shorten(self, frame: str) -> str:
        """Codes that leave the terminal showing just what `frame` would."""
        before, *parts = _MOVE.split(frame)
        pieces = [part.removesuffix("\n") for part in parts[2::3]]
        if before or any(_SPAN.sub("", piece) for piece in pieces):  # codes that we do not know
            self._rows.clear()
            return frame
        sent = []
        by_colour: defaultdict[str, list[Stretch]] = defaultdict(list)
        for row, column, piece in zip(
            map(int, parts[::3]), map(int, parts[1::3]), pieces, strict=True
        ):
            spans = [(styled or bare, codes) for codes, styled, bare in _SPAN.findall(piece)]
            if all(self._is_narrow(text) for text, _ in spans):
                for text, codes in spans:
                    if stretch := self._record(row, column, text, codes):
                        by_colour[codes].append(stretch)
                    column += len(text)
            else:
                # Terminals differ on how wide such text is, so the rest of its row is unknown.
                del self._rows[row][column - 1 :]
                sent.append(f"\x1b[{row};{column}H{piece}")
        for codes, stretches in by_colour.items():
            sent.append(f"\x1b[0;{codes}m" if codes else "\x1b[0m")
            sent += (f"\x1b[{row};{column}H{text}" for row, column, text in stretches)
        return "".join(sent) + "\x1b[0m" * bool(by_colour)

    def _is_narrow(self, text: str) -> bool:
        if self._narrow.issuperset(text):
            return True
        self._narrow.update(one for one in set(text) if cell_len(one) == 1)
        return self._narrow.issuperset(text)

    def _record(self, row: int, column: int, text: str, codes: str) -> Stretch | None:
        """What must be sent of a span: nothing if it is there, else all but its settled blanks."""
        cells, first = self._rows[row], column - 1
        cells += [None] * (first + len(text) - len(cells))
        old, new = cells[first : first + len(text)], [(one, codes) for one in text]
        if old == new:
            return None
        cells[first : first + len(text)] = new
        start, end, blank = 0, len(text), (" ", codes)
        while old[start] == blank == new[start]:
            start += 1
        while old[end - 1] == blank == new[end - 1]:
            end -= 1
        return row, column + start, text[start:end]


class _Shortened(CompositorUpdate):
    """Textual renders an update only when it really writes it, so the wire stays in step."""

    def __init__(self, update: CompositorUpdate, wire: Wire) -> None:
        self.update, self.wire = update, wire

    def render_segments(self, console: Console) -> str:
        return self.wire.shorten(self.update.render_segments(console))
