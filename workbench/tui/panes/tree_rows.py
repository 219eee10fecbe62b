"""Lays a resolution out as rows, going only as deep as is unfolded."""

from collections import deque
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from workbench.model.package import Package
from workbench.model.resolution import UNMET, Edge, Resolution
from workbench.tui.drawing.lines import Line, Span

Path = tuple[str, ...]  # the ids from a root down

_OPEN_DEPTH = 2
_OPEN_ROWS = 200
_MARKS: dict[str, tuple[Span, str]] = {
    "ok": (("✓", "ok"), ""),
    "provided": (("✓", "ok"), "in the target"),
    "missing": (("✗", "error"), "missing"),
    "wrong-version": (("≠", "error"), "wrong version"),
    "conflict": (("!", "error"), "cannot go with it"),
    "absent": (("○", "dim"), "not there"),
    "unknown": (("?", "warning"), "unknown"),
}


class TreeRow(NamedTuple):
    path: Path
    lead: str  # the branches to its left
    package: Package | None
    edge: Edge | None = None  # None for a root
    fold: str = ""  # "open", "closed", "repeat" or "cycle"

    @property
    def id(self) -> str:
        return self.package.id if self.package else self.edge.dependency.id if self.edge else ""


def parents(resolution: Resolution) -> dict[Package, tuple[Package, Edge] | None]:
    """How each package is reached by the shortest way; None for one that was asked for."""
    reached: dict[Package, tuple[Package, Edge] | None] = {}
    for starts in (resolution.roots, resolution.others):
        queue = deque(package for package in starts if package not in reached)
        reached.update(dict.fromkeys(queue))
        while queue:
            parent = queue.popleft()
            for edge in resolution.edges.get(parent, ()):
                if edge.package is not None and edge.package not in reached:
                    reached[edge.package] = (parent, edge)
                    queue.append(edge.package)
    return reached


def _leading_to(resolution: Resolution, packages: Iterable[Package]) -> set[Package]:
    reached, found = parents(resolution), set()
    for package in packages:
        while package not in found:
            found.add(package)
            if step := reached.get(package):
                package = step[0]
    return found


def _matches(edge: Edge, query: str) -> bool:
    name = edge.package.name if edge.package else ""
    return query in f"{edge.dependency.id} {name}".casefold()


def tree_rows(resolution: Resolution, folds: Mapping[Path, bool], query: str) -> list[TreeRow]:
    """The way to trouble starts unfolded. A query keeps the matches and the ways to them."""
    edges = resolution.edges

    def notable(edge: Edge) -> bool:
        return _matches(edge, query) if query else edge.status in UNMET

    ways = _leading_to(resolution, (one for one in edges if any(map(notable, edges[one]))))
    rows: list[TreeRow] = []
    unfolded: dict[Package, Path] = {}
    pending = [(TreeRow((root.id,), "", root), "") for root in reversed(resolution.roots)]
    while pending:
        row, indent = pending.pop()
        package = row.package
        below = edges.get(package, ()) if package else ()
        if query:
            below = tuple(edge for edge in below if notable(edge) or edge.package in ways)
        if package is None or not below:
            rows.append(row)
        elif package in unfolded:
            looped = row.path[: len(unfolded[package])] == unfolded[package]
            rows.append(row._replace(fold="cycle" if looped else "repeat"))
        else:
            usually = (len(row.path) <= _OPEN_DEPTH or package in ways) and len(rows) < _OPEN_ROWS
            is_open = bool(query) or folds.get(row.path, usually)
            rows.append(row._replace(fold="open" if is_open else "closed"))
            if is_open:
                unfolded[package] = row.path
                for at, edge in enumerate(reversed(below)):
                    path, lead = (*row.path, edge.dependency.id), indent + ("├ " if at else "└ ")
                    deeper = (indent + ("│ " if at else "  "))[-60:]
                    pending.append((TreeRow(path, lead, edge.package, edge), deeper))
    return rows


def tree_line(row: TreeRow, installed: Collection[Package]) -> Line:
    line: list[Span] = [(" " + row.lead, "border")]
    package, edge = row.package, row.edge
    notes = []
    if edge is None:
        line.append((package.name or package.id if package else "", "bold"))
        line.append((f" {package.version}" if package else "", ""))
    else:
        dependency = edge.dependency
        mark, words = _MARKS[edge.status]
        if edge.status in UNMET and (
            dependency.soft or dependency.kind in ("recommended", "conflicts")
        ):
            mark = (mark[0], "warning")
        line += [mark, (f" {row.id}", ""), (f" {edge.version}" if edge.version else "", "")]
        if edge.status in UNMET:
            line.append((f"  {words}", mark[1]))
        wanted = dependency.range.text if dependency.range else ""
        kind = "" if dependency.kind == "required" or dependency.note else dependency.kind
        notes = [wanted, kind, dependency.note, "" if edge.status in UNMET else words]
        if dependency.remotes and edge.status in UNMET and "download" not in dependency.note:
            notes.append("can be downloaded")
    notes.append("installed" if package in installed else "")
    notes.append({"repeat": "↑ shown above", "cycle": "↻ cycle"}.get(row.fold, ""))
    line.append((" ▸" if row.fold == "closed" else "", "accent"))
    return [*line, ("  " + ", ".join(filter(None, notes)), "dim")]
