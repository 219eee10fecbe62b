"""The dependency pane."""

import tomllib

from tests.making import make_folder
from tests.tui.driving import running


def qmod(id, *needs):
    dependencies = [{"id": other, "version": "*"} for other in needs]
    fields = {"_QPVersion": "1.2.0", "name": id, "id": id, "author": "Example Studio"}
    return {f"{id}/mod.json": fields | {"version": "1.0.0", "dependencies": dependencies}}


def reloaded(id, *needs):
    text = f'Id = "{id}"\nName = "{id}"\nAuthor = "A"\nSummary = "S."\nVersion = "1.0.0"\n'
    return {f"{id}/package.toml": text + "".join(f'[[Dependencies]]\nId = "{n}"\n' for n in needs)}


async def test_a_version_conflict_is_marked_and_explained(demo):
    async with running(demo) as bench:
        await bench.go("Trail Colours")
        await bench.press("3", "z")
        assert "≠ hooks 2.0.0 wrong version" in bench.dependencies
        assert "but sabers 3.1.0 needs hooks 1.x" in bench.dependencies
        await bench.edit("dependencies[1].version", "^4.0.0")
        await bench.press("3")
        assert "✓ sabers 4.0.0" in bench.dependencies
        assert "no answer" not in bench.dependencies


async def test_enter_goes_to_the_package_or_to_the_line_that_wants_it(tmp_path):
    make_folder(tmp_path, qmod("a", "b", "gone") | qmod("b"))
    async with running(tmp_path) as bench:
        assert "✓ b 1.0.0" in bench.dependencies
        assert "✗ gone missing" in bench.dependencies
        await bench.press("3", "j", "j", "enter")
        assert bench.app.metadata.key()[:2] == ("dependencies", 1)
        await bench.press("3", "k", "enter")
        assert bench.app.state.package.id == "b"


async def test_repeats_and_cycles_are_marked_rather_than_drawn_again(tmp_path):
    make_folder(tmp_path, qmod("a", "b", "c") | qmod("b", "d") | qmod("c", "b", "a") | qmod("d"))
    async with running(tmp_path) as bench:
        await bench.press("3", "z")
        assert bench.dependencies.count("✓ d 1.0.0") == 1
        assert "shown above" in bench.dependencies
        assert "↻ cycle" in bench.dependencies


async def test_deep_packages_unfold_on_demand_and_can_be_found_and_explained(tmp_path):
    make_folder(tmp_path, qmod("a", "b") | qmod("b", "c") | qmod("c", "deep") | qmod("deep"))
    async with running(tmp_path) as bench:
        assert "deep" not in bench.dependencies
        await bench.press("3", "G", "l")
        assert "deep" in bench.dependencies
        await bench.press("h", "/", *"deep", "enter", "w")
        assert "a 1.0.0 needs b" in bench.dialog
        assert "c 1.0.0 needs deep" in bench.dialog


async def test_what_needs_a_package_covers_the_whole_workspace(demo):
    async with running(demo) as bench:
        await bench.go("Hook Library")
        await bench.press("3", "W")
        assert "sabers 3.1.0 needs hooks 1.x" in bench.dialog
        assert "trail 1.0.0 needs hooks ^2.0.0" in bench.dialog


async def test_another_version_of_a_dependency_can_be_picked(demo):
    async with running(demo) as bench:
        await bench.go("Custom Sabers")
        await bench.edit("dependencies[0].version", "*")
        assert "hooks 2.0.0" in bench.dependencies
        await bench.press("3", "j", "p", *"1.4", "enter")
        assert "hooks 1.4.0" in bench.dependencies


async def test_adding_a_reloaded_dependency_copies_its_update_data(demo):
    make_folder(demo / "reloaded", reloaded("zed"))
    async with running(demo) as bench:
        await bench.go("zed")
        await bench.press("3", "a", *"fileswap", "enter", "y", "ctrl+s")
    (added,) = tomllib.loads((demo / "reloaded/zed/package.toml").read_text())["Dependencies"]
    assert added["Name"] == "File Swap"
    assert added["UpdateData"]["Nexus"] == {"GameDomain": "skyisles", "Id": 42}


async def test_the_load_order_can_be_rearranged_but_not_against_a_dependency(tmp_path):
    make_folder(tmp_path, reloaded("a", "c") | reloaded("b") | reloaded("c"))
    async with running(tmp_path) as bench:
        await bench.press("1", "space", "j", "space", "3", "o")
        assert "1. c 1.0.0 2. a 1.0.0 3. b 1.0.0" in bench.dependencies
        await bench.press("J")
        assert "has to load after" in bench.footer
        await bench.press("G", "K", "K")
        assert "1. b 1.0.0 2. c 1.0.0 3. a 1.0.0" in bench.dependencies
