"""Starting, changing and converting Minecraft packages."""

import hashlib
import os

import pytest

from tests.cli.running import run
from tests.formats.minecraft.samples import (
    FULL_MOD,
    direct,
    index,
    jar,
    jar_bytes,
    mod_json,
    needs,
    package,
    read,
    source,
    version,
)
from tests.formats.trying import edited, findings, packages_at, problems_at
from tests.making import contents, make_zip
from workbench.errors import Refusal
from workbench.formats.registry import format_named
from workbench.project.saving import save_edits
from workbench.project.workspace import Workspace

FORMAT = format_named("minecraft")


@pytest.mark.parametrize("words", [("lamps",), ("My Mod!",), ("con",), ("folder", "--id", "other")])
def test_a_new_package_has_no_versions_and_passes_a_strict_check(tmp_path, words):
    folder = tmp_path / words[0]
    assert run("new", "minecraft", folder, *words[1:], "--author", "").code == 0
    assert sorted(contents(folder)) == ["index.json", "package.json"]
    assert run("check", "--strict", folder).code == 0


def test_a_new_package_in_an_index_is_listed_at_its_root(tmp_path):
    package(tmp_path, "wires", version())
    index(tmp_path)
    assert run("new", "minecraft", tmp_path / "lamps").code == 0
    assert [one["id"] for one in read(tmp_path / "index.json")["packages"]] == ["wires", "lamps"]
    assert run("check", "--strict", tmp_path).code == 0


def test_bumping_a_new_package_starts_its_first_version(tmp_path):
    run("new", "minecraft", tmp_path / "lamps")
    assert run("bump", tmp_path / "lamps", "minor").code == 0
    assert read(tmp_path / "lamps" / "0.1.0.json")["id"] == "0.1.0"
    assert run("check", tmp_path).code == 0


def test_bumping_copies_the_newest_version_without_the_facts_of_its_file(tmp_path):
    artifacts = [
        {"type": "curseforge", "id": "12"},
        direct("https://example.org/11.10.0/a-1.10.0.jar"),
    ]
    newest = version("1.10.0", needs("b"), artifacts=artifacts, releaseTime="2020-01-01T00:00:00Z")
    folder = package(tmp_path, "a", version("1.9.0"), newest)
    assert run("bump", folder / "1.9.0.json", "minor").code == 0
    assert read(folder / "1.11.0.json") == version(
        "1.11.0",
        needs("b"),
        artifacts=[direct("https://example.org/11.10.0/a-1.11.0.jar")],
        hashes=None,
        size=None,
    )
    assert read(folder / "1.10.0.json") == newest
    assert {code for _, code in findings(folder)} == {"minecraft-no-hashes"}


def test_bumping_a_fabric_mod_keeps_the_games_version_and_leaves_placeholders_alone(tmp_path):
    folder = source(tmp_path / "a", mod_json("lamps", "1.2.0+mc1.21"))
    run("bump", folder, "patch")
    assert read(folder / "fabric.mod.json")["version"] == "1.2.1+mc1.21"
    assert run("bump", source(tmp_path / "b", mod_json("wires", "${version}")), "patch").code == 1


def test_a_dependency_is_added_from_the_version_at_hand(tmp_path):
    [other] = packages_at(jar(tmp_path, "wires", "2.1.0+mc"))
    [mod] = packages_at(source(tmp_path / "mod", mod_json("lamps")))
    listing, release = packages_at(package(tmp_path, "a", version("1", needs("b"))))
    edited([*FORMAT.add_dependency(mod, other), *FORMAT.add_dependency(release, other)])
    assert read(tmp_path / "mod" / "fabric.mod.json")["depends"] == {"wires": ">=2.1.0"}
    assert read(tmp_path / "a" / "1.json")["relationships"][1] == needs("wires", ">=2.1.0")
    for refused in (listing, other, packages_at(tmp_path / "mod")[0]):
        with pytest.raises(Refusal):
            FORMAT.add_dependency(refused, other)


def test_renaming_moves_the_folder_and_keeps_every_mention_and_hash_true(tmp_path):
    package(tmp_path, "wires", version("1")), package(tmp_path, "a", version("1", needs("wires")))
    source(index(tmp_path) / "src", mod_json("lamps", breaks={"wires": "<1"}))
    workspace = Workspace.open([os.fspath(tmp_path)])
    [wires] = [one for one in workspace.packages if one.title == "wires 1"]
    proposal = FORMAT.rename(wires, "cables", workspace.packages)
    save_edits(workspace, proposal.edits, proposal.moves)
    assert read(tmp_path / "cables" / "package.json")["id"] == "cables"
    assert read(tmp_path / "a" / "1.json")["relationships"] == [needs("cables")]
    assert read(tmp_path / "src" / "fabric.mod.json")["breaks"] == {"cables": "<1"}
    assert problems_at(tmp_path) == []


def test_a_jar_converts_to_a_package_that_installs_that_jar(tmp_path):
    path = make_zip(tmp_path / "jars" / "Lamps.jar", {"fabric.mod.json": FULL_MOD})
    outcome = run("convert", path, "--output", tmp_path / "lamps")
    about, release = (
        read(tmp_path / "lamps" / "package.json"),
        read(tmp_path / "lamps" / "1.2.0+mc1.21.json"),
    )
    assert (about["authors"], about["projectLinks"]) == (
        ["Example Studio", "Lamp Team"],
        [{"type": "website", "url": "https://example.org"}],
    )
    assert (release["size"], release["side"]) == (path.stat().st_size, "client")
    assert release["hashes"]["sha512"] == hashlib.sha512(path.read_bytes()).hexdigest()
    assert [(one["type"], one["id"]) for one in release["relationships"]] == [
        ("required", "minecraft"),
        ("required", "wires"),
        ("recommended", "menus"),
        ("suggested", "maps"),
        ("conflicts", "torches"),
        ("breaks", "dark"),
    ]
    assert all(
        lost in outcome.out + outcome.err
        for lost in ("entrypoints", "provides", "irc", "artifacts")
    )
    assert findings(tmp_path / "lamps") == [("warning", "minecraft-no-artifact")]
    jar(path.parent, "wires", "2.0.0")
    run(
        "install",
        tmp_path / "lamps",
        "--source",
        path.parent,
        "--target",
        tmp_path / "game",
        "--yes",
    )
    assert contents(tmp_path / "game")["mods/Lamps.jar"] == path.read_bytes()


def test_converting_into_an_index_adds_the_package_and_then_its_versions(tmp_path):
    root = index(tmp_path / "index")
    for number in ("1.0.0", "2.0.0"):
        path = jar(tmp_path, "lamps", number, depends={"wires": "*"}, nested=[jar_bytes("wires")])
        assert run("convert", path, "--output", root).code == 0
    assert sorted(contents(root / "lamps")) == [
        "1.0.0.json",
        "2.0.0.json",
        "index.json",
        "package.json",
    ]
    assert read(root / "lamps" / "2.0.0.json")["relationships"] == []
    assert {code for _, code in findings(root)} == {"minecraft-no-artifact"}


def test_only_a_built_jar_with_a_usable_version_converts(tmp_path):
    paths = [source(tmp_path / "src", mod_json("lamps"))]
    paths += [
        make_zip(tmp_path / f"{at}.jar", {"fabric.mod.json": mod_json("lamps", id)})
        for at, id in enumerate(("${version}", "../1", "index"))
    ]
    for path in paths:
        assert run("convert", path, "--output", tmp_path / "out").code == 1
    assert not (tmp_path / "out").exists()
