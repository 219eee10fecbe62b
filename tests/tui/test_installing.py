"""Installing, removing, undoing and authoring from the app."""

import asyncio
import json
import threading
import tomllib
import zipfile

import pytest

from tests.cli.samples import MODS, qmod
from tests.making import contents, make_folder
from tests.serving import Server
from tests.terminal import wait_until
from tests.tui.driving import NARROW, running
from workbench.tui.dialogs.progress import Progress


async def test_what_was_previewed_is_installed_and_undone_to_the_byte(demo):
    image = demo / "targets/PlaydateOS.pdos"
    before = image.read_bytes()
    async with running(demo, NARROW) as bench:
        await bench.edit("launcherpath", "Dusk.pdx")
        planned = {one.path for one in bench.app.state.outcome.plan.changes}
        await bench.press("i")
        assert "1 patched" in bench.dialog
        assert "unsaved edits" in bench.dialog
        assert image.read_bytes() == before
        await bench.press("y")
        after = contents(image)
        assert planned <= set(after)
        assert b"Night mode" in after["System/Settings.pdx/en.json"]
        assert "System/Launchers/Dusk.pdx/pdxinfo" in after
        await bench.press("i")
        assert "already has" in bench.footer
        await bench.press("S")
        assert "Night Launcher 0.3.0" in bench.dialog
        await bench.press("escape", "U")
        await bench.press("y")
    assert image.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("Paddle Boat", "pdc-input/fonts/pixel.fnt"),
        ("Dusk Skies", "reloaded/Packages/reloaded3.utility.fileswap.ex/modfiles/fileswap.dll"),
        (
            "Custom Sabers",
            "headset/sdcard/ModData/org.example.sabergame/Modloader/libs/libhooks.so",
        ),
        ("Paper Lanterns", "minecraft/mods/glow-api-0.5.0.jar"),
    ],
)
async def test_each_format_installs_with_its_dependency_and_is_removed_with_it(demo, name, file):
    async with running(demo) as bench:
        await bench.go(name)
        await bench.press("i")
        await bench.press("y")
        assert (demo / "targets" / file).is_file()
        await bench.press("X")
        await bench.press("enter")
        await bench.press("y")
        assert not (demo / "targets" / file).exists()


async def test_a_blocked_plan_says_why_and_cannot_be_confirmed(demo):
    async with running(demo) as bench:
        await bench.go("Score Counter")
        await bench.press("i")
        assert "needs three numbers" in bench.dialog
        await bench.press("y")
    assert not (demo / "targets/headset").exists()


async def test_choosing_a_target_completes_its_path_and_offers_to_remember_it(tmp_path):
    make_folder(tmp_path, {"a.upsm/upsminfo": "name=A\n", "a.upsm/A.pdx/pdxinfo": "name=A\n"})
    (tmp_path / "simulator/System").mkdir(parents=True)
    async with running(tmp_path) as bench:
        await bench.press("i", "enter", *"sim", "tab", "enter")
        assert "Remember simulator" in bench.dialog
        await bench.press("y")
        await bench.press("y")
    assert (tmp_path / "simulator/System/A.pdx/pdxinfo").is_file()
    async with running(tmp_path) as bench:
        assert "target: simulator" in bench.header


async def test_a_profile_is_synced_and_locked(demo):
    async with running(demo) as bench:
        await bench.press("P", "enter")
        await bench.press("y")
    assert "System/Launchers/Night.pdx/pdxinfo" in contents(demo / "targets/PlaydateOS.pdos")
    assert "Night Launcher" in (demo / "upsm.lock").read_text()


async def test_newer_versions_are_marked_in_the_list(demo):
    async with running(demo) as bench:
        await bench.until(lambda: "Hook Library ↑" in bench.packages)
        await bench.go("Hook Library")
        assert bench.app.state.updates[bench.app.state.selected].latest == "2.0.0"


async def test_an_empty_folder_welcomes_and_a_new_package_can_be_made_bumped_and_packed(tmp_path):
    async with running(tmp_path, NARROW) as bench:
        assert "no mods in this folder yet" in bench.metadata
        await bench.press("c", "q", "enter", *"sparks", "enter", "enter", "enter", *"Team", "enter")
        await bench.press("y")
        assert "id sparks" in bench.metadata
        first = json.loads((tmp_path / "sparks/mod.json").read_text())["version"]
        await bench.press("b", *"major", "enter", "y", "ctrl+s", "B", "ctrl+u", *"s.qmod", "enter")
        await bench.press("y")
    with zipfile.ZipFile(tmp_path / "s.qmod") as packed:
        assert json.loads(packed.read("mod.json"))["version"] == f"{int(first[0]) + 1}.0.0"


async def test_renaming_a_package_is_one_edit_to_undo(demo):
    async with running(demo) as bench:
        await bench.go("Hook Library")
        await bench.press("R", "ctrl+u", *"grapples", "enter")
        assert "hooks 2.0.0 keeps the old id" in bench.dialog
        await bench.press("y")
        assert len(bench.app.state.unsaved) == 5  # itself, and the four that need it
        await bench.press("u")
        assert not bench.app.state.unsaved


