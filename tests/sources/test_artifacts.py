"""Artifacts from source folders, from the cache, and from their origins in turn."""

import hashlib
import os

import pytest

from tests.making import make_folder, make_zip
from tests.serving import Reply
from tests.sources.samples import artifact, codes, qmod
from workbench.sources.artifacts import artifact_finder, near_miss

DATA = b"the real jar"
OTHER = b"a false jar!"


@pytest.mark.parametrize("algorithm", ["md5", "sha1", "sha256", "sha512"])
@pytest.mark.parametrize("size", [0, len(DATA)])
def test_a_file_is_found_by_hash_under_any_name(tmp_path, algorithm, size):
    make_folder(tmp_path, {"lanterns.jar": OTHER, "deep/down/renamed.bin": DATA})
    found = artifact_finder([str(tmp_path)])(artifact(DATA, algorithms=[algorithm], size=size))
    assert found.label == str(tmp_path / "deep" / "down" / "renamed.bin")


def test_a_source_may_be_one_file_or_a_zip_or_absent(tmp_path):
    make_folder(tmp_path, {"single.jar": DATA, "broken.zip": "no zip"})
    make_zip(tmp_path / "pack.zip", {"mods/other.jar": OTHER})
    names = ("absent", "broken.zip", "single.jar", "pack.zip")
    find = artifact_finder([str(tmp_path / name) for name in names])
    assert [find(artifact(data)).read() for data in (DATA, OTHER)] == [DATA, OTHER]


def test_the_size_and_every_known_hash_have_to_match(tmp_path):
    find = artifact_finder([str(make_folder(tmp_path, {"lanterns.jar": DATA}))])
    right = artifact(DATA)
    assert find(right._replace(hashes={"sha256": right.hashes["sha256"].upper(), "murmur2": "1"}))
    assert not find(right._replace(hashes={**right.hashes, "md5": "0" * 32}))
    assert not find(right._replace(size=5))


def test_only_an_artifact_with_no_hash_is_found_by_name(tmp_path):
    find = artifact_finder([str(make_folder(tmp_path, {"lanterns.jar": OTHER}))])
    assert find(artifact(DATA)) is None
    assert find(artifact(DATA, hashes={})).read() == OTHER
    assert find(artifact(DATA, hashes={}, size=5)) is None
    assert find(artifact(DATA, hashes={}, name="else.jar")) is None


def test_a_file_that_changes_after_it_was_found_is_not_found_again(tmp_path):
    find = artifact_finder([str(make_folder(tmp_path, {"any.jar": DATA}))])
    assert find(artifact(DATA))
    (tmp_path / "any.jar").write_bytes(OTHER)
    os.utime(tmp_path / "any.jar", (1, 1))
    assert find(artifact(DATA)) is None


@pytest.mark.skipif(os.name == "nt", reason="needs symlinks and pipes")
def test_links_out_loops_and_pipes_are_passed_by(tmp_path):
    make_folder(tmp_path, {"private.txt": DATA, "source/.store/kept": OTHER})
    source = tmp_path / "source"
    (source / "lanterns.jar").symlink_to(tmp_path / "private.txt")
    (source / "inside.jar").symlink_to(source / ".store" / "kept")
    (source / "loop").symlink_to(source)
    (source / "itself").symlink_to(source / "itself")
    os.mkfifo(source / "pipe.jar")
    find = artifact_finder([str(source)])
    assert find(artifact(DATA, hashes={})) is None
    assert find(artifact(OTHER, size=0)).read() == OTHER


def test_a_near_miss_says_why_the_file_was_not_taken(tmp_path):
    folders = [str(make_folder(tmp_path, {"lanterns.jar": OTHER}))]
    assert "12 bytes where 3 are expected" in near_miss(folders, artifact(b"abc")).message
    assert hashlib.sha256(OTHER).hexdigest() in near_miss(folders, artifact(DATA)).message
    assert near_miss(folders, artifact(OTHER)) is None
    assert near_miss(folders, artifact(DATA, name="else.jar")) is None


@pytest.mark.parametrize("algorithms", [["sha256"], ["sha1", "md5"], []])
def test_a_download_is_found_by_a_finder_made_before_it(server, fetcher, algorithms):
    wanted = artifact(DATA, server.put("/lanterns.jar", DATA), algorithms=algorithms)
    find = artifact_finder([])
    assert find(wanted) is None
    assert codes(fetcher(online=False).artifacts([wanted])) == ["download-needed"]
    assert fetcher().artifacts([wanted, wanted]) == []
    assert find(wanted).read() == DATA
    assert fetcher(online=False).artifacts([wanted]) == fetcher().artifacts([wanted]) == []
    assert len(server.requests) == 1


def test_without_a_hash_one_address_does_not_answer_for_another(server, fetcher):
    fetcher().artifacts([artifact(DATA, server.put("/a", DATA), hashes={})])
    assert artifact_finder([])(artifact(DATA, f"{server.address}/b", hashes={})) is None


def test_each_origin_is_tried_in_turn(server, fetcher):
    path = "com/example/lanterns/1.0+b 2/lanterns-1.0+b 2.jar"
    server.put(f"/second/{path}", DATA)
    origins = (("curseforge", "1"), ("direct", server.put("/wrong", OTHER)), ("maven", path))
    services = {"maven": [f"{server.address}/{name}/" for name in ("first", "second", "third")]}
    assert fetcher(services).artifacts([artifact(DATA, origins=origins)]) == []
    assert server.paths == ["/wrong", f"/first/{path}", f"/second/{path}"]


def test_when_every_origin_fails_each_says_why(server, fetcher, cached):
    origins = (
        ("direct", server.put("/wrong", OTHER)),
        ("direct", server.put("/short", DATA[:5])),
        ("direct", server.put("/cut", Reply(DATA[:5], headers={"Content-Length": None}))),
        ("direct", server.put("/page", Reply("<p>Hi</p>", headers={"Content-Type": "text/html"}))),
        ("maven", "a/b/1/b-1.jar"),
        ("maven", "a/../../b.jar"),
        ("curseforge", "2519601"),
        ("pigeon", "coo"),
    )
    problems = fetcher().artifacts([artifact(DATA, origins=origins)])
    assert codes(problems) == [
        *("download-mismatch", "download-mismatch", "download-cut-off", "download-unexpected"),
        *("bad-services", "download-address", "download-by-hand", "download-by-hand"),
    ]
    assert "CurseForge file 2519601" in problems[6].message and '"pigeon"' in problems[7].message
    assert cached() == []


def test_an_artifact_with_no_origin_has_to_be_brought_by_hand(fetcher):
    assert codes(fetcher().artifacts([artifact(DATA)])) == ["download-by-hand"]


def test_a_hash_taken_of_an_empty_file_is_called_that(server, fetcher):
    wanted = artifact(b"", server.put("/lanterns.jar", DATA), size=len(DATA))
    [found] = fetcher().artifacts([wanted])
    assert "that of an empty file" in found.message


def test_a_jar_with_nothing_to_check_it_by_must_at_least_be_whole(server, fetcher, cached):
    address = server.put("/a", Reply(qmod()[:-30], headers={"Content-Length": None}))
    assert codes(fetcher().artifacts([artifact(b"", address, hashes={})])) == ["bad-archive"]
    assert cached() == []
