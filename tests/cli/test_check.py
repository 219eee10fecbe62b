import os
import shlex
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from tests.cli.running import ROOT, ok, run
from tests.cli.samples import EVERY_FORMAT, qmod
from tests.making import make_folder


@pytest.mark.parametrize("format", EVERY_FORMAT)
def test_a_sound_package_passes(format):
    package = EVERY_FORMAT[format][0]()
    assert ok("check", package, "--json").json["ok"] is True


def test_a_problem_is_a_line_on_standard_output():
    qmod("trail", version="1.0")
    assert run("check", "trail") == (
        1,
        f'trail{os.sep}mod.json:6:14: error: version "1.0" needs three numbers, such as "1.0.0" '
        "[version-not-semver]\n",
        "checked 1 package: 1 error; --fix would mend 1\n",
    )


def test_json_is_one_document_at_exit_code_1_too():
    qmod("trail", version="1.0")
    result = run("check", "trail", "--json")
    [problem] = result.json["problems"]
    assert (result.code, result.json["ok"]) == (1, False)
    assert problem | {"message": ""} == {
        "file": os.path.join("trail", "mod.json"),
        "line": 6,
        "column": 14,
        "severity": "error",
        "code": "version-not-semver",
        "message": "",
        "fixable": True,
    }


def test_paths_are_shown_as_they_were_typed(here, monkeypatch):
    qmod("mods/trail", version="1.0")
    os.mkdir("elsewhere")
    file = os.path.join("mods", "trail", "mod.json")
    assert run("check", ".").out.startswith(f"{file}:")
    assert run("check", here / "mods").out.startswith(f"{here / file}:")
    monkeypatch.chdir("elsewhere")
    assert run("check", "../mods/").out.startswith(f"..{os.sep}{file}:")


def test_warnings_fail_only_when_strict():
    qmod("trail", modFiles=["unbuilt.so"])
    assert "warning" in ok("check", "trail").out
    assert run("check", "trail", "--strict").code == 1


def test_fix_shows_its_diff_and_changes_only_the_mistake():
    file = qmod("trail", version="1.0") / "mod.json"
    before = file.read_bytes()
    result = ok("check", "trail", "--fix", "--json")
    assert file.read_bytes() == before.replace(b'"1.0"', b'"1.0.0"')
    assert '+  "version": "1.0.0",' in result.err
    assert (result.codes, len(result.json["fixed"])) == ([], 1)


def test_fix_works_inside_an_archive():
    qmod("trail.qmod", version="1.0")
    ok("check", "trail.qmod", "--fix")
    assert ok("get", "trail.qmod", "version").out == "1.0.0\n"


def test_github_annotations_escape_what_would_end_them():
    qmod("a,b", id="trail", version="100%\n::stop-commands::x")
    [line] = run("check", ".", "--format", "github").out.splitlines()
    assert line.startswith("::error file=a%2Cb/mod.json,line=6,col=14,title=version-not-semver::")
    assert "100%25" in line


def test_a_broken_package_does_not_hide_the_others():
    make_folder("mods", {"a/mod.json": '{"_QPVersion": "1.2.0", "id": ', "b.qmod": "not a zip"})
    qmod("mods/c", version="1.0")
    files = {problem["file"] for problem in run("check", "mods", "--json").json["problems"]}
    assert {Path(file).parts[1] for file in files} == {"a", "b.qmod", "c"}


def test_the_pre_commit_hook_fails_on_a_mistake():
    [hook] = YAML(typ="safe").load(ROOT / ".pre-commit-hooks.yaml")
    name, *words = shlex.split(hook["entry"])
    qmod("trail")
    assert (name, run(*words).code) == ("upsm-tui", 0)
    qmod("trail", version="1.0")
    assert run(*words).code == 1
