"""What the metadata pane says when there is no package to show."""

from __future__ import annotations

from typing import TYPE_CHECKING

from workbench.tui.drawing.lines import Line, paragraph

if TYPE_CHECKING:
    from workbench.tui.app import Workbench

_STEPS = (
    ("new", "Create a package here"),
    ("open", "Open another folder, a manifest or an archive"),
    ("help", "See the keys"),
    ("quit", "Quit"),
)


def welcome(bench: Workbench, width: int) -> list[Line]:
    def prose(text: str, role: str = "") -> list[Line]:
        return [(), *paragraph(text, min(width, 76) - 2, role, ("  ", ""))]

    if bench.state.loading:
        return prose("Reading the folder…", "dim")
    if not bench.empty:
        return prose(f"Nothing here could be opened. {bench.keymap.label('problems')} shows why.")
    keys: list[Line] = [
        [(f"  {bench.keymap.label(id):>4}  ", "title"), (words, "")] for id, words in _STEPS
    ]
    return [
        *prose("There are no mods in this folder yet.", "bold"),
        *prose(
            "upsm-tui edits a mod's metadata, shows what it depends on, and previews its install. "
            "It opens UPSM, cargo-playdate, Reloaded, QMOD and Minecraft packages."
        ),
        (),
        *keys,
        *prose("To look round with examples, run: upsm-tui --demo", "dim"),
    ]
