import json

import pytest

from tests.cli.running import ask
from tests.formats.qmod.mods import GAME, manifest, needs, qmod
from tests.making import make_folder

DRAFT = {"packageId": None, "gameId": GAME}


def tree(tmp_path, wanted, available, *flags, **fields):
    for version in available:
        qmod(tmp_path / "shelf", "hooks", version)
    (tmp_path / "shelf").mkdir(exist_ok=True)
    mod = qmod(tmp_path, dependencies=wanted, **fields)
    return ask("tree", mod, "--source", tmp_path / "shelf", *flags)


@pytest.mark.parametrize(
    ("fields", "flags", "status"),
    [({}, [], 1), (DRAFT, [], 0), ({}, ["--rules", "spec"], 0), (DRAFT, ["--rules", "tool"], 1)],
)
def test_the_caret_follows_the_dialect_and_both_verdicts_are_given(tmp_path, fields, flags, status):
    answer = tree(tmp_path, needs("hooks", "^0.9.2"), ["0.10.0"], *flags, **fields)
    assert answer.code == status
    assert "accepts 0.10.0, but today's installers refuse it" in answer.said("qmod-two-verdicts")


def test_the_caret_is_not_mentioned_where_the_readings_agree(tmp_path):
    assert tree(tmp_path, needs("hooks", "^0.9.2"), ["0.9.5", "0.10.0"]).found() == []


def test_a_bare_version_is_exact_though_one_installer_would_take_a_newer(tmp_path):
    answer = tree(tmp_path, needs("hooks", "0.9.0"), ["0.9.1"])
    assert answer.code == 1
    assert "ModsBeforeFriday would accept 0.9.1" in answer.said("qmod-two-verdicts")


def test_an_unspaced_interval_includes_its_ends(tmp_path):
    answer = tree(tmp_path, needs("hooks", "0.8.4-0.9.0"), ["0.8.5", "0.9.0", "0.9.1"])
    assert ("hooks", "0.9.0") in answer.packages


def test_an_optional_dependency_is_never_added_but_must_fit_if_present(tmp_path):
    answer = tree(tmp_path, needs("hooks", "^2.0.0", required=False), ["1.0.0", "2.0.0"])
    assert (answer.code, answer.packages) == (0, {("trail", "1.0.0")})
    both = ask("tree", tmp_path / "trail-1.0.0.qmod", tmp_path / "shelf" / "hooks-1.0.0.qmod")
    assert both.code == 1


def test_a_missing_dependency_is_reported_with_its_link(tmp_path):
    link = "https://example.org/hooks.qmod"
    answer = tree(tmp_path, needs("hooks", "*", downloadIfMissing=link), [])
    assert answer.code == 1
    assert link in json.dumps(answer.problems)


def test_a_version_for_another_game_is_passed_over(tmp_path):
    qmod(tmp_path / "shelf", "hooks", "1.5.0", packageId="com.example.other")
    assert ("hooks", "1.0.0") in tree(tmp_path, needs("hooks", "^1.0.0"), ["1.0.0"]).packages


def test_another_game_version_only_warns(tmp_path):
    answer = ask("tree", qmod(tmp_path, packageVersion="1.0"), "--provide", f"{GAME}=1.1")
    assert (answer.code, answer.found()) == (0, ["qmod-game-version"])


def test_a_mod_of_the_real_index_resolves_from_it(corpus, tmp_path):
    mods = json.loads((corpus / "qmod" / "graph.json").read_text())["mods"]
    make_folder(tmp_path, {f"{at}/mod.json": manifest(**mod) for at, mod in enumerate(mods)})
    answer = ask("tree", "lapiz", "--source", tmp_path)
    assert answer.found() == []
    assert {"custom-types", "beatsaber-hook"} <= {id for id, _ in answer.packages}
    # The index lacks this library of bsml's.
    assert "tinyxml2" in ask("tree", "bsml", "--source", tmp_path).said("missing-dependency")
