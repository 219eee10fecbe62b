import random

import pytest

from tests.formats.upsm.samples import GENINFO, SYSTEM, codes, launcher, said
from tests.making import contents, make_folder, make_zip
from workbench.cli import main

PATCH = "--- a/en.json\n+++ b/en.json\n@@ -1 +1 @@\n-a\n+b\n"
MOD = {
    "upsminfo": "name=Night\nversion=1.0\nlauncherpath=Night.pdx\n",
    "Launcher.pdx/pdxinfo": "name=Night\nbundleID=com.example.night\nbuildNumber=0007\n",
    "Settings.gen/geninfo": GENINFO,
    "Settings.gen/a.patch": PATCH,
}
INFO, GEN, DIFF = "upsminfo", "Settings.gen/geninfo", "Settings.gen/a.patch"


def mod(changes):
    files = {name: data for name, data in (MOD | changes).items() if data is not None}
    return make_folder("night.upsm", files)


def test_a_sound_mod_has_no_problems(ask):
    assert ask("check", mod({}))["problems"] == []


@pytest.mark.parametrize(
    ("changes", "code", "severity", "line"),
    [
        ({INFO: "name=Night\n"}, "upsm-no-launcherpath", "error", 1),
        ({INFO: "name=N\nlauncherpath=\n"}, "upsm-no-launcherpath", "error", 2),
        ({INFO: "name=N\nlauncherpath=../../x.pdx\n"}, "unsafe-path", "error", 2),
        ({INFO: "launcherpath=stocklauncher.pdx\n"}, "upsm-bad-launcherpath", "error", 1),
        ({INFO: "launcherpath=con.pdx\n"}, "upsm-bad-launcherpath", "error", 1),
        ({INFO: "launcherpath=a/b.pdx\n"}, "upsm-bad-launcherpath", "warning", 1),
        ({INFO: "launcherpath=N.pdx\nloader=yes\n"}, "wrong-type", "error", 2),
        ({INFO: "launcherpath=N.pdx\nnmae=N\nauthr=A\n"}, "unknown-key", "warning", 3),
        ({INFO: "launcherpath=N.pdx\nname=A\nname=B\n"}, "duplicate-key", "warning", None),
        ({INFO: "loader=true\n", "Launcher.pdx/pdxinfo": None}, "upsm-no-launcher", "error", 1),
        ({INFO: None, "upsminfo.txt": ""}, "upsm-no-upsminfo", "error", None),
        ({GEN: None}, "upsm-no-geninfo", "error", None),
        ({GEN: "options=-p1 -d src\n"}, "missing-field", "error", 1),
        ({GEN: "path=src\noptions=-p1 -d src -o x\n"}, "patch-option", "error", 2),
        ({GEN: "path=src\noptions=-p1 -d ../src\n"}, "unsafe-path", "error", 2),
        ({GEN: "path=/src\noptions=-p1\n"}, "unsafe-path", "error", 1),
        ({GEN: "path=src\noptions=-p1\n"}, "upsm-patch-misses", "error", 2),
        ({GEN: "path=src\noptions=-p5 -d src\n"}, "bad-patch", "error", 1),
        ({DIFF: None}, "upsm-no-patch", "error", 1),
        ({DIFF: PATCH.replace("+b\n", "oops\n")}, "bad-patch", "error", 3),
        ({DIFF: PATCH.replace("b/en", "b/../en")}, "unsafe-path", "error", 1),
        ({DIFF: "Binary files a/x and b/x differ\n" + PATCH}, "patch-binary", "warning", 1),
        ({DIFF: PATCH[:-1]}, "unportable", "warning", 5),
        ({"Settings.gen/b.patch": PATCH}, "upsm-extra-patch", "warning", None),
        ({"Clock.pdx/Clock.pdx/pdxinfo": ""}, "upsm-nested-bundle", "error", None),
        ({"Clock.pdx/main.pdz": ""}, "upsm-no-pdxinfo", "warning", None),
        ({"StockLauncher.pdx/pdxinfo": ""}, "upsm-reserved-name", "error", None),
        ({"Clock.PDX/pdxinfo": ""}, "upsm-misnamed", "warning", None),
        ({"Clock.pdx.zip": ""}, "upsm-misnamed", "warning", None),
        ({"Launcher.pdx/pdxinfo": "name=N\nbundleID=my.app\n"}, "upsm-bundle-id", "warning", 2),
    ],
)
def test_each_mistake_is_caught_at_its_place(ask, changes, code, severity, line):
    answer = ask("check", mod(changes))
    assert set(codes(answer)) == {code}
    found = answer["problems"][-1]
    assert found["severity"] == severity
    assert line in (None, found["line"])


