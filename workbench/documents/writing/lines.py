"""Splices, and the ones that add, drop and reorder whole lines whatever their line ends."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from workbench.documents.tree import Span

_NEWLINE = re.compile(r"\r\n?|\n")
_BLANKS = re.compile(r"[ \t]*")


class Splice(NamedTuple):
    start: int
    end: int
    text: str = ""


def apply(text: str, splices: Iterable[Splice]) -> str:
    """Deletions may overlap. Insertions at one offset keep their order."""
    pieces, at = [], 0
    for splice in sorted(splices, key=lambda splice: splice[:2]):
        pieces += [text[at : splice.start], splice.text]
        at = max(at, splice.end)
    return "".join(pieces) + text[at:]


def start_of(text: str, at: int) -> int:
    # A growing window, since a search for the line end that a file never uses would cross it all.
    reach = 256
    while True:
        low = max(0, at - reach)
        found = max(text.rfind("\n", low, at), text.rfind("\r", low, at))
        if found >= 0 or low == 0:
            return found + 1
        reach *= 4


def end_of(text: str, at: int) -> int:
    found = _NEWLINE.search(text, at)
    return found.start() if found else len(text)


def next_start(text: str, at: int) -> int:
    found = _NEWLINE.search(text, at)
    return found.end() if found else len(text)


def previous_end(text: str, start: int) -> int:
    """Where the line above ends, given the start of a line."""
    return max(0, start - (2 if text.endswith("\r\n", 0, start) else 1))


def blanks_before(text: str, at: int) -> int:
    while at and text[at - 1] in " \t":
        at -= 1
    return at


def blanks_after(text: str, at: int) -> int:
    found = _BLANKS.match(text, at)
    return found.end() if found else at


def starts_line(text: str, at: int) -> bool:
    at = blanks_before(text, at)
    return at == 0 or text[at - 1] in "\r\n"


def ends_line(text: str, at: int) -> bool:
    at = blanks_after(text, at)
    return at == len(text) or text[at] in "\r\n"


def spans_lines(text: str, start: int, end: int) -> bool:
    return _NEWLINE.search(text, start, end) is not None


def indent_at(text: str, at: int) -> str:
    start = start_of(text, at)
    return text[start : blanks_after(text, start)]


def localise(text: str, at: int, block: str) -> str:
    """The block with the line ends that the text has near an offset."""
    found = _NEWLINE.search(text, at) or _NEWLINE.search(
        text, previous_end(text, start_of(text, at))
    )
    return block.replace("\n", found[0]) if found else block


def indented(block: str, indent: str) -> str:
    """Indent every line but the first."""
    return re.sub(r"\n(?=[^\n])", "\n" + indent, block)


def replace(text: str, start: int, end: int, block: str) -> Splice:
    return Splice(start, end, localise(text, start, block))


def add_below(text: str, at: int, block: str) -> Splice:
    end = end_of(text, at)
    return replace(text, end, end, "\n" + block)


def add_above(text: str, at: int, block: str) -> Splice:
    start = start_of(text, at)
    return replace(text, start, start, block + "\n")


def add_last(text: str, block: str) -> Splice:
    """At the very end, with a final line end if the text had one."""
    closed = not text or text[-1] in "\r\n"
    return replace(text, len(text), len(text), block + "\n" if closed else "\n" + block)


def drop(text: str, spans: Iterable[Span]) -> list[Splice]:
    """Delete the lines that the spans touch."""
    runs: list[Splice] = []
    for span in sorted(spans):
        start, end = start_of(text, span.start), next_start(text, span.end)
        if runs and start <= runs[-1].end:
            start, end = runs[-1].start, max(end, runs.pop().end)
        runs.append(Splice(start, end))
    if runs and runs[-1].end == len(text) and text[-1] not in "\r\n":
        runs[-1] = Splice(previous_end(text, runs[-1].start), len(text))
    return runs


def erase(text: str, spans: Iterable[Span]) -> list[Splice]:
    """Delete spans with the blanks that they leave behind, and the lines that they leave empty."""
    alone, splices = [], []
    for start, end in spans:
        if not starts_line(text, start):
            splices.append(Splice(blanks_before(text, start), end))
        elif ends_line(text, end):
            alone.append(Span(start, end))
        else:
            splices.append(Splice(start, blanks_after(text, end)))
    return splices + drop(text, alone)


def comments_above(text: str, at: int, marker: str, floor: int = 0) -> int:
    """The start of the comment lines that sit directly on a line, none of them before `floor`."""
    start = start_of(text, at)
    while start:
        above = start_of(text, previous_end(text, start))
        if above < floor or not text.startswith(marker, blanks_after(text, above)):
            break
        start = above
    return start


def permute(text: str, slots: Sequence[Span], order: Sequence[int]) -> list[Splice]:
    """Fill each slot with the text of the slot that `order` names for it."""
    return [
        Splice(*slots[place], text[slots[source].start : slots[source].end])
        for place, source in enumerate(order)
        if place != source
    ]
