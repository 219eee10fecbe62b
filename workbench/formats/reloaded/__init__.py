"""Reloaded3 packages (package.toml) and Reloaded-II mods (ModConfig.json)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from workbench.documents import Key
from workbench.files.tree import Kind, Tree
from workbench.formats.protocol import Format, Found
from workbench.formats.reloaded import checks, ids, loading, relations
from workbench.formats.reloaded.fields import PACKAGE, SETTINGS
from workbench.formats.reloaded.legacy_fields import MOD_CONFIG
from workbench.model.context import Context
from workbench.model.fields import Implied
from workbench.model.package import Manifest, Package
from workbench.model.problem import Edit, Problem
from workbench.model.relations import Relations

if TYPE_CHECKING:
    from workbench.formats.canvas import Canvas
    from workbench.model.layout import Installed, Job, Payload
    from workbench.model.proposal import Files, Packing, Part, Proposal, Seed
    from workbench.model.resolution import Resolution

_TABLES = {"package.toml": PACKAGE, "config.toml": SETTINGS, "ModConfig.json": MOD_CONFIG}


class Reloaded(Format):
    name = loading.NAME
    title = "Reloaded"
    tables = _TABLES
    cycles = "warning"
    unique_ids = True
    ordered = True
    target_help = "the folder that holds Packages/ (Mods/ for Reloaded-II)"
    abilities = frozenset({"pack", "convert"})

    def load(self, files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
        return loading.load(files, entries, only)

    def check(self, package: Package, context: Context) -> Iterable[Problem]:
        return checks.check(package)

    def implied(self, package: Package, manifest: Manifest) -> Mapping[Key, Implied]:
        return loading.implied(package, manifest)

    def relations(self, package: Package, context: Context) -> Relations:
        return relations.relations(package, context)

    def normalise(self, id: str) -> str:
        return id.casefold()

    def lookups(self, id: str, context: Context) -> Sequence[str]:
        return ids.lookups(id, context.platform) or (id,)

    def settle(self, context: Context, requested: Sequence[Package]) -> Context:
        return relations.settle(context, requested)

    def review(self, resolution: Resolution, context: Context) -> Iterable[Problem]:
        return relations.review(resolution, context)

    def add_dependency(self, package: Package, other: Package) -> Iterable[Edit]:
        from workbench.formats.reloaded.authoring import add_dependency

        return add_dependency(package, other)

    def recognises(self, target: Tree) -> bool:
        return not {"Mods", "Packages"}.isdisjoint(target.entries())

    def unmanaged(self, target: Tree, context: Context) -> Iterable[Installed]:
        from workbench.formats.reloaded.layout import unmanaged

        return unmanaged(target)

    def payload(self, package: Package, job: Job) -> Payload:
        from workbench.formats.reloaded.layout import payload

        return payload(package)

    def compose(self, parts: Sequence[Installed], canvas: Canvas, job: Job) -> Iterable[Problem]:
        from workbench.formats.reloaded.layout import review_layout

        super().compose(parts, canvas, job)
        return review_layout(parts, canvas)

    def scaffold(self, seed: Seed) -> Files:
        from workbench.formats.reloaded.authoring import scaffold

        return scaffold(seed)

    def bump(self, package: Package, part: Part, siblings: Sequence[Package]) -> Proposal:
        from workbench.formats.reloaded.authoring import bump

        if part == "build":
            raise self.cannot("take a build number; bump major, minor or patch")
        return bump(package, part)

    def rename(self, package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
        from workbench.formats.reloaded.authoring import rename

        return rename(package, id, workspace)

    def pack(self, package: Package, context: Context, moment: int) -> Packing:
        from workbench.formats.reloaded.packing import pack

        return pack(package, context.platform, moment)

    def convert(self, package: Package, output: str) -> Proposal:
        from workbench.formats.reloaded.converting import convert

        return convert(package, output)


FORMAT = Reloaded()
