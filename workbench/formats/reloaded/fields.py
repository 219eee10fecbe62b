"""The fields of package.toml, in both of its dialects, and of its settings schema."""

from workbench.formats.licences import COMMON_LICENCES, licence_rule
from workbench.formats.reloaded import values
from workbench.formats.reloaded.ids import ARCHITECTURES, SYSTEMS, dependency_id_rule, id_rule
from workbench.formats.rules import url_rule
from workbench.model.fields import (
    Anything,
    Choice,
    Field,
    Integer,
    ListOf,
    MapOf,
    Moment,
    OneOf,
    Switch,
    Table,
    Text,
)

LEGACY_BACKEND = "sewer56.reloadedii-custom"
TAGS = (
    *("GUI/HUD", "Stage/Level", "Character", "3D Model", "Pack"),
    *("Sound Effect", "Music", "Texture", "NSFW"),
)

GITHUB = Table(
    Field(
        "UserName",
        Text(),
        "The user or organisation that owns the repository.",
        "warning",
        rule=values.repository_part_rule,
    ),
    Field(
        "RepositoryName",
        Text(),
        "The repository whose releases hold the package.",
        "warning",
        rule=values.repository_part_rule,
    ),
    Field(
        "AssetFileName",
        Text(),
        'The file to take from a release that has no metadata, such as "*update.zip".',
        nullable=True,
    ),
    Field("UseReleaseTag", Switch(), "Read the version from the release's tag."),
)
GAMEBANANA = Table(
    Field("ItemType", Text(("Mod", "Sound", "Wip")), "The site's kind of item.", "warning"),
    Field("ItemId", Integer(0), "The number that ends the address of its page.", "warning"),
)
NUGET = Table(
    Field(
        "DefaultRepositoryUrls",
        ListOf(Text(), "warning", url_rule),
        "The NuGet feeds to update from.",
        nullable=True,
    ),
    Field("AllowUpdateFromAnyRepository", Switch(), "Also take updates from the user's feeds."),
)
_NEXUS = Table(
    Field("GameDomain", Text(), "The game's name in Nexus addresses."),
    Field("GameID", Integer(0, 2**32 - 1), "The game's number, in the newer dialect."),
    Field("Id", Integer(0), "The mod's number on Nexus.", "warning"),
)
_UPDATE_DATA = Table(
    Field("GitHub", GITHUB, "Updates from a repository's releases."),
    Field("GameBanana", GAMEBANANA, "Updates from a GameBanana page."),
    Field("Nexus", _NEXUS, "A Nexus Mods page. Users have to download from it by hand."),
    Field("NuGet", NUGET, "Updates from NuGet feeds. The newer dialect drops it."),
)
_DEPENDENCY = Table(
    Field("Id", Text(), "Its id, without any platform.", "error", rule=dependency_id_rule),
    Field("Name", Text(), "Its name, shown if it is missing."),
    Field("Author", Text(), "Its author, shown if it is missing."),
    Field(
        "UpdateData",
        _UPDATE_DATA,
        "Where to get it: a copy of its own update data.",
        aliases=("UpdateSourceData",),
    ),
)
_CREDIT = Table(
    Field("Name", Text(), "The person or group.", "warning"),
    Field("Role", Text(), "What they did.", "warning"),
    Field("Url", Text(), "Their site or profile.", rule=url_rule),
)
_PICTURE = Table(
    Field("FileName", Text(), "A .jxl file in package/images.", "error"),
    Field("Caption", Text(), "One line about the picture."),
)
_BACKEND = Table(
    Field("any", Text(), "The file in modfiles to load on any processor."),
    Field("default", Text(), "The file in modfiles to load where no other fits."),
    *(Field(name, Text(), f"The file in modfiles built for {name}.") for name in ARCHITECTURES),
    Field("CanUnload", Switch(), "Whether a Reloaded-II mod can be unloaded while the game runs."),
    Field("HasExports", Switch(), "Whether a Reloaded-II mod shares types with other mods."),
    extra=Anything(),
)
_TASK = Table(
    Field("Id", Text(), "Unique among the tasks; by custom <package id>.<task>.", "warning"),
    Field(
        "Type",
        Choice(("Executable", "Url")),
        "Whether the task runs a program or opens an address.",
        aliases=("TaskType",),
    ),
    Field(
        "VisualHint",
        Choice(("Game", "Settings", "Tool", "Wiki", "Community")),
        "Picks the symbol that a launcher shows.",
    ),
    Field("Name", Text(), "The label on its button."),
    Field("Description", Text(), "What the task does."),
    Field("Icon", Text(), "A picture for its button."),
    Field("GroupNames", ListOf(Text()), "The menu groups that it is listed under."),
    Field("Arguments", ListOf(Text()), "Words for the program, which may hold {PackageDir} etc."),
    Field(
        "Path",
        MapOf(
            Text(),
            ("any", "win+x64-any", "linux+x64-any", "macos+arm64"),
            help="The program inside the package, or the address, for this platform.",
        ),
        "What to open, by platform.",
        "error",
    ),
    Field("IsPrimary", Switch(), "The task that starts by default. One at most.", default=False),
    Field("InjectLoader", Switch(), "Load mods into the program.", default=False),
    Field("IsHidden", Switch(), "Leave the task out of menus.", default=False),
    Field("RelativeWorkingDir", Text(), "The folder to run in, from the program's own folder."),
    Field(
        "Store",
        Choice(("None", "GOG", "Steam", "Epic", "Microsoft", "Unknown")),
        "Offer it only for this store's copy of the game.",
        default="None",
    ),
)
_CONFIG_PATH = Table(
    Field("OS", Choice(("any", "win", "linux", "macos")), "The system it is for.", "warning"),
    Field("Path", Text(), "The file or folder, such as {AppData}/Tool/settings.json.", "error"),
    Field("Extension", Text(), "For Glob and ByExtension: the ending of the files to take."),
    Field("IncludeSubfolders", Switch(), "For Glob and ByExtension: look in folders below too."),
)
_CONFIG_FILE = Table(
    Field("Id", Integer(0, 255), "A number unique in this list. The newer dialect needs it."),
    Field(
        "Type",
        Choice(("File", "Folder", "Glob", "ByExtension")),
        "What the paths name. The newer dialect calls Glob ByExtension.",
        "error",
    ),
    Field("Description", Text(), "What these settings are."),
    Field("Paths", ListOf(_CONFIG_PATH), "Where the settings are, for each system.", "warning"),
)
_DIAGNOSTIC = Table(
    Field("Id", Text(), "Its id, as GAME.TEAM.WORD-NN.", "error", rule=values.diagnostic_rule),
)

