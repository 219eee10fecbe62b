"""Drafts, their history, and saving them."""

import json
import os
import sys

import pytest

from tests.making import make_folder, make_zip
from workbench.errors import Refusal
from workbench.limits import MANIFEST_BYTES
from workbench.model.problem import Edit
from workbench.project.drafts import Draft
from workbench.project.keeping import Keeper, kept_drafts
from workbench.project.saving import drafts_for, save
from workbench.project.workspace import Workspace


def setting(file, key, value):
    return Edit(str(file), lambda document: document.set((key,), value))


@pytest.fixture
def two(tmp_path):
    make_folder(tmp_path, {"a.upsm/upsminfo": "name=A\n", "b.upsm/upsminfo": "name=B\n"})
    return (
        Workspace.open([str(tmp_path)]),
        tmp_path / "a.upsm/upsminfo",
        tmp_path / "b.upsm/upsminfo",
    )


def test_an_edit_reloads_only_its_own_package(two):
    workspace, a, _ = two
    drafts = drafts_for(workspace)
    drafts.apply("edit", [setting(a, "name", "Z")])
    drafted = workspace.with_drafts(drafts.contents())
    assert [package.id for package in drafted.packages] == ["Z", "B"]
    assert drafted.packages[1] is workspace.packages[1]


def test_edits_to_several_files_are_made_all_or_none(two):
    workspace, a, b = two
    drafts = drafts_for(workspace)
    with pytest.raises(Refusal):
        drafts.apply("edit", [setting(a, "name", "Z"), setting(b, "name", "two\nlines")])
    assert not drafts.unsaved
    assert drafts.undo() is None


def test_a_file_that_changed_on_disk_stops_the_whole_save(two):
    workspace, a, b = two
    drafts = drafts_for(workspace)
    drafts.apply("edit", [setting(a, "name", "Y"), setting(b, "name", "Z")])
    b.write_bytes(b"name=Theirs\n")
    with pytest.raises(Refusal, match="another program changed"):
        save(workspace, drafts)
    assert (a.read_bytes(), b.read_bytes()) == (b"name=A\n", b"name=Theirs\n")
    assert len(drafts.unsaved) == 2


def test_a_file_that_was_deleted_is_saved_anew(two):
    workspace, a, _ = two
    drafts = drafts_for(workspace)
    drafts.apply("edit", [setting(a, "name", "Y")])
    a.unlink()
    save(workspace, drafts)
    assert a.read_bytes() == b"name=Y\n"


def test_an_archive_that_is_gone_does_not_come_back_as_a_folder(tmp_path):
    archive = make_zip(tmp_path / "a.upsm.zip", {"upsminfo": "name=A\n"})
    workspace = Workspace.open([str(archive)])
    drafts = drafts_for(workspace)
    drafts.apply("edit", [setting(archive / "upsminfo", "name", "Y")])
    archive.unlink()
    with pytest.raises(Refusal, match="archive is gone"):
        save(workspace, drafts)
    assert not archive.exists()


def test_two_runs_keep_their_drafts_of_one_file_apart():
    for content in (b"one", b"two"):
        keeper = Keeper(pytest.fail)
        keeper.keep({"/mods/mod.json": Draft(b"saved", content)}, ())
        assert keeper.flush()
    assert {one.draft.content for one in kept_drafts()[0]} == {b"one", b"two"}


@pytest.mark.parametrize(
    ("text", "words"),
    [(json.dumps({"version": 2}), "later upsm-tui"), ("{", "damaged"), ("[]", "damaged")],
)
def test_a_newer_or_damaged_draft_is_reported_and_left_untouched(user_home, text, words):
    make_folder(user_home, {"state/drafts/a.json": text})
    kept, (problem,) = kept_drafts()
    assert not kept
    assert words in problem.message
    assert (user_home / "state/drafts/a.json").read_text() == text


def test_every_manifest_of_the_corpus_opens_takes_an_edit_and_is_undone_to_the_byte(corpus):
    workspace = Workspace.open([str(corpus)])
    manifests = {one.file: one for package in workspace.packages for one in package.manifests}
    names = (
        "pdxinfo",
        "Cargo.toml",
        "ModConfig.json",
        "mod.json",
        "mod.template.json",
        "fabric.mod.json",
        "package.json",
    )
    assert {str(file) for name in names for file in corpus.rglob(name)} <= set(manifests)
    broken = [one for one in manifests.values() if one.document.error]
    assert len(broken) < 5
    assert all(one.document.error.line > 1 for one in broken)
    # The index's thousands of version files are all made alike, so every tenth stands for them.
    versions = [one for one in manifests.values() if one.path not in names][::10]
    for manifest in [*versions, *(one for one in manifests.values() if one.path in names)]:
        if (old := manifest.document).error:
            continue
        key = next(iter(texts_in(old.value)), None)
        if key is None:
            continue
        drafts = drafts_for(workspace)
        drafts.apply(
            "edit", [Edit(manifest.file, lambda document, key=key: document.set(key, "x-1"))]
        )
        new, (start, end) = drafts.document(manifest.file), old.span(key)
        assert new.get(key) == "x-1"
        assert new.text.startswith(old.text[:start]) and new.text.endswith(old.text[end:])
        drafts.undo()
        with open(manifest.file, "rb") as file:
            assert drafts.document(manifest.file).to_bytes() == file.read()


def texts_in(value, key=()):
    if isinstance(value, str):
        yield key
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from texts_in(item, (*key, name))


@pytest.mark.skipif(sys.platform == "win32", reason="symlinks need a privilege there")
def test_two_drafts_of_one_linked_file_do_not_overwrite_each_other(two):
    _, a, b = two
    b.unlink()
    b.symlink_to(a)
    workspace = Workspace.open([str(a.parent.parent)])
    drafts = drafts_for(workspace)
    drafts.apply("edit", [setting(a, "version", "2"), setting(b, "name", "Z")])
    with pytest.raises(Refusal, match="changed"):
        save(workspace, drafts)
    assert a.read_bytes() == b"name=A\nversion=2\n"
    assert list(drafts.unsaved) == [str(b)]


def test_a_file_that_can_no_longer_be_read_is_not_taken_for_deleted(two):
    workspace, a, _ = two
    drafts = drafts_for(workspace)
    drafts.apply("edit", [setting(a, "name", "Y")])
    os.truncate(a, MANIFEST_BYTES + 1)
    with pytest.raises(Refusal, match="limit"):
        save(workspace, drafts)
    assert a.stat().st_size == MANIFEST_BYTES + 1


def test_a_rename_goes_with_the_draft_that_is_given_up(two):
    workspace, a, b = two
    drafts = drafts_for(workspace)
    move = (str(a.parent), str(a.parent.with_name("z.upsm")))
    drafts.apply("rename", [setting(a, "name", "Z"), setting(b, "needs", "Z")], (move,))
    drafts.forget(str(a))
    assert not drafts.moves
    drafts.undo()
    assert not drafts.moves
