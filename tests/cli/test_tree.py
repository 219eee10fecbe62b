import pytest

from tests.cli.running import ok, run
from tests.cli.samples import crate, qmod, reloaded
from tests.making import make_folder


@pytest.fixture
def diamond():
    qmod("trail", needs={"ui": "^1.0.0", "hooks": "^1.0.0", "sounds": "*"})
    qmod("libs/ui", needs={"hooks": "^1.2.0"})
    qmod("libs/sounds")
    qmod("libs/hooks-1", "hooks", "1.4.0", {"core": "*"})
    qmod("libs/hooks-2", "hooks", "2.0.0")
    qmod("libs/core")


def test_a_repeated_subtree_is_marked_instead_of_repeated(diamond):
    assert ok("tree", "trail", "--source", "libs").out.splitlines() == [
        "trail 1.0.0",
        "├─ ✓ ui 1.0.0  (needs ^1.0.0)",
        "│  └─ ✓ hooks 1.4.0  (needs ^1.2.0)",
        "│     └─ ✓ core 1.0.0  (needs *)",
        "├─ ✓ hooks 1.4.0  (needs ^1.0.0, see above)",
        "└─ ✓ sounds 1.0.0  (needs *)",
    ]


def test_json_lists_each_package_once_dependencies_first(diamond):
    packages = ok("tree", "trail", "--source", "libs", "--json").json["packages"]
    assert [(one["id"], one["dependencies"]) for one in packages] == [
        ("core", []),
        ("hooks", ["core"]),
        ("ui", ["hooks"]),
        ("sounds", []),
        ("trail", ["ui", "hooks", "sounds"]),
    ]


def test_why_keeps_only_the_ways_to_a_package(diamond):
    out = ok("tree", "trail", "--source", "libs", "--why", "hooks").out
    assert (out.count("hooks"), "ui" in out) == (2, True)
    assert "sounds" not in out
    assert "core" not in out
    assert run("tree", "trail", "--source", "libs", "--why", "hoks").code == 1


def test_an_id_with_a_range_is_looked_up_in_the_sources(diamond):
    assert ok("tree", "hooks", "--source", "libs", "--json").versions == {"hooks": "2.0.0"}
    assert ok("tree", "hooks@^1.0.0", "--source", "libs", "--json").versions["hooks"] == "1.4.0"


def test_an_unknown_id_still_gives_a_document(diamond):
    result = run("tree", "hoks", "--source", "libs", "--json")
    assert (result.code, result.codes, result.json["packages"]) == (1, ["no-such-package"], [])


def test_a_neighbouring_folder_is_searched_only_when_something_names_it(diamond):
    assert "✗ ui  missing" in run("tree", "trail").out
    make_folder(".", {"upsm.yaml": "sources: [libs]\n"})
    assert "✓ ui" in ok("tree", "trail").out


def test_a_wrong_version_is_marked_in_words_and_explained_at_its_line():
    qmod("mods/trail", needs={"hooks": "^2.0.0"})
    qmod("mods/hooks")
    code, out, err = run("tree", "mods/trail", "--source", "mods")
    assert code == 1
    assert "≠ hooks 1.0.0  wrong version  (needs ^2.0.0)" in out
    assert "mod.json:" in err


def test_one_formats_game_is_not_anothers():
    qmod("mods/a")
    manifest = reloaded("mods/example.b") / "package.toml"
    manifest.write_text(manifest.read_text() + 'SupportedGames = ["skyisles"]\n')
    assert ok("tree", "mods", "--json").codes == []


def test_a_cycle_is_shown():
    reloaded("mods/example.a", needs=["example.b"])
    reloaded("mods/example.b", needs=["example.a"])
    assert "example.a 1.0.0  (cycle)" in ok("tree", "mods/example.a", "--source", "mods").out


def test_two_versions_of_a_crate_are_told_apart_in_edges():
    manifest = crate() / "Cargo.toml"
    needs = 'old = {package = "util", path = "../old"}\nnew = {package = "util", path = "../new"}\n'
    manifest.write_text(f"{manifest.read_text()}\n[dependencies]\n{needs}")
    for folder, version in {"old": "1.0.0", "new": "2.0.0"}.items():
        text = f'[package]\nname = "util"\nversion = "{version}"\n'
        make_folder(folder, {"Cargo.toml": text, "src/lib.rs": ""})
    game = ok("tree", "game", "--json").json["packages"][-1]
    assert sorted(game["dependencies"]) == ["util@1.0.0", "util@2.0.0"]


def test_a_chain_deeper_than_pythons_stack_prints_in_bounded_width():
    for number in range(1100):
        qmod(f"mods/m{number}", needs={f"m{number + 1}": "*"} if number < 1099 else {})
    lines = ok("tree", "mods/m0", "--source", "mods").out.splitlines()
    assert len(lines) == 1100
    assert max(map(len, lines)) < 200
