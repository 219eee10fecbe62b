"""Checks a dependency's range against the specification and both installers."""

import re
from collections.abc import Iterator

from workbench.errors import Code, Refusal
from workbench.formats.checking import is_placeholder
from workbench.formats.qmod.loading import has_blank
from workbench.model.context import Context
from workbench.model.package import Manifest
from workbench.model.problem import Place, Problem, problem, refused
from workbench.versions import Dialect, Range, is_semver, parse_range, try_range, version_key

BACKWARDS = Code("range-backwards", "error", "A range ends before it starts, so nothing is in it.")
UNPORTABLE_RANGE = Code(
    "qmod-range-unportable", "warning", "QuestPatcher or ModsBeforeFriday cannot read a range."
)
LINK_OUT_OF_RANGE = Code(
    "qmod-link-out-of-range", "warning", "A download link names a version that the range excludes."
)

_SUITS_BOTH = re.compile(r"(?:[~^=]|[<>]=?)?[0-9]+\.[0-9]+\.[0-9]+|\*")
_SPACED = re.compile(r"\s*(v?[0-9]\S*)\s+-\s+(v?[0-9]\S*)\s*")
_QUESTPATCHER_REJECTS = re.compile(r",|~>|[~^]\s*[xX*]")
_TAG = re.compile(r"/v?([0-9]+\.[0-9]+\.[0-9]+(?:-[0-9A-Za-z.-]+)?)/")
_IN_FILE_NAME = re.compile(r"[-_]v?([0-9]+)[._]([0-9]+)[._]([0-9]+)\.qmod$")
_LONGEST = 512  # of a range that is searched for an interval


def dialect_of(manifest: Manifest, context: Context) -> Dialect:
    rules = context.rules or ("spec" if "gameId" in manifest.data else "tool")
    return "qmod-spec" if rules == "spec" else "npm"


def is_open(text: str) -> bool:
    return has_blank(text) or is_placeholder(text)


def check_range(text: str, link: str, dialect: Dialect, place: Place) -> Iterator[Problem]:
    if is_open(text):
        return
    try:
        parsed = parse_range(dialect, text)
    except Refusal as refusal:
        yield refused(refusal, place)
        return
    if not _SUITS_BOTH.fullmatch(text) and (found := _oddity(text, parsed, place)):
        yield found
    elif (linked := _linked_version(link)) and not parsed.admits(linked):
        message = (
            f'the link seems to be to version {linked}, which "{text}" excludes, so an '
            "installer would download it and fail; correct the range or the link"
        )
        yield problem(LINK_OUT_OF_RANGE, message, place)


def _oddity(text: str, parsed: Range, place: Place) -> Problem | None:
    unspaced = _unspaced_ends(text.strip())
    spaced = _SPACED.fullmatch(text)
    admits_nothing = parsed.describe() == "no version at all"
    swapped = None
    if unspaced and version_key(unspaced[0]) > version_key(unspaced[1]):
        swapped = f"{unspaced[1]}-{unspaced[0]}"
    elif spaced and admits_nothing:
        swapped = f"{spaced[2]} - {spaced[1]}"
    if swapped:
        message = f'"{text}" is backwards; put the smaller version first: "{swapped}"'
        return problem(BACKWARDS, message, place, fix=place.fix_to(swapped))
    if admits_nothing:
        return problem(BACKWARDS, f'no version can meet all of "{text}"; check its ends', place)
    advice = 'one term, such as "^1.2.0", "~1.2.0", ">=1.2.0" or "1.2.*", suits both installers'
    if unspaced:
        message = (
            f'"{text}" is an interval in the specification, but QuestPatcher reads it as one '
            f"pre-release and matches no release; {advice}"
        )
        return problem(UNPORTABLE_RANGE, message, place)
    if not (who := _rejected_by(text)):
        return None
    plain = re.sub(r"^([~^=<>]*)v", r"\1", text.strip().replace("~>", "~")) or "*"
    fix = place.fix_to(plain) if try_range("npm", plain) and not _rejected_by(plain) else None
    return problem(UNPORTABLE_RANGE, f'{who} cannot read "{text}"; {advice}', place, fix=fix)


def _rejected_by(text: str) -> str:
    names = ["QuestPatcher"] if _QUESTPATCHER_REJECTS.search(text) else []
    return " and ".join(names if try_range("cargo", text) else [*names, "ModsBeforeFriday"])


def _unspaced_ends(text: str) -> tuple[str, str] | None:
    for hyphen in re.finditer("-", text[:_LONGEST]):
        first, last = text[: hyphen.start()], text[hyphen.end() : _LONGEST]
        if is_semver(first) and is_semver(last):
            return first, last
    return None


def _linked_version(link: str) -> str | None:
    if tag := _TAG.search(link):
        return tag[1]
    named = _IN_FILE_NAME.search(link)
    return ".".join(named.groups()) if named else None
