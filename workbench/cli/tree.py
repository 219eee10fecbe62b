"""`tree`: what packages need, as a tree whose marks do not rely on colour."""

from argparse import Namespace
from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any

from workbench.cli.console import Console, Piece, Style
from workbench.cli.targets import answer_for
from workbench.errors import Code
from workbench.formats.registry import format_named
from workbench.model.ordering import children_first
from workbench.model.package import Package
from workbench.model.problem import Problem, has_errors, problem
from workbench.model.relations import AGAINST
from workbench.model.resolution import Edge, Resolution
from workbench.model.wording import did_you_mean
from workbench.project.resolving import Answer

NOT_IN_TREE = Code("not-in-tree", "error", "Nothing that was asked for needs that package.")

_MARKS: dict[str, tuple[str, Style, str]] = {
    "ok": ("✓", "green", ""),
    "provided": ("✓", "green", "provided by the target"),
    "missing": ("✗", "red", "missing"),
    "wrong-version": ("≠", "red", "wrong version"),
    "conflict": ("!", "red", "present"),
    "absent": ("·", "dim", "not there"),
    "unknown": ("?", "yellow", "cannot tell"),
}
# Indenting further would make the output of a long chain grow with the square of its length.
_DEEPEST_INDENT = 40


def run(options: Namespace, console: Console) -> int:
    _, answer = answer_for(options, console)
    shown = {name: _with_present(found) for name, found in answer.resolutions.items()}
    answer = answer._replace(resolutions=shown)
    problems: list[Problem] = list(answer.problems)
    leading = _leading_to(options.why, answer) if options.why is not None else None
    if leading is not None and not leading:
        ids = [one.id for found in answer.resolutions.values() for one in found.packages]
        message = f'nothing here needs "{options.why}"{did_you_mean(options.why, ids)}'
        problems.append(problem(NOT_IN_TREE, message))
    if not options.json:
        for resolution in answer.resolutions.values():
            for row in _rows(resolution, options.why, leading, console):
                console.say(*row)
        return console.finish(not has_errors(problems), problems)
    fields: dict[str, Any] = {"packages": list(_data(answer))}
    if leading is not None:
        chosen = (one for found in answer.resolutions.values() for one in found.packages)
        fields["why"] = [package.id for package in chosen if package in leading]
    return console.finish(not has_errors(problems), problems, **fields)


def _needed(edge: Edge, chosen: Collection[Package]) -> Package | None:
    """The package that an edge brings in or is content with."""
    wanted = edge.dependency.kind not in AGAINST and edge.package in chosen
    return edge.package if wanted else None


def _with_present(resolution: Resolution) -> Resolution:
    """Also list what the target holds that meets an optional edge, such as its loader."""
    if not resolution.others:
        return resolution
    asked, present = set(resolution.packages), {*resolution.packages, *resolution.others}

    def met(package: Package) -> Iterator[Package]:
        for edge in resolution.edges.get(package, ()):
            if needed := _needed(edge, present if edge.status == "ok" else asked):
                yield needed

    ordered = children_first(resolution.packages, met)
    return resolution._replace(packages=(*ordered,)) if len(ordered) > len(asked) else resolution


def _data(answer: Answer) -> Iterator[dict[str, Any]]:
    for format, resolution in answer.resolutions.items():
        chosen = set(resolution.packages)
        copies = Counter(package.id for package in chosen)
        present = {part.package for part in answer.installed[format]}
        for package in resolution.packages:
            edges = resolution.edges.get(package, ())
            needed = dict.fromkeys(filter(None, (_needed(edge, chosen) for edge in edges)))
            yield {
                "id": package.id,
                "version": package.version,
                "dependencies": [
                    f"{one.id}@{one.version}" if copies[one.id] > 1 else one.id for one in needed
                ],
                "format": format,
                "installed": package in present,
                "edges": [
                    {
                        "id": dependency.id,
                        "kind": dependency.kind,
                        "range": dependency.range and dependency.range.text,
                        "status": status,
                        "note": dependency.note,
                    }
                    for dependency, status, *_ in edges
                ],
            }


