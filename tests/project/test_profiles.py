import json
import os
import shutil
from pathlib import Path

import pytest

from tests.cli.running import here, ok, run  # noqa: F401
from tests.cli.samples import EVERY_FORMAT, MODS, indexed, qmod, reloaded
from tests.making import contents, make_folder
from tests.serving import Server

STORED = Path(__file__).parent / "stored"


def profiles(target="headset", sources="libs", **lists):
    os.makedirs(sources, exist_ok=True)
    rows = [f"  {name}: {{target: t, packages: {json.dumps(lists[name])}}}\n" for name in lists]
    text = f"sources: [{sources}]\ntargets:\n  t: {{path: {target}}}\nprofiles:\n" + "".join(rows)
    make_folder(".", {"upsm.yaml": text})


def sync(*words):
    return run("sync", *words, "--yes", "--json")


def held():
    return ok("status", "--target", "t", "--json").versions


def locked(profile="daily"):
    packages = json.loads(Path("upsm.lock").read_text())["profiles"][profile]["packages"]
    return {entry["id"]: entry for entry in packages}


@pytest.fixture
def synced():
    qmod("trail", needs={"hooks": "^1.0.0"})
    qmod("sabers", needs={"hooks": "^1.0.0"})
    qmod("libs/hooks")
    profiles(daily=["trail"], other=["sabers"], bare=[])
    ok("sync", "daily", "--yes")


def test_switching_profiles_touches_only_what_differs_and_can_be_undone(synced):
    before = contents("headset")
    qmod("libs/hooks2", "hooks", "1.1.0")
    assert sync("other").changes == {
        f"{MODS}/libsabers.so": "create",
        f"{MODS}/libtrail.so": "delete",
    }
    ok("undo", "--target", "t", "--yes")
    assert contents("headset") == before


def test_an_empty_profile_empties_the_target(synced):
    assert sync("bare").code == 0
    assert contents("headset") == {}


def test_a_second_sync_changes_neither_target_nor_lock(synced):
    before = Path("upsm.lock").read_bytes()
    assert sync("daily").changes == {}
    assert Path("upsm.lock").read_bytes() == before


def test_the_lock_holds_a_version_until_update(synced):
    qmod("libs/hooks2", "hooks", "1.1.0")
    qmod("libs/hooks3", "hooks", "2.0.0")
    shutil.rmtree("headset")
    assert (sync("daily").code, held()["hooks"]) == (0, "1.0.0")
    assert (sync("daily", "--update").code, held()["hooks"]) == (0, "1.1.0")
    assert locked()["hooks"]["origin"] == "libs/hooks2/mod.json"


def test_a_version_that_no_longer_fits_moves_alone():
    qmod("trail", needs={"hooks": "^1.0.0", "ui": "*"})
    qmod("libs/hooks")
    qmod("libs/ui")
    profiles(daily=["trail"])
    ok("sync", "daily", "--yes")
    qmod("libs/hooks2", "hooks", "2.0.0")
    qmod("libs/ui2", "ui", "2.0.0")
    ok("set", "trail", "dependencies[0].version", "^2.0.0")
    assert sync("daily", "--locked").code == 1
    ok("sync", "daily", "--yes")
    assert held() == {"hooks": "2.0.0", "ui": "1.0.0", "trail": "1.0.0"}


@pytest.mark.parametrize("format", EVERY_FORMAT)
def test_a_locked_profile_is_rebuilt_in_another_place(format, tmp_path, monkeypatch):
    make_package, _, make_target = EVERY_FORMAT[format]
    monkeypatch.chdir(make_folder(tmp_path / "first", {}))
    package, target = make_package(), make_target()
    profiles(target, "jars", daily=[str(package)])
    shutil.copytree(".", "../second")
    ok("sync", "daily", "--yes")
    expected = contents(target)
    assert str(tmp_path) not in Path("upsm.lock").read_text()
    shutil.copy("upsm.lock", "../second")
    monkeypatch.chdir("../second")
    ok("sync", "daily", "--locked", "--yes")
    assert contents(target) == expected


@pytest.mark.parametrize(
    "change",
    [
        lambda: Path("libs/hooks/libhooks.so").write_text("other"),
        lambda: Path("trail/libtrail.so").write_text("other"),
        lambda: qmod("libs/hooks", version="1.0.1"),
        lambda: qmod("trail"),
        lambda: profiles(daily=["trail", "sabers"]),
        lambda: os.unlink("upsm.lock"),
    ],
)
def test_locked_refuses_anything_but_what_the_lock_records(synced, change):
    shutil.rmtree("headset")
    change()
    before = contents(".")
    assert sync("daily", "--locked").code == 1
    assert contents(".") == before


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('{"version": 2}', "newer-lock"),
        ("<<<<<<< ours", "damaged-lock"),
        ("[]", "damaged-lock"),
        ('{"version": 1, "profiles": {"daily": {"asked": [], "packages": [7]}}}', "damaged-lock"),
    ],
)
def test_a_newer_or_damaged_lock_is_left_untouched(synced, text, code):
    Path("upsm.lock").write_text(text)
    before = contents(".")
    assert sync("other", "--update").codes == [code]
    assert contents(".") == before


