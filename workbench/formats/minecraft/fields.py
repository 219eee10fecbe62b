"""The fields of an index's files, with every spelling that real indexes use."""

from workbench.formats.licences import COMMON_LICENCES
from workbench.formats.minecraft import values
from workbench.formats.rules import url_rule
from workbench.model.fields import (
    Anything,
    Choice,
    Field,
    Integer,
    ListOf,
    MapOf,
    Moment,
    Number,
    OneOf,
    Shape,
    Table,
    Text,
)

RELATIONSHIPS = ("required", "recommended", "suggested", "conflicts", "breaks")
PACKAGE_TYPES = ("mod", "modloader", "library", "minecraft", "modpack")
SPEC_VERSION = 0.3
SPEC_KEYS = ("specVersion", "formatVersion")

_SPEC = Field(
    "specVersion",
    Number(),
    "The version of the specification that the file follows.",
    "error",
    aliases=("formatVersion",),
)
_SIDE = Choice(("universal", "client", "server"), also=("common", ""))
_HASHES = Field(
    "hashes",
    MapOf(Text(), ("sha256", "sha1", "sha512", "md5"), help="The hash, in hexadecimal."),
    "The file's hashes, by kind. Each is checked before the file is installed.",
    rule=values.hashes_rule,
)
_SIZE = Field("size", Integer(0), "The file's size in bytes; 0 means unknown.")

_LINK = Table(
    Field(
        "type",
        Text(values.LINK_TYPES),
        "What the link leads to.",
        "error",
        rule=values.link_type_rule,
    ),
    Field("url", Text(), "The address.", "error", rule=url_rule),
)
PACKAGE = Table(
    _SPEC,
    Field(
        "id",
        Text(),
        "Unique in the index, and the name of this folder. It need not be the mod's id.",
        "error",
        rule=values.index_id_rule,
    ),
    Field(
        "type",
        Choice(PACKAGE_TYPES, also=("",), ignore_case=True),
        "What the package is, which decides where its files go.",
        default="mod",
    ),
    Field("name", Text(), "The name that players see."),
    Field("description", Text(), "What it is, in short."),
    Field(
        "license",
        OneOf((Text(COMMON_LICENCES), ListOf(Text(COMMON_LICENCES)))),
        "One SPDX licence identifier, or several.",
        aliases=("licenses",),
        rule=values.licences_rule,
    ),
    Field("authors", OneOf((ListOf(Text()), Text())), "Who made it."),
    Field("icon", Text(), "The address of its picture.", rule=url_rule),
    Field("projectLinks", ListOf(_LINK), "Its site, source code, chat and so on."),
)

_RELATIONSHIP = Table(
    Field(
        "type",
        Choice(RELATIONSHIPS, ignore_case=True),
        "Required is added, recommended is offered, suggested has to match if present, "
        "conflicts warns, and breaks refuses.",
        "error",
    ),
    Field("id", Text(), "The other package's id.", "error"),
    Field(
        "version",
        OneOf((Text(), ListOf(Text()))),
        'A version or a range, such as ">=1.2 <2". In a list, any one will do.',
        default="*",
    ),
    Field("side", _SIDE, "The side on which it holds.", default="universal"),
)
_ARTIFACT = Table(
    Field(
        "type",
        Choice(("direct", "maven", "curseforge"), ignore_case=True, other="warning"),
        "How to read the id. An artifact of another type is skipped.",
        "error",
    ),
    Field("id", Text(), "An address, a Maven group:name:version, or a file's number.", "error"),
    Field(
        "side",
        _SIDE._replace(
            also=(*_SIDE.also, "windows_server", "client_mappings", "server_mappings"),
            other="warning",
        ),
        "The side whose file this is. One of another side is skipped.",
        default="universal",
    ),
)
_LIBRARY = Table(
    Field(
        "type",
        Text(("jar", "natives-windows", "natives-linux", "natives-macos")),
        "What kind of file it is.",
        default="jar",
    ),
    Field(
        "id",
        Text(),
        "Its Maven group:name:version, which gives its path under libraries/.",
        "error",
    ),
    Field(
        "url",
        Text(),
        "The Maven repository that holds it, or the jar's own address.",
        "warning",
        rule=url_rule,
    ),
    Field(
        "side",
        Choice(("common", "client", "server"), also=("universal", "")),
        "The side that needs it.",
        default="common",
    ),
    _SIZE,
    _HASHES._replace(required="warning"),
)
_ASSET_INDEX = Table(
    Field("id", Text(), "Its name under assets/indexes.", "error", rule=values.index_id_rule),
    Field("url", Text(), "Where to download it.", "error", rule=url_rule),
    Field("sha1", Text(), "Its SHA-1 hash.", "error", rule=values.sha1_rule),
    Field("size", Integer(0), "Its size in bytes.", "error"),
    Field("totalSize", Integer(0), "The size of all the assets that it lists.", "error"),
)


