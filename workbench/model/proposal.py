"""What an authoring action would do. Nothing is written until a proposal is accepted."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

from workbench.files.blob import Blob
from workbench.model.problem import Edit, Problem

Part = Literal["major", "minor", "patch", "build"]
Files = Mapping[str, Blob | None]  # None is an empty folder


class Seed(NamedTuple):
    """What a new package starts from. With no id, the format makes one from the folder's name."""

    folder: str
    id: str | None
    name: str
    author: str


class Proposal(NamedTuple):
    title: str
    edits: tuple[Edit, ...] = ()
    files: Files = MappingProxyType({})  # to create, by absolute path; never over an existing one
    moves: tuple[tuple[str, str], ...] = ()  # absolute paths, renamed once the edits are saved
    problems: tuple[Problem, ...] = ()  # an error stops it; notes say what was left out
    version: str = ""  # the new version, for a bump


class Packing(NamedTuple):
    name: str  # the archive's usual file name
    files: Files  # by entry name
    problems: tuple[Problem, ...] = ()
