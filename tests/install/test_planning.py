"""What plans say, and that installing does just that, on a folder and on an image."""

import os

import pytest

from tests.install.bench import Bench, actions, codes, everything
from workbench import install
from workbench.errors import Refusal
from workbench.files.blob import Blob
from workbench.model.context import Context

SETTINGS = "System/Settings/en.txt"


def test_planning_writes_nothing(bench):
    mod = bench.mod("a", {"new/file": "x", SETTINGS: "mine"})
    before = everything(bench.root)
    plan = bench.plan(mod)
    assert actions(plan) == {SETTINGS: "replace", "new/file": "create"}
    assert plan.ok and not plan.idle and not plan.obstacles()
    assert install.recover(bench.target) == ()
    assert everything(bench.root) == before


def test_install_then_undo_leaves_no_trace(bench):
    mod = bench.mod("a", {"new/deep/file": "x", SETTINGS: "mine"})
    before = everything(bench.root)
    bench.install(mod)
    assert bench.files["new/deep/file"] == b"x" and bench.files[SETTINGS] == b"mine"
    assert bench.state.history == ("install a",)
    bench.undo()
    assert everything(bench.root) == before
    assert codes(install.plan_undo(bench.state).problems) == ["nothing-to-undo"]


def test_installing_again_changes_nothing_even_from_another_place(bench, tmp_path):
    bench.install(bench.mod("a", {"file": "x"}, appends={SETTINGS: "a\n"}))
    mod = Bench(tmp_path / "elsewhere").mod("a", {"file": "x"}, appends={SETTINGS: "a\n"})
    before = everything(bench.root)
    assert bench.plan(mod).idle
    bench.install(mod)
    assert everything(bench.root) == before


def test_an_upgrade_removes_leftovers_and_their_folders(bench):
    bench.install(bench.mod("a", {"a/old/x": "1", "a/same": "s", "a/lib": "1"}))
    plan = bench.plan(bench.mod("a", {"a/same": "s", "a/lib": "2"}, "2.0.0"))
    assert actions(plan) == {"a/lib": "replace", "a/old/x": "delete"}
    install.apply(plan)
    assert bench.listed() == ["a 2.0.0"]
    assert bench.state.files.entries("a") == {"lib": "file", "same": "file"}


def test_a_downgrade_has_to_be_asked_for(bench):
    bench.install(bench.mod("a", {"a": "2"}, "2.0.0"))
    old = bench.mod("a", {"a": "1"})
    assert codes(bench.plan(old).problems) == ["downgrade"]
    assert bench.plan(old, allow_downgrade=True).ok


def test_removing_one_patch_keeps_the_other(bench):
    for id in "ab":
        bench.install(bench.mod(id, appends={SETTINGS: f"{id}\n"}))
    assert bench.files[SETTINGS] == b"stock\na\nb\n"
    assert actions(bench.removal("a")) == {SETTINGS: "patch"}
    bench.remove("a")
    assert bench.files[SETTINGS] == b"stock\nb\n"
    bench.remove("b")
    assert bench.files[SETTINGS] == b"stock\n"


def test_a_patched_file_of_a_kept_package_comes_back_without_its_source(bench):
    mod = bench.mod("a", {"a/text": "one\n"})
    bench.install(mod, bench.mod("b", appends={"a/text": "two\n"}))
    os.unlink(mod.files.locate("a/text"))
    bench.remove("b")
    assert bench.files["a/text"] == b"one\n"


def test_a_displaced_folder_moves_and_moves_back(bench):
    before = bench.files
    mod = bench.mod("a", moves={"System/Launcher": "System/Stock"})
    plan = bench.plan(mod)
    assert [c[:4] for c in plan.changes] == [
        ("move", "System/Stock/main", "a", "System/Launcher/main")
    ]
    install.apply(plan)
    assert list(bench.state.files.entries("System")) == ["Settings", "Stock"]
    assert list(bench.state.untouched.entries("System")) == ["Launcher", "Settings"]
    bench.remove("a")
    assert bench.files == before


def test_a_shared_file_goes_with_its_last_user(bench):
    bench.install(bench.mod("a", {"lib": "same"}), bench.mod("b", {"lib": "same"}))
    assert bench.removal("a").changes == ()
    bench.remove("a")
    assert actions(bench.removal("b")) == {"lib": "delete"}


@pytest.mark.parametrize("other", ["lib", "LIB"])
def test_two_packages_that_want_one_path_conflict_but_still_show_their_files(bench, other):
    bench.install(bench.mod("a", {"lib": "1"}))
    plan = bench.plan(bench.mod("b", {other: "2", "b": "b"}))
    assert codes(plan.problems) == ["file-conflict"]
    assert actions(plan) == {"b": "create"}
    with pytest.raises(Refusal, match="a and b"):
        install.apply(plan)


def test_formats_share_a_target_but_not_a_path(bench):
    bench.install(bench.mod("a", {"a": "1"}))
    bench.install(bench.mod("b", {"b": "1"}, format="other"))
    assert codes(bench.plan(bench.mod("c", {"b": "2"})).problems) == ["file-conflict"]
    bench.remove("a")
    assert [part.package.id for part in bench.state.managed] == ["b"]
    assert "b" in bench.files and "a" not in bench.files