async def test_renaming_a_package_that_its_folder_names_moves_the_folder_on_saving(demo):
    before = contents(demo)
    async with running(demo) as bench:
        await bench.go("Paper Lanterns")
        await bench.press("R", "ctrl+u", *"lamps", "enter", "y", "ctrl+s")
        assert "id lamps" in bench.metadata
        assert json.loads((demo / "minecraft/lamps/package.json").read_text())["id"] == "lamps"
        await bench.press("u", "ctrl+s")
        assert "id lanterns" in bench.metadata
    assert contents(demo) == before


async def test_an_extracted_app_and_a_changed_copy_make_a_patch(demo):
    async with running(demo) as bench:
        await bench.go("extract")
        await bench.press(*"Settings", "enter", *"plain", "enter")
        await bench.press("y")
        make_folder(demo / "mine", contents(demo / "plain") | {"en.json": "{}\n"})
        await bench.go("Make a .gen")
        await bench.press(*"plain", "enter", *"mine", "enter", *"Settings.gen", "enter")
        await bench.press("y")
    assert b"+{}" in next((demo / "Settings.gen").glob("*.patch")).read_bytes()


async def test_a_chosen_target_can_take_the_usual_ones_place(demo):
    async with running(demo) as bench:
        await bench.go("Custom Sabers")
        await bench.press("t", *"another", "enter", *"quest", "enter")
        assert "does not exist yet" in bench.dialog
        await bench.press("r")
    assert "headset: {path: quest, format: qmod}  #" in (demo / "upsm.yaml").read_text()


async def test_marked_packages_of_other_formats_are_said_to_be_left_out(demo):
    async with running(demo) as bench:
        await bench.press("1", "space", "j", "j", "j", "space", "i")
        assert "Left out: 1 marked package" in bench.dialog


async def test_an_image_can_be_installed_into_a_copy(demo):
    before = (demo / "targets/PlaydateOS.pdos").read_bytes()
    async with running(demo) as bench:
        await bench.press("i")
        await bench.press("o", *"modded.pdos", "enter")
    assert "System/Launchers/Night.pdx/pdxinfo" in contents(demo / "modded.pdos")
    assert (demo / "targets/PlaydateOS.pdos").read_bytes() == before


async def test_a_download_waits_for_a_confirmation_that_lists_its_address(tmp_path):
    with Server() as server:
        address = server.put("/hooks.qmod", qmod(tmp_path / "hooks.qmod").read_bytes())
        trail = qmod(
            tmp_path / "trail", needs={"hooks": {"version": "*", "downloadIfMissing": address}}
        )
        async with running(trail, given={"target": str(tmp_path / "quest")}) as bench:
            await bench.press("i")
            assert address in bench.dialog
            assert server.paths == []
            await bench.press("y")
            assert server.paths == ["/hooks.qmod"]
            assert not (tmp_path / "quest").exists()
            await bench.press("y")
            assert "✓ hooks 1.0.0" in bench.dependencies
    assert (tmp_path / "quest" / MODS / "libhooks.so").is_file()


async def test_an_address_is_not_fetched_while_it_is_typed(tmp_path):
    with Server() as server:
        link = {"version": "*", "downloadIfMissing": server.address + "/a"}
        async with running(
            qmod(tmp_path / "trail", needs={"hooks": link}), given={"fetch": True}
        ) as bench:
            await bench.go("dependencies[0].downloadIfMissing")
            for key in ("enter", "b", "c"):
                await bench.press(key)
        assert set(server.paths) == {"/a"}


async def test_escape_cancels_an_install_and_leaves_the_target_as_it_was(tmp_path, monkeypatch):
    report, waiting = Progress.report, threading.Event()

    def stall_until_cancelled(progress, *step):
        report(progress, *step)
        waiting.set()
        wait_until(progress.cancelled)

    monkeypatch.setattr(Progress, "report", stall_until_cancelled)
    quest = make_folder(tmp_path / "quest", {"note.txt": "mine"})
    async with running(qmod(tmp_path / "trail"), given={"target": str(quest)}) as bench:
        await bench.press("i")
        bench.app.later(bench.app.press, "y", "y")
        assert await asyncio.to_thread(waiting.wait, 30)
        await bench.press("escape")
        assert "✗" in bench.footer
    assert contents(quest) == {"note.txt": b"mine"}


async def test_a_failed_hunk_shows_what_it_expected_beside_what_is_there(demo):
    patch = demo / "upsm/night.upsm/Settings.gen/night.patch"
    patch.write_bytes(patch.read_bytes().replace(b"after a while", b"at once"))
    async with running(demo) as bench:
        await bench.press("4", "z", "enter")
        assert '"Sleep at once", + "sleep": "Sleep after a while"' in bench.preview


async def test_a_patch_that_cannot_be_tried_still_shows_its_lines(demo):
    async with running(demo) as bench:
        await bench.press("t", *"none", "enter")
        assert "unverified" in bench.preview
        assert '+ "night": "Night mode",' in bench.preview


async def test_a_reloaded_ii_mod_is_converted(tmp_path):
    config = {"ModId": "a.b", "ModName": "A", "ModAuthor": "B", "ModVersion": "1.0.0"}
    make_folder(tmp_path, {"old/ModConfig.json": config})
    async with running(tmp_path) as bench:
        await bench.go("convert")
        await bench.press(*"new", "enter")
        await bench.press("y")
    assert tomllib.loads((tmp_path / "new/package.toml").read_text())["Id"] == "a.b"
