import subprocess
from pathlib import Path

import pytest

from tests.cli.running import ok, run
from tests.making import contents, make_folder
from workbench.formats.registry import NAMES


@pytest.mark.parametrize("folder", ["trail", "My Mod (2)", "夜"])
@pytest.mark.parametrize("format", NAMES)
def test_a_new_package_passes_the_strict_check(format, folder):
    created = ok("new", format, folder, "--author", 'Example "Studio"').out
    assert all(Path(path).name in created for path in contents(folder))
    ok("check", folder, "--strict")


@pytest.mark.parametrize("format", NAMES)
def test_new_never_overwrites(format):
    ok("new", format, "trail")
    before = contents("trail")
    result = run("new", format, "trail", "--name", "Another")
    assert result.code == 1
    assert "already exists" in result.err
    assert contents("trail") == before


def test_defaults_come_from_the_folder_and_from_git(program):
    subprocess.run([program("git"), "init", "-q"], check=True)
    subprocess.run([program("git"), "config", "user.name", "Example Studio"], check=True)
    make_folder("mods/trail", {"notes.txt": "mine"})
    ok("new", "qmod", "mods/trail")
    values = ok("get", "mods/trail", "--json").json
    assert (values["id"], values["name"], values["author"]) == ("trail", "trail", "Example Studio")


def test_a_machine_without_git_can_start_a_package(monkeypatch):
    monkeypatch.setenv("PATH", "")
    ok("new", "qmod", "trail")
    assert ok("get", "trail", "author").out == "\n"


@pytest.mark.parametrize("format", ["cargo-playdate", "reloaded", "qmod", "minecraft"])
def test_an_id_that_the_format_forbids_writes_nothing(format):
    assert run("new", format, "trail", "--id", "no such/id").code == 1
    assert not Path("trail").exists()
