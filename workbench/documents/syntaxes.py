"""Which syntax a file has, and the reader and writer of each, imported when first needed."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Literal, cast

from workbench.documents.tree import Reading

if TYPE_CHECKING:
    from workbench.documents.writing.writer import Writer

Syntax = Literal["json", "toml", "keyvalue", "yaml"]

_BY_NAME: dict[str, Syntax] = {
    "upsminfo": "keyvalue",
    "geninfo": "keyvalue",
    "pdxinfo": "keyvalue",
    "cargo.lock": "toml",
}
_BY_EXTENSION: dict[str, Syntax] = {"json": "json", "toml": "toml", "yaml": "yaml", "yml": "yaml"}


def syntax_of(file_name: str) -> Syntax | None:
    name = file_name.replace("\\", "/").rpartition("/")[2].lower()
    _, dot, extension = name.rpartition(".")
    return _BY_NAME.get(name) or (_BY_EXTENSION.get(extension) if dot else None)


@cache
def reader_of(syntax: Syntax) -> Callable[[str], Reading]:
    module = import_module(f"workbench.documents.reading.{syntax}")
    return cast("Callable[[str], Reading]", module.read)


@cache
def writer_of(syntax: Syntax) -> "type[Writer]":
    module = import_module(f"workbench.documents.writing.{syntax}")
    return cast("type[Writer]", module.WRITER)
