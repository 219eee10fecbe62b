"""The real adb client and server, against a stand-in device."""

import itertools
import os
import sys
from pathlib import Path

import pytest

from tests.install.bench import Bench, actions, codes, everything
from tests.install.headset import Headset, Server
from tests.making import make_folder
from workbench import install
from workbench.errors import Refusal
from workbench.model.context import Context

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the stand-in needs Linux's tools")

AWKWARD = [
    "a b",
    "it's",
    '"q"',
    "$(touch x)",
    "`x`;&|",
    "-rf",
    "*",
    "new\nline",
    "ü雪",
    "..a",
    ".b",
]


@pytest.fixture(scope="module")
def server(program, tmp_path_factory):
    server = Server(program("adb"), tmp_path_factory.mktemp("adb"))
    yield server
    server.stop()


@pytest.fixture
def headset(tmp_path):
    return Headset(make_folder(tmp_path / "quest", {"sdcard/mods/old.so": "old"}))


@pytest.fixture
def bench(server, headset, tmp_path, monkeypatch):
    for name, value in server.environment.items():
        monkeypatch.setenv(name, value)
    bench = Bench(tmp_path)
    bench.spec, bench.tools, bench.path = "adb:", {"adb": server.command}, headset.root
    return bench


@pytest.fixture
def plugged(server, headset):
    with server.plugged_in(headset):
        yield


def test_awkward_names_install_verify_remove_and_undo(bench, headset, plugged, user_home):
    make_folder(headset.root, {f"sdcard/{name}/theirs {name}": name for name in AWKWARD})
    before = bench.exactly()
    writes = {f"sdcard/{name}/{kind}{name}": "new" for name in AWKWARD for kind in ("", "theirs ")}
    mod = bench.mod("a", writes=writes | {"sdcard/new/big": bytes(range(256)) * 9000})
    plan = bench.plan(mod)
    assert actions(plan)["sdcard/it's/theirs it's"] == "replace" and bench.exactly() == before
    assert list(user_home.iterdir()) == []
    install.apply(plan)
    assert {path: bench.files[path] for path in writes} == dict.fromkeys(writes, b"new")
    assert install.verify(bench.state) == () and bench.plan(mod).idle
    assert (user_home / "state/devices/SERIAL-quest/ledger.json").is_file()
    installed = bench.exactly()
    bench.remove("a")
    assert bench.exactly() == before
    bench.undo()
    assert bench.exactly() == installed
    bench.undo()
    assert bench.exactly() == before


def test_many_files_take_no_more_round_trips_than_a_few(bench, headset, plugged):
    def trips(count):
        start = headset.requests
        writes = {f"sdcard/{count}/{n % 5}/{n}": str(n) for n in range(count)}
        bench.install(bench.mod("a", writes=writes))
        bench.undo()
        return headset.requests - start

    assert trips(100) == trips(5)


def test_another_installers_many_mods_are_found_in_a_few_round_trips(bench, headset, plugged):
    for number in range(30):
        manifest = {"_QPVersion": "1.2.0", "id": f"mod{number}", "version": "1.0.0"}
        record = f"sdcard/ModData/com.example.game/Packages/1.0/mod{number}/mod.json"
        make_folder(headset.root, {record: manifest})
    found = install.installed_in(bench.state, "qmod", Context(game="com.example.game"))
    assert sorted(part.package.id for part in found) == sorted(f"mod{n}" for n in range(30))
    assert headset.requests < 20


def test_a_file_changed_on_the_device_stops_a_plan_and_a_removal(bench, headset, plugged):
    bench.install(bench.mod("a", appends={"sdcard/mods/old.so": " patched"}))
    assert bench.files["sdcard/mods/old.so"] == b"old patched"
    plan = bench.removal("a")
    (headset.root / "sdcard/mods/old.so").write_text("the user's")
    with pytest.raises(Refusal, match="plan again"):
        install.apply(plan)
    assert codes(bench.removal("a").problems) == ["file-changed"]


def test_unplugging_at_any_point_is_put_right_once_it_is_back(bench, headset, server):
    mod = bench.mod("a", {"sdcard/mods/old.so": "new", "sdcard/new/a": "a", "sdcard/new/b": "b"})
    before, half_done = bench.exactly(), False
    for number in itertools.count(1):
        with server.plugged_in(headset):
            install.recover(bench.target)
            if bench.listed():
                break
            assert everything(headset.root / "sdcard") == {"mods": None, "mods/old.so": b"old"}
            plan = bench.plan(mod)
            headset.unplug_at = headset.requests + number
            try:
                install.apply(plan)
            except Refusal as refusal:
                assert refusal.code.name == "device-lost" and "unplugged" in refusal.message
                half_done |= bench.files["sdcard/mods/old.so"] == b"new"
    assert half_done and bench.files["sdcard/new/b"] == b"b"
    with server.plugged_in(headset):
        bench.undo()
    assert bench.exactly() == before


def test_a_command_that_the_device_refuses_is_quoted_and_rolled_back(bench, headset, plugged):
    before, last = bench.exactly(), b"mv -f '/sdcard/z/"
    headset.edit_script = lambda script: script.replace(last, b"echo No space >&2; false " + last)
    with pytest.raises(Refusal, match='could not put the files in place: "No space"'):
        bench.install(bench.mod("a", {"sdcard/mods/old.so": "new", "sdcard/z/z": "z"}))
    assert bench.exactly() == before and bench.state.problems == ()


def test_a_file_changed_after_an_interruption_is_kept(bench, headset, server):
    def pull_the_cable_next(done, total, what):
        if what == "checking the target":
            headset.unplug_at = headset.requests + 2

    with server.plugged_in(headset), pytest.raises(Refusal, match="unplugged"):
        plan = bench.plan(bench.mod("a", {"sdcard/mods/old.so": "new"}))
        install.apply(plan, progress=pull_the_cable_next)
    (headset.root / "sdcard/mods/old.so").write_text("the user's")
    with server.plugged_in(headset):
        _, rescued = install.recover(bench.target)
    assert Path(rescued.file).read_text() == "the user's"
    assert bench.files["sdcard/mods/old.so"] == b"old"


def refusal(bench):
    with pytest.raises(Refusal) as caught:
        install.read_target(bench.target)
    return caught.value


def test_no_device(bench):
    assert refusal(bench).code.name == "no-device"


def test_no_adb(bench):
    bench.tools = {"adb": [os.fspath(bench.root / "missing")]}
    assert "platform tools" in refusal(bench).message


def test_several_devices_have_to_be_told_apart(bench, headset, plugged, server, tmp_path):
    with server.plugged_in(Headset(tmp_path / "second")) as second:
        assert f"adb:{second.serial}" in refusal(bench).message
        bench.spec = "adb:nobody"
        assert "no device nobody" in refusal(bench).message
        bench.spec = f"adb:{headset.serial}"
        assert bench.state.files.read("sdcard/mods/old.so") == b"old"


def test_a_device_that_does_not_trust_this_computer(bench, server, tmp_path):
    with server.plugged_in(Headset(tmp_path / "new", trusting=False)):
        assert refusal(bench).code.name == "device-unauthorised"
