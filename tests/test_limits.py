"""Past a limit the real command refuses at once, under a cap on its memory and CPU time."""

import os
import struct
import subprocess
import sys
import zipfile

import pytest

from tests.making import make_folder, make_zip
from workbench import limits

resource = pytest.importorskip("resource", reason="the caps need POSIX")

MIB = limits.MIB


def capped(*words, cwd):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (400 * MIB, 400 * MIB))

    command = [sys.executable, "-m", "workbench", *words]
    done = subprocess.run(
        command, cwd=cwd, preexec_fn=cap, capture_output=True, text=True, timeout=120
    )
    return done.returncode, done.stdout + done.stderr


def sparse(path, size):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.truncate(size)


def huge_manifest(root):
    sparse(root / "mod.json", 2**30)


def huge_manifest_in_an_archive(root):
    make_zip(root / "a.qmod", {"mod.json": b" " * (limits.MANIFEST_BYTES + 1)})


def huge_patch(root):
    make_folder(root, {"upsminfo": "", "A.gen/geninfo": "options=-p1\npath=.\n"})
    sparse(root / "A.gen/a.patch", limits.PATCH_BYTES + 1)


def deep_json(root):
    make_folder(root, {"mod.json": '{"a":' + "[" * 1_000_000})


def deep_toml(root):
    make_folder(root, {"Cargo.toml": "[package]\na = " + "[" * 100_000})


def yaml_aliases(root):
    levels = (f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]\n" for n in range(1, 30))
    make_folder(root, {"upsm.yaml": "l0: &l0 [x]\n" + "".join(levels)})


def many_entries(root):
    """Its ZIP64 record gives the count, which is all that is read."""
    record = struct.pack("<4sQ2H2L4Q", b"PK\6\6", 44, 45, 45, 0, 0, *[600_000] * 2, 0, 0)
    locator = struct.pack("<4sLQL", b"PK\6\7", 0, 0, 1)
    (root / "a.qmod").write_bytes(record + locator + b"PK\5\6" + bytes(18))


def archive_bomb(root):
    with zipfile.ZipFile(root / "a.qmod", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("mod.json", "{}")
        archive.writestr("zeros", bytes(MIB))
        archive.filelist += [archive.filelist[-1]] * 1000  # each points at the same bytes


@pytest.mark.parametrize(
    "make",
    [
        huge_manifest,
        huge_manifest_in_an_archive,
        huge_patch,
        deep_json,
        deep_toml,
        yaml_aliases,
        many_entries,
        archive_bomb,
    ],
)
def test_an_input_past_a_limit_is_refused_and_its_neighbour_still_opens(tmp_path, make):
    (bad := tmp_path / "bad").mkdir()
    make(bad)
    make_folder(tmp_path, {"good/upsminfo": "loader=perhaps\n"})
    code, said = capped("check", "bad", "good", cwd=tmp_path)
    assert code == 1
    assert "[too-large]" in said
    assert "good/upsminfo:1:8" in said


def test_pipes_and_symlink_loops_do_not_hang_a_scan(tmp_path):
    make_folder(tmp_path, {"a/upsminfo": "name=A\n", "a/A.pdx/pdxinfo": "name=A\n", "b/x": ""})
    os.mkfifo(tmp_path / "b/mod.json")
    os.mkfifo(tmp_path / "c.qmod")
    (tmp_path / "loop").symlink_to(".")
    (tmp_path / "self").symlink_to("self")
    (tmp_path / "a/A.pdx/again").symlink_to(".")
    code, said = capped("check", ".", cwd=tmp_path)
    assert (code, said.count("a pipe or a device")) == (1, 2)
    code, said = capped("plan", "a", cwd=tmp_path)
    assert code == 1
    assert "again" in said
