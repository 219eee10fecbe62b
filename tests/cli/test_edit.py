import hashlib
import json
from pathlib import Path

import pytest

from tests.cli.running import ok, run
from tests.cli.samples import crate, indexed, qmod, upsm
from tests.making import contents, make_folder

TOML = "# top\ncount = 3  # three\non = true\nday = 2024-05-31\nfar = inf\n\n[a]\nlist = [1, 2]\n"


@pytest.fixture
def toml():
    return make_folder(".", {"any.toml": TOML}) / "any.toml"


@pytest.mark.parametrize(
    ("key", "bare", "data"),
    [
        ("count", "3", 3),
        ("on", "true", True),
        ("day", "2024-05-31", "2024-05-31"),
        ("far", "inf", "inf"),
        ("a.list[1]", "2", 2),
    ],
)
def test_get_prints_a_scalar_bare_or_as_json(toml, key, bare, data):
    assert ok("get", toml, key).out == f"{bare}\n"
    assert ok("get", toml, key, "--json").json == data


def test_get_without_a_key_gives_the_whole_document():
    upsm()
    expected = {"name": "Night", "version": "1.0.0", "launcherpath": "Night.pdx"}
    assert ok("get", "night.upsm", "--json").json == expected


@pytest.mark.parametrize("key", ["nothing", "a.list[2]", "count.deeper"])
def test_an_absent_key_prints_nothing(toml, key):
    assert run("get", toml, key, "--json") == (1, "", "")


def test_a_guessed_encoding_is_mentioned_where_it_shapes_the_value():
    make_folder(".", {"pdxinfo": b"name=Caf\xe9\nversion=1\n"})
    code, out, err = run("get", "pdxinfo", "name")
    assert (code, out, "Windows-1252" in err) == (0, "Café\n", True)
    assert run("get", "pdxinfo", "version") == (0, "1\n", "")


def test_null_is_not_absent():
    make_folder(".", {"a.json": {"x": None}})
    assert ok("get", "a.json", "x").out == "null\n"


@pytest.mark.parametrize("words", [["get", "x"], ["set", "x", "1"], ["unset", "x"]])
def test_a_syntax_error_is_reported_at_its_place_and_the_file_kept(words):
    make_folder(".", {"a.json": '{\n  "x": ]'})
    code, out, err = run(words[0], "a.json", *words[1:])
    assert (code, out) == (1, "")
    assert err.startswith("a.json:2:8: error: ")
    assert Path("a.json").read_text() == '{\n  "x": ]'


@pytest.mark.parametrize(
    ("words", "old", "new"),
    [
        (["count", "-4"], "3  #", "-4  #"),
        (["on", "false"], "true", "false"),
        (["day", "2025-01-02"], "2024-05-31", "2025-01-02"),
        (["a.list[2]", "3", "--json"], "[1, 2]", "[1, 2, 3]"),
        (["a.new", "7"], "2]\n", '2]\nnew = "7"\n'),
    ],
)
def test_set_keeps_the_type_and_every_other_byte(toml, words, old, new):
    assert run("set", toml, *words) == (0, "", "")
    assert toml.read_bytes().decode() == TOML.replace(old, new)


@pytest.mark.parametrize("words", [["-p1"], ["-s -p1 -d src/"], ["--", "--json"], ["--", "--"]])
def test_a_value_may_begin_with_a_dash(words):
    make_folder(".", {"a.json": {"x": ""}})
    ok("set", "a.json", "x", *words)
    assert ok("get", "a.json", "x").out == f"{words[-1]}\n"


@pytest.mark.parametrize(
    "words",
    [
        ["isLibrary", "maybe"],
        ["modFiles", "one.so"],
        ["version", "1", "--json"],
        ["modFiles", "[1]", "--json"],
        ["name", "not json", "--json"],
        ["modFiles[5]", "far.so"],
    ],
)
def test_a_refused_edit_leaves_the_file(words):
    before = contents(qmod("trail"))
    code, out, err = run("set", "trail", *words)
    assert (code, out) == (1, "")
    assert "error" in err
    assert contents("trail") == before


def test_a_new_key_takes_its_fields_type():
    qmod("trail")
    ok("set", "trail", "isLibrary", "true")
    assert ok("get", "trail", "isLibrary", "--json").json is True


def test_only_problems_that_the_edit_causes_are_printed_and_it_is_saved():
    qmod("trail", modFiles=["unbuilt.so"])
    [line] = ok("set", "trail", "version", "1.0").err.splitlines()
    assert line.endswith("[version-not-semver]")
    assert ok("get", "trail", "version").out == "1.0\n"


def test_a_quoted_key_and_missing_tables():
    crate()
    key = 'package.metadata.playdate.dev-assets."img/system/"'
    ok("set", "game", key, "*.png")
    assert ok("get", "game/Cargo.toml", key).out == "*.png\n"


@pytest.mark.parametrize("file", ["trail.qmod", "trail.qmod/mod.json"])
def test_edits_inside_an_archive_leave_its_other_entries(file):
    before = contents(qmod("trail.qmod", porter="Example Ports"))
    ok("set", file, "version", "1.1.0")
    ok("unset", file, "porter")
    expected = before["mod.json"].replace(b"1.0.0", b"1.1.0")
    expected = expected.replace(b',\n  "porter": "Example Ports"', b"")
    assert contents("trail.qmod") == before | {"mod.json": expected}


def test_unset_of_an_absent_key_says_no():
    qmod("trail")
    result = run("unset", "trail", "auther")
    assert result.code == 1
    assert 'did you mean "author"' in result.err


def test_saving_a_version_file_keeps_its_index_true():
    def digest():
        return hashlib.sha256(Path("lanterns/1.0.0.json").read_bytes()).hexdigest()

    indexed(".")
    listing = {"formatVersion": 0, "versions": [{"id": "1.0.0", "sha256": digest()}]}
    make_folder("lanterns", {"index.json": listing})
    assert "also updated" in ok("set", "lanterns/1.0.0.json", "side", "client").err
    assert json.loads(Path("lanterns/index.json").read_text())["versions"][0]["sha256"] == digest()


def test_an_edit_that_unmakes_a_manifest_says_so():
    make_folder("old", {"ModConfig.json": {"ModId": "example.old"}})
    assert "no-longer-a-package" in ok("unset", "old", "ModId").err


def test_the_workspace_file_is_edited_like_a_manifest():
    text = "# mine\ntargets:\n  server: {path: ../server}  # the old one\n"
    make_folder(".", {"upsm.yaml": text})
    assert "bad-value" in ok("set", "upsm.yaml", "targets.server.side", "both").err
    assert Path("upsm.yaml").read_text() == text.replace("server}", "server, side: both}")


def test_a_folder_of_several_packages_is_not_one_file():
    qmod("mods/a")
    qmod("mods/b")
    result = run("set", "mods", "version", "2.0.0")
    assert result.code == 2
    assert "2 packages (a and b)" in result.err


def test_digits_that_are_not_a_plain_number_stay_text():
    make_folder(".", {"Cargo.toml": '[package]\nname = "a"\n[package.metadata.playdate]\n'})
    ok("set", "Cargo.toml", "package.metadata.playdate.agent", "007")
    assert ok("get", "Cargo.toml", "package.metadata.playdate.agent").out == "007\n"
