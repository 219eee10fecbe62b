"""Writes crates for the tests, and reads what is staged from them."""

from tests.cli.running import ask
from tests.making import contents, make_folder

GAME = '[package.metadata.playdate]\nbundle-id = "org.example.game"\n'
ASSETS = "[package.metadata.playdate.assets]\n"
OPTIONS = "[package.metadata.playdate.options.assets]\n"


def crate(folder, rest=GAME, files=(), version="0.1.0"):
    """The crate is named after its folder, and each of `files` holds its own path."""
    head = f'[package]\nname = "{folder.name}"\nversion = "{version}"\nedition = "2021"\n'
    held = {name: name for name in files}
    return make_folder(folder, {"Cargo.toml": head + rest, "src/lib.rs": "", **held})


def install(folder, *flags):
    return ask("install", folder, "--target", folder.parent / "staged", "--yes", *flags)


def staged(folder, *flags):
    """Each staged file's text, by its path."""
    answer = install(folder, *flags)
    assert answer.code == 0, answer.problems
    return {path: data.decode() for path, data in contents(folder.parent / "staged").items()}


def assets(folder, *flags):
    return {path: text for path, text in staged(folder, *flags).items() if path != "pdxinfo"}
