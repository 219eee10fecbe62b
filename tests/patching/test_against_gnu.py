"""Seeded random patches, made by GNU diff or git, give the bytes and verdicts of GNU patch."""

import os
import random
import re
import subprocess

import pytest

from tests.making import make_folder
from tests.patching.gnu import ours, theirs

CASES = int(os.environ.get("PATCH_CASES", "60"))
NAMES = ["main.lua", "pdxinfo", "lib/util.lua", "lib/two words.txt", "deep/er/é.json"]
FLAGS = ["-l", "-N", "-E", "-F0", "-F 1", "--fuzz=3", "--binary", "-u", "--verbose"]
SUCCEEDED = re.compile(rb"Hunk #(\d+) succeeded at -?\d+(?: with fuzz (\d))?(?: \(offset (-?\d+))?")


def line(rng, variety):
    word = rng.randrange(variety)
    return [b"", b"-- a", b"++ b", b"\tx  y"][word] if word < 4 else b"item %d = 1" % word


def edited(rng, data, variety, edits):
    end = b"\r\n" if b"\r" in data else b"\n"
    lines = data.splitlines()
    for _ in range(edits):
        at = rng.randint(0, len(lines))
        lines[at : at + rng.randrange(3)] = [line(rng, variety) for _ in range(rng.randrange(4))]
    text = b"".join(one + end for one in lines)
    return text.removesuffix(end) if rng.random() < 0.15 else text


def trees(rng, variety):
    old, new = {}, {}
    for name in rng.sample(NAMES, rng.randint(1, 3)):
        end = rng.choice([b"\n", b"\n", b"\r\n"])
        size = rng.choice([0, 1, 5, 25, 60])
        data = edited(rng, b"".join(line(rng, variety) + end for _ in range(size)), variety, 0)
        fate = rng.random()
        if fate > 0.1:
            old[name] = data
        if fate < 0.9:
            new[name] = b"" if fate > 0.85 else edited(rng, data, variety, rng.randint(1, 5))
    return old, new


def drifted(rng, files, variety):
    out = {}
    for name, data in files.items():
        if rng.random() < 0.7:
            data = edited(rng, data, variety, rng.randint(1, 3))
        if rng.random() < 0.1:
            data = data.replace(b" = ", b" \t= ").replace(b"y\n", b"y \n")
        if rng.random() < 0.97:
            out[name] = data
    return out


@pytest.mark.parametrize("maker", ["diff", "git"])
@pytest.mark.parametrize("variety", [3, 8, 500])
def test_random_patches_give_what_gnu_patch_gives(tmp_path, program, maker, variety):
    seen = set()
    for case in range(CASES):
        rng = random.Random(f"{maker} {variety} {case}")
        old, new = trees(rng, variety)
        here = tmp_path / str(case)
        make_folder(here / "a", old)
        make_folder(here / "b", new)
        command = [program(maker), "-rN"]
        if maker == "git":
            command[1:] = ["diff", "--no-index", "--no-prefix", "--no-renames"]
        command += [f"-U{rng.choice([0, 1, 2, 3, 3, 3, 5])}", "a", "b"]
        zone = {"TZ": rng.choice(["UTC0", "PST8", "IST-5:30"])}
        patch = subprocess.run(command, cwd=here, capture_output=True, env=zone).stdout
        # GNU patch cannot read git's entry for an empty file with a space in its name; we can.
        if b"\n@@ -" not in patch or re.search(rb"words.txt\n.*\nindex.*e69de29.*\n(?!-)", patch):
            continue
        if rng.random() < 0.1 and b"\n\\ " not in patch:
            patch = patch.replace(b"\n", b"\r\n")
        reverse = rng.random() < 0.25
        files = drifted(rng, new if reverse != (rng.random() < 0.1) else old, variety)
        words = " ".join(["-p1", *rng.sample(FLAGS, rng.randrange(3)), *["-R"] * reverse])
        if rng.random() < 0.3:
            files = {f"src/{name}": data for name, data in files.items()} | {"src/keep": b"x"}
            words += " -d src/"

        expected, done = theirs(program("patch"), here / "gnu", files, patch, words)
        if done.returncode not in (0, 1):
            continue
        got, outcomes = ours(files, patch, words)
        story = (case, words, files, patch, done.stdout)
        assert all(outcome.ok for outcome in outcomes) == (done.returncode == 0), story
        reports = [hunk for outcome in outcomes for hunk in outcome.hunks]
        seen.update(hunk.status for hunk in reports)
        if done.returncode == 0:
            assert got == expected, story
            moved = [(h.number, h.fuzz, h.offset) for h in reports if h.status != "clean"]
            said = [tuple(int(n or 0) for n in found) for found in SUCCEEDED.findall(done.stdout)]
            assert moved == [one for one in said if any(one[1:])], story
    assert {"clean", "offset", "failed"} <= seen
