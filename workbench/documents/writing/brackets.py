"""Adds, removes and reorders the comma-separated items between two brackets, in any syntax."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from workbench.documents.tree import Span
from workbench.documents.writing import lines
from workbench.documents.writing.lines import Splice


class Comments(NamedTuple):
    """How a syntax writes comments: a pattern for one, and what starts a comment line."""

    pattern: str
    marker: str


HASH_COMMENTS = Comments(r"#[^\r\n]*+", "#")
# Strings are matched only to be passed by: their punctuation says nothing of the file's style.
_STRING_OR_MARK = re.compile(r"""["](?:[^"\\\r\n]++|\\.|(?!))*+"?|'[^'\r\n]*+'?|[:,=](\s?)""")


class Brackets:
    def __init__(self, text: str, whole: Span, items: Sequence[Span], comments: Comments) -> None:
        self.text = text
        self.inside = Span(whole.start + 1, whole.end - 1)
        self.items = items
        self.marker = comments.marker
        self.to_comma = re.compile(rf"(?:\s++|(?>{comments.pattern})|(?!))*+,")
        self.remarks = re.compile(rf"(?:[ \t]*+(?>{comments.pattern})|(?!))*+[ \t]*+")

    def insert(
        self, index: int, render: Callable[[bool], str], *, step: str = "", pad: str = ""
    ) -> list[Splice]:
        """`render` is told whether the item gets lines of its own.

        Empty brackets open onto lines indented by `step`, or with none are padded by `pad`.
        """
        if not self.items:
            return self._insert_first(render, step, pad)
        text, last = self.text, len(self.items) - 1
        near = self.items[min(index, last)]
        if not lines.starts_line(text, near.start):
            item, gap = render(False), self._separator(min(index, last))
            if index > last:
                return [Splice(near.end, near.end, gap + item)]
            return [Splice(near.start, near.start, item + gap)]
        indent = lines.indent_at(text, near.start)
        item = indent + lines.indented(render(True), indent)
        if index <= last:
            return [lines.add_above(text, self._top(index), item + ",")]
        comma = self._comma(last)
        end = self._line_end(last)
        at = near.end if end is None else end
        if comma is None:
            return [Splice(near.end, near.end, ","), lines.replace(text, at, at, "\n" + item)]
        block = f",\n{item}" if end is None else f"\n{item},"
        return [lines.replace(text, at, at, block)]

    def remove(self, doomed: Collection[int]) -> list[Splice]:
        text, count = self.text, len(self.items)
        kept = next((index for index in reversed(range(count)) if index not in doomed), -1)
        splices = [cut for index in doomed for cut in self._cut(index, index > kept)]
        if 0 <= kept < count - 1 and self._comma(count - 1) is None:
            splices += self._cut_comma(kept)
        if kept < 0:
            start, end = self.inside
            shifted = [Splice(max(0, cut.start - start), cut.end - start) for cut in splices]
            if not lines.apply(text[start:end], shifted).strip():
                return [Splice(start, end)]
        return splices

    def reorder(self, order: Sequence[int]) -> list[Splice]:
        text = self.text
        splices = lines.permute(text, self.items, order)
        above, beside = [], []
        for index, item in enumerate(self.items):
            end, comma = self._line_end(index), self._comma(index)
            if end is None or not lines.starts_line(text, item.start):
                return splices
            above.append(Span(self._top(index), lines.start_of(text, item.start)))
            beside.append(Span(item.end if comma is None else comma + 1, end))
        return lines.permute(text, above, order) + splices + lines.permute(text, beside, order)

    def _insert_first(self, render: Callable[[bool], str], step: str, pad: str) -> list[Splice]:
        text, (start, end) = self.text, self.inside
        outer = lines.indent_at(text, start - 1)
        indent = outer + (step or "    ")
        if lines.starts_line(text, end):
            return [lines.add_above(text, end, indent + lines.indented(render(True), indent))]
        if text[start:end].strip():
            return [Splice(end, end, render(False))]
        if step:
            block = f"\n{indent}{lines.indented(render(True), indent)}\n{outer}"
            return [lines.replace(text, start, end, block)]
        pad = text[start:end] or pad
        return [Splice(start, end, pad + render(False) + pad)]

    def _cut(self, index: int, at_tail: bool) -> list[Splice]:
        text, item = self.text, self.items[index]
        end, comma = self._line_end(index), self._comma(index)
        if lines.starts_line(text, item.start) and end is not None:
            return [Splice(lines.start_of(text, item.start), lines.next_start(text, end))]
        before = self.items[index - 1].end if index else self.inside.start
        if at_tail or end is not None:
            gap = text[before : item.start]
            start = before + len(gap.rstrip())
            if gap.strip() not in ("", ","):
                # The line end before the item closes a comment.
                start = lines.blanks_before(text, item.start)
            return [Splice(start, item.end), *self._cut_comma(index)]
        if comma is not None and not text[item.end : comma].strip():
            return [Splice(item.start, lines.blanks_after(text, comma + 1))]
        return [Splice(*item), *self._cut_comma(index)]

    def _cut_comma(self, index: int) -> list[Splice]:
        comma, end = self._comma(index), self.items[index].end
        if comma is None:
            return []
        return [Splice(comma if self.text[end:comma].strip() else end, comma + 1)]

    def _comma(self, index: int) -> int | None:
        found = self.to_comma.match(self.text, self.items[index].end, self.inside.end)
        return found.end() - 1 if found else None

    def _line_end(self, index: int) -> int | None:
        """The end of an item's line, if only its comma and comments follow it there."""
        at, comma = self.items[index].end, self._comma(index)
        if comma is not None:
            if lines.spans_lines(self.text, at, comma):
                return None
            at = comma + 1
        found = self.remarks.match(self.text, at)
        return found.end() if found and lines.ends_line(self.text, found.end()) else None

    def _top(self, index: int) -> int:
        floor = self.items[index - 1].end if index else self.inside.start
        return lines.comments_above(self.text, self.items[index].start, self.marker, floor)

    def _separator(self, index: int) -> str:
        if len(self.items) > 1:
            index = max(index, 1)
            gap = self.text[self.items[index - 1].end : self.items[index].start]
            if gap.strip() == ",":
                return gap
        gaps = (found[1] for found in _STRING_OR_MARK.finditer(self.text) if found[1] is not None)
        first = next(gaps, " ")
        return ", " if first or any(gaps) else ","
