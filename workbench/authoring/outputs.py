"""Puts the files that a format proposes into the folder that the user named."""

import os

from workbench.errors import Code, Refusal
from workbench.files.disk import Disk
from workbench.files.paths import confine
from workbench.model.proposal import Files

OUTPUT_IN_USE = Code("output-in-use", "error", "The place named for the output holds other work.")


def placed(files: Files, folder: str) -> Files:
    """The same files by their absolute paths, none of which can leave the folder."""
    return {
        os.path.normpath(os.path.join(folder, confine(path, folder))): blob
        for path, blob in files.items()
    }


def refuse_occupied(folder: str) -> None:
    """For output that is only right as a whole, and must not mix with what was there."""
    if os.path.lexists(folder) and (not os.path.isdir(folder) or Disk().folder(folder).entries()):
        message = "this already exists and is not an empty folder; remove it or choose another name"
        raise Refusal(OUTPUT_IN_USE, message, folder)
