"""Keeps paths that come from other people's data inside their root."""

import os
import re
from collections.abc import Iterable

from workbench.errors import Code, Refusal

UNSAFE_PATH = Code("unsafe-path", "error", "A path would lead outside its package or target.")

_DRIVE = re.compile(r"[A-Za-z]:")
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com[1-9¹²³]|lpt[1-9¹²³]) *(\..*)?", re.I)
_FORBIDDEN = re.compile(r'[/\\:*?"<>|\x00-\x1f]')


def _is_plain(path: str) -> bool:
    """Nearly every path is, and an install asks about thousands."""
    edged = f"/{path}/"
    return not ("/." in edged or "//" in edged or "\\" in path or ":" in path or "\0" in path)


def escape_route(path: str) -> str | None:
    """Say how a path that should be relative would leave its root, if it would."""
    if _is_plain(path):
        return None
    path = path.replace("\\", "/")
    if path.startswith("/"):
        return "is absolute"
    if "\0" in path:
        return "contains a NUL character"
    parts = [part for part in path.split("/") if part not in ("", ".")]
    if parts and _DRIVE.match(parts[0]):
        return "starts with a drive letter"
    if ".." in parts:
        return 'climbs out through ".."'
    return None


def confine(path: str, file: str | None = None) -> str:
    """Return the path as clean, relative and with forward slashes; the root itself is ""."""
    if _is_plain(path):
        return path
    if route := escape_route(path):
        raise Refusal(UNSAFE_PATH, f'the path "{path}" {route}; it has to stay inside', file)
    return "/".join(part for part in path.replace("\\", "/").split("/") if part not in ("", "."))


def name_fault(name: str) -> str | None:
    """Say why one file name would not work on every system, if it would not."""
    if name in ("", ".", ".."):
        return "is empty" if not name else "names a folder by position"
    if found := _FORBIDDEN.search(name):
        character = found.group()
        return f"contains {character}" if character.isprintable() else "has a control character"
    if name[-1] in ". ":
        return "ends in a dot or a space, which Windows drops"
    if _DEVICE.fullmatch(name):
        return "is the name of a Windows device"
    if len(name) > 255:
        return "is longer than 255 characters"
    return None


def join(*parts: str) -> str:
    """Join paths inside a tree, where "" is the root."""
    return "/".join(part for part in parts if part)


def is_within(path: str, folder: str) -> bool:
    """Whether one absolute path of this system is the folder or lies under it."""
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)


def from_home(path: str) -> str:
    home = os.path.expanduser("~")
    return "~" + path[len(home) :] if is_within(path, home) and home != os.sep else path


def shown(path: str, start: str | None = None) -> str:
    """An absolute path as people like to read it: relative to `start` where it lies under it."""
    try:
        start = start or os.getcwd()
    except OSError:  # the current folder has been deleted
        return path
    if path == start:
        return "."
    return path[len(start.rstrip(os.sep)) + 1 :] if is_within(path, start) else path


def folders_above(paths: Iterable[str]) -> set[str]:
    """Every folder that holds one of the paths, however deep, except the root."""
    folders: set[str] = set()
    for path in paths:
        while (path := path.rpartition("/")[0]) and path not in folders:
            folders.add(path)
    return folders
