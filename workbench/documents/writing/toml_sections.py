"""Places, removes and reorders the sections of a TOML file, leaving comments with their owners."""

import re
from collections.abc import Sequence

from workbench.documents.keys import Key
from workbench.documents.reading.toml_scanner import Holder, Statement
from workbench.documents.tree import Span
from workbench.documents.writing import lines
from workbench.documents.writing.lines import Splice

_COMMENT_LINES = re.compile(r"(?:(?:\r\n?+|\n)[ \t]*+#[^\r\n]*+|(?!))*+")


def under(statement: Statement, key: Key) -> bool:
    return statement.path[: len(key)] == key


class Sections:
    def __init__(self, text: str, holders: list[Holder]) -> None:
        self.text = text
        self.top = holders[0]
        self.all = [holder for holder in holders[1:] if holder.head.node.shape == "headed"]
        # A line of a multi-line string can look like a comment, so searches upwards stop here.
        ends = [self.top.pairs[-1].node.end if self.top.pairs else 0]
        ends += [section.head.node.end for section in self.all]
        self.floors = {s.head.start: end for s, end in zip(self.all, ends, strict=False)}

    def within(self, key: Key) -> list[Holder]:
        return [section for section in self.all if under(section.head, key)]

    def add_pair(self, holder: Holder, index: int, pair: str) -> Splice:
        if index:
            near = holder.pairs[index - 1]
        elif holder is self.top:
            return self._add_to_bare_top(pair)
        else:
            near = holder.head
        indent = lines.indent_at(self.text, near.start)
        return lines.add_below(self.text, near.node.end, indent + pair)

    def add_after(self, key: Key, blocks: list[str]) -> list[Splice]:
        """After the last section at or under a key."""
        gap, block = self._gap(), self._joined(blocks)
        family = self.within(key)
        if not self.text.strip():
            return [lines.add_last(self.text, block)]
        if not family or family[-1] is self.all[-1]:
            return [lines.add_below(self.text, len(self.text.rstrip()), gap + block)]
        return [lines.add_below(self.text, self._bottom(family[-1]), gap + block)]

    def add_before(self, key: Key, blocks: list[str]) -> list[Splice]:
        top = self._top(self.within(key)[0])
        return [lines.add_above(self.text, top, self._joined(blocks) + self._gap())]

    def replace(self, key: Key, blocks: list[str]) -> list[Splice]:
        first, *rest = self.within(key)
        end = first.head.node.end
        if first.pairs:
            end = lines.end_of(self.text, end)
        splice = lines.replace(self.text, first.head.start, end, self._joined(blocks))
        return self.tidy([splice, *self._drop(rest)])

    def remove(self, key: Key) -> list[Splice]:
        return self._drop(self.within(key))

    def tidy(self, cuts: list[Splice]) -> list[Splice]:
        """Keep a file with no final line end that way, when its last lines are cut."""
        text = self.text
        if text[-1:] in "\r\n":
            return cuts
        left = lines.apply(text, cuts)
        return [Splice(0, len(text), left.rstrip("\r\n"))]

    def reorder(self, key: Key, order: Sequence[int]) -> list[Splice]:
        """Each element takes its sub-tables along, even those that stood apart from it."""
        text = self.text
        runs: list[list[Span]] = [[] for _ in order]
        previous = None
        for section in self.all:
            index = section.head.path[len(key)] if under(section.head, key) else None
            if isinstance(index, int):
                start = runs[index].pop().start if index == previous else self._top(section)
                runs[index].append(Span(start, self._bottom(section)))
            previous = index
        splices, strays = [], []
        for place, source in enumerate(order):
            if place != source:
                joint = lines.localise(text, runs[place][0].start, "\n" + self._gap())
                moved = joint.join(text[start:end] for start, end in runs[source])
                splices.append(Splice(*runs[place][0], moved))
                strays += [Span(self._blanks_above(start), end) for start, end in runs[place][1:]]
        return self.tidy(splices + self._whole_lines(strays))

    def _add_to_bare_top(self, pair: str) -> Splice:
        if not self.all:
            return lines.add_last(self.text, pair)
        header = self.all[0].head.start
        top = lines.comments_above(self.text, header, "#")
        if top:
            return lines.add_above(self.text, self._blanks_above(top), pair)
        return lines.add_above(self.text, header, pair)

    def _drop(self, sections: list[Holder]) -> list[Splice]:
        """With the blank lines above; at the top of the file, with those below."""
        spans: list[Span] = []
        for section in sections:
            start, end = self._blanks_above(section.head.start), section.head.node.end
            if start == 0 or (spans and spans[0].start == 0 and start <= spans[-1].end + 2):
                end = self._blanks_below(end)
            spans.append(Span(start, end))
        return self._whole_lines(spans)

    def _whole_lines(self, spans: list[Span]) -> list[Splice]:
        text = self.text
        return [Splice(lines.start_of(text, a), lines.next_start(text, b)) for a, b in spans]

    def _blanks_above(self, at: int) -> int:
        start = lines.start_of(self.text, at)
        while start:
            end = lines.previous_end(self.text, start)
            if not lines.starts_line(self.text, end):
                break
            start = lines.start_of(self.text, end)
        return start

    def _blanks_below(self, at: int) -> int:
        end = lines.end_of(self.text, at)
        while (start := lines.next_start(self.text, end)) < len(self.text):
            if not lines.ends_line(self.text, start):
                break
            end = lines.end_of(self.text, start)
        return end

    def _top(self, section: Holder) -> int:
        """Where the comments on a header start. Those that open the file are the file's own."""
        start = lines.start_of(self.text, section.head.start)
        floor = self.floors[section.head.start]
        return lines.comments_above(self.text, start, "#", floor) or start

    def _bottom(self, section: Holder) -> int:
        """The end of the last line, and of comments below it that are not on the next header."""
        end = lines.end_of(self.text, section.head.node.end)
        comments = _COMMENT_LINES.match(self.text, end)
        below = comments.end() if comments else end
        return below if lines.ends_line(self.text, lines.next_start(self.text, below)) else end

    def _gap(self) -> str:
        """A blank line, unless the file sets its sections close."""
        later = self.all if self.top.pairs else self.all[1:]
        close = later and all(self._blanks_above(top := self._top(s)) == top for s in later[-3:])
        return "" if close and len(self.all) > 1 else "\n"

    def _joined(self, blocks: list[str]) -> str:
        return ("\n" + self._gap()).join(blocks)
