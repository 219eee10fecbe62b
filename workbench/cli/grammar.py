"""Every command with its arguments and examples: the table behind parsing, help and completion."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Argument(NamedTuple):
    name: str
    help: str
    settings: Mapping[str, Any]  # for argparse
    is_path: bool  # so that shells complete it as one


class Command(NamedTuple):
    handler: str  # "module:function" in this folder
    summary: str
    arguments: tuple[Argument, ...]
    examples: tuple[str, ...]
    empty: Mapping[str, Any] = {}  # its JSON document where there is no answer
    context: bool = False  # whether it takes the CONTEXT flags


def _word(name: str, help: str, metavar: str | None = None, **settings: Any) -> Argument:
    return Argument(name, help, {"metavar": metavar, **settings}, False)


def _path(name: str, help: str, metavar: str, **settings: Any) -> Argument:
    return Argument(name, help, {"metavar": metavar, **settings}, True)


def _flag(name: str, help: str) -> Argument:
    return Argument(name, help, {"action": "store_true"}, False)


_TARGET = "a folder, an image, adb:[SERIAL] or a name from upsm.yaml"
_SOURCE = _path(
    "--source",
    "a folder, archive or index to find dependencies in; repeatable",
    "S",
    action="append",
    dest="sources",
)
_FETCH = _flag("--fetch", "allow downloads")
_PLATFORM = _word("--platform", "the Reloaded platform, such as win+x64-v3", "P")

CONTEXT = (
    _path("--target", f"where to install: {_TARGET}", "T"),
    _SOURCE,
    _FETCH,
    _flag("--with-recommended", "also take recommended packages"),
    _word("--game", "the game that the target runs", "ID"),
    _word("--side", "the Minecraft side (default: client)", choices=("client", "server")),
    _PLATFORM,
    _word("--provide", "what the target already has; repeatable", "ID=VERSION", action="append"),
    _word("--rules", "follow the specification or today's real tool", choices=("spec", "tool")),
    _word("--example", "the cargo example to stage", "NAME"),
    _word("--bin", "the cargo binary to stage", "NAME"),
)

_JSON = _flag("--json", "print one JSON document")
_YES = _flag("--yes", "do not ask first")
_DIFF = _flag("--diff", "show the changed lines, and how each hunk of a patch fares")
_DRY_RUN = _flag("--dry-run", "show the diff, and write nothing")
_NEEDS_TARGET = _path("--target", _TARGET, "T", required=True)
_FILE = _path("file", "a manifest, a .toml, .json or .yaml file, or a package", "FILE")
_KEY = 'a path from the root, such as dependencies[0].id or assets."img/"'
_PACKAGES = _path("packages", "a path, or ID or ID@RANGE from the sources", "PACKAGE", nargs="+")
_ONE = _path("path", "a package: its folder, manifest or archive", "PATH")
_AROUND = _SOURCE._replace(help="a folder of packages that may depend on it; repeatable")

_CHECKED: Mapping[str, Any] = {"ok": False, "problems": []}
_LISTED = {**_CHECKED, "packages": []}
_PLANNED = {**_CHECKED, "changes": []}

APP = Command(
    "app:run",
    "A workbench for game mods. Without a command, open the app on PATH.",
    (
        _path("path", "a package or a folder of them (default: this folder)", "PATH", nargs="?"),
        _flag("--read-only", "look, and write nothing"),
        _path("--demo", "open a fresh copy of the examples, in DIR", "DIR", nargs="?", const=""),
    ),
    ("--demo", "~/mods --target ~/PlaydateOS.pdos", "check ~/mods", "install --help"),
    context=True,
)

COMMANDS = {
    "check": Command(
        "check:run",
        "find the mistakes in packages",
        (
            _path("paths", "a manifest, package, archive or folder of packages", "PATH", nargs="+"),
            _flag("--fix", "apply every quick fix, showing the diff"),
            _flag("--strict", "fail on warnings too"),
            _JSON,
            _word("--format", "github prints workflow annotations", choices=("text", "github")),
        ),
        ("check trail/mod.json", "check mods --fix", "check . --strict --format github"),
        _CHECKED,
        context=True,
    ),
    "get": Command(
        "get:run",
        "print one value, or a whole document",
        (_FILE, _word("key", _KEY, "KEY", nargs="?"), _flag("--json", "print it as JSON")),
        ("get trail version", "get trail.qmod 'dependencies[0]' --json"),
    ),
    "set": Command(
        "edit:set_value",
        "change one value, and no other byte",
        (
            _FILE,
            _word("key", _KEY, "KEY"),
            _word("value", "takes the type of the field, else of the value it replaces", "VALUE"),
            _flag("--json", "VALUE is JSON, of any shape"),
        ),
        ("set trail version 1.1.0", "set trail modFiles '[\"libtrail.so\"]' --json"),
    ),
    "unset": Command(
        "edit:unset_value",
        "remove one key or list item",
        (_FILE, _word("key", _KEY, "KEY")),
        ("unset trail porter", "unset trail 'dependencies[1]'"),
    ),
    "tree": Command(
        "tree:run",
        "show what packages need, or why that cannot be had",
        (_PACKAGES, _word("--why", "show only what leads to this package", "ID"), _JSON),
        ("tree trail --source libraries", "tree 'trail@^1.0.0' --source mods --why hooks"),
        _LISTED,
        context=True,
    ),
    "plan": Command(
        "install:plan",
        "show what an install would change",
        (_PACKAGES, _DIFF, _flag("--allow-downgrade", "let an older version in"), _JSON),
        ("plan night.upsm --target PlaydateOS.pdos --diff",),
        _PLANNED,
        context=True,
    ),
    "install": Command(
        "install:install",
        "show the plan, ask, and carry it out",
        (
            _PACKAGES,
            _path("--output", "write a new image, and leave the target as it is", "IMAGE"),
            _flag("--allow-downgrade", "let an older version in"),
            _DIFF,
            _YES,
            _JSON,
        ),
        (
            "install trail.qmod --target adb: --fetch",
            "install night.upsm --target PlaydateOS.pdos --output Modded.pdos --yes",
        ),
        _PLANNED,
        context=True,
    ),
    "remove": Command(
        "install:remove",
        "take packages out, and restore what they displaced",
        (_word("ids", "as `status` lists it", "ID", nargs="+"), _NEEDS_TARGET, _DIFF, _YES, _JSON),
        ("remove trail --target adb:",),
        _PLANNED,
    ),
    "undo": Command(
        "install:undo",
        "take back the last change to a target",
        (_NEEDS_TARGET, _DIFF, _YES, _JSON),
        ("undo --target PlaydateOS.pdos",),
        _PLANNED,
    ),
    "order": Command(
        "install:order",
        "rearrange the load order of installed packages",
        (_word("ids", "in the order to load", "ID", nargs="+"), _NEEDS_TARGET, _DIFF, _YES, _JSON),
        ("order base.textures hd.textures --target ~/Reloaded",),
        _PLANNED,
    ),
    "status": Command(
        "status:status",
        "list what a target holds, and what has changed since",
        (_NEEDS_TARGET, _JSON),
        ("status --target server",),
        _LISTED,
    ),
    "outdated": Command(
        "status:outdated",
        "list newer versions (this uses the network)",
        (
            _path("path", "packages to look at (default: the target's, else .)", "PATH", nargs="?"),
            _JSON,
        ),
        ("outdated mods", "outdated --target server --source index"),
        _LISTED,
        context=True,
    ),
    "sync": Command(
        "sync:run",
        "make a target match a profile of upsm.yaml",
        (
            _word("profile", "its name in upsm.yaml", "PROFILE"),
            _flag("--locked", "install exactly what upsm.lock records, or refuse"),
            _flag("--update", "move to the newest versions that fit"),
            _FETCH,
            _DIFF,
            _YES,
            _JSON,
        ),
        ("sync daily", "sync daily --locked --fetch --yes"),
        _PLANNED,
    ),
    "new": Command(
        "author:new",
        "start a package",
        (
            _word("format", "upsm, cargo-playdate, reloaded, qmod or minecraft", "FORMAT"),
            _path("folder", "where it goes; nothing there is overwritten", "DIR"),
            _word("--id", "default: made from the folder's name", "ID"),
            _word("--name", "default: the folder's name", "NAME"),
            _word("--author", "default: git's user.name", "AUTHOR"),
        ),
        ("new qmod trail --name 'Trail Colours'", "new upsm night.upsm"),
    ),
    "bump": Command(
        "author:bump",
        "raise a package's version, and say who would mind",
        (
            _ONE,
            _word("part", "the number to raise", choices=("major", "minor", "patch", "build")),
            _AROUND,
            _DRY_RUN,
        ),
        ("bump trail patch", "bump mods/hooks major --source mods --dry-run"),
    ),
    "rename": Command(
        "author:rename",
        "change a package's id, and every dependency on it",
        (_ONE, _word("id", "the id that it is to have", "NEW-ID"), _AROUND, _DRY_RUN),
        ("rename mods/hooks hook-library --source mods",),
    ),
    "pack": Command(
        "pack:run",
        "make the archive to publish",
        (_ONE, _PLATFORM, _path("--output", "default: its usual name, in this folder", "FILE")),
        ("pack trail", "pack textures --platform win+x64-v3 --output dist/textures.zip"),
    ),
    "extract": Command(
        "author:extract",
        "copy a system app out of a target, as a patch will see it",
        (
            _word("app", "the app's name, such as Settings", "APP"),
            _NEEDS_TARGET,
            _path("--output", "a new or empty folder", "DIR", required=True),
        ),
        ("extract Settings --target PlaydateOS.pdos --output original",),
    ),
    "gen": Command(
        "author:gen",
        "turn a changed copy of a system app into a .gen patch",
        (
            _path("original", "the app as `extract` gave it", "ORIGINAL"),
            _path("modified", "your changed copy", "MODIFIED"),
            _path("--output", "a new folder, named for the app", "NAME.gen", required=True),
        ),
        ("gen original modified --output night.upsm/Settings.gen",),
    ),
    "convert": Command(
        "author:convert",
        "make package.toml from ModConfig.json, or index files from a jar",
        (_ONE, _path("--output", "a folder, or a manifest alone", "DIR|FILE.toml", required=True)),
        ("convert OldMod --output new-mod", "convert lanterns-1.2.0.jar --output index/lanterns"),
    ),
    "completion": Command(
        "completion:run",
        "print the script that completes commands in a shell",
        (_word("shell", "your shell", choices=("bash", "zsh", "fish", "tcsh", "powershell")),),
        ("completion bash > ~/.local/share/bash-completion/completions/upsm-tui",),
    ),
}
