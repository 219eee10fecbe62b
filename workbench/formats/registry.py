"""The formats by name. Each is imported only when one of its files turns up."""

from collections.abc import Collection
from functools import cache
from importlib import import_module

from workbench.formats.protocol import Format
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.relations import Relations

# File names that make a folder worth showing to each format; one with a leading dot is an ending.
_MARKS = {
    "upsm": ("upsminfo", "geninfo", "pdxinfo", ".gen", ".pdx"),
    "cargo-playdate": ("Cargo.toml",),
    "reloaded": ("package.toml", "ModConfig.json", ".nx"),
    "qmod": ("mod.json", "mod.template.json"),
    "minecraft": ("package.json", "index.json", "fabric.mod.json"),
}
_BY_MARK = {mark.lower(): name for name, marks in _MARKS.items() for mark in marks}

NAMES = tuple(_MARKS)
ARCHIVE_ENDINGS = (".zip", ".qmod", ".jar")

Identity = tuple[str, str]  # a format and a normalised id


@cache
def format_named(name: str) -> Format:
    module = import_module(f"workbench.formats.{name.replace('-', '_')}")
    found: Format = module.FORMAT
    return found


def identity(format: str, id: str) -> Identity:
    return format, format_named(format).normalise(id)


def marked(names: Collection[str]) -> list[str]:
    """The formats that may have a package in a folder with these entries."""
    found = set()
    for name in names:
        name = name.lower()
        found.add(_BY_MARK.get(name) or _BY_MARK.get(name[name.rfind(".") :]))
    return [name for name in NAMES if name in found]


def relations_of(package: Package, context: Context) -> Relations:
    if package.recorded is not None:
        return package.recorded
    return format_named(package.format).relations(package, context)
