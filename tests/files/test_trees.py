"""Folders and archives behind one interface."""

import io
import os
import struct
import subprocess
import zipfile

import pytest

from tests.making import make_folder, make_zip
from workbench.errors import Refusal
from workbench.files.archive import open_archive
from workbench.files.blob import BytesBlob
from workbench.files.disk import Disk
from workbench.files.zipping import rewrite_archive, write_archive

FILES = {"a.txt": b"a", "sub/b.txt": b"bb", "sub/deep/ü.txt": b"ccc"}
posix = pytest.mark.skipif(os.name == "nt", reason="needs symlinks")


def everything(tree):
    return {path: tree.read(path) for path in tree.walk()}


def test_a_folder_and_its_archive_read_alike_with_the_same_drafts(tmp_path):
    folder, archive = make_folder(tmp_path / "x", FILES), make_zip(tmp_path / "x.zip", FILES)
    disk = Disk({str(root / "sub" / "b.txt"): b"draft" for root in (folder, archive)})
    for tree in (disk.folder(str(folder)), disk.archive(str(archive))):
        assert everything(tree) == FILES | {"sub/b.txt": b"draft"}
        assert tree.sub("sub").entries() == {"b.txt": "file", "deep": "folder"}
        assert tree.kind("../x") is None


def test_an_archive_as_people_make_it_reads_like_a_clean_one(tmp_path):
    odd = {name.replace("/", "\\"): data for name, data in FILES.items()}
    archive = make_zip(tmp_path / "x.zip", odd | {"__MACOSX/._a.txt": b"", "../out": b""})
    tree = Disk().archive(str(archive))
    assert everything(tree) == FILES
    assert [name for name, _ in tree.archive.unsafe] == ["../out"]


@posix
def test_content_behind_a_symlink_out_of_the_folder_is_refused(tmp_path):
    make_folder(tmp_path, {"secret/key": b"k", "mod/own": b"o"})
    (tmp_path / "mod/file").symlink_to(tmp_path / "secret/key")
    (tmp_path / "mod/folder").symlink_to(tmp_path / "secret")
    (tmp_path / "mod/fine").symlink_to("own")
    tree = Disk().folder(str(tmp_path / "mod"))
    assert tree.blob("fine").read() == b"o"
    for path in ("file", "folder/key"):
        with pytest.raises(Refusal, match="symlink leads out"):
            tree.blob(path)


@posix
def test_a_symlink_loop_ends_the_walk_with_its_name(tmp_path):
    make_folder(tmp_path, {"a/x": b"", "b/y": b""})
    (tmp_path / "a/to-b").symlink_to("../b")
    (tmp_path / "b/to-a").symlink_to("../a")
    with pytest.raises(Refusal, match="already visited"):
        list(Disk().folder(str(tmp_path)).walk())


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"<!DOCTYPE html>", "web page"), (b"7z\xbc\xaf", "7-Zip"), (b"PK\x03\x04cut", "cut short")],
)
def test_what_is_not_a_zip_is_named(tmp_path, data, words):
    (tmp_path / "x.zip").write_bytes(data)
    with pytest.raises(Refusal, match=words):
        Disk().archive(str(tmp_path / "x.zip"))


def test_a_damaged_entry_is_refused_rather_than_misread(tmp_path):
    with zipfile.ZipFile(tmp_path / "x.zip", "w") as archive:
        archive.writestr("a", "right")
    (tmp_path / "x.zip").write_bytes((tmp_path / "x.zip").read_bytes().replace(b"right", b"wrong"))
    with pytest.raises(Refusal, match="cannot unpack"):
        Disk().archive(str(tmp_path / "x.zip")).read("a")


def test_an_archive_that_unpacks_far_beyond_its_size_is_refused(tmp_path):
    data = bytearray(make_zip(tmp_path / "x.zip", {"a": b"0"}).read_bytes())
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, 2**31)
    (tmp_path / "x.zip").write_bytes(data)
    with pytest.raises(Refusal, match="times its size"):
        Disk().archive(str(tmp_path / "x.zip"))


def stored_bytes(path, name):
    with zipfile.ZipFile(path) as archive:
        info = archive.getinfo(name)
    start = info.header_offset
    return path.read_bytes()[start : start + 30 + len(name.encode()) + info.compress_size]


def test_rewriting_an_archive_copies_the_other_entries_as_they_were(tmp_path, program):
    folder = make_folder(tmp_path / "x", FILES | {"big": b"ab" * 9999})
    subprocess.run([program("zip"), "-q1r", "../x.zip", "."], cwd=folder, check=True)
    old, new = tmp_path / "x.zip", tmp_path / "new.zip"
    with new.open("w+b") as out:
        changes = {"a.txt": BytesBlob(b"A"), "sub/b.txt": None, "added": BytesBlob(b"+")}
        rewrite_archive(out, open_archive(str(old)), changes)
    subprocess.run([program("unzip"), "-tq", new], check=True)
    assert stored_bytes(new, "big") == stored_bytes(old, "big")
    assert everything(Disk().archive(str(new))) == {
        "a.txt": b"A",
        "added": b"+",
        "big": b"ab" * 9999,
        "sub/deep/ü.txt": b"ccc",
    }


def test_a_new_archive_takes_its_date_from_source_date_epoch(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    write_archive(out := io.BytesIO(), {"b": BytesBlob(b""), "a": None})
    entries = zipfile.ZipFile(out).infolist()
    assert [(one.filename, one.date_time[:3]) for one in entries] == [
        ("a/", (2023, 11, 14)),
        ("b", (2023, 11, 14)),
    ]
