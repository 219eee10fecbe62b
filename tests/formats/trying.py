"""Tries a format through its hooks, with sound values and with junk."""

import contextlib
import copy
import os
import random

from workbench.documents import load, syntax_of
from workbench.errors import Refusal
from workbench.files.disk import Disk
from workbench.files.tree import MemoryTree
from workbench.formats.canvas import Canvas
from workbench.formats.checking import check_package
from workbench.formats.registry import format_named
from workbench.model.context import Context
from workbench.model.layout import Installed, Job
from workbench.sources.discovery import discover

JUNK = (True, False, 0, -7, 1.5, [], [1], [[]], [{}], [""], {}, {"a": {}}, {"workspace": True})
JUNK += ("", " ", "..", "../x", "/", "C:\\x", "a:b", "a\nb", "\0", "${x}", "[", "{a", "x" * 300)


def packages_at(path, drafts=None):
    units = list(discover(str(path), Disk(drafts)))
    assert [problem for unit in units for problem in unit.problems] == []
    return [package for unit in units for package in unit.packages]


def problems_at(path):
    return [found for one in packages_at(path) for found in check_package(one, Context())]


def findings(path):
    """What `check` says, less its notes."""
    return [(one.severity, one.code) for one in problems_at(path) if one.severity != "note"]


def edited(edits):
    """Write edits to their files."""
    for file, change in edits:
        with open(file, "rb") as old:
            document = change(load(old.read(), syntax_of(file)))
        with open(file, "wb") as new:
            new.write(document.to_bytes())


def _keys(value, key=()):
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for name, item in items:
        yield (*key, name)
        if isinstance(item, dict | list):
            yield from _keys(item, (*key, name))


def spoilt(value, rounds, junk=(None, *JUNK)):
    """Copies of a manifest's data in which each value in turn is junk. TOML has no None."""
    chance = random.Random(0)
    for key in _keys(value):
        for replacement in chance.sample(junk, rounds):
            changed = holder = copy.deepcopy(value)
            for part in key[:-1]:
                holder = holder[part]
            holder[key[-1]] = replacement
            yield changed


def call_every_hook(package, other, output, **options):
    """Reading hooks never raise. Authoring hooks may refuse, and nothing else."""
    assert package.id
    format = format_named(package.format)
    context = format.settle(Context(platform="win+x64-v3", **options), [package])
    fixes = [one.fix for one in check_package(package, context) if one.fix]
    format.relations(package, context)
    format.newest_first([package, other])
    format.after_save(package, [package.file])
    for manifest in package.manifests:
        format.implied(package, manifest)
    if not package.abstract:
        job = Job(context, MemoryTree(), [package], None, lambda artifact: None)
        part = Installed(package, format.payload(package, job), fresh=True)
        list(format.compose([part], Canvas(job.target), job))
    actions = [
        lambda: format.add_dependency(package, other),
        lambda: format.add_dependency(other, package),
        lambda: format.bump(package, "minor", [package]).edits,
        lambda: format.bump(package, "build", [package]).edits,
        lambda: format.rename(package, "renamed", [package, other]).edits,
        lambda: format.rename(other, "renamed", [package, other]).edits,
        lambda: format.convert(package, os.fspath(output)).edits,
        lambda: format.pack(package, context, 0) and (),
        *(lambda fix=fix: fix.edits for fix in fixes),
    ]
    documents = {one.file: one.document for one in (*package.manifests, *other.manifests)}
    for action in actions:
        with contextlib.suppress(Refusal):
            for file, change in action():
                if file in documents:
                    change(documents[file])
