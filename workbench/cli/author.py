"""`new`, `bump`, `rename`, `extract`, `gen` and `convert`: show a proposal, then write it."""

from argparse import Namespace

from workbench.cli.console import Console
from workbench.cli.diffs import show_content
from workbench.cli.opening import given, one_package, open_workspace
from workbench.model.context import Context
from workbench.model.problem import has_errors
from workbench.model.proposal import Proposal
from workbench.model.wording import counted
from workbench.project import authoring
from workbench.project.contexts import make_context
from workbench.project.proposals import changes_of, create_files, refuse_existing
from workbench.project.saving import drafts_for, follow_ups, save
from workbench.project.workspace import Workspace


def new(options: Namespace, console: Console) -> int:
    console.remember([options.folder])
    proposal = authoring.propose_new(
        options.format, options.folder, options.id, options.name, options.author
    )
    return _carry_out(proposal, Workspace.at([options.folder]), console)


def bump(options: Namespace, console: Console) -> int:
    flags = given(options, console)
    workspace = open_workspace([options.path], console)
    context = make_context(flags, workspace.settings)
    proposal = authoring.propose_bump(workspace, one_package(workspace), options.part, context)
    _mention_reach(context, workspace, console)
    return _carry_out(proposal, workspace, console, dry_run=options.dry_run)


def rename(options: Namespace, console: Console) -> int:
    flags = given(options, console)
    opened = open_workspace([options.path], console)
    context = make_context(flags, opened.settings)
    workspace = authoring.widened(opened, context)
    package = workspace.editable[one_package(opened).file]
    proposal = authoring.propose_rename(workspace, package, options.id)
    _mention_reach(context, workspace, console)
    return _carry_out(proposal, workspace, console, dry_run=options.dry_run)


def _mention_reach(context: Context, workspace: Workspace, console: Console) -> None:
    if not context.sources and not workspace.settings.profiles:
        console.tell("no other folder is searched for packages that depend on it; see --source")


def extract(options: Namespace, console: Console) -> int:
    from workbench.cli.targets import existing_target

    console.remember([options.output])
    situation = existing_target(options, console)
    proposal = authoring.propose_extract(situation, options.app, options.output)
    return _carry_out(proposal, situation.workspace, console)


def gen(options: Namespace, console: Console) -> int:
    console.remember([options.original, options.modified, options.output])
    proposal = authoring.propose_gen(options.original, options.modified, options.output)
    return _carry_out(proposal, Workspace.at([]), console)


def convert(options: Namespace, console: Console) -> int:
    console.remember([options.output])
    workspace = open_workspace([options.path], console)
    proposal = authoring.propose_convert(one_package(workspace), options.output)
    return _carry_out(proposal, workspace, console)


def _carry_out(
    proposal: Proposal, workspace: Workspace, console: Console, *, dry_run: bool = False
) -> int:
    if has_errors(proposal.problems):
        console.problems(proposal.problems)
        console.tell("nothing was written")
        return 1
    refuse_existing(proposal.files)
    drafts = drafts_for(workspace)
    drafts.apply(proposal.title, proposal.edits, proposal.moves)
    whole = proposal._replace(edits=(*proposal.edits, *follow_ups(workspace, drafts)))
    changes = changes_of(whole, drafts_for(workspace))
    for change in changes:
        if change.action == "patch":
            show_content(change, console.path(change.path), console.say)
    if not dry_run:
        create_files(proposal.files)
        save(workspace, drafts)
    for change in changes:
        path = console.path(change.path)
        if change.action == "move":
            console.say(("> move    ", "cyan"), f"{console.path(change.source or '')} -> {path}")
        elif change.action == "create":
            console.say(("+ create  ", "green"), path)
    console.problems(proposal.problems)
    outcome = "nothing was written" if dry_run else f"done, {counted(len(changes), 'file')}"
    console.tell(f"{proposal.title}: {outcome}")
    return 0
