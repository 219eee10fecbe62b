"""QMOD: mods for Android headsets, as QuestPatcher and ModsBeforeFriday install them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from workbench.documents import Key
from workbench.files.tree import Kind, Tree
from workbench.formats.protocol import Format, Found
from workbench.formats.qmod import checks, fields, loading, relations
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


class Qmod(Format):
    name = "qmod"
    title = "QMOD"
    tables = fields.TABLES
    dialect = "npm"
    target_kinds = ("device", "folder")
    target_help = "adb:[SERIAL], or a folder standing for the device's root"
    abilities = frozenset({"pack"})

    def load(self, files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
        return loading.load(files, entries, only)

    def check(self, package: Package, context: Context) -> Iterable[Problem]:
        return checks.check(package, context)

    def implied(self, package: Package, manifest: Manifest) -> Mapping[Key, Implied]:
        return loading.implied(manifest)

    def relations(self, package: Package, context: Context) -> Relations:
        return relations.relations(package, context)

    def settle(self, context: Context, requested: Sequence[Package]) -> Context:
        return context._replace(game=context.game or loading.first_game(requested))

    def review(self, resolution: Resolution, context: Context) -> Iterable[Problem]:
        return relations.review(resolution, context)

    def add_dependency(self, package: Package, other: Package) -> Iterable[Edit]:
        from workbench.formats.qmod import authoring

        return authoring.add_dependency(package, other)

    def recognises(self, target: Tree) -> bool:
        return target.is_folder("sdcard")

    def unmanaged(self, target: Tree, context: Context) -> Iterable[Installed]:
        from workbench.formats.qmod import unmanaged

        return unmanaged.find(target, context)

    def payload(self, package: Package, job: Job) -> Payload:
        from workbench.formats.qmod import layout

        return layout.payload(package, job)

    def compose(self, parts: Sequence[Installed], canvas: Canvas, job: Job) -> Iterable[Problem]:
        from workbench.formats.qmod import composing

        return composing.compose(parts, canvas, job)

    def scaffold(self, seed: Seed) -> Files:
        from workbench.formats.qmod import authoring

        return authoring.scaffold(seed)

    def bump(self, package: Package, part: Part, siblings: Sequence[Package]) -> Proposal:
        from workbench.formats.qmod import authoring

        if part == "build":
            raise self.cannot("count builds; bump major, minor or patch")
        return authoring.bump(package, part)

    def rename(self, package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
        from workbench.formats.qmod import authoring

        return authoring.rename(package, id, workspace)

    def pack(self, package: Package, context: Context, moment: int) -> Packing:
        from workbench.formats.qmod import packing

        return packing.pack(package)


FORMAT = Qmod()
