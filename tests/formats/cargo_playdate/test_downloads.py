import shutil
import subprocess

import pytest

from tests.cli.running import ask
from tests.formats.cargo_playdate.crates import GAME, OPTIONS, assets, crate
from tests.making import make_folder

BRINGS = '[package.metadata.playdate]\nassets = ["*.png"]\n'


@pytest.fixture
def cargo(tmp_path, monkeypatch, program):
    monkeypatch.setenv("CARGO_HOME", str(tmp_path / "cargo-home"))
    return lambda *words: subprocess.run(
        [program("cargo"), *words], cwd=tmp_path / "game", capture_output=True, check=True
    ).stdout.decode()


@pytest.fixture
def game(tmp_path, program, cargo):
    """Needs only a repository on this disk, whose crate inherits its version and uses another."""
    root = '[workspace]\nmembers = ["ui", "font"]\n[workspace.package]\nversion = "0.3.0"\n'
    repository = make_folder(tmp_path / "kit", {"Cargo.toml": root})
    crate(repository / "font", BRINGS, ["font.png"])
    ui = f'[package]\nname = "ui"\nversion.workspace = true\n{BRINGS}'
    ui += '[dependencies]\nfont.path = "../font"\n'
    make_folder(repository / "ui", {"Cargo.toml": ui, "src/lib.rs": "", "ui.png": "ui.png"})
    git = [program("git"), "-c", "user.name=Example Studio", "-c", "user.email=a@example.org"]
    for words in (["init"], ["add", "."], ["commit", "-m", "Start"]):
        subprocess.run([*git, *words], cwd=repository, capture_output=True, check=True)
    needs = f'[dependencies]\nui.git = "{repository.as_uri()}"\n'
    folder = crate(tmp_path / "game", f"{GAME}{OPTIONS}dependencies = true\n{needs}")
    cargo("fetch")
    return folder


def test_a_git_crates_assets_come_from_cargos_checkout(game):
    assert assets(game) == {"font.png": "font.png", "ui.png": "ui.png"}


@pytest.mark.parametrize("folder", ["vendor", "third-party"])
def test_a_vendored_crates_assets_need_no_download(tmp_path, game, cargo, folder):
    make_folder(game, {".cargo/config.toml": cargo("vendor", "--offline", folder)})
    shutil.rmtree(tmp_path / "cargo-home")
    assert assets(game) == {"font.png": "font.png", "ui.png": "ui.png"}
    assert ask("check", game).found() == []


def test_a_vendored_namesake_of_another_version_is_passed_over(game):
    crate(game / "vendor" / "font", BRINGS, ["other.png"], "9.0.0")
    assert assets(game).keys() == {"font.png", "ui.png"}
