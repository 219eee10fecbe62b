"""System/upsm_mods.json, the list of mods that tools on the device read."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from workbench.documents import load
from workbench.errors import Code, Refusal
from workbench.files.tree import Tree
from workbench.formats.upsm.fields import SYSTEM

ROSTER = f"{SYSTEM}/upsm_mods.json"

BAD_ROSTER = Code("upsm-bad-mod-list", "error", "A target's upsm_mods.json is not a JSON list.")


def read_rows(target: Tree) -> list[Any]:
    data = target.read(ROSTER) if target.is_file(ROSTER) else b""
    if not data.strip():
        return []
    document = load(data, "json")
    if isinstance(document.value, list):
        return document.value
    fault = document.error
    why = f"cannot be read ({fault.message})" if fault else "is not a list"
    message = f"the target's list of mods {why}; mend it, or delete it to start a new one"
    line, column = (fault.line, fault.column) if fault else (1, 1)
    raise Refusal(BAD_ROSTER, message, target.locate(ROSTER), line, column)


def row_name(row: Any) -> str:
    name = row.get("name") if isinstance(row, dict) else None
    return name if isinstance(name, str) else ""


def written(rows: Sequence[Any], ours: Sequence[Mapping[str, str]]) -> bytes:
    """The list with each of our rows in place of those of its name, or at the end."""
    waiting = {row["name"]: row for row in ours}
    names = set(waiting)
    merged = []
    for row in rows:
        if (name := row_name(row)) not in names:
            merged.append(row)
        elif name in waiting:
            merged.append(waiting.pop(name))
    text = json.dumps([*merged, *waiting.values()], ensure_ascii=False, separators=(",", ":"))
    return text.encode("utf-8", "backslashreplace")
