import pytest

from tests.cli.running import ask
from tests.formats.cargo_playdate.crates import ASSETS, GAME, OPTIONS, assets, crate, install
from tests.making import contents, make_folder, make_zip
from workbench.formats.cargo_playdate.patterns import Pattern

FILES = ["art/a.png", "art/ui/b.png", "art/.c.png", "art/.DS_Store", "notes.txt"]


@pytest.fixture(autouse=True)
def kit(tmp_path, monkeypatch):
    folder = make_folder(tmp_path / "Kit [old]", {"Set 1/k.png": "k", "Set 1/deep/l.png": "l"})
    monkeypatch.setenv("KIT", str(folder))
    return folder


@pytest.fixture
def game(tmp_path):
    return lambda rest, files=FILES: crate(tmp_path / "game", GAME + rest, files)


@pytest.mark.parametrize(
    ("rule", "by_spec", "by_tool"),
    [
        ('assets = ["art/**/*.png"]', ["a.png", "ui/b.png"], ["art/a.png", "art/ui/b.png"]),
        ('assets = ["/**/*b*.png"]', ["art/ui/b.png"], None),
        ('assets = ["notes.txt", "art/ui"]', ["art/ui/b.png", "notes.txt"], None),
        ('assets = ["${KIT}/Set 1/**/*.png"]', ["deep/l.png", "k.png"], ["k.png", "l.png"]),
        (ASSETS + '"x/" = "art/*"', ["x/a.png"], ["x/art/a.png"]),
        (ASSETS + '"img/system/" = "${KIT}/Set 1/*.png"', ["img/system/k.png"], None),
        (ASSETS + '"x/y.png" = "${KIT}/Set 1/k.png"', ["x/y.png"], None),
        (ASSETS + '"/" = "art/a.png"', ["a.png"], None),
        (ASSETS + '"x" = "art"', ["x/.c.png", "x/a.png", "x/ui/b.png"], None),
        (ASSETS + '"${CARGO_PKG_NAME}/" = "art/ui"', ["game/ui/b.png"], None),
        (ASSETS + '"art/a.png" = true\n"notes.txt" = true\n"*.txt" = false', ["art/a.png"], None),
        (ASSETS + '"x" = "art"\n"x/a.png" = false\n"art/ui/**" = false', ["x/.c.png"], None),
        (ASSETS + '"x" = "${KIT}/Set 1"\n"${KIT}/Set 1/k.png" = false', ["x/deep/l.png"], None),
    ],
)
def test_a_rule_lands_as_each_reading_says_and_a_difference_warns(game, rule, by_spec, by_tool):
    for rules, expected in (("spec", by_spec), ("tool", by_tool or by_spec)):
        answer = ask("plan", game(rule), "--rules", rules)
        assert [path for path in answer.paths if path != "pdxinfo"] == expected
        assert answer.found() == (["cargo-rules-differ"] if by_tool else [])


def test_the_warning_names_both_destinations(game):
    said = ask("plan", game('assets = ["art/*.png"]')).said("cargo-rules-differ")
    assert 'as "a.png", but cargo-playdate as "art/a.png"' in said


def test_a_list_entry_is_absolute_only_by_the_specification(game, tmp_path):
    make_folder(tmp_path / "far", {"f.png": ""})
    folder = game(f"assets = ['{(tmp_path / 'far').as_posix()}/*.png']")
    assert ask("plan", folder).paths == ["f.png", "pdxinfo"]
    assert ask("plan", folder, "--rules", "tool").found() == ["file-missing"]


@pytest.mark.parametrize(("method", "linked"), [("link", True), ("copy", False)])
def test_assets_are_linked_or_copied(game, tmp_path, method, linked):
    assert assets(game(f'assets = ["notes.txt"]\n{OPTIONS}method = "{method}"'))
    assert (tmp_path / "staged" / "notes.txt").is_symlink() is linked


def test_a_missing_source_blocks_but_is_still_previewed(game):
    answer = ask("plan", game(ASSETS + '"x/" = "art/aa.png"'))
    assert (answer.code, answer.paths) == (1, ["pdxinfo", "x/aa.png"])
    assert answer.said("file-missing") == 'there is no "art/aa.png"; did you mean "a.png"?'


