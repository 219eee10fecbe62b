"""Fixtures for every test: private user folders, the optional corpus, outside programs."""

import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"


@pytest.fixture(autouse=True)
def user_home(tmp_path_factory, monkeypatch):
    """Keep configuration, state and cache out of the real user's folders."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("UPSM_TUI_HOME", str(home))
    return home


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        pytest.skip("the corpus of real manifests is not beside this checkout")
    return CORPUS


@pytest.fixture(scope="session")
def program():
    """Find an outside program, or skip the test that needs it."""

    def find(name):
        return shutil.which(name) or pytest.skip(f"{name} is not installed")

    return find
