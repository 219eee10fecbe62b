"""What opens as a Reloaded package, and what `check` says of it."""

import json
import tomllib

import pytest
import tomlkit

from tests.cli.running import ask, run
from tests.formats.reloaded.samples import (
    FULL,
    FULL_LEGACY,
    GITHUB,
    config,
    full,
    legacy,
    manifest,
    package,
)
from tests.formats.trying import JUNK, call_every_hook, findings, packages_at, problems_at, spoilt
from tests.making import as_bytes, make_folder, make_zip
from workbench.formats.registry import format_named


def task(**more):
    return {"Id": "t", "Path": {"any": "tool.exe"}, **more}


def tool(**tables):
    return {"PackageType": "Tool", **tables}


def settings(path, system="any", **more):
    return {"Type": "File", "Paths": [{"OS": system, "Path": path}], **more}


def test_a_package_that_uses_every_table_is_clean(tmp_path):
    assert problems_at(full(tmp_path)) == []


def test_the_newer_dialect_is_clean_too(tmp_path):
    update = {"GitHub": GITHUB, "Nexus": {"GameID": 4, "Id": 8}}
    files = [
        {
            "Id": 0,
            "Type": "ByExtension",
            "Paths": [{"OS": "any", "Path": "{Home}", "Extension": "x"}],
        }
    ]
    folder = package(tmp_path, "a", UpdateSourceData=update, **tool(ConfigFiles=files))
    assert problems_at(folder) == []
    assert [remote.service for remote in packages_at(folder)[0].remotes] == ["github", "nexus"]


@pytest.mark.parametrize(
    ("values", "severity", "code"),
    [
        *(
            ({"Id": id}, "error", "reloaded-id-unsafe")
            for id in ("../up", "", "nul", "a.", "x" * 256)
        ),
        ({"Id": "My Great Mod"}, "warning", "reloaded-id-style"),
        ({"Id": None}, "error", "missing-field"),
        ({"Version": None}, "error", "missing-field"),
        ({"Author": None}, "warning", "missing-field"),
        ({"Summary": "One. Two! Three."}, "warning", "reloaded-long-summary"),
        ({"LicenseId": "All mine"}, "warning", "licence-not-spdx"),
        ({"PackageType": "Plugin"}, "error", "bad-value"),
        ({"StoragePreference": 256}, "error", "bad-value"),
        ({"Published": "yesterday"}, "error", "bad-value"),
        ({"IgnoredDiagnostics": [{"Id": "TIER"}]}, "warning", "reloaded-diagnostic-id"),
        ({"IgnoredDiagnostics": [{"Id": "R3.EX.A-01"}] * 2}, "warning", "repeated-item"),
        ({"Dependencies": [{"Id": "hooks"}]}, "warning", "reloaded-no-update-source"),
        ({"Targets": {"win": {"any": "absent.dll"}}}, "warning", "file-missing"),
        ({"Targets": {"win": {"any": "../../x.dll"}}}, "error", "unsafe-path"),
        ({"Gallery": [{"FileName": "absent.jxl"}]}, "warning", "file-missing"),
        ({"UpdateData": {}, "UpdateSourceData": {}}, "warning", "unknown-key"),
        ({"UpdateSourceData": {"NuGet": {"DefaultRepositoryUrls": []}}}, "warning", "unknown-key"),
        ({"UpdateData": {"GitHub": {**GITHUB, "UserName": "a/b"}}}, "warning", "bad-value"),
        (tool(Tasks=[task(), task()]), "error", "repeated-item"),
        (tool(Tasks=[task(IsPrimary=True), task(Id="u", IsPrimary=True)]), "error", "bad-value"),
        (tool(Tasks=[task(Path={})]), "error", "missing-field"),
        (tool(Tasks=[task(Path={"windows": "a.exe"})]), "warning", "bad-value"),
        (tool(Tasks=[task(Path={"any": "/bin/tool"})]), "error", "unsafe-path"),
        (tool(Tasks=[task(Type="Url")]), "warning", "bad-url"),
        (tool(Tasks=[task(Arguments=["{AppData}"])]), "warning", "reloaded-placeholder"),
        (tool(ConfigFiles=[settings("{Roaming}/x")]), "error", "reloaded-placeholder"),
        (tool(ConfigFiles=[settings("{Library}/x", "win")]), "warning", "reloaded-placeholder"),
        (tool(ConfigFiles=[settings("x", Type="Glob")]), "warning", "missing-field"),
        (tool(ConfigFiles=[settings("x")], UpdateSourceData={}), "error", "missing-field"),
        (tool(ConfigFiles=[settings("x", Id=1)] * 2), "error", "repeated-item"),
    ],
)
def test_each_mistake_is_reported_once_and_at_a_line(tmp_path, values, severity, code):
    [found] = problems_at(package(tmp_path, "a", **values))
    assert (found.severity, found.code) == (severity, code)
    assert found.line is not None


