import json
import os
import subprocess
from pathlib import Path

import jsonschema
import pytest

from tests.cli.running import ok, run
from tests.cli.samples import EVERY_FORMAT, crate, qmod, reloaded, upsm
from tests.making import contents, make_folder

LITTER = {".git/HEAD": "x", ".DS_Store": "x", "notes.txt~": "x"}


@pytest.mark.parametrize("format", ["upsm", "reloaded", "qmod"])
def test_an_archive_is_tidy_reproducible_sound_and_plans_like_its_folder(
    format, monkeypatch, program
):
    make_package, _, make_target = EVERY_FORMAT[format]
    package, target = make_folder(make_package(), LITTER), make_target()
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    archive = Path(ok("pack", package).out.strip())
    first = archive.read_bytes()
    for file in package.rglob("*"):
        os.utime(file, (1, 1))
    assert "replacing" in ok("pack", package).err
    assert archive.read_bytes() == first
    assert not [name for name in contents(archive) if name.endswith(tuple(LITTER))]
    ok("check", archive)
    plans = [ok("plan", one, "--target", target, "--json").changes for one in (package, archive)]
    assert plans[0] == plans[1]
    subprocess.run([program("unzip"), "-tq", archive], check=True)


def test_packing_inside_the_package_never_packs_an_earlier_archive(monkeypatch):
    monkeypatch.chdir(reloaded())
    first = contents(ok("pack", ".").out.strip())
    ok("bump", ".", "patch")
    for _ in range(2):
        assert set(contents(ok("pack", ".", "--output", "next.zip").out.strip())) == set(first)


@pytest.mark.parametrize("mistake", [{"version": "1.0"}, {"modFiles": ["unbuilt.so"]}])
def test_a_package_with_errors_is_refused_and_the_old_archive_kept(mistake):
    qmod("trail", **mistake)
    Path("out.qmod").write_text("old")
    assert run("pack", "trail", "--output", "out.qmod").code == 1
    assert Path("out.qmod").read_text() == "old"


def test_the_output_cannot_be_the_package_or_one_of_its_files():
    qmod("trail")
    qmod("hooks.qmod")
    before = contents(".")
    assert run("pack", "trail", "--output", "trail/mod.json").code == 1
    assert run("pack", "hooks.qmod", "--output", "hooks.qmod").code == 1
    assert contents(".") == before


def test_a_packages_name_cannot_choose_the_folder(here):
    make_folder(upsm("a/b/night.upsm"), {"upsminfo": "name=../../up\nlauncherpath=N.pdx\n"})
    assert Path(ok("pack", "a/b/night.upsm").out.strip()).resolve().parent == here


def test_published_is_set_in_the_packed_copy_only():
    ok("pack", reloaded(), "--output", "out.zip")
    ok("get", "out.zip", "Published")
    assert run("get", "example.textures", "Published").code == 1


def test_a_packed_manifest_is_strict_json_that_the_official_schema_accepts(corpus):
    file = qmod("trail") / "mod.json"
    file.write_text("\ufeff// mine\n" + file.read_text().replace("[]\n}", "[],\n}"), "utf-8")
    packed = contents(ok("pack", "trail").out.strip())["mod.json"].decode()
    schema = json.loads((corpus / "qmod" / "qmod.schema.json").read_bytes())
    jsonschema.Draft7Validator(schema).validate(json.loads(packed))


def test_a_format_that_has_no_archive_says_so():
    result = run("pack", crate())
    assert result.code == 1
    assert "cannot be packed" in result.err
