"""The app: it composes the panes, and routes keys to views and actions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, TypeVar

from rich.console import RenderableType
from textual import events
from textual.app import App, ComposeResult
from textual.geometry import Region, Size
from textual.screen import Screen

from workbench.errors import Refusal
from workbench.files.paths import shown
from workbench.project.config import Config
from workbench.project.contexts import Given
from workbench.tui import arranging
from workbench.tui.actions import BY_ID, Keymap
from workbench.tui.bars import Footer, Header, Tabs
from workbench.tui.dialogs.dialog import Dialog, Overlay
from workbench.tui.drawing.colours import colours_of
from workbench.tui.drawing.lines import Line, width_of
from workbench.tui.drawing.wire import Wire
from workbench.tui.panes.dependencies import Dependencies
from workbench.tui.panes.metadata import Metadata
from workbench.tui.panes.packages import Packages
from workbench.tui.panes.pane import Pane
from workbench.tui.panes.preview import Preview
from workbench.tui.panes.problems import Problems
from workbench.tui.state import ProjectState, Spot
from workbench.tui.views.view import View, cannot

T = TypeVar("T")


class Workbench(App[None], inherit_bindings=False):
    TITLE = "upsm-tui"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    CSS = "Screen { overflow: hidden; layers: panes dialogs; } Overlay { layer: dialogs; }"

    def __init__(
        self,
        path: str,
        given: Given,
        config: Config,
        *,
        read_only: bool = False,
        watch: bool = True,
    ) -> None:
        super().__init__()
        self.keymap = Keymap(config.keys, config.file)
        config = config._replace(problems=(*config.problems, *self.keymap.problems))
        self.state = ProjectState(self, path, given, config, read_only)
        self.watching = watch
        self.failure: Exception | None = None
        self.on_exit: list[Callable[[], object]] = []
        self.dialogs: list[Dialog] = []
        self.message: Line = []
        self.active = "metadata"
        self.zoomed = self._welcoming = False
        self.metadata, self.preview = Metadata(self), Preview(self)
        views = (Packages(self), self.metadata, Dependencies(self), self.preview, Problems(self))
        self.panes = {
            name: Pane(name, view) for name, view in zip(arranging.PANES, views, strict=True)
        }
        self._bars = (Header("header"), Tabs("tabs"), Footer("footer"))
        self._overlay = Overlay("overlay")
        self._wire = Wire()
        few_colours = self.no_color or self.console.color_system not in ("256", "truecolor")
        fallback = "ansi-dark" if few_colours else "textual-dark"
        self.use_theme(config.theme if config.theme in self.available_themes else fallback)

    def compose(self) -> ComposeResult:
        self.arrange()
        yield from (*self._bars, *self.panes.values(), self._overlay)

    def on_mount(self) -> None:
        for name in ("selected", "workspace"):
            self.watch(self.state, name, self._follow_emptiness, init=False)
        self.call_after_refresh(self.attempt, partial(self._flow, "starting.start"))

    def on_unmount(self) -> None:
        self.state.close()
        for close in self.on_exit:
            close()

    def _handle_exception(self, error: Exception) -> None:
        """Leave quietly: the command line reports it, once the terminal is restored."""
        self.failure = self.failure or getattr(error, "error", error)
        super()._handle_exception(error)
        self._exit_renderables.clear()

    def _display(self, screen: Screen[Any], renderable: RenderableType | None) -> None:
        super()._display(screen, self._wire.carry(renderable))

    def fail(self, error: Exception) -> None:
        self._handle_exception(error)

    def use_theme(self, name: str) -> None:
        self.theme = "ansi-dark" if self.no_color else name
        self.colours = colours_of(self.current_theme, monochrome=self.no_color)

    # What is on the screen

    @property
    def empty(self) -> bool:
        return self.state.package is None and not self.state.workspace.units

    @property
    def front(self) -> View:
        """The view that takes the keys."""
        return self.dialogs[-1] if self.dialogs else self.panes[self.active].view

    @property
    def typing(self) -> bool:
        """Whether letters now go somewhere other than to the actions."""
        return any(view.typing() for view in self.front.chain())

    def _follow_emptiness(self) -> None:
        if self.empty != self._welcoming:
            self.arrange()

    def arrange(self, *, size: Size | None = None) -> None:
        size = size or self.size
        self._welcoming = self.empty
        self.active = "metadata" if self.empty else self.active
        places = arranging.regions(size, self.active, self.zoomed or self.empty)
        if self.dialogs:
            places["overlay"] = arranging.centred(self.dialogs[-1].wanted(size), size)
        for surface in (*self._bars, *self.panes.values(), self._overlay):
            surface.place(places.get(surface.id or "", Region()))

    def redraw(self, view: View) -> None:
        """Whichever pane or dialog shows this view."""
        for frame in (*self.panes.values(), self._overlay):
            if (whole := frame.shown()) is not None and view in whole.chain():
                frame.redraw()

    def activate(self, pane: str) -> None:
        for view in self.panes[self.active].view.chain():
            view.finish()
        self.active = pane
        self.arrange()

    def jump(self, spot: Spot) -> None:
        if not self.state.go_to(spot):
            raise cannot(f"{shown(spot.file, self.state.root)} is not a manifest of this workspace")
        self.activate("metadata")

    def show(self, dialog: Dialog) -> None:
        self.dialogs.append(dialog)
        self.arrange()

    def close(self, dialog: Dialog) -> None:
        if dialog in self.dialogs:
            self.dialogs.remove(dialog)
            self.arrange()

    def say(self, text: str, role: str = "ok") -> None:
        """A line in the footer until the next key, or a dialog if it does not fit."""
        text = text[:1].upper() + text[1:] if text.split(" ")[0].isalpha() else text
        if width_of(text) + 4 > self.size.width:
            from workbench.tui.dialogs.question import Question

            self.show(Question(self, "Done" if role == "ok" else "Not done", [text]))
        else:
            self.message = [(" ✓ " if role == "ok" else " ✗ ", role), (text, "")]
            self._bars[-1].redraw()

    def complain(self, refusal: Refusal) -> None:
        self.say(self.words_of(refusal), "error")

    def words_of(self, refusal: Refusal) -> str:
        place = f"{shown(refusal.file, self.state.root)}: " if refusal.file else ""
        return place + refusal.message

    def copy(self, text: str, what: str) -> None:
        self.copy_to_clipboard(text.encode(errors="replace").decode())
        self.say(f"sent {what} to the terminal's clipboard")

    # Keys, the mouse and actions

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key):
            typed = event.character if event.is_printable else None
            self.attempt(partial(self.press, typed if typed and typed != " " else event.key, typed))
        elif isinstance(event, events.Paste):
            self.attempt(partial(self.press, "paste", event.text))
        else:
            await super().on_event(event)
            if isinstance(event, events.Resize):
                self.refresh()  # even at the same size, the terminal may have lost its cells
                self.arrange(size=event.size)

    def attempt(self, work: Callable[[], object]) -> None:
        """Do something for the user, and say why if it is refused."""
        front = self._overlay if self.dialogs else self.panes[self.active]
        try:
            work()
        except Refusal as refusal:
            self.complain(refusal)
        front.redraw()
        self._bars[-1].redraw()

    def press(self, key: str, typed: str | None) -> None:
        self.message = []
        chain = self.front.chain()
        if any(view.press(key, typed) for view in chain):
            return
        scopes = [*(view.scope for view in chain), "move", *(() if self.dialogs else ("global",))]
        if action := self.keymap.find(key, scopes):
            self.perform(action.id)

    def point(self, view: View, work: Callable[[], object]) -> None:
        """A click or a turn of the wheel on a view. An open dialog keeps the panes out of reach."""
        if view is self.front or not self.dialogs:
            self.message = []
            for name, pane in self.panes.items():
                if pane.view is view and name != self.active:
                    self.activate(name)
            self.attempt(work)

    def perform(self, id: str) -> None:
        action = BY_ID[id]
        if action.writes:
            self.state.refuse_if_read_only()
        if action.flow:
            for view in self.front.chain():
                view.finish()
            self._flow(action.flow)
            return
        name = "do_" + id.replace("-", "_")
        methods = [getattr(view, name) for view in self.front.chain() if hasattr(view, name)]
        if id == "back":
            if not any(method() for method in methods) and not self.dialogs:
                self._flow("screen.back")
        elif methods:
            methods[0]()
        elif id not in ("left", "right") and not self.dialogs:
            raise cannot(f'"{action.title}" does not apply here')

    def _flow(self, name: str) -> None:
        module, function = name.split(".")
        getattr(import_module(f"workbench.tui.flows.{module}"), function)(self)

    # Work off the UI thread

    def later(self, callback: Callable[..., object], *args: Any, **named: Any) -> None:
        """From any thread: run something on the UI thread, in turn with the keys."""
        if not self.state.closed:
            self.call_later(self._interject, partial(callback, *args, **named))

    def _interject(self, work: Callable[[], object]) -> None:
        was_typing = self.typing and not self.dialogs
        try:
            work()
        except Refusal as refusal:
            self.complain(refusal)
        if was_typing and not self.typing:
            from workbench.tui.dialogs.question import Question

            # Without this stop, the rest of the word would run as commands.
            text = "What you were typing in has changed on disk, or is gone."
            self.show(Question(self, "Typing stopped", [text]))

    def background(self, work: Callable[[], T], done: Callable[[T], object]) -> None:
        def run() -> None:
            try:
                self.later(done, work())
            except Refusal as refusal:
                self.later(self.complain, refusal)

        self.run_worker(run, thread=True)
