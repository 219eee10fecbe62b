"""Turns what the user typed into a value of the type that a field takes."""

import datetime
import math
import re
from typing import Any

from workbench.documents import Document, Key, format_key
from workbench.errors import Refusal
from workbench.formats.checking import WRONG_TYPE
from workbench.model import fields
from workbench.model.fields import Anything, Choice, Integer, Moment, Number, OneOf, Shape, Switch

_WHOLE = re.compile(r"[+-]?[0-9]{1,30}")
_SCALARS = (fields.Text, Choice, Switch, Integer, Number, Moment)


def shape_at(table: fields.Table | None, document: Document, key: Key) -> Shape:
    """The field's shape, else that of the value it would replace, else text."""
    field = fields.field_at(table, key) if table else None
    if field is not None and not isinstance(field.shape, Anything):
        return field.shape
    present = document.get(key)
    return fields.Text() if present is None else fields.shape_of(present)


def from_text(text: str, shape: Shape, document: Document, key: Key) -> Any:
    """Where a field allows several types, that of the present value is tried first."""
    present = document.get(key)
    options = list(shape.shapes) if isinstance(shape, OneOf) else [shape]
    scalars = [one for one in options if isinstance(one, _SCALARS)]
    scalars.sort(key=lambda one: (fields.fitting(one, present) is None, type(one) is fields.Text))
    # A choice takes any text, for the checks to judge, so it must not swallow a number.
    scalars.sort(key=lambda one: isinstance(one, Choice) and text not in one.values + one.also)
    for scalar in scalars:
        value = _parse(text, scalar, document, present)
        # Where any text will do, "007" must not turn into 7.
        if value is not None and (as_text(value) == text or fields.Text() not in scalars):
            return value
    advice = "" if scalars else "; set its items one by one, or give the whole of it as JSON"
    raise _wrong(key, shape, f'"{text}"{advice}')


def from_json(value: Any, table: fields.Table | None, document: Document, key: Key) -> Any:
    """Check a whole value against its field, at every depth. Keys of no field take anything."""
    field = fields.field_at(table, key) if table else None
    return value if field is None else _fit(value, field, document, key)


def as_text(value: Any) -> str:
    """A scalar as the user would type it."""
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().replace("+00:00", "Z")
    return str(value)


def _parse(text: str, shape: Shape, document: Document, present: Any) -> Any:
    word = text.strip()
    try:
        match shape:
            case Switch():
                return {"true": True, "false": False}.get(word.lower())
            case Integer() | Number() if _WHOLE.fullmatch(word):
                return int(word)
            case Integer():
                return None
            case fields.Text(digits=True):
                return word if _WHOLE.fullmatch(word) else None
            case Number():
                return number if math.isfinite(number := float(word)) else None
            case Moment() if document.syntax in ("toml", "yaml") and not isinstance(present, str):
                kind = type(present) if type(present) in (datetime.date, datetime.time) else None
                return (kind or datetime.datetime).fromisoformat(word)
    except ValueError:
        return None
    return text


def _fit(value: Any, field: fields.Field, document: Document, key: Key) -> Any:
    if value is None and field.nullable:
        return None
    shape = fields.fitting(field.shape, value)
    if isinstance(value, str) and (isinstance(shape, Moment) or document.syntax == "keyvalue"):
        typed = not isinstance(field.shape, Anything)
        return from_text(value, field.shape, document, key) if typed else value
    if shape is None:
        raise _wrong(
            key, field.shape, "null" if value is None else fields.describe(fields.shape_of(value))
        )

    def child(part: str | int, item: Any) -> Any:
        inner = fields.child_field(shape, part)
        return item if inner is None else _fit(item, inner, document, (*key, part))

    if isinstance(value, dict):
        return {name: child(name, item) for name, item in value.items()}
    if isinstance(value, list):
        return [child(index, item) for index, item in enumerate(value)]
    return value


def _wrong(key: Key, shape: Shape, given: str) -> Refusal:
    return Refusal(WRONG_TYPE, f"{format_key(key)} must be {fields.describe(shape)}, not {given}")