@pytest.mark.parametrize("mistake", ["packages: trail", "pakages: [trail]"])
def test_a_misread_profile_removes_nothing_and_hinders_no_other(synced, mistake):
    before, settings = contents("headset"), Path("upsm.yaml")
    settings.write_text(settings.read_text().replace('packages: ["trail"]', mistake))
    assert sync("daily").code == 1
    assert contents("headset") == before
    assert sync("other").code == 0


def test_a_refused_sync_writes_no_lock():
    qmod("trail")
    profiles(daily=["trail"])
    assert run("sync", "daily").code == 1
    assert not Path("upsm.lock").exists()


def test_the_profiles_order_is_the_load_order():
    ids = [str(reloaded(id)) for id in ("example.a", "example.b")]
    profiles(one=ids, two=ids[::-1])
    assert (sync("one").code, list(held())) == (0, ids)
    assert (sync("two").code, list(held())) == (0, ids[::-1])


def test_a_download_is_locked_by_address_and_hash(tmp_path, monkeypatch):
    def another_machine(name):
        monkeypatch.setenv("UPSM_TUI_HOME", str(tmp_path / name))
        shutil.rmtree("headset", ignore_errors=True)

    with Server() as server:
        address = server.put("/hooks.qmod", qmod("far/hooks.qmod").read_bytes())
        qmod("trail", needs={"hooks": {"version": "^1.0.0", "downloadIfMissing": address}})
        profiles(daily=["trail"])
        ok("sync", "daily", "--fetch", "--yes")
        assert locked()["hooks"]["origin"] == address

        another_machine("second")
        assert sync("daily", "--locked").code == 1
        assert sync("daily", "--locked", "--fetch").code == 0

        server.put("/hooks.qmod", qmod("far/hooks.qmod", version="1.1.0").read_bytes())
        assert (sync("daily", "--update", "--fetch").code, held()["hooks"]) == (0, "1.1.0")
        assert locked()["hooks"]["origin"] == address

        another_machine("third")
        server.put("/hooks.qmod", qmod("far/hooks.qmod", version="1.1.0", name="X").read_bytes())
        assert sync("daily", "--locked", "--fetch").code == 1


def test_files_of_format_version_1_still_open_and_rebuild():
    """The files in stored/ are never regenerated: every later version has to take them."""
    qmod("trail", needs={"hooks": "^1.0.0"})
    qmod("libs/hooks")
    qmod("libs/hooks2", "hooks", "1.1.0")
    shutil.copy(STORED / "upsm-1.yaml", "upsm.yaml")
    shutil.copy(STORED / "upsm-1.lock", "upsm.lock")
    ok("check", "upsm.yaml", "--strict")
    ok("sync", "daily", "--locked", "--yes")
    assert held() == {"hooks": "1.0.0", "trail": "1.0.0"}


def test_sync_puts_back_a_dependencys_missing_file(synced):
    before = contents("headset")
    Path("headset", MODS, "libhooks.so").unlink()
    ok("sync", "daily", "--locked", "--yes")
    assert contents("headset") == before


def test_damage_that_no_source_can_mend_is_reported(synced):
    Path("headset", MODS, "libhooks.so").write_text("mine")
    shutil.rmtree("libs/hooks")
    assert "file-changed" in sync("daily").codes
    assert sync("daily", "--locked").code == 1


def test_an_installed_copy_with_other_content_gives_way_to_the_locked_one(synced):
    before = contents("headset")
    make_folder(qmod("mine", "hooks"), {"libhooks.so": "mine"})
    ok("install", "mine", "--target", "t", "--yes")
    ok("sync", "daily", "--locked", "--yes")
    assert contents("headset") == before


def test_a_package_from_an_index_at_an_address_is_locked_to_it(tmp_path, monkeypatch):
    def publish(*versions):
        for version in versions:
            address = f"{server.address}/{version}.jar"
            server.put(f"/{version}.jar", indexed("index", version=version, address=address))
        listings = {
            "index.json": {"packages": [{"id": "lanterns"}]},
            "lanterns/index.json": {"versions": [{"id": version} for version in versions]},
        }
        return server.put_folder("/index", make_folder("index", listings))

    with Server() as server:
        address = publish("1.0.0")
        text = "targets: {t: {path: server}}\nprofiles: {daily: {target: t, packages: [lanterns]}}"
        make_folder(".", {"upsm.yaml": f'sources: ["{address}"]\n{text}\n'})
        ok("sync", "daily", "--fetch", "--yes")
        assert locked()["lanterns"]["origin"] == address
        publish("1.0.0", "1.1.0")
        shutil.rmtree("server")
        monkeypatch.setenv("UPSM_TUI_HOME", str(tmp_path / "second"))
        ok("sync", "daily", "--locked", "--fetch", "--yes")
    assert held() == {"lanterns": "1.0.0"}
