"""The fields of a Cargo.toml: all of the playdate tables', and Cargo's own that bear on them."""

from workbench.formats.cargo_playdate import values
from workbench.formats.rules import semver_rule
from workbench.model.fields import (
    Anything,
    Choice,
    Field,
    Integer,
    ListOf,
    MapOf,
    OneOf,
    Rule,
    Shape,
    Switch,
    Table,
    Text,
)

PLAYDATE = ("package", "metadata", "playdate")
SHARED = ("workspace", "metadata", "playdate")
TARGET_KINDS = ("bin", "example")


def _twin(name: str, shape: Shape, help: str, rule: Rule | None = None) -> Field:
    """A hyphenated key, which may also be written with underscores."""
    return Field(name, shape, help, aliases=(name.replace("-", "_"),), rule=rule)


# Each field with its key in the pdxinfo, in the order of the lines there.
INFO = {
    "name": Field("name", Text(), "The title that the launcher shows."),
    "version": Field(
        "version", Text(), 'The version that players see, such as "1.2".', rule=values.game_version
    ),
    "author": Field("author", Text(), "Who made the game.", rule=values.author),
    "bundleID": _twin(
        "bundle-id",
        Text(),
        'The game\'s identity in reverse-domain form, such as "com.studio.game". A game needs one.',
        values.bundle_id,
    ),
    "description": Field("description", Text(), "One line about the game."),
    "imagePath": _twin("image-path", Text(), "The staged folder that holds the launcher's art."),
    "launchSoundPath": _twin(
        "launch-sound-path", Text(), "The staged sound that plays as the game starts."
    ),
    "contentWarning": _twin("content-warning", Text(), "A warning shown before the first launch."),
    "contentWarning2": _twin("content-warning2", Text(), "A second screen of warning."),
    "buildNumber": _twin(
        "build-number",
        OneOf((Integer(minimum=0), Text(digits=True))),
        "A whole number. Raise it for each release, or a device ignores the new copy.",
        values.build_number,
    ),
}

# The form offers fields in the order of their table, so the most used come first.
_COMMON = ("bundleID", "name", "version", "author", "description", "buildNumber", "imagePath")
_COMMON_INFO = tuple(INFO[line] for line in _COMMON)
_RARE_INFO = tuple(field for line, field in INFO.items() if line not in _COMMON)

_EXTRA = OneOf((Text(), Integer(), Switch()))
OVERRIDE = Table(*_COMMON_INFO, *_RARE_INFO, extra=_EXTRA)
OVERRIDE_ENTRY = Table(
    Field("target", Text(), "The name of the Cargo target.", "error", aliases=("id",)),
    *OVERRIDE.fields,
    extra=_EXTRA,
)
_OVERRIDES = OneOf(
    (MapOf(OVERRIDE, help="The fields that differ for this target."), ListOf(OVERRIDE_ENTRY))
)

# A table is never a valid rule; it is let through so that the check can say how it came about.
_RULES = MapOf(
    OneOf((Text(), Switch(), MapOf(Anything()))),
    help="A source to stage at this path; or true to include the path, false to leave it out.",
)
_ASSETS = OneOf((_RULES, ListOf(Text())))

ASSET_OPTIONS = Table(
    Field("dependencies", Switch(), "Also stage the assets of dependencies.", default=False),
    Field(
        "overwrite",
        Switch(),
        "Let a later rule, or a crate nearer the game, replace a file. If false, that is an error.",
        default=True,
        aliases=("override",),
    ),
    Field(
        "method",
        Choice(("link", "copy")),
        "Stage symlinks to the sources, or copies of them.",
        default="link",
        aliases=("build-method", "build_method"),
    ),
    _twin("follow-symlinks", Switch(), "Look for assets inside linked folders.")._replace(
        default=True
    ),
    unknown="error",
)
_ASSET_OPTIONS = Field("assets", ASSET_OPTIONS, "How assets are collected.")
_OPTIONS = Table(
    Field("workspace", Switch(), "Start from the workspace's options.", default=False),
    _ASSET_OPTIONS,
    unknown="error",
)

GAME = Table(
    *_COMMON_INFO,
    Field("assets", _ASSETS, "What to stage: a list of paths and patterns, or a table of rules."),
    *_RARE_INFO,
    _twin("dev-assets", _ASSETS, "Further assets, staged on top for examples only."),
    Field("options", _OPTIONS, "Build options. Only those of the crate being staged count."),
    Field("bin", _OVERRIDES, "Fields that differ for a binary target."),
    Field("example", _OVERRIDES, "Fields that differ for an example."),
    Field("support", MapOf(Anything()), "Reserved for other tools. Not written to the pdxinfo."),
    extra=_EXTRA,
)

