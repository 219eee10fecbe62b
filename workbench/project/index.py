"""Packages by the ids that they answer to."""

from collections.abc import Iterable

from workbench.formats.registry import format_named
from workbench.model.package import Package

Index = dict[tuple[str, str], list[Package]]


def index_of(packages: Iterable[Package]) -> Index:
    """Packages by format and by each normalised id that they answer to."""
    index: Index = {}
    for package in packages:
        if not package.abstract:
            normalise = format_named(package.format).normalise
            for id in dict.fromkeys(map(normalise, (package.id, *package.provides))):
                index.setdefault((package.format, id), []).append(package)
    return index
