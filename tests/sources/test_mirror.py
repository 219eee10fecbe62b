"""An index at an address, and its local copy."""

import json

import pytest

from tests.making import as_bytes, sha256
from tests.serving import Reply
from tests.sources.samples import codes
from workbench.files.disk import Disk
from workbench.sources.discovery import discover


def publish(server, packages):
    """Serve {id: versions} as an index, and return its address."""

    def listed(id, path, value):
        server.put(f"/meta/{path}", as_bytes(value))
        return {"id": id, "sha256": sha256(as_bytes(value))}

    entries = []
    for id, versions in packages.items():
        files = {v: {"formatVersion": 0, "id": v, "artifacts": []} for v in versions}
        listing = [listed(v, f"{id}/{v}.json", value) for v, value in files.items()]
        server.put(f"/meta/{id}/index.json", {"formatVersion": 0, "versions": listing})
        about = {"formatVersion": 0, "type": "mod", "id": id}
        entries.append(listed(id, f"{id}/package.json", about))
    server.put("/meta/index.json", {"formatVersion": 1, "packages": entries})
    return f"{server.address}/meta"


def titles(result):
    packages, problems = result
    return sorted(package.title for package in packages), codes(problems)


def test_only_the_packages_asked_for_are_mirrored(server, fetcher):
    address = publish(server, {"lanterns": ["1.0", "2.0 beta+1"], "ropes": ["1.0"]})
    online = fetcher()
    for _ in range(2):
        result = online.index(address, ["Lanterns", "unknown"])
        assert titles(result) == (["lanterns 1.0", "lanterns 2.0 beta+1"], [])
    assert len(server.paths) == 5 and not any("ropes" in path for path in server.paths)
    assert online.index_ids(address) == ["lanterns", "ropes"]


@pytest.mark.parametrize("ending", ["", "/", "/index.json"])
def test_offline_uses_the_mirror_and_names_what_it_lacks(server, fetcher, ending):
    address = publish(server, {"lanterns": ["1.0"], "ropes": ["1.0"]})
    offline = fetcher(online=False)
    assert titles(offline.index(address, ["lanterns"])) == ([], ["download-needed"])
    assert offline.index_ids(address) == [] and not server.requests
    fetcher().index(address, ["lanterns"])
    server.requests.clear()
    result = offline.index(address + ending, ["lanterns", "ropes", "unknown"])
    assert titles(result) == (["lanterns 1.0"], ["download-needed"])
    assert f"{address}/ropes/index.json" in result[1][0].message and not server.requests


def test_a_later_run_takes_only_what_changed_and_drops_what_was_withdrawn(server, fetcher):
    fetcher().index(publish(server, {"lanterns": ["1.0", "1.1"]}), ["lanterns"])
    address = publish(server, {"lanterns": ["1.1", "1.2"]})
    server.requests.clear()
    assert titles(fetcher().index(address, ["lanterns"])) == (["lanterns 1.1", "lanterns 1.2"], [])
    assert [path.removeprefix("/meta/") for path in server.paths] == [
        "index.json",
        "lanterns/index.json",
        "lanterns/1.2.json",
    ]


@pytest.mark.parametrize("name", ["package.json", "1.1.json"])
def test_a_file_with_the_wrong_hash_keeps_the_whole_package_out(server, fetcher, cached, name):
    address = publish(server, {"lanterns": ["1.0", "1.1"], "ropes": ["1.0"]})
    server.put(f"/meta/lanterns/{name}", {"id": "tampered"})
    result = fetcher().index(address, ["lanterns", "ropes"])
    assert titles(result) == (["ropes 1.0"], ["download-mismatch"])
    assert name in result[1][0].message
    assert not any("lanterns" in path.parts or "incoming" in path.parts for path in cached())


def test_a_damaged_mirror_is_mended(server, fetcher, cached):
    address = publish(server, {"lanterns": ["1.0"]})
    fetcher().index(address, ["lanterns"])
    for path in cached():
        path.write_bytes(b"\0")
    assert titles(fetcher(online=False).index(address, ["lanterns"])) == ([], ["download-needed"])
    assert titles(fetcher().index(address, ["lanterns"])) == (["lanterns 1.0"], [])


def test_when_the_server_is_down_the_earlier_copy_serves_with_a_warning(server, fetcher):
    address = publish(server, {"lanterns": ["1.0"], "ropes": ["1.0"]})
    fetcher().index(address, ["lanterns"])
    server.put("/meta/index.json", Reply(status=503))
    server.requests.clear()
    [package], problems = fetcher().index(address, ["lanterns", "ropes"])
    assert package.title == "lanterns 1.0" and len(server.requests) == 1
    assert [found.severity for found in problems] == ["warning", "error"]


@pytest.mark.parametrize("name", ["../out", "a/b", "..", "C:x", "nul", "a\0b"])
def test_a_listed_name_cannot_lead_out_of_the_mirror(server, fetcher, cached, name):
    address = publish(server, {name: ["1.0"], "lanterns": [f"{name}/" if name == ".." else name]})
    assert titles(fetcher().index(address, [name, "lanterns"])) == ([], ["unsafe-path"] * 2)
    assert [path.name for path in cached()] == ["index.json"]


@pytest.mark.parametrize(
    "listing",
    ["<html>", "not json", [], {}, {"packages": {}}, {"packages": [1]}, {"packages": [{"id": []}]}],
)
def test_an_address_that_holds_no_index_is_a_problem(server, fetcher, cached, listing):
    server.put("/meta/index.json", listing)
    assert titles(fetcher().index(f"{server.address}/meta", ["a"])) == ([], ["download-unexpected"])
    assert cached() == []


@pytest.mark.parametrize(
    ("listing", "words"), [(b'{\n"packages": [,]}', "line 2, column 14"), (b'"caf\xe9"', "UTF-8")]
)
def test_a_listing_that_is_not_json_says_why(server, fetcher, listing, words):
    _, [found] = fetcher().index(server.put("/meta/index.json", listing), ["a"])
    assert words in found.message


def test_a_real_index_reads_the_same_from_an_address_as_from_its_folder(server, fetcher, corpus):
    folder = corpus / "minecraft" / "index"
    ids = [entry["id"] for entry in json.loads((folder / "index.json").read_bytes())["packages"]]
    local = [p for unit in discover(str(folder), Disk()) for p in unit.packages if not p.abstract]
    assert len(local) == 709
    assert titles(fetcher().index(server.put_folder("/meta", folder), ids)) == titles((local, []))
