"""A package, and the manifests that describe it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from workbench.documents import Document
from workbench.files.tree import Tree
from workbench.model.fields import Table
from workbench.model.problem import Place

if TYPE_CHECKING:
    from workbench.model.relations import Relations, Remote


class Manifest(NamedTuple):
    file: str  # its locator
    path: str  # inside the package
    document: Document
    table: Table
    read_only: str = ""  # why it cannot be edited, if it cannot

    @property
    def data(self) -> dict[str, Any]:
        """Its top table; empty where the file is broken or holds something else."""
        value = self.document.value
        return value if isinstance(value, dict) else {}

    def place(self, *key: str | int, of: Literal["value", "key"] = "value") -> Place:
        return Place(self.file, self.document, key, of)


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Package:
    """One version of one mod. Packages compare by identity."""

    format: str
    id: str  # never empty: a package too broken to say takes its folder's name
    version: str
    name: str
    files: Tree
    manifests: tuple[Manifest, ...] = ()  # the main one first; none if known only by record
    provides: tuple[str, ...] = ()  # other ids that it answers to, at this version
    reads: tuple[str, ...] = ()  # files beyond its manifests that it was built from
    remotes: tuple[Remote, ...] = ()  # where newer versions are published
    # Checked and edited, but not a thing to install: a listing of versions, a workspace's root.
    abstract: bool = False
    version_known: bool = True  # False for a build-time placeholder, which any range may admit
    recorded: Relations | None = None  # its relations, where no manifest is at hand
    detail: Any = None  # the format's own

    @property
    def title(self) -> str:
        return f"{self.id} {self.version}".strip()

    @property
    def file(self) -> str:
        """The locator that identifies the package in a workspace."""
        return self.manifests[0].file if self.manifests else self.files.root

    def __repr__(self) -> str:
        return f"<{self.format} {self.title}>"
