"""GitHub, GameBanana and NuGet, against stand-ins that answer as their sources describe."""

import copy
import hashlib
import random
import time

import brotli
import pytest

from tests.making import as_bytes, sha256, zipped
from tests.serving import Reply, redirect
from tests.sources.samples import codes, mod_config, reloaded
from workbench.files.tree import MemoryTree
from workbench.model.package import Package
from workbench.model.relations import Remote
from workbench.sources.fetching import Want

RELEASES = "/github/repos/studio/hooks/releases"
ITEM = "/gamebanana/Core/Item/Data"
BANANA = Remote("gamebanana", {"item_type": "Mod", "item_id": 150})


def github(**more):
    return Remote("github", {"user": "studio", "repository": "hooks", "use_tag": True} | more)


def wanted(*remotes, id="hooks", **more):
    return [Want("reloaded", id, None, remotes, **more)]


def installed(*remotes, version="1.0.0", id="hooks"):
    return Package("reloaded", id, version, id, MemoryTree(), remotes=remotes)


def got(result):
    fetched, problems = result
    return [one.package.title for one in fetched] + codes(problems)


def newest(fetcher, package):
    versions, problems = fetcher.latest([package])
    return [*versions.values(), *codes(problems)]


def metadata(files, owner=None):
    full = [{"ReleaseType": 0, "FileName": name, "Version": v} for v, name in files.items()]
    deltas = [{"ReleaseType": 1, "FileName": "delta.zip", "Version": v} for v in files]
    return as_bytes({"Releases": full + deltas, "ExtraData": owner and {"ModId": owner}})


def release(server, tag, files=None, **more):
    files = {"Mod.zip": reloaded(version=tag.lstrip("v"))} if files is None else files
    assets = [
        {
            "name": name,
            "state": "uploaded",
            "size": len(data),
            "digest": f"sha256:{sha256(data)}",
            "browser_download_url": server.put(f"/files/{tag}/{name}", data),
        }
        for name, data in files.items()
    ]
    return {"tag_name": tag, "draft": False, "prerelease": False, "assets": assets} | more


def test_github_gives_the_highest_stable_release_on_any_page(server, fetcher):
    first = [
        release(server, "3.0.0", draft=True),
        release(server, "2.1.0", prerelease=True),
        release(server, "2.0.0-rc.1"),
        release(server, "nightly"),
        release(server, "v1.9.0"),
    ]
    second = server.put("/github/repositories/7/releases", [release(server, "v1.10.0")])
    server.put(RELEASES, Reply(first, headers={"Link": f'<{second}?page=2>; rel="next"'}))
    assert newest(fetcher(), installed(github())) == ["1.10.0"]
    assert not any(path.startswith("/files") for path in server.paths)
    assert newest(fetcher(), installed(github(), version="2.0.0-beta")) == ["2.1.0"]
    assert got(fetcher().packages(wanted(github()))) == ["hooks 1.10.0"]
    assert got(fetcher().packages(wanted(github(), version="1.9.0"))) == ["hooks 1.9.0"]
    assert got(fetcher().packages(wanted(github(), version="5.0.0"))) == ["download-not-found"]
    assert got(fetcher(online=False).packages(wanted(github(), id="HOOKS"))) == ["hooks 1.10.0"]


@pytest.mark.parametrize(
    ("lookups", "taken"),
    [
        ((), "hooks"),
        (("hooks.win+x64-v3", "hooks.win", "hooks"), "hooks.win+x64-v3"),
        (("hooks.win+x86", "hooks.win", "hooks"), "hooks"),
        (("hooks.linux+x86", "hooks.linux", "hooks"), "hooks.linux"),
    ],
)
def test_a_download_falls_back_by_platform(server, fetcher, lookups, taken):
    ids = ("hooks", "hooks.win+x64-v3", "hooks.linux")
    files = {f"{id}-1.4.0.zip": reloaded(id) for id in ids}
    server.put(RELEASES, [release(server, "1.4.0", files)])
    for online in (True, False):
        result = fetcher(online=online).packages(wanted(github(), lookups=lookups))
        assert got(result) == [f"{taken} 1.4.0"]


def test_paging_that_never_ends_is_cut_short(server, fetcher):
    def page(request):
        link = f'<{RELEASES}?page={len(server.requests) + 1}>; rel="next"'
        return Reply([{"tag_name": f"1.0.{len(server.requests)}"}], headers={"Link": link})

    server.put(RELEASES, page)
    assert newest(fetcher(), installed(github())) == ["1.0.10"]


def test_a_tag_that_respells_the_installed_version_is_not_newer(server, fetcher):
    server.put(RELEASES, [{"tag_name": "hooks-v1.2.0"}])
    assert newest(fetcher(), installed(github(), version="1.2")) == ["1.2"]


