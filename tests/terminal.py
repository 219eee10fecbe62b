"""A real terminal: a private tmux server with one window."""

import shlex
import subprocess
import sys
import time
import uuid

APP = [sys.executable, "-m", "workbench"]


def wait_until(condition, explain=lambda: "timed out"):
    deadline = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < deadline, explain()
        time.sleep(0.05)
    return found


class Terminal:
    """The window stays open after the command ends, and then shows its exit code."""

    def __init__(self, tmux, command, size=(160, 48)):
        self.tmux = [tmux, "-u", "-f", "/dev/null", "-L", f"upsm-{uuid.uuid4().hex}"]
        script = f"{shlex.join(map(str, command))}; echo ended with $?; exec sleep 300"
        self.run("new-session", "-d", "-x", size[0], "-y", size[1], "sh", "-c", script)

    def run(self, *words):
        command = [*self.tmux, *map(str, words)]
        return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout

    def keys(self, *keys):
        self.run("send-keys", *keys)

    def screen(self, *flags):
        return self.run("capture-pane", "-p", *flags)

    def shows(self, text):
        return wait_until(lambda: text in (now := self.screen()) and now, self.screen)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.run("kill-server")