PACKAGE = Table(
    Field(
        "Id",
        Text(),
        "The unique name, best as game.type.name.author. It names the installed folder.",
        "error",
        rule=id_rule,
    ),
    Field("Name", Text(), "The name that players see.", "warning"),
    Field("Author", Text(), "The main author or team.", "warning"),
    Field(
        "Summary",
        Text(),
        "What it does, in two sentences at most.",
        "warning",
        rule=values.summary_rule,
    ),
    Field(
        "Version",
        Text(),
        "Three numbers, such as 1.2.0. A converted version may be 0.0.0.<original>.",
        "error",
        rule=values.version_rule,
    ),
    Field(
        "PackageType",
        Choice(("Mod", "Profile", "Translation", "Tool")),
        "What kind of thing the package holds.",
        default="Mod",
    ),
    Field("DocsFile", Text(), "The first page of the documentation, in package/docs."),
    Field(
        "IsDependency",
        Switch(),
        "A library for other packages, which players do not enable themselves.",
        default=False,
        aliases=("IsLibrary",),
    ),
    Field(
        "LicenseId",
        Text(COMMON_LICENCES),
        "An SPDX licence identifier. Without one, package/license.md applies.",
        rule=licence_rule,
    ),
    Field("Tags", ListOf(Text(TAGS), "warning"), "Words to filter by in a mod manager."),
    Field("Credits", ListOf(_CREDIT), "Who contributed what."),
    Field("SourceUrl", Text(), "Where the source code is.", rule=url_rule),
    Field("ProjectUrl", Text(), "The project's site.", rule=url_rule),
    Field(
        "UpdateData",
        _UPDATE_DATA,
        "Where new versions are published. The newer dialect calls it UpdateSourceData.",
        aliases=("UpdateSourceData",),
    ),
    Field("Dependencies", ListOf(_DEPENDENCY), "Packages that have to load before this one."),
    Field("Published", Moment(), "When it was packed. Packing sets it."),
    Field(
        "StoragePreference",
        OneOf((Choice(("FASTEST", "SLOWEST")), Integer(0, 255))),
        "How fast a disk it wants: FASTEST (0) to SLOWEST (255).",
    ),
    Field(
        "IgnoredDiagnostics",
        ListOf(_DIAGNOSTIC),
        "The loader's diagnostics that are wrong about this package. It silences no check here.",
    ),
    Field("Icon", Text(), "The package's picture: a .jxl file in package/images."),
    Field("Gallery", ListOf(_PICTURE), "Screenshots for a mod manager to show."),
    Field(
        "Targets",
        MapOf(
            _BACKEND,
            (*SYSTEMS, "dotnet", LEGACY_BACKEND),
            values.backend_rule,
            "The files that this backend loads, by processor.",
        ),
        "The code to load, for each backend.",
    ),
    Field(
        "SupportedGames",
        ListOf(Text(), "warning"),
        "Game ids in lower case, or the .exe name of a game that has no id yet.",
    ),
    Field(
        "ClientSide", Switch(), "Purely cosmetic, so it may stay on in online play.", default=False
    ),
    Field("AllowRuntimeLoading", Switch(), "Whether it can be loaded once the game is running."),
    Field("Tasks", ListOf(_TASK), "For a tool: the programs and addresses that it offers."),
    Field("ConfigFiles", ListOf(_CONFIG_FILE), "For a tool: settings files to keep per loadout."),
)

_GENERAL = Table(
    Field("name", Text(), "The title of the settings page."),
    Field("language_folder", Text(), "The folder that holds its translations."),
    Field("default_language", Text(), "The translation to fall back on."),
    unknown=None,
)
_SETTING = Table(
    Field("type", Text(), "The kind of control, which decides its further keys.", "warning"),
    Field("name", Text(), "The setting's label.", "warning"),
    Field("description", Text(), "What the setting does."),
    Field("default", Anything(), "Its value until the user changes it."),
    extra=Anything(),
)
SETTINGS = Table(
    Field("general", _GENERAL, "About the settings page as a whole."),
    Field("settings", ListOf(_SETTING), "The settings that users can change."),
    unknown=None,
)
