"""The fields of fabric.mod.json, in its schemas 1 and 0."""

from collections.abc import Mapping

from workbench.formats.licences import COMMON_LICENCES
from workbench.formats.minecraft.values import fabric_id_rule, licences_rule
from workbench.model.fields import (
    Anything,
    Choice,
    Field,
    Integer,
    ListOf,
    MapOf,
    OneOf,
    Table,
    Text,
)
from workbench.model.relations import Relationship

# By schema: what each key means. Schema 0 has two of the later names with other meanings.
RELATIONSHIP_KEYS: Mapping[int, Mapping[str, Relationship]] = {
    0: {"requires": "required", "recommends": "suggested", "conflicts": "breaks"},
    1: {
        "depends": "required",
        "recommends": "recommended",
        "suggests": "suggested",
        "conflicts": "conflicts",
        "breaks": "breaks",
    },
}

_TEXTS = OneOf((Text(), ListOf(Text())))
_RANGES = MapOf(
    _TEXTS,
    ("fabricloader", "minecraft", "java", "fabric-api"),
    help='A range, such as ">=1.2 <2" or "1.20.x". In a list, any one will do.',
)
_ENVIRONMENT = Choice(("*", "client", "server"), also=("",), ignore_case=True)
_CONTACT = MapOf(Text(), ("homepage", "sources", "issues", "email", "irc"), help="An address.")
_PERSON = Table(
    Field("name", Text(), "The person's name.", "error"),
    Field("contact", _CONTACT, "Ways to reach them."),
)
_ENTRYPOINT = Table(
    Field("value", Text(), "The class, or Class::member.", "error"),
    Field("adapter", Text(), "The language adapter that loads it.", default="default"),
)
_MIXIN = Table(
    Field("config", Text(), "The mixin configuration's path in the jar.", "error"),
    Field("environment", _ENVIRONMENT, "The side on which it applies.", default="*"),
)
_COMMON = (
    Field("$schema", Text(), "A JSON schema for editors. The loader ignores it."),
    Field("schemaVersion", Integer(0, 1), "1 for today's fields. Absent means 0.", default=0),
    Field(
        "id",
        Text(),
        'The mod\'s id: 2 to 64 of a-z, 0-9, "_" and "-", a letter first.',
        "error",
        rule=fabric_id_rule,
    ),
    Field(
        "version",
        Text(),
        "Best as dotted numbers, such as 1.2.0+mc1.21, so that ranges can match it.",
        "error",
    ),
    Field("name", Text(), "The name that players see."),
    Field("description", Text(), "What the mod does."),
)

SCHEMA_1 = Table(
    *_COMMON,
    Field("authors", ListOf(OneOf((Text(), _PERSON))), "Who made it."),
    Field("contributors", ListOf(OneOf((Text(), _PERSON))), "Who helped."),
    Field("contact", _CONTACT, "The project's site, source code, issue tracker and so on."),
    Field(
        "license",
        OneOf((Text(COMMON_LICENCES), ListOf(Text(COMMON_LICENCES)))),
        "One SPDX licence identifier, or several.",
        rule=licences_rule,
    ),
    Field(
        "icon",
        OneOf((Text(), MapOf(Text(), ("128",), help="The picture of this width."))),
        "A square PNG in the jar, or one for each width.",
    ),
    Field("environment", _ENVIRONMENT, "The side that it runs on; * is both.", default="*"),
    Field("provides", ListOf(Text(), "warning", fabric_id_rule), "Other ids that it answers to."),
    Field(
        "entrypoints",
        MapOf(
            ListOf(OneOf((Text(), _ENTRYPOINT))),
            ("main", "client", "server", "preLaunch"),
            help="The classes to call at this stage.",
        ),
        "The code to run, by stage.",
    ),
    Field(
        "jars",
        ListOf(Table(Field("file", Text(), "Its path in this jar.", "error"))),
        "Mods nested in this one. The build usually fills it in.",
    ),
    Field("mixins", ListOf(OneOf((Text(), _MIXIN))), "Mixin configurations in the jar."),
    Field("accessWidener", Text(), "The file that opens up the game's private members."),
    Field(
        "languageAdapters",
        MapOf(Text(), help="The adapter's class."),
        "Adapters that it offers for other JVM languages.",
    ),
    Field("depends", _RANGES, "Mods without which the game does not start."),
    Field("recommends", _RANGES, "Mods whose absence gets a warning."),
    Field("suggests", _RANGES, "Mods that go well with it. The loader does not check them."),
    Field("conflicts", _RANGES, "Mods whose presence gets a warning."),
    Field("breaks", _RANGES, "Mods with which the game does not start."),
    Field("custom", MapOf(Anything()), "Data for other mods and tools."),
    Field("requires", Anything(), 'Schema 0\'s name for "depends". It does nothing here.'),
)

_OLD_PERSON = Table(
    Field("name", Text(), "The person's name."),
    Field("email", Text(), "Their e-mail address."),
    Field("website", Text(), "Their site."),
)
_OLD_LINKS = Table(
    Field("homepage", Text(), "The project's site."),
    Field("issues", Text(), "Its issue tracker."),
    Field("sources", Text(), "Its source code."),
)
_OLD_MIXINS = Table(
    Field("common", _TEXTS, "For both sides.", nullable=True),
    Field("client", _TEXTS, "For the client.", nullable=True),
    Field("server", _TEXTS, "For the server.", nullable=True),
)
SCHEMA_0 = Table(
    *_COMMON,
    Field("authors", ListOf(OneOf((Text(), _OLD_PERSON))), "Who made it."),
    Field("contributors", ListOf(OneOf((Text(), _OLD_PERSON))), "Who helped."),
    Field("links", OneOf((Text(), _OLD_LINKS)), "The project's site, or several links."),
    Field("license", Text(COMMON_LICENCES), "An SPDX licence identifier.", rule=licences_rule),
    Field(
        "side",
        Choice(("universal", "client", "server"), other="warning"),
        "The side that it runs on.",
        default="universal",
    ),
    Field("initializer", Text(), "The one class to call at start-up."),
    Field("initializers", ListOf(Text()), "The classes to call at start-up."),
    Field("mixins", _OLD_MIXINS, "Mixin configurations in the jar, by side."),
    Field("requires", _RANGES, "Mods without which the game does not start."),
    Field("recommends", _RANGES, "Mods that go well with it, as in today's suggests."),
    Field("conflicts", _RANGES, "Mods with which the game does not start, as in today's breaks."),
)
