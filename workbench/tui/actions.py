"""The one table of actions. It feeds the keys, the footer, the help and the command palette."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from workbench.errors import Code
from workbench.model.problem import Problem, problem
from workbench.model.wording import did_you_mean

BAD_KEY = Code("bad-key-setting", "warning", "A [keys] entry names no action, or a key twice.")

SCOPES = {
    "packages": "Packages",
    "metadata": "Metadata",
    "form": "Metadata: the form",
    "dependencies": "Dependencies",
    "preview": "Preview",
    "diff": "Any diff",
    "problems": "Problems",
    "move": "Moving about",
    "global": "Everywhere",
}


class Action(NamedTuple):
    id: str
    scope: str
    keys: str  # separated by spaces; may be empty
    title: str
    flow: str = ""  # "module.function" in flows/; without one, a view's `do_` method runs
    hint: str = ""  # its word in the footer
    writes: bool = False  # so --read-only refuses it


def _flow(
    id: str, keys: str, title: str, flow: str, hint: str = "", writes: bool = False
) -> Action:
    return Action(id, "global", keys, title, flow, hint, writes)


ACTIONS = (
    Action("mark", "packages", "space", "Mark a package to install with others", hint="Mark"),
    Action("source", "metadata", "v", "Switch between the form and the source", hint="Source"),
    Action("next-manifest", "metadata", "]", "Next file of the package"),
    Action("previous-manifest", "metadata", "[", "Previous file of the package"),
    Action("add", "form", "a", "Add a field or a list item", hint="Add", writes=True),
    Action("delete", "form", "x delete", "Remove the field or item", hint="Remove", writes=True),
    Action("rename-key", "form", "r", "Rename the key", writes=True),
    Action("item-up", "form", "K", "Move the list item up", writes=True),
    Action("item-down", "form", "J", "Move the list item down", writes=True),
    Action("why", "dependencies", "w", "Why is this here?", hint="Why"),
    Action("needed-by", "dependencies", "W", "What needs this?"),
    Action("add-dependency", "dependencies", "a", "Add a dependency", hint="Add", writes=True),
    Action("pick-version", "dependencies", "p", "Pick another version of this package"),
    Action("recommended", "dependencies", "r", "Take or leave recommended packages"),
    Action("load-order", "dependencies", "o", "Switch to the load order and back", hint="Order"),
    Action("earlier", "dependencies", "K", "Load this package earlier"),
    Action("later", "dependencies", "J", "Load this package later"),
    Action("side-by-side", "diff", "s", "Switch between unified and side by side", hint="Sides"),
    Action("next-hunk", "diff", "]", "Next hunk", hint="Hunk"),
    Action("previous-hunk", "diff", "[", "Previous hunk"),
    Action("next-file", "diff", "}", "Next file"),
    Action("previous-file", "diff", "{", "Previous file"),
    Action("up", "move", "up k", "Up"),
    Action("down", "move", "down j", "Down"),
    Action("left", "move", "left h", "Left, or fold"),
    Action("right", "move", "right l", "Right, or unfold"),
    Action("page-up", "move", "pageup", "A page up"),
    Action("page-down", "move", "pagedown", "A page down"),
    Action("first", "move", "home g", "To the top"),
    Action("last", "move", "end G", "To the end"),
    Action("enter", "move", "enter", "Edit, open, or jump to what is under the cursor"),
    Action("back", "move", "escape", "Back out"),
    Action("find", "move", "/", "Find", hint="Find"),
    Action("find-next", "move", "n", "Next match"),
    Action("find-previous", "move", "N", "Previous match"),
    Action("copy", "move", "y", "Copy the value, line or diff"),
    _flow("save", "ctrl+s", "Save all edits", "files.save", "Save", True),
    _flow("undo", "u ctrl+z", "Undo an edit", "edits.undo", "Undo"),
    _flow("redo", "ctrl+r ctrl+y", "Redo an edit", "edits.redo"),
    _flow("fix", "f", "Fix the problem at the cursor", "edits.fix", writes=True),
    _flow("fix-all", "F", "Fix every problem that has a fix", "edits.fix_all", writes=True),
    _flow("unsaved", "d", "Preview the unsaved edits, or the install", "screen.unsaved"),
    _flow("messages", "m", "Show all messages of the tree and the plan", "finding.messages"),
    _flow("editor", "e", "Open the file in $EDITOR at this line", "files.editor", writes=True),
    _flow("revert", "", "Drop this file's unsaved edits", "edits.revert"),
    _flow("reload", "f5", "Read the folder and the targets again", "files.reload"),
    _flow("open", "ctrl+o", "Open another folder or package", "files.open_other"),
    _flow("install", "i", "Install", "installing.install", "Install", True),
    _flow("remove", "X", "Remove an installed package", "installing.remove", writes=True),
    _flow("undo-install", "U", "Undo the last install", "installing.undo", writes=True),
    _flow("status", "S", "Show what the target holds", "installing.status"),
    _flow("sync", "P", "Sync a profile", "installing.sync", writes=True),
    _flow("outdated", "O", "Look for newer versions", "updates.look"),
    _flow("target", "t", "Choose the target", "targets.choose", "Target"),
    _flow("options", "T", "Set the target's options: game, side, rules", "targets.options"),
    _flow("new", "c", "Create a new package", "authoring.new", writes=True),
    _flow("bump", "b", "Bump the version", "authoring.bump", writes=True),
    _flow("rename", "R", "Rename the package across the workspace", "authoring.rename", "", True),
    _flow("pack", "B", "Pack the package into an archive", "authoring.pack", writes=True),
    _flow("convert", "", "Convert the package to the newer format", "authoring.convert", "", True),
    _flow("extract", "", "Extract a system app from the target", "authoring.extract", "", True),
    _flow("gen", "", "Make a .gen patch from two folders", "authoring.gen", writes=True),
    _flow("next-pane", "tab", "Next pane", "screen.next_pane"),
    _flow("previous-pane", "shift+tab", "Previous pane", "screen.previous_pane"),
    _flow("packages", "1", "Go to Packages", "screen.packages"),
    _flow("metadata", "2", "Go to Metadata", "screen.metadata"),
    _flow("dependencies", "3", "Go to Dependencies", "screen.dependencies"),
    _flow("preview", "4", "Go to Preview", "screen.preview"),
    _flow("problems", "5", "Go to Problems", "screen.problems"),
    _flow("zoom", "z", "Zoom this pane, or show all", "screen.zoom", "Zoom"),
    _flow("theme", "", "Choose a theme", "screen.theme"),
    _flow("help", "? f1", "Show the keys", "finding.keys", "Help"),
    _flow("palette", "ctrl+p :", "Find an action, package or field", "finding.palette", "Commands"),
    _flow("quit", "q ctrl+q ctrl+c", "Quit", "files.quit_app", "Quit"),
)
BY_ID = {action.id: action for action in ACTIONS}

_SHORT = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "delete": "Del"}
_ARROWS = {"up": "↑", "down": "↓", "left": "←", "right": "→"}


def key_label(key: str) -> str:
    if key.startswith("ctrl+"):
        return "^" + key[5:]
    return key if len(key) == 1 else _ARROWS.get(key) or _SHORT.get(key) or key.title()


class Keymap:
    """The table's keys, with the user's in their place. A key that the user gives wins."""

    def __init__(self, chosen: Mapping[str, str], file: str) -> None:
        self.problems: list[Problem] = []
        self._actions: dict[tuple[str, str], Action] = {}
        for action in ACTIONS:
            if action.id not in chosen:
                self._actions.update({(action.scope, key): action for key in action.keys.split()})
        for id, keys in chosen.items():
            if id not in BY_ID:
                advice = did_you_mean(id, BY_ID) or "; the help screen lists their names"
                self.problems.append(problem(BAD_KEY, f'no action is called "{id}"{advice}', file))
                continue
            for key in keys.split():
                self._bind(BY_ID[id], key if len(key) == 1 else key.lower(), chosen, file)

    def _bind(self, action: Action, key: str, chosen: Mapping[str, str], file: str) -> None:
        everywhere = ("move", "global")
        for (scope, taken), other in list(self._actions.items()):
            if taken == key and (scope == action.scope or action.scope in everywhere):
                if other.id in chosen and other is not action:
                    message = f'"{key}" is given to both {other.id} and {action.id}; change one'
                    self.problems.append(problem(BAD_KEY, message, file))
                del self._actions[scope, key]
        self._actions[action.scope, key] = action

    def find(self, key: str, scopes: Iterable[str]) -> Action | None:
        return next(filter(None, (self._actions.get((scope, key)) for scope in scopes)), None)

    def labels(self, id: str) -> list[str]:
        return [key_label(key) for (_, key), action in self._actions.items() if action.id == id]

    def label(self, id: str) -> str:
        """An action's first key, or how else to reach it."""
        own = self.labels(id) or [f"{label} {id}" for label in self.labels("palette")]
        return own[0] if own else id
