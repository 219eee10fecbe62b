"""Resolving and installing an index's packages."""

import pytest

from tests.cli.running import ask, run
from tests.formats.minecraft.samples import (
    GAME,
    describing,
    direct,
    library,
    needs,
    package,
    version,
)
from tests.formats.trying import packages_at
from tests.making import contents, make_folder
from workbench.files.tree import MemoryTree
from workbench.formats.registry import format_named
from workbench.model.context import Context
from workbench.model.layout import Job

FORMAT = format_named("minecraft")


def chosen(*words):
    return [f"{one['id']} {one['version']}" for one in ask("tree", *words).json["packages"]]


def shelf(root, *held):
    """Artifacts under names that say nothing, so that only their hashes can find them."""
    return make_folder(root, {f"files/{at}.bin": content for at, content in enumerate(held)})


def installed(tmp_path, path, *words):
    game = tmp_path / "game"
    outcome = ask(
        "install", path, "--source", tmp_path / "index", "--target", game, "--yes", *words
    )
    assert outcome.code == 0, outcome
    return {path: content.decode() for path, content in contents(game).items()}, outcome


def wanted(folder):
    job = Job(Context(), MemoryTree(), (), None, lambda artifact: None)
    payload = FORMAT.payload(packages_at(folder)[1], job)
    return {
        one.path: artifact.origins
        for one, artifact in zip(payload.files, payload.wanted, strict=True)
    }


def test_numbered_versions_sort_by_number_and_others_by_release_time(tmp_path):
    late, early = {"releaseTime": "2020-01-01T00:00:00Z"}, {"releaseTime": "2019-01-01"}
    numbered = [
        version("1.9", **late),
        version("1.10+build.9"),
        version("1.10+build.10"),
        version("1.10-rc.1"),
    ]
    mixed = [version("18w44a"), version("9w1a"), version("0.4", **late), version("0.5", **early)]
    for id, versions, order in (
        ("a", numbered, ["1.10+build.10", "1.10+build.9", "1.10-rc.1", "1.9"]),
        ("b", mixed, ["0.4", "0.5", "18w44a", "9w1a"]),
    ):
        packages = packages_at(package(tmp_path, id, *versions))[1:]
        assert [one.version for one in FORMAT.newest_first(packages)] == order


def test_a_folder_means_the_newest_version_that_fits_the_game(tmp_path):
    old = version("1", needs("com.mojang.minecraft", "1.14 Pre-Release 2"))
    folder = package(tmp_path, "a", old, version("2", needs("minecraft", "1.15.x")))
    assert chosen(folder, "--provide", "minecraft=1.14 Pre-Release 2") == ["a 1"]
    assert ask("tree", folder, "--provide", "minecraft=1.16").code == 1
    unknown = ask("tree", folder)
    assert (unknown.code, unknown.codes, chosen(folder)) == (0, ["fact-unknown"], ["a 2"])


def test_the_game_is_never_pulled_in_but_is_compared_when_asked_for(tmp_path):
    game = package(tmp_path, "com.mojang.minecraft", version("1.12"))
    mod = package(tmp_path, "a", version("1", needs("com.mojang.minecraft", "1.14")))
    assert chosen(mod, "--source", tmp_path) == ["a 1"]
    assert "minecraft-other-game-version" in ask("tree", mod, game).codes


@pytest.mark.parametrize(
    ("kind", "alone", "together"),
    [
        ("Recommended", ["warning"], ["warning"]),
        ("suggested", [], ["error"]),
        ("conflicts", [], ["warning"]),
        ("BREAKS", [], ["error"]),
    ],
)
def test_each_kind_of_relationship_has_its_effect(tmp_path, kind, alone, together):
    admitted = "1" if kind in ("conflicts", "BREAKS") else "2"
    mod, other = (
        package(tmp_path, "a", version("1", needs("b", admitted, kind))),
        package(tmp_path, "b", version("1")),
    )
    for paths, expected in (((mod,), alone), ((mod, other), together)):
        assert [one["severity"] for one in ask("tree", *paths).json["problems"]] == expected


def test_cycles_are_legal(tmp_path):
    (
        package(tmp_path, "a", version("1", needs("b"))),
        package(tmp_path, "b", version("1", needs("a"))),
    )
    assert ask("tree", tmp_path).codes == []


def test_a_side_takes_only_its_own_versions_and_relationships(tmp_path):
    package(tmp_path, "menus", version("1", side="client"))
    mod = package(
        tmp_path, "a", version("1", needs("menus", side="client")), version("0", side="server")
    )
    assert chosen(mod, "--source", tmp_path) == ["menus 1", "a 1"]
    assert chosen(mod, "--source", tmp_path, "--side", "server") == ["a 1"]
    assert ask("tree", mod, "--source", tmp_path).codes == []
    assert ask("tree", mod / "0.json").code == 1


