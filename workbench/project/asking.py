"""Turns paths, ids and selected packages into requests for the resolver."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from workbench.errors import USAGE, Code, Refusal, UsageError
from workbench.files.disk import split_locator
from workbench.formats.registry import NAMES, format_named, identity
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.resolution import Request
from workbench.model.wording import did_you_mean, listed
from workbench.project.catalog import Catalog, one_of_each_version
from workbench.project.workspace import Workspace
from workbench.sources.discovery import is_archive
from workbench.versions import parse_range

NO_SUCH_PACKAGE = Code("no-such-package", "error", "No source has the package that was asked for.")
NOT_INSTALLABLE = Code("not-installable", "error", "What was named has no version to install.")


class Asked(NamedTuple):
    format: str
    request: Request


def is_path(argument: str) -> bool:
    """Whether a PACKAGE argument names a place rather than an id."""
    if os.path.lexists(argument) or split_locator(os.path.abspath(argument))[1]:
        return True
    id = argument.partition("@")[0]
    endings = (".json", ".toml", ".upsm", ".yaml")
    return "/" in id or os.sep in id or is_archive(argument) or argument.endswith(endings)


def ask_for_packages(packages: Iterable[Package]) -> list[Asked]:
    """One request an id: of several versions, the resolver takes the newest that fits."""
    groups: dict[tuple[str, str], list[Package]] = {}
    for package in packages:
        if not package.abstract:
            groups.setdefault(identity(package.format, package.id), []).append(package)
    return [
        Asked(format, Request(group[0].id, among=tuple(one_of_each_version(group))))
        for (format, _), group in groups.items()
    ]


def ask_for_path(workspace: Workspace, path: str) -> list[Asked]:
    """A package's folder means that package, even where it holds others, as a cargo root does."""
    path = os.path.abspath(path)
    packages = workspace.under(path)
    own = [one for one in packages if one.files.root == path and not one.abstract]
    asked = ask_for_packages(own or packages)
    if not asked and packages and not any(one.manifests[0].document.error for one in packages):
        message = f"{packages[0].id} has no version to install; name a package, or add a version"
        raise Refusal(NOT_INSTALLABLE, message, packages[0].file)
    return asked


def ask_for_id(
    argument: str,
    catalog: Catalog,
    installed: Mapping[str, Sequence[Package]],
    context: Context,
    prefer: str = "",
) -> Asked:
    """ID or ID@RANGE. `prefer` is the format that wins where several have the id."""
    id, _, wanted = argument.partition("@")
    known = [*catalog.ids(), *((name, one.id) for name in installed for one in installed[name])]
    spelt = _stand_ins(id, known, context)
    formats = set(spelt) or catalog.remote_formats(id)
    if not formats:
        ids = [*(other for _, other in known), *catalog.remote_ids()]
        for found in catalog.problems:
            raise Refusal(NO_SUCH_PACKAGE, f'cannot look up "{id}": {found.message}')
        if not ids:
            message = "there is no such path; to look it up as an id, add --source FOLDER"
            raise UsageError(USAGE, message, argument)
        advice = did_you_mean(id, ids) or "; check the id, or add a --source that has it"
        raise Refusal(NO_SUCH_PACKAGE, f'no source has a package "{id}"{advice}')
    if len(formats) > 1 and prefer not in formats:
        which = listed(name for name in NAMES if name in formats)
        raise UsageError(USAGE, f'"{id}" is an id in {which}; give the path of the one you mean')
    format = format_named(prefer if prefer in formats else formats.pop())
    id = spelt.get(format.name, id)
    if not wanted:
        return Asked(format.name, Request(id))
    if format.dialect is not None:
        try:
            return Asked(format.name, Request(id, parse_range(format.dialect, wanted)))
        except Refusal as refusal:
            raise UsageError(refusal.code, refusal.message) from refusal
    copies = [*installed.get(format.name, ()), *catalog.find(format.name, format.normalise(id))]
    exact = [package for package in copies if package.version == wanted]
    if not exact:
        versions = listed(dict.fromkeys(package.version for package in copies))
        raise Refusal(NO_SUCH_PACKAGE, f"there is no {id} {wanted}; the sources have {versions}")
    return Asked(format.name, Request(id, among=(exact[0],)))


def _stand_ins(id: str, known: Sequence[tuple[str, str]], context: Context) -> dict[str, str]:
    """For each format that has the id, the best of the known ids that stand for it."""
    present = {identity(name, other) for name, other in known}
    return {
        format.name: lookup
        for format in map(format_named, {name for name, _ in present})
        for lookup in reversed(format.lookups(id, context))
        if (format.name, format.normalise(lookup)) in present
    }
