import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.running import environment, ok, on_terminal, run
from tests.cli.samples import EVERY_FORMAT, MODS, STRINGS, image, indexed, qmod, reloaded, upsm
from tests.making import contents, make_folder
from tests.serving import Server


@pytest.mark.parametrize("format", EVERY_FORMAT)
def test_install_does_what_was_planned_and_remove_and_undo_take_it_back(format):
    make_package, id, make_target = EVERY_FORMAT[format]
    package, target = make_package(), make_target()
    os.makedirs("jars", exist_ok=True)
    at, before = ["--target", target, "--json"], contents(target)
    planned = ok("plan", package, "--source", "jars", *at).changes
    assert contents(target) == before

    assert ok("install", package, "--source", "jars", *at, "--yes").changes == planned
    after = contents(target)
    differing = {path for path in {*before, *after} if before.get(path) != after.get(path)}
    assert differing == set(planned) != set()
    assert ok("status", *at).versions == {id: "1.0.0"}
    assert ok("install", package, "--source", "jars", *at).changes == {}

    ok("remove", id, *at, "--yes")
    assert contents(target) == before
    ok("undo", *at, "--yes")
    assert contents(target) == after
    ok("undo", *at, "--yes")
    assert contents(target) == before
    assert run("undo", *at, "--yes").codes == ["nothing-to-undo"]


def test_a_change_names_its_package_and_source():
    qmod("trail")
    result = ok("plan", "trail", "--json")
    assert result.codes == ["empty-target"]
    source = os.path.join("trail", "libtrail.so")
    assert result.json["changes"] == [
        {"action": "create", "path": f"{MODS}/libtrail.so", "package": "trail", "source": source}
    ]


def test_with_no_terminal_and_no_yes_nothing_changes():
    qmod("trail")
    code, out, err = run("install", "trail", "--target", "headset")
    assert (code, "libtrail.so" in out, "--yes" in err) == (1, True, True)
    assert run("install", "trail", "--target", "headset", "--json").codes == ["unconfirmed"]
    assert not Path("headset").exists()


@pytest.mark.parametrize(("typed", "code"), [(b"y\n", 0), (b"\n", 1), (b"\x04", 1)])
def test_on_a_terminal_it_shows_the_plan_and_asks(typed, code):
    qmod("trail")
    result, screen = on_terminal("install", "trail", "--target", "headset", typed=typed)
    assert screen.index("libtrail.so") < screen.index("[y/N]")
    assert result == code
    assert Path("headset").exists() == ("%" in screen) == (code == 0)


def test_diff_shows_what_a_patch_does_to_the_targets_own_file():
    out = ok("plan", upsm(), "--target", image(strings="\n\n" + STRINGS), "--diff").out
    assert "hunk 1 at line 3: offset, 2 lines later" in out
    assert '+  "night": "Night mode",' in out


def test_a_failed_hunk_shows_expected_beside_found_and_blocks_the_install():
    target = image(strings='{\n  "other": 1,\n  "about": "About"\n}\n')
    make_folder(upsm(), {"Settings.gen/geninfo": "options=-F0 -p1 -d src/\npath=src/\n"})
    before = target.read_bytes()
    result = run("install", "night.upsm", "--target", target, "--diff", "--yes")
    assert result.code == 1
    assert '"sleep": "Sleep", !   "other": 1,' in result.out
    assert target.read_bytes() == before


def test_output_leaves_the_first_image_as_it_is():
    before = image().read_bytes()
    ok("install", upsm(), "--target", "os.pdos", "--output", "new.pdos", "--yes")
    assert Path("os.pdos").read_bytes() == before
    assert b"Night mode" in contents("new.pdos")["System/Settings.pdx/en.json"]
    assert run("install", "night.upsm", "--target", "disk", "--output", "x.pdos").code == 2


def test_a_blocked_plan_still_lists_what_it_foresees():
    qmod("trail", needs={"hooks": "*"})
    result = run("plan", "trail", "--json")
    assert (result.code, result.changes) == (1, {f"{MODS}/libtrail.so": "create"})


def test_a_package_too_broken_to_name_a_version_is_not_an_empty_plan():
    make_folder("lanterns", {"package.json": '{"specVersion": 0, "id": "lanterns",, }'})
    result = run("plan", "lanterns", "--json")
    assert (result.code, "syntax" in " ".join(result.codes)) == (1, True)


def test_going_back_a_version_needs_the_flag():
    qmod("new", "trail", "2.0.0")
    qmod("old", "trail", "1.0.0")
    at = ["--target", "headset", "--yes", "--json"]
    ok("install", "new", *at)
    assert run("install", "old", *at).codes == ["downgrade"]
    assert "trail 2.0.0 -> 1.0.0" in ok("install", "old", *at[:-1], "--allow-downgrade").out


