import tomllib

import pytest
import tomlkit

from tests.cli.running import ask, run
from tests.formats.cargo_playdate.crates import ASSETS, GAME, OPTIONS, crate
from tests.formats.trying import JUNK, call_every_hook, packages_at, spoilt
from tests.making import make_folder

PLAYDATE = "[package.metadata.playdate]\n"
DEMO = "[package.metadata.playdate.example.demo]\n"
FILES = ["art/a.png", "examples/demo.rs", "src/bin/tool.rs"]
OWN_ID = 'bundle-id = "org.example.demo"\n'


def test_a_plain_crate_has_no_problem(tmp_path):
    rest = 'publish = false\n[dependencies]\nlog = "0.4"\n[profile.release]\nlto = true\n'
    assert ask("check", crate(tmp_path / "plain", rest)).problems == []


@pytest.mark.parametrize(
    ("rest", "code", "severity"),
    [
        (PLAYDATE + 'name = "Row"', "missing-field", "error"),
        (PLAYDATE + 'assets = ["art"]', "missing-field", "warning"),
        (PLAYDATE + 'bundle-id = "com.demo"', "cargo-bad-bundle-id", "warning"),
        (PLAYDATE + 'bundle-id = "com.yourcompany.game"', "cargo-template-value", "warning"),
        (GAME + 'author = "You, Inc"', "cargo-template-value", "warning"),
        ('authors = ["You, Inc"]\n' + GAME, "cargo-template-value", "warning"),
        (GAME + 'bundle_id = "org.example.other"', "duplicate-key", "error"),
        (GAME + 'version = "one"', "cargo-odd-version", "warning"),
        (GAME + 'build-number = "1a"', "bad-value", "error"),
        (GAME + "ratio = 1.5", "wrong-type", "error"),
        (GAME + 'imagepath = "x"', "unknown-key", "warning"),
        (GAME + 'image-path = "a"\nimagePath = "x"', "cargo-extra-field", "warning"),
        (GAME + '"a=b" = "x"', "cargo-extra-field", "error"),
        (GAME + 'name = "a\\nb"', "cargo-line-break", "warning"),
        (GAME + DEMO + 'name = "Demo"', "cargo-shared-id", "warning"),
        (GAME + DEMO.replace("demo", "dmeo") + OWN_ID, "cargo-no-such-target", "warning"),
        (GAME + 'bin = [{ id = "tool" }]\n' + DEMO + OWN_ID, "cargo-mixed-overrides", "warning"),
        (GAME + 'bin = [{ name = "Tool" }]', "missing-field", "error"),
        (GAME + ASSETS + 'a.png = "art/a.png"', "cargo-bad-rule", "error"),
        (GAME + ASSETS + "art = false", "cargo-bad-rule", "warning"),
        (GAME + ASSETS + "options.overwrite = true", "cargo-old-options", "error"),
        (GAME + ASSETS + "workspace = true", "cargo-not-inherited", "warning"),
        (GAME + ASSETS + '"*.png" = "art/a.png"', "cargo-bad-pattern", "error"),
        (GAME + ASSETS + '"../a.png" = "art/a.png"', "unsafe-path", "error"),
        (GAME + 'assets = ["art/{a"]', "cargo-bad-pattern", "error"),
        (GAME + 'assets = ["art/b.png"]', "file-missing", "warning"),
        (GAME + 'assets = ["${NOT_SET_HERE}/a.png"]', "cargo-unset-variable", "warning"),
        (GAME + OPTIONS + "fast = true", "unknown-key", "error"),
        (GAME + OPTIONS + "overwrite = true\noverride = false", "duplicate-key", "error"),
        ('[workspace.metadata.playdate]\nassets = ["art"]', "cargo-not-inherited", "warning"),
        ("authors.workspace = true", "cargo-not-inherited", "warning"),
        ("authors.workspace = true\n[workspace]", "cargo-not-inherited", "error"),
        ('[dependencies]\nlog = "1 || 2"', "bad-range", "error"),
    ],
)
def test_a_mistake_is_one_problem_with_a_place(tmp_path, rest, code, severity):
    problems = ask("check", crate(tmp_path / "game", rest, FILES)).problems
    (found,) = (one for one in problems if one["severity"] != "note")
    assert (found["code"], found["severity"]) == (code, severity)
    assert found["line"] > 4


