"""Takes an app out of a target, and turns a changed copy of it into a patch folder."""

import os

from workbench.authoring.outputs import placed, refuse_occupied
from workbench.errors import USAGE, UsageError
from workbench.files.disk import Disk
from workbench.files.paths import is_within
from workbench.files.tree import Tree
from workbench.formats.protocol import Format
from workbench.formats.registry import NAMES, format_named
from workbench.model.layout import Toolbox
from workbench.model.proposal import Proposal
from workbench.sources.discovery import no_such_path


def extract(app: str, target: Tree, tools: Toolbox, output: str) -> Proposal:
    output = os.path.abspath(output)
    refuse_occupied(output)
    proposal = _able_to("extract").extract(app, target, tools)
    return proposal._replace(files=placed(proposal.files, output))


def propose_gen(original: str, modified: str, output: str) -> Proposal:
    output = os.path.abspath(output)
    before, after = _folder(original, output), _folder(modified, output)
    refuse_occupied(output)
    proposal = _able_to("gen").gen(before, after, os.path.basename(output))
    return proposal._replace(files=placed(proposal.files, output))


def _able_to(ability: str) -> Format:
    return next(one for one in map(format_named, NAMES) if ability in one.abilities)


def _folder(path: str, output: str) -> Tree:
    path = os.path.abspath(path)
    if not os.path.exists(path):
        raise no_such_path(path)
    if not os.path.isdir(path):
        raise UsageError(
            USAGE, "this is a file; give the app's folder, as `extract` makes it", path
        )
    if is_within(output, path):
        raise UsageError(USAGE, "the output cannot lie inside a folder being compared", output)
    return Disk().folder(path)
