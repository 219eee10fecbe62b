"""A toy format that uses every feature of the planner, and a target to try it on."""

import hashlib
import os
import sys
import types
from pathlib import Path

from tests.making import as_bytes, contents, make_folder, make_zip
from workbench import install
from workbench.files.blob import BytesBlob
from workbench.files.disk import Disk
from workbench.formats.protocol import Format
from workbench.install import recorded, removal
from workbench.model.context import Context
from workbench.model.layout import Installed, Payload, Placement
from workbench.model.package import Package
from workbench.model.relations import Dependency, Relations
from workbench.versions import parse_range


class Toy(Format):
    """A package's `detail` says what it does. Other installers leave `theirs/<id>-<version>`."""

    title = "Toy"
    target_kinds = ("folder", "image", "device")
    target_help = "anything"
    load = check = scaffold = bump = rename = None

    def __init__(self, name):
        self.name = name

    def relations(self, package, context):
        needs = package.detail.get("needs", {}).items()
        dependencies = tuple(Dependency(id, range=parse_range("npm", text)) for id, text in needs)
        return Relations(dependencies, tuple(package.detail.get("bundles", ())))

    def unmanaged(self, target, context):
        for name in target.entries("theirs"):
            id, _, version = name.partition("-")
            needs = dict.fromkeys(target.read(f"theirs/{name}").decode().split()[1:], "*")
            package = Package(self.name, id, version, id, target, detail={"needs": needs})
            yield Installed(package, Payload(clears=(f"theirs/{name}",)), managed=False)

    def payload(self, package, job):
        detail, files = package.detail, package.files
        placements = [
            Placement(path, files.blob(path), files.locate(path), link=detail.get("link", False))
            for path in files.walk()
        ]
        for path, text in detail.get("writes", {}).items():
            content = None if text is None else BytesBlob(as_bytes(text))
            placements.append(Placement(path, content, note="" if content else "not built"))
        appends = {p: BytesBlob(as_bytes(text)) for p, text in detail.get("appends", {}).items()}
        facts = {"moves": detail.get("moves", {})}
        return Payload(tuple(placements), tuple(detail.get("clears", ())), appends, facts)

    def compose(self, parts, canvas, job):
        for part in parts:
            if part.managed:
                id = part.package.id
                for folder, destination in part.payload.facts.get("moves", {}).items():
                    canvas.move(folder, destination, id)
                canvas.lay(part.payload, id)
                for path, blob in part.payload.attachments.items():
                    old = canvas.read(path) if canvas.is_file(path) else b""
                    canvas.patch(path, BytesBlob(old + blob.read()), id)
        return ()


def register_toys(monkeypatch):
    for name in ("toy", "other"):
        module = types.SimpleNamespace(FORMAT=Toy(name))
        monkeypatch.setitem(sys.modules, f"workbench.formats.{name}", module)
    monkeypatch.setattr(recorded, "NAMES", (*recorded.NAMES, "toy", "other"))
    monkeypatch.setattr(removal, "NAMES", (*removal.NAMES, "toy", "other"))


def codes(problems):
    return [found.code for found in problems]


def actions(plan):
    return {change.path: change.action for change in plan.changes}


def everything(root):
    """Files, symlinks and folders under a folder, records and all."""
    found = {}
    for path in Path(root).rglob("*"):
        if path.is_symlink():
            found[path.relative_to(root).as_posix()] = os.readlink(path)
        else:
            found[path.relative_to(root).as_posix()] = None if path.is_dir() else path.read_bytes()
    return found


class Bench:
    def __init__(self, root, kind="folder", files=None):
        self.root, self.tools = Path(root), {}
        if kind == "image":
            self.path = make_zip(self.root / "os" / "OS.pdos", files or {})
        else:
            self.path = make_folder(self.root / "game", files or {})
        self.spec = str(self.path)

    def mod(self, id, files=None, version="1.0.0", format="toy", **detail):
        tag = hashlib.sha256(repr((version, files)).encode()).hexdigest()[:8]
        folder = self.root / "mods" / f"{id}-{tag}"
        if not folder.exists():
            make_folder(folder, files or {})
        return Package(format, id, version, id, Disk().folder(str(folder)), detail=detail)

    @property
    def target(self):
        return install.open_target(self.spec, self.tools)

    @property
    def state(self):
        return install.read_target(self.target)

    @property
    def files(self):
        return contents(self.path)

    def exactly(self):
        """All there is to the target itself, to the byte."""
        if self.path.is_file():
            return self.path.read_bytes()
        found = everything(self.path).items()
        return {path: held for path, held in found if not path.startswith(".upsm-tui")}

    def listed(self):
        found = install.installed_in(self.state, "toy", Context())
        return [part.package.title + ("" if part.managed else " (theirs)") for part in found]

    def plan(self, *packages, needed=(), carried=(), state=None, **options):
        """Add packages to what is there; `needed` ones are pulled in rather than asked for."""
        state, new = state or self.state, (*needed, *carried, *packages)
        format = new[0].format
        fresh = {p.id: install.Wish(p, p in packages, p in carried) for p in new}
        there = install.installed_in(state, format, Context())
        wishes = [
            fresh.pop(part.package.id, None) or install.Wish(part.package, part.explicit)
            for part in there
        ]
        return install.make_plan(
            state,
            {format: [*wishes, *fresh.values()]},
            Context(self.spec),
            title="install " + " ".join(package.id for package in packages),
            tools=install.toolbox({}),
            find=lambda artifact: None,
            **options,
        )

    def removal(self, *ids):
        tools = install.toolbox({})
        return install.plan_removal(self.state, ids, Context(), tools=tools, find=lambda _: None)

    def install(self, *packages, **options):
        return install.apply(self.plan(*packages, **options))

    def remove(self, *ids):
        return install.apply(self.removal(*ids))

    def undo(self):
        return install.apply(install.plan_undo(self.state))
