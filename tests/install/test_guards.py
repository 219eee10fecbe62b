"""No path, symlink or name makes an install write where it should not."""

import os

import pytest

from tests.install.bench import Bench, actions, codes, everything
from tests.making import make_folder
from workbench import install
from workbench.errors import Refusal
from workbench.install.sites import folder as folder_site

symlinks = pytest.mark.skipif(os.name == "nt", reason="symlinks need a privilege")


def refusal_of(bench, plan):
    before = everything(bench.root)
    with pytest.raises(Refusal) as caught:
        install.apply(plan)
    assert everything(bench.root) == before
    return caught.value


@pytest.mark.parametrize(
    "path",
    [
        "../outside",
        "a/../../outside",
        "..\\outside",
        "{root}/outside",
        "C:/outside",
        "nul\0byte",
        ".upsm-tui/ledger.json",
        "./.UPSM-TUI/backups/x",
        ".upsm-tui./x",
        "nested/.upsm-tui/x",
        "",
    ],
)
@pytest.mark.parametrize("way", ["writes", "appends"])
def test_a_path_that_leaves_the_target_or_enters_its_records_is_refused(bench, path, way):
    path = path.format(root=bench.root)
    refusal = refusal_of(bench, bench.plan(bench.mod("a", **{way: {path: "x"}})))
    assert refusal.code.name == "unsafe-path"
    assert path.removeprefix("./") in refusal.message


def test_clearing_the_whole_target_spares_the_records(folder):
    folder.install(folder.mod("a", {"a": "x"}))
    folder.install(folder.mod("b", clears=["."]))
    assert folder.files == {"a": b"x"} and len(folder.state.history) == 2


@symlinks
@pytest.mark.parametrize("detail", [{"writes": {"mods/x": "x"}}, {"clears": ["mods"]}])
@pytest.mark.parametrize("to", ["../outside", ".upsm-tui"])
def test_a_linked_folder_is_no_way_out(folder, detail, to):
    folder.install(folder.mod("first", {"first": "x"}))
    make_folder(folder.root / "outside", {"theirs": "x"})
    (folder.path / "mods").symlink_to(to)
    refusal = refusal_of(folder, folder.plan(folder.mod("a", **detail)))
    assert refusal.code.name == "unsafe-path" and refusal.file.endswith("mods")


@symlinks
def test_a_link_planted_after_the_preview_is_no_way_out(folder):
    (folder.path / "mods").mkdir()
    plan = folder.plan(folder.mod("a", {"mods/x": "x"}))
    (folder.path / "mods").rename(folder.root / "outside")
    (folder.path / "mods").symlink_to("../outside")
    assert refusal_of(folder, plan).code.name == "unsafe-path"


@symlinks
def test_a_linked_folder_inside_the_target_is_followed(folder):
    (folder.path / "mods").symlink_to("System")
    before = folder.exactly()
    folder.install(folder.mod("a", {"mods/x": "x"}))
    assert folder.files["System/x"] == b"x"
    folder.remove("a")
    assert folder.exactly() == before


@symlinks
def test_one_file_under_two_names_is_refused_and_rolled_back(folder):
    (folder.path / "mods").symlink_to("System")
    plan = folder.plan(folder.mod("a", {"mods/x": "1", "System/x": "2"}))
    assert refusal_of(folder, plan).code.name == "path-clash"


@symlinks
def test_a_linked_file_is_replaced_rather_than_written_through(folder):
    outside = make_folder(folder.root / "outside", {"file": "theirs"}) / "file"
    (folder.path / "file").symlink_to(outside)
    folder.install(folder.mod("a", {"file": "ours"}))
    assert outside.read_text() == "theirs" and folder.exactly()["file"] == b"ours"
    folder.remove("a")
    assert os.readlink(folder.path / "file") == str(outside)


@symlinks
@pytest.mark.parametrize("name", ["", "ledger.json", "lock", "backups", "staging", "history"])
def test_records_that_are_symlinks_are_refused(folder, name):
    plan = folder.plan(folder.mod("a", {"System/Launcher/main": "x"}))
    link = folder.path / ".upsm-tui" / name
    link.parent.mkdir(exist_ok=True)
    link.symlink_to(make_folder(folder.root / "outside", {"theirs": "x"}))
    assert refusal_of(folder, plan).code.name == "unsafe-path"
    with pytest.raises(Refusal, match="symlink"):
        install.read_target(folder.target)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_in_the_way_is_refused_without_waiting(folder):
    os.mkfifo(folder.path / "file")
    assert codes(folder.plan(folder.mod("a", {"file": "x"})).problems) == ["unreadable"]


@pytest.mark.parametrize(
    "writes", [{"System": "x"}, {"System/Launcher/main/x": "x"}, {"new": "x", "new/x": "x"}]
)
def test_a_file_and_a_folder_cannot_share_a_path(bench, writes):
    assert codes(bench.plan(bench.mod("a", writes=writes)).problems) == ["path-clash"]


@pytest.mark.parametrize("path", ["aux.txt", "CON/x", "dot./x", "what?"])
def test_a_name_that_windows_refuses_warns_elsewhere_and_blocks_there(folder, monkeypatch, path):
    for on_windows, severity in ((False, "warning"), (True, "error")):
        monkeypatch.setattr(folder_site.FolderSite, "windows_names", on_windows)
        (found,) = folder.plan(folder.mod("a", writes={path: "x"})).problems
        assert (found.code, found.severity) == ("unportable-file-name", severity)


def test_a_name_too_long_for_any_disk_blocks(bench):
    assert not bench.plan(bench.mod("a", writes={"x" * 300: "x"})).ok


@pytest.mark.parametrize("kind", ["folder", "image"])
def test_where_case_is_ignored_a_path_means_the_file_that_is_there(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(folder_site, "ignores_case", lambda folder: True)
    bench = Bench(tmp_path, kind, {"Mods/Lib.dll": "theirs"})
    mod = bench.mod("a", writes={"mods/lib.DLL": "ours", "New/a": "a", "new/b": "b"})
    expected = {"Mods/Lib.dll": "replace", "New/a": "create", "New/b": "create"}
    assert actions(bench.plan(mod)) == expected
    bench.install(mod)
    assert bench.plan(mod).idle
    bench.remove("a")
    assert bench.files == {"Mods/Lib.dll": b"theirs"}


def test_whether_a_disk_ignores_case_is_told_without_writing(tmp_path):
    (tmp_path / "Probe").touch()
    assert folder_site.ignores_case(str(tmp_path / "not yet")) == (tmp_path / "pROBE").exists()