def test_a_two_sided_mod_that_needs_a_client_mod_warns_and_fails_on_a_server(tmp_path):
    package(tmp_path, "menus", version("1", side="client"))
    mod = package(tmp_path, "a", version("1", needs("menus")))
    assert ask("tree", mod, "--source", tmp_path).codes == ["minecraft-one-sided-need"]
    assert ask("tree", mod, "--source", tmp_path, "--side", "server").code == 1


def test_a_library_cannot_be_installed_by_hand_but_its_version_can_be_picked(tmp_path):
    names = package(tmp_path, "names", version("1"), version("2"), type="Library")
    loader = package(tmp_path, "loader", version("1", needs("names")), type="modloader")
    assert ask("tree", names).codes == ["minecraft-library-by-hand"]
    assert ask("tree", loader, names / "1.json").code == 0
    assert chosen(loader, names / "1.json") == ["names 1", "loader 1"]


@pytest.mark.parametrize(
    ("side", "files"), [("client", {"mods/a-1.jar": "jar"}), ("server", {"mods/s.jar": "other"})]
)
def test_a_sides_object_overrides_the_root_key_by_key(tmp_path, side, files):
    mod = package(
        shelf(tmp_path / "index", "jar", "other"),
        "a",
        version("1", client={}, server={**describing("other"), "filename": "s.jar"}),
    )
    assert installed(tmp_path, mod, "--side", side)[0] == files


def test_a_change_of_side_is_pointed_out(tmp_path):
    root = shelf(tmp_path / "index", "jar")
    installed(tmp_path, package(root, "a", version()))
    _, outcome = installed(tmp_path, package(root, "b", version()), "--side", "server")
    assert "minecraft-changed-side" in outcome.codes


def sided(root):
    own = {side: {**describing(side), "filename": f"{side}.jar"} for side in ("client", "server")}
    package(shelf(root, "client", "server"), "a", version("1", **own))


def test_installing_by_id_for_the_other_side_swaps_the_files(tmp_path):
    sided(tmp_path / "index")
    assert installed(tmp_path, "a")[0] == {"mods/client.jar": "client"}
    assert installed(tmp_path, "a", "--side", "server")[0] == {"mods/server.jar": "server"}
    assert installed(tmp_path, "a", "--side", "server")[1].paths == []


def test_sync_follows_a_target_whose_side_changed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sided(tmp_path / "index")
    for side in ("client", "server"):
        (tmp_path / "upsm.yaml").write_text(
            f"sources: [index]\ntargets: {{game: {{path: game, side: {side}}}}}\n"
            "profiles: {daily: {target: game, packages: [a]}}\n"
        )
        assert run("sync", "daily", "--yes").code == 0
        assert list(contents(tmp_path / "game")) == [f"mods/{side}.jar"]


def test_a_picked_library_stands_in_for_the_version_that_a_loader_lists(tmp_path):
    root = shelf(tmp_path / "index", "jar", "old", "new", "native")
    natives = library("org.ex:asm:1", "native", type="natives-linux")
    listing = version("1", libraries=[library("org.ex:asm:1", "old"), natives], mainClass="Main")
    loader = package(root, "loader", listing, type="modloader")
    package(root, "org.ex.asm", version("2", content="new"), type="library")
    package(root, "org.ex.other", version("2", content="new"), type="library")
    refused = ask("tree", loader, "org.ex.other", "--source", root)
    assert "minecraft-library-by-hand" in refused.codes
    game = tmp_path / "game"
    assert (
        run("install", loader, "org.ex.asm@2", "--source", root, "--target", game, "--yes")[0] == 0
    )
    assert sorted(contents(game).values()) == [b"jar", b"native", b"new"]
    assert run("status", "--target", game).code == 0
    assert run("remove", "org.ex.asm", "--target", game, "--yes").code == 0
    assert sorted(contents(game).values()) == [b"jar", b"native", b"old"]


def test_a_file_with_the_right_name_but_the_wrong_hash_blocks_the_plan(tmp_path):
    root = make_folder(tmp_path / "index", {"a-1.jar": "JAR"})
    outcome = ask("plan", package(root, "a", version("1")), "--source", root)
    assert (outcome.code, outcome.paths) == (1, ["mods/a-1.jar"])
    assert "minecraft-not-at-hand" in outcome.codes


def test_a_file_without_a_hash_is_found_by_name_and_shown_as_unverified(tmp_path):
    mod = package(
        make_folder(tmp_path / "index", {"a-1.jar": "any"}), "a", version("1", hashes=None, size=0)
    )
    files, outcome = installed(tmp_path, mod)
    assert files == {"mods/a-1.jar": "any"} and "minecraft-unverified" in outcome.codes


