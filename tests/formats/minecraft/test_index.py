"""What opens as part of an index, what `check` says of it, and its hashes."""

import pytest

from tests.cli.running import ask, run
from tests.formats.minecraft.samples import (
    GAME,
    describing,
    direct,
    index,
    library,
    needs,
    package,
    read,
    version,
)
from tests.formats.trying import call_every_hook, edited, findings, packages_at, problems_at, spoilt
from tests.making import as_bytes, make_folder, make_zip, sha256
from workbench.formats.registry import format_named

EMPTY_SHA1 = "da39a3ee5e6b4b0d3255bfef95601890afd80709"


def test_a_folder_gives_its_package_and_then_each_version(tmp_path):
    folder = package(tmp_path, "lamps", version("1.0.0"), version("2.0.0"), name="Lamps")
    for path in (folder, folder / "package.json"):
        listing, *versions = packages_at(path)
        assert listing.abstract and [one.path for one in listing.manifests] == [
            "package.json",
            "index.json",
        ]
        assert [(one.title, one.name, one.reads) for one in versions] == [
            (f"lamps {id}", "Lamps", (listing.file,)) for id in ("1.0.0", "2.0.0")
        ]
    assert [one.title for one in packages_at(folder / "2.0.0.json")] == ["lamps 2.0.0"]


def test_an_index_opens_with_all_its_packages_from_a_folder_or_a_zip(tmp_path):
    package(tmp_path / "index", "a", version()), package(tmp_path / "index", "b")
    root = index(tmp_path / "index")
    files = {
        file.relative_to(tmp_path).as_posix(): file.read_bytes() for file in root.rglob("*.json")
    }
    for path in (root, make_zip(tmp_path / "index.zip", files)):
        assert [one.title for one in packages_at(path)] == ["index", "a", "a 1.0.0", "b"]
        assert problems_at(path) == []


def test_other_programs_files_are_not_ours(tmp_path):
    files = {
        "npm/package.json": {"name": "x", "version": "1.0.0", "id": "npm", "type": "module"},
        "npm/tsconfig.json": {},
        "broken/package.json": '{"name": "x", "scripts": {',
        "site/index.json": {"packages": []},
    }
    assert packages_at(make_folder(tmp_path, files)) == []
    assert packages_at(tmp_path / "npm" / "tsconfig.json") == []


def test_a_keystroke_parses_only_the_file_that_changed(tmp_path):
    folder = package(tmp_path, "a", version("1"), version("2"))
    before = packages_at(folder)
    after = packages_at(folder, {str(folder / "2.json"): as_bytes(version("2", side="client"))})
    same = [
        old.manifests[0].document is new.manifests[0].document
        for old, new in zip(before, after, strict=True)
    ]
    assert same == [True, True, False]


def test_every_spelling_in_real_indexes_is_accepted(tmp_path):
    odd = version(
        "1.14 Pre-Release 2",
        needs("minecraft", "1.14 Pre-Release 2", type="REQUIRED", side="common"),
        specVersion=None,
        formatVersion=0,
        releaseType="",
        artifacts=[{"type": "CurseForge", "id": "12"}, direct("https://example.org/a b.jar")],
        hashes={"SHA-256": sha256("jar").upper(), "murmur2": "12"},
        mainClass={"client": "a.B", "server": "a.C"},
        launchArguments="",
        tweakers={"common": []},
        libraries=[library("a:b:1", "b", url="")],
    )
    assert (
        problems_at(package(tmp_path, "a", odd, type="ModLoader", licenses="MIT", authors="Team"))
        == []
    )
    assert problems_at(package(tmp_path, "game", GAME, type="minecraft")) == []
    bundle = version(artifacts=None, hashes=None, size=None, libraries=[library("a:b:1", "b")])
    assert problems_at(package(tmp_path, "graphics", bundle, type="library")) == []


@pytest.mark.parametrize(
    ("values", "severity", "code"),
    [
        ({"specVersion": None}, "error", "missing-field"),
        ({"artifacts": None}, "error", "missing-field"),
        ({"artifacts": []}, "warning", "minecraft-no-artifact"),
        ({"hashes": None}, "warning", "minecraft-no-hashes"),
        ({"size": None}, "warning", "minecraft-no-hashes"),
        ({"hashes": {"sha1": sha256("jar")}}, "error", "minecraft-bad-hash"),
        ({"hashes": {"sha1": EMPTY_SHA1}}, "warning", "minecraft-empty-file-hash"),
        ({"hashes": None, "client": describing("a")}, "warning", "minecraft-no-hashes"),
        ({"releaseTime": "31/05/2024"}, "error", "bad-value"),
        ({"side": "both"}, "error", "bad-value"),
        ({"installType": "coremod"}, "error", "bad-value"),
        ({"filename": "../a.jar"}, "error", "unsafe-path"),
        ({"server": {"filename": "C:\\a.jar"}}, "error", "unsafe-path"),
        ({"filename": "lamps"}, "warning", "bad-value"),
        ({"artifacts": [direct("example.org/a.jar")]}, "warning", "bad-url"),
        ({"artifacts": [{"type": "maven", "id": "a:..:1"}]}, "error", "minecraft-bad-maven-id"),
        ({"relationships": [needs("b", ">= 1")]}, "error", "bad-range"),
        ({"relationships": [needs("b", type="requires")]}, "error", "bad-value"),
        ({"relationships": [needs("a")]}, "warning", "minecraft-names-itself"),
        ({"mainClass": "a.B"}, "note", "unknown-key"),
    ],
)
def test_each_mistake_is_reported_once(tmp_path, values, severity, code):
    found = problems_at(package(tmp_path, "a", version(**values)))
    assert [(one.severity, one.code) for one in found] == [(severity, code)]


