"""What a format tells the workbench. It reads views and returns data; it never writes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from workbench.documents import Key, Syntax, load
from workbench.errors import Code, Refusal, Severity
from workbench.files.tree import Kind, Tree
from workbench.model.context import Context
from workbench.model.fields import Implied, Table
from workbench.model.package import Manifest, Package
from workbench.model.problem import Edit, Problem
from workbench.model.relations import Facts, Relations
from workbench.versions import Dialect, version_key

if TYPE_CHECKING:
    from workbench.formats.canvas import Canvas
    from workbench.model.layout import Installed, Job, Payload, Toolbox
    from workbench.model.proposal import Files, Packing, Part, Proposal, Seed
    from workbench.model.resolution import Resolution

UNSUPPORTED = Code("unsupported", "error", "The package's format has no such action.")


class Found(NamedTuple):
    packages: tuple[Package, ...] = ()  # the first stands for the folder
    problems: tuple[Problem, ...] = ()  # for what is recognised but cannot be opened
    descend: bool = False  # whether folders below may hold further packages
    skip: frozenset[str] = frozenset()  # names in this folder not to descend into


def read_manifest(files: Tree, path: str, syntax: Syntax, table: Table) -> Manifest:
    return Manifest(files.locate(path), path, load(files.read(path), syntax), table)


class Format(ABC):
    name: str
    title: str
    tables: Mapping[str, Table]  # by the kind of file, for the reference page
    dialect: Dialect | None = None  # of the range in ID@RANGE; without one, a version is exact
    cycles: Severity | None = "error"  # what a dependency cycle is; None where it is legal
    unique_ids: bool = False  # whether two packages with one id in a workspace are a mistake
    ordered: bool = False  # whether load order matters, so that the user may rearrange it
    target_kinds: tuple[str, ...] = ("folder",)  # also "image" and "device"
    target_help: str  # what a target is: "a game or server folder"
    abilities: frozenset[str] = frozenset()  # which of pack, convert, extract and gen it has

    # Reading

    @abstractmethod
    def load(self, files: Tree, entries: Mapping[str, Kind], only: str | None) -> Found | None:
        """The packages in one folder, on disk or in an archive; None if it is not this format's.

        `entries` lists the folder. `only` is the one file in it that the user named, if so.
        A manifest with a syntax error or wrong types still gives a package.
        """

    @abstractmethod
    def check(self, package: Package, context: Context) -> Iterable[Problem]:
        """Problems of the package by itself, beyond those that its field tables find."""

    def implied(self, package: Package, manifest: Manifest) -> Mapping[Key, Implied]:
        """Values that fields inherit or fall back on."""
        return {}

    def after_save(self, package: Package, saved: Sequence[str]) -> Iterable[Edit]:
        """Edits that keep other files true. The package already shows what is being saved."""
        return ()

    # Dependencies

    @abstractmethod
    def relations(self, package: Package, context: Context) -> Relations: ...

    def normalise(self, id: str) -> str:
        return id

    def lookups(self, id: str, context: Context) -> Sequence[str]:
        """The ids that may stand for one that the user asked for, the best first."""
        return (id,)

    def newest_first(self, packages: Sequence[Package]) -> Sequence[Package]:
        return sorted(packages, key=lambda package: version_key(package.version), reverse=True)

    def settle(self, context: Context, requested: Sequence[Package]) -> Context:
        """Fill in what neither the user nor the ledger said, such as the game."""
        return context

    def facts(self, target: Tree, context: Context) -> Facts:
        return Facts(context.provide)

    def companions(self, package: Package, workspace: Sequence[Package]) -> Sequence[Package]:
        """Packages of the workspace that the app previews together with this one."""
        return ()

    def review(self, resolution: Resolution, context: Context) -> Iterable[Problem]:
        """Problems of the chosen set that relationships cannot express."""
        return ()

    def add_dependency(self, package: Package, other: Package) -> Iterable[Edit]:
        raise self.cannot("declare dependencies")

    # Installing

    def recognises(self, target: Tree) -> bool:
        """Whether a target looks like one of this format's."""
        return False

    def unmanaged(self, target: Tree, context: Context) -> Iterable[Installed]:
        """What other installers put in a target."""
        return ()

    def suits(self, part: Installed, context: Context) -> bool:
        """False if an installed package would be laid out differently for this context."""
        return True

    @abstractmethod
    def payload(self, package: Package, job: Job) -> Payload: ...

    def compose(self, parts: Sequence[Installed], canvas: Canvas, job: Job) -> Iterable[Problem]:
        """Lay everything that the target will hold, in load order, over its untouched state.

        Every plan runs this from the start, so a removal is a composition without the package.
        A kept part has no manifests or files: only its payload, id, version, name and provides.
        """
        for part in parts:
            if part.managed:
                canvas.lay(part.payload, part.package.id)
        return ()

    # Authoring

    @abstractmethod
    def scaffold(self, seed: Seed) -> Files:
        """A new package's files, by their paths inside it."""

    def enlist(self, folder: str, files: Files) -> Iterable[Edit]:
        """Edits that make a new package known to what surrounds its folder."""
        return ()

    @abstractmethod
    def bump(self, package: Package, part: Part, siblings: Sequence[Package]) -> Proposal:
        """`siblings` are the workspace's packages that have the same id, this one included."""

    @abstractmethod
    def rename(self, package: Package, id: str, workspace: Sequence[Package]) -> Proposal:
        """Change the id, and every mention of it among this format's packages in the workspace."""

    def pack(self, package: Package, context: Context, moment: int) -> Packing:
        raise self.cannot("be packed")

    def convert(self, package: Package, output: str) -> Proposal:
        raise self.cannot("be converted")

    def extract(self, app: str, target: Tree, tools: Toolbox) -> Proposal:
        """An app of the target as a patch will see it. Its `files` are relative."""
        raise self.cannot("extract apps")

    def gen(self, original: Tree, modified: Tree, name: str) -> Proposal:
        """A patch folder that turns one tree into the other. Its `files` are relative."""
        raise self.cannot("hold patches")

    def cannot(self, what: str) -> Refusal:
        return Refusal(UNSUPPORTED, f"{self.title} packages cannot {what}")
