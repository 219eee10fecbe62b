"""No command: open the app, or say why not."""

import os
import sys
from argparse import Namespace

from workbench.cli.console import Console, is_terminal
from workbench.cli.grammar import COMMANDS
from workbench.cli.opening import given
from workbench.errors import USAGE, UsageError
from workbench.files.disk import split_locator
from workbench.model.wording import nearest
from workbench.sources.discovery import no_such_path


def run(options: Namespace, console: Console) -> int:
    flags = given(options, console)
    terminal = is_terminal(sys.stdin) and is_terminal(sys.stdout)
    path = options.path or "."
    if options.demo is None:
        _refuse_missing(path, console)
    elif options.demo and options.path:
        raise UsageError(USAGE, "--demo opens its own copy; give it one folder at most")
    elif (folder := options.demo or options.path) or terminal:
        from workbench.demo import copy_demo

        path = copy_demo(folder or None)
        if not terminal:
            console.tell(f"copied the examples to {console.path(path)}")
    if not terminal:
        message = (
            "the app needs a terminal; from a script use a command such as check, get, set, tree, "
            "plan or install (`upsm-tui --help` lists them all)"
        )
        raise UsageError(USAGE, message)
    from workbench.tui.launch import run as launch

    return launch(os.path.abspath(path), flags, read_only=options.read_only)


def _refuse_missing(path: str, console: Console) -> None:
    console.remember([path])
    if not os.path.lexists(split_locator(os.path.abspath(path))[0]):
        if command := nearest(path, COMMANDS):
            raise UsageError(USAGE, f'"{path}" is no path or command; did you mean "{command}"?')
        raise no_such_path(os.path.abspath(path))
