"""How a problem reads on the screen."""

import os

from workbench.files.paths import shown
from workbench.model.problem import Problem
from workbench.tui.drawing.lines import SEVERITY_MARKS, Line, Span, paragraph

RANKS = {"error": 0, "warning": 1, "note": 2}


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
        problem.message + (f" ({place})" if place else ""), width - 1, "", mark(problem)
    )
