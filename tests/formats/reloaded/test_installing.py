"""Resolving and installing Reloaded packages."""

import pytest

from tests.cli.running import ask, run
from tests.formats.reloaded.samples import config, full, full_legacy, legacy, manifest, package
from tests.formats.trying import packages_at
from tests.making import contents, make_folder
from workbench.formats.registry import relations_of
from workbench.model.context import Context
from workbench.model.relations import Remote


def test_each_dependency_loads_just_before_the_first_mod_that_needs_it(tmp_path):
    folders = [package(tmp_path, "a", "C"), *(package(tmp_path, id) for id in "bcd")]
    assert ask("tree", *folders).ids == ["c", "a", "b", "d"]


@pytest.mark.parametrize(
    ("platform", "taken"),
    [("win+x64-v3", "vfs.win+x64-v3"), ("win+x86", "vfs.win"), ("linux+x64-v3", "vfs")],
)
def test_a_dependency_falls_back_from_architecture_to_system_to_none(tmp_path, platform, taken):
    for id in ("vfs", "vfs.win", "vfs.win+x64-v3"):
        package(tmp_path / "source", id)
    mod = package(tmp_path, "a", "vfs")
    assert ask("tree", mod, "--source", tmp_path / "source", "--platform", platform).ids == [
        taken,
        "a",
    ]


@pytest.mark.parametrize("asked", ["vfs", "VFS@1.0.0"])
def test_an_id_that_the_user_names_falls_back_by_platform_too(tmp_path, asked):
    package(tmp_path, "vfs.win"), package(tmp_path, "vfs.linux")
    words = ("tree", asked, "--source", tmp_path, "--platform")
    assert ask(*words, "win+x64-v3").ids == ["vfs.win"]
    assert ask(*words, "macos").codes == ["no-such-package"]


@pytest.mark.parametrize("version", ["1.0.0", "0.9.0"])
def test_two_folders_of_a_workspace_with_one_id_warn(tmp_path, version):
    legacy(tmp_path / "one", "a"), legacy(tmp_path / "two", "A", ModVersion=version)
    outcome = ask("tree", tmp_path)
    assert (outcome.code, outcome.ids, outcome.codes) == (0, ["a"], ["duplicate-id"])
    assert "two" in outcome.json["problems"][0]["file"]


def test_sources_may_repeat_an_id_unless_one_version_has_two_manifests(tmp_path):
    mod, source = legacy(tmp_path, "a", "b"), tmp_path / "source"
    legacy(source / "1", "b"), legacy(source / "2", "b"), legacy(source, "b", ModVersion="0.9.0")
    legacy(source, "a", ModName="The published copy")
    assert ask("tree", mod, "--source", source).codes == []
    legacy(source / "3", "b", ModAuthor="Other Studio")
    assert ask("tree", mod, "--source", source).codes == ["duplicate-id"]


@pytest.mark.parametrize("make", [package, legacy])
def test_installing_again_changes_nothing_even_after_replacing_another_copy(tmp_path, make):
    game, mod = tmp_path / "game", make(tmp_path / "new", "a", files={"data/x.txt": "new"})
    make(game / ("Mods/group" if make is legacy else "Packages"), "a", files={"old.txt": "old"})
    assert run("install", mod, "--target", game, "--yes").code == 0
    before = contents(game)
    for asked in (mod, "a"):
        again = ask("install", asked, "--source", mod, "--target", game, "--yes")
        assert (again.code, again.paths, contents(game)) == (0, [], before)


def test_a_cycle_only_warns(tmp_path):
    legacy(tmp_path, "a", "b"), legacy(tmp_path, "b", "a")
    outcome = ask("tree", tmp_path)
    assert (outcome.code, outcome.codes) == (0, ["dependency-cycle"])


def test_optional_dependencies_neither_reorder_nor_warn(tmp_path):
    first = legacy(tmp_path, "a", OptionalDependencies=["b", "absent"])
    outcome = ask("tree", first, legacy(tmp_path, "b"))
    assert (outcome.ids, outcome.codes) == (["a", "b"], [])


