"""One file's part in a plan."""

from typing import Literal, NamedTuple

from workbench.files.blob import Blob
from workbench.patching.diffing import Excerpt
from workbench.patching.report import HunkReport

Action = Literal["create", "replace", "patch", "delete", "move", "link"]


class Change(NamedTuple):
    action: Action
    path: str  # in the target
    package: str  # an id
    source: str | None = None  # a locator; for a move, the path in the target that it leaves
    before: Blob | None = None  # what is there now
    after: Blob | None = None  # None for a deletion, or content that can only be foreseen
    note: str = ""
    outside: bool = False  # read from outside the package
    hunks: tuple[HunkReport, ...] = ()
    excerpts: tuple[Excerpt, ...] = ()
