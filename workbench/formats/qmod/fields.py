"""The fields of mod.json: the 2021 draft's, and those of every schema version since."""

import re
from collections.abc import Iterator

from workbench.errors import Code
from workbench.formats.checking import is_placeholder
from workbench.formats.rules import is_url, semver_rule
from workbench.model.fields import Choice, Field, ListOf, Switch, Table, Text
from workbench.model.problem import Place, Problem, problem

BAD_ID = Code("qmod-bad-id", "error", "A mod's id is empty or holds white space.")
BAD_GAME = Code("qmod-bad-game", "error", "A game is not named by an Android package id.")
BAD_LINK = Code("qmod-bad-link", "error", "A dependency's link is not one to download from.")
BAD_EXTENSION = Code("qmod-bad-extension", "warning", "A file extension is written with its dot.")

QUEST_LOADER, SCOTLAND2 = "QuestLoader", "Scotland2"
SCHEMA_VERSIONS = ("1.2.0", "1.1.0", "1.0.0", "0.1.2", "0.1.1", "0.1.0")
FILE_LISTS = ("modFiles", "lateModFiles", "libraryFiles")

_GAME = re.compile(r"\w[\w.-]*")
_DOTTED_HOST = re.compile(r"https?://[-\w@:%.+~#=]{1,256}\.[a-zA-Z0-9]{1,6}\b", re.ASCII)
_RELEASE_PAGE = re.compile(r"https?://github\.com/[^/]+/[^/]+/(blob/|releases/tag/)")


def id_fault(id: str) -> str | None:
    if id.split() == [id]:
        return None
    return f'the id "{id}" holds white space' if id else "the id is empty"


def is_game(text: str) -> bool:
    return _GAME.fullmatch(text) is not None


def schema_accepts_link(link: str) -> bool:
    return _DOTTED_HOST.match(link) is not None


def _id_rule(value: str, place: Place) -> Iterator[Problem]:
    if fault := id_fault(value):
        fix = None if id_fault(value.strip()) else place.fix_to(value.strip())
        yield problem(BAD_ID, f'{fault}; write one word, such as "my-mod"', place, fix=fix)


def _game_rule(value: str, place: Place) -> Iterator[Problem]:
    if not is_game(value) and not is_placeholder(value) and "#{" not in value:
        message = (
            f'"{value}" is not an Android package id; write one such as "com.example.game", '
            "or remove the field if the mod suits any game"
        )
        fix = place.fix_to(value.strip()) if is_game(value.strip()) else None
        yield problem(BAD_GAME, message, place, fix=fix)


def _link_rule(value: str, place: Place) -> Iterator[Problem]:
    if not is_url(value):
        if not is_placeholder(value):
            message = f'"{value}" cannot be downloaded; start it with https://, or remove the field'
            yield problem(BAD_LINK, message, place)
    elif not schema_accepts_link(value):
        message = "QuestPatcher's schema takes only a lower-case http(s) and a host with a dot"
        yield problem(BAD_LINK, f"{message}; use a public address", place, severity="warning")
    elif _RELEASE_PAGE.match(value) and "raw=" not in value:
        message = "this link leads to a web page; link to the .qmod file itself"
        yield problem(BAD_LINK, message, place, severity="warning")


def _extension_rule(value: str, place: Place) -> Iterator[Problem]:
    if value.startswith((".", "*.")) and (bare := value.lstrip("*.")):
        message = f'no file will match "{value}"; write "{bare}", without the dot'
        yield problem(BAD_EXTENSION, message, place, fix=place.fix_to(bare))


_DEPENDENCY = Table(
    Field("id", Text(), "The id in the other mod's manifest.", "error", rule=_id_rule),
    Field("version", Text(), 'The versions that will do, such as "^1.2.0".', "error"),
    Field(
        "downloadIfMissing",
        Text(),
        "Where to download the .qmod if no fitting version is installed.",
        rule=_link_rule,
    ),
    Field(
        "required",
        Switch(),
        "If false, the mod works without it, but a copy that is installed must be in range.",
        default=True,
    ),
    unknown="error",
)

_FILE_COPY = Table(
    Field("name", Text(), "The file's path in the package.", "error"),
    Field("destination", Text(), "Its full path on the device, file name included.", "error"),
    unknown="error",
)

_COPY_EXTENSION = Table(
    Field("extension", Text(), "A file extension, without its dot.", "error", rule=_extension_rule),
    Field("destination", Text(), "The folder on the device for such files.", "error"),
    unknown="error",
)

_FILES = ListOf(Text(), unique="error")
_GAMES = Text(("com.beatgames.beatsaber", "com.AnotherAxiom.GorillaTag"))

# The form offers fields in this order, so the most used come first.
MOD = Table(
    Field(
        "_QPVersion",
        Choice(SCHEMA_VERSIONS),
        "The version of the format that this file follows. An older installer refuses a newer one.",
        "error",
    ),
    Field("name", Text(), "The name that players see.", "error"),
    Field("id", Text(), "The one word that other mods know this one by.", "error", rule=_id_rule),
    Field("version", Text(), 'Three numbers, such as "1.0.0".', "error", rule=semver_rule),
    Field("author", Text(), "Who made the mod.", "error"),
    Field("description", Text(), "What the mod does, in a sentence or two."),
    Field("dependencies", ListOf(_DEPENDENCY), "Other mods that this one needs."),
    Field("modFiles", _FILES, "Binaries that are loaded as the game starts."),
    Field("lateModFiles", _FILES, "Binaries that Scotland2 loads once the engine is running."),
    Field(
        "libraryFiles",
        _FILES,
        "Shared libraries. Each stays on the device until the last mod that lists it is removed.",
    ),
    Field(
        "packageId",
        _GAMES,
        "The game's Android package id. Without it the mod suits any game.",
        rule=_game_rule,
    ),
    Field(
        "packageVersion",
        Text(),
        "The game version that the mod was built for. Any other text warns.",
    ),
    Field(
        "modloader",
        Choice((SCOTLAND2, QUEST_LOADER)),
        "The loader that the mod is built for. It decides the folders that the files go to.",
        default=QUEST_LOADER,
    ),
    Field("coverImage", Text(), "A picture in the package, for installers to show."),
    Field("fileCopies", ListOf(_FILE_COPY), "Further files, each with its place on the device."),
    Field(
        "isLibrary",
        Switch(),
        "Marks a mod that only serves others. QuestPatcher removes it once nothing needs it.",
        default=False,
    ),
    Field("porter", Text(), "Who brought the mod over from another platform."),
    Field(
        "copyExtensions",
        ListOf(_COPY_EXTENSION),
        "Tells an installer where to put files that the player imports later. Installs nothing.",
    ),
    Field(
        "gameId",
        _GAMES,
        'The 2021 draft\'s name for packageId. In a manifest that has it, "^" means "at least".',
        rule=_game_rule,
    ),
    Field("gameVersion", Text(), "The 2021 draft's name for packageVersion."),
    Field("type", Text(), "A category of the author's choosing. Today's installers ignore it."),
    Field("$schema", Text(), "The address of a JSON schema, for editors. Installers ignore it."),
)

TABLES = {"mod.json and mod.template.json": MOD}
