"""The fields of Reloaded-II's ModConfig.json. It reads null as absent everywhere."""

from workbench.formats.reloaded.fields import GAMEBANANA, GITHUB, NUGET, TAGS
from workbench.formats.reloaded.ids import legacy_id_rule
from workbench.formats.reloaded.values import legacy_version_rule
from workbench.formats.rules import url_rule
from workbench.model.fields import Anything, Field, ListOf, MapOf, Switch, Table, Text


def _nullable(*fields: Field) -> list[Field]:
    return [field._replace(nullable=field.required != "error") for field in fields]


def _by_dependency(source: Table) -> Table:
    entry = _nullable(
        Field("Config", source, "Where the dependency is published."),
        Field("ReleaseMetadataName", Text(), "The dependency's ReleaseMetadataFileName."),
    )
    by_id = MapOf(Table(*entry), help="Where to get the mod with this id.")
    return Table(Field("IdToConfigMap", by_id, "One entry for each mod's id.", nullable=True))


_PLUGIN_DATA = Table(
    *_nullable(
        Field("GitHubRelease", GITHUB, "Updates from a repository's releases."),
        Field("GameBanana", GAMEBANANA, "Updates from a GameBanana page."),
        Field("NuGet", NUGET, "Updates from NuGet feeds."),
        Field("GitHubDependencies", _by_dependency(GITHUB), "Dependencies found on GitHub."),
        Field(
            "GameBananaDependencies",
            _by_dependency(GAMEBANANA),
            "Dependencies found on GameBanana.",
        ),
    ),
    extra=Anything(),
)

MOD_CONFIG = Table(
    *_nullable(
        Field(
            "ModId",
            Text(),
            "The unique name by which other mods depend on this one.",
            "error",
            rule=legacy_id_rule,
        ),
        Field("ModName", Text(), "The name that players see.", "warning"),
        Field("ModAuthor", Text(), "The main author or team.", "warning"),
        Field(
            "ModVersion",
            Text(),
            "Three numbers, such as 1.2.0.",
            "warning",
            rule=legacy_version_rule,
        ),
        Field("ModDescription", Text(), "What the mod does."),
        Field("ModDll", Text(), "The .NET library to load. Empty in a mod that has only assets."),
        Field("ModIcon", Text(), "The mod's picture, in its folder."),
        Field("ModR2RManagedDll32", Text(), "A ReadyToRun build for 32-bit games, if shipped."),
        Field("ModR2RManagedDll64", Text(), "A ReadyToRun build for 64-bit games, if shipped."),
        Field("ModNativeDll32", Text(), "A native library for 32-bit games, used over ModDll."),
        Field("ModNativeDll64", Text(), "A native library for 64-bit games, used over ModDll."),
        Field("Tags", ListOf(Text(TAGS), "warning"), "Words to filter by in the launcher."),
        Field("CanUnload", Switch(), "Whether it can be unloaded while the game runs."),
        Field("HasExports", Switch(), "Whether it shares types with other mods."),
        Field(
            "IsLibrary",
            Switch(),
            "A library for other mods, which players do not enable themselves.",
            default=False,
        ),
        Field("IsUniversalMod", Switch(), "Offered for every game.", default=False),
        Field(
            "ReleaseMetadataFileName", Text(), "The file that describes a release to the updater."
        ),
        Field("PluginData", _PLUGIN_DATA, "Where this mod and its dependencies are published."),
        Field(
            "IgnoreRegexes", ListOf(Text()), "Files that Reloaded-II leaves out when publishing."
        ),
        Field(
            "IncludeRegexes", ListOf(Text()), "Files that it publishes in spite of IgnoreRegexes."
        ),
        Field(
            "ModDependencies",
            ListOf(Text(), "warning"),
            "The ids of mods that have to load before this one.",
        ),
        Field(
            "OptionalDependencies",
            ListOf(Text(), "warning"),
            "The ids of mods that it can work with. They change no load order.",
        ),
        Field("SupportedAppId", ListOf(Text(), "warning"), "The games' .exe names, in lower case."),
        Field("ProjectUrl", Text(), "The project's site.", rule=url_rule),
    )
)
