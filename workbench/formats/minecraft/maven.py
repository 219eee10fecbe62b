"""Turns Maven ids into paths."""

from functools import lru_cache

from workbench.files.paths import name_fault


@lru_cache(maxsize=4096)
def path_of(id: str, classifier: str = "") -> str | None:
    """The path of group:name:version[:classifier][@extension]; None if it gives no safe one."""
    coordinates, _, extension = id.partition("@")
    parts = coordinates.split(":")
    if len(parts) not in (3, 4):
        return None
    group, name, version, *more = parts
    file = "-".join(filter(None, (name, version, *(more or [classifier]))))
    names = (*group.split("."), name, version, f"{file}.{extension or 'jar'}")
    return None if any(map(name_fault, names)) else "/".join(names)


def in_order(id: str, version: str) -> str:
    """The game's own id puts the classifier before the version."""
    coordinates, at, extension = id.partition("@")
    parts = coordinates.split(":")
    if len(parts) == 4 and parts[3] == version != parts[2]:
        parts[2:] = parts[3], parts[2]
    return ":".join(parts) + at + extension
