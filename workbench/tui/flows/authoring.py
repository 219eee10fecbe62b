"""The author's actions: a few questions, then a proposal to look through."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, get_args

from workbench.files.paths import is_within, shown
from workbench.formats.registry import NAMES, format_named
from workbench.model.change import Change
from workbench.model.problem import has_errors
from workbench.model.proposal import Part, Proposal
from workbench.model.wording import counted
from workbench.project import authoring
from workbench.tui.dialogs.asking import Asking, Blank
from workbench.tui.dialogs.dialog import Reply
from workbench.tui.dialogs.picker import Option, Picker
from workbench.tui.dialogs.progress import Progress, with_progress
from workbench.tui.dialogs.question import Question
from workbench.tui.dialogs.review import Review
from workbench.tui.flows.proposing import propose
from workbench.tui.flows.situating import selected, situation_for, targeted
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def new(bench: Workbench) -> None:
    state = bench.state
    format = state.package.format if state.package and state.package.format in NAMES else NAMES[0]
    blanks = [
        Blank("Format", format, "The kind of package.", NAMES),
        Blank("Folder", "", "The folder to make, from the one that is open.", path=True),
        Blank("Id", "", "If empty, it comes from the folder's name.", optional=True),
        Blank("Name", "", "If empty, it comes from the folder's name.", optional=True),
        Blank("Author", authoring.default_author(state.root), optional=True),
    ]

    def make(format: str, folder: str, id: str, name: str, author: str) -> None:
        proposal = authoring.propose_new(format, folder, id or None, name or None, author or None)
        propose(bench, proposal, then=partial(_select_within, bench, folder))

    bench.show(Asking(bench, "New package", blanks, make))


def _select_within(bench: Workbench, folder: str) -> None:
    """The package shows once the scan has found it."""
    from workbench.files.disk import Disk
    from workbench.sources.discovery import discover

    packages = (package for unit in discover(folder, Disk()) for package in unit.packages)
    if is_within(folder, bench.state.path) and (package := next(packages, None)):
        bench.state.select(package.file)


def bump(bench: Workbench) -> None:
    workspace, package = selected(bench)
    context = bench.state.context(package.format)

    def make(part: Part) -> None:
        propose(bench, authoring.propose_bump(workspace, package, part, context))

    details = ("breaks what depends on it", "adds something", "only mends", "the build number")
    parts = zip(get_args(Part), details, strict=True)
    options = [Option(part, detail, partial(make, part)) for part, detail in parts]
    bench.show(Picker(bench, f"Bump {package.title}", options))


def rename(bench: Workbench) -> None:
    workspace, package = selected(bench)
    if any(is_within(package.file, old) for old, _ in bench.state.drafts.moves):
        raise cannot("this package's folder waits to be renamed; save or undo that first")
    blank = Blank("New id", package.id, "Every dependency on it in the workspace changes too.")

    def make(id: str) -> None:
        propose(bench, authoring.propose_rename(workspace, package, id))

    bench.show(Asking(bench, f"Rename {package.id}", [blank], make))


def pack(bench: Workbench) -> None:
    workspace, package = selected(bench)
    state, context = bench.state, bench.state.context(package.format)
    usual = authoring.prepare_pack(
        workspace, package, context, os.path.join(state.choices.here, "")
    )
    if has_errors(usual.problems):
        bench.show(Question(bench, f"Cannot pack {package.title}", usual.problems))
        return

    def review(output: str) -> None:
        job = authoring.prepare_pack(workspace, package, context, output)
        name = shown(job.output, state.root)
        files = ((path, blob) for path, blob in job.files.items() if blob is not None)
        changes = [Change("create", path, "", after=blob) for path, blob in files]
        text = f"{name} will hold {counted(len(changes), 'file')}."
        text += " It replaces the file that has that name now." * os.path.lexists(job.output)

        def write() -> None:
            told = f"packed {name}"
            with_progress(
                bench, "Packing", lambda _: authoring.write_pack(job), lambda _: bench.say(told)
            )

        bench.show(
            Review(
                bench,
                f"Pack {package.title}?",
                [text, *job.problems],
                changes,
                [Reply("y", "Pack", write)],
            )
        )

    blank = Blank("Archive", os.path.basename(usual.output), "The file to write.", path=True)
    bench.show(Asking(bench, f"Pack {package.title}", [blank], review))


def convert(bench: Workbench) -> None:
    package = selected(bench)[1]
    format = format_named(package.format)
    if "convert" not in format.abilities:
        raise format.cannot("be converted")
    blank = Blank(
        "Output", "", "Where the converted package goes. The original stays as it is.", path=True
    )
    _ask(
        bench,
        f"Convert {package.title}",
        [blank],
        lambda _, to: authoring.propose_convert(package, to),
    )


def extract(bench: Workbench) -> None:
    workspace, package = selected(bench)
    context = targeted(bench, package)
    blanks = [
        Blank("App", "", "The name of a system app in the target, such as Settings."),
        Blank("Folder", "", "A new folder to copy it into, as a patch will see it.", path=True),
    ]

    def make(progress: Progress, app: str, output: str) -> Proposal:
        situation = situation_for(bench, workspace, context, progress)
        return authoring.propose_extract(situation, app, output)

    _ask(bench, "Extract a system app", blanks, make)


def gen(bench: Workbench) -> None:
    blanks = [
        Blank("Original", "", "The app's folder as it was extracted.", path=True),
        Blank("Modified", "", "Your changed copy of it.", path=True),
        Blank("Output", "", "The folder to make, named after the app: Settings.gen.", path=True),
    ]
    _ask(bench, "Make a .gen patch", blanks, lambda _, *paths: authoring.propose_gen(*paths))


def _ask(
    bench: Workbench, heading: str, blanks: list[Blank], make: Callable[..., Proposal]
) -> None:
    def work(*texts: str) -> None:
        with_progress(bench, heading, lambda bar: make(bar, *texts), partial(propose, bench))

    bench.show(Asking(bench, heading, blanks, work))
