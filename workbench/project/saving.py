"""Writes drafts back to their files and archives, unless those have changed meanwhile."""

import os
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import PurePath

from workbench.errors import Code, Refusal
from workbench.files.access import UNWRITABLE, cause, replacing, write_file
from workbench.files.blob import BytesBlob
from workbench.files.disk import Disk, split_locator
from workbench.formats.registry import format_named
from workbench.model.problem import Edit
from workbench.project.drafts import Draft, Drafts, Moves, saved_document
from workbench.project.workspace import Workspace
from workbench.sources.discovery import is_archive

CHANGED_ON_DISK = Code("changed-on-disk", "error", "A file changed while it was being edited.")


def drafts_for(workspace: Workspace) -> Drafts:
    return Drafts(partial(saved_document, workspace))


def on_disk(file: str) -> bytes | None:
    """What a file holds now; None if it is gone or cannot be read."""
    try:
        return Disk().read(file)
    except Refusal:
        return None


def clashes(unsaved: Mapping[str, Draft]) -> dict[str, bytes]:
    """Files that another program has changed under a draft, with what they hold now."""
    now = {file: on_disk(file) for file in unsaved}
    return {
        file: content
        for file, content in now.items()
        if content is not None and content not in unsaved[file]
    }


def follow_ups(workspace: Workspace, drafts: Drafts) -> list[Edit]:
    """Edits that formats need beside the unsaved ones, such as an index's hashes."""
    drafted = workspace.with_drafts(drafts.contents())
    files = list(drafts.unsaved)
    packages = dict.fromkeys(package for file in files for package in drafted.readers(file))
    return [edit for one in packages for edit in format_named(one.format).after_save(one, files)]


def save(workspace: Workspace, drafts: Drafts) -> list[str]:
    """Save every draft, and return the files written. A clash stops it before the first."""
    drafts.follow_up(follow_ups(workspace, drafts))
    unsaved = drafts.unsaved
    for file in clashes(unsaved):
        message = "another program changed this file after it was read, so nothing was saved"
        raise Refusal(CHANGED_ON_DISK, message, file)
    for file in filter(os.path.isfile, unsaved):
        Disk().read(file)  # what cannot be read cannot be known to be unchanged
    for file in unsaved:
        folders = (str(folder) for folder in PurePath(file).parents)
        if gone := next(
            (one for one in folders if is_archive(one) and not os.path.exists(one)), ""
        ):
            raise Refusal(UNWRITABLE, "this archive is gone; put it back, or drop the edit", gone)
    for source, destination in drafts.moves:
        # Where the disk ignores case, a name that differs only by case finds the source itself.
        itself = source.casefold() == destination.casefold() and _same(source, destination)
        if os.path.lexists(destination) and not itself:
            raise Refusal(UNWRITABLE, "this name is taken, so nothing was saved", destination)
    by_holder: dict[str, dict[str, str]] = {}
    for file in unsaved:
        holder, entry = split_locator(file)
        by_holder.setdefault(holder, {})[entry] = file
    for holder, files in by_holder.items():
        # Two drafts can be of one file, through a symlink.
        for file in clashes({file: unsaved[file] for file in files.values()}):
            message = "this file changed while others were saved; save again to see both versions"
            raise Refusal(CHANGED_ON_DISK, message, file)
        _write(holder, {entry: unsaved[file].content for entry, file in files.items()})
        for file in files.values():
            drafts.rebase(file, unsaved[file].content)
    _move(drafts.moves)
    drafts.mark_saved()
    return list(unsaved)


def save_edits(workspace: Workspace, edits: Iterable[Edit], moves: Moves = ()) -> list[str]:
    drafts = drafts_for(workspace)
    drafts.apply("edit", edits, moves)
    return save(workspace, drafts)


def _same(path: str, other: str) -> bool:
    try:
        return os.path.samefile(path, other)
    except OSError:
        return False


def _write(holder: str, entries: Mapping[str, bytes]) -> None:
    if "" in entries:
        write_file(holder, entries[""])
        return
    from workbench.files.archive import open_archive
    from workbench.files.zipping import rewrite_archive

    archive = open_archive(holder)
    with replacing(holder) as out:
        rewrite_archive(out, archive, {name: BytesBlob(data) for name, data in entries.items()})


def _move(moves: Moves) -> None:
    for source, destination in moves:
        try:
            os.rename(source, destination)
        except OSError as error:
            message = f"cannot rename this to {os.path.basename(destination)}: {cause(error)}"
            raise Refusal(UNWRITABLE, message, source) from error
