"""The toy format, and a target of each local kind."""

import pytest

from tests.install.bench import Bench, register_toys

STOCK = {"System/Settings/en.txt": "stock\n", "System/Launcher/main": "stock launcher"}


@pytest.fixture(autouse=True)
def toys(monkeypatch):
    register_toys(monkeypatch)


@pytest.fixture(params=["folder", "image"])
def bench(request, tmp_path):
    return Bench(tmp_path, request.param, STOCK)


@pytest.fixture
def folder(tmp_path):
    return Bench(tmp_path, "folder", STOCK)


@pytest.fixture
def image(tmp_path):
    return Bench(tmp_path, "image", STOCK)
