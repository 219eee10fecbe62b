"""Carries out an authoring proposal, and shows it beforehand."""

import os
from contextlib import suppress

from workbench.errors import Code, Refusal
from workbench.files.access import UNWRITABLE, cause, replacing
from workbench.files.blob import BytesBlob
from workbench.model.change import Change
from workbench.model.proposal import Files, Proposal
from workbench.project.drafts import Drafts

EXISTS = Code("already-exists", "error", "Something is already where a new file would go.")


def edit_of(file: str, before: bytes, after: bytes) -> Change:
    return Change("patch", file, "", None, BytesBlob(before), BytesBlob(after))


def changes_of(proposal: Proposal, drafts: Drafts) -> list[Change]:
    """What accepting it would do, by absolute path. Refuses an edit that cannot be made."""
    changes = []
    for file, (before, after) in drafts.trial(proposal.edits).items():
        if before.to_bytes() != after.to_bytes():
            changes.append(edit_of(file, before.to_bytes(), after.to_bytes()))
    changes += [Change("move", new, "", old) for old, new in proposal.moves]
    created = ((path, blob) for path, blob in proposal.files.items() if blob is not None)
    return changes + [Change("create", path, "", after=blob) for path, blob in created]


def refuse_existing(files: Files) -> None:
    for path, blob in files.items():
        if os.path.lexists(path) and not (blob is None and os.path.isdir(path)):
            raise Refusal(EXISTS, "this already exists, so nothing was written", path)


def create_files(files: Files) -> None:
    """Create all of them or none, and never over an existing one."""
    refuse_existing(files)
    made: list[str] = []
    try:
        for path, blob in files.items():
            _make_folders(path if blob is None else os.path.dirname(path), made)
            if blob is not None:
                with replacing(path) as out:
                    out.writelines(blob.chunks())
                made.append(path)
    except BaseException:
        for path in reversed(made):
            with suppress(OSError):
                (os.rmdir if os.path.isdir(path) else os.unlink)(path)
        raise


def _make_folders(path: str, made: list[str]) -> None:
    if not os.path.isdir(path) and path != os.path.dirname(path):
        _make_folders(os.path.dirname(path), made)
        try:
            os.mkdir(path)
        except OSError as error:
            raise Refusal(UNWRITABLE, f"cannot make this folder: {cause(error)}", path) from error
        made.append(path)