def test_a_repository_is_asked_once_for_all_its_mods_and_may_have_moved(server, fetcher):
    server.put(RELEASES, redirect(server.put("/github/repositories/7/releases", [])))
    assert fetcher().latest([installed(github(), id=id) for id in "abc"]) == ({}, [])
    assert len(server.requests) == 2


@pytest.mark.parametrize(
    ("name", "encode"),
    [
        ("hooks.ReleaseMetadata.json", bytes),
        ("hooks.ReleaseMetadata.json.br", brotli.compress),
        ("Sewer56.Update.ReleaseMetadata.json", lambda data: b"\xef\xbb\xbf" + data),
        ("custom.json", bytes),
    ],
)
def test_release_metadata_names_the_version_and_the_file(server, fetcher, name, encode):
    files = {
        name: encode(metadata({"1.4.0": "Hook Library1.4.0.zip"})),
        "Hook.Library1.4.0.zip": reloaded(),
        "Mod.zip": reloaded("other"),
        "delta.zip": b"a patch",
    }
    others = release(server, "9.0.0", {"other.zip": b"x"}, published_at="2024-02-01T00:00:00Z")
    server.put(RELEASES, [release(server, "7.0.0", files, published_at="2024-01-01"), others])
    remote = github(use_tag=False, asset="Mod.zip", metadata="custom.json")
    assert newest(fetcher(), installed(remote)) == ["1.4.0"]
    assert got(fetcher().packages(wanted(remote))) == ["hooks 1.4.0"]
    server.put(RELEASES, [release(server, "1.4.0", files)])
    assert got(fetcher().packages(wanted(github(metadata="custom.json")))) == ["hooks 1.4.0"]


def test_metadata_under_an_unforeseen_name_is_known_by_the_id_inside(server, fetcher):
    files = {
        "Sewer56.Update.ReleaseMetadata.json": metadata({"9.0.0": "a.zip"}, "framework"),
        "Hook.Library.ReleaseMetadata.json": metadata({"1.4.0": "b.zip"}, "Hooks"),
        "a.zip": reloaded("framework", "9.0.0"),
        "b.zip": reloaded(),
    }
    server.put(RELEASES, [release(server, "9.0.0", files)])
    remote = github(use_tag=False)
    assert newest(fetcher(), installed(remote)) == ["1.4.0"]
    assert newest(fetcher(), installed(remote, id="unpublished")) == []
    assert got(fetcher().packages(wanted(remote))) == ["hooks 1.4.0"]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("hooks.ReleaseMetadata.json", b"[]"),
        ("hooks.ReleaseMetadata.json", b"PK\x03\x04 cut"),
        ("hooks.ReleaseMetadata.json.br", b"not brotli"),
        ("hooks.ReleaseMetadata.json.br", brotli.compress(bytes(99_000_000), quality=1)),
    ],
    ids=["shape", "zip", "brotli", "bomb"],
)
def test_damaged_release_metadata_is_a_problem(server, fetcher, name, data):
    server.put(RELEASES, [release(server, "1.4.0", {name: data})])
    assert got(fetcher().packages(wanted(github()))) == ["download-unexpected"]


@pytest.mark.parametrize(
    ("others", "right", "pattern"),
    [
        (["source.zip"], "Big-Update.zip", "*update.zip"),
        (["notes.txt"], "anything.zip", "Mod.zip"),
        (["tools.zip"], "Hooks-1.4.zip", ""),
        (["mod.7z"], "mod.zip", ""),
    ],
)
def test_without_metadata_the_pattern_or_the_only_likely_file_is_taken(
    server, fetcher, others, right, pattern
):
    files = dict.fromkeys(others, b"not this") | {right: reloaded()}
    server.put(RELEASES, [release(server, "1.4.0", files)])
    assert got(fetcher().packages(wanted(github(asset=pattern)))) == ["hooks 1.4.0"]


@pytest.mark.parametrize(
    ("names", "code", "words"),
    [
        ([], "download-not-found", "no files attached"),
        (["a.zip", "b.zip"], "download-not-found", "a.zip and b.zip"),
        (["Hooks1.4.0.7z"], "bad-archive", "is a 7-Zip archive"),
    ],
)
def test_a_release_without_a_usable_file_says_so_before_downloading(
    server, fetcher, names, code, words
):
    server.put(RELEASES, [release(server, "1.4.0", dict.fromkeys(names, b"x"))])
    _, [found] = fetcher().packages(wanted(github()))
    assert found.code == code and words in found.message and server.paths == [RELEASES]


def test_an_asset_is_checked_against_its_digest(server, fetcher, cached):
    server.put(RELEASES, [release(server, "1.4.0")])
    server.put("/files/1.4.0/Mod.zip", reloaded(version="1.4.1"))
    assert got(fetcher().packages(wanted(github()))) == ["download-mismatch"]
    assert cached() == []


