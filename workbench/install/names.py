"""Rules for paths inside a target."""

import os
from typing import Any

from workbench.files.paths import escape_route
from workbench.install.content import text
from workbench.limits import NESTING

RECORDS = ".upsm-tui"


def forbidden(path: str) -> str | None:
    """Say why no install may touch this path, if none may."""
    if route := escape_route(path):
        return route
    edged = f"/{path}/".replace("\\", "/")
    if "//" in edged or "/./" in edged:
        return "does not name a file"
    if "/." in edged and any(name.lower().rstrip(". ") == RECORDS for name in edged.split("/")):
        return f"leads into {RECORDS}, where the ledger and the backups are kept"
    if path.count("/") >= NESTING:
        return f"is more than {NESTING} folders deep"
    if not path.isascii():
        try:
            os.fsencode(path)
        except UnicodeError:
            return "is not valid text"
    return None


def recorded_path(value: Any) -> str:
    if forbidden(text(value)):
        raise ValueError(value)
    return str(value)


def parent(path: str) -> str:
    return path.rpartition("/")[0]


def folded(name: str) -> str:
    """What a disk that ignores letter case compares."""
    if name.isascii():
        return name.lower()
    import unicodedata

    return unicodedata.normalize("NFC", name).casefold()
