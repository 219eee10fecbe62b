"""The workspace's packages, by format."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, NamedTuple

from workbench.formats.registry import NAMES, format_named
from workbench.model.package import Package
from workbench.project.settings import GROUP
from workbench.tui.drawing.lines import SEVERITY_MARKS, Line, Span, spread, width_of
from workbench.tui.panes.pane import PaneView
from workbench.tui.views.view import Rows, cannot

if TYPE_CHECKING:
    from workbench.tui.app import Workbench


class _Row(NamedTuple):
    name: str  # a package's main file, or a format's name
    depth: int
    children: int = 0


class Packages(PaneView, Rows):
    name = "Packages"
    scope = "packages"
    watches = ("workspace", "selected", "unsaved", "findings", "choices", "updates", "loading")

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.rows: list[_Row] = []
        self._flipped: set[str] = set()  # formats start open, and listings of versions closed
        self._files: list[str] = []
        self._unsaved: set[str] = set()
        self.changed("workspace")

    def minds(self, reactive: str) -> bool:
        if reactive == "unsaved":
            was, self._unsaved = self._unsaved, set(self.state.unsaved)
            return was != self._unsaved
        return True

    def changed(self, reactive: str) -> None:
        if (
            reactive == "workspace"
            and (files := list(self.state.workspace.editable)) != self._files
        ):
            self._files = files
            self._build()
        elif reactive == "selected" and self._here() != self.state.selected:
            self._build()
            if self._here() != self.state.selected and (package := self.state.package):
                # Selected from elsewhere, and hidden by the filter or a fold.
                self.query = ""
                self._flipped.discard(package.format)
                self._build()

    def _here(self) -> str | None:
        return self.rows[self.cursor].name if self.cursor < len(self.rows) else None

    def _build(self, stay: str | None = None) -> None:
        groups: dict[str, list[Package]] = {name: [] for name in (*NAMES, GROUP)}
        for package in self.state.workspace.editable.values():
            if not self.query or self.query in f"{package.name} {package.title}".casefold():
                groups[package.format].append(package)
        self.rows = []
        for name, packages in groups.items():
            if packages:
                self.rows.append(_Row(name, 0, len(packages)))
                if name not in self._flipped or self.query:
                    self._add(packages)
        wanted = stay or self.state.selected
        found = (index for index, row in enumerate(self.rows) if row.name == wanted)
        self.cursor = next(found, min(self.cursor, max(0, len(self.rows) - 1)))

    def _add(self, packages: list[Package]) -> None:
        versions: dict[tuple[str, str], list[Package]] = {
            (one.id, one.files.root): [] for one in packages if one.abstract
        }
        tops: list[Package] = []
        for package in packages:
            listing = versions.get((package.id, package.files.root)) if versions else None
            (tops if listing is None or package.abstract else listing).append(package)
        for package in tops:
            inner = versions.get((package.id, package.files.root), []) if package.abstract else []
            self.rows.append(_Row(package.file, 1, len(inner)))
            if inner and (
                package.file in self._flipped or any(v.file == self.state.selected for v in inner)
            ):
                newest_first = format_named(package.format).newest_first(inner)
                self.rows += [_Row(version.file, 2) for version in newest_first]

    def count(self) -> int:
        return len(self.rows)

    def _is_open(self, index: int) -> bool:
        return index + 1 < len(self.rows) and self.rows[index + 1].depth > self.rows[index].depth

    def row(self, index: int, width: int) -> Line:
        state, row = self.state, self.rows[index]
        arrow = "▾" if self._is_open(index) else "▸"
        package = state.workspace.editable.get(row.name)
        if row.depth == 0 or package is None:
            return [(f" {arrow} ", "dim"), (row.name, "bold")]
        severity = state.findings.worst.get(row.name, "note")
        mark: Span = (" ", "") if severity == "note" else (SEVERITY_MARKS[severity], severity)
        label = package.version if row.depth == 2 else package.name or package.id
        line = [("  " * (row.depth - 1) + " ", ""), mark, (" ", ""), (label, "")]
        signs: list[Span] = []
        if any(manifest.file in state.unsaved for manifest in package.manifests):
            signs.append((" ●", "warning"))
        if row.name in state.updates:
            signs.append((" ↑", "accent"))
        if row.name in state.choices.marked:
            line[0] = (line[0][0][:-1] + "◆", "accent")
        detail = f"{arrow}{row.children}" if row.children else package.version * (row.depth == 1)
        if row.children or width_of(label + detail) + 5 + 2 * len(signs) <= width:
            signs.append((f" {detail}", "dim"))
        return spread(line, [*signs, (" ", "")], width)

    def draw(self, width: int, height: int) -> list[Line]:
        if not self.rows:
            return [[(" no package matches" if self.query else " none yet", "dim")]]
        return Rows.draw(self, width, height)

    def aside(self) -> Line:
        if self.state.loading:
            return [("reading…", "warning")]
        marked = len(self.state.choices.marked)
        return [(f"◆{marked}", "accent")] if marked else []

    def enter_hint(self) -> str:
        return "Open"

    def moved(self) -> None:
        if self.rows[self.cursor].depth:
            self.state.select(self.rows[self.cursor].name)

    def searched(self) -> None:
        self._build()
        if self.query and self._here() != self.state.selected:
            self.go(1)

    def _flip(self) -> None:
        name = self.rows[self.cursor].name
        self._flipped ^= {name}
        self._build(name)

    def do_enter(self) -> None:
        if self.rows and not self.rows[self.cursor].depth:
            self._flip()
        else:
            self.bench.activate("metadata")

    def do_right(self) -> None:
        if self.rows and self.rows[self.cursor].children and not self._is_open(self.cursor):
            self._flip()

    def do_left(self) -> None:
        if self._is_open(self.cursor):
            self._flip()
        elif self.rows and (depth := self.rows[self.cursor].depth):
            self.seek(lambda index: self.rows[index].depth < depth, self.cursor, -1)

    def do_back(self) -> bool:
        if super().do_back():
            return True
        if marked := bool(self.state.choices.marked):
            self.state.choose(self.state.choices._replace(marked=()))
        return marked

    def do_mark(self) -> None:
        state, here = self.state, self._here() or ""
        if here in NAMES:
            files = [one.file for one in state.workspace.of_format(here)]
        elif (package := state.workspace.editable.get(here)) and package.format != GROUP:
            files = [here]
        else:
            raise cannot("only packages can be marked")
        marked, these = state.choices.marked, set(files)
        if these <= set(marked):
            marked = tuple(file for file in marked if file not in these)
        else:
            marked = tuple(dict.fromkeys((*marked, *files)))
        state.choose(state.choices._replace(marked=marked))

    def do_copy(self) -> None:
        if (package := self.state.package) is None:
            raise cannot("no package is selected")
        self.bench.copy(os.fspath(package.files.root), "the package's path")
