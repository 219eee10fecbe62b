"""Editing in the form and the source view, and what follows from an unsaved edit."""

import hashlib
import json
import tomllib
import zipfile

from tests.making import contents, make_folder, make_zip
from tests.tui.driving import NARROW, running

MOD = {
    "_QPVersion": "1.2.0",
    "name": "Trail",
    "id": "trail",
    "author": "Example Studio",
    "version": "1.0.0",
    "dependencies": [],
}


async def test_the_first_screen_has_something_in_every_pane(demo):
    async with running(demo) as bench:
        assert "Night Launcher" in bench.packages
        assert "launcherpath Night.pdx" in bench.metadata
        assert "loader false (default)" in bench.metadata
        assert "✓ Switcher 1.2.0" in bench.dependencies
        assert '+ "night": "Night mode",' in bench.preview
        assert "needs three numbers" in bench.problems


async def test_the_preview_follows_each_keystroke_and_escape_puts_it_back(demo):
    before = contents(demo)
    async with running(demo) as bench:
        await bench.go("launcherpath")
        await bench.press("enter", "ctrl+u", *"Dusk.pdx")
        assert "System/Launchers/Dusk.pdx" in bench.preview
        assert "upsminfo ●" in bench.metadata
        await bench.press("escape")
        assert "System/Launchers/Night.pdx" in bench.preview
        assert "●" not in bench.metadata
    assert contents(demo) == before


async def test_saving_changes_one_value_and_undo_then_gives_the_first_bytes(demo):
    file = demo / "upsm/night.upsm/upsminfo"
    before = file.read_bytes()
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Dusk.pdx")
        await bench.press("ctrl+s")
        assert file.read_bytes() == before.replace(b"Night.pdx", b"Dusk.pdx")
        await bench.press("u", "ctrl+s")
        assert file.read_bytes() == before
        await bench.press("ctrl+r")
        assert "Dusk.pdx" in bench.metadata


async def test_a_burst_of_keys_does_what_the_same_keys_do_slowly(demo):
    async with running(demo, NARROW) as bench:
        await bench.press(
            "ctrl+p", *"launcherpath", "enter", "enter", "ctrl+u", *"Qu.pdx", "ctrl+s"
        )
    assert b"launcherpath=Qu.pdx\n" in (demo / "upsm/night.upsm/upsminfo").read_bytes()


async def test_narrowing_a_range_turns_the_tree_and_says_why(demo):
    async with running(demo) as bench:
        await bench.go("Custom Sabers")
        assert "✓ hooks 1.4.0" in bench.dependencies
        await bench.go("dependencies[0].version")
        assert "Admits 1.4.0" in bench.metadata
        await bench.edit("dependencies[0].version", "^1.9.0")
        assert "wrong version" in bench.dependencies
        assert "Admits none of 2.0.0 and 1.4.0" in bench.metadata
        assert "blocked" in bench.preview


async def test_undo_spans_the_form_and_the_source(tmp_path):
    original = b'{\r\n  // ours\r\n  "id": "trail",\n  "version": "1.0.0"\r\n}'
    make_folder(tmp_path, {"mod.json": original})
    async with running(tmp_path) as bench:
        await bench.edit("version", "2.0.0")
        await bench.press("v", "g", "j", "enter", "end", "!", "enter", "/", "/", "escape", "ctrl+s")
        assert (tmp_path / "mod.json").read_bytes() == original.replace(b"1.0.0", b"2.0.0").replace(
            b"ours", b"ours!\r\n  //"
        )
        await bench.press("u", "u", "u", "ctrl+s")
        assert (tmp_path / "mod.json").read_bytes() == original


async def test_a_broken_file_opens_in_the_source_at_its_error_and_can_be_mended(tmp_path):
    make_folder(tmp_path, {"mod.json": '{\n  "id": "trail"\n  "version": "1.0.0"\n}\n'})
    async with running(tmp_path) as bench:
        assert "source" in bench.metadata
        assert bench.app.metadata.line() in (2, 3)
        await bench.press("v")
        assert "no form yet" in bench.footer
        await bench.press("g", "j", "enter", "end", ",", "escape", "v")
        assert "version 1.0.0" in bench.metadata


async def test_each_type_has_its_editor(tmp_path):
    make_folder(tmp_path, {"mod.json": MOD})
    async with running(tmp_path) as bench:
        await bench.go("isLibrary")
        await bench.press("enter")
        await bench.go("modloader")
        await bench.press("enter", *"scot", "enter")
        await bench.press("g", "a", *"libraryFiles", "enter", "a", *"a.so", "enter")
        await bench.press("a", *"b.so", "enter", "K")
        await bench.go("dependencies")
        await bench.press("a", *"hooks", "enter", "j", "enter", *"^1.0.0", "enter")
        await bench.go("author")
        await bench.press("x", "a", *"mood", "enter", *"text", "enter", *"calm", "enter", "ctrl+s")
    wanted = {name: value for name, value in MOD.items() if name != "author"} | {
        "isLibrary": True,
        "modloader": "Scotland2",
        "libraryFiles": ["b.so", "a.so"],
        "dependencies": [{"id": "hooks", "version": "^1.0.0"}],
        "mood": "calm",
    }
    assert json.loads((tmp_path / "mod.json").read_text()) == wanted


