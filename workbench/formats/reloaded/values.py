"""Rules for single values of a Reloaded manifest."""

import re
from collections.abc import Iterator
from typing import Any

from workbench.documents import Document
from workbench.errors import Code
from workbench.formats.checking import BAD_VALUE, WRONG_TYPE
from workbench.formats.rules import semver_rule
from workbench.model.problem import Place, Problem, problem

LONG_SUMMARY = Code("reloaded-long-summary", "warning", "A summary is over two sentences long.")
BAD_DIAGNOSTIC = Code(
    "reloaded-diagnostic-id", "warning", "An ignored diagnostic's id is not GAME.TEAM.WORD-NN."
)

_FOREIGN_VERSION = r"0\.0\.0\.[0-9A-Za-z.-]+"
_DIAGNOSTIC = r"[A-Z0-9]{2,4}\.[A-Z0-9]{2,4}\.[A-Z0-9]+-[0-9A-Z]{2}"
_SENTENCE_END = re.compile(r"(?<=[.!?])(?<!\b[A-Za-z]\.)(?<!\b[vV]s\.)\s+(?=[A-Z])")


def sentences(text: str) -> list[str]:
    return _SENTENCE_END.split(text.strip())


def version_rule(value: str, place: Place) -> Iterator[Problem]:
    if not (value.startswith("0.0.0.") and re.fullmatch(_FOREIGN_VERSION, value)):
        yield from semver_rule(value, place)


def legacy_version_rule(value: str, place: Place) -> Iterator[Problem]:
    """Reloaded-II loads a mod whatever its version says; only updating needs to read it."""
    return (found._replace(severity="warning") for found in semver_rule(value, place))


def summary_rule(value: str, place: Place) -> Iterator[Problem]:
    if value.count(".") + value.count("!") + value.count("?") > 1 and len(sentences(value)) > 2:
        message = "a summary has two sentences at most; move the rest to package/description.md"
        yield problem(LONG_SUMMARY, message, place)


def diagnostic_rule(value: str, place: Place) -> Iterator[Problem]:
    if not re.fullmatch(_DIAGNOSTIC, value):
        mended = value.strip().upper()
        fix = place.fix_to(mended) if re.fullmatch(_DIAGNOSTIC, mended) else None
        example = mended if fix else "R3.TEAM.WORD-01"
        message = f'"{value}" names no diagnostic, so nothing is ignored; write it like "{example}"'
        yield problem(BAD_DIAGNOSTIC, message, place, fix=fix)


def backend_rule(settings: dict[str, Any], place: Place) -> Iterator[Problem]:
    """A custom backend's name has a dot, which TOML reads as two tables unless it is quoted."""
    for name, value in settings.items():
        if isinstance(value, dict):
            backend = f"{place.key[-1]}.{name}"

            def quote(document: Document, backend: str = backend, value: Any = value) -> Document:
                return document.remove(place.key).set(("Targets", backend), value)

            fix = place.fix("quote the backend's name", quote) if len(settings) == 1 else None
            message = f'a backend with a dot in its name needs quotes: [Targets."{backend}"]'
            yield problem(WRONG_TYPE, message, place.below(name), fix=fix)


def repository_part_rule(value: str, place: Place) -> Iterator[Problem]:
    if "/" in value or " " in value:
        message = f'{place.key[-1]} is one part of OWNER/REPOSITORY, not "{value}"'
        yield problem(BAD_VALUE, message, place, severity="warning")
