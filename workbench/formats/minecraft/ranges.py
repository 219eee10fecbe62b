"""Reads a relationship's range, and catches the ones that Fabric reads otherwise than meant."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from workbench.errors import Code, Refusal
from workbench.formats.checking import is_placeholder
from workbench.model.problem import Fix, Place, Problem, problem
from workbench.versions import BAD_RANGE, Range, fabric_key, parse_range, try_range

DEAD_RANGE = Code(
    "minecraft-dead-range", "warning", "A range is legal, but matches nothing or only one text."
)

_OPERATOR = r"[<>]=?|[=~^]"
_FOREIGN = re.compile(r"\|\||,|^\s*[\[(]|(?:^|\s)(?:[<>]=?+|[=~^])[<>=~^]|(?:^|\s)!=|\d - \d")
_MAVEN = r"([\[(])\s*([^,\s\])]*)\s*(?:(,)\s*([^,\s\])]*)\s*)?([\])])"


def texts_of(value: Any) -> list[str] | None:
    """A range's alternatives; None where it is of the wrong type."""
    texts = value if isinstance(value, list) else [value]
    return texts if all(isinstance(text, str) for text in texts) else None


def read_range(value: Any) -> tuple[Range | None, bool]:
    """The range, or None for any version, and whether what it means cannot be told."""
    if value in ("*", ""):
        return None, False
    texts = texts_of(value)
    if texts is None or (parsed := try_range("fabric", value)) is None:
        return None, True
    return parsed, any(is_placeholder(text) or _is_foreign(text) for text in texts)


def is_sound(value: Any) -> bool:
    """A quick yes for the usual range, which spares making a place for it."""
    return isinstance(value, str) and _fault(value) is None


def range_problems(value: Any, place: Place, needed: bool) -> Iterator[Problem]:
    """`needed` says that the game cannot start unless the range is met."""
    if value == []:
        yield problem(DEAD_RANGE, 'an empty list matches no version; write "*" for any', place)
    for at, text in enumerate(texts_of(value) or ()):
        if (fault := _fault(text)) is not None:
            code, message, mended = fault
            here = place.below(at) if isinstance(value, list) else place
            fix = _mending(value, at, mended, place, here) if mended else None
            # The loader accepts such text, and then merely finds that nothing matches it.
            mild = code is BAD_RANGE and not needed and try_range("fabric", text)
            yield problem(code, message, here, fix=fix, severity="warning" if mild else None)


def _mending(value: Any, at: int, mended: tuple[str, ...], place: Place, here: Place) -> Fix:
    if len(mended) == 1:
        return here.fix_to(mended[0])
    others = value if isinstance(value, list) else [value]
    listing = [*others[:at], *mended, *others[at + 1 :]]
    return Fix("write the alternatives as a list", (place.rewrite(listing),))


def _is_foreign(text: str) -> bool:
    return _FOREIGN.search(text) is not None


@lru_cache(maxsize=4096)
def _fault(text: str) -> tuple[Code, str, tuple[str, ...]] | None:
    """What is wrong with one alternative, and what to write in its place if that is certain."""
    if is_placeholder(text):
        return None
    if _is_foreign(text):
        mended = _mended(text)
        advice = ", ".join(f'"{one}"' for one in mended) or 'comparisons like ">=1.2 <2"'
        advice = f"[{advice}]" if len(mended) > 1 else advice
        return BAD_RANGE, f'Fabric matches no version to "{text}"; write {advice}', mended
    try:
        parse_range("fabric", text)
    except Refusal as refusal:
        return BAD_RANGE, refusal.message, _mended(text)
    terms = [re.fullmatch(rf"({_OPERATOR})(.+)", term) for term in text.split()]
    for term in terms:
        if term and term[1] != "=" and fabric_key(term[2]) is None:
            bare = term[2].removeprefix("v")
            mended = (text.replace(term[0], term[1] + bare),) if fabric_key(bare) else ()
            message = f'"{term[2]}" is not dotted numbers, so "{term[0]}" matches only that text'
            return DEAD_RANGE, message, mended
    return _backwards(text) if len(terms) == 2 else None


def _backwards(text: str) -> tuple[Code, str, tuple[str, ...]] | None:
    bounds = re.fullmatch(r"\s*(>=?)(\S+) +(<=?)(\S+)\s*", text)
    low, high = (fabric_key(bounds[2]), fabric_key(bounds[4])) if bounds else (None, None)
    if bounds and low and high and low > high:
        swapped = f"{bounds[1]}{bounds[4]} {bounds[3]}{bounds[2]}"
        return DEAD_RANGE, f'"{text}" is backwards; write "{swapped}"', (swapped,)
    return None


def _mended(text: str) -> tuple[str, ...]:
    """Fabric's spelling of a range written for another tool, or nothing where it is unclear."""
    if len(text) > 200:
        return ()
    mended = tuple(_mended_terms(part.strip()) for part in text.split("||"))
    sound = all(one and try_range("fabric", one) and not _is_foreign(one) for one in mended)
    return mended if sound and mended != (text,) else ()


def _mended_terms(text: str) -> str:
    if interval := re.fullmatch(_MAVEN, text):
        opening, low, comma, high, closing = interval.groups()
        if not comma:
            return low
        start = f"{'>=' if opening == '[' else '>'}{low}" if low else ""
        end = f"{'<=' if closing == ']' else '<'}{high}" if high else ""
        return f"{start} {end}".strip()
    if span := re.fullmatch(r"(\d\S*) - (\d\S*)", text):
        return f">={span[1]} <={span[2]}"
    text = re.sub(rf"({_OPERATOR})\1+", r"\1", text)
    text = re.sub(rf"({_OPERATOR}) +", r"\1", text)
    text = re.sub(r" *, *(?=[<>])", " ", text)
    return re.sub(r">=([\d.]*\d)(?:\.[xX*])+(?!\S)", r">=\1-", text)
