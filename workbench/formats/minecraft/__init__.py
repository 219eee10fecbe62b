"""Minecraft: the packages and versions of an index, and Fabric mods."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from workbench.documents import Key
from workbench.files.tree import Kind, Tree
from workbench.formats.minecraft import checks, fabric_fields, fields, hashing, loading, relations
from workbench.formats.minecraft.details import NAME
from workbench.formats.protocol import Format, Found
from workbench.model.context import Context
from workbench.model.fields import Implied
from workbench.model.package import Manifest, Package
from workbench.model.problem import Edit, Problem
from workbench.model.relations import Facts, Relations

if TYPE_CHECKING:
    from workbench.formats.canvas import Canvas
    from workbench.model.layout import Installed, Job, Payload
    from workbench.model.proposal import Files, Part, Proposal, Seed
    from workbench.model.resolution import Resolution

_TABLES = {
    "package.json": fields.PACKAGE,
    "a version file": fields.VERSION,
    "a modloader's version file": fields.VERSION_BY_TYPE["modloader"],
    "the game's version file": fields.VERSION_BY_TYPE["minecraft"],
    "a library's version file": fields.VERSION_BY_TYPE["library"],
    "a modpack's version file": fields.VERSION_BY_TYPE["modpack"],
    "index.json": fields.INDEX,
    "fabric.mod.json": fabric_fields.SCHEMA_1,
    "fabric.mod.json, schema 0": fabric_fields.SCHEMA_0,
}


class Minecraft(Format):
    name = NAME
    title = "Minecraft"
    tables = _TABLES
    dialect = "fabric"
    cycles = None
    target_help = "a game or server folder"
    abilities = frozenset({"convert"})

    def load(self, files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
        return loading.load(files, entries, only)

    def check(self, package: Package, context: Context) -> Iterable[Problem]:
        return checks.check(package)

    def implied(self, package: Package, manifest: Manifest) -> Mapping[Key, Implied]:
        from workbench.formats.minecraft.artifacts import implied

        return implied(package)

    def after_save(self, package: Package, saved: Sequence[str]) -> Iterable[Edit]:
        return hashing.after_save(package, saved)

    def relations(self, package: Package, context: Context) -> Relations:
        return relations.relations(package, context)

    def newest_first(self, packages: Sequence[Package]) -> Sequence[Package]:
        return relations.newest_first(packages)

    def facts(self, target: Tree, context: Context) -> Facts:
        return relations.facts(context)

    def review(self, resolution: Resolution, context: Context) -> Iterable[Problem]:
        from workbench.formats.minecraft.review import review

        return review(resolution, context)

    def add_dependency(self, package: Package, other: Package) -> Iterable[Edit]:
        from workbench.formats.minecraft.authoring import add_dependency

        return add_dependency(package, other)

    def recognises(self, target: Tree) -> bool:
        marks = {"mods", "server.properties", "options.txt", "launcher_profiles.json"}
        return not marks.isdisjoint(target.entries())

    def unmanaged(self, target: Tree, context: Context) -> Iterable[Installed]:
        from workbench.formats.minecraft.unmanaged import unmanaged

        return unmanaged(target)

    def suits(self, part: Installed, context: Context) -> bool:
        from workbench.formats.minecraft.layout import is_for

        return is_for(part, context.side)

    def payload(self, package: Package, job: Job) -> Payload:
        from workbench.formats.minecraft.layout import payload

        return payload(package, job)

    def compose(self, parts: Sequence[Installed], canvas: Canvas, job: Job) -> Iterable[Problem]:
        from workbench.formats.minecraft.layout import changed_side
        from workbench.formats.minecraft.picking import with_picks

        super().compose(list(with_picks(parts)), canvas, job)
        return changed_side(parts, job.context.side)

    def scaffold(self, seed: Seed) -> Files:
        from workbench.formats.minecraft.authoring import scaffold

        return scaffold(seed)

    def enlist(self, folder: str, files: Files) -> Iterable[Edit]:
        from workbench.formats.minecraft.authoring import enlist

        return enlist(folder, files)

    def bump(self, package: Package, part: Part, siblings: Sequence[Package]) -> Proposal:
        from workbench.formats.minecraft.bumping import bump

        if part == "build":
            raise self.cannot("take a build number; bump major, minor or patch")
        return bump(package, part)

    def rename(self, package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
        from workbench.formats.minecraft.authoring import rename

        return rename(package, id, workspace)

    def convert(self, package: Package, output: str) -> Proposal:
        from workbench.formats.minecraft.converting import convert

        return convert(package, output)


FORMAT = Minecraft()
