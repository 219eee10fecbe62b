import json
import subprocess

import pytest

from tests.cli.running import ask
from tests.formats.cargo_playdate.crates import GAME, OPTIONS, assets, crate, install
from tests.making import make_folder
from workbench.files.disk import Disk
from workbench.formats.cargo_playdate.targets import targets
from workbench.formats.registry import format_named
from workbench.model.context import Context
from workbench.project.workspace import Workspace

WITH_ASSETS = GAME + OPTIONS + "dependencies = true\n"
BRINGS = '[package.metadata.playdate]\nassets = ["*.png"]\n'
SOURCE = "registry+https://registry.example.org/index"


def uses(*names):
    return "[dependencies]\n" + "".join(f'{name}.path = "../{name}"\n' for name in names)


def lock(folder, *entries):
    text = "version = 3\n"
    for name, version, *needs in entries:
        text += f'[[package]]\nname = "{name}"\nversion = "{version}"\n'
        text += f'source = "{SOURCE}"\n' * (name != "game") + f"dependencies = {needs}\n"
    return make_folder(folder, {"Cargo.lock": text})


@pytest.fixture(autouse=True)
def cargo_home(tmp_path, monkeypatch):
    monkeypatch.setenv("CARGO_HOME", str(tmp_path / "cargo-home"))
    return tmp_path / "cargo-home"


@pytest.fixture
def metadata(program):
    def of(folder, *flags):
        words = [program("cargo"), "metadata", "--offline", "--format-version", "1", *flags]
        finished = subprocess.run(words, cwd=folder, capture_output=True)
        assert finished.returncode == 0, finished.stderr.decode()
        return json.loads(finished.stdout)

    return of


def test_the_tree_agrees_with_cargo(tmp_path, metadata):
    for name, version, rest in [
        ("rand", "0.7.3", ""),
        ("rand", "0.8.5", '[dependencies]\nbits = "1"'),
        ("bits", "1.0.0", ""),
    ]:
        folder = crate(tmp_path / "new" / name, rest, version=version)
        make_folder(folder, {".cargo-checksum.json": {"files": {}}})
        (tmp_path / "shelf").mkdir(exist_ok=True)
        folder.rename(tmp_path / "shelf" / f"{name}-{version}")
    config = '[source.crates-io]\nreplace-with = "shelf"\n[source.shelf]\ndirectory = "shelf"'
    make_folder(tmp_path, {".cargo/config.toml": config})
    for name in ("on", "off", "asked", "tests", "builder", "unix"):
        crate(tmp_path / name, "")
    crate(tmp_path / "bits", "", version="1.2.0")
    ui = """[features]\ndefault = ["off"]\nwide = ["dep:asked"]
        [dependencies]\nrand = "0.7"
        off = { path = "../off", optional = true }\nasked = { path = "../asked", optional = true }
        [dev-dependencies]\ntests.path = "../tests"
    """
    crate(tmp_path / "ui", ui)
    game = """[features]\ndefault = ["on", "screen/wide"]
        [dependencies]\nscreen.workspace = true\nrand = "0.8"
        on = { path = "../on", optional = true }
        [target.'cfg(unix)'.dependencies]\nunix.path = "../unix"
        [build-dependencies]\nbuilder.path = "../builder"
        [patch.crates-io]\nbits.path = "../bits"
        [workspace.dependencies]
        screen = { path = "../ui", package = "ui", version = "0.1", default-features = false }
    """
    folder = crate(tmp_path / "game", game)
    real = metadata(folder)
    names = {one["id"]: f"{one['name']}@{one['version']}" for one in real["packages"]}
    expected = {
        names[node["id"]]: {
            names[edge["pkg"]]
            for edge in node["deps"]
            if any(kind["kind"] is None for kind in edge["dep_kinds"])
        }
        for node in real["resolve"]["nodes"]
        if not names[node["id"]].startswith("builder@")
    }
    ours = ask("tree", folder).json["packages"]
    full = {one["id"]: f"{one['id']}@{one['version']}" for one in ours}
    assert len(expected) == 8
    assert expected == {
        f"{one['id']}@{one['version']}": {full.get(edge, edge) for edge in one["dependencies"]}
        for one in ours
    }


