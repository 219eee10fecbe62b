"""Records written by earlier versions still open; newer, damaged and hostile ones do no harm.

Each file in stored/ is a whole target, as {path: content in Latin-1, or null for a folder}. It was
killed while installing Clock, just before the commit. Never regenerate one: a new format version
gets a new file.
"""

import copy
import json
import os
import random
from contextlib import suppress
from pathlib import Path

import pytest

from tests.install.bench import Bench, codes, everything
from tests.making import make_folder
from workbench import install
from workbench.errors import Refusal

STOCK = {
    "System/Settings.pdx/en.txt": b"sleep\n",
    "System/Settings.pdx/pdxinfo": b"name=Settings\n",
}


def unpack(root, name="folder-1"):
    bench = Bench(root)
    for path, text in json.loads(
        (Path(__file__).parent / f"stored/{name}.json").read_text()
    ).items():
        place = bench.path / path
        place.mkdir(exist_ok=True) if text is None else place.write_bytes(text.encode("latin-1"))
    if name.startswith("image"):
        bench.path /= "OS.pdos"
        bench.spec = str(bench.path)
    return bench


def rewrite(path, change):
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))


@pytest.mark.parametrize("name", ["folder-1", "image-1"])
def test_a_stored_target_recovers_removes_and_undoes(tmp_path, name):
    bench = unpack(tmp_path, name)
    assert codes(bench.state.problems) == ["interrupted"]
    assert "System/Clock.pdx/pdxinfo" in bench.files
    assert "rolled back" in install.recover(bench.target)[0].message
    assert "System/Clock.pdx/pdxinfo" not in bench.files and install.verify(bench.state) == ()
    bench.remove("Night")
    assert {path: data for path, data in bench.files.items() if "System" in path} == STOCK
    while bench.state.history:
        assert bench.undo() == ()
    assert bench.files == STOCK


def test_a_stored_ledger_still_knows_relations_and_who_asked(tmp_path):
    bench = unpack(tmp_path)
    install.recover(bench.target)
    state = bench.state
    assert state.game == "com.example.game"
    assert [(part.package.title, part.explicit) for part in state.managed] == [
        ("Night 1.0", True),
        ("hooks 1.4.0", False),
        ("trail 1.4.0", True),
    ]
    (need,) = state.managed[2].package.recorded.dependencies
    assert need.range.admits("1.9.0") and not need.range.admits("2.0.0")
    assert "still-needed" in codes(bench.removal("hooks").problems)


@pytest.mark.parametrize("name", ["ledger.json", "journal.json"])
@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b'{"version": 2, "anything": []}', "record-newer"),
        (b'{"version": 1, "pack', "record-damaged"),
        (b'{"version": 1}', "record-damaged"),
        (b"", "record-damaged"),
        (b"\xff\xfe\x00", "record-damaged"),
        (b"[" * 100_000, "record-damaged"),
    ],
    ids=["newer", "cut", "hollow", "empty", "binary", "deep"],
)
def test_a_newer_or_damaged_record_is_refused_and_left_untouched(tmp_path, name, content, code):
    bench = unpack(tmp_path)
    (bench.path / ".upsm-tui" / name).write_bytes(content)
    before = everything(tmp_path)
    for command in (install.read_target, install.recover):
        with pytest.raises(Refusal) as caught:
            command(bench.target)
        assert caught.value.code.name == code and caught.value.file.endswith(name)
    assert everything(tmp_path) == before


def test_displaced_files_outlive_a_deleted_journal(tmp_path):
    bench = unpack(tmp_path)
    displaced = (bench.path / ".upsm-tui/staging/old/1").read_bytes()
    (bench.path / ".upsm-tui/journal.json").unlink()
    (note,) = install.recover(bench.target)
    assert everything(note.file) == {"1": displaced}


def test_damaged_history_stops_undo_but_not_removal(folder):
    folder.install(folder.mod("a", {"a": "x"}))
    (folder.path / ".upsm-tui/history/1.json").write_text("junk")
    assert codes(install.plan_undo(folder.state).problems) == ["record-damaged"]
    folder.remove("a")
    assert "a" not in folder.files


