"""Packages laid over a target, in memory."""

import os

import pytest

from tests.making import make_folder
from workbench.errors import Refusal
from workbench.files.blob import BytesBlob
from workbench.files.disk import Disk
from workbench.files.tree import MemoryTree
from workbench.formats.canvas import Canvas
from workbench.model.layout import Payload, Placement


@pytest.fixture
def canvas():
    return Canvas(MemoryTree({path: BytesBlob(b"theirs") for path in ("app/a", "app/sub/b", "c")}))


def placed(path, data=b"ours"):
    return Placement(path, BytesBlob(data))


def files(canvas):
    return {path: canvas.read(path) for path in canvas.walk()}


def test_a_payload_replaces_a_folder_whole_but_spares_other_packages(canvas):
    canvas.put(placed("app/a", b"first"), "first")
    canvas.lay(Payload((placed("app/new"),), clears=("app",)), "second")
    assert files(canvas) == {"app/a": b"first", "app/new": b"ours", "c": b"theirs"}
    assert canvas.entries("app") == {"a": "file", "new": "file"}
    assert canvas.kind("app/sub") is None


def test_packages_share_a_path_only_with_the_same_content_and_spelling(canvas):
    for owner, placement in {"a": placed("x"), "b": placed("x"), "c": placed("x", b"?")}.items():
        canvas.put(placement, owner)
    canvas.put(placed("X"), "d")
    assert canvas.cells["x"].owners == ("a", "b") and canvas.read("x") == b"ours"
    different, by_case = (found.message for found in canvas.problems)
    assert "b and c both want x" in different and "x and X" in by_case


def test_a_path_that_leaves_is_a_problem_and_is_not_laid(canvas):
    canvas.put(placed("../x"), "a")
    assert [found.code for found in canvas.problems] == ["unsafe-path"] and not canvas.cells


def test_patches_pile_up_with_their_owners(canvas):
    for owner in "ab":
        canvas.patch("c", BytesBlob(canvas.read("c") + owner.encode()), owner)
    assert canvas.read("c") == b"theirsab" and canvas.cells["c"].owners == ("a", "b")


def test_a_move_takes_everything_along_and_frees_the_folder(canvas):
    canvas.put(placed("app/ours"), "a")
    canvas.move("app", "aside", "b")
    assert sorted(files(canvas)) == ["aside/a", "aside/ours", "aside/sub/b", "c"]
    assert canvas.cells["aside/a"].moved_from == "app/a" and canvas.kind("app") is None


def test_a_move_onto_another_packages_file_is_a_conflict(canvas):
    canvas.put(placed("aside/a"), "a")
    canvas.move("app", "aside", "b")
    assert [found.code for found in canvas.problems] == ["file-conflict"]


def test_a_foreseen_file_is_listed_but_cannot_be_read(canvas):
    canvas.put(Placement("later/x", None), "a")
    assert canvas.is_file("later/x") and canvas.is_folder("later")
    with pytest.raises(Refusal):
        canvas.read("later/x")


@pytest.mark.skipif(os.name == "nt", reason="symlinks need a privilege")
def test_a_symlink_loop_in_the_target_is_refused_rather_than_walked(tmp_path):
    make_folder(tmp_path, {"app/a": "x"})
    for name in ("one", "two"):
        (tmp_path / "app" / name).symlink_to(".")
    with pytest.raises(Refusal, match="already visited"):
        Canvas(Disk().folder(str(tmp_path))).move("app", "aside", "a")
