"""cargo-playdate: Rust crates whose Cargo.toml describes a Playdate game and its assets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from workbench.documents import Key
from workbench.files.tree import Kind, Tree
from workbench.formats.cargo_playdate import checks, fields, loading, origins
from workbench.formats.protocol import Format, Found
from workbench.model.context import Context
from workbench.model.fields import Implied
from workbench.model.package import Manifest, Package
from workbench.model.problem import Edit, Problem
from workbench.model.relations import Relations

if TYPE_CHECKING:
    from workbench.model.layout import Job, Payload
    from workbench.model.proposal import Files, Part, Proposal, Seed
    from workbench.model.resolution import Resolution


class CargoPlaydate(Format):
    name = "cargo-playdate"
    title = "cargo-playdate"
    tables = fields.TABLES
    dialect = "cargo"
    target_help = "the folder that pdc takes as input"

    def load(self, files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
        return loading.load(files, entries, only)

    def check(self, package: Package, context: Context) -> Iterable[Problem]:
        return checks.check(package, context)

    def implied(self, package: Package, manifest: Manifest) -> Mapping[Key, Implied]:
        return origins.implied(package.detail)

    def settle(self, context: Context, requested: Sequence[Package]) -> Context:
        from workbench.formats.cargo_playdate.graph import Graph

        return context._replace(memo=Graph(requested, context))

    def relations(self, package: Package, context: Context) -> Relations:
        from workbench.formats.cargo_playdate.graph import graph_for

        return graph_for(package, context).relations(package)

    def review(self, resolution: Resolution, context: Context) -> Iterable[Problem]:
        from workbench.formats.cargo_playdate.graph import graph_for

        roots = (root for root in resolution.roots if root.manifests)
        graphs = dict.fromkeys(graph_for(root, context) for root in roots)
        return [found for graph in graphs for found in graph.problems]

    def add_dependency(self, package: Package, other: Package) -> Iterable[Edit]:
        from workbench.formats.cargo_playdate import authoring

        return authoring.add_dependency(package, other)

    def recognises(self, target: Tree) -> bool:
        return target.is_file("pdxinfo")

    def payload(self, package: Package, job: Job) -> Payload:
        from workbench.formats.cargo_playdate import layout

        return layout.payload(package, job)

    def scaffold(self, seed: Seed) -> Files:
        from workbench.formats.cargo_playdate import authoring

        return authoring.scaffold(seed)

    def bump(self, package: Package, part: Part, siblings: Sequence[Package]) -> Proposal:
        from workbench.formats.cargo_playdate import authoring

        return authoring.bump(package, part)

    def rename(self, package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
        from workbench.formats.cargo_playdate import renaming

        return renaming.rename(package, id, workspace)


FORMAT = CargoPlaydate()
