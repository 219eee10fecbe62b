"""`sync`: make a profile's target match it, and record the result in upsm.lock."""

from argparse import Namespace

from workbench.cli.console import Console
from workbench.cli.plans import carry_out
from workbench.cli.targets import situation_for
from workbench.errors import USAGE, UsageError
from workbench.project.profiles import finish_sync, plan_sync, profile_named
from workbench.project.workspace import Workspace


def run(options: Namespace, console: Console) -> int:
    if options.locked and options.update:
        raise UsageError(USAGE, "give --locked or --update, not both")
    workspace = Workspace.at([])
    profile = profile_named(workspace.settings, options.profile)
    flags = {"target": profile.target, "fetch": options.fetch}
    situation = situation_for(workspace, flags, console, recovering=True)
    sync = plan_sync(situation, options.profile, locked=options.locked, update=options.update)

    def record() -> None:
        finish_sync(sync)
        if sync.lock is not None and not options.json:
            console.tell(f"wrote {console.path(sync.lock.file)}")

    return carry_out(sync.plan, options, console, record)
