import json
import sys

import pytest

from tests.formats.upsm.samples import DECOMPILER, PDC, SYSTEM
from tests.making import make_folder, make_zip
from workbench.cli import main


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def ask(capsys):
    """Run a command with --json, and return its document."""

    def run(*words):
        capsys.readouterr()
        changes = words[0] in ("install", "remove", "undo")
        code = main([*map(str, words), "--json", *["--yes"] * changes])
        answer = json.loads(capsys.readouterr().out)
        assert code == (not answer["ok"])
        assert "internal-error" not in [found["code"] for found in answer["problems"]], answer
        return answer

    return run


@pytest.fixture
def done(ask):
    def run(*words):
        answer = ask(*words)
        assert answer["ok"], answer["problems"]
        return answer

    return run


@pytest.fixture(params=["folder", "image"])
def make_target(request, tmp_path):
    def make(files=SYSTEM, name="os"):
        if request.param == "folder":
            return make_folder(tmp_path / name, files)
        return make_zip(tmp_path / f"{name}.pdos", files)

    return make


@pytest.fixture
def tools(user_home, tmp_path):
    """Configure stand-ins for the decompiler and pdc, and return the log of their runs."""

    def configure(**chosen):
        log = tmp_path / "runs.log"
        log.touch()
        lines = ["[tools]"]
        for name, script in (chosen or {"decompiler": DECOMPILER, "pdc": PDC}).items():
            path = make_folder(tmp_path / "tools", {f"{name}.py": script}) / f"{name}.py"
            words = [sys.executable, "-S", str(path), f"--log={log}"]
            lines.append(f"{name} = {json.dumps(words)}")
        make_folder(user_home / "config", {"config.toml": "\n".join(lines)})
        return log

    return configure
