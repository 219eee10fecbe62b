"""Finds the lines that two files have in common, in time close to their length.

Lines that are rare in both files anchor the match, as in patience diff. What lies between anchors
goes to Myers' search, which is exact up to `_REACH` edits and from there on keeps its best start.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence

_REACH = 48
_ANCHOR_ROUNDS = 6

Pair = tuple[int, int]


def common_runs(old: Sequence[bytes], new: Sequence[bytes]) -> list[tuple[int, int, int]]:
    """Runs of equal lines as (start in old, start in new, length), in order."""
    runs: list[tuple[int, int, int]] = []
    left = right = length = 0
    for i, j in _pairs(old, new, _ANCHOR_ROUNDS):
        if i == left + length and j == right + length:
            length += 1
            continue
        if length:
            runs.append((left, right, length))
        left, right, length = i, j, 1
    if length:
        runs.append((left, right, length))
    return runs


def _pairs(old: Sequence[bytes], new: Sequence[bytes], rounds: int) -> list[Pair]:
    shorter = min(len(old), len(new))
    head = tail = 0
    while head < shorter and old[head] == new[head]:
        head += 1
    while head + tail < shorter and old[-1 - tail] == new[-1 - tail]:
        tail += 1
    old_end, new_end = len(old) - tail, len(new) - tail
    pairs = [(i, i) for i in range(head)]
    if shared := set(old[head:old_end]).intersection(new[head:new_end]):
        lefts = [i for i in range(head, old_end) if old[i] in shared]
        rights = [j for j in range(head, new_end) if new[j] in shared]
        middle = _middle([old[i] for i in lefts], [new[j] for j in rights], rounds)
        pairs += [(lefts[i], rights[j]) for i, j in middle]
    pairs += zip(range(old_end, len(old)), range(new_end, len(new)), strict=True)
    return pairs


def _middle(old: list[bytes], new: list[bytes], rounds: int) -> Iterator[Pair]:
    if old == new:
        yield from ((i, i) for i in range(len(old)))
        return
    anchors = _anchors(old, new) if rounds and len(old) + len(new) > _REACH else []
    left = right = 0
    if not anchors:
        while left < len(old) and right < len(new):
            found, left, right = _shortest_edit(old, new, left, right)
            yield from found
        return
    for i, j in [*anchors, (len(old), len(new))]:
        if i > left and j > right:
            between = _pairs(old[left:i], new[right:j], rounds - 1)
            yield from ((left + x, right + y) for x, y in between)
        if i < len(old):
            yield i, j
        left, right = i + 1, j + 1


def _anchors(old: list[bytes], new: list[bytes]) -> list[Pair]:
    """The longest chain of lines that occur once in each file, in the same order."""
    in_old, in_new = Counter(old), Counter(new)
    place = {line: j for j, line in enumerate(new) if in_new[line] == 1 == in_old[line]}
    candidates = [(i, place[line]) for i, line in enumerate(old) if line in place]
    tops: list[int] = []
    heights = []
    for _, j in candidates:
        height = bisect_left(tops, j)
        tops[height : height + 1] = [j]
        heights.append(height)
    chain: list[Pair] = []
    for pair, height in zip(reversed(candidates), reversed(heights), strict=True):
        if height == len(tops) - 1 - len(chain):
            chain.append(pair)
    # One line that moved across a repetitive file must not tear the rest of it apart.
    drift = max((abs(i - j) for i, j in chain), default=0) - abs(len(old) - len(new))
    return chain[::-1] if drift <= _REACH * len(chain) else []


def _shortest_edit(
    old: list[bytes], new: list[bytes], left: int, right: int
) -> tuple[list[Pair], int, int]:
    """Matches along the path that gets furthest in `_REACH` edits, and where that path ends."""
    old_end, new_end = len(old), len(new)
    # Per diagonal: where its path is in old, where its last run began, and the path before that.
    paths: dict[int, _Path] = {left - right: (left, left, left - right, None)}
    best, least_left = paths[left - right], 3 * (old_end + new_end) + 1
    for _ in range(_REACH):
        longer: dict[int, _Path] = {}
        for diagonal, path in paths.items():
            x, start, _, before = path
            y = x - diagonal
            while x < old_end and y < new_end and old[x] == new[y]:
                x += 1
                y += 1
            path = (x, start, diagonal, before)
            # Unequal remainders cost edits later; in a repetitive file nothing else decides.
            remainder = old_end - x + new_end - y + 2 * abs(old_end - x - new_end + y)
            if remainder < least_left:
                best, least_left = path, remainder
            if y < new_end and (diagonal - 1 not in longer or longer[diagonal - 1][0] < x):
                longer[diagonal - 1] = (x, x, diagonal - 1, path)
            if x < old_end:
                longer[diagonal + 1] = (x + 1, x + 1, diagonal + 1, path)
        if not least_left:
            break
        paths = longer
    pairs: list[Pair] = []
    step: _Path | None = best
    while step:
        x, start, diagonal, step = step
        pairs += ((i, i - diagonal) for i in range(x - 1, start - 1, -1))
    return pairs[::-1], best[0], best[0] - best[2]


_Path = tuple[int, int, int, "_Path | None"]
