"""Starting, changing, packing and converting Reloaded packages."""

import datetime
import json
import tomllib

import pytest

from tests.cli.running import ask, run
from tests.formats.reloaded.samples import FULL, GITHUB, full, full_legacy, legacy, package
from tests.formats.trying import edited, findings, packages_at
from tests.making import contents
from workbench.errors import Refusal
from workbench.formats.registry import format_named

FORMAT = format_named("reloaded")


def toml_in(path):
    return tomllib.loads(contents(path)["package.toml"].decode())


def json_in(folder):
    return json.loads((folder / "ModConfig.json").read_text())


@pytest.mark.parametrize("folder", ["racer.skins", "My Mod!", "日本語", "con.", "skins.win"])
def test_a_new_package_passes_a_strict_check(tmp_path, folder):
    assert run("new", "reloaded", tmp_path / folder, "--name", 'A "b"\nc', "--author", "").code == 0
    assert run("check", "--strict", tmp_path / folder).code == 0
    assert (tmp_path / folder / "modfiles").is_dir()
    assert (tmp_path / folder / "package.toml").read_text("utf-8").startswith("# ")


def test_bumping_changes_only_the_version(tmp_path):
    for folder, name in (
        (package(tmp_path, "a"), "package.toml"),
        (legacy(tmp_path, "b"), "ModConfig.json"),
    ):
        before = (folder / name).read_text()
        assert run("bump", folder, "minor").code == 0
        assert (folder / name).read_text() == before.replace("1.0.0", "1.1.0")
        assert run("bump", folder, "build").code == 1


def test_adding_a_dependency_copies_its_name_author_and_update_data(tmp_path):
    [mod], [other] = packages_at(package(tmp_path, "a")), packages_at(full(tmp_path))
    edited(FORMAT.add_dependency(mod, other))
    assert toml_in(tmp_path / "a")["Dependencies"] == [
        {key: FULL[key] for key in ("Id", "Name", "Author", "UpdateData")}
    ]
    with pytest.raises(Refusal, match="already"):
        FORMAT.add_dependency(packages_at(tmp_path / "a")[0], other)


def test_an_added_dependency_keeps_the_files_dialect_and_names_no_platform(tmp_path):
    update = {
        "GitHub": {**GITHUB, "UseReleaseTag": True},
        "NuGet": {"DefaultRepositoryUrls": ["https://x"]},
    }
    [other] = packages_at(package(tmp_path, "vfs.win+x64", Name="[win+x64] VFS", UpdateData=update))
    [mod] = packages_at(package(tmp_path, "a", UpdateSourceData={}))
    edited(FORMAT.add_dependency(mod, other))
    [entry] = toml_in(tmp_path / "a")["Dependencies"]
    assert (entry["Id"], entry["Name"], entry["UpdateSourceData"]) == (
        "vfs",
        "VFS",
        {"GitHub": GITHUB},
    )
    assert findings(tmp_path / "a") == []


def test_an_old_mod_gets_a_dependencys_update_data_in_its_plugin_data(tmp_path):
    [mod] = packages_at(legacy(tmp_path, "a", ModDependencies=None, PluginData=None))
    edited(FORMAT.add_dependency(mod, packages_at(full_legacy(tmp_path))[0]))
    saved = json_in(tmp_path / "a")
    entry = saved["PluginData"]["GitHubDependencies"]["IdToConfigMap"]["racer.Skins"]
    assert saved["ModDependencies"] == ["racer.Skins"]
    assert (entry["Config"]["RepositoryName"], entry["ReleaseMetadataName"]) == (
        "skins",
        "skins.json",
    )


def test_renaming_reaches_every_mention_and_each_platforms_package(tmp_path):
    tasks = [{"Id": "hooks.run", "Path": {"any": "a"}}]
    [hooks] = packages_at(package(tmp_path, "hooks", Tasks=tasks))
    package(tmp_path, "hooks.win"), full(tmp_path), full_legacy(tmp_path)
    edited(FORMAT.rename(hooks, "grips", packages_at(tmp_path)).edits)
    assert toml_in(tmp_path / "hooks")["Tasks"][0]["Id"] == "grips.run"
    assert toml_in(tmp_path / "hooks.win")["Id"] == "grips.win"
    assert toml_in(tmp_path / "editor")["Dependencies"][0]["Id"] == "grips"
    old = json_in(tmp_path / "skins")
    assert old["ModDependencies"] == ["grips"]
    assert list(old["PluginData"]["GitHubDependencies"]["IdToConfigMap"]) == ["grips", "indirect"]


@pytest.mark.parametrize("id", ["B", "a/b"])
def test_renaming_to_a_taken_or_unsafe_id_is_refused(tmp_path, id):
    package(tmp_path, "a"), package(tmp_path, "b")
    workspace = packages_at(tmp_path)
    with pytest.raises(Refusal):
        FORMAT.rename(workspace[0], id, workspace)