async def test_a_value_of_the_wrong_type_never_reaches_the_draft(tmp_path):
    text = 'Id = "a.b"\nVersion = "1.0.0"\n[UpdateData.GameBanana]\nItemType = "Mod"\nItemId = 12\n'
    make_folder(tmp_path, {"package.toml": text})
    async with running(tmp_path) as bench:
        await bench.edit("UpdateData.GameBanana.ItemId", "3x")
        assert "must be a whole number" in bench.metadata
        assert not bench.app.state.unsaved
        await bench.press("backspace", "enter", "ctrl+s")
    assert (
        tomllib.loads((tmp_path / "package.toml").read_text())["UpdateData"]["GameBanana"]["ItemId"]
        == 3
    )


async def test_an_inherited_value_says_where_it_comes_from(demo):
    async with running(demo) as bench:
        await bench.go("Paddle Boat")
        await bench.press("z")
        assert "Crank your way down the river. (" in bench.metadata


async def test_a_quick_fix_shows_its_diff_first_and_can_be_undone(demo):
    async with running(demo) as bench:
        await bench.press("5", "f")
        assert '+ "version": "1.0.0",' in bench.dialog
        assert not bench.app.state.unsaved
        await bench.press("y")
        assert "needs three numbers" not in bench.problems
        await bench.press("u")
        assert "needs three numbers" in bench.problems
        await bench.press("F", "y")
        assert "needs three numbers" not in bench.problems


async def test_one_key_shows_the_unsaved_edits(demo):
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Dusk.pdx")
        await bench.press("d")
        assert "-launcherpath=Night.pdx" in bench.preview
        assert "+launcherpath=Dusk.pdx" in bench.preview


async def test_quitting_asks_about_unsaved_edits(demo):
    file = demo / "upsm/night.upsm/upsminfo"
    async with running(demo) as bench:
        await bench.edit("launcherpath", "Dusk.pdx")
        await bench.press("q")
        assert "upsminfo" in bench.dialog
        await bench.press("escape")
        assert bench.app.is_running
        await bench.press("q", "s")
    assert b"Dusk.pdx" in file.read_bytes()


async def test_editing_inside_an_archive_leaves_its_other_entries(tmp_path):
    archive = make_zip(tmp_path / "trail.qmod", {"mod.json": MOD, "cover.png": b"\x89PNG" * 99})
    async with running(archive) as bench:
        await bench.edit("version", "1.1.0")
        await bench.press("ctrl+s")
        await bench.edit("name", "Long Trail")
        await bench.press("ctrl+s")
    with zipfile.ZipFile(archive) as saved:
        assert json.loads(saved.read("mod.json")) == MOD | {
            "version": "1.1.0",
            "name": "Long Trail",
        }
        assert saved.read("cover.png") == b"\x89PNG" * 99


async def test_the_workspace_file_is_edited_like_any_manifest_and_keeps_its_comments(demo):
    before = (demo / "upsm.yaml").read_bytes()
    async with running(demo) as bench:
        await bench.go("upsm.yaml")
        await bench.edit("profiles.daily.target", "playdat")
        assert 'did you mean "playdate"' in bench.problems
        await bench.press("ctrl+s")
    assert (demo / "upsm.yaml").read_bytes() == before.replace(
        b"target: playdate", b"target: playdat"
    )


async def test_read_only_writes_nothing(demo, user_home):
    before = contents(demo)
    async with running(demo, read_only=True) as bench:
        for key in ("enter", "a", "x", "i", "ctrl+s", "c", "b", "F"):
            await bench.press(key)
            assert "--read-only" in bench.footer
        await bench.press("S", "escape", "O", "escape")
    assert contents(demo) == before
    assert not list(user_home.iterdir())
    assert not list(demo.rglob("*upsm-tui*"))


async def test_pasted_lines_stay_inside_the_one_value(tmp_path):
    make_folder(tmp_path, {"mod.json": MOD})
    async with running(tmp_path) as bench:
        await bench.go("name")
        await bench.press("enter")
        await bench.paste('",\r"id": "other\r')
        await bench.press("ctrl+s")
    assert json.loads((tmp_path / "mod.json").read_text()) == MOD | {
        "name": 'Trail",\n"id": "other'
    }


async def test_saving_keeps_an_indexs_hash_true_through_an_undo_too(tmp_path):
    version = b'{"formatVersion":0,"id":"1.0","size":1}'
    listing = {"versions": [{"id": "1.0", "sha256": hashlib.sha256(version).hexdigest()}]}
    files = {"1.0.json": version, "index.json": {"formatVersion": 0, **listing}}
    folder = make_folder(
        tmp_path / "lamp", files | {"package.json": {"formatVersion": 0, "id": "lamp"}}
    )
    before = contents(folder)
    async with running(folder / "1.0.json") as bench:
        await bench.edit("size", "2")
        await bench.press("ctrl+s")
        saved = contents(folder)
        assert saved["1.0.json"] == version.replace(b":1}", b":2}")
        assert hashlib.sha256(saved["1.0.json"]).hexdigest().encode() in saved["index.json"]
        await bench.press("u", "ctrl+s")
    assert contents(folder) == before


async def test_a_space_between_words_is_no_mistake_in_a_key_value_file(demo):
    async with running(demo) as bench:
        await bench.press("enter", "!", "space")
        assert "Night Launcher! 0.3.0" in bench.dependencies
        assert "✗" not in bench.metadata
