"""The rules as clauses for the SAT solver, in which a node's number is its variable."""

from collections.abc import Iterable, Sequence
from typing import Self

from workbench.resolve.catalogue import Catalogue, Node
from workbench.resolve.rules import Rule

# Effort is counted in the solver's steps, not in seconds, so that every machine answers alike.
_STEPS_IN_ALL = 400_000_000
_STEPS_AT_A_TIME = 5_000_000


class TooTangled(Exception):
    """The search was given up."""


class Formula:
    def __init__(self, catalogue: Catalogue, seats: Iterable[int]) -> None:
        from pysat.solvers import Minicard

        self._solver = Minicard()
        self._top = len(catalogue.nodes)
        self._steps_left = _STEPS_IN_ALL
        self._numbers: dict[Rule, list[int]] = {}
        self.add = self._solver.add_clause
        for seat in seats:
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

    def state(self, owner: Node | None, rule: Rule, switch: int | None = None) -> None:
        unless = [] if owner is None else [-owner.number]
        if switch:
            unless.append(-switch)
        if rule.effect == "need":
            numbers = self._numbers.get(rule)
            if numbers is None:
                numbers = self._numbers[rule] = [node.number for node in rule.nodes]
            self.add(unless + numbers)
        elif rule.effect == "ban":
            for node in rule.nodes:
                if node is not owner:
                    self.add([*unless, -node.number])

    def refute(self, assumptions: Sequence[int]) -> set[int] | None:
        """Some of the assumptions that cannot hold together, or None if they all can."""
        solver = self._solver
        while self._steps_left > 0:
            # In slices and without the interpreter's lock, so the screen and Ctrl+C stay alive.
            solver.prop_budget(_STEPS_AT_A_TIME)
            satisfiable = solver.solve_limited(assumptions, expect_interrupt=True)
            if satisfiable is not None:
                return None if satisfiable else set(solver.get_core() or ())
            self._steps_left -= _STEPS_AT_A_TIME
        raise TooTangled
