"""Choosing a format's target, remembering it in upsm.yaml, and saying what it runs."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from workbench.documents import create
from workbench.files.blob import BytesBlob
from workbench.files.paths import shown
from workbench.formats.registry import format_named
from workbench.project.contexts import default_target
from workbench.project.proposals import create_files
from workbench.project.saving import save_edits
from workbench.project.settings import FILE_NAME, VERSION, remember_target
from workbench.tui.dialogs.asking import Asking, Blank
from workbench.tui.dialogs.dialog import Reply
from workbench.tui.dialogs.picker import Option, Picker
from workbench.tui.dialogs.question import Question
from workbench.tui.flows.situating import selected
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def choose(bench: Workbench, then: Callable[[], object] = lambda: None) -> None:
    state = bench.state
    workspace, package = selected(bench)
    format = format_named(package.format)

    def use(target: str | None) -> None:
        state.choose(state.choices.setting(format.name, target=target))
        if target is not None:
            then()

    def use_new(target: str) -> None:
        state.choose(state.choices.setting(format.name, target=target))
        known = (named.context["target"] for named in workspace.settings.targets.values())
        if state.read_only or target in known:
            then()
            return
        name = shown(target, state.root)
        remember = partial(_remember, bench, format.name, target, then)
        text = [f"Remember {name} in {FILE_NAME}, for next time?"]
        replies = [Reply("y", "Remember it", remember), Reply("n", "Just for now", then)]
        if usual := default_target(workspace.settings, format.name):
            text.append(f'The app starts with "{usual}", unless this takes its place.')
            replies.insert(1, Reply("r", f"Replace {usual}", partial(remember, usual)))
        if not target.startswith("adb:") and not os.path.exists(target):
            text.append(f"{name} does not exist yet; an install would make it.")
        bench.show(Question(bench, "Remember the target?", text, replies))

    def ask(blank: Blank) -> None:
        bench.show(Asking(bench, "Target", [blank], use_new))

    options = [
        Option(name, shown(named.context["target"], state.root), partial(use, name))
        for name, named in workspace.settings.targets.items()
        if named.format in ("", format.name)
    ]
    about = f"For {format.title}: {format.target_help}."
    options.append(
        Option(
            "Another path…", format.target_help, partial(ask, Blank("Path", "", about, path=True))
        )
    )
    if "device" in format.target_kinds:
        device = Blank(
            "Device", "adb:", 'Add its serial after "adb:" if several are plugged in.', path=True
        )
        options.append(Option("A device…", "through adb", partial(ask, device)))
    options.append(Option("None", "preview against an empty target", partial(use, None)))
    bench.show(Picker(bench, f"Target for {format.title} packages", options))


def _remember(
    bench: Workbench, format: str, target: str, then: Callable[[], object], name: str = ""
) -> None:
    state = bench.state
    settings = state.drafted().settings
    file = settings.file or os.path.join(state.root, FILE_NAME)
    stem = os.path.splitext(os.path.basename(target))[0].strip(".").replace(":", "") or format
    names = (
        f"{stem}{number if number > 1 else ''}" for number in range(1, len(settings.targets) + 2)
    )
    name = name or next(one for one in names if one not in settings.targets)
    edit = remember_target(file, name, format, target)
    if file in state.unsaved:
        state.edit(f"remember the target {name}", [edit])
    elif settings.file:
        save_edits(state.workspace, [edit])
        state.reload([file])
    else:
        document = edit.change(create("yaml", {"version": VERSION}))
        create_files({file: BytesBlob(document.to_bytes())})
    state.rescan()
    bench.say(f'remembered as "{name}"' + ", once you save" * (file in state.unsaved))
    then()


def options(bench: Workbench) -> None:
    state, format = bench.state, selected(bench)[1].format
    now = state.context(format)
    provided = " ".join(f"{id}={version}" for id, version in now.provide.items())
    blanks = [
        Blank("Game", now.game or "", "The id of the game that the target runs.", optional=True),
        Blank("Side", now.side, "The Minecraft side.", ("client", "server")),
        Blank("Platform", now.platform or "", "For Reloaded, such as win+x64-v3.", optional=True),
        Blank("Provides", provided, "What the target has: minecraft=1.20.1 java=17", optional=True),
        Blank(
            "Rules",
            now.rules or "usual",
            "Where a specification and its tool disagree.",
            ("usual", "spec", "tool"),
        ),
        Blank("Example", now.example or "", "The cargo example to stage.", optional=True),
        Blank("Binary", now.bin or "", "The cargo binary to stage.", optional=True),
    ]

    def take(*texts: str) -> None:
        names = ("game", "side", "platform", "provide", "rules", "example", "bin")
        values: dict[str, object] = {
            name: text or None for name, text in zip(names, texts, strict=True)
        }
        pairs = [word.partition("=") for word in texts[3].split()]
        if not all(id and version for id, _, version in pairs):
            raise cannot("write what the target provides as ID=VERSION, with spaces between")
        values["provide"] = {id: version for id, _, version in pairs}
        values["rules"] = None if texts[4] == "usual" else texts[4]
        state.choose(state.choices.setting(format, **values))

    bench.show(Asking(bench, "About the target", blanks, take))
