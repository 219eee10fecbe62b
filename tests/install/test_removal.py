"""Removing packages, and stepping back through history."""

import os

import pytest

from tests.install.bench import Bench, actions, codes
from workbench import install
from workbench.errors import Refusal


@pytest.fixture
def chain(folder):
    base = folder.mod("base", {"base": "b"})
    lib = folder.mod("lib", {"lib": "l"}, needs={"base": "^1.0.0"})
    folder.install(folder.mod("app", {"app": "a"}, needs={"lib": "*"}), needed=[base, lib])
    return folder


def test_a_dependent_is_never_broken(chain):
    (found,) = chain.removal("base").problems
    assert found.code == "still-needed" and "lib 1.0.0 needs base" in found.message


def test_dependencies_that_nothing_needs_go_too(chain):
    chain.install(chain.mod("tool", needs={"base": "*"}))
    assert actions(chain.removal("app")) == {"app": "delete", "lib": "delete"}
    chain.remove("app")
    assert chain.listed() == ["base 1.0.0", "tool 1.0.0"]


def test_another_installers_mod_counts_as_a_dependent(tmp_path):
    bench = Bench(tmp_path, files={"theirs/user-1.0.0": "needs lib"})
    bench.install(bench.mod("lib", {"lib": "l"}))
    assert codes(bench.removal("lib").problems) == ["still-needed"]
    assert "another installer" in bench.removal("user").problems[0].message


def test_a_restored_version_may_serve_the_dependent(tmp_path):
    bench = Bench(tmp_path, files={"theirs/lib-1.0.0": "old"})
    bench.install(bench.mod("lib", {"lib": "l"}, "1.5.0"), bench.mod("a", needs={"lib": "^1.0.0"}))
    assert bench.removal("lib").ok
    bench.install(bench.mod("b", needs={"lib": "^1.5.0"}))
    assert codes(bench.removal("lib").problems) == ["still-needed"]


def test_a_nested_package_lives_and_goes_with_its_carrier(folder):
    nested = folder.mod("nested", {"never": "laid"})
    folder.install(folder.mod("api", {"api": "x"}, bundles=[nested]), carried=[nested])
    folder.install(folder.mod("user", needs={"nested": "*"}))
    assert "never" not in folder.files
    assert "nested in another" in folder.removal("nested").problems[0].message
    assert codes(folder.removal("api").problems) == ["still-needed"]
    folder.remove("api", "user")
    assert folder.listed() == []


def test_an_unknown_id_gets_a_suggestion(chain):
    assert chain.removal("bases").problems[0].message.endswith('did you mean "base"?')


@pytest.mark.parametrize("way", ["remove", "undo"])
def test_a_file_changed_by_the_user_stops_it_by_name(folder, way):
    folder.install(folder.mod("a", {"a/config": "x", "a/lib": "y"}))
    (folder.path / "a/config").write_text("mine")
    with pytest.raises(Refusal, match="a/config has changed"):
        folder.remove("a") if way == "remove" else folder.undo()
    (folder.path / "a/config").unlink()
    folder.remove("a") if way == "remove" else folder.undo()
    assert not (folder.path / "a").exists()


@pytest.mark.parametrize("way", ["remove", "undo"])
def test_folders_that_we_did_not_make_or_that_hold_the_users_files_stay(folder, way):
    (folder.path / "mods").mkdir()
    folder.install(folder.mod("a", {"mods/a": "x", "ours/a": "x", "gone/a": "x"}))
    (folder.path / "ours/save").write_text("mine")
    folder.remove("a") if way == "remove" else folder.undo()
    assert {"mods", "ours", "ours/save"} <= set(folder.exactly())
    assert "gone" not in folder.exactly()


def test_undo_steps_back_through_installs_and_removals(bench):
    seen = [bench.exactly()]
    for act in (
        lambda: bench.install(bench.mod("a", {"a": "1"}, clears=["System/Launcher"])),
        lambda: bench.install(bench.mod("a", {"b": "2"}, "2.0.0")),
        lambda: bench.remove("a"),
    ):
        act()
        seen.append(bench.exactly())
    assert install.plan_undo(bench.state).title == "undo remove a 2.0.0"
    for earlier in reversed(seen[:-1]):
        bench.undo()
        assert bench.exactly() == earlier


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_modes_are_installed_and_restored(folder):
    old = folder.path / "System/Launcher/main"
    old.chmod(0o640)
    mod = folder.mod("a", {"System/Launcher/main": "new"})
    os.chmod(mod.files.locate("System/Launcher/main"), 0o755)
    folder.install(mod)
    assert old.stat().st_mode & 0o100
    folder.remove("a")
    assert old.stat().st_mode & 0o777 == 0o640