def test_packing_dates_only_the_packed_copy_and_repeats_to_the_byte(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    folder = package(tmp_path, "a", files={"modfiles/x.bin": "x", "modfiles/x.bin~": ""})
    one, two = tmp_path / "1.zip", tmp_path / "2.zip"
    assert (
        run("pack", folder, "--output", one).code == run("pack", folder, "--output", two).code == 0
    )
    assert one.read_bytes() == two.read_bytes()
    assert toml_in(one)["Published"] == datetime.datetime.fromtimestamp(1700000000, datetime.UTC)
    assert "Published" not in toml_in(folder)
    assert ask("plan", one).paths == ask("plan", folder).paths != []


def test_a_platforms_package_is_a_dependency_with_only_that_platforms_code(tmp_path):
    output = tmp_path / "out.zip"
    assert run("pack", full(tmp_path), "--platform", "win+x64-v3", "--output", output).code == 0
    packed = toml_in(output)
    assert (packed["Id"], packed["Name"], packed["IsDependency"]) == (
        f"{FULL['Id']}.win+x64-v3",
        "[win+x64-v3] Track Editor",
        True,
    )
    assert packed["Targets"]["win"] == {"x64-v3": "fast.dll"} and "linux" not in packed["Targets"]
    assert sorted(name for name in contents(output) if "modfiles" in name) == [
        "modfiles/Net.dll",
        "modfiles/fast.dll",
    ]
    assert findings(output) == []


@pytest.mark.parametrize("platform", ["windows", "win+arm64", "linux"])
def test_packing_for_a_platform_without_code_is_refused(tmp_path, platform):
    folder = package(tmp_path, "a", Targets={"win": {"x64": "a.dll"}}, files={"modfiles/a.dll": ""})
    outcome = run("pack", folder, "--platform", platform, "--output", tmp_path / "a.zip")
    assert outcome.code == 1 and "reloaded-bad-platform" in outcome.err


def test_packing_without_the_dll_is_refused(tmp_path):
    assert (
        run("pack", legacy(tmp_path, "a", ModDll="A.dll"), "--output", tmp_path / "a.zip").code == 1
    )
    assert not (tmp_path / "a.zip").exists()


def test_converting_moves_the_payload_and_lists_what_is_lost(tmp_path):
    source = full_legacy(tmp_path)
    before = contents(source)
    outcome = run("convert", source, "--output", tmp_path / "out")
    assert toml_in(tmp_path / "out") == {
        "Id": "racer.Skins",
        "Name": "Skins",
        "Author": "Example Studio",
        "Summary": "Adds skins, e.g. Red. Has two.",
        "Version": "0.0.0.1.0",
        "PackageType": "Mod",
        "Icon": "Preview.png",
        "IsDependency": True,
        "SupportedGames": ["racer.exe"],
        "UpdateData": {
            "GitHub": {"UserName": "example", "RepositoryName": "skins", "UseReleaseTag": False}
        },
        "Dependencies": [{"Id": "hooks", "UpdateData": {"GitHub": GITHUB}}],
        "Targets": {
            "sewer56.reloadedii-custom": {
                "default": "Skins.dll",
                "x86": "x86/Skins.dll",
                "CanUnload": False,
            }
        },
    }
    assert sorted(contents(tmp_path / "out")) == [
        "modfiles/Data/red.tex",
        "modfiles/Skins.dll",
        "package.toml",
        "package/description.md",
        "package/images/Preview.png",
    ]
    for lost in ("OptionalDependencies", "ReleaseMetadataFileName", "indirect", "ModIcon"):
        assert lost in outcome.out + outcome.err
    assert contents(source) == before


def test_converting_to_a_toml_file_writes_it_alone_and_it_opens(tmp_path):
    output = tmp_path / "out" / "skins.toml"
    assert run("convert", full_legacy(tmp_path), "--output", output).code == 0
    assert list(contents(output.parent)) == ["skins.toml"]
    assert run("check", output).code == 0


@pytest.mark.parametrize(("typed", "stored"), [("255", "255"), ("SLOWEST", '"SLOWEST"')])
def test_storage_preference_is_set_by_name_or_by_number(tmp_path, typed, stored):
    folder = package(tmp_path, "a", StoragePreference="FASTEST")
    assert run("set", folder, "StoragePreference", typed).code == 0
    assert f"StoragePreference = {stored}\n" in (folder / "package.toml").read_text()


def test_a_platforms_package_is_marked_by_the_specifications_own_key(tmp_path):
    folder, archive = package(tmp_path, "a", IsLibrary=False), tmp_path / "a.zip"
    assert run("pack", folder, "--platform", "win", "--output", archive).code == 0
    packed = ask("get", archive).json
    assert packed["IsDependency"] is True and "IsLibrary" not in packed
