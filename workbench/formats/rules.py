"""Checks that several formats share."""

from collections.abc import Iterator, Mapping
from typing import Any

from workbench.documents import Document
from workbench.errors import Code, Severity
from workbench.formats.checking import is_placeholder
from workbench.model.package import Manifest
from workbench.model.problem import Edit, Fix, Place, Problem, problem
from workbench.versions import is_semver, mend_semver

NOT_SEMVER = Code("version-not-semver", "error", "A version is not three numbers, as SemVer asks.")
BAD_URL = Code("bad-url", "warning", "A link is not an http or https address.")
UNPORTABLE = Code(
    "unportable", "warning", "The file opens here, but the real tool would trip on how it is saved."
)
DUPLICATE_KEY = Code("duplicate-key", "warning", "A key is given twice.")
FILE_MISSING = Code("file-missing", "error", "A file that the manifest names is not there.")
NOT_CARRIED = Code("not-carried-over", "note", "A conversion leaves something out or changes it.")

_ODDITIES = {
    "bom": ("the file starts with a byte-order mark", "remove the mark"),
    "encoding": ("the file is saved as {detail}", "save it as UTF-8"),
    "comment": ("JSON has no comments", "remove the comments"),
    "trailing-comma": ("this comma has nothing after it", "remove trailing commas"),
    "cr-line-ends": ("lines end in a bare CR", "end lines with LF"),
    "control-character": ("this text holds a raw line break or control character", ""),
    "ignored-line": ('this line has no "="', ""),
}


def semver_rule(value: str, place: Place) -> Iterator[Problem]:
    if is_semver(value) or is_placeholder(value):
        return
    mended = mend_semver(value)
    need = "needs three numbers" if value.count(".") != 2 else "is not a semantic version"
    message = f'version "{value}" {need}, such as "{mended or "1.0.0"}"'
    yield problem(NOT_SEMVER, message, place, fix=place.fix_to(mended) if mended else None)


def is_url(value: str) -> bool:
    scheme, _, rest = value.partition("://")
    return scheme.lower() in ("http", "https") and rest[:1] not in ("", "/", " ")


def url_rule(value: str, place: Place) -> Iterator[Problem]:
    if value and not is_url(value) and not is_placeholder(value):
        yield problem(BAD_URL, f'"{value}" is not a web address; start it with https://', place)


def portability(manifest: Manifest, tool: str, trips: Mapping[str, Severity]) -> Iterator[Problem]:
    """Report repeated keys, and the first oddity of each kind in `trips` that `tool` chokes on.

    Give "duplicate-key" in `trips` to change its severity.
    """
    seen = set()
    for oddity in manifest.document.oddities:
        kind = oddity.kind
        place = Place(manifest.file, None, oddity.key, at=(oddity.line, oddity.column))
        if kind == "duplicate-key":
            message = f'"{oddity.key[-1]}" is given twice; keep one'
            yield problem(DUPLICATE_KEY, message, place, severity=trips.get(kind))
        elif kind in trips and kind not in seen:
            seen.add(kind)
            what, mend = _ODDITIES[kind]
            verdict = "ignores it" if kind == "ignored-line" else "may refuse or misread the file"
            message = f"{what.format(detail=oddity.detail)}, so {tool} {verdict}"
            # Comments are the author's words: no quick fix throws them away.
            fix = _without(manifest, kind, mend) if mend and kind != "comment" else None
            message += f"; {mend}" if mend else ""
            yield problem(UNPORTABLE, message, place, fix=fix, severity=trips[kind])


def _without(manifest: Manifest, kind: str, title: str) -> Fix:
    def change(document: Document) -> Document:
        return document.without(kind)

    return Fix(title, (Edit(manifest.file, change),))


def text_of(value: Any, default: str = "") -> str:
    """A manifest's value where it is text. The checks report it where it is not."""
    return value if isinstance(value, str) else default


def table_of(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def list_of(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