def test_a_dependency_whose_id_changed_is_missing_with_the_new_id_offered(tmp_path):
    legacy(tmp_path, "a", "racer.hooks"), legacy(tmp_path, "racer.hooks2")
    assert 'did you mean "racer.hooks2"' in ask("tree", tmp_path).said("missing-dependency")


def test_a_library_warns_only_when_nothing_needs_it(tmp_path):
    library = package(tmp_path, "lib", IsLibrary=True)
    assert ask("tree", library).codes == ["reloaded-library-alone"]
    assert ask("tree", library, package(tmp_path, "a", "lib")).codes == []


def test_a_game_that_the_mod_does_not_list_warns(tmp_path):
    mod = legacy(tmp_path, "a", SupportedAppId=["racer.exe"])
    assert ask("tree", mod, "--game", "Racer").codes == []
    assert ask("tree", mod, "--game", "golf.exe").codes == ["reloaded-other-game"]
    assert ask("tree", mod, legacy(tmp_path, "b", SupportedAppId=["golf.exe"])).codes == [
        "reloaded-other-game"
    ]


def test_an_old_mod_cannot_use_a_new_package(tmp_path):
    legacy(tmp_path, "a", "b"), package(tmp_path, "b")
    assert ask("tree", tmp_path).codes == ["reloaded-mixed-loaders"]


def test_the_name_of_release_metadata_goes_with_the_update_data(tmp_path):
    item = {"ItemType": "Mod", "ItemId": 7}
    entry = {"Config": item, "ReleaseMetadataName": "theirs.json"}
    plugins = {"GameBanana": item, "GameBananaDependencies": {"IdToConfigMap": {"B": entry}}}
    folder = legacy(tmp_path, "a", "b", PluginData=plugins, ReleaseMetadataFileName="ours.json")
    [mod], [github] = packages_at(folder), packages_at(full_legacy(tmp_path))
    remotes = (*mod.remotes, *relations_of(mod, Context()).dependencies[0].remotes, *github.remotes)
    assert [one.details["metadata"] for one in remotes] == [
        "ours.json",
        "theirs.json",
        "skins.json",
    ]


def test_update_data_says_where_packages_and_dependencies_are_published(tmp_path):
    [new], [old] = packages_at(full(tmp_path)), packages_at(full_legacy(tmp_path))
    hooks = {"user": "example", "repository": "hooks"}
    assert new.remotes == (
        Remote("github", {**hooks, "asset": "*.zip", "use_tag": True}),
        Remote("gamebanana", {"item_type": "Mod", "item_id": 7}),
        Remote("nuget", {"repositories": ["https://example.org/v3/index.json"]}),
        Remote("nexus", {"game": "racer", "id": 8}),
    )
    for one in (new, old):
        required = [d for d in relations_of(one, Context()).dependencies if d.kind == "required"]
        assert [(d.id, d.remotes) for d in required] == [("hooks", (Remote("github", hooks),))]


def test_each_generation_goes_to_its_own_folder_without_litter(tmp_path):
    new = package(tmp_path, "new", files={"modfiles/a.bin": "a", ".git/HEAD": ""})
    old = legacy(tmp_path, "Old", files={"b.dll": "b"})
    outcome = ask("install", new, old, "--target", tmp_path / "game", "--yes")
    assert (
        sorted(contents(tmp_path / "game"))
        == outcome.paths
        == [
            "Mods/Old/ModConfig.json",
            "Mods/Old/b.dll",
            "Packages/new/modfiles/a.bin",
            "Packages/new/package.toml",
        ]
    )
    assert "enable Old" in outcome.said("reloaded-enable")


def test_a_source_tree_shows_its_dll_as_not_built_and_cannot_be_installed(tmp_path):
    source = legacy(tmp_path, "a", ModDll="A.dll", files={"A.csproj": ""})
    assert "Mods/a/A.dll" in ask("plan", source).paths
    assert run("install", source, "--target", tmp_path / "game", "--yes").code == 1


