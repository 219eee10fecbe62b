"""Turns requests, the installed set and relationships into rules, as they are reached."""

from collections.abc import Iterator, Sequence, Set

from workbench.model.package import Package
from workbench.model.relations import Dependency
from workbench.model.resolution import UNMET, Request, Universe
from workbench.resolve.catalogue import Catalogue, Node
from workbench.resolve.matching import Matcher, TargetFacts, is_binding, matches
from workbench.resolve.rules import NOTHING, Rule, Statement


class Graph:
    """One resolution's view of the universe.

    An installed package is excused the rules that the target already breaks, unless it is
    among those `held` to all of them.
    """

    def __init__(self, requests: Sequence[Request], universe: Universe, held: Set[Package]) -> None:
        self.requests = requests
        self.universe = universe
        self.catalogue = Catalogue(universe, (p for request in requests for p in request.among))
        self.facts = TargetFacts(universe, requests)
        self.excused: dict[Node, set[int]] = {}  # the positions of the rules let go
        self.reached: list[Node] = []  # all that could be chosen, nearest first, once explored
        self.reached_rules: dict[Rule, None] = {}  # what they need and wish for
        self._excusable = self.catalogue.installed - held
        self._matcher = Matcher()
        self._shared: dict[tuple[object, ...], Rule] = {}
        # In a fixed order, so that the order of a ledger or a folder cannot change the answer.
        by_id = sorted(universe.installed, key=lambda package: (package.id, package.version))
        self.installed = [self.catalogue.node(package) for package in by_id]
        self.goals = self._goals()

    def request_at(self, position: int) -> Request:
        """The goals are one for each installed package, then one for each request."""
        return self.requests[position - len(self.installed)]

    def rules(self, node: Node) -> list[Rule]:
        """One rule for each of the node's dependencies, in their order, and then any others."""
        if node.rules is None:
            rules = [*map(self.rule, node.relations.dependencies)]
            if node.relations.barred or node.carriers or node.package.provides:
                rules += self._further_rules(node)
            if node.package in self._excusable:
                self._excuse(node, rules)
            node.rules = rules
        return node.rules

    def rule(self, dependency: Dependency) -> Rule:
        d = dependency
        # The nodes keep every range alive, so its address is a key, and a far cheaper one.
        key = (d.id, d.kind, id(d.range), d.lookups, d.pinned, d.fact, d.soft, d.unsure)
        rule = self._shared.get(key)
        if rule is None:
            rule = self._shared[key] = self._translate(dependency)
        return rule

    def explore(self) -> None:
        """Reach every candidate that could be chosen, and other versions of those asked for."""
        while True:
            if self.catalogue.stale:
                self.catalogue.refresh()
                self._shared.clear()
                self.goals = self._goals()
            seeds = [node for goal in self.goals for node in goal.nodes]
            for request in self.requests:
                seeds += self.catalogue.pool(self.universe.normalise(request.id))
            self.reached = self._closure(seeds)
            if not self.catalogue.stale:
                return

    def relax_missing(self) -> None:
        for rules in (self.goals, *map(self.rules, self.reached)):
            for position, rule in enumerate(rules):
                if rule.missing:
                    rules[position] = NOTHING

    def relax(self, statement: Statement) -> None:
        rules = self.goals if statement.owner is None else self.rules(statement.owner)
        rules[statement.position] = statement.rule.relaxed()

    def _closure(self, seeds: list[Node]) -> list[Node]:
        order = list(dict.fromkeys(seeds))
        seen = set(order)
        followed = self.reached_rules = {}
        for node in order:
            for rule in self.rules(node):
                if rule not in followed and rule.effect != "ban":
                    followed[rule] = None
                    if not seen.issuperset(rule.nodes):
                        order += (option for option in rule.nodes if option not in seen)
                        seen.update(rule.nodes)
        return order

    def _goals(self) -> list[Rule]:
        return [*map(self._staying, self.installed), *map(self._requested, self.requests)]

    def _staying(self, node: Node) -> Rule:
        others = (other for other in self.catalogue.pool(node.name) if other.seat == node.seat)
        return Rule("need", tuple(dict.fromkeys((node, *others))), node.name, "installed")

    def _requested(self, request: Request) -> Rule:
        wanted = Dependency(request.id, range=request.range)
        name = self.universe.normalise(request.id)
        named = [*dict.fromkeys(map(self.catalogue.exactly, request.among))]
        known = self.catalogue.newest_first(named) or self.catalogue.pool(name)
        options = self._matcher.possible(wanted, known)
        return Rule("need", options, name, "request", missing=not known)

    def _translate(self, dependency: Dependency) -> Rule:
        name = self.universe.normalise(dependency.id)
        kind, binding = dependency.kind, is_binding(dependency)
        if self.facts.decide(dependency):
            status = self.facts.edge(dependency).status
            if binding and status in UNMET:
                return Rule("need", (), name, missing=status == "missing")
            return NOTHING
        if kind == "required" or (kind == "recommended" and self.universe.with_recommended):
            known = self.catalogue.known(dependency)
            options = self._matcher.possible(dependency, known)
            return Rule("need" if binding else "wish", options, name, missing=binding and not known)
        if not binding:
            return NOTHING
        unwelcome = kind == "breaks"
        known = self.catalogue.known(dependency)
        return Rule("ban", [n for n in known if matches(dependency, n.package) is unwelcome], name)

    def _further_rules(self, node: Node) -> Iterator[Rule]:
        if node.relations.barred:
            yield Rule("need", (), cause="barred")
        if node.carriers:
            yield Rule("need", node.carriers, cause="carrier")
        for name in self.catalogue.names(node.package):
            if name != node.name:
                yield self._sole_provider(node, name)

    def _sole_provider(self, node: Node, name: str) -> Rule:
        key = (node.seat, name)
        if key not in self._shared:
            rivals = [
                other
                for other in self.catalogue.pool(name)
                if other.seat != node.seat and other.relations.slot == node.relations.slot
            ]
            self._shared[key] = Rule("ban", rivals, name, "provides")
        return self._shared[key]

    def _was_met(self, node: Node, position: int) -> bool:
        """Whether a package that is being replaced met this need, so that the request breaks it."""
        return any(
            wanted.kind == "required"
            and not set(self.catalogue.lookups(wanted)).isdisjoint(self.catalogue.names(old))
            and matches(wanted, old) is not False
            for wanted in node.relations.dependencies[position : position + 1]
            for old in self.universe.replaced
        )

    def _excuse(self, node: Node, rules: list[Rule]) -> None:
        installed = self.catalogue.installed
        for position, rule in enumerate(rules):
            if rule.effect == "ban":
                broken = any(n.package in installed and n is not node for n in rule.nodes)
            else:
                broken = rule is not NOTHING and not any(
                    holder.package in installed for n in rule.nodes for holder in (n, *n.carriers)
                )
            if broken and not self._was_met(node, position):
                rules[position] = NOTHING
                self.excused.setdefault(node, set()).add(position)