def test_the_github_token_does_not_follow_to_the_files(server, other_server, fetcher):
    server.put(RELEASES, [release(other_server, "1.4.0")])
    assert got(fetcher({"github_token": "t"}).packages(wanted(github()))) == ["hooks 1.4.0"]
    assert server.requests[0].headers["Authorization"] == "Bearer t"
    assert server.requests[0].headers["User-Agent"].startswith("upsm-tui/")
    assert other_server.requests[0].headers["Authorization"] is None


def test_a_spent_rate_limit_says_when_to_return_and_how_to_raise_it(server, fetcher):
    headers = {"X-RateLimit-Remaining": "0", "X-RateLimit-Reset": int(time.time()) + 1790}
    server.put(RELEASES, Reply({"message": "API rate limit exceeded"}, 403, headers))
    _, [found] = fetcher({"retries": 3}).latest([installed(github())])
    assert "30 minutes" in found.message and "github_token" in found.message
    assert len(server.requests) == 1


def test_update_data_cannot_steer_a_request_elsewhere(server, fetcher):
    for remote in (github(user=".."), github(repository="a/b?c"), BANANA._replace(details={})):
        assert got(fetcher().packages(wanted(remote))) == ["download-address"]
    assert not server.requests


def submission(server, files):
    records = {
        str(number): {
            "_sFile": name,
            "_nFilesize": len(data),
            "_tsDateAdded": number,
            "_sMd5Checksum": hashlib.md5(data).hexdigest() if number % 2 else "",
            "_sDownloadUrl": server.put(f"/dl/{number}", data),
        }
        for number, (name, data) in enumerate(files.items())
    }
    return {"Files().aFiles()": records}


@pytest.mark.parametrize("uploaded", ["hooks1_4_0.zip", "hooks1_4_0_9f3ab.zip", "hooks140.zip"])
def test_gamebanana_files_are_found_under_the_names_it_gave_them(server, fetcher, uploaded):
    def wrapped(files):
        return zipped({"hooks.ReleaseMetadata.json": metadata(files)})

    files = {
        "hooksreleasemetadata.zip": wrapped({"1.0.0": "hooks1_0_0.zip"}),
        uploaded: reloaded(),
        "hooksreleasemetadata_0c1d2.zip": wrapped({"1.4.0": "Hooks1.4.0.zip"}),
        "hooks1_4_0_beta1.zip": reloaded(version="1.4.0-beta1"),
    }
    server.put(ITEM, submission(server, files))
    assert newest(fetcher(), installed(BANANA)) == ["1.4.0"]
    assert got(fetcher().packages(wanted(BANANA))) == ["hooks 1.4.0"]
    query = "itemtype=Mod&itemid=150&fields=Files().aFiles()&return_keys=1"
    assert server.requests[0].target == f"{ITEM}?{query}"


def test_without_metadata_the_latest_files_are_opened_until_one_is_the_mod(server, fetcher):
    files = {"old.zip": reloaded(version="1.0.0"), "new.zip": reloaded(), "x.zip": reloaded("x")}
    server.put(ITEM, submission(server, files))
    assert got(fetcher().packages(wanted(BANANA))) == ["hooks 1.4.0"]
    assert newest(fetcher(), installed(BANANA)) == []


@pytest.mark.parametrize(
    ("reply", "code", "words"),
    [
        ({"Files().aFiles()": []}, "download-not-found", "no release"),
        ({"error": "No such item", "error_code": "X"}, "download-not-found", "No such item"),
        ([], "download-unexpected", "list of files"),
        ("oops", "download-unexpected", "JSON"),
    ],
)
def test_gamebanana_can_say_no_with_status_200(server, fetcher, reply, code, words):
    server.put(ITEM, reply)
    _, [found] = fetcher().packages(wanted(BANANA))
    assert found.code == code and words in found.message


def feed(server, versions=(), name="feed", inside="contentFiles/any/Sewer56.Update/", more=()):
    for version in versions:
        files = {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": "<Relationships/>",
            "Hooks.nuspec": "<package/>",
            "package/services/metadata/core-properties/1.psmdcp": "<properties/>",
            f"{inside}ModConfig.json": mod_config("Hooks", version),
            f"{inside}My%20Sounds/a%2Bb.wav": "sound",
        }
        normal = version.lower().partition("+")[0]
        server.put(f"/{name}/flat/hooks/{normal}/hooks.{normal}.nupkg", zipped(files | dict(more)))
    if versions:
        listed = [version.lower().partition("+")[0] for version in versions]
        server.put(f"/{name}/flat/hooks/index.json", {"versions": listed})
    resources = [
        {"@id": f"{server.address}/search", "@type": "SearchQueryService"},
        {"@id": f"{server.address}/{name}/flat/", "@type": "PackageBaseAddress/3.0.0"},
    ]
    return server.put(f"/{name}/index.json", {"version": "3.0.0", "resources": resources})


