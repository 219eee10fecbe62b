"""What the user says about the target, and how to resolve for it."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

from workbench.files.disk import Disk


class Context(NamedTuple):
    target: str | None = None  # an absolute path or "adb:[SERIAL]"; None is an empty target
    sources: tuple[str, ...] = ()
    fetch: bool = False
    with_recommended: bool = False
    game: str | None = None
    side: Literal["client", "server"] = "client"
    platform: str | None = None
    provide: Mapping[str, str] = MappingProxyType({})
    rules: Literal["spec", "tool"] | None = None  # None leaves it to the format
    example: str | None = None
    bin: str | None = None
    environment: Mapping[str, str] = MappingProxyType({})
    # These two are set for one resolution and its plan.
    disk: Disk | None = None  # has the latest unsaved edits, which an untouched package's lacks
    memo: Any = None  # what a format worked out in `settle`