def test_a_damaged_backup_is_never_restored(folder):
    folder.install(folder.mod("a", {"System/Launcher/main": "x"}))
    (backup,) = (folder.path / ".upsm-tui/backups").iterdir()
    backup.write_text("STOCK LAUNCHER")
    assert codes(folder.removal("a").problems) == ["content-lost"]


@pytest.mark.parametrize("path", ["../victim", "{root}/victim", ".upsm-tui/lock"])
def test_a_record_cannot_name_a_path_outside(tmp_path, path):
    bench, path = unpack(tmp_path), path.format(root=tmp_path)
    records = bench.path / ".upsm-tui"
    rewrite(records / "journal.json", lambda journal: journal["steps"][0].__setitem__(0, path))
    with pytest.raises(Refusal, match="damaged"):
        install.recover(bench.target)
    (records / "journal.json").unlink()
    claim = [None, None, "upsm", ["Night"]]
    rewrite(records / "ledger.json", lambda ledger: ledger["paths"].update({path: claim}))
    with pytest.raises(Refusal, match="damaged"):
        install.read_target(bench.target)


@pytest.mark.skipif(os.name == "nt", reason="symlinks need a privilege")
def test_a_journal_cannot_plant_a_symlink_and_write_through_it(tmp_path):
    bench, outside = unpack(tmp_path), make_folder(tmp_path / "outside", {})
    waiting = bench.path / ".upsm-tui/staging/old"
    for file in waiting.iterdir():
        file.unlink()
    (waiting / "0").symlink_to(outside)
    (waiting / "1").write_text("planted")
    row = ["0" * 64, 1, 0, None]
    steps = [["door", row, None, "x"], ["door/file", row, None, "x"]]
    rewrite(bench.path / ".upsm-tui/journal.json", lambda journal: journal.update(steps=steps))
    with pytest.raises(Refusal, match="leads out of the target"):
        install.recover(bench.target)
    assert everything(outside) == {}


def spoiled(document, rng):
    """The document with one value, anywhere, replaced by junk."""
    document, slots = copy.deepcopy(document), []
    pending = [document]
    while pending:
        holder = pending.pop()
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            slots.append((holder, key))
            pending += [holder[key]] if isinstance(holder[key], dict | list) else []
    holder, key = rng.choice(slots)
    holder[key] = rng.choice([None, True, -1, 1.5, "", "../x", "\ud800", [], [[]], {}, {"a": 1}])
    return document


def test_junk_anywhere_in_a_ledger_gives_a_message_or_a_plan(tmp_path):
    bench, rng = unpack(tmp_path), random.Random(5)
    install.recover(bench.target)
    bench.install(bench.mod("a"))
    file = bench.path / ".upsm-tui/ledger.json"
    ledger, refusals = json.loads(file.read_text()), 0
    twin = {"id": "Twin", "files": [], "attachments": {}, "facts": {"row": {}, "gens": []}}
    ledger["packages"].append(ledger["packages"][0] | twin)
    for _ in range(600):
        file.write_text(json.dumps(spoiled(ledger, rng)))
        try:
            install.verify(bench.state)
            for id in ("Twin", "trail"):
                plan = bench.removal(id)
                assert not (plan.idle and plan.changes)
        except Refusal as refusal:
            assert refusal.code.name == "record-damaged"
            refusals += 1
    assert 0 < refusals < 600


def test_junk_anywhere_in_a_journal_never_loses_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", os.fstat)
    rng = random.Random(6)
    for number in range(60):
        bench = unpack(tmp_path / str(number))
        file = bench.path / ".upsm-tui/journal.json"
        file.write_text(json.dumps(spoiled(json.loads(file.read_text()), rng)))
        displaced = (bench.path / ".upsm-tui/staging/old/1").read_bytes()
        with suppress(Refusal):
            install.recover(bench.target)
        assert displaced in everything(bench.path).values()
