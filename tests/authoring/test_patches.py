import shutil
import subprocess
from pathlib import Path

import pytest

from tests.cli.running import ok, run
from tests.cli.samples import STRINGS, image
from tests.making import contents, make_folder


@pytest.fixture
def copies():
    ok("extract", "Settings", "--target", image(), "--output", "original")
    shutil.copytree("original", "modified")
    edits = {
        "en.json": STRINGS.replace("Sleep", "Doze"),
        "new folder/a b.txt": "no\r\nlast newline",
    }
    make_folder("modified", edits)
    Path("modified/old.txt").unlink()


def test_gnu_patch_and_the_installer_both_reproduce_the_modified_copy(copies, program):
    make_folder("mod.upsm", {"upsminfo": "name=Doze\n"})
    ok("gen", "original", "modified", "--output", "mod.upsm/Settings.gen")
    ok("install", "mod.upsm", "--target", "os.pdos", "--yes")
    prefix, installed = "System/Settings.pdx/", contents("os.pdos")
    app = {path.removeprefix(prefix): data for path, data in installed.items() if prefix in path}
    assert app == contents("modified")

    folder = Path("mod.upsm/Settings.gen")
    info = ok("get", folder / "geninfo", "--json").json
    shutil.copytree("original", folder / info["path"])
    patch = next(folder.glob("*.patch")).read_bytes()
    subprocess.run(
        [program("patch"), *info["options"].split()], input=patch, cwd=folder, check=True
    )
    assert contents(folder / info["path"]) == contents("modified")


def test_a_changed_binary_file_is_reported(copies):
    make_folder("modified", {"icon.pdi": b"\0\1"})
    assert "icon.pdi" in run("gen", "original", "modified", "--output", "Settings.gen").err


def test_output_is_never_mixed_with_what_is_there(copies):
    before = contents(make_folder("Settings.gen", {"a.patch": "mine"}))
    assert run("gen", "original", "modified", "--output", "Settings.gen").code == 1
    assert run("extract", "Settings", "--target", "os.pdos", "--output", "Settings.gen").code == 1
    assert contents("Settings.gen") == before


def test_a_misspelt_app_gets_a_suggestion():
    result = run("extract", "Setings", "--target", image(), "--output", "original")
    assert (result.code, "Settings" in result.err) == (1, True)
