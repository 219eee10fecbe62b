"""Installed outside the checkout, in each usual way, the demo opens and an install runs.

Each case makes an environment and downloads the dependencies, so they run only when asked:
pytest -m packaging
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.making import contents
from tests.terminal import Terminal

pytestmark = pytest.mark.packaging

ROOT = Path(__file__).parent.parent


def run(*command, **how):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **how).stdout


@pytest.fixture(scope="module")
def origins(tmp_path_factory):
    built = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", built, ROOT)
    return {
        "wheel": next(built.glob("*.whl")),
        "sdist": next(built.glob("*.tar.gz")),
        "git": f"git+{ROOT.as_uri()}",
    }


def with_pip(origin, place):
    run(sys.executable, "-m", "venv", place)
    run(place / "bin/pip", "install", "-q", origin)


def with_uv(origin, place):
    folders = {"UV_TOOL_DIR": str(place / "tools"), "UV_TOOL_BIN_DIR": str(place / "bin")}
    command = [sys.executable, "-m", "uv", "tool", "install", "-q", "--python", sys.executable]
    run(*command, origin, env=os.environ | folders)


@pytest.mark.parametrize("install", [with_pip, with_uv])
@pytest.mark.parametrize("origin", ["wheel", "sdist", "git"])
def test_the_demo_and_an_install_run(origins, origin, install, tmp_path, monkeypatch, program):
    tmux = program("tmux")
    monkeypatch.chdir(tmp_path)
    install(origins[origin], tmp_path / "place")
    command = tmp_path / "place/bin/upsm-tui"
    assert run(command, "--version").startswith("upsm-tui ")
    with Terminal(tmux, [command, "--demo", "demo"]) as terminal:
        terminal.shows("Night mode")
    run(command, "install", "upsm", "--target", "playdate", "--yes", cwd="demo")
    image = contents(tmp_path / "demo/targets/PlaydateOS.pdos")
    assert b"Night mode" in image["System/Settings.pdx/en.json"]
