import json

import pytest

from tests.formats.upsm.samples import STRINGS, SYSTEM, codes, launcher, loader, patcher, said
from tests.making import contents, make_folder, make_zip

ROSTER = "System/upsm_mods.json"


def apps(target):
    """The name in each app's pdxinfo, by the app's folder under System."""
    return {
        path[len("System/") : -len("/pdxinfo")]: data.split(b"=")[1].split()[0].decode()
        for path, data in contents(target).items()
        if path.endswith("/pdxinfo") and "Settings" not in path
    }


def test_a_launcher_takes_the_seat_and_the_stock_one_moves_aside(done, make_target):
    target = make_target()
    done("install", launcher("Night"), "--target", target)
    assert apps(target) == {"Launcher.pdx": "Night", "StockLauncher.pdx": "Launcher"}
    assert "System/Launcher.pdx/stock.pdi" not in contents(target)
    assert done("install", launcher("Night"), "--target", target)["changes"] == []
    done("remove", "Night", "--target", target)
    assert contents(target) == SYSTEM


def test_loader_and_launcher_end_up_the_same_in_any_order(done, make_target):
    night, switcher = launcher("Night"), loader()
    results = []
    for number, steps in enumerate(
        [[[night, switcher]], [[night], [switcher]], [[switcher], [night]]]
    ):
        target = make_target(name=f"os{number}")
        for step in steps:
            done("install", *step, "--target", target)
        results.append(contents(target))
    assert results[0] == results[1] == results[2]
    assert apps(target) == {
        "Launcher.pdx": "Switcher",
        "Launchers/Night.pdx": "Night",
        "Launchers/StockLauncher.pdx": "Launcher",
    }
    done("remove", "Switcher", "--target", target)
    assert apps(target) == {"Launcher.pdx": "Night", "StockLauncher.pdx": "Launcher"}


def test_the_loader_stays_while_two_launchers_need_it(done, ask, make_target):
    target = make_target()
    done("install", loader(), launcher("Night"), launcher("Dawn"), "--target", target)
    assert codes(ask("remove", "Switcher", "--target", target)) == ["upsm-two-launchers"]


def test_an_app_is_replaced_whole_and_the_launcher_is_left_alone(done, make_target):
    target = make_target()
    mod = make_folder(
        "m", {"upsminfo": "", "Settings.pdx/pdxinfo": "", "Settings.pdx/.DS_Store": ""}
    )
    done("install", mod, "--target", target)
    kept = {path: data for path, data in SYSTEM.items() if "Settings" not in path}
    added = {"System/Settings.pdx/pdxinfo": b"", ROSTER: b'[{"name":"m"}]'}
    assert contents(target) == kept | added


@pytest.mark.parametrize(
    ("mods", "code"),
    [
        (lambda: [loader("One"), loader("Two")], "upsm-two-loaders"),
        (lambda: [launcher("One"), launcher("Two")], "upsm-two-launchers"),
        (
            lambda: [loader(), launcher("One"), launcher("Two", "launcherpath=one.pdx")],
            "upsm-same-launcherpath",
        ),
    ],
)
def test_conflicts_are_said_once_together_or_one_after_the_other(ask, done, mods, code):
    *first, last = mods()
    target = make_folder("os", SYSTEM)
    assert codes(ask("tree", *first, last)) == [code]
    answer = ask("plan", *first, last, "--target", target)
    assert codes(answer) == [code]
    assert answer["changes"]
    done("install", *first, "--target", target)
    assert codes(ask("plan", last, "--target", target)) == [code]
    assert codes(ask("tree", last, "--target", target)) == [code]


def test_the_tree_leads_from_a_launcher_to_the_loader(done):
    packages = done("tree", launcher("Night"), loader())["packages"]
    edges = {package["id"]: package["dependencies"] for package in packages}
    assert edges == {"Switcher": [], "Night": ["Switcher"]}


def test_the_tree_says_whether_a_patched_app_is_there(ask):
    target = make_folder("os", SYSTEM)
    for app, status in (("Settings", "provided"), ("Catalog", "missing")):
        mod = patcher(app, "en.json", STRINGS, b"", app)
        (edge,) = ask("tree", mod, "--target", target)["packages"][0]["edges"]
        assert (edge["id"], edge["status"]) == (f"{app}.pdx", status)


def test_a_row_replaces_those_of_its_name_and_holds_only_the_five_keys(done, make_target):
    rows = [{"name": "Night", "version": "0.1"}, {}, {"name": "Other", "x": "y"}, {"name": "Night"}]
    target = make_target(SYSTEM | {ROSTER: json.dumps(rows)})
    info = 'launcherpath=N.pdx\nurl=https://example.com/n\nauthor=Zoë "Z"\nid=early'
    done("install", launcher("Night", info), "--target", target)
    assert contents(target)[ROSTER].decode() == (
        '[{"author":"Zoë \\"Z\\"","name":"Night","url":"https://example.com/n","version":"1.0.0"},'
        '{},{"name":"Other","x":"y"}]'
    )