def test_status_tells_dependencies_apart_and_notices_a_changed_file():
    qmod("trail", needs={"hooks": "*"})
    qmod("libs/hooks")
    ok("install", "trail", "--source", "libs", "--target", "headset", "--yes")
    assert ok("status", "--target", "headset").out.splitlines() == [
        "hooks  1.0.0  dependency",
        "trail  1.0.0  asked for",
    ]
    Path("headset", MODS, "libhooks.so").write_text("mine")
    result = run("status", "--target", "headset", "--json")
    assert (result.code, result.codes, len(result.versions)) == (1, ["file-changed"], 2)
    ok("install", "hooks", "--source", "libs", "--target", "headset", "--yes")
    ok("status", "--target", "headset")


def test_status_first_ends_a_transaction_that_was_killed():
    script = (
        "import os, sys\n"
        "from workbench.cli import main\n"
        "def die(event, given):\n"
        "    if event == 'os.rename' and str(given[1]).endswith('ledger.json'):\n"
        "        os._exit(9)\n"
        "sys.addaudithook(die)\n"
        "main(['install', 'trail', '--target', 'headset', '--yes'])"
    )
    qmod("trail")
    assert subprocess.run([sys.executable, "-c", script], env=environment()).returncode == 9
    assert "interrupted" in run("plan", "trail", "--target", "headset", "--json").codes
    assert ok("status", "--target", "headset", "--json").codes == ["recovered"]
    assert contents("headset") == {}


def test_order_rearranges_but_keeps_a_dependency_first():
    reloaded("mods/example.a", needs=["example.lib"])
    reloaded("mods/example.b")
    reloaded("libs/example.lib")
    at = ["--target", "loader", "--json"]
    ok("install", "mods", "--source", "libs", *at, "--yes")
    result = ok("order", "example.b", "example.a", "example.lib", *at, "--yes")
    assert "order-adjusted" in result.codes
    rows = [(one["id"], one["explicit"]) for one in ok("status", *at).json["packages"]]
    assert rows == [("example.b", True), ("example.lib", False), ("example.a", True)]


def test_a_target_may_be_a_name_from_the_workspace_file():
    qmod("trail")
    make_folder(".", {"upsm.yaml": "targets:\n  quest: {path: devices/one, format: qmod}\n"})
    ok("install", "trail", "--target", "quest", "--yes")
    assert list(contents("devices/one")) == [f"{MODS}/libtrail.so"]


def test_a_name_is_not_taken_for_a_new_folder_when_the_workspace_file_is_broken():
    qmod("trail")
    make_folder(".", {"upsm.yaml": "targets:\n  quest: {path: devices/one\n"})
    assert run("install", "trail", "--target", "quest", "--yes").code == 1
    assert not Path("quest").exists()


def test_nothing_is_downloaded_without_fetch_and_the_cache_serves_a_second_install():
    with Server() as server:
        address = server.put("/hooks.qmod", qmod("far/hooks.qmod").read_bytes())
        qmod("trail", needs={"hooks": {"version": "^1.0.0", "downloadIfMissing": address}})
        refused = run("install", "trail", "--target", "one", "--yes")
        assert (refused.code, address in refused.err, server.paths) == (1, True, [])
        ok("install", "trail", "--target", "one", "--yes", "--fetch")
    ok("install", "trail", "--target", "two", "--yes")
    assert contents("one") == contents("two")
    assert len(contents("two")) == 2


def test_an_artifact_with_the_wrong_hash_leaves_the_target_untouched():
    with Server() as server:
        content = indexed("index", address=f"{server.address}/lanterns.jar")
        words = ["install", "lanterns", "--source", "index", "--target", "server", "--fetch"]
        server.put("/lanterns.jar", content.upper())
        assert run(*words, "--yes").code == 1
        assert not Path("server").exists()
        server.put("/lanterns.jar", content)
        ok(*words, "--yes")
    assert list(contents("server").values()) == [content]


@pytest.mark.parametrize("newer", ["lib2", "lib@^2.0.0"])
def test_an_upgrade_that_an_installed_package_would_not_accept_is_refused(newer):
    qmod("a", needs={"lib": "^1.0.0"})
    qmod("lib1", "lib")
    qmod("lib2", "lib", "2.0.0")
    ok("install", "a", "--source", "lib1", "--target", "t", "--yes")
    before = contents("t")
    refused = run("install", newer, "--source", "lib2", "--target", "t", "--yes")
    assert refused.code == 1
    assert "needs lib ^1.0.0" in refused.err
    assert "can be found" not in refused.err
    assert contents("t") == before
