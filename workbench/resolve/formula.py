"""The rules as clauses for the SAT solver, in which a node's number is its variable."""

from collections.abc import Callable, Iterable, Sequence
from typing import Self

from workbench.resolve.catalogue import Catalogue, Node
from workbench.resolve.rules import Rule

# Effort is counted in the solver's steps, not in seconds, so that every machine answers alike.
_MOST_PROPAGATIONS, _MOST_CONFLICTS = 150_000_000, 400_000
_SLICES = 100


class TooTangled(Exception):
    """The search was given up."""


class Formula:
    """Starts with one constraint: at most one candidate for each seat that these nodes are for."""

    def __init__(self, catalogue: Catalogue, nodes: Iterable[Node]) -> None:
        from pysat.solvers import Minicard

        self._solver = Minicard()
        self._top = len(catalogue.nodes)
        self.add: Callable[[list[int]], None] = self._solver.add_clause
        for seat in {node.seat: None for node in nodes}:
            if len(members := catalogue.seats[seat]) > 1:
                self._solver.add_atmost([node.number for node in members], 1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.delete()

    def switch(self) -> int:
        """A new variable, for stating rules that hold only while it is assumed."""
        self._top += 1
        return self._top

    def state(self, owner: Node | None, rules: Iterable[Rule], switch: int | None = None) -> None:
        add = self.add
        unless = [] if owner is None else [-owner.number]
        if switch:
            unless.append(-switch)
        for rule in rules:
            if rule.effect == "need":
                add(unless + [node.number for node in rule.nodes])
            elif rule.effect == "ban":
                for node in rule.nodes:
                    if node is not owner:
                        add([*unless, -node.number])

    def refute(self, assumptions: Sequence[int]) -> set[int] | None:
        """Some of the assumptions that cannot hold together, or None if they all can."""
        solver = self._solver
        while True:
            spent = solver.accum_stats()
            if spent["propagations"] > _MOST_PROPAGATIONS or spent["conflicts"] > _MOST_CONFLICTS:
                raise TooTangled
            # In slices and without the interpreter's lock, so the screen and Ctrl+C stay alive.
            solver.prop_budget(_MOST_PROPAGATIONS // _SLICES)
            solver.conf_budget(_MOST_CONFLICTS // _SLICES)
            satisfiable = solver.solve_limited(assumptions, expect_interrupt=True)
            if satisfiable is not None:
                return None if satisfiable else set(solver.get_core() or ())
