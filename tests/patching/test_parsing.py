import pytest

from workbench.errors import Refusal
from workbench.patching import parsing
from workbench.patching.parsing import parse_patch

HEAD = b"--- a/f\n+++ b/f\n"
HUNK = b"@@ -1,2 +1,2 @@ function\n one\n-two\n+2\n"


def test_a_closing_no_newline_marker_is_kept():
    marker = b"\\ No newline at end of file\n"
    (entry,) = parse_patch(HEAD + b"@@ -1 +1 @@\n-a\n" + marker + b"+b\n" + marker).files
    assert entry.hunks[0].lines == (b"-a", b"+b")


def test_names_stay_as_they_were_written():
    git = b"diff --git a/x/../f b/x/../f\nindex 1111111..2222222 100644\n"
    (entry,) = parse_patch(git + b"--- a/x/../f\n+++ b/x/../f\n" + HUNK).files
    assert (entry.old.name, entry.new.name) == ("a/x/../f", "b/x/../f")


def test_lua_comments_in_a_hunk_are_not_taken_for_headers():
    (entry,) = parse_patch(HEAD + b"@@ -1 +1 @@\n--- a\n+++ b\n@@ -5 +5 @@\n-c\n+d\n").files
    assert [hunk.lines for hunk in entry.hunks] == [(b"--- a\n", b"+++ b\n"), (b"-c\n", b"+d\n")]


@pytest.mark.parametrize(
    ("patch", "line", "words"),
    [
        (b"", 1, "no unified diff"),
        (b"just some prose\n", 1, "no unified diff"),
        (b"Binary files a and b differ\n", 1, "only says that binary"),
        (HUNK, 1, "to name its file"),
        (HEAD + b"@@ -1,3 +1,3 @@\n one\nstray\n-two\n+2\n" + HUNK, 3, "do not add up"),
        (HEAD + b"@@ -1,9 +1,9 @@\n-a\n+b\n", 3, "do not add up"),
        (HEAD + b"@@ -1 +1 @@\n-a\n-b\n+c\n", 3, "do not add up"),
        (HEAD + b"@@ -x +1 @@\n-a\n+b\n", 3, "do not add up"),
        (HEAD + b"@@ -" + b"9" * 5000 + b" +1 @@\n-a\n+b\n", 3, "do not add up"),
        (HEAD + HUNK + b"+left over\n" + HUNK, 8, "follows stray lines"),
        (HEAD + b"@@ -1 +1 @@\n same\n", 3, "changes nothing"),
        (HEAD + b"@@ -1 +1,2 @@\n-a\n+b\n\\ No newline\n+c\n", 7, "marker"),
        (b"*** a\n--- b\n***************\n*** 1 ****\n! a\n--- 1 ----\n! b\n", 3, "context diff"),
        (b"diff --git a/l b/l\nnew file mode 120000\n", 2, "symlink"),
        (b"diff --git a/l b/l\nindex 11..22 100644\nGIT binary patch\n", 3, "binary patches"),
        (b"--- a\t1970-01-01 00\n+++ b\n" + HUNK, 1, "malformed time"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_nothing_is_skipped_in_silence(patch, line, words):
    with pytest.raises(Refusal, match=words) as caught:
        parse_patch(patch, "x.patch")
    assert (caught.value.file, caught.value.line) == ("x.patch", line)


@pytest.mark.parametrize(
    ("date", "absent"),
    [
        ("1970-01-01 00:00:00.000000000 +0000", True),
        ("1969-12-31 16:00:00.000000000 -0800", True),
        ("1970-01-01 05:45:00.000000000 +0545", True),
        ("1969-12-31 20:30:00 -0330", True),
        ("Thu Jan  1 00:00:00 1970", True),
        ("1970-01-01 09:00:00.000000000 +0000", False),
        ("2024-01-01 00:00:00.000000000 +0000", False),
    ],
)
def test_the_epoch_in_any_zone_means_that_there_is_no_file(date, absent):
    (entry,) = parse_patch(f"--- a/f\n+++ b/f\t{date}\n@@ -1 +0,0 @@\n-x\n".encode()).files
    assert entry.new.absent is absent


@pytest.mark.parametrize(
    "saved",
    [
        (HEAD + HUNK).decode().replace("\n", "\r\n").encode("utf-16"),
        b"\xef\xbb\xbf" + HEAD + HUNK,
        (HEAD + HUNK).replace(b"\n", b"\r"),
        HEAD + HUNK[:-1],
    ],
)
def test_a_patch_that_an_editor_saved_again_reads_the_same_and_says_so(saved):
    patch = parse_patch(saved)
    assert patch.files == parse_patch(HEAD + HUNK).files
    assert len(patch.quirks) == 1


def test_a_patch_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(parsing, "PATCH_BYTES", 10)
    with pytest.raises(Refusal) as caught:
        parse_patch(HEAD + HUNK)
    assert caught.value.code.name == "too-large"