def _names(id: str, edge: Edge, format: str) -> bool:
    normalise = format_named(format).normalise
    ids = (edge.dependency.id, edge.package.id) if edge.package else (edge.dependency.id,)
    return normalise(id) in map(normalise, ids) and edge.dependency.kind not in AGAINST


def _leading_to(id: str, answer: Answer) -> set[Package]:
    """The packages with this id, and all that need one of them, directly or not."""
    found: set[Package] = set()
    for format, resolution in answer.resolutions.items():
        normalise, chosen = format_named(format).normalise, set(resolution.packages)
        users: dict[Package | None, list[Package]] = {}
        pending = [package for package in chosen if normalise(package.id) == normalise(id)]
        for package in chosen:
            for edge in resolution.edges.get(package, ()):
                users.setdefault(_needed(edge, chosen), []).append(package)
                if _names(id, edge, format):
                    pending.append(package)
        while pending:
            if (package := pending.pop()) not in found:
                found.add(package)
                pending += users.get(package, ())
    return found


def _rows(
    resolution: Resolution, why: str | None, leading: set[Package] | None, console: Console
) -> Iterator[tuple[Piece, ...]]:
    chosen, expanded = set(resolution.packages), set[Package]()

    def edges_of(package: Package) -> list[Edge]:
        return [
            edge
            for edge in resolution.edges.get(package, ())
            if leading is None
            or _needed(edge, chosen) in leading
            or _names(why or "", edge, package.format)
        ]

    def below(package: Package, indent: str, depth: int) -> list[tuple[Edge, str, bool, int]]:
        expanded.add(package)
        edges = edges_of(package)[::-1]
        return [(edge, indent, not index, depth) for index, edge in enumerate(edges)]

    for root in resolution.roots:
        if leading is not None and root not in leading:
            continue
        repeated = root in expanded and edges_of(root)
        asked = "  (asked for)" if leading is not None else ""
        yield (root.title, "bold"), ("  (see above)" if repeated else asked, "dim")
        pending = [] if repeated else below(root, "", 1)
        above = {root: 0}  # the packages on the way down, with their depths
        while pending:
            edge, indent, last, depth = pending.pop()
            while next(reversed(above.values())) >= depth:
                above.popitem()
            package, again = _needed(edge, chosen), ""
            if package in above:
                again = "cycle"
            elif package and package in expanded:
                again = "see above" if edges_of(package) else ""
            elif package:
                above[package] = depth
                deeper = "" if depth >= _DEEPEST_INDENT else "   " if last else "│  "
                pending += below(package, indent + deeper, depth + 1)
            level = f"[{depth}] " if depth > _DEEPEST_INDENT else ""
            lines = console.signs(f"{indent}{'└─' if last else '├─'} {level}")
            yield (lines, "dim"), *_label(edge, again, console)


def _label(edge: Edge, again: str, console: Console) -> tuple[Piece, ...]:
    dependency = edge.dependency
    mark, style, verdict = _MARKS[edge.status]
    id = edge.package.id if edge.package else dependency.id
    kind = "needs" if dependency.kind == "required" else dependency.kind
    wish = [dependency.id] * (id != dependency.id)
    wish += [dependency.range.text] if dependency.range else []
    # A format's note on an edge without a range, such as "loader", says all there is to say.
    obvious = dependency.range is None and dependency.note and kind not in AGAINST
    words = "" if obvious or (kind == "needs" and not wish) else " ".join([kind, *wish])
    remarks = ", ".join(filter(None, (words, dependency.note, again)))
    return (
        (console.signs(mark), style),
        f" {id} {edge.version}".rstrip(),
        (f"  {verdict}" if verdict else "", style),
        (f"  ({remarks})" if remarks else "", "dim"),
    )
