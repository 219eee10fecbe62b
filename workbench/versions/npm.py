"""npm's ranges as QMOD uses them: with commas for "and", and the unspaced interval `A-B`."""

from workbench.versions.numbering import NUMBER, SUFFIX, is_semver, pattern, semver_key
from workbench.versions.spans import (
    Span,
    below_breaking_change,
    below_series,
    compared_semver,
    overlap,
)

_PLAIN = rf"(\^|>=|)({NUMBER})\.({NUMBER})\.({NUMBER})"
_PLACE = rf"(?:{NUMBER}|[xX*])"
_OPERAND = rf"v?{_PLACE}(?:\.{_PLACE}(?:\.{_PLACE}{SUFFIX})?)?"
_TERM = rf"(?:(?:\^|~>?|[<>])?=?){_OPERAND}"
_LONGEST_TERM = 256  # npm's own limit on a version.
_ADVICE = 'write it like "^1.2.0", "1.2.*", ">=1.2.0 <2.0.0" or "1.2.0 - 1.4.0"'


def parse(text: str, *, caret_is_minimum: bool) -> list[Span]:
    """The alternatives of a range. Raises ValueError with advice."""
    spans = [_alternative(part.strip(), caret_is_minimum) for part in text.split("||")]
    # As in npm, a match-all alternative hides the pre-releases that the others name.
    return [Span()] if Span() in spans else spans


def _alternative(text: str, caret_is_minimum: bool) -> Span:
    words = text.split()
    if len(words) == 3 and words[1] == "-":
        return _interval(words[0], words[2])
    if "," in text and not all(part.strip() for part in text.split(",")):
        raise ValueError("a comma needs a version on each side")
    joined = pattern(r"(?<=[<>=~^]) ").sub("", " ".join(words))
    return overlap(_term(term, caret_is_minimum) for term in joined.replace(",", " ").split())


def _interval(first: str, last: str) -> Span:
    if not (pattern(_OPERAND).fullmatch(first) and pattern(_OPERAND).fullmatch(last)):
        raise ValueError('an interval joins two bare versions, as in "1.2.0 - 1.4.0"')
    return overlap((_expand(f">={first}"), _expand(f"<={last}")))


def _term(term: str, caret_is_minimum: bool) -> Span:
    if caret_is_minimum and term.startswith("^"):
        term = f">={term[1:].removeprefix('=')}"
    # Nearly every real range is of this shape, and is read without importing the library.
    if plain := pattern(_PLAIN).fullmatch(term):
        operator, numbers = plain[1], (int(plain[2]), int(plain[3]), int(plain[4]))
        floor = _comparison(">=" if operator else "=", numbers, None)
        return overlap((floor, below_breaking_change(numbers))) if operator == "^" else floor
    if len(term) > _LONGEST_TERM:
        raise ValueError(f"a version has at most {_LONGEST_TERM} characters")
    if ends := _unspaced_interval(term):
        return _interval(*ends)
    if not pattern(_TERM).fullmatch(term):
        raise ValueError(_ADVICE)
    return _expand(term)


def _unspaced_interval(term: str) -> tuple[str, str] | None:
    for hyphen in pattern("-").finditer(term):
        first, last = term[: hyphen.start()], term[hyphen.end() :]
        if is_semver(first) and is_semver(last):
            low, high = semver_key(first), semver_key(last)
            if low and high and low <= high:
                return first, last
    return None


def _expand(term: str) -> Span:
    import nodesemver

    try:
        comparators = nodesemver.make_range(term.partition("+")[0], loose=False).set[0]
    except ValueError:
        raise ValueError(_ADVICE) from None
    # The library predates npm's rule that an implied ceiling shuts out its own pre-releases.
    ceiling_is_written = term[0] == "<" and semver_key(term[1:]) is not None
    spans = []
    for comparator in comparators:
        version = comparator.semver
        if version is nodesemver.ANY:
            continue
        numbers = (version.major, version.minor, version.patch)
        if comparator.operator == "<" and not ceiling_is_written:
            spans.append(below_series(numbers))
        else:
            prerelease = ".".join(map(str, version.prerelease)) or None
            spans.append(_comparison(comparator.operator or "=", numbers, prerelease))
    return overlap(spans)


def _comparison(operator: str, numbers: tuple[int, ...], prerelease: str | None) -> Span:
    if (operator, numbers, prerelease) == (">=", (0, 0, 0), None):
        return Span()
    return compared_semver(operator, numbers, prerelease)
