"""Names a place to install to, without touching it."""

import os
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from workbench.install.sites.site import Site


class Target(NamedTuple):
    spec: str | None
    kind: Literal["none", "folder", "image", "device"]
    label: str
    adb: tuple[str, ...] = ()  # the command that reaches a device


def open_target(spec: str | None, tools: Mapping[str, Sequence[str]]) -> Target:
    """`spec` is a path, "adb:[SERIAL]", or None for an empty target that can only be previewed."""
    if spec is None:
        return Target(None, "none", "no target")
    if spec.startswith("adb:"):
        return Target(spec, "device", spec, tuple(tools.get("adb") or ["adb"]))
    path = os.path.abspath(spec)
    image = not os.path.isdir(path) and (os.path.exists(path) or path.lower().endswith(".pdos"))
    return Target(path, "image" if image else "folder", os.path.basename(path) or path)


def visit(target: Target) -> Site:
    """A new look at the target, which remembers what it sees."""
    if target.spec is None:
        return Site()
    if target.kind == "device":
        from workbench.install.sites.device import DeviceSite

        return DeviceSite(target.adb, target.spec.removeprefix("adb:"))
    if target.kind == "image":
        from workbench.install.sites.image import ImageSite

        return ImageSite(target.spec)
    from workbench.install.sites.folder import FolderSite

    return FolderSite(target.spec)