@pytest.mark.parametrize(
    "info",
    ["", "loader=true\n", "# a note\n#a=b\nid=early\nlauncherpath = N.pdx\n", "version=${v}\n"],
)
def test_what_the_installer_accepts_passes_strictly(info):
    files = {"Launcher.pdx/pdxinfo": None} if "l" not in info else {}
    assert main(["check", "--strict", str(mod({INFO: info, **files}))]) == 0


def test_quick_fixes_mend_only_what_is_wrong():
    folder = mod(
        {
            INFO: b"\xef\xbb\xbfname=Night\r\n# kept\r\nLauncherPath = Night\r\nloader=False\r\n",
            GEN: "options=-s  -p1 -d src/\npath=src/",
            "Launcher.pdx/pdxinfo": "imagepath=art\n",
        }
    )
    assert main(["check", "--fix", "--strict", str(folder)]) == 0
    after = contents(folder)
    assert after[INFO] == b"name=Night\r\n# kept\r\nlauncherpath = Night.pdx\r\nloader=false\r\n"
    assert after[GEN] == b"options=-s -p1 -d src/\npath=src/"
    assert after["Launcher.pdx/pdxinfo"] == b"imagePath=art\n"


@pytest.mark.parametrize(
    ("prefix", "extra", "warns"),
    [
        ("", {}, False),
        ("night.upsm/", {}, False),
        ("night.upsm/", {"__MACOSX/night.upsm/._upsminfo": "x"}, True),
        ("night.upsm\\", {}, True),
        ("release/", {}, True),
    ],
)
def test_an_archive_opens_however_it_was_zipped(done, prefix, extra, warns):
    archive = make_zip("n.upsm.zip", {prefix + name: data for name, data in MOD.items()} | extra)
    assert codes(done("check", archive)) == ["unportable"] * warns
    paths = [[c["path"] for c in done("plan", one)["changes"]] for one in (archive, mod({}))]
    assert paths[0] == paths[1]


@pytest.mark.parametrize("prefix", ["", "Dusk.pdx/", "Dusk.pdx/Dusk.pdx/"])
def test_a_bare_launcher_zip_opens_as_a_package(done, prefix):
    files = {f"{prefix}pdxinfo": "name=Dusk Menu\nversion=2.1\n", "__MACOSX/._x": ""}
    archive = make_zip("Dusk.pdx.zip", files)
    (package,) = done("tree", archive)["packages"]
    assert (package["id"], package["version"]) == ("Dusk Menu", "2.1")
    assert "installs as the launcher Dusk.pdx" in said(done("check", archive))


def test_a_mod_with_no_name_goes_by_its_folder(done):
    folder = make_folder("quiet.upsm", {"upsminfo": ""})
    assert done("tree", folder)["packages"][0]["id"] == "quiet.upsm"


def test_naming_an_inner_manifest_opens_its_mod(done):
    assert done("tree", mod({}) / GEN)["packages"][0]["id"] == "Night"


def test_a_targets_own_apps_are_not_taken_for_mods(done):
    launcher("Night")
    make_folder("disk", SYSTEM | {"System/Launchers/Old.pdx/pdxinfo": "name=Old\n"})
    assert [package["id"] for package in done("tree", ".")["packages"]] == ["Night"]


def test_no_real_pdxinfo_gets_an_error(done, corpus):
    folders = [path.parent for path in (corpus / "upsm").glob("*/pdxinfo")]
    assert len(folders) > 30
    assert set(codes(done("check", *folders))) <= {"key-case", "unportable"}


def test_junk_in_any_file_never_crashes_a_command(ask, capsys):
    rng = random.Random(7)
    junk = ["", ".", "/", "\\", "..", "true", "-p", "-d .", "\0", "é" * 300, "[/b]", "${x}", "-1"]
    keys = ["name", "version", "url", "loader", "launcherpath", "options", "path", "buildNumber"]
    target = make_folder("os", SYSTEM)
    for case in range(40):
        name = rng.choice(list(MOD))
        lines = "".join(f"{key}={rng.choice(junk)}\n" for key in rng.sample(keys, 4))
        folder = mod({name: rng.randbytes(40) if case % 5 == 0 else MOD[name] + lines})
        ask("check", folder)
        ask("plan", folder, "--target", target)
        for words in (["bump", "build"], ["bump", "minor"], ["pack", f"--output={case}.zip"]):
            main([words[0], str(folder), words[1]])
            assert "internal-error" not in capsys.readouterr().err
