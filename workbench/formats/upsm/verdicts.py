"""Words what a patch did to a file, at the hunk's line in the patch."""

from collections.abc import Iterator
from itertools import zip_longest

from workbench.errors import Code
from workbench.formats.upsm.recipes import Recipe
from workbench.model.problem import Problem, problem
from workbench.patching.applying import Outcome
from workbench.patching.report import HunkReport

HUNK_FAILED = Code("hunk-failed", "error", "A hunk of a patch does not fit the target's file.")
HUNK_APPLIED = Code("hunk-applied", "error", "The target's file already has a patch's change.")
HUNK_FUZZY = Code("hunk-fuzzy", "warning", "A hunk fits only if some of its context is ignored.")
PATCH_OBSTACLE = Code("patch-file", "error", "A file to patch is absent, or is in a patch's way.")

_QUOTED_BYTES = 80


def verdicts(outcome: Outcome, path: str, recipe: Recipe, earlier: str) -> Iterator[Problem]:
    """`earlier` names the mods that have patched this file already, if any have."""
    entry = outcome.entry
    cause = f"{earlier} changed it first" if earlier else "the patch may be for another OS version"
    if outcome.obstacle:
        message = f"{path} {outcome.obstacle}; {cause}"
        yield problem(PATCH_OBSTACLE, message, recipe.place(entry.line))
        return
    said_applied = False
    for hunk in outcome.hunks:
        place = recipe.place((entry.hunk_lines or [entry.line])[hunk.number - 1])
        if hunk.status == "failed":
            message = f"hunk {hunk.number} does not fit {path}: {_difference(hunk)}; {cause}"
            yield problem(HUNK_FAILED, message, place)
        elif hunk.status == "fuzzy":
            message = (
                f"hunk {hunk.number} fits {path} at line {hunk.line} only with fuzz {hunk.fuzz}; "
                "check the result in the preview"
            )
            yield problem(HUNK_FUZZY, message, place)
        elif hunk.status == "applied" and not said_applied:
            said_applied = True
            advice = f"{earlier} made the same change" if earlier else "use an unmodified system"
            message = f"hunk {hunk.number} is already applied to {path}; {advice}"
            yield problem(HUNK_APPLIED, message, place)


def _difference(hunk: HunkReport) -> str:
    for line, (expected, found) in enumerate(zip_longest(hunk.expected, hunk.found), hunk.line):
        if expected is None or expected == found:
            continue
        if found is None:
            return f"it expects {_quoted(expected)} at line {line}, past the file's end"
        if expected.rstrip(b"\r\n") == found.rstrip(b"\r\n"):
            return (
                f"line {line} ends in {_ending(found)}, and the patch expects {_ending(expected)}"
            )
        return f"it expects {_quoted(expected)} at line {line}, but finds {_quoted(found)}"
    return f"its lines are at line {hunk.line}, but not at the file's edge or after the last hunk"


def _quoted(line: bytes) -> str:
    text = line.rstrip(b"\r\n")
    more = "…" if len(text) > _QUOTED_BYTES else ""
    return f'"{text[:_QUOTED_BYTES].decode("utf-8", "replace")}{more}"'


def _ending(line: bytes) -> str:
    return "CRLF" if line.endswith(b"\r\n") else "LF" if line.endswith(b"\n") else "no newline"
