"""Warns where one id stands for several packages, of which only one can be used."""

import os
from collections.abc import Iterator, Sequence

from workbench.errors import Code
from workbench.formats.registry import identity
from workbench.model.package import Package
from workbench.model.problem import Problem, problem
from workbench.project.situation import Situation

DUPLICATE_ID = Code("duplicate-id", "warning", "Two packages have one id, so only one is used.")


def duplicates(situation: Situation, chosen: Sequence[Package]) -> Iterator[Problem]:
    for package in chosen:
        for other in _rivals(situation, package):
            used = os.path.basename(package.files.root)
            message = (
                f'{other.title} is left out, since {package.title} in "{used}" has the same id; '
                "remove one, or give it an id of its own"
            )
            yield problem(DUPLICATE_ID, message, other.file)


def _rivals(situation: Situation, package: Package) -> list[Package]:
    """Sources may hold several versions and plain copies, and the workspace overrides them."""
    key = identity(package.format, package.id)
    copies = situation.workspace.index.get(key, ())
    if package not in copies:
        found = situation.catalog.find(*key)
        alike = [one for one in found if one.version == package.version] if package in found else []
        copies = [one for one in alike if _manifest(one) != _manifest(package)]
    return [one for one in copies if one.file != package.file]


def _manifest(package: Package) -> object:
    return package.manifests[0].document.value
