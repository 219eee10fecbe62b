"""Whatever goes wrong, the target ends wholly before or wholly after."""

import errno
import itertools
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import pytest

from tests.install.bench import Bench, codes, everything
from tests.install.faults import at_call, disk_full, exit_code, killed_at, start_child
from tests.making import make_zip
from workbench import install
from workbench.errors import Refusal
from workbench.install import flushing, locking

SETTINGS = "System/Settings/en.txt"
forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


@pytest.fixture(autouse=True)
def quick_and_repeatable(monkeypatch):
    """Killing a process loses no unflushed data, so flushing only makes these tests slow."""

    def fsync(descriptor):
        os.fstat(descriptor)

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")


class Story:
    """A change that creates, patches, deletes, and turns a folder into a file, or its reverse."""

    def __init__(self, bench, way):
        self.bench = bench
        files = {"new/deep/file": "x", "System/Launcher": "a file now"}
        mod = bench.mod("a", files, clears=["System/Launcher"], appends={SETTINGS: "a\n"})
        if way == "upgrade":
            bench.install(bench.mod("a", {"new/old": "1"}, "0.1.0"))
        elif way != "install":
            bench.install(mod)
        self.act = {"remove": lambda: bench.remove("a"), "undo": bench.undo}.get(
            way, lambda: bench.install(mod)
        )
        self.home = bench.path.parent if bench.path.is_file() else bench.path
        self.saved = shutil.copytree(self.home, bench.root / "saved")
        self.before = self.seen()
        self.act()
        self.after = self.seen()
        assert self.before != self.after

    def seen(self):
        return self.bench.exactly(), self.bench.listed(), self.bench.state.history

    def rewind(self):
        shutil.rmtree(self.home)
        shutil.copytree(self.saved, self.home)

    def outcome(self):
        """After the next command, the target is whole and its history still leads back."""
        install.recover(self.bench.target)
        state, seen = self.bench.state, self.seen()
        assert seen in (self.before, self.after)
        assert not os.path.exists(state.site.records.path("rescued"))
        assert state.problems == () and install.verify(state) == ()
        while self.bench.state.history:
            self.bench.undo()
        assert self.bench.files == {SETTINGS: b"stock\n", "System/Launcher/main": b"stock launcher"}
        return "before" if seen == self.before else "after"


@forks
@pytest.mark.parametrize("way", ["install", "upgrade", "remove", "undo"])
def test_a_kill_at_every_step_leaves_the_target_whole(bench, way):
    story, outcomes = Story(bench, way), []
    for number in itertools.count(1):
        story.rewind()
        if not killed_at(number, story.act):
            break
        outcomes.append(story.outcome())
    assert len(outcomes) > 20
    assert outcomes == sorted(outcomes, reverse=True) and set(outcomes) == {"before", "after"}


def interrupt(bench, act, at):
    """Die just before, or just after, the ledger is replaced."""

    def doomed():
        real = os.replace

        def replace(source, destination):
            last = destination.endswith("ledger.json")
            if not last or at == "after":
                real(source, destination)
            if last:
                os._exit(0)

        os.replace = replace
        act()

    assert exit_code(start_child(doomed)) == 0
    assert codes(bench.state.problems) == ["interrupted"]


@forks
@pytest.mark.parametrize("at", ["before", "after"])
def test_a_kill_at_every_step_of_the_recovery_does_no_harm(bench, at):
    story = Story(bench, "upgrade")
    for number in itertools.count(1):
        story.rewind()
        interrupt(bench, story.act, at)
        killed = killed_at(number, lambda: install.recover(bench.target))
        assert story.outcome() == at
        if not killed:
            break


@forks
def test_a_file_edited_between_the_crash_and_the_recovery_is_kept(folder):
    before = folder.exactly()
    interrupt(folder, lambda: folder.install(folder.mod("a", {SETTINGS: "a"})), "before")
    (folder.path / SETTINGS).write_text("an hour's work")
    done, rescued = install.recover(folder.target)
    assert "rolled back" in done.message and folder.exactly() == before
    assert Path(rescued.file).read_text() == "an hour's work"