def test_mods_already_there_satisfy_dependencies_from_grouping_folders(tmp_path):
    game = make_folder(
        tmp_path / "game",
        {
            "Mods/Libs/Any Name/ModConfig.json": config("HOOKS"),
            "Packages/vfs/package.toml": manifest("vfs"),
        },
    )
    outcome = ask(
        "plan", legacy(tmp_path, "a", "hooks"), package(tmp_path, "b", "vfs"), "--target", game
    )
    assert (outcome.code, outcome.paths) == (
        0,
        ["Mods/a/ModConfig.json", "Packages/b/package.toml"],
    )


def test_reinstalling_replaces_the_whole_folder_and_undo_restores_it(tmp_path):
    game = make_folder(
        tmp_path / "game",
        {"Mods/Other Name/ModConfig.json": config("a"), "Mods/Other Name/old.dll": "x"},
    )
    before = contents(game)
    assert (
        run("install", legacy(tmp_path, "a", ModVersion="2.0.0"), "--target", game, "--yes").code
        == 0
    )
    assert list(contents(game)) == ["Mods/a/ModConfig.json"]
    run("undo", "--target", game, "--yes")
    assert contents(game) == before


def test_another_mod_in_the_folder_that_an_id_names_is_not_overwritten(tmp_path):
    game = make_folder(tmp_path / "game", {"Mods/a/ModConfig.json": config("other")})
    outcome = ask("plan", legacy(tmp_path, "a"), "--target", game)
    assert outcome.code == 1 and "holds other" in outcome.said("file-conflict")


def test_two_folders_with_one_id_in_the_target_warn(tmp_path):
    game = make_folder(
        tmp_path / "game", {f"Mods/{name}/ModConfig.json": config("x") for name in "yz"}
    )
    assert "reloaded-same-id" in ask("plan", legacy(tmp_path, "a"), "--target", game).codes


def test_an_id_that_climbs_out_writes_nothing(tmp_path):
    mod = package(tmp_path, "a", Id="../../escape")
    outcome = ask("install", mod, "--target", tmp_path / "x" / "game", "--yes")
    assert (outcome.code, outcome.paths) == (1, [])
    assert not (tmp_path / "x" / "escape").exists()


def test_the_later_mod_wins_a_game_file_whatever_its_letter_case(tmp_path):
    shared = {"Preview.png": "p", "Shared.dll": "d", "x64/Shared.xml": "d"}
    first = legacy(tmp_path, "first", files={"Data/Car.tex": "1", **shared})
    second = legacy(tmp_path, "second", files={"data/car.TEX": "2", **shared})
    outcome = ask("plan", first, second)
    assert outcome.code == 0
    assert (
        outcome.said("reloaded-contested-file")
        == "data/car.TEX: second wins over first, as it loads later"
    )
    assert "first wins over second" in ask("plan", second, first).said("reloaded-contested-file")
    assert "loses to second" in run("plan", first, second).out


def test_contests_reach_packages_installed_earlier_by_us_or_by_others(tmp_path):
    game = make_folder(
        tmp_path / "game",
        {
            "Packages/theirs/package.toml": manifest("theirs"),
            "Packages/theirs/modfiles/music/a.ogg": "",
        },
    )
    files = {"modfiles/music/a.ogg": "", "package/description.md": ""}
    run("install", package(tmp_path, "ours", files=files), "--target", game, "--yes")
    outcome = ask("plan", package(tmp_path, "new", files=files), "--target", game)
    assert outcome.said("reloaded-contested-file").startswith(
        "music/a.ogg: new wins over theirs and ours"
    )
    assert outcome.codes.count("reloaded-contested-file") == 1


def test_files_that_a_mod_writes_into_its_folder_go_only_when_it_is_reinstalled(tmp_path):
    game = tmp_path / "game"
    run("install", legacy(tmp_path, "a"), "--target", game, "--yes")
    make_folder(game, {"Mods/a/Config.json": "mine"})
    assert run("install", legacy(tmp_path, "b"), "--target", game, "--yes").code == 0
    assert contents(game)["Mods/a/Config.json"] == b"mine"
    assert ask("plan", tmp_path / "a", "--target", game).paths == ["Mods/a/Config.json"]
