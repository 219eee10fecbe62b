"""Reads asset rules, fills in their variables and finds what each one starts from."""

import os
import re
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.paths import confine
from workbench.files.tree import Kind
from workbench.formats.cargo_playdate.crate import Crate, beside, folder_at, spelling, table_at
from workbench.formats.cargo_playdate.fields import GAME, PLAYDATE
from workbench.formats.cargo_playdate.patterns import BAD_PATTERN, Pattern, compiled, is_pattern
from workbench.formats.rules import FILE_MISSING, list_of, table_of, text_of
from workbench.model.problem import Place
from workbench.model.wording import did_you_mean

UNSET_VARIABLE = Code("cargo-unset-variable", "error", "An asset rule uses an unset variable.")

VARIABLE = re.compile(r"\$\{([^{}$]+)\}")
Rules = Literal["spec", "tool"]


class Rule(NamedTuple):
    left: str
    right: str | bool
    place: Place  # of the left side
    source_place: Place
    listed: bool = False

    @property
    def source(self) -> str:
        return self.right if isinstance(self.right, str) else self.left


class Source(NamedTuple):
    """A file, a folder, or a pattern with the folder that its fixed part names."""

    locator: str
    kind: Kind
    pattern: Pattern | None = None


def rules_of(crate: Crate, field: str) -> Iterator[Rule]:
    """The rules of "assets" or "dev-assets", less those of the wrong type."""
    if (name := spelling(crate.playdate, GAME.by_name[field])) is None:
        return
    given: Any = crate.playdate[name]
    for index, entry in enumerate(list_of(given)):
        if isinstance(entry, str):
            place = crate.manifest.place(*PLAYDATE, name, index)
            yield Rule(entry, True, place, place, listed=True)
    for left, right in table_of(given).items():
        if isinstance(right, str | bool):
            value = crate.manifest.place(*PLAYDATE, name, left)
            key = value._replace(of="key")
            yield Rule(left, right, key, value if isinstance(right, str) else key)


def expand(text: str, crate: Crate, environment: Mapping[str, str]) -> str:
    def value(found: re.Match[str]) -> str:
        name = found[1]
        if name == "CARGO_PKG_NAME":
            return text_of(table_at(crate.manifest, "package").get("name"))
        given = crate.folder if name == "CARGO_MANIFEST_DIR" else environment.get(name)
        if not given:
            state = "not set" if given is None else "empty"
            raise Refusal(UNSET_VARIABLE, f"the variable {name} is {state}; set it, and try again")
        return given

    return (VARIABLE.sub(value, text) if "$" in text else text).replace(os.sep, "/")


def destination(rule: Rule, crate: Crate, environment: Mapping[str, str]) -> tuple[str, bool]:
    """Where a rule with a source stages it, and whether that is a folder to put it into."""
    if is_pattern(VARIABLE.sub("", rule.left)):
        message = f'"{rule.left}" is a destination, so it cannot be a pattern; name a folder'
        raise Refusal(BAD_PATTERN, f'{message}, ending in "/", and put the pattern on the right')
    return confine(expand(rule.left.lstrip("/"), crate, environment)), rule.left.endswith("/")


def is_absolute_entry(rule: Rule, crate: Crate, environment: Mapping[str, str]) -> bool:
    """Whether a list entry starts with a folder of this machine, other than the root."""
    if not (rule.listed and rule.left.startswith("/")):
        return False
    fixed = _fixed_folder(crate, expand(rule.left, crate, environment))[0]
    return bool(fixed.strip("/")) and _kind(crate, fixed) == "folder"


def source_of(rule: Rule, crate: Crate, environment: Mapping[str, str], rules: Rules) -> Source:
    typed = rule.source
    if rule.right is True and not (rules == "spec" and is_absolute_entry(rule, crate, environment)):
        typed = typed.lstrip("/")
    if not typed:
        raise Refusal(FILE_MISSING, 'this rule names no source; write "." for the whole crate')
    text = expand(typed, crate, environment)
    if kind := _kind(crate, text):
        return Source(beside(crate.folder, text), kind)
    fixed, rest = _fixed_folder(crate, text)
    if not is_pattern(rest):
        names = list(folder_at(crate.files, beside(crate.folder, fixed)).entries())
        hint = did_you_mean(rest, names[:50]) or "; add it, or correct the path"
        raise Refusal(FILE_MISSING, f'there is no "{text}"{hint}')
    pattern = compiled(rest)
    if _kind(crate, fixed) != "folder":
        raise Refusal(FILE_MISSING, f'there is no folder "{fixed}" to search; correct the path')
    return Source(beside(crate.folder, fixed), "folder", pattern)


def _fixed_folder(crate: Crate, text: str) -> tuple[str, str]:
    """Split a path before its first pattern, or else before its last name.

    A folder that exists is no pattern, whatever its name: an SDK may well lie in "Tools [old]".
    """
    start = 0
    while (end := text.find("/", start)) >= 0:
        if is_pattern(text[start:end]) and _kind(crate, text[:end]) != "folder":
            break
        start = end + 1
    return text[:start], text[start:]


def _kind(crate: Crate, path: str) -> Kind | None:
    return folder_at(crate.files, beside(crate.folder, path)).kind("")
