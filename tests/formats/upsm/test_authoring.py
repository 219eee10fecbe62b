import shutil
import subprocess
from pathlib import Path

import pytest

from tests.formats.upsm.samples import MAIN_LUA, STRINGS, SYSTEM, launcher, loader
from tests.making import contents, make_folder, make_zip
from workbench.cli import main
from workbench.documents import load
from workbench.files.disk import Disk
from workbench.formats.upsm import FORMAT
from workbench.sources.discovery import discover


def run(*words):
    return main([str(word) for word in words])


def opened(path):
    return next(discover(str(path), Disk())).packages[0]


@pytest.mark.parametrize("author", ["", "Example Studio", "two\nloader=true"])
def test_a_new_mod_is_commented_and_passes_strictly(author):
    assert run("new", "upsm", "my mod.upsm", "--author", author) == 0
    assert run("check", "--strict", "my mod.upsm") == 0
    text = Path("my mod.upsm/upsminfo").read_text()
    assert text.startswith("# ")
    assert "\nname=my mod\n" in text
    assert "\nloader" not in text


def test_bump_changes_the_version_or_each_apps_build_number():
    mod = launcher("Night")
    before = contents(mod)
    assert run("bump", mod, "minor") == run("bump", mod, "build") == 0
    assert contents(mod) == before | {
        "upsminfo": before["upsminfo"].replace(b"1.0.0", b"1.1.0"),
        "Launcher.pdx/pdxinfo": b"name=Night\nbuildNumber=1\n",
    }


@pytest.mark.parametrize("part", ["patch", "build"])
def test_bump_says_when_there_is_nothing_to_bump(capsys, part):
    assert run("bump", make_folder("m", {"upsminfo": ""}), part) == 1
    assert "cannot-bump" in capsys.readouterr().err


def test_rename_changes_the_name():
    (edit,) = FORMAT.rename(opened(launcher("Night")), "Dusk", []).edits
    assert edit.change(load(b"name = Night\r\n", "keyvalue")).to_bytes() == b"name = Dusk\r\n"


def test_the_app_previews_a_launcher_together_with_the_loader():
    night, dawn, switcher = map(opened, (launcher("Night"), launcher("Dawn"), loader()))
    assert FORMAT.companions(night, [night, dawn, switcher]) == [switcher]
    assert not FORMAT.companions(switcher, [night, dawn, switcher])


@pytest.mark.parametrize("info", ["name=Night\nlauncherpath=N.pdx\n", "launcherpath=N.pdx\n"])
def test_a_packed_mod_installs_the_same_as_its_folder(done, info):
    mod = make_folder(launcher("Night"), {"upsminfo": info, ".git/HEAD": "", "old.upsm.zip": ""})
    assert run("pack", mod, "--output", "renamed.upsm.zip") == 0
    assert len(contents("renamed.upsm.zip")) == 3
    for source, target in ((mod, "one"), ("renamed.upsm.zip", "two")):
        done("install", source, "--target", make_folder(target, SYSTEM))
    assert contents("one") == contents("two")


def test_a_bare_launcher_converts_to_a_mod():
    bare = make_zip("Dusk.pdx.zip", {"Dusk.pdx/pdxinfo": "name=Dusk\nversion=2\nbuildNumber=3\n"})
    assert run("convert", bare, "--output", "dusk.upsm") == 0
    assert contents("dusk.upsm") == {
        "upsminfo": b"name=Dusk\nversion=2\nlauncherpath=Dusk.pdx\n",
        "Launcher.pdx/pdxinfo": b"name=Dusk\nversion=2\nbuildNumber=3\n",
    }


def test_extract_shows_an_app_as_a_patch_sees_it(make_target, tools, capsys):
    target = make_target()
    assert run("extract", "Settings", "--target", target, "--output", "packed") == 0
    assert "2 Lua files stayed compiled" in "".join(capsys.readouterr())
    assert "main.luac" in contents("packed")
    tools()
    assert run("extract", "Settings.pdx", "--target", target, "--output", "source") == 0
    files = contents("source")
    assert sorted(files) == ["en.json", "icon.pdi", "main.lua", "pdxinfo", "ui/menu.lua"]
    assert files["main.lua"] == MAIN_LUA


def test_gnu_patch_and_our_installer_both_reproduce_the_modified_copy(done, program, capsys):
    old = {"pdxinfo": b"a=1\r\n", "en.json": STRINGS, "old/x": b"x", "nil": b"", "i.pdi": b"\0\1"}
    new = {
        "pdxinfo": b"a=2\r\n",
        "en.json": STRINGS[:-1],
        "a b/é": b"y\n",
        "e": b"",
        "i.pdi": b"\0",
    }
    mod = make_folder("m.upsm", {"upsminfo": ""})
    gen = mod / "Clock.gen"
    assert run("gen", make_folder("old", old), make_folder("new", new), "--output", gen) == 0
    assert "the binary file i.pdi differs" in "".join(capsys.readouterr())
    assert run("check", "--strict", mod) == 0

    target = make_folder("os", {f"System/Clock.pdx/{path}": data for path, data in old.items()})
    done("install", mod, "--target", target)
    assert contents(target / "System/Clock.pdx") == new

    info = load((gen / "geninfo").read_bytes(), "keyvalue").value
    shutil.copytree("old", gen / info["path"])
    command = [program("patch"), *info["options"].split(" ")]
    subprocess.run(command, cwd=gen, input=(gen / "Clock.patch").read_bytes(), check=True)
    assert contents(gen / info["path"]) == new


@pytest.mark.parametrize(
    ("new", "code"),
    [
        ({"f": "a"}, "gen-no-changes"),
        ({"f": "a", "main.pdz": "b"}, "gen-unpatchable"),
        ({"f/inner": "a"}, "gen-unpatchable"),
    ],
)
def test_gen_writes_nothing_that_would_not_reproduce_the_copy(capsys, new, code):
    folders = make_folder("old", {"f": "a"}), make_folder("new", new)
    assert run("gen", *folders, "--output", "X.gen") == 1
    assert code in "".join(capsys.readouterr())
    assert not Path("X.gen").exists()
