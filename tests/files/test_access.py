"""Reading within limits, and replacing files whole."""

import os
import stat

import pytest

from workbench.errors import Refusal
from workbench.files.access import read_file, replacing, write_file

posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX modes, links and pipes")


@posix
def test_a_save_keeps_the_mode_and_follows_a_symlink(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_bytes(b"old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_file(str(link), b"new")
    assert link.is_symlink()
    assert real.read_bytes() == b"new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


def test_a_write_that_fails_midway_leaves_the_file_and_no_litter(tmp_path):
    file = tmp_path / "mod.json"
    file.write_bytes(b"old")
    with pytest.raises(Refusal, match="no space left"), replacing(str(file)) as out:
        out.write(b"half")
        raise OSError(28, "No space left on device")
    assert file.read_bytes() == b"old"
    assert os.listdir(tmp_path) == ["mod.json"]


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    (tmp_path / "big").write_bytes(b"x" * 11)
    assert read_file(str(tmp_path / "big"), 11) == b"x" * 11
    with pytest.raises(Refusal) as caught:
        read_file(str(tmp_path / "big"), 10)
    assert caught.value.code.name == "too-large"


@posix
def test_a_pipe_or_device_is_neither_waited_for_nor_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "mod.json")
    for path in (str(pipe), "/dev/zero"):
        with pytest.raises(Refusal, match="pipe or a device"):
            read_file(path, 100)
    with pytest.raises(Refusal, match="not a regular file"):
        write_file(str(pipe), b"")


def test_a_write_waits_for_a_reader_that_windows_will_not_replace_under(tmp_path, monkeypatch):
    in_use = PermissionError(13, "Access is denied")
    in_use.winerror = 5
    replace, refusals = os.replace, [in_use, in_use]

    def once_free(source, destination):
        if refusals:
            raise refusals.pop()
        replace(source, destination)

    monkeypatch.setattr(os, "replace", once_free)
    write_file(str(tmp_path / "a"), b"new")
    assert (tmp_path / "a").read_bytes() == b"new"
