"""Plans changes to a target, applies them in one transaction, and remembers how to undo them."""

from workbench.install.plan import Plan
from workbench.install.planning import Wish, make_plan
from workbench.install.removal import plan_removal
from workbench.install.state import TargetState, installed_in, read_target, verify
from workbench.install.target import Target, open_target
from workbench.install.tools import toolbox
from workbench.install.transaction import apply, recover
from workbench.install.undoing import plan_undo

__all__ = [
    "Plan",
    "Target",
    "TargetState",
    "Wish",
    "apply",
    "installed_in",
    "make_plan",
    "open_target",
    "plan_removal",
    "plan_undo",
    "read_target",
    "recover",
    "toolbox",
    "verify",
]
