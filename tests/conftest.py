"""Fixtures for every test: private user folders, the optional corpus, outside programs."""

import shutil
import socket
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


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Fail a test that would reach any host but this machine, before the name is looked up."""
    look_up, strayed = socket.getaddrinfo, []

    def guarded(host, *arguments, **named):
        if host not in (None, "localhost", "::1") and not str(host).startswith("127."):
            strayed.append(host)
            raise socket.gaierror(f"tests stay on loopback, and {host} is elsewhere")
        return look_up(host, *arguments, **named)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    yield
    assert not strayed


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
