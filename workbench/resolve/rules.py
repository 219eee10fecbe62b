"""What choosing a candidate commits us to, in the three shapes that the search knows."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from workbench.resolve.catalogue import Node

# need: one of the nodes is chosen. wish: the same, if it can be. ban: none of them is.
Effect = Literal["need", "wish", "ban", "nothing"]
Cause = Literal["dependency", "barred", "carrier", "provides", "request", "installed"]

Link = tuple[int | None, str | int]
"""All that the candidates for a seat say about an id; or, with no seat, the goal at a position."""


class Rule:
    """Rules are shared between the candidates that say the same, and compare by identity."""

    __slots__ = ("cause", "effect", "mask", "missing", "name", "nodes", "seat")

    def __init__(
        self,
        effect: Effect,
        nodes: Sequence[Node] = (),
        name: str = "",
        cause: Cause = "dependency",
        missing: bool = False,
    ) -> None:
        self.effect = effect
        self.nodes = nodes  # best first
        self.name = name  # the id that it is about
        self.cause = cause
        self.missing = missing  # nothing at all has that id
        seat = nodes[0].seat if nodes else None
        mask = 0
        for node in nodes:
            mask |= node.bit
            if node.seat != seat:
                seat = None
        self.seat = seat  # if the nodes all share one; only then does the mask mean anything
        self.mask = mask

    def relaxed(self) -> "Rule":
        """What is left of the rule once it need not hold."""
        return Rule("wish", self.nodes, self.name, self.cause) if self.effect == "need" else NOTHING


NOTHING = Rule("nothing")


class Statement(NamedTuple):
    """A rule and who states it: a candidate, or with no owner the user or the target."""

    owner: Node | None
    position: int  # among the owner's rules, which begin with its dependencies; or among the goals
    rule: Rule

    @property
    def link(self) -> Link:
        return (self.owner.seat, self.rule.name) if self.owner else (None, self.position)
