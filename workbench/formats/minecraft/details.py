"""The kinds of Minecraft package, one of which is each package's `detail`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from workbench.documents import Key
from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.package import Manifest, Package

NAME = "minecraft"
PACKAGE_FILE, INDEX_FILE, FABRIC_FILE = "package.json", "index.json", "fabric.mod.json"
SIDES = ("client", "server")
_BOTH = ("", "*", "universal", "common")


class Index(NamedTuple):
    """An index.json that stands alone: an index's root."""


class Listing(NamedTuple):
    """A package.json."""

    data: dict[str, Any]
    versions: tuple[Package, ...]


class Release(NamedTuple):
    """A version file."""

    data: dict[str, Any]
    type: str  # its package's, in lower case
    listing: Manifest | None

    @property
    def side(self) -> str:
        return side_of(self.data.get("side"))

    @property
    def made_of_others(self) -> bool:
        """Whether it has no file of its own."""
        bundle = "artifacts" not in self.data and bool(self.data.get("libraries"))
        return self.type == "modpack" or bundle

    def sided(self, side: str, *names: str) -> tuple[Any, Key]:
        """A value and its key. The side's own object overrides the root, key by key."""
        for key, table in (((side,), table_of(self.data.get(side))), ((), self.data)):
            for name in names:
                if name in table:
                    return table[name], (*key, name)
        return None, ()

    def launch_value(self, side: str, *names: str) -> list[str]:
        """The words of a sided value, which real indexes also give as an object keyed by side."""
        value = self.sided(side, *names)[0]
        parts = [value.get("common"), value.get(side)] if isinstance(value, dict) else [value]
        if isinstance(parts[-1], str):  # a side's own class replaces the common one; lists add up
            parts = parts[-1:]
        return [word for part in parts for word in list_of(part) or [part] if text_of(word)]

    def entries(self, name: str, side: str) -> list[tuple[Key, dict[str, Any]]]:
        """The items of a list that are for one side or for both."""
        items = enumerate(map(table_of, list_of(self.data.get(name))))
        return [((name, at), item) for at, item in items if side_of(item.get("side")) in ("", side)]


class FabricMod(NamedTuple):
    """A fabric.mod.json."""

    data: dict[str, Any]
    schema: int
    in_jar: bool
    # Its nested mods, where its jar is no longer at hand to open them from.
    nested: tuple[Package, ...] | None = None

    @property
    def side_key(self) -> str:
        return "environment" if self.schema else "side"

    @property
    def side(self) -> str:
        side = side_of(self.data.get(self.side_key))
        return side if side in SIDES else ""


def side_of(value: Any) -> str:
    """The one side that a value names, or "" for both."""
    side = text_of(value).lower()
    return "" if side in _BOTH else side


def package_type(listing: Mapping[str, Any]) -> str:
    return text_of(listing.get("type")).lower() or "mod"
