"""The candidates met so far, by the ids that they answer to and in order of preference."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from workbench.model.package import Package
from workbench.model.relations import Dependency, Relations
from workbench.model.resolution import Universe

if TYPE_CHECKING:
    from workbench.resolve.rules import Rule

Seat = list["Node"]
"""Candidates of which at most one is chosen: the versions of one id in one slot."""


class Node:
    """A candidate. Sets of the candidates for one seat are kept as masks of their bits."""

    __slots__ = (
        "bit",
        "carriers",
        "name",
        "number",
        "package",
        "relations",
        "rules",
        "seat",
        "version",
    )

    def __init__(
        self, package: Package, relations: Relations, name: str, number: int, seat: int, bit: int
    ) -> None:
        self.package = package
        self.relations = relations
        self.name = name
        self.version = package.version if package.version_known else None
        self.number = number
        self.seat = seat
        self.bit = bit
        self.carriers: tuple[Node, ...] = ()  # the packages that bundle it
        self.rules: list[Rule] | None = None

    def __repr__(self) -> str:
        return self.package.title


class Catalogue:
    """Asks the universe about an id only when something mentions it."""

    def __init__(self, universe: Universe, named: Iterable[Package]) -> None:
        self.universe = universe
        self.nodes: dict[Package, Node] = {}
        self.seats: list[Seat] = []
        self.installed = frozenset(universe.installed)
        # A bundled or pinned package turned up after a pool that it belongs in was handed out.
        self.stale = False
        self._seat_numbers: dict[tuple[str, str], int] = {}
        self._pools: dict[str, tuple[Node, ...]] = {}
        self._named: defaultdict[str, list[Package]] = defaultdict(list)
        self._found: defaultdict[str, list[Node]] = defaultdict(list)
        self._by_origin: dict[tuple[str, str, str], Package] = {}
        for package in named:
            if self._by_origin.setdefault(_origin(package), package) is package:
                for name in self.names(package):
                    self._named[name].append(package)

    def names(self, package: Package) -> Iterable[str]:
        """Every id that a package answers to, normalised."""
        return dict.fromkeys(map(self.universe.normalise, (package.id, *package.provides)))

    def lookups(self, dependency: Dependency) -> Iterable[str]:
        return map(self.universe.normalise, dependency.ids)

    def known(self, dependency: Dependency) -> Sequence[Node]:
        """What a dependency could mean, whatever its range, best first."""
        if dependency.pinned is not None:
            return (self.exactly(dependency.pinned),)
        if not dependency.lookups:
            return self.pool(self.universe.normalise(dependency.id))
        return tuple(dict.fromkeys(n for name in self.lookups(dependency) for n in self.pool(name)))

    def pool(self, name: str) -> tuple[Node, ...]:
        """Installed first; then the id's own versions, newest first; providers; bundled copies."""
        pool = self._pools.get(name)
        if pool is None:
            offered = self.universe.candidates(name)
            if name in self._named:
                offered = [*dict.fromkeys((*self._named[name], *offered))]
            if len(offered) > 1:
                offered = self.universe.newest_first(offered)
            nodes = [*map(self.node, offered)]
            if any(node.name != name or node.package in self.installed for node in nodes):
                nodes.sort(key=lambda n: (n.package not in self.installed, n.name != name, n.name))
            if name in self._found:
                nodes += self.newest_first([n for n in self._found[name] if n not in nodes])
            pool = self._pools[name] = tuple(nodes)
        return pool

    def newest_first(self, nodes: list[Node]) -> list[Node]:
        if len(nodes) < 2:
            return [*nodes]
        ordered = self.universe.newest_first([node.package for node in nodes])
        return [self.nodes[package] for package in ordered]

    def exactly(self, package: Package) -> Node:
        """The node of a package given by path. A format may read one file twice, as in a cycle."""
        origin = _origin(package)
        if origin in self._by_origin:
            return self.node(self._by_origin[origin])
        self._by_origin[origin] = package
        node = self.node(package)
        self._announce(node)
        return node

    def node(self, package: Package) -> Node:
        node = self.nodes.get(package)
        if node is None:
            node = self._add(package)
            if node.relations.bundled:
                self._unpack(node)
        return node

    def refresh(self) -> None:
        """Forget all that was worked out from the pools, so that latecomers take part."""
        self.stale = False
        self._pools.clear()
        for node in self.nodes.values():
            node.rules = None

    def _add(self, package: Package) -> Node:
        relations = self.universe.relations(package)
        name = self.universe.normalise(package.id)
        seat = self._seat_numbers.setdefault((name, relations.slot), len(self.seats))
        if seat == len(self.seats):
            self.seats.append([])
        members = self.seats[seat]
        node = Node(package, relations, name, len(self.nodes) + 1, seat, 1 << len(members))
        members.append(node)
        self.nodes[package] = node
        return node

    def _unpack(self, carrier: Node) -> None:
        inside = list(carrier.relations.bundled)
        for package in inside:
            node = self.nodes.get(package)
            if node is None:
                node = self._add(package)
                self._announce(node)
            elif carrier in node.carriers or not node.carriers:
                continue
            self.stale |= node.rules is not None
            node.carriers += (carrier,)
            inside += node.relations.bundled

    def _announce(self, node: Node) -> None:
        for name in self.names(node.package):
            self._found[name].append(node)
            self.stale |= name in self._pools


def _origin(package: Package) -> tuple[str, str, str]:
    return (package.id, package.version, package.file)
