"""An upgrade takes along the dependencies that only the old version needed."""

from tests.cli.running import ok, run
from tests.cli.samples import MODS, qmod
from tests.making import contents

AT = ("--target", "headset", "--source", "libs", "--yes", "--json")


def held():
    return ok("status", "--target", "headset", "--json").versions


def with_old_trail():
    qmod("libs/core")
    qmod("libs/hooks", needs={"core": "^1.0.0"})
    ok("install", qmod("old", "trail", needs={"hooks": "^1.0.0"}), *AT)


def test_they_go_in_the_same_plan_and_one_undo_brings_them_back():
    with_old_trail()
    before = contents("headset")
    result = ok("install", qmod("new", "trail", "2.0.0"), *AT)
    assert result.changes[f"{MODS}/libhooks.so"] == result.changes[f"{MODS}/libcore.so"] == "delete"
    assert result.codes.count("no-longer-needed") == 2
    assert held() == {"trail": "2.0.0"}
    ok("undo", "--target", "headset", "--yes")
    assert contents("headset") == before


def test_one_that_the_new_version_needs_stays():
    with_old_trail()
    ok("install", qmod("new", "trail", "2.0.0", needs={"core": "^1.0.0"}), *AT)
    assert set(held()) == {"trail", "core"}


def test_one_that_was_asked_for_stays_with_what_it_needs():
    with_old_trail()
    ok("install", "hooks", *AT)
    ok("install", qmod("new", "trail", "2.0.0"), *AT)
    assert set(held()) == {"trail", "hooks", "core"}


def test_one_that_another_package_needs_stays():
    with_old_trail()
    ok("install", qmod("sabers", needs={"core": "^1.0.0"}), *AT)
    ok("install", qmod("new", "trail", "2.0.0"), *AT)
    assert set(held()) == {"trail", "sabers", "core"}


def test_one_that_is_going_does_not_block_the_upgrade():
    with_old_trail()
    qmod("libs/core2", "core", "2.0.0")
    ok("install", qmod("new", "trail", "2.0.0", needs={"core": "^2.0.0"}), *AT)
    assert held() == {"trail": "2.0.0", "core": "2.0.0"}


def test_one_that_is_going_is_not_upgraded_to_fit():
    with_old_trail()
    qmod("libs/core2", "core", "2.0.0")
    qmod("libs/hooks2", "hooks", "2.0.0", needs={"core": "^2.0.0"})
    ok("install", qmod("new", "trail", "2.0.0", needs={"core": "^2.0.0"}), *AT)
    assert held() == {"trail": "2.0.0", "core": "2.0.0"}


def test_a_blocked_upgrade_foresees_no_removal():
    with_old_trail()
    result = run("install", qmod("new", "trail", "2.0.0", needs={"absent": "^1.0.0"}), *AT)
    assert result.code == 1
    assert "delete" not in result.changes.values()
