import json

from tests.cli.running import here, ok, run  # noqa: F401
from tests.cli.samples import indexed, qmod, reloaded
from tests.making import make_folder
from tests.serving import Reply, Server


def row(id, version, latest, fits):
    return {"id": id, "version": version, "latest": latest, "fits": fits}


def test_installed_packages_are_compared_with_the_sources():
    qmod("trail", needs={"hooks": "^1.0.0", "ui": "^1.0.0"})
    qmod("libs/hooks", version="1.4.0")
    qmod("libs/ui")
    ok("install", "trail", "--source", "libs", "--target", "headset", "--yes")
    qmod("libs/hooks2", "hooks", "2.0.0")
    qmod("libs/ui2", "ui", "1.1.0")
    result = ok("outdated", "--target", "headset", "--source", "libs", "--json")
    assert result.json["packages"] == [
        row("hooks", "1.4.0", "2.0.0", False),
        row("ui", "1.0.0", "1.1.0", True),
    ]


def test_a_path_stands_for_its_packages_and_what_they_would_take():
    qmod("trail", needs={"hooks": "^1.0.0"})
    qmod("libs/hooks", version="1.4.0")
    qmod("libs/hooks2", "hooks", "2.0.0")
    assert ok("outdated", "trail", "--source", "libs").out == (
        "hooks  1.4.0  -> 2.0.0  does not fit: another package rules it out\n"
    )


def test_a_release_is_not_offered_a_beta():
    qmod("trail")
    qmod("libs/beta", "trail", "2.0.0-beta.1")
    assert ok("outdated", "trail", "--source", "libs", "--json").json["packages"] == []


def test_an_index_at_an_address_is_asked_without_fetch():
    indexed("mine")
    indexed("index", version="1.2.0")
    listing = {"packages": [{"id": "lanterns"}]}
    versions = {"versions": [{"id": "1.2.0"}]}
    make_folder("index", {"index.json": listing, "lanterns/index.json": versions})
    with Server() as server:
        result = ok("outdated", "mine", "--source", server.put_folder("/i", "index"), "--json")
    assert result.json["packages"] == [row("lanterns", "1.0.0", "1.2.0", True)]


def test_update_data_is_asked_at_the_configured_service(user_home):
    manifest = reloaded() / "package.toml"
    update = '\n[UpdateData.GitHub]\nUserName = "example"\nRepositoryName = "textures"\n'
    manifest.write_text(manifest.read_text() + update + "UseReleaseTag = true\n")
    with Server() as server:
        lines = [f"{name} = {json.dumps(value)}\n" for name, value in server.services.items()]
        make_folder(user_home, {"config/config.toml": "[services]\n" + "".join(lines)})
        asset = {"name": "Mod.zip", "size": 1, "browser_download_url": f"{server.address}/Mod.zip"}
        release = {"tag_name": "v1.5.0", "assets": [asset]}
        server.put("/github/repos/example/textures/releases", [release], Reply(status=500))
        rows = ok("outdated", "--json").json["packages"]
        assert rows == [row("example.textures", "1.0.0", "1.5.0", True)]
        assert run("outdated", "--json").json["ok"] is False
