from pathlib import Path

import pytest

from tests.cli.running import ok, run
from tests.cli.samples import EVERY_FORMAT, fabric_jar, indexed, qmod, reloaded
from tests.making import contents, make_folder
from workbench.documents import syntax_of


@pytest.mark.parametrize("format", ["upsm", "cargo-playdate", "reloaded", "qmod"])
def test_bump_shows_its_diff_and_changes_one_value(format):
    package = EVERY_FORMAT[format][0]()
    before = contents(package)
    assert "1.1.0" in ok("bump", package, "minor", "--dry-run").out
    assert contents(package) == before
    ok("bump", package, "minor")
    [changed] = [name for name, data in contents(package).items() if data != before[name]]
    assert contents(package)[changed] == before[changed].replace(b"1.0.0", b"1.1.0")


def test_bump_starts_a_new_minecraft_version_from_the_newest():
    indexed(".", version="1.9.0")
    indexed(".", version="1.10.0", needs=["core"])
    ok("bump", "lanterns", "patch")
    assert ok("get", "lanterns/1.10.1.json", "relationships[0].id").out == "core\n"


def test_bump_names_only_those_who_would_stop_accepting_it():
    qmod("mods/hooks")
    qmod("mods/strict", needs={"hooks": "^1.0.0"})
    qmod("mods/easy", needs={"hooks": "*"})
    qmod("mods/lost", needs={"hooks": "^0.1.0"})
    make_folder(".", {"upsm.yaml": "sources: [mods]\n"})
    err = ok("bump", "mods/hooks", "major").err
    assert [id for id in ("strict", "easy", "lost") if id in err] == ["strict"]


def test_a_format_without_a_build_number_says_so():
    before = contents(qmod("trail"))
    assert run("bump", "trail", "build").code == 1
    assert contents("trail") == before


def test_rename_changes_the_id_its_dependants_and_the_profiles():
    qmod("mods/hooks")
    qmod("mods/trail.qmod", needs={"hooks": "^1.0.0"})
    reloaded("mods/other", needs=["hooks"])
    text = "sources: [mods]\ntargets: {t: {path: t}}\nprofiles: {p: {target: t, packages: [%s]}}\n"
    make_folder(".", {"upsm.yaml": text % "hooks@^1.0.0"})
    ok("rename", "mods/hooks", "hook-lib")
    assert ok("tree", "trail", "--json").versions == {"hook-lib": "1.0.0", "trail": "1.0.0"}
    assert Path("upsm.yaml").read_text() == text % "hook-lib@^1.0.0"
    assert ok("get", "mods/other", "Dependencies[0].Id").out == "hooks\n"


@pytest.mark.parametrize("format", EVERY_FORMAT)
def test_a_renamed_package_is_found_under_its_new_id(format):
    package = EVERY_FORMAT[format][0]()
    id = "example.renamed" if format == "reloaded" else "renamed"
    manifest = next(one for one in sorted(package.iterdir()) if syntax_of(one.name))
    ok("rename", manifest, id, "--source", ".")
    assert list(ok("tree", id, "--source", ".", "--json").versions) == [id]
    ok("check", ".")


def test_rename_moves_a_minecraft_packages_folder():
    indexed("index", "core")
    indexed("index", needs=["core"])
    text = "targets: {t: {path: t}}\nprofiles: {p: {target: t, packages: [index/%s/1.0.0.json]}}\n"
    make_folder(".", {"upsm.yaml": text % "core"})
    ok("rename", "index/core", "base", "--source", "index")
    assert Path("upsm.yaml").read_text() == text % "base"
    assert list(ok("tree", "lanterns", "--source", "index", "--json").versions) == [
        "base",
        "lanterns",
    ]
    ok("check", "index")


def test_rename_says_which_dependant_it_could_not_change():
    make_folder("core", {"fabric.mod.json": {"schemaVersion": 1, "id": "core", "version": "1"}})
    fabric_jar("jars/lanterns.jar", depends={"core": "*"})
    assert "lanterns" in ok("rename", "core", "base", "--source", "jars").err


@pytest.mark.parametrize("id", ["trail", "two words"])
def test_rename_to_a_taken_or_forbidden_id_changes_nothing(id):
    qmod("mods/hooks")
    qmod("mods/trail", needs={"hooks": "*"})
    before = contents("mods")
    assert run("rename", "mods/hooks", id, "--source", "mods").code == 1
    assert contents("mods") == before
