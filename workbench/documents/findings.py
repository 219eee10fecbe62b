"""What can be wrong or unusual in a document."""

from typing import Literal, NamedTuple

from workbench import limits
from workbench.documents.keys import Key
from workbench.errors import Code, Refusal

SYNTAX = Code("syntax", "error", "The file cannot be read as JSON, TOML, YAML or key=value text.")
EDIT_REFUSED = Code(
    "edit-refused", "error", "The edit cannot be made exactly as asked, so the file is unchanged."
)

OddityKind = Literal[
    "bom",
    "encoding",
    "comment",
    "trailing-comma",
    "duplicate-key",
    "control-character",
    "cr-line-ends",
    "ignored-line",
]


class Fault(NamedTuple):
    """Why a document has no value."""

    code: Code
    message: str
    line: int
    column: int

    def refusal(self, file: str) -> Refusal:
        return Refusal(self.code, self.message, file, self.line, self.column)


class Oddity(NamedTuple):
    """Something that we accept and a strict reader may not."""

    kind: OddityKind
    line: int
    column: int
    key: Key = ()
    detail: str = ""


class Sighting(NamedTuple):
    """An oddity as a reader meets it, at offsets into the text."""

    kind: OddityKind
    start: int
    end: int
    key: Key = ()
    detail: str = ""


class Unreadable(Exception):
    """A fault as a reader meets it, at an offset into the text."""

    def __init__(self, message: str, offset: int, code: Code = SYNTAX) -> None:
        super().__init__(message)
        self.message = message
        self.offset = offset
        self.code = code


def too_deep(offset: int) -> Unreadable:
    message = f"values are nested more than {limits.NESTING} deep, which is the limit"
    return Unreadable(message, offset, limits.TOO_LARGE)


def number_too_large(offset: int) -> Unreadable:
    message = "this number is too large to read; put it in quotes if it is text"
    return Unreadable(message, offset, limits.TOO_LARGE)


def not_a_character(offset: int) -> Unreadable:
    return Unreadable("this escape is not a whole character; write the character itself", offset)


def refused(message: str) -> Refusal:
    return Refusal(EDIT_REFUSED, message)
