"""`pack`: write a package's archive, first saying how it differs from one that is there."""

import os
from argparse import Namespace

from workbench.cli.console import Console
from workbench.cli.opening import given, one_package, open_workspace
from workbench.errors import Refusal
from workbench.files.disk import Disk
from workbench.model.problem import has_errors
from workbench.model.wording import counted, sized
from workbench.project.authoring import PackJob, prepare_pack, write_pack
from workbench.project.contexts import make_context


def run(options: Namespace, console: Console) -> int:
    workspace = open_workspace([options.path], console)
    console.remember([options.output] if options.output else [])
    context = make_context(given(options, console), workspace.settings)
    job = prepare_pack(workspace, one_package(workspace), context, options.output)
    console.problems(job.problems)
    if os.path.isfile(job.output) and not has_errors(job.problems):
        _show_replacement(job, console)
    write_pack(job)
    files = sum(blob is not None for blob in job.files.values())
    console.tell(f"packed {counted(files, 'file')}, {sized(os.path.getsize(job.output))}")
    console.say(console.path(job.output))
    return 0


def _show_replacement(job: PackJob, console: Console) -> None:
    console.tell(f"replacing {console.path(job.output)}")
    new = {name: blob for name, blob in job.files.items() if blob is not None}
    try:
        archive = Disk().archive(job.output)
        old = {name: archive.blob(name) for name in archive.walk()}
        for name in sorted({*old, *new}):
            if name not in old:
                console.tell(("+ create  ", "green"), name)
            elif name not in new:
                console.tell(("- delete  ", "red"), name)
            elif not old[name].same_as(new[name]):
                console.tell(("~ replace ", "yellow"), name)
    except Refusal as refusal:
        console.tell(f"  what it holds cannot be compared: {refusal.message}")
