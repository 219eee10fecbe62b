"""Each pane and dialog, at both sizes, reached by its keys. Review a change before accepting it:

pytest tests/tui/test_screens.py --snapshot-update
"""

import os
from pathlib import Path

import pytest
from pytest_textual_snapshot import SVGImageExtension

from tests.cli.samples import qmod
from tests.making import make_folder
from tests.tui.driving import NARROW, WIDE, Driver, keys_of, make_app
from workbench.project.drafts import Draft
from workbench.project.keeping import Keeper
from workbench.tui.dialogs.progress import Progress

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the pictures show POSIX paths")


def go(name):
    return ("ctrl+p", *keys_of(name), "enter")


DUSK = (*go("launcherpath"), "enter", "ctrl+u", *"Dusk.pdx")

# Each story is a list of bursts of keys; the app comes to rest after each burst.
STORIES = {
    "first": [],
    "typing": [DUSK],
    "source": [(*go("Paddle Boat"), "v", "j", "j")],
    "nested_form": [go("Dusk Skies")],
    "packages": [("1", "space", "j", "space")],
    "tree": [(*go("Trail Colours"), "3")],
    "tree_conflict": [
        (*go("Custom Sabers"), *go("dependencies[0].version")),
        ("enter", "ctrl+u", *"^3.0.0", "enter", "3"),
    ],
    "load_order": [go("Dusk Skies"), ("3", "o")],
    "preview": [("4",)],
    "preview_blocked": [(*go("Score Counter"), "4")],
    "preview_nothing_unsaved": [("d",)],
    "preview_side_by_side": [(*DUSK, "enter", "d", "4"), ("enter", "s")],
    "problems": [("5",)],
    "fix": [("5", "f")],
    "add_field": [(*go("Hook Library"), "a")],
    "palette": [("ctrl+p", *"inst")],
    "help": [("?",)],
    "quit": [(*DUSK, "enter", "q")],
    "target": [("t",)],
    "target_path": [("t", *"another", "enter", *"targets/")],
    "target_options": [("T",)],
    "install": [("i",)],
    "install_blocked": [go("Score Counter"), ("i",)],
    "status": [("i",), ("y",), ("S",)],
    "new_refused": [("c", "enter", "enter", "enter", "enter", "enter")],
    "why": [go("Trail Colours"), ("3", "j", "j", "j", "w")],
    "light_theme": [(*go("theme"), *"textual-light", "enter")],
}
OTHER_FOLDERS = {
    "welcome": {},
    "syntax_error": {"mod.json": '{\n  "id": "trail"\n  "version": "1.0.0"\n}\n'},
    "no_problems": {
        "upsminfo": "name=日本語のモッド\nauthor=Cafe\u0301 Studio\n",
        "A.pdx/pdxinfo": "name=A\nbundleID=org.example.a\n",
    },
}


@pytest.fixture
def picture(snap_compare, tmp_path, monkeypatch):
    monkeypatch.setattr(
        SVGImageExtension,
        "dirname",
        lambda *_, **__: str(Path(__file__).parents[2] / "snapshots" / "test_screens"),
    )
    for name, value in {
        "HOME": tmp_path,
        "UPSM_TUI_HOME": tmp_path / ".upsm",
        "GIT_CONFIG_NOSYSTEM": 1,
    }.items():
        monkeypatch.setenv(name, str(value))
    make_folder(
        tmp_path,
        {
            ".upsm/config/config.toml": 'theme = "textual-dark"\n',
            ".gitconfig": "[user]\nname = Example Studio\n",
        },
    )

    def compare(path, size, story, last=lambda bench: None):
        app = make_app(path)

        async def play(pilot):
            bench = Driver(app, pilot)
            await bench.until(
                lambda: app.state.updates if path.name == "demo" else app.state.current
            )
            for keys in story:
                await bench.press(*keys)
            last(bench)
            await bench.settle()

        return snap_compare(app, terminal_size=size, run_before=play)

    return compare


sizes = pytest.mark.parametrize("size", [NARROW, WIDE], ids=["80x24", "160x48"])


@sizes
@pytest.mark.parametrize("story", STORIES)
def test_demo(picture, demo, story, size):
    assert picture(demo, size, STORIES[story])


@sizes
@pytest.mark.parametrize("name", OTHER_FOLDERS)
def test_folder(picture, tmp_path, name, size):
    folder = make_folder(tmp_path / "mods", OTHER_FOLDERS[name])
    assert picture(folder, size, [("5",)] if name == "no_problems" else [])


@sizes
def test_clash(picture, demo, size):
    def change_and_save(bench):
        file = demo / "upsm/night.upsm/upsminfo"
        file.write_bytes(file.read_bytes().replace(b"0.3.0", b"0.4.0"))
        bench.app.later(bench.app.perform, "save")

    assert picture(demo, size, [(*DUSK, "enter")], change_and_save)


@sizes
def test_failed_hunk(picture, demo, size):
    patch = demo / "upsm/night.upsm/Settings.gen/night.patch"
    patch.write_bytes(patch.read_bytes().replace(b"after a while", b"at once"))
    assert picture(demo, size, [("4",)])


@sizes
def test_restore(picture, demo, size):
    file, keeper = demo / "upsm/night.upsm/upsminfo", Keeper(pytest.fail)
    saved = file.read_bytes()
    keeper.keep({str(file): Draft(saved, saved.replace(b"Night.pdx", b"Dusk.pdx"))}, ())
    keeper.flush()
    assert picture(demo, size, [])


@sizes
def test_download(picture, tmp_path, size):
    """Only the question is shown: nothing is asked of the address."""
    link = {"version": "^1.0.0", "downloadIfMissing": "https://example.org/hooks.qmod"}
    qmod(tmp_path / "mods/trail", needs={"hooks": link})
    make_folder(tmp_path / "mods", {"upsm.yaml": "targets: {quest: {path: quest, format: qmod}}"})
    assert picture(tmp_path / "mods", size, [("i",)])


@sizes
def test_progress(picture, demo, size):
    def midway(bench):
        bench.app.show(progress := Progress(bench.app, "Install Night Launcher 0.3.0"))
        progress.report(2, 5, "System/Settings.pdx/en.json")

    assert picture(demo, size, [], midway)
