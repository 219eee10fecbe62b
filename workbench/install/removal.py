"""Plans a removal: the named packages, and the dependencies that only they needed."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.formats.registry import NAMES, format_named, relations_of
from workbench.install.ledger import Entry
from workbench.install.plan import Plan
from workbench.install.planning import Wish, make_plan
from workbench.install.recorded import with_bundled
from workbench.install.state import TargetState, installed_in
from workbench.model.context import Context
from workbench.model.layout import Artifact, Toolbox
from workbench.model.package import Package
from workbench.model.problem import Problem, problem, refused
from workbench.model.relations import Dependency
from workbench.model.wording import did_you_mean, listed

NOT_INSTALLED = Code(
    "not-installed", "error", "The package to remove is not one that we installed."
)
STILL_NEEDED = Code("still-needed", "error", "Another installed package needs the one to remove.")
NO_LONGER_NEEDED = Code("no-longer-needed", "note", "A dependency goes with its last dependent.")


def plan_removal(
    state: TargetState,
    ids: Sequence[str],
    context: Context,
    *,
    tools: Toolbox,
    find: Callable[[Artifact], Blob | None],
) -> Plan:
    context = context._replace(game=context.game or state.game)
    problems: list[Problem] = []
    named: list[Package] = []
    for id in ids:
        matches = [entry for entry in state.ledger.entries if _is(entry.installed.package, id)]
        named += [entry.installed.package for entry in matches if not entry.carried]
        if all(entry.carried for entry in matches):
            problems.append(_not_ours(state, id, context, carried=bool(matches)))
    wishes = {}
    for format in dict.fromkeys(package.format for package in named):
        try:
            staying = _staying(state, format, set(named), context, problems)
        except Refusal as refusal:
            problems.append(refused(refusal))
            continue
        wishes[format] = [
            Wish(e.installed.package, e.installed.explicit, e.carried) for e in staying
        ]
    title = f"remove {listed(dict.fromkeys([package.title for package in named] or ids))}"
    return make_plan(state, wishes, context, title=title, tools=tools, find=find, problems=problems)


def _is(package: Package, id: str) -> bool:
    normalise = format_named(package.format).normalise
    return normalise(package.id) == normalise(id)


def _not_ours(state: TargetState, id: str, context: Context, *, carried: bool) -> Problem:
    if carried:
        return problem(NOT_INSTALLED, f"{id} is nested in another package; remove that one")
    for name in NAMES:
        try:
            if any(_is(other.package, id) for other in state.unmanaged(name, context)):
                message = f"another installer put {id} in {state.target.label}; remove it with that"
                return problem(NOT_INSTALLED, message)
        except Refusal:
            continue
    hint = did_you_mean(id, (part.package.id for part in state.managed))
    return problem(NOT_INSTALLED, f"{id} is not installed in {state.target.label}{hint}")


class _Shelf:
    """Packages by every id that they, or the packages nested in them, answer to."""

    def __init__(self, format: str, packages: Iterable[Package], context: Context) -> None:
        self._normalise, self._context = format_named(format).normalise, context
        self._by_id: dict[str, list[tuple[Package, Package]]] = {}
        for holder in packages:
            for package in with_bundled(holder, context):
                for id in (package.id, *package.provides):
                    self._by_id.setdefault(self._normalise(id), []).append((package, holder))

    def meeting(self, need: Dependency) -> list[Package]:
        return [
            holder
            for id in need.ids
            for package, holder in self._by_id.get(self._normalise(id), ())
            if need.range is None
            or need.unsure
            or not package.version_known
            or need.range.admits(package.version)
        ]

    def needs(self, holder: Package) -> Iterator[Dependency]:
        for package in with_bundled(holder, self._context):
            for need in relations_of(package, self._context).dependencies:
                if need.kind in ("required", "recommended") and not need.fact:
                    yield need

    def reach(self, roots: Iterable[Package]) -> set[Package]:
        reached = set(roots)
        pending = list(reached)
        while pending:
            for need in self.needs(pending.pop()):
                found = set(self.meeting(need)) - reached
                reached |= found
                pending += found
        return reached


def needed_by(
    format: str, roots: Iterable[Package], among: Iterable[Package], context: Context
) -> set[Package]:
    """The roots, and all of `among` that they require or recommend, directly or not."""
    return _Shelf(format, among, context).reach(roots)


def _staying(
    state: TargetState, format: str, named: set[Package], context: Context, problems: list[Problem]
) -> list[Entry]:
    entries = [e for e in state.ledger.entries if e.installed.package.format == format]
    ours = [entry.installed for entry in entries if not entry.carried]
    theirs = [part.package for part in installed_in(state, format, context) if not part.managed]
    before = _Shelf(format, [*theirs, *(part.package for part in ours)], context)
    rest = [part for part in ours if part.package not in named]
    roots = [*theirs, *(part.package for part in rest if part.explicit)]
    needed = _Shelf(format, [*theirs, *(part.package for part in rest)], context).reach(roots)
    staying = [part.package for part in rest if part.package in needed]
    for part in rest:
        if part.package not in needed:
            message = f"{part.package.title} goes too, since nothing needs it any more"
            problems.append(problem(NO_LONGER_NEEDED, message))

    # What one of ours had replaced comes back, and may serve instead.
    leaving = [part.package for part in ours if part.package not in needed]
    restored = [
        other.package
        for other in state.unmanaged(format, context)
        if any(_is(package, other.package.id) for package in leaving)
    ]
    after = _Shelf(format, [*theirs, *restored, *staying], context)
    for package in (*theirs, *staying):
        for need in after.needs(package):
            lost = [] if after.meeting(need) else before.meeting(need)
            if lost and need.kind == "required" and not need.soft:
                message = f"{package.title} needs {need.id}; remove it too, or keep {lost[0].id}"
                problems.append(problem(STILL_NEEDED, message))

    nested = {n.title for holder in (*theirs, *staying) for n in with_bundled(holder, context)}
    return [
        entry
        for entry in entries
        if entry.installed.package in needed
        or (entry.carried and entry.installed.package.title in nested)
    ]