@pytest.mark.parametrize(
    "values",
    [
        {"Version": "0.0.0.1.0beta"},
        {"Version": "${version}"},
        {"Id": "a.win+x64-v3"},
        {"StoragePreference": 255},
        {"IsLibrary": True},
        {"Summary": "Works with v1.2, e.g. Racer. Try it."},
        {"LicenseId": "MIT OR Apache-2.0"},
    ],
)
def test_what_the_specification_allows_is_not_reported(tmp_path, values):
    assert problems_at(package(tmp_path, "a", **values)) == []


def needing(*ids):
    return {"Dependencies": [{"Id": id, "UpdateData": {"GitHub": GITHUB}} for id in ids]}


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ({"Version": "1.0"}, {"Version": "1.0.0"}),
        ({"Id": "Racer.Skins"}, {"Id": "racer.skins"}),
        ({"LicenseId": "apache 2.0"}, {"LicenseId": "Apache-2.0"}),
        ({"SupportedGames": ["Racer"]}, {"SupportedGames": ["racer"]}),
        ({"IsLibrary": True, "IsDependency": True}, {"IsDependency": True}),
        (needing("hooks.win+x64-v3"), needing("hooks")),
        (needing("hooks", "a"), needing("hooks")),
        (
            {"IgnoredDiagnostics": [{"Id": "r3.ex.a-01"}]},
            {"IgnoredDiagnostics": [{"Id": "R3.EX.A-01"}]},
        ),
        (tool(ConfigFiles=[settings("{appdata}/x")]), tool(ConfigFiles=[settings("{AppData}/x")])),
        (
            {"Targets": {"ex": {"custom": {"CanUnload": True}}}},
            {"Targets": {"ex.custom": {"CanUnload": True}}},
        ),
        ({"Targets": {"win": {"any": "A.DLL"}}}, {"Targets": {"win": {"any": "a.dll"}}}),
    ],
)
def test_a_quick_fix_leaves_a_clean_file(tmp_path, wrong, right):
    folder = package(tmp_path, "a", files={"modfiles/a.dll": ""}, **wrong)
    assert run("check", folder, "--fix", "--strict").code == 0
    assert tomllib.loads((folder / "package.toml").read_text()) == tomllib.loads(
        manifest("a", **right)
    )


def test_files_under_package_with_almost_the_right_name_are_pointed_out(tmp_path):
    names = ("package/licence.md", "package/images/icon-list.png", "package/changelog/new.md")
    folder = package(tmp_path, "a", files=dict.fromkeys((*names, "package/changelog/1.0.0.md"), ""))
    assert findings(folder) == [("warning", "reloaded-unread-file")] * 3


def test_the_settings_schema_is_checked_with_its_package(tmp_path):
    folder = package(
        tmp_path, "a", files={"config/config.toml": "[[settings]]\nname = 3\ntype = 'x'"}
    )
    [found] = problems_at(folder)
    assert (found.code, found.file, found.line) == (
        "wrong-type",
        str(folder / "config" / "config.toml"),
        2,
    )


def test_the_licence_and_runtime_loading_show_where_they_come_from(tmp_path):
    [assets] = packages_at(package(tmp_path, "a", files={"package/license.md": "Ours."}))
    [code] = packages_at(full(tmp_path))
    for one, origin, loads in (
        (assets, "package/license.md", True),
        (code, "the default licence", False),
    ):
        implied = format_named("reloaded").implied(one, one.manifests[0])
        assert (implied["LicenseId",].origin, implied["AllowRuntimeLoading",].value) == (
            origin,
            loads,
        )