def test_a_modloader_without_a_main_class_warns(tmp_path):
    assert findings(package(tmp_path, "a", version(mainClass={}), type="modloader")) == [
        ("warning", "missing-field")
    ]


def test_fixing_ids_and_hashes_leaves_the_whole_index_true(tmp_path):
    folder = package(tmp_path, "a", version(hashes={"sha1": EMPTY_SHA1, "sha256": sha256("jar")}))
    make_folder(
        folder, {"2.0.0.json": version("2.0"), "package.json": {"specVersion": 0, "id": "b"}}
    )
    index(tmp_path)
    package(tmp_path, "late")
    assert sorted(findings(tmp_path)) == [
        *[("error", "minecraft-id-mismatch")] * 2,
        ("warning", "minecraft-empty-file-hash"),
        *[("warning", "minecraft-unlisted")] * 2,
    ]
    run("check", tmp_path, "--fix")
    assert problems_at(tmp_path) == []
    assert read(folder / "1.0.0.json")["hashes"] == {"sha256": sha256("jar")}


def test_saving_a_version_or_a_package_keeps_its_index_true(tmp_path):
    folder = package(tmp_path, "a", version("1"), version("2"))
    before = (index(tmp_path) / "a" / "index.json").read_text()
    old = sha256((folder / "2.json").read_bytes())
    assert run("set", folder / "2.json", "side", "client").code == 0
    assert "stale" not in run("set", folder, "name", "Lamps").err
    assert (folder / "index.json").read_text() == before.replace(
        old, sha256((folder / "2.json").read_bytes())
    )
    assert read(folder / "package.json")["name"] == "Lamps"
    assert problems_at(tmp_path) == []


def test_a_hash_spoilt_by_line_ends_says_so_and_can_be_refreshed(tmp_path):
    file = package(tmp_path, "a", version()) / "1.0.0.json"
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    outcome = ask("check", tmp_path)
    assert outcome.code == 0 and "line ends" in outcome.said("minecraft-stale-hash")
    assert run("check", tmp_path, "--fix", "--strict").code == 0
    assert read(tmp_path / "a" / "index.json")["versions"][0]["sha256"] == sha256(file.read_bytes())


def test_a_listed_version_that_is_gone_warns(tmp_path):
    (package(tmp_path, "a", version()) / "1.0.0.json").unlink()
    assert findings(tmp_path) == [("warning", "file-missing")]


def test_the_form_shows_the_default_file_name_and_what_a_side_inherits(tmp_path):
    one = packages_at(package(tmp_path, "a", version(client={})))[1]
    implied = format_named("minecraft").implied(one, one.manifests[0])
    assert (implied["filename",].value, implied["client", "size"].value) == ("a-1.0.0.jar", 3)


@pytest.mark.parametrize("name", ["1.12.json", "package.json", "index.json"])
def test_no_junk_in_any_value_breaks_a_hook(tmp_path, name):
    links = [{"type": "website", "url": "https://example.org"}]
    folder = package(tmp_path, "game", GAME, type="minecraft", license=["MIT"], projectLinks=links)
    other = packages_at(package(tmp_path, "graphics", version()))[1]
    file = folder / name
    for text in (*spoilt(read(file), 3), '{"specVersion": ', "[]"):
        for one in packages_at(folder, {str(file): as_bytes(text)}):
            call_every_hook(one, other, tmp_path / "out")


@pytest.mark.parametrize("name", ["Package.json", "1.0.0.JSON", "Fabric.mod.json"])
def test_a_name_in_the_wrong_letter_case_is_refused_with_the_right_one(tmp_path, name):
    outcome = ask("check", make_folder(tmp_path, {name: version()}) / name)
    assert outcome.code == 1 and f'"{name.lower()}"' in outcome.said("minecraft-name-case")


def test_one_fix_refreshes_every_hash_and_touches_nothing_else(tmp_path):
    versions = [version(id) for id in "123"]
    text = '\ufeff{"formatVersion": 0, "versions": [{"sha256": "%s", "id": "1"},'
    text += '\r\n{"id": "2"%s}, {"id": "3", "sha256": "%s"}]}'
    folder = make_folder(package(tmp_path, "a", *versions), {"index.json": text % ("x", "", "y")})
    edited(next(one.fix for one in problems_at(folder) if "stale" in one.code).edits)
    first, second, third = map(sha256, versions)
    assert (folder / "index.json").read_bytes().decode() == text % (
        first,
        f', "sha256": "{second}"',
        third,
    )