def nuget(*addresses):
    return Remote("nuget", {"repositories": list(addresses)})


@pytest.mark.parametrize("inside", ["contentFiles/any/Sewer56.Update/", ""])
def test_a_nuget_package_is_the_mod_without_its_wrapping(server, fetcher, inside):
    remote = nuget(feed(server, ["1.10.0", "1.9.0", "2.0.0-RC.1+7"], inside=inside))
    for online in (True, False):
        [fetched], _ = fetcher(online=online).packages(wanted(remote, id="Hooks"))
        assert fetched.package.title == "Hooks 1.10.0"
        assert sorted(fetched.package.files.walk()) == ["ModConfig.json", "My Sounds/a+b.wav"]
    assert newest(fetcher(), installed(remote, id="Hooks")) == ["1.10.0"]
    assert got(fetcher().packages(wanted(remote, version="2.0.0-RC.1+7"))) == ["Hooks 2.0.0-RC.1+7"]


def test_an_encoded_name_cannot_climb_out_of_a_nuget_package(server, fetcher, cached):
    remote = nuget(feed(server, ["1.0.0"], inside="", more={"%2E%2E/out.dll": "x"}))
    assert got(fetcher().packages(wanted(remote))) == ["unsafe-path"] and cached() == []


def test_the_users_repositories_come_after_the_manifests(server, fetcher):
    remote = nuget(feed(server, name="empty"))
    assert got(fetcher().packages(wanted(remote))) == ["download-not-found"]
    assert newest(fetcher(), installed(remote)) == []
    assert got(fetcher().packages(wanted(nuget()))) == ["bad-services"]
    own = fetcher({"nuget": feed(server, ["1.4.0"])})
    assert got(own.packages(wanted(remote))) == ["Hooks 1.4.0"]


def test_a_service_index_cannot_lead_from_https_down_to_http(server, secure_server, fetcher):
    resource = {"@id": f"{server.address}/flat", "@type": "PackageBaseAddress/3.0.0"}
    remote = nuget(secure_server.put("/index.json", {"resources": [resource]}))
    assert got(fetcher().packages(wanted(remote))) == ["download-address"]
    assert not server.requests


def test_latest_takes_the_highest_of_all_services_and_warns_of_one_that_failed(server, fetcher):
    server.put(RELEASES, [{"tag_name": "1.2.0"}])
    both = installed(github(), BANANA, nuget(feed(server, ["1.4.0"])))
    failing, manual = installed(BANANA), installed(Remote("nexus", {"game": "g", "id": 1}))
    assert fetcher(online=False).latest([both]) == ({}, []) and not server.requests
    versions, problems = fetcher(read_only=True).latest([both, failing, manual, installed()])
    assert versions == {both: "1.4.0"}
    assert [found.severity for found in problems] == ["note", "warning", "error"]


def spoiled(value, chance):
    """A copy with one value somewhere replaced by junk."""
    value = copy.deepcopy(value)
    holder, key = (top := [value]), 0
    while isinstance(holder[key], dict | list) and holder[key] and chance.random() < 0.85:
        holder = holder[key]
        key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    holder[key] = chance.choice([None, True, -1, 10**30, 1.5, "", "\ud800", "1.\0", [], [[]], {}])
    return top[0]


def test_junk_anywhere_in_a_reply_gives_a_package_or_a_problem(server, fetcher):
    about = {"Releases": [{"ReleaseType": 0, "FileName": "mod.zip", "Version": "1.4.0"}]}
    files = {"hooks.ReleaseMetadata.json": as_bytes(about), "mod.zip": reloaded()}
    entry = release(server, "1.4.0", files)
    in_feed = nuget(feed(server, ["1.4.0"]))
    resource = {"@id": f"{server.address}/feed/flat", "@type": "PackageBaseAddress/3.0.0"}
    replies = [
        (github(), RELEASES, [entry]),
        (github(use_tag=False), RELEASES, [entry]),
        (github(use_tag=False), "/files/1.4.0/hooks.ReleaseMetadata.json", about),
        (BANANA, ITEM, submission(server, files)),
        (in_feed, "/feed/index.json", {"resources": [resource]}),
        (in_feed, "/feed/flat/hooks/index.json", {"versions": ["1.4.0"]}),
    ]
    chance = random.Random(7)
    for remote, path, value in replies:
        for _ in range(15):
            server.put(path, as_bytes(spoiled(value, chance)))
            assert got(fetcher(refresh=True).packages(wanted(remote)))
        server.put(path, value)
