"""Programs from the user's configuration."""

import sys

import pytest

from workbench.errors import Refusal
from workbench.files.blob import BytesBlob
from workbench.install import toolbox, tools

SHOUT = """
import pathlib, sys
with open(sys.argv[1], "a") as log:
    log.write("ran\\n")
pathlib.Path("out").mkdir()
pathlib.Path("out/loud").write_text(pathlib.Path("in/text").read_text().upper() + sys.argv[2])
"""


def python(code, *words):
    return {"tool": [sys.executable, "-S", "-c", code, *words]}


@pytest.fixture
def shout(tmp_path, monkeypatch):
    log = tmp_path / "log"

    def run(text, word="", **options):
        box = toolbox(python(SHOUT), **options)
        found = box.run("tool", [str(log), word], {"in/text": BytesBlob(text)}, "out")
        return {path: blob.read() for path, blob in found.items()}, log.read_text().count("ran")

    return run


def test_a_result_is_cached_by_what_was_given_across_restarts(shout):
    assert shout(b"a") == ({"out/loud": b"A"}, 1)
    assert shout(b"a") == ({"out/loud": b"A"}, 1)
    assert shout(b"b") == ({"out/loud": b"B"}, 2)


def test_a_damaged_cache_is_made_again(shout, user_home):
    shout(b"a")
    (cached,) = (user_home / "cache" / "tools").iterdir()
    cached.write_bytes(b"junk")
    assert shout(b"a") == ({"out/loud": b"A"}, 2)


def test_read_only_mode_writes_no_cache(shout, user_home):
    shout(b"a", read_only=True)
    assert list(user_home.iterdir()) == []


def test_an_argument_stays_one_word_and_meets_no_shell(shout):
    word = "$(echo x); 'a b' *"
    assert shout(b"", word)[0] == {"out/loud": word.encode()}


@pytest.mark.parametrize(
    ("configured", "message"),
    [
        ({}, r"tool is not set up; name it under \[tools\]"),
        ({"tool": ["no-such-program-here"]}, "cannot start no-such-program-here"),
        (python("import sys; sys.exit('bad header')"), 'exit code 1: "bad header"'),
        (python("print('all done')"), 'did not write out: "all done"'),
    ],
)
def test_a_failure_says_what_happened(configured, message):
    with pytest.raises(Refusal, match=message):
        toolbox(configured).run("tool", [], {}, "out")


def test_a_tool_that_hangs_is_stopped(monkeypatch):
    monkeypatch.setattr(tools, "TIMEOUT_SECONDS", 0.1)
    with pytest.raises(Refusal, match="was stopped"):
        toolbox(python("import time; time.sleep(600)")).run("tool", [], {}, "out")


def test_an_input_cannot_leave_the_scratch_folder():
    with pytest.raises(Refusal, match="has to stay inside"):
        toolbox(python("")).run("tool", [], {"../x": BytesBlob(b"")}, "out")
