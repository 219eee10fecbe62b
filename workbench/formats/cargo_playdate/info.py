"""The pdxinfo of a crate or of one of its targets."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from workbench.documents import Key
from workbench.formats.cargo_playdate.crate import Crate
from workbench.formats.cargo_playdate.fields import (
    GAME,
    INFO,
    OVERRIDE,
    OVERRIDE_ENTRY,
    PLAYDATE,
    TARGET_KINDS,
)
from workbench.formats.cargo_playdate.inheritance import FALLBACKS, Stated, fallback
from workbench.formats.cargo_playdate.values import build_of
from workbench.formats.rules import list_of, table_of
from workbench.model.fields import Table
from workbench.model.problem import Place

# Everything that some reader takes for the end of a line, and the other control characters.
BREAK = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029]+")
LINE_OF = {field.name: line for line, field in INFO.items()}


class Override(NamedTuple):
    kind: str  # "bin" or "example"
    target: str
    key: Key
    table: dict[str, Any]
    shape: Table
    place: Place  # of the target's name


def overrides(crate: Crate) -> Iterator[Override]:
    for kind in TARGET_KINDS:
        given = crate.playdate.get(kind)
        for name, table in table_of(given).items():
            key: Key = (*PLAYDATE, kind, name)
            place = crate.manifest.place(*key, of="key")
            yield Override(kind, name, key, table_of(table), OVERRIDE, place)
        for index, entry in enumerate(map(table_of, list_of(given))):
            key, naming = (*PLAYDATE, kind, index), "target" if "target" in entry else "id"
            if isinstance(entry.get(naming), str):
                place = crate.manifest.place(*key, naming)
                yield Override(kind, entry[naming], key, entry, OVERRIDE_ENTRY, place)


def own_fields(crate: Crate, key: Key, table: dict[str, Any], shape: Table) -> dict[str, Stated]:
    """The fields of one table that make lines: known ones by their usual name, and the extras."""
    found = {}
    for name, value in table.items():
        field = shape.by_name.get(name)
        if (field is None or field.name in LINE_OF) and isinstance(value, str | int):
            found[field.name if field else name] = Stated(value, crate.manifest.place(*key, name))
    return found


def stated_fields(crate: Crate, override: Override | None) -> dict[str, Stated]:
    found = own_fields(crate, PLAYDATE, crate.playdate, GAME)
    if override:
        found |= own_fields(crate, override.key, override.table, override.shape)
    for field in FALLBACKS:
        stated = None if field in found else fallback(crate, field)
        if stated and isinstance(stated.value, str):
            found[field] = stated
    return found


def is_line_key(name: str) -> bool:
    return bool(name.strip()) and "=" not in name and not BREAK.search(name)


def written(value: str | int) -> str:
    """A value as it stands in the pdxinfo: trimmed, and on one line whatever it holds."""
    if isinstance(value, bool):
        return str(value).lower()
    return " ".join(filter(None, map(str.strip, BREAK.split(str(value)))))


def pdxinfo(fields: dict[str, Stated]) -> bytes:
    lines = []
    for name in (*LINE_OF, *(extra for extra in fields if extra not in LINE_OF)):
        value = fields[name].value if name in fields else None
        value = build_of(value) if name == "build-number" else value
        if value is not None and is_line_key(name) and (text := written(value)):
            lines.append(f"{LINE_OF.get(name) or name.strip()}={text}\n")
    return "".join(lines).encode(errors="replace")
