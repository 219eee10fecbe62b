"""Finds what another installer did to a target: its rows, its loader and its launchers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from workbench.errors import Refusal
from workbench.files.paths import name_fault
from workbench.files.tree import MemoryTree, Tree
from workbench.formats.rules import text_of
from workbench.formats.upsm.fields import LAUNCHER_SEAT, LAUNCHERS, STOCK_LAUNCHER, SYSTEM
from workbench.formats.upsm.loading import ANY_LOADER
from workbench.formats.upsm.relations import app_values
from workbench.formats.upsm.roster import ROSTER, read_rows, row_name
from workbench.formats.upsm.seats import Claim
from workbench.model.layout import Installed, Payload
from workbench.model.package import Package
from workbench.model.relations import Dependency, Relations


class Foreign(NamedTuple):
    claim: Claim
    folder: str
    version: str


def seated(target: Tree) -> Foreign | None:
    """What is in the launcher's seat, unless it is the stock launcher."""
    loader = target.is_folder(LAUNCHERS)
    displaced = loader or target.is_folder(f"{SYSTEM}/{STOCK_LAUNCHER}")
    if not displaced or not target.is_folder(LAUNCHER_SEAT):
        return None
    values = app_values(target, LAUNCHER_SEAT)
    app = values.get("name", "")
    path = re.sub(r'[/\\:*?"<>|\x00-\x1f]', "-", app).removesuffix(".pdx") + ".pdx"
    if not app or name_fault(path) or path.casefold() == STOCK_LAUNCHER.casefold():
        path = "Launcher.pdx"
    id = app or f"the installed {'loader' if loader else 'launcher'}"
    claim = Claim(id, loader, path, app, foreign=True)
    return Foreign(claim, LAUNCHER_SEAT, values.get("version", ""))


def launchers(target: Tree) -> Iterator[Foreign]:
    """The loader, and each launcher that a row accounts for. Rows name no files."""
    names = _versions(target)
    if (found := seated(target)) and (found.claim.loader or found.claim.id in names):
        yield found
    for name, kind in target.entries(LAUNCHERS).items():
        if kind == "folder" and name != STOCK_LAUNCHER:
            values = app_values(target, f"{LAUNCHERS}/{name}")
            if (app := values.get("name", "")) in names:
                claim = Claim(app, False, name, app, foreign=True)
                yield Foreign(claim, f"{LAUNCHERS}/{name}", values.get("version", ""))


def find(target: Tree) -> Iterator[Installed]:
    versions = _versions(target)
    by_id = {found.claim.id: found for found in reversed(list(launchers(target)))}
    for id in {**versions, **by_id}:
        found = by_id.get(id)
        loader = found is not None and found.claim.loader
        needs = (
            (Dependency(ANY_LOADER, "suggested", note="loader"),) if found and not loader else ()
        )
        package = Package(
            "upsm",
            id,
            versions.get(id) or (found.version if found else ""),
            id,
            MemoryTree(root=target.locate(found.folder if found else ROSTER)),
            provides=(ANY_LOADER,) if loader else (),
            recorded=Relations(needs, slot=id),
            detail=found and found.claim,
        )
        # Its folder is left out of `clears`: composing decides what becomes of a launcher.
        yield Installed(package, Payload(), managed=False)


def _versions(target: Tree) -> dict[str, str]:
    try:
        rows = read_rows(target)
    except Refusal:
        return {}  # Composing reports it, when the list has to be written.
    return {row_name(row): text_of(row.get("version")) for row in rows if row_name(row)}
