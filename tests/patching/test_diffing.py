import random
import subprocess

import pytest

from tests.making import contents, make_folder
from workbench.patching.diffing import Hunk, file_patch, hunks, is_binary, split_lines, unified


def numbered(count):
    return [b"line %d\n" % n for n in range(count)]


def rebuilt(old, found):
    lines, out, done = split_lines(old), [], 0
    for hunk in found:
        start = hunk.old_start - bool(hunk.old_count)
        out += lines[done:start]
        done = start + hunk.old_count
        assert [line[1:] for line in hunk.lines if line[:1] != b"+"] == lines[start:done]
        assert len(out) == hunk.new_start - bool(hunk.new_count)
        out += [line[1:] for line in hunk.lines if line[:1] != b"-"]
    return b"".join(out + lines[done:])


def changed(found):
    return sum(line[:1] != b" " for hunk in found for line in hunk.lines)


def test_a_hunk_holds_its_ranges_and_signed_lines():
    assert hunks(b"a\nb\nc", b"a\nB\nc") == [Hunk(1, 3, 1, 3, (b" a\n", b"-b\n", b"+B\n", b" c"))]
    assert hunks(b"", b"a\n") == [Hunk(0, 0, 1, 1, (b"+a\n",))]
    assert hunks(b"a\n", b"a\n") == []


@pytest.mark.parametrize("variety", [2, 5, 40, 5000])
def test_hunks_rebuild_the_new_file(variety):
    rng = random.Random(variety)
    for _ in range(150):
        old = [b"%d\n" % rng.randrange(variety) for _ in range(rng.choice([0, 3, 30, 300]))]
        new = list(old)
        for _ in range(rng.choice([1, 5, 80])):
            at = rng.randint(0, len(new))
            new[at : at + rng.randrange(3)] = rng.sample(old, min(len(old), rng.randrange(3)))
        a, b = b"".join(old), b"".join(new)[: rng.choice([None, -1])]
        assert rebuilt(a, hunks(a, b, rng.randrange(4))) == b


def test_the_text_is_that_of_gnu_diff(tmp_path, program):
    old = numbered(40)
    new = [*old[:5], b"new\r\n", *old[6:12], *old[13:39], b"no end"]
    make_folder(tmp_path, {"a": b"".join(old), "b": b"".join(new)})
    command = [program("diff"), "-u", "--label=a", "--label=b", "a", "b"]
    theirs = subprocess.run(command, cwd=tmp_path, capture_output=True).stdout
    assert unified(b"".join(old), b"".join(new), "a", "b") == theirs


def test_scattered_edits_to_a_long_repetitive_file_stay_small():
    old = [b"end\n", b"\n"] * 10_000
    new = list(old)
    for at in range(19_000, 0, -100):
        new.insert(at, b"end\n")
    found = hunks(b"".join(old), b"".join(new))
    assert rebuilt(b"".join(old), found) == b"".join(new)
    assert changed(found) <= 2 * 190


def test_one_moved_line_does_not_rewrite_a_repetitive_file():
    body = b"a\nb\n" * 2000
    assert changed(hunks(b"moved\n" + body, body + b"moved\n")) == 2


def test_gnu_patch_reproduces_added_deleted_empty_and_oddly_named_files(tmp_path, program):
    old = {"gone": b"x\n", "gone empty": b"", "emptied": b"x\n", "two words": b"a", "filled": b""}
    new = {"new/é x": b"x", "new empty": b"", "emptied": b"", "two words": b"b\r\n", "filled": b"y"}
    patch = b"".join(file_patch(name, old.get(name), new.get(name)) for name in sorted(old | new))
    make_folder(tmp_path, old)
    subprocess.run([program("patch"), "-s", "-p1"], input=patch, cwd=tmp_path, check=True)
    assert contents(tmp_path) == new


def test_a_nul_byte_marks_a_binary_file():
    assert is_binary(b"Playdate\0")
    assert not is_binary("naïve\r\n".encode("cp1252"))