def _or_by_side(shape: Shape) -> Shape:
    sides = {"client": "the client", "server": "the server", "common": "both sides"}
    return OneOf((shape, Table(*(Field(key, shape, f"For {who}.") for key, who in sides.items()))))


_FILE = (
    _HASHES,
    _SIZE,
    Field(
        "filename",
        Text(),
        "A mod's file name, or the Maven location of anything else. Best left out.",
    ),
)
_LAUNCH = (
    Field("mainClass", _or_by_side(Text()), "The Java class that starts the game."),
    Field("launchargs", Text(), "The arguments to start it with.", aliases=("launchArguments",)),
)
_TWEAKERS = Field(
    "tweakers", _or_by_side(ListOf(Text())), "Classes that adjust the game as it starts."
)
_LIBRARIES = Field("libraries", ListOf(_LIBRARY), "Jars that it needs on the class path.")


def _version(*more: Field, sided: tuple[Field, ...] = ()) -> Table:
    for_one_side = Table(*_FILE, *sided)
    stability = Choice(
        ("release", "beta", "snapshot", "alpha"),
        also=("", "old_alpha", "old_beta"),
        other="warning",
    )
    return Table(
        _SPEC,
        Field(
            "id",
            Text(),
            "The version, which is also this file's name.",
            "error",
            rule=values.index_id_rule,
        ),
        Field("releaseType", stability, "How stable it is.", aliases=("releasetype",)),
        Field(
            "installType",
            Choice(("mods", "jarMod"), also=("",)),
            "Whether it goes in mods/ or is merged into the game's own jar.",
            default="mods",
        ),
        Field("changelog", Text(), "The address of its list of changes.", rule=url_rule),
        Field("side", _SIDE, "The side that it runs on.", default="universal"),
        Field("relationships", ListOf(_RELATIONSHIP), "What it needs, and what it clashes with."),
        Field("artifacts", ListOf(_ARTIFACT), "Places to get its one file from, tried in order."),
        *_FILE,
        Field(
            "releaseTime",
            Moment(),
            "When it was released. It orders versions that are not numbers.",
        ),
        Field("client", for_one_side, "Values that replace those above on a client."),
        Field("server", for_one_side, "Values that replace those above on a server."),
        *sided,
        *more,
    )


VERSION = _version()
VERSION_BY_TYPE = {
    "modloader": _version(_LIBRARIES, sided=(*_LAUNCH, _TWEAKERS)),
    "minecraft": _version(
        _LIBRARIES,
        Field("assetIndex", _ASSET_INDEX, "The list of the game's sounds and textures.", "error"),
        Field(
            "traits", ListOf(Text(("no-texturepacks",))), "Hints to a launcher on what it can do."
        ),
        sided=_LAUNCH,
    ),
    "library": _version(_LIBRARIES),
    "modpack": _version(Field("files", Anything(), "Not specified yet, so never installed.")),
}

_ENTRY = Table(
    Field("id", Text(), "The package's or the version's id.", "error", rule=values.index_id_rule),
    Field("sha256", Text(), "The hash of its file. Saving that file here updates it.", "warning"),
)
INDEX = Table(
    _SPEC,
    Field("packages", ListOf(_ENTRY), "At an index's root: each package, by its package.json."),
    Field("versions", ListOf(_ENTRY), "In a package's folder: each version, by its file."),
)
