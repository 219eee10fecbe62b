"""Rules for single values of a Cargo.toml."""

import re
from collections.abc import Iterator
from typing import Any

from workbench.errors import Code
from workbench.formats.checking import BAD_VALUE, is_placeholder
from workbench.formats.rules import semver_rule
from workbench.model.problem import Place, Problem, problem
from workbench.versions import is_semver

BAD_CRATE_NAME = Code("cargo-bad-name", "error", "A crate's name is not one that Cargo accepts.")
BAD_BUNDLE_ID = Code("cargo-bad-bundle-id", "warning", "A bundle id is not in reverse-domain form.")
TEMPLATE_VALUE = Code("cargo-template-value", "warning", "A template's stand-in was left in.")
ODD_VERSION = Code("cargo-odd-version", "warning", "A game's version is not made of numbers.")

_CRATE_NAME = re.compile(r"[^\W\d][\w-]*")
_BUNDLE_PART = re.compile(r"[A-Za-z0-9_-]+")
_NUMBERS = re.compile(r"[0-9]+(\.[0-9]+){0,2}")
_BUILD = re.compile(r"[0-9]{1,20}")


def name_fault(name: str) -> str | None:
    if _CRATE_NAME.fullmatch(name):
        return None
    return f'"{name}" cannot name a crate; start with a letter, then use letters, digits, - and _'


def build_of(value: Any) -> int | None:
    """The build number that a value spells, if it spells one."""
    if isinstance(value, str) and _BUILD.fullmatch(value.strip()):
        value = int(value)
    return value if type(value) is int and 0 <= value < 2**64 else None


def crate_name(value: str, place: Place) -> Iterator[Problem]:
    if (fault := name_fault(value)) and not is_placeholder(value):
        yield problem(BAD_CRATE_NAME, fault, place)


def crate_version(value: Any, place: Place) -> Iterator[Problem]:
    if isinstance(value, str):
        yield from semver_rule(value, place)


def game_version(value: str, place: Place) -> Iterator[Problem]:
    text = value.strip()
    if text and not (_NUMBERS.fullmatch(text) or is_semver(text) or is_placeholder(text)):
        fix = place.fix_to(text[1:]) if text[0] in "vV" and _NUMBERS.fullmatch(text[1:]) else None
        message = f'version "{value}" is not one to three numbers; write it like "1.2"'
        yield problem(ODD_VERSION, message, place, fix=fix)


def author(value: str, place: Place) -> Iterator[Problem]:
    if value.strip().rstrip(".") == "You, Inc":
        yield problem(TEMPLATE_VALUE, f'"{value}" is the template\'s author; put your own', place)


def bundle_id(value: str, place: Place) -> Iterator[Problem]:
    parts = value.strip().split(".")
    if parts == [""] or is_placeholder(value):
        return
    if len(parts) < 3:
        message = f'pdc may refuse the bundle id "{value}"; use three parts, as in com.studio.game'
        yield problem(BAD_BUNDLE_ID, message, place)
    elif not all(map(_BUNDLE_PART.fullmatch, parts)):
        message = (
            f'the bundle id "{value}" should be words of letters, digits and -, joined by dots'
        )
        yield problem(BAD_BUNDLE_ID, message, place)
    elif parts[1].lower() == "yourcompany":
        message = f'"{value}" is the template\'s id, and games with one id share their saves'
        yield problem(TEMPLATE_VALUE, f"{message}; put your own", place)


def build_number(value: str | int, place: Place) -> Iterator[Problem]:
    if build_of(value) is None and isinstance(value, str) and not is_placeholder(value):
        message = f'the build number must be a whole number, such as 42, not "{value}"'
        yield problem(BAD_VALUE, message, place)
