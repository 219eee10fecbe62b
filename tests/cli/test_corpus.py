import json
import shutil
from pathlib import Path

import pytest

from tests.cli.running import ok, run
from tests.making import contents, make_folder

KEYS = {
    "pdxinfo": "name",
    "Cargo.toml": "package.name",
    "ModConfig.json": "ModName",
    "package.toml": "Name",
    "mod.json": "name",
    "mod.template.json": "name",
    "fabric.mod.json": "name",
    "package.json": "name",
}
NEW = "Zq9-new-Zq9"


@pytest.mark.parametrize("name", KEYS)
def test_every_manifest_opens_and_takes_an_edit_that_changes_only_its_value(corpus, name):
    files = [file for file in sorted(corpus.rglob(name)) if "index-large" not in file.parts]
    edited = 0
    for number, original in enumerate(files):
        file, key = make_folder(str(number), {name: original.read_bytes()}) / name, KEYS[name]
        checked = run("check", file, "--json")
        assert checked.code in (0, 1), (original, checked.err)
        old = run("get", file, key, "--json")
        if old.code:
            assert not old.err or checked.code == 1, original
            continue
        ok("set", file, key, NEW)
        head, tail = file.read_bytes().split(NEW.encode())
        data = original.read_bytes()
        assert data.startswith(head) and data.endswith(tail), original
        replaced = data[len(head) : len(data) - len(tail)].decode()
        assert old.json in (replaced, json.loads(f'"{replaced}"')), original
        edited += 1
    assert edited >= len(files) * 0.7


def test_a_whole_index_opens_and_stays_true_after_an_edit(corpus):
    shutil.copytree(corpus / "minecraft" / "index", "index")
    before = run("check", "index", "--json").codes
    for package in Path("index").glob("*/package.json"):
        ok("set", package, "name", NEW)
    assert len(run("check", "index", "--json").codes) <= len(before)


def test_every_cargo_playdate_case_installs_as_expected(corpus, here, monkeypatch):
    cases = json.loads((corpus / "cargo-playdate" / "cases.json").read_text())["cases"]
    for case in cases:
        root, target = make_folder(here / case["id"] / "root", case["files"]), here / "out"
        words = [root / case["crate"], "--rules", "tool", "--target", target / case["id"], "--json"]
        words += [f"--{kind}={name}" for kind, name in (case["select"] or {}).items()]
        with monkeypatch.context() as patch:
            for name, value in case["env"].items():
                patch.setenv(name, value.replace("{root}", str(root)))
            plan, install = run("plan", *words), run("install", *words, "--yes")
        expect, staged = case["expect"], contents(target / case["id"])
        code = 1 if "error" in expect else 0
        assert (plan.code, install.code) == (code, code), (case["id"], plan.out)
        if "pdxinfo" in expect:
            assert staged["pdxinfo"].decode() == expect["pdxinfo"], case["id"]
        if "assets" in expect:
            sources = {one["path"]: one["source"] for one in plan.json["changes"]}
            assert set(sources) == set(staged), case["id"]
            del sources["pdxinfo"]
            found = {path: Path(source).resolve() for path, source in sources.items()}
            assert found == {path: root / at for path, at in expect["assets"].items()}, case["id"]


def test_every_real_reloaded_ii_mod_converts_to_a_package_without_errors(corpus):
    converted = 0
    for number, file in enumerate(sorted(corpus.rglob("ModConfig.json"))):
        if run("check", file).code == 0:
            ok("convert", file, "--output", number)
            ok("check", number)
            converted += 1
    assert converted > 50
