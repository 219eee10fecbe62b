"""Reloaded packages for the tests."""

import tomlkit

from tests.making import make_folder

GITHUB = {"UserName": "example", "RepositoryName": "hooks"}
FULL = {
    "Id": "racer.tool.editor.ex",
    "Name": "Track Editor",
    "Author": "Example Studio",
    "Summary": "Edits tracks. Saves them too.",
    "Version": "1.2.3",
    "PackageType": "Tool",
    "DocsFile": "index.md",
    "IsDependency": False,
    "LicenseId": "Zlib",
    "Tags": ["Stage/Level"],
    "SourceUrl": "https://example.org/source",
    "ProjectUrl": "https://example.org",
    "StoragePreference": "SLOWEST",
    "Icon": "icon.jxl",
    "SupportedGames": ["racer", "Racer2.exe"],
    "ClientSide": True,
    "AllowRuntimeLoading": False,
    "Credits": [{"Name": "Example Studio", "Role": "Code", "Url": "https://example.org"}],
    "UpdateData": {
        "GitHub": {**GITHUB, "AssetFileName": "*.zip", "UseReleaseTag": True},
        "GameBanana": {"ItemType": "Mod", "ItemId": 7},
        "Nexus": {"GameDomain": "racer", "Id": 8},
        "NuGet": {"DefaultRepositoryUrls": ["https://example.org/v3/index.json"]},
    },
    "Dependencies": [
        {"Id": "hooks", "Name": "Hooks", "Author": "Ex", "UpdateData": {"GitHub": GITHUB}}
    ],
    "IgnoredDiagnostics": [{"Id": "R3.EX.TIER-0A"}],
    "Gallery": [{"FileName": "one.jxl", "Caption": "A track"}],
    "Targets": {
        "win": {"x64-any": "plain.dll", "x64-v2": "fast.dll", "x86-any": "old.dll"},
        "linux": {"any": "editor.so"},
        "sewer56.reloadedii-custom": {
            "default": "Net.dll",
            "x86": "x86/Net.dll",
            "CanUnload": True,
        },
    },
    "Tasks": [
        {
            "Id": "racer.tool.editor.ex.run",
            "Type": "Executable",
            "VisualHint": "Tool",
            "Arguments": ["{GameDir}"],
            "Path": {"win+x64-any": "bin/editor.exe"},
            "IsPrimary": True,
            "RelativeWorkingDir": "..",
        }
    ],
    "ConfigFiles": [
        {"Type": "Glob", "Paths": [{"OS": "linux", "Path": "{XDG_DATA_HOME}/e", "Extension": "x"}]}
    ],
}
FULL_FILES = {
    **{f"modfiles/{name}": name for name in ("plain.dll", "fast.dll", "old.dll", "editor.so")},
    "modfiles/Net.dll": "net",
    "package/docs/index.md": "# Help",
    "package/images/icon.jxl": "icon",
    "package/images/one.jxl": "picture",
}
FULL_LEGACY = {
    "ModId": "racer.Skins",
    "ModName": "Skins",
    "ModAuthor": "Example Studio",
    "ModVersion": "1.0",
    "ModDescription": "Adds skins, e.g. Red. Has two.\r\nAlso a third sentence.",
    "ModDll": "Skins.dll",
    "ModIcon": "Preview.png",
    "ModR2RManagedDll32": "x86\\Skins.dll",
    "ModNativeDll64": "",
    "Tags": None,
    "CanUnload": False,
    "HasExports": None,
    "IsLibrary": True,
    "ReleaseMetadataFileName": "skins.json",
    "PluginData": {
        "GitHubRelease": {"UserName": "example", "RepositoryName": "skins", "UseReleaseTag": False},
        "GitHubDependencies": {
            "IdToConfigMap": {"HOOKS": {"Config": GITHUB}, "indirect": {"Config": GITHUB}}
        },
    },
    "ModDependencies": ["hooks"],
    "OptionalDependencies": ["extras"],
    "SupportedAppId": ["racer.exe"],
}


def manifest(id, *needs, **more):
    values = {"Id": id, "Name": id.title(), "Author": "Example Studio", "Summary": "A mod."}
    listed = [{"Id": need, "UpdateData": {"GitHub": GITHUB}} for need in needs]
    values |= {"Version": "1.0.0", **({"Dependencies": listed} if needs else {}), **more}
    return tomlkit.dumps({key: value for key, value in values.items() if value is not None})


def package(root, id, *needs, files=(), **more):
    return make_folder(root / id, {"package.toml": manifest(id, *needs, **more), **dict(files)})


def config(id, *needs, **more):
    values = {"ModId": id, "ModName": id, "ModAuthor": "Example Studio", "ModVersion": "1.0.0"}
    return {**values, "ModDependencies": list(needs), **more}


def legacy(root, id, *needs, files=(), **more):
    return make_folder(root / id, {"ModConfig.json": config(id, *needs, **more), **dict(files)})


def full(root):
    return make_folder(root / "editor", {"package.toml": tomlkit.dumps(FULL), **FULL_FILES})


def full_legacy(root):
    files = {"Skins.dll": "code", "Preview.png": "png", "Data/red.tex": "red"}
    return make_folder(root / "skins", {"ModConfig.json": FULL_LEGACY, **files})
