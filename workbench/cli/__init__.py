"""The `upsm-tui` command. Each command's module is imported only when it runs."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from workbench.cli.console import Console
from workbench.cli.parsing import parse
from workbench.errors import CANCELLED, Code, Refusal, UsageError

CRASH = Code("internal-error", "error", "upsm-tui met a fault of its own, and wrote a log.")

# What a shell reports for a program that these signals ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    console = Console()
    try:
        try:
            code = _run(list(sys.argv[1:] if argv is None else argv), console)
        except KeyboardInterrupt:
            console.fail(Refusal(CANCELLED, "interrupted"))
            code = _INTERRUPTED
        console.flush()
    except BrokenPipeError:
        _abandon_output()
        return _PIPE_CLOSED
    except OSError as error:
        with suppress(OSError):
            console.tell(f"upsm-tui: cannot write the output: {error.strerror}")
        _abandon_output()
        return 1
    return code


def _run(words: list[str], console: Console) -> int:
    thresholds = gc.get_threshold()
    try:
        command, options = parse(words)
        console.document = dict(command.empty) if getattr(options, "json", False) else {}
        module, function = command.handler.split(":")
        if module != "app":
            # A command's objects mostly stay in use, so frequent collections find little.
            gc.set_threshold(100_000)
        code: int = getattr(import_module(f"workbench.cli.{module}"), function)(options, console)
        return code
    except SystemExit as finished:  # how argparse ends after --help or a mistake
        return int(finished.code or 0)
    except UsageError as mistake:
        console.document = {}
        console.fail(mistake)
        return 2
    except Refusal as refusal:
        console.fail(refusal)
    except Exception as error:
        if error is console.write_failure:
            raise
        console.fail(_logged(error, words))
    finally:
        gc.set_threshold(*thresholds)
    return 1


def _logged(error: Exception, words: list[str]) -> Refusal:
    import time
    import traceback

    from workbench import __version__
    from workbench.files.access import cause, write_file
    from workbench.files.homes import home

    what = f"an unforeseen fault stopped the command ({type(error).__name__}: {cause(error)[:200]})"
    text = f"upsm-tui {__version__} {words!r}\n{sys.version}\n{traceback.format_exc()}"
    try:
        log = home("state", "logs", f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.log")
        write_file(log, text.encode(errors="backslashreplace"), private=True)
    except (Refusal, OSError):
        return Refusal(CRASH, what)
    return Refusal(CRASH, f"{what}; please report it, with the log {log}")


def _abandon_output() -> None:
    """Python flushes standard output again as it exits, and would complain of the same failure."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
