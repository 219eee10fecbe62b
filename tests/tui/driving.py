"""Drives the app by its keys, and reads it as a user would: off the screen."""

import asyncio
import time
from contextlib import asynccontextmanager

from textual import events

from workbench.project.config import read_config
from workbench.tui.app import Workbench

WIDE, NARROW = (160, 48), (80, 24)


def make_app(path, given=None, read_only=False, watch=False):
    return Workbench(str(path), given or {}, read_config(), read_only=read_only, watch=watch)


def keys_of(text):
    return ["space" if letter == " " else letter for letter in text]


class Driver:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    async def settle(self):
        """Wait until no work is left, in the background or in the queue."""
        calm = 0
        deadline = time.monotonic() + 40
        while calm < 3 and self.app.is_running and not self.app.state.closed:
            assert time.monotonic() < deadline, "the app never came to rest"
            await self.pilot.pause(0.002)
            busy = not self.app.state.idle or any(not one.is_finished for one in self.app.workers)
            calm = 0 if busy else calm + 1
        if self.app.failure:
            raise self.app.failure
        assert "unforeseen" not in {one.code for one in self.app.state.findings.problems}

    async def press(self, *keys):
        """Send keys in one burst, as a slow link delivers them."""
        for key in keys:
            self.app.post_message(events.Key(key, " " if key == "space" else None))
        await self.settle()

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.settle()

    async def go(self, name):
        """Reach a field, a package or an action through the palette."""
        await self.press("ctrl+p", *keys_of(name), "enter")

    async def edit(self, field, text):
        await self.go(field)
        await self.press("enter", "ctrl+u", *keys_of(text), "enter")

    async def until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, self.screen
            await asyncio.sleep(0.02)
        await self.settle()

    def text(self, id):
        return self.app.query_one(f"#{id}").text()

    @property
    def screen(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    @property
    def dialog(self):
        """Its words, with the frame and the line breaks taken out."""
        return unframed(self.text("overlay")) if self.app.dialogs else ""

    def __getattr__(self, pane):
        return unframed(self.text(pane))


def unframed(text):
    return " ".join(text.replace("┃", " ").replace("│", " ").split())


@asynccontextmanager
async def running(path, size=WIDE, **how):
    app = make_app(path, **how)
    async with app.run_test(size=size) as pilot:
        driver = Driver(app, pilot)
        await driver.until(lambda: app.state.current)
        yield driver