@pytest.mark.parametrize(
    "rest",
    [
        "",
        "autoexamples = false\nautobins = false",
        '[[example]]\nname = "renamed"\npath = "examples/one.rs"',
        '[[bin]]\nname = "play"\npath = "src/main.rs"',
    ],
)
def test_targets_and_inherited_versions_agree_with_cargo(tmp_path, metadata, rest):
    sources = ["src/main.rs", "src/bin/a.rs", "src/bin/b/main.rs", "src/bin/c/lib.rs"]
    folder = crate(tmp_path / "game", rest, [*sources, "examples/one.rs", "examples/x.txt"])
    text = (folder / "Cargo.toml").read_text().replace('"0.1.0"', "{ workspace = true }")
    root = '[workspace]\nmembers = ["game"]\npackage.version = "3.1.0"'
    make_folder(tmp_path, {"Cargo.toml": root, "game/Cargo.toml": text})
    (real,) = metadata(folder, "--no-deps")["packages"]
    (ours,) = Workspace.open([str(folder)]).packages
    assert ours.version == real["version"]
    for kind in ("bin", "example"):
        expected = {one["name"] for one in real["targets"] if kind in one["kind"]}
        assert set(targets(ours.detail, kind)) == expected


def test_a_path_dependency_is_met_by_its_own_folder_alone(tmp_path):
    crate(tmp_path / "elsewhere" / "ui", "")
    game = crate(tmp_path / "game", uses("ui"))
    answer = ask("tree", game, "--source", tmp_path / "elsewhere")
    assert answer.code == 1
    assert "has no Cargo.toml" in answer.said("cargo-bad-path")
    crate(tmp_path / "ui", "")
    assert ask("tree", game).code == 0
    assert ask("tree", crate(game, uses("ui") + 'ui.version = "0.2"')).code == 1


def test_a_crate_that_is_not_locked_or_stale_does_not_block(tmp_path):
    game = crate(tmp_path / "game", GAME + '[dependencies]\nlog = "0.4"')
    assert install(game).code == 0
    stale = ask("tree", lock(game, ("game", "0.1.0", "log"), ("log", "0.3.9")))
    assert (stale.code, len(stale.found("warning"))) == (0, 1)
    assert ask("tree", make_folder(game, {"Cargo.lock": "["})).found() == ["cargo-bad-lock"]


def test_a_cycle_is_an_error_and_never_hangs(tmp_path):
    crate(tmp_path / "ui", BRINGS + uses("game"), ["a.png"])
    answer = ask("plan", crate(tmp_path / "game", WITH_ASSETS + uses("ui")))
    assert (answer.found("error"), answer.paths) == (["dependency-cycle"], ["a.png", "pdxinfo"])


def test_an_examples_helper_may_use_the_crate_in_turn(tmp_path):
    crate(tmp_path / "ui", BRINGS + uses("game"), ["a.png"])
    rest = WITH_ASSETS + uses("ui").replace("[dep", "[dev-dep")
    game = crate(tmp_path / "game", rest, ["examples/demo.rs"])
    assert assets(game, "--example", "demo") == {"a.png": "a.png"}
    assert ask("plan", game, "--target", tmp_path / "other").paths == ["pdxinfo"]


def test_a_deep_chain_is_staged(tmp_path):
    chain = [(f"c{at}", "1.0.0", f"c{at + 1}") for at in range(3000)]
    game = crate(tmp_path / "game", WITH_ASSETS + '[dependencies]\nc0 = "1"')
    assert ask("plan", lock(game, ("game", "0.1.0", "c0"), *chain)).code == 0


def test_a_crate_reached_twice_is_laid_at_its_deepest(tmp_path):
    make_folder(crate(tmp_path / "base", BRINGS), {"a.png": "base", "b.png": "base"})
    crate(tmp_path / "plain", uses("base"))
    make_folder(crate(tmp_path / "ui", BRINGS + uses("plain")), {"a.png": "ui"})
    game = crate(tmp_path / "game", WITH_ASSETS + uses("ui", "base"))
    crates = {one["path"]: one["package"] for one in ask("plan", game).json["changes"]}
    assert crates == {"a.png": "ui", "b.png": "base", "pdxinfo": "game"}
    assert assets(game) == {"a.png": "ui", "b.png": "base"}
    assert install(game).paths == []


def test_a_dependencys_assets_matter_only_when_they_are_asked_for(tmp_path):
    crate(tmp_path / "ui", '[package.metadata.playdate]\nname = "UI"\nassets = ["gone.png"]')
    answer = ask("plan", crate(tmp_path / "game", GAME + uses("ui")))
    assert (answer.found(), answer.paths) == ([], ["pdxinfo"])
    assert "ui" in answer.said("cargo-assets-not-staged")
    assert ask("plan", crate(tmp_path / "game", WITH_ASSETS + uses("ui"))).code == 1


