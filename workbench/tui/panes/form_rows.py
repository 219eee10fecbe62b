"""Lays a document out as the rows of a form, by its field table."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from workbench.documents import Key
from workbench.model import fields
from workbench.model.fields import Anything, Field, Implied, Shape, Table

_LONG = 12  # a list of tables longer than this starts with its items folded


class FormRow(NamedTuple):
    key: Key
    kind: Literal["value", "group", "absent", "add"]  # an "add" row has its container's key
    field: Field
    shape: Shape  # the one of the field's that the value has
    value: Any = None
    origin: str = ""  # where an absent field's value comes from
    is_open: bool = False

    @property
    def depth(self) -> int:
        return len(self.key) - (self.kind != "add")

    @property
    def label(self) -> str:
        last = self.key[-1] if self.key else ""
        return f"[{last}]" if isinstance(last, int) else str(last)


def form_rows(
    table: Table, value: Any, implied: Mapping[Key, Implied], folds: Mapping[Key, bool] | None
) -> list[FormRow]:
    """`folds` says which groups the user has opened or closed; None opens them all."""
    root = FormRow((), "group", Field("", table), table, value)
    return list(_Layout(implied, folds).below(root))


def shape_for(field: Field, value: Any) -> Shape:
    fit = fields.fitting(field.shape, value)
    if fit is None and not isinstance(value, dict | list):
        return field.shape
    return fields.shape_of(value) if fit is None or isinstance(fit, Anything) else fit


def absent_fields(shape: Shape, value: Any) -> list[Field]:
    if not isinstance(shape, Table) or not isinstance(value, dict):
        return []
    return [one for one in shape.fields if value.keys().isdisjoint((one.name, *one.aliases))]


class _Layout:
    def __init__(self, implied: Mapping[Key, Implied], folds: Mapping[Key, bool] | None) -> None:
        self.implied, self.folds = implied, folds
        self.leading = {key[:length] for key in implied for length in range(len(key))}

    def below(self, group: FormRow) -> Iterator[FormRow]:
        value = group.value
        items = (
            enumerate(value)
            if isinstance(value, list)
            else value.items()
            if isinstance(value, dict)
            else ()
        )
        for part, item in items:
            known = fields.child_field(group.shape, part)
            field = known or Field(str(part), Anything())
            key, shape = (*group.key, part), shape_for(field, item)
            if isinstance(item, dict | list):
                described = not isinstance(field.shape, Anything)
                usually = described and (isinstance(value, dict) or len(value) <= _LONG)
                row = FormRow(key, "group", field, shape, item)
                yield from self.group(
                    row, usually or (not described and len(key) > 1 and len(item) < 3)
                )
            else:
                yield FormRow(key, "value", field, shape, item)
        for field in absent_fields(group.shape, value):
            yield from self.absent((*group.key, field.name), field)
        if not group.key or not value:
            yield group._replace(kind="add")

    def group(self, row: FormRow, usually: bool) -> Iterator[FormRow]:
        row = row._replace(is_open=self.folds is None or self.folds.get(row.key, usually))
        yield row
        if row.is_open:
            yield from self.below(row)

    def absent(self, key: Key, field: Field) -> Iterator[FormRow]:
        """An absent field has a row only where its absence means something."""
        if key in self.implied:
            yield FormRow(key, "absent", field, field.shape, *self.implied[key])
        elif key in self.leading and isinstance(field.shape, Table):
            yield from self.group(FormRow(key, "group", field, field.shape, {}, "not set"), True)
        elif field.default is not None:
            yield FormRow(key, "absent", field, field.shape, field.default, "default")
        elif field.required:
            yield FormRow(key, "absent", field, field.shape, None, "missing")