def test_an_old_mod_may_have_capitals_nulls_and_a_short_version(tmp_path):
    folder = legacy(tmp_path, "Racer.Skins", ModVersion="1.0", Tags=None, CanUnload=None)
    assert findings(folder) == [("warning", "version-not-semver")]


def test_a_title_as_the_id_of_an_old_mod_warns(tmp_path):
    assert findings(legacy(tmp_path, "My Mod")) == [("warning", "reloaded-id-style")]


def test_an_asset_mod_without_the_redirector_is_given_it(tmp_path):
    folder = legacy(tmp_path, "a", files={"Redirector/x.bin": ""}, ModDependencies=None)
    assert findings(folder) == [("warning", "reloaded-no-redirector")]
    run("check", folder, "--fix")
    saved = json.loads((folder / "ModConfig.json").read_text())
    assert saved["ModDependencies"] == ["reloaded.universal.redirector"]


def test_a_missing_dll_warns_in_a_folder_but_is_an_error_in_an_archive(tmp_path):
    values = config("a", ModDll="A.dll", ModR2RManagedDll64="x64/A.dll")
    assert findings(make_folder(tmp_path / "a", {"ModConfig.json": values})) == [
        ("warning", "file-missing")
    ]
    assert findings(make_zip(tmp_path / "a.zip", {"ModConfig.json": values})) == [
        ("error", "file-missing")
    ]
    assert findings(make_zip(tmp_path / "b.zip", {"ModConfig.json": values, "a.DLL": ""})) == []


def test_json_that_reloaded_would_skip_is_an_error_but_a_byte_order_mark_is_not(tmp_path):
    text = json.dumps(config("a"))
    assert findings(make_folder(tmp_path / "a", {"ModConfig.json": "\ufeff" + text})) == []
    comma = make_folder(tmp_path / "b", {"ModConfig.json": text[:-1] + ",}"})
    assert findings(comma) == [("error", "unportable")]


def test_a_damaged_config_opens_at_its_error_and_hides_no_other_mod(tmp_path):
    make_folder(tmp_path / "a", {"ModConfig.json": b"\0\0\0\0"})
    legacy(tmp_path, "b")
    assert [one.id for one in packages_at(tmp_path)] == ["a", "b"]
    assert [severity for severity, _ in findings(tmp_path)] == ["error"]


def test_other_programs_files_of_the_same_names_are_not_ours(tmp_path):
    files = {"a/package.toml": 'name = "x"\nVersion = "1"', "b/ModConfig.json": {"ModName": "x"}}
    assert packages_at(make_folder(tmp_path, files)) == []


def test_package_toml_wins_over_a_config_beside_it_unless_that_is_named(tmp_path):
    folder = package(tmp_path, "new", files={"ModConfig.json": config("old")})
    assert [one.id for one in packages_at(folder)] == ["new"]
    assert [one.id for one in packages_at(folder / "ModConfig.json")] == ["old"]


def test_an_archive_may_hold_several_mods_at_any_depth(tmp_path):
    files = {"x/y/ModConfig.json": config("deep"), "z/ModConfig.json": config("near")}
    assert [one.id for one in packages_at(make_zip(tmp_path / "m.zip", files))] == ["deep", "near"]


def test_an_nx_archive_is_refused_by_name_bare_or_zipped(tmp_path):
    make_folder(tmp_path, {"mod.nx": b"NXUS"})
    make_zip(tmp_path / "a.zip", {"data-r3.nx": b"NXUS"})
    make_zip(tmp_path / "b.zip", {"data-r3.nx": b"NXUS", "package.toml": manifest("b")})
    for name in ("mod.nx", "a.zip", "b.zip"):
        outcome = ask("check", tmp_path / name)
        assert (outcome.code, outcome.codes) == (1, ["nx-archive"])


@pytest.mark.parametrize("name", ["package.toml", "ModConfig.json"])
def test_no_junk_in_any_value_breaks_a_hook(tmp_path, name):
    [other] = packages_at(package(tmp_path, "hooks"))
    file = make_folder(tmp_path / "a", {name: ""}) / name
    if name == "package.toml":
        texts = [tomlkit.dumps(values) for values in spoilt(FULL, 1, JUNK)]
    else:
        texts = list(spoilt(FULL_LEGACY, 5))
    for text in (*texts, "[{"):
        [one] = packages_at(file, {str(file): as_bytes(text)})
        call_every_hook(one, other, tmp_path / "out")
