import subprocess

import pytest

from tests.cli.running import ask, ok, run
from tests.formats.cargo_playdate.crates import GAME, crate, staged
from tests.making import make_folder
from workbench.formats.registry import format_named
from workbench.project.saving import save_edits
from workbench.project.workspace import Workspace

FORMAT = format_named("cargo-playdate")


def cargo_accepts(program, folder):
    words = [program("cargo"), "metadata", "--offline", "--format-version", "1"]
    finished = subprocess.run(words, cwd=folder, capture_output=True)
    assert finished.returncode == 0, finished.stderr.decode()


@pytest.mark.parametrize("folder", ["row", "My Game", "日本語", "2048", "${x}"])
@pytest.mark.parametrize("author", ["", 'Café "B"\nTeam'])
def test_a_new_game_passes_a_strict_check_and_is_staged(tmp_path, folder, author):
    ok("new", "cargo-playdate", tmp_path / folder, "--author", author)
    ok("check", tmp_path / folder, "--strict")
    assert "buildNumber=1\n" in staged(tmp_path / folder)["pdxinfo"]


def test_cargo_accepts_a_new_game_and_an_id_with_dots_is_its_bundle_id(tmp_path, program):
    ok("new", "cargo-playdate", tmp_path / "row", "--id", "org.example.row")
    cargo_accepts(program, tmp_path / "row")
    assert "bundleID=org.example.row\n" in staged(tmp_path / "row")["pdxinfo"]


@pytest.mark.parametrize(
    ("before", "part", "after"),
    [
        ("build-number = 9 # raise\n", "build", "build-number = 10 # raise\n"),
        ('build_number = "9"\n', "build", 'build_number = "10"\n'),
        ("", "build", "build-number = 1\n"),
        ('version = "0.1.0"\n', "minor", 'version = "0.2.0"\n'),
        ('version = "7"\n', "minor", 'version = "7"\n'),
    ],
)
def test_a_bump_keeps_the_style_of_what_it_raises(tmp_path, before, part, after):
    game = crate(tmp_path / "game", GAME + before)
    ok("bump", game, part)
    expected = crate(
        tmp_path / "x" / "game", GAME + after, (), "0.1.0" if part == "build" else "0.2.0"
    )
    assert (game / "Cargo.toml").read_text() == (expected / "Cargo.toml").read_text()


@pytest.mark.parametrize("old", ["1", '"1"'])
def test_setting_a_build_number_keeps_its_type_and_takes_only_digits(tmp_path, old):
    game = crate(tmp_path / "game", f"{GAME}build-number = {old}")
    key = "package.metadata.playdate.build-number"
    assert run("set", game, key, "next").code == 1
    ok("set", game, key, "7")
    assert (game / "Cargo.toml").read_text().endswith(old.replace("1", "7"))


def test_an_inherited_version_is_bumped_in_the_workspace(tmp_path):
    member = '[package]\nname = "game"\nversion.workspace = true\n'
    root = '[workspace.package]\nversion = "1.0.0"\n'
    make_folder(tmp_path, {"Cargo.toml": root, "game/Cargo.toml": member})
    ok("bump", tmp_path / "game", "patch")
    assert ask("tree", tmp_path / "game").packages == {("game", "1.0.1")}
    assert (tmp_path / "game" / "Cargo.toml").read_text() == member


def test_after_a_rename_cargo_still_accepts_the_workspace(tmp_path, program):
    root = '[workspace]\nmembers = ["ui", "a", "b"]\n[workspace.dependencies]\nui.path = "ui"\n'
    make_folder(tmp_path, {"Cargo.toml": root})
    crate(tmp_path / "ui", "[features]\nwide = []")
    optional = "[dependencies]\nui = { workspace = true, optional = true }\n"
    crate(tmp_path / "a", optional + '[features]\ndefault = ["dep:ui", "ui?/wide"]')
    crate(tmp_path / "b", '[dependencies]\nscreen = { path = "../ui", package = "ui" }')
    workspace = Workspace.open([str(tmp_path)])
    (ui,) = (package for package in workspace.packages if package.id == "ui")
    save_edits(workspace, FORMAT.rename(ui, "panes", workspace.packages).edits)
    cargo_accepts(program, tmp_path)
    for user in "ab":
        assert ("panes", "0.1.0") in ask("tree", tmp_path / user).packages


def test_a_dependency_is_added_by_its_path(tmp_path):
    game, _ = crate(tmp_path / "game"), crate(tmp_path / "ui", "")
    workspace = Workspace.open([str(tmp_path)])
    save_edits(workspace, FORMAT.add_dependency(*workspace.packages))
    assert ("ui", "0.1.0") in ask("tree", game).packages


@pytest.fixture
def kits(tmp_path):
    """A workspace whose crates share a version. "extra" is a member only by being used."""
    root = '[workspace]\nmembers = ["crates/*"]\n[workspace.package]\nversion = "1.2.3"\n'
    root += '[workspace.dependencies]\nkit = { path = "crates/kit", version = "1.2" }\n'
    head = '[package]\nname = "{}"\nversion.workspace = true\n[dependencies]\n'
    needs = {
        "crates/kit": "",
        "crates/game": 'kit.workspace = true\nextra.path = "../../extra"\n',
        "extra": 'kit.path = "../crates/kit"\n',
    }
    for folder, rest in needs.items():
        manifest = head.format(folder.rpartition("/")[2]) + rest
        make_folder(tmp_path / folder, {"Cargo.toml": manifest, "src/lib.rs": ""})
    return make_folder(tmp_path, {"Cargo.toml": root})


def test_renaming_one_member_by_its_folder_mends_the_others(kits, program):
    ok("rename", kits / "crates" / "kit", "parts")
    cargo_accepts(program, kits)


@pytest.mark.parametrize("bumped", ["crates/game", "."])
def test_a_shared_bump_names_the_ranges_that_it_breaks(kits, bumped):
    assert "asks for" not in ok("bump", kits / bumped, "minor").err
    assert "game asks for kit 1.2, which moves to 2.0.0" in ok("bump", kits / bumped, "major").err


def test_a_rename_passes_by_a_path_that_no_folder_can_have(tmp_path):
    game = crate(tmp_path / "game", '[dependencies]\ngame.path = "\\u0000"\n')
    ok("rename", game, "racer")
    assert 'name = "racer"' in (game / "Cargo.toml").read_text()


def test_a_build_bump_names_a_target_that_counts_for_itself(tmp_path):
    game = crate(tmp_path / "game", GAME + "bin.tool.build-number = 7")
    assert '"tool" keeps its own build number' in ok("bump", game, "build").err


def test_cargos_own_switches_are_set_as_switches(tmp_path, program):
    ok("set", game := crate(tmp_path / "game"), "package.publish", "false")
    cargo_accepts(program, game)
