"""Runs the command as a script would: in this process, in another, or on a terminal."""

import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import NamedTuple

import pytest

from workbench.cli import main

COMMAND = [sys.executable, "-m", "workbench"]
ROOT = Path(__file__).resolve().parents[2]


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def problems(self):
        return self.json["problems"]

    @property
    def codes(self):
        return [problem["code"] for problem in self.problems]

    def found(self, *severities):
        """The sorted codes of these severities; by default, of all but notes."""
        wanted = severities or ("error", "warning")
        return sorted(one["code"] for one in self.problems if one["severity"] in wanted)

    def said(self, code):
        return "\n".join(one["message"] for one in self.problems if one["code"] == code)

    @property
    def changes(self):
        return {change["path"]: change["action"] for change in self.json["changes"]}

    @property
    def paths(self):
        return sorted(change["path"] for change in self.json["changes"])

    @property
    def ids(self):
        return [package["id"] for package in self.json["packages"]]

    @property
    def packages(self):
        return {(package["id"], package["version"]) for package in self.json["packages"]}

    @property
    def versions(self):
        return {package["id"]: package["version"] for package in self.json["packages"]}


def run(*words):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        code = main([str(word) for word in words])
    result = Result(code, out.getvalue(), err.getvalue())
    assert "internal-error" not in result.out + result.err, _logs()
    return result


def ok(*words):
    result = run(*words)
    assert result.code == 0, result.out + result.err
    return result


def ask(*words):
    return run(*words, "--json")


def _logs():
    logs = Path(os.environ["UPSM_TUI_HOME"], "state", "logs").glob("*.log")
    return "".join(log.read_text() for log in logs)


def environment(**more):
    inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    return {**inherited, "PYTHONPATH": str(ROOT), "TERM": "xterm", **more}


def spawn(*words, **variables):
    env = environment(**variables)
    return subprocess.run(
        [*COMMAND, *words], capture_output=True, stdin=subprocess.DEVNULL, env=env, timeout=60
    )


def on_terminal(*words, typed=b"", **variables):
    """The exit code, and all that reached the screen."""
    ours, theirs = pytest.importorskip("pty").openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([*COMMAND, *words], env=environment(**variables), **streams) as process:
        os.close(theirs)
        os.write(ours, typed)
        screen = b""
        with suppress(OSError):  # how Linux reports that the other end has closed
            while chunk := os.read(ours, 65536):
                screen += chunk
    os.close(ours)
    return process.returncode, screen.decode()


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    """Each test starts in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
