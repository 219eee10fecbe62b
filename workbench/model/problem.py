"""Findings, where they are, and the edits that mend them."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

from workbench.documents import Document, Key
from workbench.errors import Code, Refusal, Severity


class Edit(NamedTuple):
    """A lossless change to one file, applied to its draft or to what is saved."""

    file: str
    change: Callable[[Document], Document]


class Fix(NamedTuple):
    """A mend that is certain. The title is an order: 'write "1.0.0"'."""

    title: str
    edits: tuple[Edit, ...]


class Problem(NamedTuple):
    code: str
    severity: Severity
    message: str
    file: str | None = None  # a locator
    line: int | None = None
    column: int | None = None
    fix: Fix | None = None
    key: Key | None = None  # lets the form mark the field


class Place(NamedTuple):
    """A value or key in a file. Its line is worked out only if somebody asks."""

    file: str
    document: Document | None = None
    key: Key = ()
    of: Literal["value", "key"] = "value"
    at: tuple[int, int] | None = None  # stands in where the document is no longer at hand

    def position(self) -> tuple[int, int] | tuple[None, None]:
        if self.document is not None:
            return self.document.place(self.key, self.of)
        return self.at or (None, None)

    def below(self, *key: str | int) -> "Place":
        return self._replace(key=(*self.key, *key))

    def fix(self, title: str, change: Callable[[Document], Document]) -> Fix:
        return Fix(title, (Edit(self.file, change),))

    def rewrite(self, new: Any) -> Edit:
        """The edit that gives this value, or this key, a new text."""
        key = self.key
        if self.of == "key":
            return Edit(self.file, lambda document: document.rename(key, new))
        return Edit(self.file, lambda document: document.set(key, new))

    def fix_to(self, new: Any) -> Fix:
        text = f'"{new}"' if isinstance(new, str) else str(new).lower()
        return Fix(f"{'rename to' if self.of == 'key' else 'write'} {text}", (self.rewrite(new),))


def problem(
    code: Code,
    message: str,
    where: Place | str | None = None,
    *,
    fix: Fix | None = None,
    severity: Severity | None = None,
) -> Problem:
    """Make a problem at a place, in a whole file (its locator), or nowhere."""
    severity = severity or code.severity
    if isinstance(where, Place):
        line, column = where.position()
        return Problem(code.name, severity, message, where.file, line, column, fix, where.key)
    return Problem(code.name, severity, message, where, fix=fix)


def refused(refusal: Refusal, where: Place | None = None) -> Problem:
    """A refusal as a problem, at `where` if given, else where the refusal says."""
    code = refusal.code
    if where is not None:
        return problem(code, refusal.message, where, severity="error")
    return Problem(code.name, "error", refusal.message, refusal.file, refusal.line, refusal.column)


def as_refusal(found: Problem) -> Refusal:
    """The other way round: a problem that ends the work in hand."""
    code = Code(found.code, "error", "")
    return Refusal(code, found.message, found.file, found.line, found.column)


def has_errors(problems: Iterable[Problem]) -> bool:
    return any(found.severity == "error" for found in problems)


def distinct(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    """Each finding once, in the order given. An error takes the place of the same warning."""
    once: dict[tuple[object, ...], Problem] = {}
    for found in problems:
        mark = (found.code, *found[2:6])
        if once.setdefault(mark, found).severity != "error" == found.severity:
            once[mark] = found
    return tuple(once.values())
