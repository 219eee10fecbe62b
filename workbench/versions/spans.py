"""Stretches of the version order, which is what every dialect's syntax comes down to."""

from collections.abc import Iterable
from typing import NamedTuple

from workbench.versions.numbering import Key, numbered_key


class Bound(NamedTuple):
    """A cut between versions, and how to say it."""

    key: Key
    words: str = ""


_BOTTOM = Bound(())
_TOP = Bound(((float("inf"),),))


class Span(NamedTuple):
    """The versions with `low.key <= key < high.key`."""

    low: Bound = _BOTTOM
    high: Bound = _TOP
    prereleases: frozenset[tuple[int, ...]] = frozenset()
    """The releases whose pre-releases were named: npm and Cargo admit no others."""
    opaque: frozenset[str] = frozenset()
    """Texts that a version must equal, which no numbered version does."""

    @property
    def unbounded(self) -> bool:
        return self.low == _BOTTOM and self.high == _TOP

    def admits_opaque(self, version: str) -> bool:
        return self.unbounded and self.opaque <= {version}

    def describe(self) -> str | None:
        """The span in plain words, or None if it is empty."""
        if self.opaque:
            text = min(self.opaque)
            return f'exactly the text "{text}"' if self.admits_opaque(text) else None
        if self.low.key >= self.high.key:
            return None
        if self.high.key == _just_after(self.low.key):
            return f"exactly {self.high.words.removeprefix('up to ')}"
        return ", ".join(filter(None, (self.low.words, self.high.words))) or "any version"


def compared(operator: str, key: Key, text: str) -> Span:
    """The versions that are `=`, `>`, `>=`, `<` or `<=` the one given."""
    low, high = _BOTTOM, _TOP
    if operator in ("=", ">="):
        low = Bound(key, f"{text} or later")
    if operator in ("=", "<="):
        high = Bound(_just_after(key), f"up to {text}")
    if operator == ">":
        low = Bound(_just_after(key), f"later than {text}")
    if operator == "<":
        high = Bound(key, f"below {text}")
    return Span(low, high)


def compared_semver(operator: str, numbers: tuple[int, ...], prerelease: str | None) -> Span:
    """As `compared`, where naming a pre-release opts in to those of the same release."""
    key = numbered_key(numbers, prerelease)
    text = ".".join(map(str, numbers))
    if prerelease:
        return compared(operator, key, f"{text}-{prerelease}")._replace(
            prereleases=frozenset({key[0]})
        )
    return compared(operator, key, text)


def below_series(numbers: tuple[int, ...]) -> Span:
    """Everything before a release and before all of its pre-releases."""
    return compared_semver("<", numbers, "")


def next_series(numbers: tuple[int, ...], fixed: int) -> tuple[int, ...]:
    """The first release whose leading `fixed` numbers differ: (1, 2, 3) and 2 give (1, 3, 0)."""
    padded = (*numbers, 0, 0)
    return (*padded[: fixed - 1], padded[fixed - 1] + 1, 0, 0)[:3]


def below_breaking_change(numbers: tuple[int, ...]) -> Span:
    """The caret's ceiling: the first number that is not zero, else the last given, is fixed."""
    fixed = next((place for place, number in enumerate(numbers, 1) if number), len(numbers))
    return below_series(next_series(numbers, fixed))


def overlap(spans: Iterable[Span]) -> Span:
    """The versions that lie in every one of the spans."""
    low, high = _BOTTOM, _TOP
    prereleases: set[tuple[int, ...]] = set()
    opaque: set[str] = set()
    for span in spans:
        low, high = max(low, span.low), min(high, span.high)
        prereleases |= span.prereleases
        opaque |= span.opaque
    return Span(low, high, frozenset(prereleases), frozenset(opaque))


def _just_after(key: Key) -> Key:
    return (*key, 0)