def test_artifacts_are_offered_in_order_with_spaces_encoded_once(tmp_path):
    artifacts = [
        {"type": "Maven", "id": "org.example:a:1 b"},
        direct("https://example.org/a b+c%20d.jar"),
        direct("https://example.org/server.jar", side="server"),
        {"type": "curseforge", "id": "12"},
    ]
    assert wanted(package(tmp_path, "a", version("1", artifacts=artifacts))) == {
        "mods/a-1.jar": (
            ("maven", "org/example/a/1 b/a-1 b.jar"),
            ("direct", "https://example.org/a%20b+c%20d.jar"),
            ("curseforge", "12"),
        ),
    }


def test_a_loader_and_its_libraries_go_to_their_maven_paths(tmp_path):
    libraries = [
        library("org.asm:asm:7", "asm"),
        library("a:old:1", "old", url=""),
        library("a:guava:2", "g", side="server"),
    ]
    address = "https://example.org/m2/org/example/the-loader/1/the-loader-1.jar"
    one = version(
        "1",
        artifacts=[direct(address)],
        libraries=libraries,
        mainClass={"client": "a.Knot"},
        tweakers={"common": ["a.T"], "client": ["a.U"]},
    )
    folder = package(
        shelf(tmp_path / "index", "jar", "asm", "old"), "org.example.loader", one, type="modloader"
    )
    assert wanted(folder) == {
        "libraries/org/example/the-loader/1/the-loader-1.jar": (("direct", address),),
        "libraries/org/asm/asm/7/asm-7.jar": (
            ("direct", "https://example.org/maven/org/asm/asm/7/asm-7.jar"),
        ),
        "libraries/a/old/1/old-1.jar": (("maven", "a/old/1/old-1.jar"),),
    }
    files, outcome = installed(tmp_path, folder)
    assert sorted(files.values()) == ["asm", "jar", "old"]
    assert "main class a.Knot; tweakers a.T a.U" in outcome.said("minecraft-left-to-do")


@pytest.mark.parametrize("side", ["client", "server"])
def test_the_game_installs_the_files_of_one_side(tmp_path, side):
    root = shelf(tmp_path / "index", "client", "server", "speech", "native", "assets", "gl")
    bundle = version(
        artifacts=None, hashes=None, size=None, libraries=[library("org.gl:gl:3", "gl")]
    )
    package(root, "graphics", bundle, type="library")
    client = {
        "assets/indexes/1.12.json": "assets",
        "libraries/com/example/game/1.12/game-1.12-client.jar": "client",
        "libraries/com/example/speech/1.0/speech-1.0.jar": "speech",
        "libraries/com/example/speech/1.0/speech-1.0-natives-linux.jar": "native",
        "libraries/org/gl/gl/3/gl-3.jar": "gl",
    }
    files, _ = installed(tmp_path, package(root, "game", GAME, type="minecraft"), "--side", side)
    assert files == (client if side == "client" else {"server.jar": "server"})


def test_what_the_specification_leaves_open_is_named_and_not_done(tmp_path):
    root = shelf(tmp_path / "index", "jar")
    package(root, "a", version("1", installType="jarMod"))
    pack = version("1", needs("a"), artifacts=None, hashes=None, size=None, files=[{"path": "x"}])
    files, outcome = installed(tmp_path, package(root, "pack", pack, type="modpack"))
    assert files == {"jarmods/a-1.jar": "jar"}
    assert "jarMod" in outcome.said("minecraft-unspecified") and '"files"' in outcome.said(
        "minecraft-unspecified"
    )


@pytest.mark.parametrize(
    ("about", "values"),
    [
        ({"type": "shader"}, {}),
        ({}, {"filename": "../../x.jar"}),
        ({"type": "library"}, {"filename": "a/../../../x.jar"}),
    ],
)
def test_an_unknown_type_or_a_path_that_climbs_out_is_refused(tmp_path, about, values):
    root = shelf(tmp_path / "index", "jar")
    package(root, "a", version("1", **values), **about)
    user = package(root, "b", version("1", needs("a")))
    assert (
        run("install", user, "--source", root, "--target", tmp_path / "deep" / "game", "--yes").code
        == 1
    )
    assert not list((tmp_path / "deep").rglob("*.jar")) and not list(tmp_path.glob("*.jar"))


def test_a_version_with_no_artifact_for_the_side_is_passed_over(tmp_path):
    only_client = version("2", artifacts=[direct("https://example.org/c.jar", side="client")])
    assert chosen(package(tmp_path, "a", version("1"), only_client), "--side", "server") == ["a 1"]
