"""Servers on loopback, and a guard that keeps these tests from looking anywhere else."""

import socket

import pytest

from tests.serving import Server, make_certificate
from workbench.sources.fetching import Fetcher


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    look_up = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        assert host in ("127.0.0.1", b"127.0.0.1"), f"a test tried to reach {host}"
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture
def server():
    with Server() as started:
        yield started


@pytest.fixture
def other_server():
    with Server() as started:
        yield started


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    return make_certificate(tmp_path_factory.mktemp("certificate"))


@pytest.fixture
def secure_server(certificate, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with Server(certificate) as started:
        yield started


@pytest.fixture
def fetcher(server):
    """Make a Fetcher whose services are all at `server`. `services` adds to its settings."""

    def make(services=(), *, online=True, **options):
        return Fetcher(server.services | dict(services), online=online, **options)

    return make


@pytest.fixture
def cached(user_home):
    """List the files in the cache."""
    return lambda: sorted(path for path in (user_home / "cache").rglob("*") if path.is_file())
