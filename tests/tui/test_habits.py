"""Keys, the mouse, sizes, and other people's text."""

import random

import pytest
from rich.cells import cell_len

from tests.making import make_folder
from tests.tui.driving import NARROW, WIDE, running
from workbench.tui.actions import ACTIONS
from workbench.tui.drawing.lines import fit

HOSTILE = "[/b][@click=app.quit]\x1b]0;owned\x07\x1b[2J\x9b31m\u202eevil\u2028"


async def test_help_lists_the_panes_keys_and_the_global_ones(demo):
    async with running(demo) as bench:
        await bench.press("3", "?")
        assert "Why is this here?" in bench.dialog
        assert "Save all edits" in bench.dialog
        assert "Add a field" not in bench.dialog


async def test_keys_can_be_remapped_and_a_slip_is_reported(demo, user_home):
    make_folder(user_home, {"config/config.toml": '[keys]\nzoom = "m"\nzom = "w"\n'})
    async with running(demo) as bench:
        assert 'did you mean "zoom"' in bench.problems
        assert "m Zoom" in bench.footer
        await bench.press("z")
        assert "Problems" in bench.screen.splitlines()[-10]
        await bench.press("m")
        assert "Night mode" not in bench.screen
        await bench.press("escape")
        assert "Night mode" in bench.screen


async def test_a_chosen_theme_is_remembered_without_harming_the_configuration(demo, user_home):
    make_folder(user_home, {"config/config.toml": "# mine\n[keys]\nzoom = 'm'\n"})
    async with running(demo) as bench:
        await bench.go("theme")
        await bench.press(*"textual-light", "enter")
    async with running(demo) as bench:
        assert bench.app.theme == "textual-light"
    assert "[keys]\nzoom = 'm'\n" in (user_home / "config/config.toml").read_text()


async def test_the_mouse_selects_a_package_edits_a_field_and_runs_a_hint(demo):
    async with running(demo) as bench:
        await bench.pilot.click("#packages", (8, 3))
        await bench.settle()
        assert "name Switcher" in bench.metadata
        await bench.pilot.click("#metadata", (20, 1), times=2)
        await bench.press("!", "enter")
        assert "Switcher!" in bench.metadata
        await bench.pilot.click("#footer", (bench.text("footer").index("Undo"), 0))
        await bench.settle()
        assert "Switcher!" not in bench.metadata


async def test_panes_become_tabs_across_a_resize_even_while_typing(demo):
    async with running(demo) as bench:
        await bench.press("enter", "!")
        await bench.pilot.resize_terminal(*NARROW)
        await bench.press("?", "enter")
        assert "Night Launcher!?" in bench.screen
        assert "Night mode" not in bench.screen
        await bench.press("4")
        assert "Night mode" in bench.screen


async def test_find_filters_the_packages_and_escape_clears_it(demo):
    async with running(demo) as bench:
        await bench.press("1", "/", *"saber", "enter")
        assert "Switcher" not in bench.packages
        assert "name Custom Sabers" in bench.metadata
        await bench.press("escape")
        assert "Switcher" in bench.packages
        await bench.press("/", *"saber", "enter")
        await bench.go("Paddle Boat")
        assert "Paddle Boat" in bench.packages


async def test_a_diff_goes_side_by_side_is_searched_and_is_copied(demo):
    async with running(demo) as bench:
        await bench.press("4", "z", "enter", "s")
        (line,) = [one for one in bench.screen.splitlines() if "Sleep after a while" in one]
        assert "Sleep after dark" in line
        await bench.press("/", *"nothing", "enter", "n")
        assert "is not here" in bench.footer
        await bench.press("y")
        assert '+  "night": "Night mode",\n' in bench.app.clipboard


async def test_a_large_folder_loads_behind_the_first_frame(tmp_path):
    make_folder(tmp_path, {f"m{n:03}.upsm/upsminfo": f"name=Mod {n}\n" for n in range(300)})
    async with running(tmp_path) as bench:
        await bench.press("1", "G")
        assert "name Mod 299" in bench.metadata


async def test_one_broken_package_does_not_hide_the_others(tmp_path):
    make_folder(
        tmp_path, {"a.qmod": b"<html>", "b/mod.json": b"\0\xff", "c.upsm/upsminfo": "name=C"}
    )
    async with running(tmp_path) as bench:
        assert "name C" in bench.metadata
        assert "web page" in bench.problems


async def test_hostile_text_is_shown_as_text_everywhere(tmp_path):
    patch = f"--- a/x\n+++ b/x\n@@ -0,0 +1 @@\n+{HOSTILE}\n"
    files = {"upsminfo": f"name={HOSTILE}\n{HOSTILE}=1\n", "A.gen/a.patch": patch}
    make_folder(tmp_path / "[b]a.upsm", files | {"A.gen/geninfo": "options=-p1\npath=.\n"})
    make_folder(tmp_path / "disk", {"System/A.pdx/pdxinfo": "name=A\n"})
    async with running(tmp_path / "[b]a.upsm", given={"target": str(tmp_path / "disk")}) as bench:
        assert "[/b][@click" in bench.metadata
        await bench.press("4", "G", "2")
        assert "\\x1b" in bench.preview
        for keys in (["enter"], ["escape", "v"], ["ctrl+p"], ["escape", "i"], ["escape", "R"]):
            await bench.press(*keys)
            assert not set(bench.screen) & set("\x1b\x07\x9b\u202e\u2028")


@pytest.mark.parametrize(
    "text", ["日本語のモッド" * 9, "e\u0301" * 70, "a👍🏽b" * 30, "\x1b" * 50, ""]
)
def test_every_line_is_exactly_as_wide_as_asked(text):
    for width in range(1, 40):
        line = fit([("ab", ""), (text, "dim"), ("z", "")], width)
        assert sum(cell_len(piece) for piece, _ in line) == width


@pytest.mark.parametrize("folder", ["demo", "empty"])
async def test_every_action_runs_or_says_why_not(demo, tmp_path, folder):
    (tmp_path / "empty").mkdir()
    async with running(tmp_path / folder) as bench:
        for action in ACTIONS:
            if action.scope != "move" and action.id not in ("quit", "outdated"):
                before = bench.screen
                await bench.go(action.title)
                assert bench.screen != before or bench.app.message or action.id in bench.app.panes
                await bench.press("escape", "escape", "escape")


@pytest.mark.parametrize(("seed", "size"), [(1, WIDE), (2, NARROW), (3, (30, 8))])
async def test_random_keys_never_crash_the_app(demo, seed, size):
    chance = random.Random(seed)
    keys = [key for action in ACTIONS for key in action.keys.split()]
    # Not these: quitting, the network, and typing a path that could lead out of the demo.
    keys = [key for key in keys if key not in ("q", "ctrl+q", "ctrl+c", "O", "ctrl+p", ":", "/")]
    keys += ["enter", "down", "escape"] * 12 + ["backspace", '"', "é"]
    async with running(demo, size) as bench:
        for _ in range(40):
            await bench.press(*chance.choices(keys, k=12))
        assert bench.app.is_running


async def test_the_palette_reaches_a_field_of_another_package(demo):
    async with running(demo) as bench:
        await bench.go("paddle bundle-id")
        assert bench.app.metadata.key() == ("package", "metadata", "playdate", "bundle-id")
        await bench.press("/", *"bundle-idx")
        assert "no match" in bench.metadata
