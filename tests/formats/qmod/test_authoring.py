import json

import jsonschema
import pytest

from tests.cli.running import ask, ok, run
from tests.formats.qmod.mods import manifest, needs, source
from tests.making import contents, make_folder
from workbench.formats.registry import format_named
from workbench.project.saving import save_edits
from workbench.project.workspace import Workspace


def values_in(folder, name="mod.json"):
    return json.loads((folder / name).read_text())


@pytest.mark.parametrize("folder", ["trail", "My Trail", "日本語", "---", "${x}"])
@pytest.mark.parametrize("author", ["", 'A "B"\nC'])
def test_a_new_mod_passes_a_strict_check(tmp_path, folder, author):
    ok("new", "qmod", tmp_path / folder, "--author", author)
    ok("check", tmp_path / folder, "--strict")


def test_a_bump_reaches_every_file_that_states_the_version(tmp_path):
    template = manifest(version="${version}")
    extra = {"mod.template.json": template, "qpm.json": {"info": {"version": "1.0.0"}}}
    folder = make_folder(source(tmp_path), extra)
    ok("bump", folder, "minor")
    assert (
        values_in(folder)["version"] == values_in(folder, "qpm.json")["info"]["version"] == "1.1.0"
    )
    assert values_in(folder, "mod.template.json") == template
    assert run("bump", folder, "build").code == 1


def test_a_dependency_is_added_and_follows_a_rename(tmp_path):
    hooks, trail = source(tmp_path, "hooks", "1.4.0"), source(tmp_path)
    format, workspace = format_named("qmod"), Workspace.open([str(tmp_path)])
    save_edits(workspace, format.add_dependency(*reversed(workspace.packages)))
    assert values_in(trail)["dependencies"] == needs("hooks", "^1.4.0")
    workspace = Workspace.open([str(tmp_path)])
    save_edits(workspace, format.rename(workspace.packages[0], "hooks2", workspace.packages).edits)
    assert values_in(hooks)["id"] == values_in(trail)["dependencies"][0]["id"] == "hooks2"


@pytest.fixture
def packed(tmp_path):
    text = "// mine\n" + json.dumps(manifest(name="Träil")).replace('.so"', '.so",')
    litter = {".git/HEAD": "", "mod.json~": "", "old.qmod": "", "mod.template.json": manifest()}
    folder = make_folder(source(tmp_path), {"mod.json": text.encode("utf-8-sig"), **litter})
    ok("pack", folder, "--output", tmp_path / "out.qmod")
    return folder, tmp_path / "out.qmod"


def test_a_packed_mod_is_strict_tidy_and_plans_as_its_folder(packed):
    folder, archive = packed
    assert contents(archive).keys() == {"mod.json", "libtrail.so"}
    assert json.loads(contents(archive)["mod.json"].decode("utf-8")) == manifest(name="Träil")
    assert ask("plan", archive).paths == ask("plan", folder).paths


def test_the_official_schema_accepts_what_is_packed(corpus, packed, tmp_path):
    schema = json.loads((corpus / "qmod" / "qmod.schema.json").read_text("utf-8-sig"))
    ok("new", "qmod", tmp_path / "fresh")
    ok("pack", tmp_path / "fresh", "--output", tmp_path / "fresh.qmod")
    for archive in (packed[1], tmp_path / "fresh.qmod"):
        jsonschema.Draft7Validator(schema).validate(json.loads(contents(archive)["mod.json"]))


@pytest.mark.parametrize(
    "fields",
    [
        {"version": "${version}"},
        {"isLibrary": "${library}"},
        {"libraryFiles": ["libgone.so"]},
        {"dependencies": needs("a", "*", downloadIfMissing="http://localhost/a.qmod")},
    ],
)
def test_an_unfinished_mod_is_not_packed(tmp_path, fields):
    folder = make_folder(source(tmp_path), {"mod.json": manifest(**fields)})
    assert run("pack", folder, "--output", tmp_path / "out.qmod").code == 1
    assert not (tmp_path / "out.qmod").exists()


def test_packing_names_what_no_installer_uses(tmp_path):
    folder, output = source(tmp_path), tmp_path / "out.qmod"
    assert "qmod-packed-unused" not in ok("pack", folder, "--output", output).err
    make_folder(folder, {".env": "", "src/a.cpp": "", "src/b.cpp": ""})
    assert (
        "3 files that no installer uses (.env, src/)" in ok("pack", folder, "--output", output).err
    )
