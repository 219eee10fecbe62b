"""What other programs do to the files, and what an earlier run left behind."""

import json
import shutil
from pathlib import Path

from tests.making import make_folder
from tests.tui.driving import running
from workbench.tui.flows.files import editor_command

INFO = "upsm/night.upsm/upsminfo"


def change(file, old, new):
    file.write_bytes(file.read_bytes().replace(old, new))


async def watched(bench, demo):
    """Wait until the watcher is listening, by touching a file until it notices."""
    probe = demo / "upsm/switcher.upsm/upsminfo"

    def noticed():
        probe.write_bytes(b"name=Switcher\nversion=9.9.9\nloader=true\n")
        return "9.9.9" in bench.dependencies

    await bench.until(noticed)


async def test_a_file_changed_on_disk_reloads_and_a_new_package_appears(demo):
    async with running(demo, watch=True) as bench:
        await watched(bench, demo)
        change(demo / INFO, b"Night.pdx", b"Other.pdx")
        await bench.until(lambda: "Launchers/Other.pdx" in bench.preview)
        make_folder(demo / "upsm/extra.upsm", {"upsminfo": "name=Extra Thing\n"})
        await bench.until(lambda: "Extra Thing" in bench.packages)
        shutil.rmtree(demo / "upsm/night.upsm")
        await bench.until(lambda: "Night Launcher" not in bench.packages + bench.metadata)


async def test_a_clash_shows_both_sides_and_loses_neither(demo):
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Mine.pdx")
        change(demo / INFO, b"Night.pdx", b"Theirs.pdx")
        await bench.press("ctrl+s")
        assert "-launcherpath=Theirs.pdx" in bench.dialog
        assert "+launcherpath=Mine.pdx" in bench.dialog
        assert b"Theirs.pdx" in (demo / INFO).read_bytes()
        await bench.press("M")
        assert b"Mine.pdx" in (demo / INFO).read_bytes()
        assert b"Theirs.pdx" in (demo / f"{INFO}.theirs.orig").read_bytes()


async def test_taking_their_side_sets_ours_aside(demo):
    async with running(demo, watch=True) as bench:
        await watched(bench, demo)
        await bench.edit("launcherpath", "Mine.pdx")
        change(demo / INFO, b"Night.pdx", b"Theirs.pdx")
        await bench.until(lambda: "Changed on disk" in bench.dialog)
        await bench.press("T")
        assert "Launchers/Theirs.pdx" in bench.preview
        assert b"Mine.pdx" in (demo / f"{INFO}.mine.orig").read_bytes()


async def test_an_unsaved_edit_is_offered_back_until_it_is_saved(demo):
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Dusk.pdx")
    async with running(demo) as bench:
        assert "+launcherpath=Dusk.pdx" in bench.dialog
        await bench.press("escape")
    async with running(demo) as bench:
        await bench.press("y")
        assert "Launchers/Dusk.pdx" in bench.preview
        await bench.press("ctrl+s")
    async with running(demo) as bench:
        assert not bench.dialog


async def test_edits_discarded_on_quitting_are_not_offered_back(demo):
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Dusk.pdx")
        await bench.press("q", "d")
    async with running(demo) as bench:
        assert not bench.dialog
        assert "Night.pdx" in bench.metadata


async def test_a_draft_of_format_version_1_still_opens(demo, user_home):
    record = json.loads((Path(__file__).parent / "stored" / "draft-1.json").read_text())
    package = make_folder(demo / "old.upsm", {"upsminfo": "name=Before\n"})
    make_folder(user_home, {"state/drafts/a.json": record | {"file": str(package / "upsminfo")}})
    async with running(demo) as bench:
        await bench.press("y", "ctrl+s")
    assert (package / "upsminfo").read_bytes() == b"name=After\n"


def test_the_editor_is_told_the_line_in_its_own_way(monkeypatch):
    monkeypatch.setenv("EDITOR", "vim -n")
    assert editor_command("a b.json", 7) == ["vim", "-n", "+7", "a b.json"]
    monkeypatch.setenv("VISUAL", "code --wait")
    assert editor_command("a.json", 7) == ["code", "--wait", "--goto", "a.json:7"]


async def test_a_change_on_disk_never_turns_typing_into_commands(demo):
    async with running(demo, watch=True) as bench:
        await watched(bench, demo)
        await bench.press("enter")
        change(demo / INFO, b"0.3.0", b"0.3.1")
        await bench.until(lambda: "0.3.1" in bench.dependencies)
        await bench.press("x", "x", "ctrl+s")
        assert b"name=Night Launcherxx\nversion=0.3.1\n" in (demo / INFO).read_bytes()
        await bench.press("enter")
        shutil.rmtree(demo / "upsm/night.upsm")
        await bench.until(lambda: "Typing stopped" in bench.dialog)
        await bench.press("x", "x")
        assert not bench.app.state.unsaved


async def test_saving_asks_before_it_brings_back_a_file_that_was_moved_away(demo):
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Dusk.pdx")
        (demo / "upsm/night.upsm").rename(demo / "upsm/moved.upsm")
        await bench.press("ctrl+s")
        assert "moved or deleted" in bench.dialog
        assert not (demo / INFO).exists()
        await bench.press("y")
    assert b"Dusk.pdx" in (demo / INFO).read_bytes()