@pytest.mark.parametrize(
    "rules", ['pdxinfo = "notes.txt"', '"x" = "notes.txt"\n"x/" = "art/a.png"']
)
def test_a_destination_that_cannot_be_is_refused(game, rules):
    assert ask("plan", game(ASSETS + rules)).found("error") == ["cargo-asset-collision"]


def test_the_later_rule_wins_unless_overwriting_is_off(game):
    rules = ASSETS + '"a.png" = "notes.txt"\n"/" = "art/a.png"\n'
    assert ask("plan", game(rules)).found("warning") == ["cargo-asset-collision"]
    assert assets(game(rules)) == {"a.png": "art/a.png"}
    assert install(game(rules + OPTIONS + "overwrite = false")).code == 1


def test_without_overwriting_a_file_of_the_targets_own_is_spared(game, tmp_path):
    make_folder(tmp_path / "staged", {"notes.txt": "mine"})
    assert install(game(f'assets = ["notes.txt"]\n{OPTIONS}override = false')).code == 1


def test_dev_assets_are_for_examples_only(game):
    folder = game('dev_assets = ["notes.txt"]', [*FILES, "examples/demo.rs"])
    assert assets(folder, "--example", "demo") == {"notes.txt": "notes.txt"}
    assert assets(folder) == {}


def test_a_target_inside_the_crate_is_not_its_own_source(game):
    folder = game('assets = ["**/*.png"]')
    words = ("install", folder, "--target", folder / "out", "--yes")
    assert len(ask(*words).paths) == 3
    assert ask(*words).paths == []


def test_a_crate_in_an_archive_is_staged_from_it(game, tmp_path):
    files = {f"game/{n}": data for n, data in contents(game('assets = ["art/ui/*"]')).items()}
    assert assets(make_zip(tmp_path / "game.zip", files)) == {"b.png": "art/ui/b.png"}


def test_linked_folders_are_searched_unless_told_not_to(game, kit):
    (game("") / "art" / "kit").symlink_to(kit / "Set 1" / "deep")
    rule = 'assets = ["art/**/l.png"]\n'
    assert assets(game(rule)) == {"kit/l.png": "l"}
    assert assets(game(rule + OPTIONS + "follow-symlinks = false")) == {}


def test_a_symlink_loop_is_skipped_with_a_warning(game):
    folder = game('assets = ["**/b.png"]')
    (folder / "art" / "ui" / "up").symlink_to("..")
    (folder / "art" / "self").symlink_to("self")
    answer = ask("plan", folder)
    assert (answer.paths, answer.found()) == (["art/ui/b.png", "pdxinfo"], ["cargo-symlink-loop"])


def test_links_that_fan_out_are_refused_before_they_multiply(game):
    folder = game('assets = ["0/**/*.png"]', [f"{level}/x" for level in range(41)])
    for level in range(40):
        for name in "ab":
            (folder / str(level) / name).symlink_to(f"../{level + 1}")
    assert ask("plan", folder).found() == ["too-large"]


def test_braces_that_multiply_are_refused(game):
    assert ask("plan", game(f'assets = ["{"{a,b}" * 40}"]')).found() == ["too-large"]


@pytest.mark.parametrize(
    ("pattern", "path", "matches"),
    [
        ("*.png", "a/b.png", False),
        ("**/*.png", "b.png", True),
        ("old/**", "old/x/y", True),
        ("old/**", "old", False),
        ("a/**/**/b", "a/b", True),
        ("?[a-c][!x].{png,w{a,e}v}", "1by.wev", True),
        ("{a/b,c}/d", "a/b/d", True),
        ("[{]a,b", "{a,b", True),
        ("*.PNG", "a.png", False),
        ("*a" * 60 + "b", "a" * 250, False),
        ("**/a/" * 60 + "b", "a/" * 200 + "c", False),
    ],
)
def test_a_pattern_matches_whole_paths_and_never_backtracks(pattern, path, matches):
    assert Pattern(pattern).matches(path) is matches
