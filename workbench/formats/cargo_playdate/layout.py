"""Stages a crate: its pdxinfo, then the assets of its dependencies and its own."""

import os
from collections.abc import Iterator

from workbench.errors import Code
from workbench.files.blob import BytesBlob
from workbench.files.paths import folders_above, shown
from workbench.formats.cargo_playdate import info, inheritance
from workbench.formats.cargo_playdate.assets import Asset, Collector
from workbench.formats.cargo_playdate.checks import no_bundle_id, no_such_target
from workbench.formats.cargo_playdate.crate import Crate, table_at
from workbench.formats.cargo_playdate.graph import Graph, graph_for
from workbench.formats.cargo_playdate.order import deepest_first, is_staged
from workbench.formats.cargo_playdate.searching import Search
from workbench.formats.cargo_playdate.targets import targets
from workbench.formats.cargo_playdate.values import build_of
from workbench.formats.checking import BAD_VALUE
from workbench.model.context import Context
from workbench.model.layout import Job, Payload, Placement
from workbench.model.package import Package
from workbench.model.problem import Problem, problem
from workbench.model.wording import abridged, listed

COLLISION = Code("cargo-asset-collision", "warning", "Two asset rules stage one path.")
NOT_STAGED = Code("cargo-assets-not-staged", "note", "A dependency's assets are not staged.")

PDXINFO = "pdxinfo"


def payload(package: Package, job: Job) -> Payload:
    graph = graph_for(package, job.context)
    if not is_staged(package, graph):
        return Payload()
    crate: Crate = package.detail
    if crate.manifest.document.error:
        return Payload((Placement(PDXINFO, None, note="Cargo.toml does not parse"),))
    problems: list[Problem] = []
    fields = info.stated_fields(crate, _override(crate, job.context, problems))
    problems += _unwritable(crate, fields)
    stage = _Stage(package, job, problems)
    for other, source in _contributors(package, graph, stage.options["dependencies"], problems):
        stage.add(other, source, "assets")
    stage.add(package, crate, "assets")
    if job.context.example:
        stage.add(package, crate, "dev-assets")
    files = (Placement(PDXINFO, BytesBlob(info.pdxinfo(fields))), *stage.finish())
    return Payload(files, problems=tuple(problems))


def _override(crate: Crate, context: Context, problems: list[Problem]) -> info.Override | None:
    if context.example and context.bin:
        problems.append(
            problem(BAD_VALUE, "one target is staged at a time; drop --bin or --example")
        )
    kind, name = ("example", context.example) if context.example else ("bin", context.bin)
    if not name:
        return None
    if name not in (known := targets(crate, kind)):
        problems.append(no_such_target(kind, name, known, crate.manifest.file, "error"))
    named = [one for one in info.overrides(crate) if (one.kind, one.target) == (kind, name)]
    return named[0] if named else None


def _unwritable(crate: Crate, fields: dict[str, inheritance.Stated]) -> Iterator[Problem]:
    if "bundle-id" not in fields or not info.written(fields["bundle-id"].value):
        yield no_bundle_id(crate, "error")
    if (build := fields.get("build-number")) and build_of(build.value) is None:
        message = f'the build number must be a whole number, such as 42, not "{build.value}"'
        yield problem(BAD_VALUE, message, build.place)
    package = table_at(crate.manifest, "package")
    for field, name in inheritance.FALLBACKS.items():
        if field not in fields and inheritance.asks_workspace(package.get(name)):
            wanted = f"[workspace.package] {name}"
            yield inheritance.not_inherited(crate, ("package", name), wanted, needed=True)


def _contributors(
    root: Package, graph: Graph, wanted: bool, problems: list[Problem]
) -> list[tuple[Package, Crate]]:
    below = deepest_first(root, graph)
    crates = [(package, graph.crate_of(package)) for package in below]
    bringing = [(one, crate) for one, crate in crates if crate and crate.playdate.get("assets")]
    if not wanted:
        if bringing:
            message = f"the assets of {_some([one.id for one, _ in bringing])} are left out"
            advice = "set options.assets.dependencies = true to stage them"
            problems.append(problem(NOT_STAGED, f"{message}; {advice}", root.file))
        return []
    if unseen := [one.id for one, crate in crates if crate is None]:
        message = (
            f"the sources of {_some(unseen)} are not on this machine, so any assets of theirs "
            "are left out; cargo fetch gets them"
        )
        problems.append(problem(NOT_STAGED, message, root.file, severity="warning"))
    return bringing


def _some(names: list[str]) -> str:
    return listed(abridged(list(dict.fromkeys(names)), 4, "other crates"))


class _Stage:
    def __init__(self, root: Package, job: Job, problems: list[Problem]) -> None:
        self.options = {name: one.value for name, one in inheritance.options(root.detail).items()}
        self._job, self._problems = job, problems
        self._files: dict[str, tuple[Asset, Placement]] = {}

    def add(self, package: Package, crate: Crate, field: str) -> None:
        context = self._job.context
        staged = context.target and os.path.realpath(context.target)
        search = Search(self.options["follow-symlinks"], staged, [])
        collector = Collector(crate, context.environment, context.rules or "spec", search)
        for asset in collector.collect(field):
            self._put(asset, package)
        self._problems += collector.problems

    def finish(self) -> Iterator[Placement]:
        folders = folders_above(self._files)
        for path, (asset, placement) in self._files.items():
            if path.casefold().partition("/")[0] == PDXINFO:
                self._refuse(asset, "the pdxinfo is made from Cargo.toml; leave this file out")
            elif path in folders and asset.content:
                self._refuse(asset, f'"{path}" would be both a file and a folder; end it in "/"')
            elif path not in folders:
                self._spare_the_target(asset)
                yield placement

    def _put(self, asset: Asset, package: Package) -> None:
        note = "" if asset.content else "source not found"
        if held := self._files.get(asset.path):
            earlier = held[1]
            if earlier.source == asset.source or asset.content is None:
                return
            if earlier.content is not None:
                note = self._collide(asset, earlier)
        linkable = asset.content is not None and asset.content.disk_path is not None
        link = linkable and self.options["method"] == "link"
        source = asset.source if asset.content else None
        placement = Placement(
            asset.path, asset.content, source, link, asset.outside, note, package.id
        )
        self._files[asset.path] = (asset, placement)

    def _collide(self, asset: Asset, earlier: Placement) -> str:
        first, second = shown(earlier.source or ""), shown(asset.source)
        both = f'"{asset.path}" is staged from {first} and from {second}'
        if self.options["overwrite"]:
            self._problems.append(problem(COLLISION, f"{both}; the latter wins", asset.rule.place))
        else:
            self._refuse(asset, f"{both}, and overwrite is false; drop one, or allow overwriting")
        return f"overwrites a file of {earlier.package}"

    def _spare_the_target(self, asset: Asset) -> None:
        target = self._job.target
        if self.options["overwrite"] or not asset.content or not target.is_file(asset.path):
            return
        if not target.blob(asset.path).same_as(asset.content):
            message = f'the target already has another "{asset.path}", and overwrite is false'
            self._refuse(asset, f"{message}; remove that file, or allow overwriting")

    def _refuse(self, asset: Asset, message: str) -> None:
        self._problems.append(problem(COLLISION, message, asset.rule.place, severity="error"))
