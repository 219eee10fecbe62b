"""UPSM: mods for the Playdate's operating system, made of apps to copy and patches to apply."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from workbench.documents import Key
from workbench.files.tree import Kind, Tree
from workbench.formats.protocol import Format, Found
from workbench.formats.upsm import checks, fields, loading, relations
from workbench.model.context import Context
from workbench.model.fields import Implied
from workbench.model.package import Manifest, Package
from workbench.model.problem import Problem
from workbench.model.relations import Facts, Relations

if TYPE_CHECKING:
    from workbench.formats.canvas import Canvas
    from workbench.model.layout import Installed, Job, Payload, Toolbox
    from workbench.model.proposal import Files, Packing, Part, Proposal, Seed
    from workbench.model.resolution import Resolution


class Upsm(Format):
    name = "upsm"
    title = "UPSM"
    tables = fields.TABLES
    cycles = None
    ordered = True
    target_kinds = ("image", "folder")
    target_help = "a .pdos image, or a folder holding System/"
    abilities = frozenset({"pack", "convert", "extract", "gen"})

    def load(self, files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
        return loading.load(files, entries, only)

    def check(self, package: Package, context: Context) -> Iterable[Problem]:
        return checks.check(package)

    def implied(self, package: Package, manifest: Manifest) -> Mapping[Key, Implied]:
        return loading.implied(package, manifest)

    def relations(self, package: Package, context: Context) -> Relations:
        return relations.relations(package, context)

    def settle(self, context: Context, requested: Sequence[Package]) -> Context:
        return relations.with_apps_of(requested, context)

    def facts(self, target: Tree, context: Context) -> Facts:
        return relations.facts(target, context)

    def companions(self, package: Package, workspace: Sequence[Package]) -> Sequence[Package]:
        return relations.companions(package, workspace)

    def review(self, resolution: Resolution, context: Context) -> Iterable[Problem]:
        return relations.review(resolution)

    def recognises(self, target: Tree) -> bool:
        return target.is_folder(fields.SYSTEM)

    def unmanaged(self, target: Tree, context: Context) -> Iterable[Installed]:
        from workbench.formats.upsm import unmanaged

        return unmanaged.find(target)

    def payload(self, package: Package, job: Job) -> Payload:
        from workbench.formats.upsm import layout

        return layout.payload(package)

    def compose(self, parts: Sequence[Installed], canvas: Canvas, job: Job) -> Iterable[Problem]:
        from workbench.formats.upsm import composing

        return composing.compose(parts, canvas, job)

    def scaffold(self, seed: Seed) -> Files:
        from workbench.formats.upsm import authoring

        return authoring.scaffold(seed)

    def bump(self, package: Package, part: Part, siblings: Sequence[Package]) -> Proposal:
        from workbench.formats.upsm import authoring

        return authoring.bump(package, part)

    def rename(self, package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
        from workbench.formats.upsm import authoring

        return authoring.rename(package, id)

    def pack(self, package: Package, context: Context, moment: int) -> Packing:
        from workbench.formats.upsm import authoring

        return authoring.pack(package)

    def convert(self, package: Package, output: str) -> Proposal:
        from workbench.formats.upsm import authoring

        if not loading.mod_of(package).bare:
            raise self.cannot("be converted, except for a bare launcher")
        return authoring.wrap(package, output)

    def extract(self, app: str, target: Tree, tools: Toolbox) -> Proposal:
        from workbench.formats.upsm import generating

        return generating.extract(app, target, tools)

    def gen(self, original: Tree, modified: Tree, name: str) -> Proposal:
        from workbench.formats.upsm import generating

        return generating.gen(original, modified, name)


FORMAT = Upsm()