def test_an_identical_file_that_was_there_already_stays_after_removal(bench):
    mod = bench.mod("a", {SETTINGS: "stock\n"})
    assert bench.plan(mod).changes == () and not bench.plan(mod).idle
    bench.install(mod)
    bench.install(bench.mod("a", {SETTINGS: "new"}, "2.0.0"))
    bench.remove("a")
    assert bench.files[SETTINGS] == b"stock\n"


def test_content_that_is_only_foreseen_shows_but_cannot_be_installed(bench):
    plan = bench.plan(bench.mod("a", writes={"lib.so": None}))
    assert plan.ok and actions(plan) == {"lib.so": "create"}
    with pytest.raises(Refusal, match=r"lib\.so cannot be installed yet: not built"):
        install.apply(plan)


def test_with_no_target_everything_shows_and_nothing_installs(folder):
    folder.spec = None
    plan = folder.plan(folder.mod("a", {"a/b": "x"}))
    assert plan.ok and actions(plan) == {"a/b": "create"}
    assert codes(plan.obstacles()) == ["no-target"]


def test_a_folder_that_is_not_there_yet_is_empty(folder):
    folder.path = folder.root / "not" / "yet"
    folder.spec = str(folder.path)
    folder.install(folder.mod("a", {"a": "x"}))
    assert folder.files == {"a": b"x"}


def test_a_dependency_asked_for_by_name_becomes_explicit(bench):
    bench.install(bench.mod("a", needs={"lib": "*"}), needed=[bench.mod("lib", {"lib": "x"})])
    state = bench.state
    assert [part.explicit for part in state.managed] == [False, True]
    plan = bench.plan(state.managed[0].package, state=state)
    assert plan.changes == () and not plan.idle
    install.apply(plan)
    bench.remove("a")
    assert bench.listed() == ["lib 1.0.0"]


def test_another_installers_version_is_replaced_once_and_comes_back(tmp_path):
    bench = Bench(tmp_path, files={"theirs/a-1.0.0": "old", "theirs/b-1.0.0": "b"})
    before = bench.exactly()
    assert bench.listed() == ["a 1.0.0 (theirs)", "b 1.0.0 (theirs)"]
    for version in ("2.0.0", "3.0.0"):
        bench.install(bench.mod("a", {f"theirs/a-{version}": "new"}, version))
        assert bench.listed() == ["b 1.0.0 (theirs)", f"a {version}"]
        assert sorted(bench.files) == [f"theirs/a-{version}", "theirs/b-1.0.0"]
    bench.remove("a")
    assert bench.exactly() == before


def test_a_mod_whose_files_we_replaced_is_not_listed_twice(tmp_path):
    bench = Bench(tmp_path, files={"theirs/old-1.0.0": "old"})
    bench.install(bench.mod("new", {"theirs/old-1.0.0": "new"}))
    assert bench.listed() == ["new 1.0.0"]


def test_what_is_installed_is_the_same_objects_each_time(tmp_path):
    state = Bench(tmp_path, files={"theirs/a-1.0.0": "a"}).state
    first, second = (install.installed_in(state, "toy", Context()) for _ in range(2))
    assert first[0].package is second[0].package


def test_status_names_changed_and_missing_files_and_installing_again_repairs_them(folder):
    mod = folder.mod("a", {"edited": "x", "lost": "y", "fine": "z"})
    folder.install(mod)
    assert install.verify(folder.state) == ()
    (folder.path / "edited").write_text("by the user")
    (folder.path / "lost").unlink()
    assert codes(install.verify(folder.state)) == ["file-changed", "installed-file-missing"]
    assert actions(folder.plan(folder.mod("b", {"b": "b"}))) == {"b": "create"}
    plan = folder.plan(mod)
    assert actions(plan) == {"edited": "replace", "lost": "create"}
    assert codes(plan.problems) == ["change-replaced"]
    install.apply(plan)
    assert install.verify(folder.state) == ()
    folder.undo()
    assert folder.files["edited"] == b"by the user"


def test_what_a_game_saved_in_a_mods_folder_survives_other_installs(folder):
    folder.install(folder.mod("a", {"Mods/a/lib": "x"}, clears=["Mods/a"]))
    (folder.path / "Mods/a/save").write_text("progress")
    assert actions(folder.plan(folder.mod("b", {"b": "b"}))) == {"b": "create"}
    folder.remove("a")
    assert folder.files["Mods/a/save"] == b"progress"


def test_new_files_and_kept_packages_are_not_read_for_a_plan(folder, monkeypatch):
    folder.install(folder.mod("kept", {"kept": "x"}))
    mod = folder.mod("a", {"new": "y"})
    os.utime(mod.files.locate("new"), (1, 1))
    monkeypatch.setattr(Blob, "chunks", lambda blob: pytest.fail(f"read {blob.label}"))
    assert actions(folder.plan(mod)) == {"new": "create"}


def test_an_install_stores_no_second_copy_of_its_files(folder):
    folder.install(folder.mod("a", {"big": "x" * 100_000}))
    assert list(everything(folder.path).values()).count(b"x" * 100_000) == 1


def test_content_that_is_gone_for_good_is_named(folder):
    folder.install(folder.mod("a", {"text": "one\n"}))
    (folder.path / "text").unlink()
    plan = folder.plan(folder.mod("b", appends={"text": "two\n"}))
    assert codes(plan.problems) == ["content-lost"]
