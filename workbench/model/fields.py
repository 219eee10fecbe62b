"""Field tables: one declaration drives the form, its help, the checks, `new` and the reference."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from workbench.documents import Key
from workbench.errors import Severity
from workbench.model.problem import Place, Problem

# A further check of one value, which already has the right type.
Rule = Callable[[Any, Place], Iterable[Problem]]


class Text(NamedTuple):
    suggestions: tuple[str, ...] = ()  # offered in the editor; any text is valid
    digits: bool = False  # a whole number written as text: an edit takes nothing else


class Switch(NamedTuple):
    """True or false."""


class Integer(NamedTuple):
    minimum: int | None = None
    maximum: int | None = None


class Number(NamedTuple):
    """Whole or not."""


class Moment(NamedTuple):
    """A date and time: TOML's own type, or ISO 8601 text elsewhere."""


class Choice(NamedTuple):
    values: tuple[str, ...]
    also: tuple[str, ...] = ()  # accepted but not offered
    ignore_case: bool = False
    other: Severity = "error"  # what any other value is


class ListOf(NamedTuple):
    item: Shape
    unique: Severity | None = None  # what a repeated item is
    rule: Rule | None = None  # for each item


class MapOf(NamedTuple):
    """A table whose keys the author chooses."""

    value: Shape
    suggestions: tuple[str, ...] = ()  # keys offered in the editor
    rule: Rule | None = None  # for each value; its key is the last part of the place's
    help: str = ""  # for each entry


class OneOf(NamedTuple):
    """The value's own type picks the shape. A new value takes the first."""

    shapes: tuple[Shape, ...]


class Anything(NamedTuple):
    """Kept and editable, but not checked."""


class Field(NamedTuple):
    name: str
    shape: Shape
    help: str = ""
    required: Severity | None = None  # what its absence is
    default: Any = None  # what the real tool assumes when it is absent
    aliases: tuple[str, ...] = ()  # other spellings of the key
    nullable: bool = False  # null counts as absent
    rule: Rule | None = None


class Table:
    """Named fields.

    Another key takes the shape `extra` if there is one. If not, it is a problem of severity
    `unknown`. Where that is None, it is reported only if it looks like a misspelt field.
    """

    __slots__ = ("by_name", "extra", "fields", "needed", "unknown")

    def __init__(
        self, *fields: Field, extra: Shape | None = None, unknown: Severity | None = "note"
    ) -> None:
        self.fields = fields
        self.extra = extra
        self.unknown = unknown
        self.by_name = {name: field for field in fields for name in (field.name, *field.aliases)}
        self.needed = tuple(field for field in fields if field.required)


Shape = (
    Text | Switch | Integer | Number | Moment | Choice | ListOf | MapOf | OneOf | Anything | Table
)

_TYPES: dict[type, tuple[type, ...]] = {
    Text: (str,),
    Choice: (str,),
    Switch: (bool,),
    Integer: (int,),
    Number: (int, float),
    Moment: (str, datetime.datetime, datetime.date),
    ListOf: (list,),
    MapOf: (dict,),
    Table: (dict,),
}
_WORDS: dict[type, str] = {
    Text: "text",
    Choice: "text",
    Switch: "true or false",
    Integer: "a whole number",
    Number: "a number",
    Moment: "a date and time",
    ListOf: "a list",
    MapOf: "a table",
    Table: "a table",
    Anything: "anything",
}


def fitting(shape: Shape, value: Any) -> Shape | None:
    """The shape, or the one of its alternatives, that has the value's type."""
    if isinstance(shape, OneOf):
        return next((fit for one in shape.shapes if (fit := fitting(one, value)) is not None), None)
    types = _TYPES.get(type(shape))
    return shape if types is None or type(value) in types else None


def shape_of(value: Any) -> Shape:
    """The shape of a value that no table describes."""
    if isinstance(value, bool):
        return Switch()
    if isinstance(value, int | float):
        return Integer() if isinstance(value, int) else Number()
    if isinstance(value, list | dict):
        return ListOf(Anything()) if isinstance(value, list) else MapOf(Anything())
    if isinstance(value, datetime.date | datetime.time):
        return Moment()
    return Anything() if value is None else Text()


def describe(shape: Shape) -> str:
    if isinstance(shape, Text) and shape.digits:
        return _WORDS[Integer]
    if isinstance(shape, OneOf):
        return " or ".join(dict.fromkeys(describe(one) for one in shape.shapes))
    return _WORDS[type(shape)]


def child_field(shape: Shape, part: str | int) -> Field | None:
    """The field for one key or index of a container."""
    if isinstance(shape, OneOf):
        found = [field for one in shape.shapes if (field := child_field(one, part))]
        return found[0] if found else None
    if isinstance(part, int):
        return Field("", shape.item) if isinstance(shape, ListOf) else None
    if isinstance(shape, MapOf):
        return Field(part, shape.value, shape.help)
    if isinstance(shape, Table):
        return shape.by_name.get(part) or (
            None if shape.extra is None else Field(part, shape.extra)
        )
    return None


def field_at(table: Table, key: Key) -> Field | None:
    field: Field | None = Field("", table)
    for part in key:
        field = field and child_field(field.shape, part)
    return field


def blank(shape: Shape) -> Any:
    """The value that a newly added field starts with."""
    match shape:
        case OneOf():
            return blank(shape.shapes[0])
        case Table():
            return {field.name: blank(field.shape) for field in shape.needed}
        case MapOf():
            return {}
        case ListOf():
            return []
        case Switch():
            return False
        case Integer():
            return shape.minimum or 0
        case Number():
            return 0
        case Choice():
            return shape.values[0]
    return ""


class Implied(NamedTuple):
    """The value that a field takes from elsewhere, and from where: "[package] name"."""

    value: Any
    origin: str
