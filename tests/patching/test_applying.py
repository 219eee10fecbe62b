import pytest

from tests.patching.gnu import ours, theirs
from workbench.errors import Refusal
from workbench.patching.diffing import file_patch, unified
from workbench.patching.report import HunkReport

OLD = b"".join(b"%d\n" % n for n in range(1, 21))
NEW = OLD.replace(b"10\n", b"ten\n")
PATCH = unified(OLD, NEW, "a/f", "b/f")
EDIT = b"@@ -1 +1 @@\n-a\n+b\n"
RENAME = b"diff --git a/%s b/%s\nsimilarity index 100%%\nrename from %s\nrename to %s\n"

CASES = {
    "no -p keeps only the file's name": ({"f": b"a\n"}, b"--- x/y/f\n+++ x/y/f\n" + EDIT, ""),
    "-p0": ({"x/f": b"a\n"}, b"--- x/f.orig\n+++ x/f\n" + EDIT, "-p0"),
    "-p2 and doubled slashes": ({"f": b"a\n"}, b"--- x//y/f\n+++ x//y/f\n" + EDIT, "-p2"),
    "an absolute name that -p strips": ({"f": b"a\n"}, b"--- /x/f\n+++ /x/f\n" + EDIT, "-p2"),
    "the shorter of two names": ({"f": b"a\n", "f~": b"a\n"}, b"--- f~\n+++ f\n" + EDIT, "-p0"),
    "a date after a space": ({"f": b"a\n"}, b"--- f 2024-01-01\n+++ f 2024-01-02\n" + EDIT, ""),
    "one file twice": (
        {"f": b"a\n"},
        b"--- f\n+++ f\n" + EDIT + unified(b"b\n", b"c", "f", "f"),
        "",
    ),
    "emptied": ({"f": b"a\n"}, unified(b"a\n", b"", "f", "f"), ""),
    "emptied, with -E": ({"f": b"a\n", "g": b""}, unified(b"a\n", b"", "f", "f"), "-E"),
    "created without /dev/null": ({}, unified(b"", b"a\n", "f", "f"), ""),
    "added above what is there": ({"f": b"z\n"}, unified(b"", b"a\n", "f", "f"), ""),
    "a binary notice first": ({"f": OLD}, b"Binary files a/x and b/x differ\n" + PATCH, "-p1"),
    "a mail": (
        {"f": OLD},
        b"Subject: x\n\n--- so ---\n---\n f | 2\n\n" + PATCH + b"-- \n2.0\n",
        "-p1",
    ),
    "trimmed blank context": ({"f": b"\na\n\n"}, b"--- f\n+++ f\n@@ -1,3 +1,3 @@\n\n-a\n+b\n", ""),
    "context with only its tab": (
        {"f": b"\tx\na\n"},
        b"--- f\n+++ f\n@@ -1,2 +1 @@\n\tx\n-a\n",
        "",
    ),
    "CRLF hunk, LF headers": ({"f": b"a\r\n"}, unified(b"a\r\n", b"b\r\n", "f", "f"), ""),
    "NUL bytes": ({"f": b"\0a\r\x01\n"}, unified(b"\0a\r\x01\n", b"\xff\0", "f", "f"), ""),
    "renamed": ({"f": b"a\n"}, RENAME % (b"f", b"g", b"f", b"g"), "-p1"),
    "renamed back": ({"g": b"a\n"}, RENAME % (b"f", b"g", b"f", b"g"), "-p1 -R"),
    "renamed and edited": (
        {"f": b"a\n"},
        RENAME % (b"f", b"d/g", b"f", b"d/g") + b"--- a/f\n+++ b/d/g\n" + EDIT,
        "-p1",
    ),
    "swapped": (
        {"f": b"1\n", "g": b"2\n"},
        RENAME % (b"f", b"g", b"f", b"g") + RENAME % (b"g", b"f", b"g", b"f"),
        "-p1",
    ),
    "copied": (
        {"f": b"a\n"},
        (RENAME % (b"f", b"g", b"f", b"g")).replace(b"rename", b"copy"),
        "-p1",
    ),
    "a mode changed": (
        {"f": OLD, "g": b"x"},
        b"diff --git a/g b/g\nold mode 100644\nnew mode 100755\ndiff --git a/f b/f\n" + PATCH,
        "-p1",
    ),
    "an addition after an unfinished last line": (
        {"f": b"a\nb\nc"},
        b"--- f\n+++ f\n@@ -3,2 +3,3 @@\n z\n+new\n y\n",
        "",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_bytes_are_those_of_gnu_patch(tmp_path, program, case):
    files, patch, words = CASES[case]
    expected, done = theirs(program("patch"), tmp_path, files, patch, words)
    got, outcomes = ours(files, patch, words)
    assert done.returncode == 0, done.stdout
    assert got == expected != files
    assert all(outcome.ok for outcome in outcomes)


@pytest.mark.parametrize(
    ("content", "report"),
    [
        (OLD, HunkReport(1, "clean", 7)),
        (b"x\ny\n" + OLD, HunkReport(1, "offset", 9, offset=2)),
        (OLD.replace(b"\n7\n", b"\nseven\n"), HunkReport(1, "fuzzy", 7, fuzz=1)),
        (NEW, HunkReport(1, "applied", 7)),
    ],
)
def test_each_hunk_says_how_it_fitted(content, report):
    assert ours({"f": content}, PATCH, "-p1")[1][0].hunks == (report,)


def test_a_failed_hunk_shows_what_it_expected_beside_what_is_there():
    (outcome,) = ours({"f": OLD.replace(b"10\n", b"X\n")}, PATCH, "-p1")[1]
    (hunk,) = outcome.hunks
    assert (hunk.status, hunk.expected[3], hunk.found[3]) == ("failed", b"10\n", b"X\n")
    assert not outcome.ok


@pytest.mark.parametrize(
    ("files", "patch", "obstacle"),
    [
        ({}, PATCH, "does not exist"),
        ({"f": b"z\n"}, unified(b"", b"a\n", "/dev/null", "b/f"), "is to be created"),
        ({"f": b"a\nz\n"}, unified(b"a\n", b"", "a/f", "/dev/null"), "is to be deleted"),
    ],
)
def test_a_file_that_is_absent_or_in_the_way_stops_the_patch(files, patch, obstacle):
    assert ours(files, patch, "-p1")[1][0].obstacle.startswith(obstacle)


@pytest.mark.parametrize("name", ["../f", "x/../../f", "/f", "C:/f", "..\\f", "f\0"])
def test_a_path_that_leaves_the_folder_is_refused_by_name(name):
    with pytest.raises(Refusal) as caught:
        ours({}, unified(b"", b"a\n", "/dev/null", name), "-p0")
    assert caught.value.code.name == "unsafe-path"
    assert name in caught.value.message


def test_a_search_that_would_be_quadratic_is_refused():
    hunk = b"@@ -9,7 +9,7 @@\n a\n a\n a\n-a\n+c\n b\n b\n b\n"
    with pytest.raises(Refusal, match="takes too long"):
        ours({"f": b"a\nb\n" * 10_000}, b"--- f\n+++ f\n" + hunk * 2000, "")


def test_a_short_patch_cannot_multiply_a_large_file():
    entry = b"--- f\n+++ f\n@@ -0,0 +1 @@\n+a\n"
    with pytest.raises(Refusal, match="too many times"):
        ours({"f": bytes(2**22)}, entry * 10_000, "")


def test_creating_an_empty_file_that_is_there_counts_as_already_applied():
    (outcome,) = ours({"f": b""}, file_patch("f", None, b""), "-p1")[1]
    assert [hunk.status for hunk in outcome.hunks] == ["applied"]
