"""Real Reloaded-II mods, and the specification's own example."""

import re

from tests.cli.running import ask
from tests.formats.trying import findings, packages_at, problems_at
from tests.making import make_folder
from workbench.formats.registry import format_named
from workbench.project.proposals import create_files


def test_no_published_mod_gets_an_error(corpus):
    assert len(packages_at(corpus / "reloaded")) == 61
    assert [one for one in problems_at(corpus / "reloaded") if one.severity == "error"] == []


def test_the_graph_fails_only_for_mods_that_are_not_in_it(corpus):
    mods = packages_at(corpus / "reloaded")
    ids = {mod.id.lower() for mod in mods}
    absent = [
        id for mod in mods for id in mod.detail.data["ModDependencies"] if id.lower() not in ids
    ]
    outcome = ask("tree", corpus / "reloaded")
    errors = [one for one in outcome.json["problems"] if one["severity"] == "error"]
    assert len(errors) == len(absent) == 15
    assert {one["code"] for one in errors} == {"missing-dependency"}
    assert all(id in outcome.said("missing-dependency") for id in absent)
    assert len(outcome.ids) == 61


def test_every_mod_converts_to_a_package_without_errors(corpus, tmp_path):
    for mod in packages_at(corpus / "reloaded"):
        create_files(format_named("reloaded").convert(mod, str(tmp_path / mod.id)).files)
    assert len(packages_at(tmp_path)) == 61
    assert [one for one in problems_at(tmp_path) if one.severity == "error"] == []


def test_the_specifications_examples_lack_only_the_files_that_they_name(corpus, tmp_path):
    text = (corpus.parent / "specs" / "reloaded3.md").read_text("utf-8")
    examples = re.findall(r"```toml\n(.*?)```", text, re.DOTALL)
    assert len(examples) == 3
    folder = make_folder(tmp_path, {"package.toml": "\n".join(examples)})
    assert set(findings(folder)) == {("warning", "file-missing")}
