"""Checks a package: its syntax, its values against the field tables, then its format's rules."""

import datetime
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from workbench.documents import Document, Key, format_key
from workbench.errors import Code, Refusal
from workbench.files.paths import UNSAFE_PATH
from workbench.formats.registry import format_named
from workbench.model import fields
from workbench.model.context import Context
from workbench.model.fields import Choice, Integer, ListOf, MapOf, Moment, Shape, Switch, Table
from workbench.model.package import Manifest, Package
from workbench.model.problem import Fix, Place, Problem, problem, refused
from workbench.model.wording import listed, nearest

MISSING_FIELD = Code("missing-field", "error", "A field that the format needs is absent.")
WRONG_TYPE = Code("wrong-type", "error", "A value is of the wrong type, such as text for a list.")
BAD_VALUE = Code("bad-value", "error", "A value is not one that the field allows.")
UNKNOWN_KEY = Code("unknown-key", "note", "A key is not in the format, or is misspelt.")
KEY_CASE = Code("key-case", "warning", "A key is in the wrong letter case, so it is ignored.")
REPEATED_ITEM = Code("repeated-item", "warning", "A list names the same thing twice.")
UNFORESEEN = Code("unforeseen", "error", "A package set off a fault in upsm-tui itself.")

# What a build fills in later: ${name}, $name, @name@.
_PLACEHOLDER = re.compile(r"\$\{[^{}]*\}|\$[A-Za-z_]\w*|@[A-Za-z_][\w.]*@")
_WHOLE = re.compile(r"-?[0-9]{1,30}")

# One keystroke may reload hundreds of manifests, all but one of them unchanged.
_sound: WeakKeyDictionary[Document, tuple[str, Table]] = WeakKeyDictionary()


def is_placeholder(text: str) -> bool:
    return ("$" in text or "@" in text) and _PLACEHOLDER.search(text) is not None


def check_package(package: Package, context: Context) -> list[Problem]:
    found: list[Problem] = []
    for manifest in package.manifests:
        found += check_manifest(manifest)
    if (archive := package.files.archive) is not None:
        for name, why in archive.unsafe:
            message = f'the entry "{name}" {why}, so it could lead outside the target'
            found.append(problem(UNSAFE_PATH, message, archive.path))
    try:
        found.extend(format_named(package.format).check(package, context))
    except Refusal as refusal:
        found.append(refused(refusal))
    except Exception as error:
        found.append(unforeseen(error, package.file))
    found.sort(key=lambda one: (one.file or "", one.line or 0, one.column or 0))
    return found


def unforeseen(error: Exception, file: str) -> Problem:
    """Confine a fault of ours to one package, so that it never hides the others."""
    message = f"upsm-tui failed on this package ({type(error).__name__}: {error}); please report it"
    return problem(UNFORESEEN, message, file)


def check_manifest(manifest: Manifest) -> list[Problem]:
    document = manifest.document
    if (fault := document.error) is not None:
        return [refused(fault.refusal(manifest.file))]
    if _sound.get(document) == (manifest.file, manifest.table):
        return []
    walk = _Walk(manifest)
    walk.value(manifest.table, document.value, ())
    if not walk.found:
        _sound[document] = (manifest.file, manifest.table)
    return walk.found


@lru_cache(maxsize=4096)
def _meant(name: str, table: Table) -> str | None:
    near = nearest(name, table.by_name, cutoff=0.8)
    if near and "_" not in name and near.replace("_", "-") in table.by_name:
        return near.replace("_", "-")  # The usual spelling, rather than its snake_case twin.
    return near


def _label(key: Key) -> str:
    """The end of a key: enough to know the field by."""
    last = max((at for at, part in enumerate(key) if isinstance(part, str)), default=0)
    return format_key(key[last:]) or "the file"


