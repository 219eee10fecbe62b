"""The list of keys, and the palette that reaches any action, package or field."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from workbench.documents import format_key
from workbench.files.paths import from_home
from workbench.model.package import Package
from workbench.project.values import as_text
from workbench.tui.actions import ACTIONS, SCOPES, Action
from workbench.tui.dialogs.picker import Option, Picker
from workbench.tui.dialogs.question import Passage, Question
from workbench.tui.drawing.lines import fit
from workbench.tui.panes.form_rows import form_rows
from workbench.tui.state import Spot
from workbench.tui.views.findings import ranked
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench

_OTHER_FIELDS = 2_000  # so that the palette opens at once; past them, go to the package first
_PANE_OF = {"form": "metadata", "diff": "preview"}
_MARKS = (
    "✗ error or missing   ! warning   ≠ wrong version   ? unknown   ○ optional",
    "● unsaved   ◆ marked   ↑ newer version",
    "+ new   * replaced   ~ patched   - deleted   > moved   @ linked",
)


def keys(bench: Workbench) -> None:
    own = [view.scope for view in bench.front.chain() if view.scope]
    text: list[Passage] = []
    for scope in (*own, "global", "move"):
        if actions := [action for action in ACTIONS if action.scope == scope]:
            text.append([(f" {SCOPES[scope]}", "title")])
            for action in actions:
                pressed = fit([("  " + " ".join(bench.keymap.labels(action.id)), "bold")], 12)
                text.append([*pressed, *fit([(action.title, "")], 46), (f" {action.id}", "dim")])
            text.append("")
    text += [[(" Marks", "title")], *([(f"  {marks}", "")] for marks in _MARKS), ""]
    text.append(
        f"To change a key, give its name under [keys] in {from_home(bench.state.config.file)}"
    )
    bench.show(Question(bench, "Keys", text))


def palette(bench: Workbench) -> None:
    actions = (
        action for action in ACTIONS if action.scope != "move" or action.id in ("find", "copy")
    )
    options = [
        Option(
            action.title,
            f"{' '.join(bench.keymap.labels(action.id)[:2]):<7}{action.id}",
            partial(_run, bench, action),
        )
        for action in sorted(actions, key=lambda action: action.scope != "global")
    ]
    here, everything = bench.state.package, bench.state.workspace.editable
    options += _fields(bench, here) if here else ()
    options += [
        Option(
            f"{one.name or one.id} {one.version}",
            f"{one.format}: {one.id}",
            partial(bench.jump, Spot(file)),
        )
        for file, one in everything.items()
    ]
    others = (one for one in everything.values() if one is not here)
    fields = (
        one for other in others for one in _fields(bench, other, f"{other.name or other.id} › ")
    )
    options += islice(fields, _OTHER_FIELDS)
    bench.show(Picker(bench, "Commands, fields and packages", options))


def _run(bench: Workbench, action: Action) -> None:
    if action.scope not in ("global", "move"):
        bench.activate(_PANE_OF.get(action.scope, action.scope))
    bench.perform(action.id)


def _fields(bench: Workbench, package: Package, prefix: str = "") -> Iterator[Option]:
    for manifest in package.manifests:
        for row in form_rows(manifest.table, bench.state.document(manifest).value, {}, None):
            if row.kind != "add" and row.key:
                value = as_text(row.value)[:60] if row.kind == "value" else ""
                go = partial(bench.jump, Spot(manifest.file, row.key))
                yield Option(prefix + format_key(row.key), f"in {manifest.path}  {value}", go)


def messages(bench: Workbench) -> None:
    outcome = bench.state.outcome
    if outcome is None or not outcome.problems:
        raise cannot("the tree and the plan have nothing to report")
    bench.show(Question(bench, "Messages of the tree and the plan", ranked(outcome.problems)))
