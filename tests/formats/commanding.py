"""Runs the command in this process, and reads its answers as a format's tests want them."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from workbench.cli import main


class Answer(NamedTuple):
    status: int
    data: dict

    def codes(self, *severities):
        wanted = severities or ("error", "warning")
        return sorted(one["code"] for one in self.data["problems"] if one["severity"] in wanted)

    def said(self, code):
        return " ".join(one["message"] for one in self.data["problems"] if one["code"] == code)

    @property
    def paths(self):
        return sorted(change["path"] for change in self.data["changes"])

    @property
    def packages(self):
        return {(one["id"], one["version"]) for one in self.data["packages"]}


def run(*words):
    """The exit status, and all that was printed."""
    out, errors = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(errors):
        status = main([str(word) for word in words])
    printed, told = (stream.buffer.getvalue().decode() for stream in (out, errors))
    assert "internal-error" not in printed + told, printed + told
    return status, printed, told


def ask(*words):
    status, printed, told = run(*words, "--json")
    assert printed, told
    return Answer(status, json.loads(printed))


def done(*words):
    status, printed, told = run(*words)
    assert status == 0, printed + told
    return printed + told
