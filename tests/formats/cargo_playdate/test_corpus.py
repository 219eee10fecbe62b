import json
from pathlib import Path

import pytest

from tests.cli.running import ask
from tests.conftest import CORPUS
from tests.making import contents, make_folder

CASES = CORPUS / "cargo-playdate" / "cases.json"


@pytest.mark.parametrize(
    "case",
    json.loads(CASES.read_text())["cases"] if CASES.is_file() else [],
    ids=lambda case: case["id"],
)
def test_a_case_is_staged_as_the_reference_would(tmp_path, monkeypatch, case):
    root, target, expect = (
        make_folder(tmp_path / "case", case["files"]),
        tmp_path / "out",
        case["expect"],
    )
    monkeypatch.delenv("KIT", raising=False)
    for name, value in case["env"].items():
        monkeypatch.setenv(name, value.replace("{root}", str(root)))
    flags = [word for kind, name in (case["select"] or {}).items() for word in (f"--{kind}", name)]
    answer = ask(
        "install", root / case["crate"], "--target", target, "--rules", "tool", "--yes", *flags
    )
    assert answer.code == ("error" in expect), answer.problems
    if "error" in expect:
        assert not target.exists() or contents(target) == {}
        return
    staged = contents(target)
    info = staged.pop("pdxinfo").decode()
    assert info == expect.get("pdxinfo", info)
    if "assets" in expect:
        assert staged == {to: (root / one).read_bytes() for to, one in expect["assets"].items()}


def test_the_only_error_in_the_corpus_is_the_layout_that_the_tool_now_refuses(corpus):
    manifests = sorted((corpus / "cargo-playdate").rglob("Cargo.toml"))
    errors = [
        (Path(found["file"]).parent.name, found["code"])
        for found in ask("check", *manifests).problems
        if found["severity"] == "error"
    ]
    assert errors == [("boozook__playdate__cargo__tests__crates__metadata", "cargo-old-options")]


def test_a_real_workspace_resolves_from_its_lock(corpus):
    answer = ask("tree", corpus / "cargo-playdate" / "jcornaz__play-jam-4")
    assert (answer.code, answer.found()) == (0, [])
    assert {("math2d", "0.0.0"), ("anyhow", "1.0.75")} <= answer.packages
    assert "rstest" not in {id for id, _ in answer.packages}
