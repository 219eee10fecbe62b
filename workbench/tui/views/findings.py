"""How a problem reads on the screen."""

import os
import re
from collections.abc import Iterable

from workbench.files.paths import shown
from workbench.model.problem import Problem
from workbench.tui.drawing.lines import SEVERITY_MARKS, Line, Span, paragraph

_RANKS = {"error": 0, "warning": 1, "note": 2}


# Messages are shared with the commands, and may name a flag.
_FLAG = re.compile(r"--[a-z-]+")
_IN_THE_APP = {
    "--fetch": "Install",
    "--with-recommended": "Install",
    "--allow-downgrade": "Install",
    "--source": "sources in upsm.yaml",
    **dict.fromkeys(
        ("--provide", "--game", "--side", "--platform", "--rules", "--example", "--bin"),
        "the target's options",
    ),
}


def ranked(problems: Iterable[Problem]) -> list[Problem]:
    """The worst first, and otherwise in the order given."""
    return sorted(problems, key=lambda problem: _RANKS[problem.severity])


def words(problem: Problem) -> str:
    flags = (flag for flag in dict.fromkeys(_FLAG.findall(problem.message)) if flag in _IN_THE_APP)
    hints = ", ".join(f"for {flag} use {_IN_THE_APP[flag]}" for flag in flags)
    return f"{problem.message}. In the app, {hints}" if hints else problem.message


def mark(problem: Problem) -> Span:
    return (f" {SEVERITY_MARKS[problem.severity]} ", problem.severity)


def where(problem: Problem, root: str | None = None) -> str:
    """The place by its path under `root`, or by its last two names without one."""
    if problem.file is None:
        return ""
    name = shown(problem.file, root) if root else os.sep.join(problem.file.split(os.sep)[-2:])
    return f"{name}:{problem.line}:{problem.column}" if problem.line else name


def in_full(problem: Problem, width: int, root: str | None = None) -> list[Line]:
    place = where(problem, root)
    return paragraph(
        words(problem) + (f" ({place})" if place else ""), width - 1, "", mark(problem)
    )
