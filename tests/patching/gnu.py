"""Runs one patch through GNU patch and through ours."""

import subprocess

from tests.making import contents, make_folder
from workbench.patching.applying import apply_patch
from workbench.patching.options import parse_options
from workbench.patching.parsing import parse_patch


def ours(files, patch, words):
    options = parse_options(words)
    outcomes = apply_patch(parse_patch(patch, binary=options.binary), options, files.get)
    after = files | {outcome.path: outcome.after for outcome in outcomes}
    return {path: data for path, data in after.items() if data is not None}, outcomes


def theirs(command, folder, files, patch, words):
    make_folder(folder, files)
    done = subprocess.run(
        [command, "--no-backup-if-mismatch", "--reject-file=-", *words.split()],
        input=patch,
        cwd=folder,
        capture_output=True,
        start_new_session=True,  # with no terminal, it takes the default answer to its questions
        env={"LC_ALL": "C"},
    )
    return contents(folder), done