_FROM_WORKSPACE = Field("workspace", Switch(), "Take this from the workspace's Cargo.toml.")
_INHERITED = Table(_FROM_WORKSPACE._replace(required="error"), extra=Anything())
_TEXTS = ListOf(Text())
_SHAREABLE = (
    Field("version", Text(), 'The crate\'s version, such as "0.1.0".', rule=semver_rule),
    Field("authors", _TEXTS, "Who made the crate. The game's author falls back on them."),
    Field("description", Text(), "What the crate is. The game's description falls back on it."),
    Field("edition", Text(("2024", "2021", "2018")), "The edition of Rust that the code is in."),
    Field("license", Text(), "An SPDX licence expression."),
    Field("repository", Text(), "Where the source is kept."),
    Field("publish", OneOf((Switch(), _TEXTS)), "Whether it may be published, or to where."),
    Field("keywords", _TEXTS, "Words to find the crate by."),
    Field("categories", _TEXTS, "The registry's categories that it belongs in."),
)


def _inheritable(field: Field) -> Field:
    rule = values.crate_version if field.name == "version" else None
    own = field.shape.shapes if isinstance(field.shape, OneOf) else (field.shape,)
    return field._replace(shape=OneOf((*own, _INHERITED)), rule=rule)


def _metadata(playdate: Table, help: str) -> Field:
    tools = Table(Field("playdate", playdate, help), extra=Anything())
    return Field("metadata", tools, "Settings for tools other than Cargo.")


_PACKAGE = Table(
    Field("name", Text(), "The name that other crates use.", "error", rule=values.crate_name),
    _metadata(GAME, "The game's pdxinfo and assets. A key of your own becomes a further line."),
    *map(_inheritable, _SHAREABLE),
    Field("workspace", Text(), "The workspace's folder, if it is not one above this crate."),
    Field("autobins", Switch(), "Find binaries in src/main.rs and src/bin.", default=True),
    Field("autoexamples", Switch(), "Find examples in the examples folder.", default=True),
    extra=Anything(),
)

_DEPENDENCY = Table(
    Field("version", Text(), 'The versions that will do. A bare "1.2" means "^1.2".'),
    Field("path", Text(), "The crate's folder, from this file's."),
    Field("git", Text(), "A repository to take the crate from."),
    Field("package", Text(), "The crate's real name, where the key is another."),
    _FROM_WORKSPACE,
    Field("optional", Switch(), "Use it only when a feature asks for it.", default=False),
    Field("features", _TEXTS, "Features of the crate to turn on."),
    _twin("default-features", Switch(), "Keep the crate's default features on."),
    extra=Anything(),
)
_DEPENDENCIES = MapOf(OneOf((Text(), _DEPENDENCY)), help="A version range, or a table.")
_SECTIONS = (
    Field("dependencies", _DEPENDENCIES, "Crates that this one is built with."),
    _twin("dev-dependencies", _DEPENDENCIES, "Crates for examples and tests."),
    _twin("build-dependencies", _DEPENDENCIES, "Crates for the build script. They stage nothing."),
)
_TARGETS = ListOf(
    Table(
        Field("name", Text(), "The name that --bin or --example takes."),
        Field("path", Text(), "The target's source file."),
        Field("required-features", _TEXTS, "Features that are turned on to stage this target."),
        extra=Anything(),
    )
)

_WORKSPACE = Table(
    Field("members", _TEXTS, "The folders of the workspace's crates. Patterns are allowed."),
    Field("exclude", _TEXTS, "Folders below this one that are not part of the workspace."),
    Field("package", Table(*_SHAREABLE, extra=Anything()), "Values that members may inherit."),
    Field("dependencies", _DEPENDENCIES, "Dependencies that members may inherit."),
    _metadata(
        Table(
            Field("options", Table(_ASSET_OPTIONS, unknown="error"), "Defaults for members."),
            extra=Anything(),
        ),
        "Options for members that set options.workspace. Nothing else is inherited.",
    ),
    extra=Anything(),
)

CARGO = Table(
    Field("package", _PACKAGE, "The crate itself."),
    *_SECTIONS,
    Field("target", MapOf(Table(*_SECTIONS, extra=Anything())), "Dependencies by platform."),
    Field("features", MapOf(_TEXTS), "Named switches, each with what it turns on."),
    Field("bin", _TARGETS, "Binary targets, beyond those that Cargo finds by itself."),
    Field("example", _TARGETS, "Examples, beyond those that Cargo finds by itself."),
    Field("workspace", _WORKSPACE, "Makes this folder the root of a workspace."),
    extra=Anything(),
)

TABLES = {"Cargo.toml": CARGO}
