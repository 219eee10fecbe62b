"""The local copy of an index that is served at an address.

As a kind of source, an index is plain files in two levels, each listed with its SHA-256:
index.json lists `packages` by the hash of <id>/package.json, and <id>/index.json lists
`versions` by the hash of <id>/<version>.json. What the files mean is for discovery to say.
"""

import json
import os
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from workbench.errors import Refusal
from workbench.files.access import read_file
from workbench.files.blob import stamp
from workbench.files.disk import Disk
from workbench.limits import MANIFEST_BYTES
from workbench.sources import cache
from workbench.sources.codes import BAD_REPLY
from workbench.sources.discovery import Unit, discover

LISTING = "index.json"
PACKAGE_FILE = "package.json"


class Mirror(NamedTuple):
    address: str  # of the folder, with no final slash
    folder: str

    def ids(self) -> Mapping[str, str] | None:
        """Each package's id and hash; None if the index has never been read."""
        path = os.path.join(self.folder, LISTING)
        try:
            return _ids(path, stamp(os.stat(path)))
        except (OSError, Refusal):
            return None

    def units(self, id: str) -> tuple[Unit, ...] | None:
        """None if the package is not here. Its listing is written last, and so marks it whole."""
        folder = os.path.join(self.folder, id)
        try:
            return _units(folder, stamp(os.stat(os.path.join(folder, LISTING))))
        except (OSError, ValueError, Refusal):
            return None


def mirror_of(address: str) -> Mirror:
    address = address.removesuffix(f"/{LISTING}").rstrip("/")
    return Mirror(address, cache.folder_for("indexes", address))


def parse_listing(data: bytes, key: str, address: str) -> dict[str, str]:
    """Each id with its hash, or with "" where the listing gives none."""
    fault = f'it needs a list of "{key}", each with an "id"'
    try:
        entries = json.loads(data)[key]
        listing = {entry["id"]: str(entry.get("sha256") or "").lower() for entry in entries}
        if isinstance(entries, list) and all(isinstance(id, str) for id in listing):
            return listing
    except json.JSONDecodeError as error:
        fault = f"it is not valid JSON at line {error.lineno}, column {error.colno}"
    except UnicodeDecodeError:
        fault = "its text is not UTF-8"
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError):
        pass
    raise Refusal(BAD_REPLY, f"{address} is not an index's listing: {fault}")


@lru_cache(maxsize=16)
def _ids(path: str, when: tuple[int, ...]) -> Mapping[str, str]:
    return parse_listing(read_file(path, MANIFEST_BYTES), "packages", path)


@lru_cache(maxsize=1024)
def _units(folder: str, when: tuple[int, ...]) -> tuple[Unit, ...]:
    return tuple(discover(folder, Disk()))
