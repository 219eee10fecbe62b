"""What the commands make of a target that is new, absent, or already holds something."""

import os
from pathlib import Path

import pytest

from tests.cli.running import ask, ok, run
from tests.cli.samples import crate, image, qmod, upsm
from tests.making import contents, make_folder
from tests.serving import Server


def launcher(name, *, loader=False):
    role = "loader=true" if loader else f"launcherpath={name}.pdx"
    files = {"upsminfo": f"name={name}\n{role}\n", "Launcher.pdx/pdxinfo": f"name={name}\n"}
    return make_folder(f"{name}.upsm", files)


def test_a_folder_that_does_not_exist_yet_is_empty_and_stays_usable():
    night, at = launcher("Night"), ("--target", "new/disk", "--json")
    planned = ok("plan", night, *at)
    assert planned.changes == ok("plan", night, "--json").changes
    assert "upsm-new-system" in planned.found("warning")
    assert not Path("new").exists()
    ok("install", night, *at, "--yes")
    ok("install", launcher("Switcher", loader=True), *at, "--yes")
    assert "System/Launchers/Night.pdx/pdxinfo" in contents("new/disk")
    ok("remove", "Night", "Switcher", *at, "--yes")
    ok("install", night, *at, "--yes")
    for _ in range(4):
        ok("undo", *at, "--yes")
    assert not Path("new/disk").exists()
    ok("install", night, *at, "--yes")


def test_an_existing_folder_with_no_system_is_refused_every_time():
    os.mkdir("disk")
    for _ in range(2):
        result = ask("install", launcher("Night"), "--target", "disk", "--yes")
        assert result.found("error") == ["upsm-no-system"]


@pytest.mark.parametrize("command", ["tree", "plan", "install"])
def test_an_image_that_does_not_exist_is_wrong_usage(command):
    assert run(command, launcher("Night"), "--target", "absent.pdos").code == 2


def test_with_no_target_a_patch_is_still_shown_as_a_patch():
    assert ok("plan", upsm(), "--json").changes["System/Settings.pdx/en.json"] == "patch"
    assert "en.json" in ok("plan", "night.upsm", "--diff").out


def test_a_forced_patch_applies_but_never_twice():
    make_folder(upsm(), {"Settings.gen/geninfo": "options=-f -p1 -d src\npath=src\n"})
    ok("install", "night.upsm", "--target", image(), "--output", "once.pdos", "--yes")
    os.rename("once.pdos", "copy.pdos")
    assert "hunk-applied" in ask("plan", "night.upsm", "--target", "copy.pdos").found("error")


@pytest.mark.parametrize("installed", [False, True])
def test_the_loader_is_listed_before_its_launcher(installed):
    night, loader = launcher("Night"), launcher("Switcher", loader=True)
    if installed:
        ok("install", loader, "--target", image(), "--yes")
    result = ok("tree", night, *(("--target", "os.pdos") if installed else (loader,)), "--json")
    listed = [(one["id"], one["dependencies"]) for one in result.json["packages"]]
    assert listed == [("Switcher", []), ("Night", ["Switcher"])]


def test_an_installed_optional_dependency_is_listed_and_an_unrelated_package_is_not():
    packages = qmod("core"), qmod("hooks", needs={"core": "*"}), qmod("other")
    ok("install", *packages, "--target", "headset", "--yes")
    qmod("trail", needs={"hooks": {"version": "^1.0.0", "required": False}})
    assert ok("tree", "trail", "--target", "headset", "--json").ids == ["core", "hooks", "trail"]


def test_status_reports_a_link_whose_source_is_gone():
    if ok("install", crate(), "--target", "out", "--yes", "--json").changes["title.png"] != "link":
        pytest.skip("this disk allows no symlinks")
    os.remove("game/title.png")
    assert ask("status", "--target", "out").found("error") == ["installed-file-missing"]


def test_after_a_failed_download_the_advice_is_not_to_fetch():
    with Server() as server:
        wish = {"version": "^1.0.0", "downloadIfMissing": f"{server.address}/hooks.qmod"}
        qmod("trail", needs={"hooks": wish})
        assert "--fetch" in ask("tree", "trail").said("missing-dependency")
        advice = ask("tree", "trail", "--fetch").said("missing-dependency")
    assert "--source" in advice
    assert "--fetch" not in advice
