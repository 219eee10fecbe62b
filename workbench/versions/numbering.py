"""Recognises, mends, orders and bumps version numbers."""

import re
from functools import cache, lru_cache
from typing import Any, Literal

from workbench.errors import Code, Refusal

CANNOT_BUMP = Code("cannot-bump", "error", "Only a version of three numbers can be bumped.")

Key = tuple[Any, ...]
"""Sorts as its version does. For a numbered version it is (numbers, stage, pre-release parts)."""

_UNNUMBERED, _PRERELEASE, RELEASE, _SUFFIXED = range(4)

# No tool reads a number wider than 64 bits, and int() refuses very long ones.
NUMBER = r"0|[1-9][0-9]{0,19}"
WORDS = r"[0-9A-Za-z-]++(?:\.[0-9A-Za-z-]++|(?!))*+"
_PART = r"(?!0[0-9]++(?![A-Za-z-]))[0-9A-Za-z-]++"
SUFFIX = rf"(?:-({_PART}(?:\.{_PART}|(?!))*+))?(?:\+{WORDS})?"

_SEMVER = rf"({NUMBER})\.({NUMBER})\.({NUMBER}){SUFFIX}"
_SHORT = rf"[vV]?({NUMBER})(?:\.({NUMBER}))?(?:\.({NUMBER}))?([-+].*)?"
_FABRIC = rf"([0-9]++(?:\.[0-9]++|(?!))*+)(?:-({WORDS}|))?(?:\+.*)?"
_LENIENT = rf"[vV]?([0-9]++(?:\.[0-9]++|(?!))*+)(?:-({WORDS}|))?(\+.*)?"
_FABRIC_LARGEST = 2**31 - 1
_LONGEST = 255  # The semver library refuses more.


@cache
def pattern(source: str) -> re.Pattern[str]:
    """Compile on first use, so that a command pays only for the dialects that it meets."""
    return re.compile(source, re.DOTALL)


def is_semver(version: str) -> bool:
    """Whether this is a version by the letter of Semantic Versioning 2.0."""
    return len(version) <= _LONGEST and pattern(_SEMVER).fullmatch(version) is not None


def mend_semver(version: str) -> str | None:
    """The strict spelling of a nearly right version, or None where that would be a guess."""
    match = pattern(_SHORT).fullmatch(version.strip())
    if match is None:
        return None
    major, minor, patch, suffix = match.groups()
    if minor is None and suffix:
        return None  # "2024-10-15" is a date, not a pre-release of version 2024.
    mended = f"{major}.{minor or 0}.{patch or 0}{suffix or ''}"
    return mended if is_semver(mended) else None


def bump(version: str, part: Literal["major", "minor", "patch"]) -> str:
    """The next release. A pre-release of that very release becomes the release itself."""
    if not is_semver(version):
        example = mend_semver(version) or "1.0.0"
        raise Refusal(
            CANNOT_BUMP,
            f'version "{version}" cannot be bumped: write it as three numbers, such as "{example}"',
        )
    from semver import Version

    current = Version.parse(version)
    release = current.finalize_version()
    lower = {"major": (current.minor, current.patch), "minor": (current.patch,), "patch": ()}
    if current.prerelease and not any(lower[part]):
        return str(release)
    return str(release.next_version(part))


def numbered_key(numbers: tuple[int, ...], prerelease: str | None = None) -> Key:
    """The key of a release, or of a pre-release of it; the empty pre-release is the lowest."""
    end = len(numbers)
    while end and not numbers[end - 1]:
        end -= 1
    if prerelease is None:
        return (numbers[:end], RELEASE, ())
    parts = tuple(
        (0, len(part), part) if part.isdigit() and (part == "0" or part[0] != "0") else (1, 0, part)
        for part in prerelease.split(".")
        if part
    )
    return (numbers[:end], _PRERELEASE, parts)


@lru_cache(maxsize=65536)
def semver_key(version: str) -> Key | None:
    """The place of a semantic version (npm allows it a leading "v"), or None for other text."""
    match = pattern(_SEMVER).fullmatch(version.removeprefix("v"))
    if match is None:
        return None
    major, minor, patch, prerelease = match.groups()
    return numbered_key((int(major), int(minor), int(patch)), prerelease)


@lru_cache(maxsize=65536)
def fabric_key(version: str) -> Key | None:
    """The place of a version in Fabric's order, or None for an opaque version."""
    match = pattern(_FABRIC).fullmatch(version)
    if match is None:
        return None
    numbers = _numbers(match[1])
    return numbered_key(numbers, match[2]) if max(numbers) <= _FABRIC_LARGEST else None


@lru_cache(maxsize=65536)
def version_key(version: str) -> Key:
    """A total order on any text, which is SemVer's wherever SemVer has an opinion."""
    match = pattern(_LENIENT).match(version)
    if match is None:
        place: Key = ((), _UNNUMBERED, ())
    elif match.end() == len(version):
        place = numbered_key(_numbers(match[1]), match[2])
    else:
        place = (numbered_key(_numbers(match[1]))[0], _SUFFIXED, ())
    return (*place, natural_key(version))


def natural_key(text: str) -> Key:
    """Orders text as people do: runs of digits by value, and letters without regard to case."""
    pieces: list[Any] = pattern(r"([0-9]+)").split(text.casefold())
    pieces[1::2] = [(len(digits), digits) for digits in (run.lstrip("0") for run in pieces[1::2])]
    return (tuple(pieces), text)


def _numbers(dotted: str) -> tuple[int, ...]:
    # Cutting an absurdly long number keeps it larger than any real one, and int() content.
    return tuple(int(part.lstrip("0")[:100] or "0") for part in dotted.split("."))
