"""Spoils a manifest's values at random, and calls every hook of its format on the result."""

import copy
from contextlib import suppress

from workbench.errors import Refusal
from workbench.files.disk import Disk
from workbench.files.tree import MemoryTree
from workbench.formats.canvas import Canvas
from workbench.formats.checking import check_manifest
from workbench.formats.registry import format_named
from workbench.model.context import Context
from workbench.model.layout import Installed, Job

JUNK = [0, -1, 1.5, True, False, "", " ", "..", "/", "a\nb", "\0", "${x}", "[", "{a", "C:\\x"]
JUNK += [[], [1], [[]], [{}], [""], {}, {"workspace": True}, {"a": {"b": 1}}, "x" * 300]


def _spots(value):
    keys = value if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from _spots(value[key])


def mangled(values, chance, junk=JUNK):
    values = copy.deepcopy(values)
    for _ in range(chance.randint(1, 3)):
        holder, key = chance.choice(list(_spots(values)) or [(values, "x")])
        holder[key] = copy.deepcopy(chance.choice(junk))
    return values


def call_every_hook(name, folder, **options):
    format, files = format_named(name), Disk().folder(str(folder))
    (package,) = format.load(files, files.entries(), None).packages
    assert package.id
    context = format.settle(Context(**options), [package])
    for manifest in package.manifests:
        check_manifest(manifest)
        format.implied(package, manifest)
    list(format.check(package, context))
    format.relations(package, context)
    job = Job(context, MemoryTree(), [package], None, None)
    part = Installed(package, format.payload(package, job), fresh=True)
    list(format.compose([part], Canvas(job.target), job))
    for action in (
        lambda: format.bump(package, "minor", [package]),
        lambda: format.bump(package, "build", [package]),
        lambda: format.rename(package, "other", [package]),
        lambda: format.add_dependency(package, package),
        lambda: format.pack(package, context, 0),
    ):
        with suppress(Refusal):
            action()
