"""Saving, opening, reloading and leaving."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from textual.app import SuspendNotSupported

from workbench.files.access import cause
from workbench.files.disk import split_locator
from workbench.files.paths import shown
from workbench.model.wording import counted
from workbench.project.saving import on_disk
from workbench.sources.discovery import no_such_path
from workbench.tui.dialogs.asking import Asking, Blank
from workbench.tui.dialogs.dialog import Reply
from workbench.tui.dialogs.question import Question
from workbench.tui.flows.clashing import resolve_clashes, resolve_gone
from workbench.tui.flows.starting import offer_drafts
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def save(bench: Workbench, then: Callable[[], object] = lambda: None, anew: bool = False) -> None:
    """With `anew`, a file that has gone from the disk is made again without asking."""
    state, again = bench.state, partial(save, bench, then)
    if not (state.unsaved or state.drafts.moves):
        bench.say("there is nothing to save")
    elif resolve_clashes(bench, again) or (not anew and resolve_gone(bench, again)):
        return
    else:
        renamed = [new for _, new in state.drafts.moves]
        files = state.save() or renamed
        one = shown(files[0], state.root) if len(files) == 1 else ""
        bench.say(f"saved {one or counted(len(files), 'file')}")
    then()


def once_saved(bench: Workbench, doing: str, then: Callable[[], object]) -> None:
    """Go on at once, or after the user has saved or dropped the unsaved edits."""
    state = bench.state
    if not (state.unsaved or state.drafts.moves):
        then()
        return

    def drop() -> None:
        state.reload(list(state.unsaved))
        then()

    waiting = [shown(file, state.root) for file in state.unsaved]
    waiting = waiting or [" → ".join(map(os.path.basename, move)) for move in state.drafts.moves]
    names = [[(f"   ● {name}", "")] for name in waiting]
    replies = [Reply("s", f"Save and {doing}", partial(save, bench, then))]
    replies.append(Reply("d", f"Discard and {doing}", drop))
    bench.show(
        Question(bench, "Unsaved edits", ["These files have unsaved edits:", *names], replies)
    )


def quit_app(bench: Workbench) -> None:
    once_saved(bench, "quit", bench.exit)


def open_path(bench: Workbench, path: str) -> None:
    if not os.path.lexists(path):
        raise no_such_path(path)
    bench.state.open(path)
    bench.state.derive()
    bench.activate("metadata")
    offer_drafts(bench)


def open_other(bench: Workbench) -> None:
    blank = Blank("Path", "", "A manifest, a package, an archive or a folder of them.", path=True)
    dialog = Asking(bench, "Open", [blank], partial(open_path, bench))
    once_saved(bench, "go on", partial(bench.show, dialog))


def reload(bench: Workbench) -> None:
    state = bench.state
    clean = [file for file in state.drafts.edited_files() if file not in state.unsaved]
    state.reload([file for file in clean if on_disk(file) != state.drafts.saved(file)])
    state.rescan()
    if not resolve_clashes(bench):
        bench.say("reading the folder and the targets again")


def editor(bench: Workbench) -> None:
    file, line = bench.metadata.manifest.file, bench.metadata.line()
    if split_locator(file)[1]:
        raise cannot("another editor cannot open a file inside an archive")
    if file in bench.state.unsaved:
        once_saved(bench, "go on", partial(editor, bench))
        return
    command = editor_command(file, line)
    try:
        with bench.suspend():
            failure = _run(command)
    except SuspendNotSupported:
        failure = "this terminal cannot be lent to another program"
    if failure:
        raise cannot(f"cannot run {command[0]}: {failure}")
    bench.state.reload([file])


def _run(command: list[str]) -> str:
    try:
        subprocess.run([shutil.which(command[0]) or command[0], *command[1:]], check=False)
    except OSError as error:
        return cause(error)
    return ""


def editor_command(file: str, line: int) -> list[str]:
    setting = os.environ.get("VISUAL") or os.environ.get("EDITOR") or ""
    try:
        words = [word.strip('"') for word in shlex.split(setting, posix=os.name != "nt")]
    except ValueError as error:
        raise cannot(f"the EDITOR variable cannot be read: {cause(error)}") from error
    if not words:
        raise cannot("no editor is set; name one in the EDITOR variable")
    name = os.path.splitext(os.path.basename(words[0]))[0].lower()
    if name in ("code", "code-insiders", "codium"):
        return [*words, "--goto", f"{file}:{line}"]
    if name in ("subl", "zed", "hx"):
        return [*words, f"{file}:{line}"]
    return [*words, file] if name == "notepad" else [*words, f"+{line}", file]