@pytest.mark.parametrize("text", ["[{", "{}"])
def test_a_damaged_list_of_mods_blocks_the_install(ask, text):
    target = make_folder("os", SYSTEM | {ROSTER: text})
    assert codes(ask("plan", launcher("Night"), "--target", target)) == ["upsm-bad-mod-list"]


def test_a_bare_launcher_goes_by_its_folders_name_under_a_loader(done, make_target):
    target = make_target()
    bare = make_zip("download.zip", {"Dusk.pdx/pdxinfo": "name=Menu\nauthor=A\nbundleID=a.b.c\n"})
    done("install", bare, loader(), "--target", target)
    assert apps(target)["Launchers/Dusk.pdx"] == "Menu"
    assert json.loads(contents(target)[ROSTER])[1] == {"author": "A", "name": "Menu"}


def test_a_target_zipped_with_its_folder_is_refused_with_the_cause(ask, make_target):
    target = make_target({f"PlaydateOS/{path}": data for path, data in SYSTEM.items()})
    answer = ask("plan", launcher("Night"), "--target", target)
    assert codes(answer) == ["upsm-no-system"]
    assert "one level down, in PlaydateOS/" in said(answer)


def test_the_data_disks_empty_system_folder_gets_a_warning(done, tmp_path):
    (tmp_path / "disk/System").mkdir(parents=True)
    assert codes(done("plan", launcher("Night"), "--target", "disk")) == ["upsm-empty-system"]


THEIR_LOADER = {
    "System/Launcher.pdx/pdxinfo": b"name=Picker\n",
    "System/Launchers/StockLauncher.pdx/pdxinfo": b"name=Launcher\n",
    "System/Launchers/Old.pdx/pdxinfo": b"name=Retro\n",
    ROSTER: b'[{"name":"Picker Mod"},{"name":"Retro","version":"0.9.0"}]',
}
THEIR_LAUNCHER = {
    "System/Launcher.pdx/pdxinfo": b"name=Retro\n",
    "System/StockLauncher.pdx/pdxinfo": b"name=Launcher\n",
    ROSTER: b'[{"name":"Retro"}]',
}


def test_another_installers_loader_is_used_and_respected(done, ask, make_target):
    target = make_target(THEIR_LOADER)
    assert codes(ask("plan", loader(), "--target", target)) == ["upsm-two-loaders"]
    clash = launcher("Dawn", "launcherpath=Old.pdx")
    assert codes(ask("plan", clash, "--target", target)) == ["upsm-same-launcherpath"]
    done("install", launcher("Night"), "--target", target)
    assert apps(target)["Launcher.pdx"] == "Picker"
    assert apps(target)["Launchers/Night.pdx"] == "Night"


def test_new_versions_replace_another_installers_copies(done, make_target):
    target = make_target(THEIR_LOADER)
    picker = loader("Picker")
    (picker / "upsminfo").write_text("name=Picker Mod\nloader=true\n")
    done("install", picker, "--target", target)
    done("install", launcher("Retro"), "--target", target)
    assert apps(target) == {
        "Launcher.pdx": "Picker",
        "Launchers/Retro.pdx": "Retro",
        "Launchers/StockLauncher.pdx": "Launcher",
    }
    done("remove", "Retro", "Picker Mod", "--target", target)
    assert contents(target) == THEIR_LOADER


def test_a_loader_moves_another_installers_launcher_under_its_own_name(done, ask, make_target):
    target = make_target(THEIR_LAUNCHER)
    assert codes(ask("plan", launcher("Night"), "--target", target)) == ["upsm-two-launchers"]
    done("install", loader(), "--target", target)
    assert apps(target) == {
        "Launcher.pdx": "Switcher",
        "Launchers/Retro.pdx": "Retro",
        "Launchers/StockLauncher.pdx": "Launcher",
    }


def test_a_moved_launcher_never_lands_on_another(ask, make_target):
    target = make_target(THEIR_LAUNCHER | {ROSTER: b"[]"})
    clash = launcher("Night", "launcherpath=Retro.pdx")
    assert codes(ask("plan", loader(), clash, "--target", target)) == ["upsm-same-launcherpath"]


def test_the_stock_launchers_backup_is_never_overwritten(done, make_target):
    target = make_target(THEIR_LAUNCHER | {ROSTER: b"[]"})
    answer = done("install", launcher("Night"), "--target", target)
    assert codes(answer) == ["upsm-launcher-replaced"]
    assert apps(target) == {"Launcher.pdx": "Night", "StockLauncher.pdx": "Launcher"}
