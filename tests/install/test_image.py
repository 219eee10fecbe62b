"""Images: untouched entries, copies to --output, and undo to the byte."""

import subprocess
import zipfile
from pathlib import Path

import pytest

from tests.install.bench import Bench, codes, everything
from tests.install.faults import killed_at
from tests.making import contents, make_zip
from workbench import install
from workbench.errors import Refusal

SETTINGS = "System/Settings/en.txt"


def stored(path, name):
    with zipfile.ZipFile(path) as archive:
        info = archive.getinfo(name)
    start = info.header_offset
    return path.read_bytes()[start : start + 30 + len(name) + info.compress_size], info.date_time


def at(image, path):
    copy = Bench(image.root)
    copy.path, copy.spec = path, str(path)
    return copy


def test_other_entries_keep_their_stored_bytes(image, program):
    with zipfile.ZipFile(image.path, "a") as archive:
        archive.mkdir("System")
        archive.writestr("System/odd", "abc" * 999, zipfile.ZIP_DEFLATED, compresslevel=1)
        archive.comment = b"a comment"
    before = stored(image.path, "System/odd")
    image.install(image.mod("a", {SETTINGS: "longer than before", "System/New/file": "x"}))
    assert stored(image.path, "System/odd") == before
    with zipfile.ZipFile(image.path) as archive:
        assert "System/New/" in archive.namelist() and archive.comment == b"a comment"
    subprocess.run([program("unzip"), "-tq", image.path], check=True)
    image.remove("a")
    assert not image.state.files.is_folder("System/New")


def test_an_output_is_a_target_of_its_own_and_the_original_is_left_alone(image):
    image.install(image.mod("a", appends={SETTINGS: "a\n"}))
    original, output = image.exactly(), at(image, image.root / "out" / "New.pdos")
    install.apply(image.plan(image.mod("b", appends={SETTINGS: "b\n"})), output=output.spec)
    assert image.exactly() == original and image.listed() == ["a 1.0.0"]
    assert output.files[SETTINGS] == b"stock\na\nb\n"
    output.remove("a")
    assert output.files[SETTINGS] == b"stock\nb\n"
    output.undo()
    output.undo()
    assert output.exactly() == original and not output.path.samefile(image.path)
    output.remove("a")
    assert output.files[SETTINGS] == b"stock\n"


def test_a_file_already_at_the_output_is_kept(image):
    output = image.root / "New.pdos"
    output.write_text("precious")
    (note,) = install.apply(image.plan(image.mod("a", {"a": "x"})), output=str(output))
    assert Path(note.file).read_text() == "precious" and contents(output)["a"] == b"x"


def test_a_kill_at_every_step_leaves_the_output_whole_or_absent(image):
    mod, original, outcomes = image.mod("a", {"a": "x"}), image.exactly(), set()
    for number in range(1, 999):
        output = at(image, image.root / str(number) / "New.pdos")
        if not killed_at(number, lambda o=output: install.apply(image.plan(mod), output=o.spec)):
            break
        if output.path.exists():
            install.recover(output.target)
        outcomes.add(output.path.exists())
        assert not output.path.exists() or output.listed() == ["a 1.0.0"]
        assert image.exactly() == original
        install.apply(image.plan(mod), output=output.spec)
        assert output.listed() == ["a 1.0.0"] and output.files["a"] == b"x"
    assert outcomes == {False, True}


def test_only_an_image_has_an_output(folder):
    with pytest.raises(Refusal, match="--output"):
        install.apply(folder.plan(folder.mod("a", {"a": "x"})), output=str(folder.root / "x.pdos"))


def test_undo_keeps_what_somebody_added_to_the_image_since(image):
    before = image.files
    image.install(image.mod("a", {SETTINGS: "a", "new": "x"}))
    with zipfile.ZipFile(image.path, "a") as archive:
        archive.writestr("theirs", "x")
    assert codes(image.undo()) == ["image-rebuilt"]
    assert image.files == before | {"theirs": b"x"}


def test_a_new_release_under_the_old_name_never_gets_the_old_ones_files(image):
    mod, same_release = image.mod("a", appends={SETTINGS: "a\n"}), image.exactly()
    image.install(mod)
    image.path.write_bytes(same_release)
    image.install(mod)
    assert image.files[SETTINGS] == b"stock\na\n"
    make_zip(image.path, {SETTINGS: "next release\n"})
    with pytest.raises(Refusal, match="a new image under the old name"):
        image.install(mod)


def test_images_side_by_side_have_their_own_ledgers(image):
    other = at(image, image.path.with_name("Other.pdos"))
    other.path.write_bytes(image.exactly())
    image.install(image.mod("a", {"a": "x"}))
    assert other.listed() == []


@pytest.mark.parametrize("content", [None, b"not a zip"])
def test_a_missing_or_broken_image_is_refused(tmp_path, content):
    if content:
        (tmp_path / "OS.pdos").write_bytes(content)
    before = everything(tmp_path)
    with pytest.raises(Refusal, match=r"no such image|not a zip"):
        install.read_target(install.open_target(str(tmp_path / "OS.pdos"), {}))
    assert everything(tmp_path) == before