@forks
def test_a_plan_made_on_a_half_changed_target_is_not_applied(folder):
    mod = folder.mod("a", {"a": "x"})
    interrupt(folder, lambda: folder.install(mod), "before")
    with pytest.raises(Refusal, match="plan again"):
        folder.install(mod)
    folder.install(mod)
    assert folder.files["a"] == b"x"


@pytest.mark.parametrize("way", ["install", "remove", "undo"])
def test_a_full_disk_at_every_step_is_refused_with_nothing_changed(bench, way):
    story, refusals = Story(bench, way), 0
    for number in itertools.count(1):
        story.rewind()
        with pytest.MonkeyPatch.context() as patch:
            happened = at_call(number, disk_full, patch.setattr)
            try:
                story.act()
                expected = "after"
            except Refusal as refusal:
                assert refusal.code.name == "disk-full"
                assert story.seen() == story.before
                expected, refusals = "before", refusals + 1
        assert story.outcome() == expected
        if not happened:
            break
    assert refusals > 5


def test_too_little_free_space_is_refused_before_anything_is_copied(bench, monkeypatch):
    mod = bench.mod("a", {"big": "x" * 50_000})
    before = everything(bench.root)
    real = shutil.disk_usage(bench.root)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: real._replace(free=20_000))
    with pytest.raises(Refusal, match=r"the disk has 19\.5 KiB free"):
        bench.install(mod)
    assert everything(bench.root) == before


@forks
@pytest.mark.parametrize("kind", ["folder", "image"])
@pytest.mark.parametrize("where", ["top", "inside"])
def test_a_read_only_folder_is_refused_with_nothing_changed(kind, where):
    def attempt(root):
        # Whatever an install imports has to be loaded while the sources can still be read.
        rehearsal = Bench(Path(root, "rehearsal"), kind)
        rehearsal.install(rehearsal.mod("a", {"a": "x"}))
        if os.geteuid() == 0:
            os.chown(root, 65534, 65534)
            os.setuid(65534)
        bench = Bench(root, kind, {"a/old": "1", "z/old": "2"})
        mod = bench.mod("a", {"a/old": "new", "z/old": "new"})
        top = bench.path if kind == "folder" else bench.path.parent
        locked = top if where == "top" else bench.path / "z" if kind == "folder" else bench.path
        before = everything(root)
        locked.chmod(0o555)
        with pytest.raises(Refusal) as caught:
            bench.install(mod)
        locked.chmod(0o755)
        assert caught.value.code.name == "unwritable" and everything(root) == before

    with tempfile.TemporaryDirectory() as root:
        assert exit_code(start_child(lambda: attempt(root))) == 0


@forks
def test_installs_at_once_take_turns_and_none_is_lost(bench):
    mods = [bench.mod(id, {id: id}, appends={SETTINGS: f"{id}\n"}) for id in "abcd"]

    def keep_trying(mod):
        for _ in range(50):
            try:
                install.apply(bench.plan(mod), progress=lambda *_: time.sleep(0.005))
                return 0
            except Refusal:
                time.sleep(0.01)
        return 2

    children = [start_child(lambda mod=mod: keep_trying(mod)) for mod in mods]
    assert [exit_code(child) for child in children] == [0] * 4
    order = [part.package.id for part in bench.state.managed]
    assert sorted(order) == list("abcd") and install.verify(bench.state) == ()
    assert bench.files[SETTINGS].decode().split() == ["stock", *order]


def test_a_second_install_is_told_that_the_target_is_busy(bench, monkeypatch):
    monkeypatch.setattr(locking, "PATIENCE_SECONDS", 0)
    second, refusals = bench.plan(bench.mod("b", {"b": "b"})), []

    def meanwhile(done, total, what):
        with pytest.raises(Refusal) as caught:
            install.apply(second)
        refusals.append(caught.value.code.name)

    install.apply(bench.plan(bench.mod("a", {"a": "a"})), progress=meanwhile)
    assert set(refusals) == {"target-busy"} and bench.listed() == ["a 1.0.0"]


