from pathlib import Path

import pytest

from workbench.demo import copy_demo


@pytest.fixture
def demo(tmp_path):
    return Path(copy_demo(str(tmp_path / "demo")))


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    for name in ("NO_COLOR", "VISUAL", "EDITOR"):
        monkeypatch.delenv(name, raising=False)
