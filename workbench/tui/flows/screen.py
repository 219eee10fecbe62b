"""Moving between panes, zooming, and the theme."""

from __future__ import annotations

import os
from functools import partial
from typing import TYPE_CHECKING

from workbench.documents import create, load
from workbench.files.access import write_file
from workbench.files.disk import Disk
from workbench.tui.arranging import PANES, is_tabbed
from workbench.tui.dialogs.picker import Option, Picker
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


def _go(name: str, bench: Workbench) -> None:
    if bench.empty:
        raise cannot("the other panes appear once there is a package")
    bench.activate(name)


packages, metadata, dependencies, preview, problems = (partial(_go, name) for name in PANES)


def next_pane(bench: Workbench) -> None:
    _go(PANES[(PANES.index(bench.active) + 1) % len(PANES)], bench)


def previous_pane(bench: Workbench) -> None:
    _go(PANES[PANES.index(bench.active) - 1], bench)


def zoom(bench: Workbench) -> None:
    if (is_tabbed(bench.size) or bench.empty) and not bench.zoomed:
        raise cannot("this pane already has the whole screen")
    bench.zoomed = not bench.zoomed
    bench.arrange()


def back(bench: Workbench) -> None:
    """What Esc does once the pane has nothing left to back out of."""
    if bench.zoomed:
        zoom(bench)
    elif bench.active == "preview" and bench.preview.showing_edits:
        unsaved(bench)
    else:
        bench.activate("metadata")


def unsaved(bench: Workbench) -> None:
    hidden = not bench.panes["preview"].area
    if bench.empty:
        raise cannot("there is nothing to preview yet")
    if not (hidden and bench.preview.showing_edits):
        bench.preview.switch()
    if hidden:
        _go("preview", bench)
    bench.arrange()


def theme(bench: Workbench) -> None:
    if bench.no_color:
        raise cannot("NO_COLOR is set, so there are no colours to choose")
    options = [
        Option(name, "dark" if one.dark else "light", partial(_use_theme, bench, name))
        for name, one in sorted(bench.available_themes.items())
    ]
    bench.show(Picker(bench, "Theme", options))


def _use_theme(bench: Workbench, name: str) -> None:
    bench.use_theme(name)
    for surface in bench.screen.children:
        surface.refresh()
    if not bench.state.read_only:
        file = bench.state.config.file
        document = load(Disk().read(file), "toml") if os.path.lexists(file) else create("toml", {})
        write_file(file, document.set(("theme",), name).to_bytes(), private=True)
        bench.say(f"the theme is {name} from now on")
