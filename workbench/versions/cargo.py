"""Cargo's version requirements."""

from typing import NamedTuple

from workbench.versions.numbering import NUMBER, SUFFIX, pattern
from workbench.versions.spans import (
    Span,
    below_breaking_change,
    below_series,
    compared_semver,
    next_series,
    overlap,
)

_ANY = r"\.[xX*]"
_COMPARATOR = (
    rf"([<>]=?|[=~^]|) *({NUMBER})"
    rf"(?:\.({NUMBER})(?:\.({NUMBER}){SUFFIX}|({_ANY}))?|({_ANY}(?:{_ANY})?))?"
)
_MOST_COMPARATORS = 32  # Cargo's own limit.


class _Comparator(NamedTuple):
    operator: str
    numbers: tuple[int, ...]
    prerelease: str | None


def parse(text: str) -> Span:
    """The versions that meet a requirement. Raises ValueError with advice."""
    if text.strip(" ") in ("*", "x", "X"):
        return Span()
    parts = text.split(",")
    if len(parts) > _MOST_COMPARATORS:
        raise ValueError(f"Cargo allows at most {_MOST_COMPARATORS} comparisons in one")
    comparators = [_comparator(part.strip(" ")) for part in parts]
    span = overlap(map(_span, comparators))
    # In Cargo no pre-release is "equal" to a partial version, whatever the other parts name.
    partials = [c.numbers for c in comparators if len(c.numbers) < 3 and c.operator != "^"]
    prereleases = frozenset(
        release
        for release in span.prereleases
        if not any((*release, 0, 0)[: len(partial)] == partial for partial in partials)
    )
    return span._replace(prereleases=prereleases)


def _comparator(text: str) -> _Comparator:
    match = pattern(_COMPARATOR).fullmatch(text)
    if match is None:
        raise ValueError(_advice(text))
    operator, major, minor, patch, prerelease, any_patch, any_minor = match.groups()
    numbers = tuple(int(number) for number in (major, minor, patch) if number)
    return _Comparator(operator or ("=" if any_patch or any_minor else "^"), numbers, prerelease)


def _span(comparator: _Comparator) -> Span:
    operator, numbers, prerelease = comparator
    first = (*numbers, 0, 0)[:3]
    partial = len(numbers) < 3
    floor = compared_semver(">=", first, "" if partial else prerelease)
    if operator == "^":
        return overlap((floor, below_breaking_change(numbers)))
    if operator == "~":
        return overlap((floor, below_series(next_series(numbers, min(len(numbers), 2)))))
    if not partial:
        return compared_semver(operator, numbers, prerelease)
    following = next_series(numbers, len(numbers))
    if operator == "=":
        return overlap((floor, below_series(following)))
    edge = first if operator in (">=", "<") else following
    return compared_semver(">=", edge, "") if operator[0] == ">" else below_series(edge)


def _advice(text: str) -> str:
    if "||" in text:
        return 'Cargo has no "||"; write one range that covers both, such as ">=1, <3"'
    if pattern(r"[0-9] +[-<>=~^0-9]").search(text):
        return 'separate comparisons with a comma, as in ">=1.2, <1.5"'
    if pattern(r"[vV][0-9]").match(text):
        return 'leave out the "v"'
    return 'write it like "1.2", "=1.2.3", "1.*" or ">=1.2, <1.5", or "*" alone for any version'
