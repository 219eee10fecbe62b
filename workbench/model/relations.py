"""What a package needs and what it cannot stand, in terms that belong to no format."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

from workbench.model.package import Package
from workbench.model.problem import Place, Problem
from workbench.versions import Range

# required: add a match or fail. recommended: offer it, and warn if absent or mismatched.
# suggested: never added, but must match if present. conflicts: a match warns. breaks: it refuses.
Relationship = Literal["required", "recommended", "suggested", "conflicts", "breaks"]
AGAINST = ("conflicts", "breaks")


class Remote(NamedTuple):
    """Where a package is published.

    The details by service: url {url}; github {user, repository, asset?, use_tag?};
    gamebanana {item_type, item_id}; nuget {repositories}; nexus {game, id}.
    github and gamebanana also take metadata?, the name of the release metadata file.
    """

    service: Literal["url", "github", "gamebanana", "nuget", "nexus"]
    details: Mapping[str, Any]


class Dependency(NamedTuple):
    id: str
    kind: Relationship = "required"
    range: Range | None = None  # None admits any version
    place: Place | None = None  # of the id; None or nearby for an edge that the format derives
    range_place: Place | None = None
    lookups: tuple[str, ...] = ()  # ids to try in order, where they are not just `id`
    pinned: Package | None = None  # the format found it itself, and nothing else will do
    fact: bool = False  # about the target: compared with what it provides, never installed
    soft: bool = False  # a mismatch or an absence only warns
    unsure: bool = False  # a placeholder or an unreadable range: the match is "unknown"
    remotes: tuple[Remote, ...] = ()  # where to get it if it is missing
    note: str = ""  # a word or two for the tree: "loader", "optional", "brings assets"

    @property
    def ids(self) -> tuple[str, ...]:
        return self.lookups or (self.id,)


class Relations(NamedTuple):
    dependencies: tuple[Dependency, ...] = ()
    # Further candidates that come with it, such as nested jars. Any other copy is preferred.
    bundled: tuple[Package, ...] = ()
    slot: str = ""  # versions of one id coexist if their slots differ
    barred: Problem | None = None  # why it cannot be chosen for this target at all
    not_by_hand: Problem | None = None  # reported where it is asked for and nothing needs it


class Facts(NamedTuple):
    """What a target has of its own: each id's version, or "" if that is not known."""

    versions: Mapping[str, str] = MappingProxyType({})
    complete: bool = False  # so that an absent id is missing, rather than unknown
