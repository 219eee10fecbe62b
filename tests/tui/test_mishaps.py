"""Edits survive what goes wrong around them: failed saves, vanished files, odd input."""

import os
import shutil
import sys

import pytest
import watchfiles

from tests.making import make_folder
from tests.tui.driving import keys_of, running
from tests.tui.test_disk import watched
from workbench.project.config import read_config
from workbench.tui.choices import Choices
from workbench.tui.deriving import Deriver, Inputs
from workbench.tui.watching import follow_changes

INFO = "upsm/night.upsm/upsminfo"
LISTING = "minecraft/lanterns"

on_posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows does not allow the mishap")


async def rename(bench, id):
    await bench.press("R", "ctrl+u", *keys_of(id), "enter", "y")


def folders(demo):
    return sorted(os.listdir(demo / "minecraft"))


async def test_a_proposal_is_not_made_on_a_file_that_changed_while_it_was_shown(tmp_path):
    info = make_folder(tmp_path / "a.upsm", {"upsminfo": "\ufeffname=A\n"}) / "upsminfo"
    async with running(info.parent) as bench:
        await bench.press("F")
        assert "Make the edit" in bench.dialog
        info.write_bytes(info.read_bytes() + b"author=Example Studio\n")
        follow_changes(bench.app, [str(info)])
        await bench.press("y")
        told = bench.screen
        await bench.press("escape", "ctrl+s")
    assert b"Example Studio" in info.read_bytes()
    assert "changed" in told


async def test_a_folder_that_is_replaced_whole_shows_its_new_text(demo):
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Mine.pdx")
        await bench.press("ctrl+s")
        (demo / INFO).write_bytes(b"name=Night Launcher\nlauncherpath=Theirs.pdx\n")
        follow_changes(bench.app, [str((demo / INFO).parent)])
        await bench.settle()
        assert "Theirs.pdx" in bench.metadata


async def test_kept_edits_are_restored_even_if_one_of_their_files_is_gone(demo):
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Dusk.pdx")
    shutil.rmtree(demo / "upsm/night.upsm")
    async with running(demo) as bench:
        await bench.press("y", "ctrl+s")
        assert "moved or deleted" in bench.dialog
        await bench.press("y")
    assert b"Dusk.pdx" in (demo / INFO).read_bytes()


async def test_dropping_a_rename_drops_the_move_of_its_folder(demo):
    async with running(demo / LISTING) as bench:
        await rename(bench, "lamps")
        await bench.go("Drop this file")
        await bench.edit("name", "Other")
        await bench.press("ctrl+s")
        assert folders(demo) == ["lanterns"]
        await bench.press("u", "u", "ctrl+s")
        assert folders(demo) == ["lamps"]


async def test_a_second_rename_waits_for_the_first_to_be_saved(demo):
    async with running(demo / LISTING) as bench:
        await rename(bench, "lamps")
        await bench.press("R")
        assert not bench.dialog
        await bench.press("ctrl+s")
        await rename(bench, "torches")
        await bench.press("ctrl+s")
    assert folders(demo) == ["torches"]


async def test_a_folder_that_could_not_be_renamed_is_still_unsaved(demo, monkeypatch):
    def in_use(source, destination):
        raise PermissionError(13, "In use")

    async with running(demo / LISTING) as bench:
        await rename(bench, "lamps")
        with monkeypatch.context() as patch:
            patch.setattr(os, "rename", in_use)
            await bench.press("ctrl+s")
        assert "cannot rename" in bench.screen
        await bench.press("escape", "q")
        assert "lanterns" in bench.dialog
        await bench.press("escape", "ctrl+s")
    assert folders(demo) == ["lamps"]


@on_posix
async def test_the_app_outlives_the_folder_that_it_was_started_in(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(make_folder(tmp_path / "here", {}))
    async with running(demo) as bench:
        (tmp_path / "here").rmdir()
        await bench.edit("launcherpath", "Dusk.pdx")
        assert "Launchers/Dusk.pdx" in bench.preview
        await bench.press("ctrl+s", "i")
        await bench.press("y")
        await bench.press("B")
        assert "Pack Night Launcher" in bench.dialog
    assert b"Dusk.pdx" in (demo / INFO).read_bytes()


async def test_a_choice_is_not_made_in_the_file_that_took_the_place_of_its_own(demo):
    async with running(demo) as bench:
        await bench.press("r")
        shutil.rmtree(demo / "upsm/night.upsm")
        follow_changes(bench.app, [str(demo / "upsm/night.upsm")])
        await bench.settle()
        await bench.press("x", "enter")
        assert not bench.app.state.unsaved


async def test_a_half_typed_file_stays_open_through_a_rescan(demo):
    async with running(demo / LISTING) as bench:
        file = bench.app.state.selected
        await bench.press("v", "g", "enter", "home", *["ctrl+k"] * 60, "[", "]", "escape", "f5")
        assert bench.app.state.selected == file
        assert "package.json ●" in bench.metadata


def test_nothing_counts_as_current_until_a_rescan_has_ended(tmp_path):
    info = make_folder(tmp_path / "a.upsm", {"upsminfo": "name=Old\n"}) / "upsminfo"
    deriver = Deriver(str(tmp_path), read_config(), True)
    info.write_bytes(b"name=New\n")
    inputs = Inputs(str(tmp_path), {}, str(info), Choices({}), (), 1, 1)
    told = []
    deriver.run(lambda: inputs, lambda _, **values: told.append(values))
    assert [one["workspace"].packages[0].id for one in told if one.get("current")] == ["New"]


@on_posix
async def test_changes_show_where_the_system_reports_real_paths(demo, tmp_path, monkeypatch):
    """As macOS does, whose temporary folder is itself behind a link."""
    watch = watchfiles.watch
    monkeypatch.setattr(watchfiles, "watch", lambda at, **how: watch(os.path.realpath(at), **how))
    (tmp_path / "link").symlink_to(demo)
    async with running(tmp_path / "link", watch=True) as bench:
        await watched(bench, demo)
        assert "9.9.9" in bench.dependencies


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
async def test_a_folder_whose_name_cannot_be_watched_says_so(tmp_path):
    folder = make_folder(tmp_path / os.fsdecode(b"\xff.upsm"), {"upsminfo": "name=A\n"})
    async with running(folder, watch=True) as bench:
        await bench.until(lambda: "will not show by themselves" in bench.dialog + bench.footer)
        assert "F5 reads them" in bench.dialog + bench.footer


async def test_copying_right_after_an_undo_takes_a_line_that_is_still_there(demo):
    async with running(demo) as bench:
        await bench.press("v", "G", "enter", "enter", "escape", "u", "y")
        assert "clipboard" in bench.footer


async def test_the_previous_hunk_is_found_in_a_diff_that_has_shrunk(demo):
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Dusk.pdx")
        await bench.press("v", "G", "enter")
        await bench.paste("# a line\n" * 80)
        await bench.press("escape", "d", "4", "enter")
        await bench.press("G", "u")
        await bench.press("[")
        assert bench.app.preview.list.diff.cursor < 20