class _Walk:
    def __init__(self, manifest: Manifest) -> None:
        self.file, self.document = manifest.file, manifest.document
        self.all_text = manifest.document.syntax == "keyvalue"
        self.found: list[Problem] = []

    def at(self, key: Key) -> Place:
        return Place(self.file, self.document, key)

    def value(self, shape: Shape, value: Any, key: Key, rule: fields.Rule | None = None) -> None:
        if type(shape) is not fields.Text or type(value) is not str:
            typed = _from_text(shape, value) if self.all_text else value
            fit = fields.fitting(shape, typed)
            if fit is None:
                self.wrong_type(shape, value, key)
                return
            value = typed
            if (inspect := _INSPECTORS.get(type(fit))) is not None:
                inspect(self, fit, value, key)
        if rule is not None:
            self.found.extend(rule(value, self.at(key)))

    def wrong_type(self, shape: Shape, value: Any, key: Key) -> None:
        if isinstance(value, str) and is_placeholder(value):
            return
        given = "null" if value is None else fields.describe(fields.shape_of(value))
        if isinstance(value, str) and len(value) < 40:
            given = f'"{value}"' if self.all_text else f'the text "{value}"'
        message = f"{_label(key)} must be {fields.describe(shape)}, not {given}"
        mend = next(self.mends(shape, value, self.at(key)), None)
        self.found.append(problem(WRONG_TYPE, message, self.at(key), fix=mend))

    def mends(self, shape: Shape, value: Any, place: Place) -> Iterator[Fix]:
        if isinstance(value, str):
            typed = _from_text(shape, value.lower())
            if not isinstance(typed, str):
                yield place.fix_to(typed)
        if type(value) is int and type(shape) is fields.Text:
            yield place.fix_to(str(value))
        if isinstance(shape, ListOf) and value and fields.fitting(shape.item, value) is not None:
            yield Fix("put it in a list", (place.rewrite([value]),))

    def table(self, table: Table, value: dict[Any, Any], key: Key) -> None:
        stand_ins = set()
        for name, item in value.items():
            field = table.by_name.get(name)
            if field is not None:
                if item is not None or not field.nullable:
                    self.value(field.shape, item, (*key, name), field.rule)
                continue
            if isinstance(name, str):
                stand_ins.add(self.stranger(table, value, name, key))
            if table.extra is not None:
                self.value(table.extra, item, (*key, name))
        for field in table.needed:
            if field.name in value or field.name in stand_ins:
                continue
            if not any(alias in value for alias in field.aliases):
                self.missing(field, key)

    def missing(self, field: fields.Field, key: Key) -> None:
        owner = f" from {_label(key)}" if key else ""
        hint = field.help.split(". ")[0].rstrip(".")
        message = f'"{field.name}" is missing{owner}; add it' + (f" ({hint})" if hint else "")
        found = problem(MISSING_FIELD, message, self.at(key), severity=field.required)
        self.found.append(found._replace(key=(*key, field.name)))

    def stranger(self, table: Table, value: dict[str, Any], name: str, key: Key) -> str | None:
        """Report a key that the table lacks, and return the field that it was meant to be."""
        if self.all_text and name.startswith("#"):
            return None
        place = Place(self.file, self.document, (*key, name), "key")
        severity = table.unknown if table.extra is None else None
        meant = _meant(name, table)
        field = table.by_name.get(meant or "")
        if meant and field and value.keys().isdisjoint((field.name, *field.aliases)):
            severity = "error" if "error" in (severity, field.required) else "warning"
            if meant.casefold() == name.casefold():
                message = f'"{name}" is not read, as keys are case-sensitive; write "{meant}"'
                fix = place.fix_to(meant)
                self.found.append(problem(KEY_CASE, message, place, fix=fix, severity=severity))
                return field.name
            message = f'"{name}" is not a known key; did you mean "{meant}"?'
            severity = "error" if table.unknown == "error" and table.extra is None else "warning"
            self.found.append(problem(UNKNOWN_KEY, message, place, severity=severity))
        elif severity == "error":
            known = listed((field.name for field in table.fields), "or")
            message = f'"{name}" is not allowed here; remove it, or use {known}'
            self.found.append(problem(UNKNOWN_KEY, message, place, severity=severity))
        elif severity:
            message = f'"{name}" is not a known key; it is kept, but has no effect'
            self.found.append(problem(UNKNOWN_KEY, message, place, severity=severity))
        return None

    def map(self, shape: MapOf, value: dict[str, Any], key: Key) -> None:
        for name, item in value.items():
            self.value(shape.value, item, (*key, name), shape.rule)

    def list(self, shape: ListOf, value: list[Any], key: Key) -> None:
        seen = set()
        for index, item in enumerate(value):
            self.value(shape.item, item, (*key, index), shape.rule)
            if shape.unique and isinstance(item, str):
                if item in seen:
                    self.repeated(shape, item, (*key, index))
                seen.add(item)

    def repeated(self, shape: ListOf, item: str, key: Key) -> None:
        place = self.at(key)
        fix = place.fix("remove the repeat", lambda document: document.remove(key))
        message = f'"{item}" is in {_label(key[:-1])} twice; remove one'
        self.found.append(problem(REPEATED_ITEM, message, place, fix=fix, severity=shape.unique))

    def choice(self, shape: Choice, value: str, key: Key) -> None:
        if value in shape.values or value in shape.also or is_placeholder(value):
            return
        by_fold = {one.casefold(): one for one in (*shape.also, *shape.values)}
        same = by_fold.get(value.casefold())
        if same is not None and shape.ignore_case:
            return
        near = same or nearest(value, shape.values)
        advice = f'did you mean "{near}"?' if near else f"use {listed(shape.values, 'or')}"
        place = self.at(key)
        fix = place.fix_to(same) if same else None
        message = f'{_label(key)} cannot be "{value}"; {advice}'
        self.found.append(problem(BAD_VALUE, message, place, fix=fix, severity=shape.other))

    def integer(self, shape: Integer, value: int, key: Key) -> None:
        if shape.minimum is not None and value < shape.minimum:
            message = f"{_label(key)} must be {shape.minimum} or more, not {value}"
        elif shape.maximum is not None and value > shape.maximum:
            message = f"{_label(key)} must be {shape.maximum} or less, not {value}"
        else:
            return
        self.found.append(problem(BAD_VALUE, message, self.at(key)))

    def moment(self, shape: Moment, value: Any, key: Key) -> None:
        if isinstance(value, str) and not is_placeholder(value):
            try:
                datetime.datetime.fromisoformat(value)
            except ValueError:
                message = f'{_label(key)} "{value}" must be written like 2024-05-31T18:00:00Z'
                self.found.append(problem(BAD_VALUE, message, self.at(key)))


_INSPECTORS: dict[type, Callable[[_Walk, Any, Any, Key], None]] = {
    Table: _Walk.table,
    MapOf: _Walk.map,
    ListOf: _Walk.list,
    Choice: _Walk.choice,
    Integer: _Walk.integer,
    Moment: _Walk.moment,
}


def _from_text(shape: Shape, value: Any) -> Any:
    """The switch or number that a text spells, where the shape wants one."""
    if isinstance(shape, Switch) and value in ("true", "false"):
        return value == "true"
    if isinstance(shape, Integer) and isinstance(value, str) and _WHOLE.fullmatch(value):
        return int(value)
    return value
