"""Shows what an action would change in the workspace, and makes the change once agreed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from workbench.documents import Document
from workbench.model.problem import has_errors
from workbench.model.proposal import Proposal
from workbench.project.proposals import changes_of, create_files, refuse_existing
from workbench.tui.dialogs.dialog import Reply
from workbench.tui.dialogs.question import Passage, Question
from workbench.tui.dialogs.review import Review
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def propose(
    bench: Workbench,
    proposal: Proposal,
    text: Sequence[Passage] = (),
    then: Callable[[], object] = lambda: None,
) -> None:
    """Edits become drafts, as one step to undo. New files are written at once."""
    state = bench.state
    heading = proposal.title[:1].upper() + proposal.title[1:]
    if has_errors(proposal.problems):
        bench.show(Question(bench, f"Cannot {proposal.title}", proposal.problems))
        return
    refuse_existing(proposal.files)

    def texts() -> dict[str, Document]:
        return {file: pair[0] for file, pair in state.drafts.trial(proposal.edits).items()}

    seen = texts()

    def accept() -> None:
        # A fix is for one exact text: made on another, it could wipe out what came meanwhile.
        if texts() != seen:
            raise cannot("a file changed on disk meanwhile, so nothing was done; try again")
        create_files(proposal.files)
        if proposal.files:
            state.rescan()
        hint = ""
        if proposal.edits:
            state.edit(proposal.title, proposal.edits, proposal.moves)
            hint = f"; {bench.keymap.label('save')} saves, {bench.keymap.label('undo')} undoes"
        then()
        bench.say(f"done{hint}" if hint else f"done: {proposal.title}")

    changes = changes_of(proposal, state.drafts)
    reply = Reply("y", "Make the edit" if proposal.edits else "Write the files", accept)
    bench.show(Review(bench, heading, [*text, *proposal.problems], changes, [reply]))
