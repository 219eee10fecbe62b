"""All that a command prints: results on standard output, messages on standard error."""

from __future__ import annotations

import io
import json
import os
import sys
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, TextIO

from workbench.errors import Refusal
from workbench.files.paths import shown
from workbench.model.wording import plain

if TYPE_CHECKING:
    from workbench.model.problem import Problem

Style = Literal["", "bold", "dim", "red", "green", "yellow", "cyan"]
Piece = str | tuple[str, Style]

_CODES = {"bold": 1, "dim": 2, "red": 31, "green": 32, "yellow": 33, "cyan": 36}
_SEVERITIES: dict[str, Style] = {"error": "red", "warning": "yellow", "note": "cyan"}
_SIGNS = {"✓": "+", "✗": "x", "≠": "!", "·": "-", "├": "|", "└": "`", "│": "|", "─": "-"}
_BAR = 20
_REDRAW_SECONDS = 0.05


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and not stream.closed and stream.isatty()


class Console:
    """Every piece of text is made plain here, so no caller can forget to."""

    def __init__(self) -> None:
        # With --json: the fields of the one document, as they are where there is no answer.
        self.document: dict[str, Any] = {}
        self.write_failure: OSError | None = None
        self._notes: list[Problem] = []
        self._drawn_at: float | None = None  # when the progress line now on screen was drawn
        self._typed: dict[str, str] = {}
        self._out, self._err = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
        if isinstance(self._out, io.TextIOWrapper):
            self._out.reconfigure(errors="backslashreplace")
        wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        self._coloured = [one for one in (self._out, self._err) if wanted and is_terminal(one)]

    def say(self, *pieces: Piece) -> None:
        """A line of the result. With --json it is only a message."""
        self._line(self._err if self.document else self._out, pieces)

    def tell(self, *pieces: Piece) -> None:
        """A line of a message."""
        self.flush()
        self._line(self._err, pieces)

    def verbatim(self, text: str) -> None:
        """A result whose line breaks and tabs are meant."""
        rows = ("\t".join(map(plain, row.split("\t"))) for row in text.split("\n"))
        self._write(self._out, "\n".join(rows) + "\n")

    def json(self, value: Any) -> None:
        self._write(self._out, json.dumps(value, indent=2) + "\n")

    def signs(self, text: str) -> str:
        """Our own marks and lines, in ASCII where the output's encoding lacks them."""
        try:
            "".join(_SIGNS).encode(getattr(self._out, "encoding", None) or "utf-8")
        except UnicodeError:
            return text.translate(str.maketrans(_SIGNS))
        return text

    def progress(self, done: int, total: int, text: str) -> None:
        """One line that overwrites itself, on a terminal only. The next output removes it."""
        now = time.monotonic()
        recent = self._drawn_at is not None and now - self._drawn_at < _REDRAW_SECONDS
        if recent or not is_terminal(self._err) or os.environ.get("TERM") == "dumb":
            return
        import shutil

        from rich.cells import set_cell_size

        bar = "#" * (_BAR * min(done, total) // total) if total else ""
        line = f"[{bar:<{_BAR}}] {100 * done // (total or 1):3}% {plain(text)}"
        self._err.write("\r" + set_cell_size(line, shutil.get_terminal_size().columns - 1))
        self._err.flush()
        self._drawn_at = now

    def confirm(self, question: str) -> bool:
        self.flush()
        self._write(self._err, f"{plain(question)} [y/N] ")
        self._err.flush()
        try:
            reply = sys.stdin.readline()
        except UnicodeError:
            return False
        if not reply.endswith("\n"):
            self._write(self._err, "\n")
        return reply.strip().lower() in ("y", "yes")

    def flush(self) -> None:
        self._write(self._err, "")
        try:
            self._out.flush()
        except OSError as error:
            self.write_failure = error
            raise

    def remember(self, paths: Iterable[str]) -> None:
        """Show what lies under these paths as the user typed them."""
        self._typed.update((os.path.abspath(path), path) for path in paths)

    def path(self, locator: str) -> str:
        if not os.path.isabs(locator):
            return locator
        root = locator
        while root not in self._typed:
            if root == (parent := os.path.dirname(root)):
                return shown(locator)
            root = parent
        return os.path.normpath(os.path.join(self._typed[root], shown(locator, root)))

    def problem_line(self, found: Problem) -> tuple[Piece, ...]:
        place = (self.path(found.file), found.line, found.column) if found.file else ("upsm-tui",)
        return (
            (":".join(str(part) for part in place if part is not None) + ": ", "bold"),
            (f"{found.severity}: ", _SEVERITIES[found.severity]),
            found.message,
            (f" [{found.code}]", "dim"),
        )

    def problems(self, problems: Iterable[Problem]) -> None:
        for found in problems:
            self.tell(*self.problem_line(found))

    def note(self, problems: Iterable[Problem]) -> None:
        """Problems met on the way: told now, or with --json kept for the document."""
        if self.document:
            self._notes += problems
        else:
            self.problems(problems)

    def problem_data(self, found: Problem) -> dict[str, Any]:
        return {
            "file": found.file and self.path(found.file),
            "line": found.line,
            "column": found.column,
            "severity": found.severity,
            "code": found.code,
            "message": found.message,
            "fixable": found.fix is not None,
        }

    def finish(self, ok: bool, problems: Iterable[Problem] = (), **fields: Any) -> int:
        """End a command with its JSON document, or else its problems. Gives the exit code."""
        if self.document:
            data = [self.problem_data(found) for found in (*self._notes, *problems)]
            self.json({**self.document, "ok": ok, "problems": data, **fields})
            self.document = {}
        else:
            self.problems(problems)
        return 0 if ok else 1

    def fail(self, refusal: Refusal) -> None:
        from workbench.model.problem import refused

        if self.document:
            self.problems([refused(refusal)])
        self.finish(False, [refused(refusal)])

    def _line(self, stream: TextIO, pieces: Iterable[Piece]) -> None:
        coloured = stream in self._coloured
        parts = []
        for piece in pieces:
            text, style = (piece, "") if isinstance(piece, str) else piece
            text = plain(text)
            parts.append(f"\x1b[{_CODES[style]}m{text}\x1b[0m" if style and coloured else text)
        self._write(stream, "".join(parts) + "\n")

    def _write(self, stream: TextIO, text: str) -> None:
        try:
            if self._drawn_at is not None:
                self._drawn_at = None
                self._err.write("\r\x1b[K")
                self._err.flush()
            stream.write(text)
        except OSError as error:
            self.write_failure = error
            raise