def test_cancelling_at_any_point_leaves_no_trace(bench):
    mod = bench.mod("a", {"a": "1", "b": "2", "c": "3"})
    before = everything(bench.root)
    for patience in itertools.count():
        reports = []
        try:
            install.apply(
                bench.plan(mod),
                progress=lambda *report, reports=reports: reports.append(report),
                cancelled=lambda reports=reports, patience=patience: len(reports) > patience,
            )
            break
        except Refusal as refusal:
            assert refusal.code.name == "cancelled" and everything(bench.root) == before
    assert patience > 3 and reports[-1][:2] == (4, 4)


def test_many_files_are_flushed_together_and_a_failed_flush_stops_the_install(folder, monkeypatch):
    mod = folder.mod("a", writes={f"a/{number}": str(number) for number in range(500)})
    if sys.platform == "linux":
        results = iter([errno.EIO])
        monkeypatch.setattr(flushing, "_syncfs", lambda: lambda descriptor: next(results, 0))
        with pytest.raises(Refusal, match="input/output error; the target is as it was"):
            folder.install(mod)
    folder.install(mod)
    assert len(folder.files) == 502 and install.verify(folder.state) == ()


def refused_as_moved(bench, plan):
    before = everything(bench.root)
    with pytest.raises(Refusal) as caught:
        install.apply(plan)
    return caught.value.code.name == "target-moved" and everything(bench.root) == before


@pytest.mark.parametrize("size", [1, 2_000_000])
@pytest.mark.parametrize("old", [False, True])
def test_a_source_that_changed_since_the_preview_stops_the_install(bench, size, old):
    mod = bench.mod("a", {"file": "x" * size})
    if old:
        os.utime(mod.files.locate("file"), (1, 1))
    plan = bench.plan(mod)
    Path(mod.files.locate("file")).write_text("y" * size)
    assert refused_as_moved(bench, plan)


@pytest.mark.parametrize("path", [SETTINGS, "new", "fresh/file", "System/Launcher/main"])
def test_a_folder_that_changed_since_the_preview_stops_the_install(folder, path):
    files = {SETTINGS: "a", "new": "a", "fresh/file": "a", "System/Launcher/main": "stock launcher"}
    plan = folder.plan(folder.mod("a", files))
    (folder.path / path).parent.mkdir(exist_ok=True)
    (folder.path / path).write_text("STOCK\n")
    assert refused_as_moved(folder, plan)


def test_an_image_that_changed_since_the_preview_stops_the_install(image):
    plan = image.plan(image.mod("a", {"new": "a"}))
    make_zip(image.path, {"System/other": "x"})
    assert refused_as_moved(image, plan)


def test_another_install_since_the_preview_stops_this_one(bench):
    plan = bench.plan(bench.mod("a", {"a": "a"}))
    bench.install(bench.mod("b", {"b": "b"}))
    assert refused_as_moved(bench, plan)


@pytest.mark.skipif(os.name == "nt", reason="symlinks need a privilege")
def test_a_link_follows_its_source_and_goes_without_it(folder):
    mod = folder.mod("a", {"img/x": "1"}, link=True)
    assert folder.plan(mod).changes[0].action == "link"
    folder.install(mod)
    Path(mod.files.locate("img/x")).write_text("22")
    assert folder.files["img/x"] == b"22"
    assert install.verify(folder.state) == () and folder.plan(mod).idle
    folder.install(folder.mod("b", {"b": "b"}))
    folder.remove("a")
    assert "img" not in folder.exactly() and Path(mod.files.locate("img/x")).exists()
    folder.undo()
    assert (folder.path / "img/x").is_symlink()


def test_where_symlinks_are_not_allowed_it_copies_and_says_so(folder, monkeypatch):
    def symlink(*arguments, **options):
        raise OSError(errno.EPERM, "A required privilege is not held by the client")

    monkeypatch.setattr(os, "symlink", symlink)
    mod = folder.mod("a", {"x": "1"}, link=True)
    assert codes(folder.install(mod)) == ["links-copied"]
    assert folder.exactly()["x"] == b"1" and install.verify(folder.state) == ()
    assert folder.plan(mod).idle
    (change,) = folder.plan(folder.mod("b", {"y": "1"}, link=True)).changes
    assert change.action == "create" and "no symlinks" in change.note
