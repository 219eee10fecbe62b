"""Rules for single values of index files and of fabric.mod.json."""

import re
from collections.abc import Iterator
from typing import Any

from workbench.documents import Document
from workbench.errors import Code
from workbench.files.paths import name_fault
from workbench.formats.checking import is_placeholder
from workbench.formats.licences import licence_rule
from workbench.model.problem import Place, Problem, problem
from workbench.model.wording import did_you_mean, nearest

BAD_ID = Code("minecraft-bad-id", "error", "An id breaks the rules of its index or of Fabric.")
BAD_HASH = Code("minecraft-bad-hash", "error", "A hash is not hexadecimal of the right length.")
UNCHECKED_HASH = Code(
    "minecraft-unchecked-hash", "note", "A hash is of a kind that is not checked."
)
EMPTY_FILE_HASH = Code(
    "minecraft-empty-file-hash", "warning", "A hash is that of an empty file, so no jar matches it."
)
LINK_TYPE = Code("minecraft-link-type", "note", "A link's type looks like a slip for a usual one.")

HEX_DIGITS = {"md5": 32, "sha1": 40, "sha224": 56, "sha256": 64, "sha384": 96, "sha512": 128}
LINK_TYPES = ("website", "source", "issues", "discord", "curseforge", "github", "wiki")

_HEX = re.compile(r"[0-9a-fA-F]+")
_FABRIC_ID = re.compile(r"[a-z][a-z0-9_-]{1,63}")
# How the md5, sha1, sha256 and sha512 of no bytes at all begin.
_OF_NOTHING = ("d41d8cd98f00b204", "da39a3ee5e6b4b0d", "e3b0c44298fc1c14", "cf83e1357eefb8bd")


def algorithm(name: str) -> str:
    return name.lower().replace("-", "")


def hashes_rule(hashes: dict[str, Any], place: Place) -> Iterator[Problem]:
    of_nothing = []
    for name, value in hashes.items():
        digits = HEX_DIGITS.get(name) or HEX_DIGITS.get(algorithm(name))
        if not isinstance(value, str):
            continue
        if digits is None:
            if name != "murmur2":
                message = f'"{name}" hashes are not checked{did_you_mean(name, HEX_DIGITS)}'
                yield problem(UNCHECKED_HASH, message, place.below(name)._replace(of="key"))
        elif len(value) != digits or not _HEX.fullmatch(value):
            yield from digest_problems(name, value, place.below(name))
        elif value[:16].lower() in _OF_NOTHING:
            of_nothing.append(name)
    if of_nothing:
        yield _of_nothing(hashes, of_nothing, place)


def _of_nothing(hashes: dict[str, Any], names: list[str], place: Place) -> Problem:
    def remove(document: Document) -> Document:
        for name in names:
            document = document.remove((*place.key, name))
        return document

    verified = any(algorithm(name) in HEX_DIGITS and name not in names for name in hashes)
    fix = place.fix("remove the empty file's hashes", remove) if verified else None
    message = f"the {' and '.join(names)} of an empty file matches no jar; hash the jar again"
    return problem(EMPTY_FILE_HASH, message, place.below(names[0]), fix=fix)


def digest_problems(name: str, value: str, place: Place) -> Iterator[Problem]:
    digits = HEX_DIGITS[algorithm(name)]
    if (len(value) == digits and _HEX.fullmatch(value)) or is_placeholder(value):
        return
    bare = value.strip()
    is_hex = _HEX.fullmatch(bare) is not None
    message = f"a {name} hash has {digits} hexadecimal digits"
    looks_like = next((one for one, size in HEX_DIGITS.items() if size == len(bare)), None)
    if is_hex and looks_like and len(bare) != digits:
        message += f"; this one has {len(bare)}, like a {looks_like}"
    fix = place.fix_to(bare) if is_hex and len(bare) == digits else None
    yield problem(BAD_HASH, message, place, fix=fix)


def sha1_rule(value: str, place: Place) -> Iterator[Problem]:
    return digest_problems("sha1", value, place)


def index_id_rule(value: str, place: Place) -> Iterator[Problem]:
    if fault := name_fault(value):
        yield problem(BAD_ID, f'the id "{value}" {fault}, so it cannot name a file', place)


def is_fabric_id(value: str) -> bool:
    return _FABRIC_ID.fullmatch(value) is not None


def fabric_id_rule(value: str, place: Place) -> Iterator[Problem]:
    if not is_fabric_id(value) and not is_placeholder(value):
        message = f'the id "{value}" must be 2 to 64 of a-z, 0-9, "_" and "-", a letter first'
        fix = place.fix_to(value.lower()) if is_fabric_id(value.lower()) else None
        yield problem(BAD_ID, message, place, fix=fix)


def licences_rule(value: str | list[Any], place: Place) -> Iterator[Problem]:
    """Free text is common here and harms nothing, so it is only noted."""
    if isinstance(value, str):
        yield from licence_rule(value, place, "note")
        return
    for at, one in enumerate(value):
        if isinstance(one, str):
            yield from licence_rule(one, place.below(at), "note")


def link_type_rule(value: str, place: Place) -> Iterator[Problem]:
    kind = value.lower()
    if kind.removesuffix("s") in LINK_TYPES or kind in LINK_TYPES:
        return
    if near := nearest(kind, LINK_TYPES, cutoff=0.85):
        yield problem(
            LINK_TYPE, f'"{value}" is an unusual link type; did you mean "{near}"?', place
        )