def test_a_registry_crates_assets_come_from_cargos_download(tmp_path, cargo_home):
    game = crate(tmp_path / "game", WITH_ASSETS + '[dependencies]\nui = "0.1"')
    lock(game, ("game", "0.1.0", "ui"), ("ui", "0.1.0"))
    assert ask("plan", game).found() == ["cargo-assets-not-staged"]
    store = cargo_home / "registry" / "src" / "mirror"
    crate(store / "ui", BRINGS, ["a.png"]).rename(store / "ui-0.1.0")
    assert assets(game) == {"a.png": "a.png"}


def test_staging_again_follows_a_dependencys_new_version(tmp_path):
    crate(tmp_path / "ui", BRINGS, ["a.png"])
    game = crate(tmp_path / "game", WITH_ASSETS + uses("ui") + 'log = "0.4"')
    install(lock(game, ("game", "0.1.0", "log"), ("log", "0.4.1")))
    (crate(tmp_path / "ui", BRINGS, ["b.png"], "0.2.0") / "a.png").unlink()
    assert assets(lock(game, ("game", "0.1.0", "log"), ("log", "0.4.2"))) == {"b.png": "b.png"}
    status = ask("status", "--target", tmp_path / "staged")
    assert status.packages == {("game", "0.1.0"), ("ui", "0.2.0"), ("log", "0.4.2")}
    assert ask("remove", "game", "--target", tmp_path / "staged", "--yes").code == 0
    assert ask("status", "--target", tmp_path / "staged").packages == set()


def test_locking_a_crate_replaces_its_unknown_version(tmp_path):
    game = crate(tmp_path / "game", GAME + '[dependencies]\nlog = "0.4"')
    install(game)
    assert install(lock(game, ("game", "0.1.0", "log"), ("log", "0.4.1"))).found() == []
    status = ask("status", "--target", tmp_path / "staged")
    assert status.packages == {("game", "0.1.0"), ("log", "0.4.1")}


def test_a_workspaces_folder_stages_its_game(tmp_path):
    root = make_folder(tmp_path / "all", {"Cargo.toml": '[workspace]\nmembers = ["*"]'})
    crate(root / "ui", BRINGS, ["a.png"])
    crate(root / "tool", "")
    crate(root / "game", WITH_ASSETS + uses("ui"))
    assert assets(root) == {"a.png": "a.png"}


def test_an_unsaved_edit_to_a_dependency_shows_in_its_users_tree(tmp_path):
    manifest = crate(tmp_path / "ui", "") / "Cargo.toml"
    (game,) = Workspace.open([str(crate(tmp_path / "game", uses("ui")))]).packages
    disk = Disk({str(manifest): manifest.read_bytes() + BRINGS.encode()})
    format = format_named("cargo-playdate")
    (edge,) = format.relations(game, format.settle(Context(disk=disk), [game])).dependencies
    assert edge.note == "brings assets"


def test_a_dependency_that_the_workspace_does_not_give_is_an_error(tmp_path):
    game = crate(tmp_path / "game", GAME + "[dependencies]\nui.workspace = true\n")
    assert ask("tree", game).code == 0
    make_folder(tmp_path, {"Cargo.toml": '[workspace]\nmembers = ["game"]'})
    assert ask("tree", game).found("error") == ["cargo-not-inherited"]


def test_a_folder_that_a_workspace_excludes_is_not_opened_with_it(tmp_path):
    make_folder(tmp_path, {"Cargo.toml": '[workspace]\nmembers = ["*"]\nexclude = ["old"]'})
    crate(tmp_path / "game")
    crate(tmp_path / "old")
    assert ask("tree", tmp_path).packages == {("game", "0.1.0")}


def test_a_lock_file_opens_its_crate_but_is_its_own_document(tmp_path):
    game = crate(tmp_path / "game", GAME + '[dependencies]\nlog = "0.4"')
    file = lock(game, ("game", "0.1.0", "log"), ("log", "0.4.1")) / "Cargo.lock"
    assert ask("tree", file).packages == {("game", "0.1.0"), ("log", "0.4.1")}
    assert ask("get", file, "version").json == 3
