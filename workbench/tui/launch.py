"""Starts the app, and hands an unforeseen failure back once the terminal is restored."""

import gc
import os
import select
import signal
import sys
import threading
from typing import TYPE_CHECKING

from workbench.project.config import read_config
from workbench.project.contexts import Given
from workbench.project.workspace import no_package
from workbench.sources.discovery import no_such_path

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def run(path: str, given: Given, *, read_only: bool) -> int:
    # Textual would believe these over the terminal, and they go stale on the first resize.
    for name in ("COLUMNS", "LINES"):
        os.environ.pop(name, None)
    # At Textual's usual 60, an echo can wait 16 ms behind the frame before it. Idle costs nothing.
    os.environ.setdefault("TEXTUAL_FPS", "250")
    # Importing makes many objects and no garbage: collecting meanwhile only delays the first frame.
    gc.disable()
    from workbench.tui.app import Workbench

    app = Workbench(path, given, read_config(), read_only=read_only)
    gc.freeze()
    gc.enable()
    state = app.state
    if state.package is None and not os.path.isdir(path):
        unopened = state.workspace.unopened()
        if not os.path.lexists(path):
            raise no_such_path(state.path)
        if not unopened:
            raise no_package(state.path)
    # Hand the interpreter over sooner, so that keys are echoed while a worker is busy.
    sys.setswitchinterval(0.001)
    threading.Thread(target=_leave_with_the_terminal, args=(app,), daemon=True).start()
    app.run()
    if app.failure is not None:
        app.on_unmount()
        if state.unsaved and state.keeper.flush():
            print("Your unsaved edits are kept, and will be offered next time.", file=sys.stderr)
        raise app.failure
    return app.return_code or 0


def _leave_with_the_terminal(app: "Workbench") -> None:
    """Where no SIGHUP comes, as under nohup, Textual would read a dead terminal for ever."""
    if sys.platform != "win32":
        watch = select.poll()
        watch.register(sys.stdin, select.POLLHUP)
        if any(event & select.POLLHUP for _, event in watch.poll()):
            app.state.close()
            os._exit(128 + signal.SIGHUP)
