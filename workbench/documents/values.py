"""Plain data: checking a new value, comparing two exactly, and working out an edit's result."""

from collections.abc import Callable, Mapping
from datetime import date, time
from typing import Any

from workbench import limits
from workbench.documents.findings import refused
from workbench.documents.keys import Key, format_key

_LONGEST_INTEGER_BITS = 3000


class Implied(dict[str, Any]):
    """A table that exists only because a deeper key was set."""


def plain(value: Any, depth: int = 0) -> Any:
    """A copy in the types that readers give, or a refusal."""
    if isinstance(value, Mapping | list | tuple):
        if depth >= limits.NESTING:
            raise refused(f"values cannot be nested more than {limits.NESTING} deep")
        if not isinstance(value, Mapping):
            return [plain(item, depth + 1) for item in value]
        if not all(isinstance(name, str) for name in value):
            raise refused("the keys of a table must be text")
        return {plain(name): plain(item, depth + 1) for name, item in value.items()}
    if isinstance(value, str):
        try:
            return value.encode().decode()
        except UnicodeEncodeError:
            raise refused("the text holds bytes that are not characters; retype it") from None
    if isinstance(value, int) and value.bit_length() > _LONGEST_INTEGER_BITS:
        raise refused("the number is too large to write; give it as text")
    if value is None or isinstance(value, int | float | date | time):
        return value
    raise refused(f"a {type(value).__name__} cannot be written to a file")


def same(first: Any, second: Any) -> bool:
    """Equality in which 1, 1.0 and true differ, and NaN equals itself."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(same(first[k], second[k]) for k in first)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(same, first, second))
    equal = first == second or (first != first and second != second)
    return type(first) is type(second) and bool(equal)


def changed(value: Any, key: Key, change: Callable[[Any], Any]) -> Any:
    """The value with `change` applied at a key, sharing all that stays as it was."""
    if not key:
        return change(value)
    copy = value.copy()
    copy[key[0]] = changed(value[key[0]], key[1:], change)
    return copy


def nested(key: Key, depth: int, value: Any) -> Any:
    """The value inside the tables and lists that `key[depth:]` asks for."""
    for position in reversed(range(depth, len(key))):
        part = key[position]
        if isinstance(part, int) and part != 0:
            raise refused(f"{format_key(key[:position])} has no items yet, so start at [0]")
        value = [value] if isinstance(part, int) else Implied({part: value})
    return value
