"""The selected package's manifests, as a form or as source, with help for the cursor's field."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any

from workbench.documents import Document, Key
from workbench.formats.registry import format_named
from workbench.model import fields
from workbench.model.package import Manifest
from workbench.model.problem import Edit, Problem
from workbench.project.settings import GROUP
from workbench.tui.drawing.lines import Line, Span, paragraph
from workbench.tui.panes.form import Form
from workbench.tui.panes.pane import PaneView
from workbench.tui.panes.source import Source
from workbench.tui.panes.welcome import welcome
from workbench.tui.state import Spot
from workbench.tui.views import findings
from workbench.tui.views.view import View, cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class Metadata(PaneView):
    name = "Metadata"
    scope = "metadata"
    watches = ("workspace", "selected", "unsaved", "spot", "findings", "outcome", "loading")

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.form, self.source = Form(self), Source(self)
        self.wants_source = False
        self._manifest: Manifest | None = None
        self._problems: list[Problem] = []
        self._built: object = None
        self._follow()

    @property
    def manifest(self) -> Manifest:
        if self._manifest is None:
            raise cannot("no package is open")
        return self._manifest

    @property
    def document(self) -> Document:
        return self.state.document(self.manifest)

    @property
    def in_source(self) -> bool:
        """A file that does not parse has no form."""
        return self.wants_source or not isinstance(self.document.value, dict)

    def inner(self) -> View | None:
        return self._manifest and (self.source if self.in_source else self.form)

    def changed(self, reactive: str) -> None:
        if reactive == "spot" and self.state.spot is not None:
            self._go(self.state.spot)
        elif reactive == "findings":
            self._gather()
        elif reactive != "outcome":
            self._follow()

    def _follow(self, file: str | None = None) -> None:
        package, old = self.state.package, self._manifest
        file = file or (old and old.file)
        manifests = package.manifests if package else ()
        self._manifest = next((m for m in manifests if m.file == file), next(iter(manifests), None))
        if self._manifest is None:
            return
        if old is None or old.file != self._manifest.file:
            self.form, self.source = Form(self), Source(self)
            self._built = None
            self._gather()
            if (fault := self.document.error) is not None:
                self.source.go_to_offset(self.document.offset(fault.line, fault.column))
        if self.in_source and self.form.editor.entry is not None:
            self.form.editor.entry = None
        now = (self.document, package)
        if self.form.editor.entry is None and not self.in_source and now != self._built:
            self._built = now
            self.form.build()

    def _gather(self) -> None:
        file = self._manifest and self._manifest.file
        self._problems = [one for one in self.state.findings.problems if one.file == file][:500]

    def _go(self, spot: Spot) -> None:
        self._follow(spot.file)
        if spot.key is None and spot.at is None:
            return
        document = self.document
        if spot.at or not document.error:
            self.source.go_to_offset(document.offset(*(spot.at or document.place(spot.key or ()))))
        self.wants_source |= spot.key is None and not document.error
        if not self.in_source:
            self.form.build(spot.key)

    def is_showing(self, files: Collection[str]) -> bool:
        return self._manifest is not None and self._manifest.file in files

    def implied(self) -> Mapping[Key, fields.Implied]:
        package = self.state.package
        if package is None or package.format == GROUP:
            return {}
        return format_named(package.format).implied(package, self.manifest)

    def refuse_if_locked(self) -> None:
        self.state.refuse_if_read_only()
        if self.manifest.read_only:
            raise cannot(self.manifest.read_only)

    def edit(self, title: str, change: Callable[[Document], Document], **how: Any) -> None:
        self.wants_source = self.in_source
        self.state.edit(title, [Edit(self.manifest.file, change)], **how)

    def problem_at(self, key: Key, *, within: bool = False) -> Problem | None:
        length = len(key) if within else None
        return next((one for one in self._problems if one.key and one.key[:length] == key), None)

    def problem_on(self, line: int) -> Problem | None:
        return next((one for one in self._problems if one.line == line), None)

    def key(self) -> Key:
        """Of what is under the cursor."""
        if not self.in_source:
            return self.form.current.key
        text, offset = self.document.text, self.source.offset
        while text[offset : offset + 1] in (" ", "\t"):
            offset += 1
        return () if self.document.error else self.document.key_at(offset)

    def line(self) -> int:
        return self.source.cursor + 1 if self.in_source else self.document.place(self.key())[0]

    def problem(self) -> Problem | None:
        """The one at the cursor, else one of the file as a whole."""
        if self._manifest is None:
            return None
        found = self.problem_on(self.line()) if self.in_source else self.problem_at(self.key())
        return found or next(
            (p for p in self._problems if not p.key and p.severity == "error"), None
        )

    def title(self) -> str:
        if self._manifest is None:
            return "Welcome" if self.bench.empty else self.name
        return f"Metadata: {self.manifest.path}{' ●' * (self.manifest.file in self.state.unsaved)}"

    def aside(self) -> Line:
        if self._manifest is None or (package := self.state.package) is None:
            return []
        files = [manifest.file for manifest in package.manifests]
        notes = [
            "typing" if self.source.inserting else "source" * self.in_source,
            "read-only" * bool(self.manifest.read_only),
            f"{files.index(self.manifest.file) + 1}/{len(files)}" * (len(files) > 1),
        ]
        return [(", ".join(filter(None, notes)), "dim")]

    def badge(self) -> Span:
        return ("●" * bool(self.state.unsaved), "warning")

    def enter_hint(self) -> str:
        return "Edit" if self._manifest and not self.state.read_only else ""

    def draw(self, width: int, height: int) -> list[Line]:
        view = self.inner()
        if view is None:
            return welcome(self.bench, width)
        room = 4 if height > 20 else 3 if height > 9 else 0
        lines = view.draw(width, height - room - bool(room))
        if room:
            lines += [()] * (height - room - 1 - len(lines))
            lines += [[("─" * width, "border")], *self._help(width)[:room]]
        return lines

    def _help(self, width: int) -> list[Line]:
        key, label = self.key(), self.bench.keymap.label
        parts: list[tuple[str, str, Span]] = []
        if complaint := self.form.editor.complaint:
            parts.append((complaint, "", (" ✗ ", "error")))
        elif (problem := self.problem()) is not None:
            fix = f" ({label('fix')}: {problem.fix.title})" if problem.fix else ""
            if problem.fix and problem.fix.title in problem.message:
                fix = f" ({label('fix')} does that)"
            parts.append((problem.message + fix, "", findings.mark(problem)))
        if self.state.outcome and (
            words := self.state.outcome.ranges.get((self.manifest.file, key))
        ):
            parts.insert(0 if not complaint else 1, (words, "accent", (" ", "")))
        if not self.in_source and self.form.current.kind == "add":
            parts.append((f"{label('add')} adds to whatever the cursor is in.", "dim", (" ", "")))
        elif key:
            parts.append((_about(self.manifest.table, key), "dim", (" ", "")))
        return [
            line for text, role, mark in parts for line in paragraph(text, width - 1, role, mark)
        ]

    def click(self, x: int, y: int, double: bool) -> None:
        if view := self.inner():
            view.click(x, y, double)

    def wheel(self, y: int, lines: int) -> None:
        if view := self.inner():
            view.wheel(y, lines)

    def do_source(self) -> None:
        document, key = self.document, self.key()
        if not self.in_source:
            self.source.go_to_offset(document.offset(*document.place(key)))
        elif not isinstance(document.value, dict):
            fault = document.error
            why = f"line {fault.line} has to be mended" if fault else "the file holds no table"
            raise cannot(f"there is no form yet: {why}")
        self.wants_source = not self.in_source
        if not self.wants_source:
            self.form.build(key)

    def do_next_manifest(self) -> None:
        self._turn(1)

    def do_previous_manifest(self) -> None:
        self._turn(-1)

    def _turn(self, step: int) -> None:
        here = self.manifest.file
        files = [one.file for one in self.state.package.manifests] if self.state.package else []
        if len(files) < 2:
            raise cannot("this package has only one manifest")
        self._follow(files[(files.index(here) + step) % len(files)])


def _about(table: fields.Table, key: Key) -> str:
    """The field's help, or for a list item the list's."""
    field = fields.field_at(table, key)
    if field is None:
        return "Not a field that this format describes. It is kept as it is."
    if not field.help and len(key) > 1:
        return _about(table, key[:-1])
    return field.help + " Required." * (field.required == "error")
