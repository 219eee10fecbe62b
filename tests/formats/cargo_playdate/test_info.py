import pytest

from tests.formats.cargo_playdate.crates import GAME, crate, install, staged
from tests.making import make_folder
from workbench.formats.registry import format_named
from workbench.project.workspace import Workspace

PLAYDATE = ("package", "metadata", "playdate")
HEAD = "name=game\nversion=0.1.0\n"


def test_fields_are_trimmed_ordered_and_followed_by_extras(tmp_path):
    fields = 'demo = true\nbuild_number = "007"\nimage-path = " card "\ndescription = ""\n'
    game = crate(tmp_path / "game", 'authors = ["A", "B"]\ndescription = "x"\n' + GAME + fields)
    assert staged(game)["pdxinfo"] == (
        HEAD + "author=A, B\nbundleID=org.example.game\nimagePath=card\nbuildNumber=7\ndemo=true\n"
    )


@pytest.mark.parametrize("gap", ["\\n", "\\r", "\\r\\n", "\\u2028", "\\u0085", "\\f", "\\u0000"])
def test_no_value_can_add_a_line(tmp_path, gap):
    game = crate(tmp_path / "game", f'description = "a{gap}b=c"\n{GAME}mode = "d{gap}e=f"')
    assert staged(game)["pdxinfo"] == (
        HEAD + "bundleID=org.example.game\ndescription=a b=c\nmode=d e=f\n"
    )
    assert install(crate(game, f'{GAME}"a{gap}b" = "c"')).code == 1


@pytest.mark.parametrize(
    "override",
    [
        '[[package.metadata.playdate.example]]\ntarget = "demo"\nname = "Demo"',
        '[package.metadata.playdate.example.demo]\nname = "Demo"',
    ],
)
def test_an_override_applies_to_its_own_target_only(tmp_path, override):
    game = crate(tmp_path / "game", GAME + override, ["examples/demo.rs", "src/bin/demo.rs"])
    assert staged(game, "--example", "demo")["pdxinfo"].startswith("name=Demo\n")
    assert staged(game, "--bin", "demo")["pdxinfo"].startswith("name=game\n")
    assert 'did you mean "demo"' in install(game, "--bin", "demos").said("cargo-no-such-target")


def test_a_value_that_cannot_be_inherited_blocks_the_install(tmp_path):
    game = crate(tmp_path / "game", "authors.workspace = true\n" + GAME)
    assert install(game).found() == ["cargo-not-inherited"]
    make_folder(tmp_path, {"Cargo.toml": '[workspace.package]\nauthors = ["Team"]'})
    assert "author=Team\n" in staged(game)["pdxinfo"]


def test_the_form_is_told_where_each_inherited_value_comes_from(tmp_path):
    shared = '[workspace.package]\nauthors = ["Team"]\n'
    shared += "[workspace.metadata.playdate.options.assets]\noverride = false\n"
    make_folder(tmp_path, {"Cargo.toml": shared})
    rest = f"authors.workspace = true\n{GAME}options.workspace = true\nbin.tool.name = 'Tool'"
    (package,) = Workspace.open([str(crate(tmp_path / "game", rest))]).packages
    implied = format_named("cargo-playdate").implied(package, package.manifests[0])
    assert implied[(*PLAYDATE, "name")] == ("game", "[package] name")
    assert implied[(*PLAYDATE, "author")] == ("Team", "[workspace.package] authors")
    assert implied[(*PLAYDATE, "options", "assets", "overwrite")].value is False
    assert implied[(*PLAYDATE, "bin", "tool", "bundle-id")].value == "org.example.game"
    assert (*PLAYDATE, "bin", "tool", "name") not in implied
