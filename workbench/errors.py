"""Stable problem codes, and the one exception that carries a message for the user."""

from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "note"]


class Code(NamedTuple):
    """A kind of problem. Declare it once, at module level: the reference page collects them."""

    name: str
    severity: Severity
    meaning: str


class Refusal(Exception):
    """Something cannot be done, for a reason that the user can act on."""

    def __init__(
        self,
        code: Code,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.file = file
        self.line = line
        self.column = column


class UsageError(Refusal):
    """The request itself is wrong, such as a path that does not exist: exit code 2."""


USAGE = Code("usage", "error", "The command's arguments are wrong.")
CANCELLED = Code("cancelled", "error", "The user stopped the work before it finished.")
