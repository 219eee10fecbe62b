"""Starts a new package, with defaults from its folder's name and git's user."""

import os

from workbench.authoring.outputs import placed
from workbench.errors import USAGE, UsageError
from workbench.formats.registry import NAMES, format_named
from workbench.model.proposal import Proposal, Seed
from workbench.model.wording import did_you_mean, listed

_GIT_SECONDS = 5


def default_author(folder: str) -> str:
    """The name that git would commit under in a folder, which need not exist yet; else ""."""
    import shutil
    import subprocess

    folder = os.path.abspath(folder)
    while not os.path.isdir(folder) and folder != os.path.dirname(folder):
        folder = os.path.dirname(folder)
    git = shutil.which("git")
    # On Windows the search begins in the current folder, which may be a stranger's.
    if git is None or not os.path.isabs(git):
        return ""
    try:
        done = subprocess.run(
            [git, "-C", folder, "config", "user.name"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_GIT_SECONDS,
        )
    except (OSError, ValueError, subprocess.TimeoutExpired):
        return ""
    return done.stdout.decode(errors="replace").strip()


def propose_new(
    format: str,
    folder: str,
    id: str | None = None,
    name: str | None = None,
    author: str | None = None,
) -> Proposal:
    if format not in NAMES:
        advice = did_you_mean(format, NAMES) or f"; use {listed(NAMES, 'or')}"
        raise UsageError(USAGE, f'there is no format "{format}"{advice}')
    folder = os.path.abspath(folder)
    rules = format_named(format)
    base = os.path.basename(folder) or "package"
    name = name or base.removesuffix(f".{format}") or base
    author = default_author(folder) if author is None else author
    files = rules.scaffold(Seed(base, id or None, name, author))
    title = f"start the {rules.title} package {name}"
    return Proposal(title, tuple(rules.enlist(folder, files)), placed(files, folder))