def test_a_slip_is_pointed_to_the_usual_spelling(tmp_path):
    answer = ask("check", crate(tmp_path / "game", GAME + 'imagepath = "x"'))
    assert 'did you mean "image-path"' in answer.said("unknown-key")


def test_a_table_that_strays_into_an_override_is_explained(tmp_path):
    entry = '[[package.metadata.playdate.example]]\ntarget = "demo"\nassets = ["art"]\n'
    answer = ask("check", crate(tmp_path / "game", GAME + entry + OWN_ID + DEMO + OWN_ID, FILES))
    assert "both forms" in answer.said("cargo-mixed-overrides")
    assert 'cannot hold "assets"' in answer.said("cargo-extra-field")


def test_what_is_only_unwise_is_noted(tmp_path):
    rest = GAME + 'level = 1\nassets = ["${CARGO_MANIFEST_DIR}/art/*.png"]'
    answer = ask("check", crate(tmp_path / "game", rest, FILES), "--strict")
    assert answer.code == 0
    assert "build-number" in answer.said("cargo-sparse-info")
    assert {"cargo-extra-field", "cargo-shared-id", "cargo-variable-in-pattern"} < {
        *answer.found("note")
    }


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        (GAME + 'version = "v1.2" # shown\n', GAME + 'version = "1.2" # shown\n'),
        (GAME + 'bundle_id = "org.example.game"\n', GAME),
        (PLAYDATE + 'bundleID = "org.example.game"\n', GAME),
        (GAME + "buildNumber = 3 # next\n", GAME + "build-number = 3 # next\n"),
        (GAME + 'name = "a\\nb"\n', GAME + 'name = "a b"\n'),
        (GAME + OPTIONS + 'method = "Copy"\n', GAME + OPTIONS + 'method = "copy"\n'),
        ('[dependencies]\nlog = ">=v1.2 <2"\n', '[dependencies]\nlog = ">=1.2, <2"\n'),
    ],
)
def test_a_certain_mend_is_made(tmp_path, wrong, right):
    manifest = crate(tmp_path / "game", wrong) / "Cargo.toml"
    run("check", manifest, "--fix")
    assert manifest.read_text().endswith('"2021"\n' + right)


FULL = """
[package]
name = "game"
version = { workspace = true }
authors = ["Example Studio"]
[package.metadata.playdate]
bundle-id = "org.example.game"
build-number = 1
level = 2
dev-assets = ["art/*.png"]
assets = { "x/" = "art", "art/a.png" = true, "*.tmp" = false }
options = { workspace = true, assets = { dependencies = true, method = "copy" } }
bin = { tool = { name = "Tool" } }
example = [{ target = "demo", name = "Demo" }]
[[example]]
name = "demo"
required-features = ["loud"]
[features]
default = ["loud"]
loud = ["dep:log", "ui/wide"]
[dependencies]
log = { version = "0.4", optional = true }
ui = { workspace = true, features = ["wide"] }
[target.unix.dev-dependencies]
game = { path = "." }
[patch.mirror]
log = { path = "../ui" }
[workspace]
members = ["."]
package = { version = "1.0.0" }
dependencies = { ui = { path = "../ui", package = "ui" } }
metadata = { playdate = { options = { assets = { overwrite = false } } } }
"""


def test_no_value_of_any_type_breaks_a_hook(tmp_path):
    folder = crate(tmp_path / "game", files=FILES)
    [other] = packages_at(crate(tmp_path / "ui", GAME + 'assets = ["a.png"]', ["a.png"]))
    # A source of "/" or ".." is valid, and would only make the test slow.
    junk = [one for one in JUNK if one not in ("/", "..")]
    for content in ["[", "", FULL, *map(tomlkit.dumps, spoilt(tomllib.loads(FULL), 4, junk))]:
        make_folder(folder, {"Cargo.toml": content})
        [one] = packages_at(folder / "Cargo.toml")
        call_every_hook(one, other, tmp_path / "out", example="demo")
