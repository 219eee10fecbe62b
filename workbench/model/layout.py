"""What a package brings to a target, and what a format may consult to say so."""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

from workbench.files.blob import Blob
from workbench.files.tree import Tree
from workbench.model.context import Context
from workbench.model.package import Package
from workbench.model.problem import Place, Problem


class Artifact(NamedTuple):
    """A file that a package names but does not hold."""

    name: str
    hashes: Mapping[str, str]  # hashlib's name to lower-case hex; empty means unverified
    size: int = 0  # 0 is unknown
    # (kind, id), to try in turn: ("direct", URL), ("maven", path in a repository), or a kind
    # that cannot be downloaded, such as ("curseforge", number).
    origins: tuple[tuple[str, str], ...] = ()
    place: Place | None = None


class Placement(NamedTuple):
    path: str  # in the target
    # None where it can only be foreseen: not built, or not downloaded. A problem says which.
    content: Blob | None
    source: str | None = None  # the locator that it comes from; None for generated content
    link: bool = False  # a symlink to the source, where the target allows one
    outside: bool = False  # read from outside the package
    note: str = ""
    package: str = ""  # the package to show it under, where that is not the one that brings it


class Payload(NamedTuple):
    """The ledger keeps all but the last two fields, so that a package can be laid down again."""

    files: tuple[Placement, ...] = ()
    clears: tuple[str, ...] = ()  # files and folders that it replaces whole
    attachments: Mapping[str, Blob] = MappingProxyType({})  # for `compose`, such as patches
    facts: Mapping[str, Any] = MappingProxyType({})  # for `compose`: plain JSON data
    wanted: tuple[Artifact, ...] = ()  # not found; with downloads allowed they are fetched
    problems: tuple[Problem, ...] = ()


class Installed(NamedTuple):
    """A package in a target, now or once a plan is applied."""

    package: Package
    payload: Payload
    explicit: bool = True  # asked for, rather than pulled in
    # False for another installer's work. Its payload has only `clears` (its paths) and `facts`.
    managed: bool = True
    fresh: bool = False  # laid out by this plan, rather than kept from the ledger


class Toolbox(Protocol):
    """The programs in the user's configuration."""

    def has(self, tool: str) -> bool: ...

    def run(
        self, tool: str, arguments: Sequence[str], inputs: Mapping[str, Blob], output: str
    ) -> Mapping[str, Blob]:
        """Run a tool in a scratch folder that holds `inputs`, and return the file `output` or
        all files under it, by their paths in that folder. Results are cached by the hash of
        everything given. A failure is a Refusal that quotes the tool.
        """


class Job(NamedTuple):
    context: Context
    target: Tree  # as it would be with nothing of ours in it
    packages: Sequence[Package]  # all that the target will hold, in load order
    tools: Toolbox
    find: Callable[[Artifact], Blob | None]  # a verified copy from the sources or the cache
    new_target: bool = False  # a folder that does not exist yet, or that an install made
