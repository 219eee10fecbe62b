"""Where each key and value stands in the text, in one shape for every syntax."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from workbench import limits
from workbench.documents.findings import Sighting
from workbench.documents.keys import Key

# How a value is written. A "block" is laid out in lines; the last four are TOML's: a table with
# a header, one named only in deeper headers, one made by dotted keys, and an array of tables.
Shape = Literal["scalar", "alias", "bracketed", "block", "headed", "implied", "dotted", "repeated"]


class Span(NamedTuple):
    start: int
    end: int


class Entry(NamedTuple):
    """One key of a table or one item of a list."""

    name: str | int
    start: int
    key: Span
    node: "Node"

    @property
    def span(self) -> Span:
        return Span(self.start, self.node.end)


class Node:
    """A value and its place. Only the reader that makes a node changes it."""

    __slots__ = ("_by_name", "_entries", "end", "shape", "start", "value")

    def __init__(
        self,
        shape: Shape,
        start: int,
        end: int,
        value: Any,
        entries: list[Entry] | Callable[["Node"], list[Entry]] | None = None,
    ) -> None:
        self.shape = shape
        self.start = start
        self.end = end
        self.value = value
        self._entries = entries
        self._by_name: dict[str | int, Entry] | None = None

    @property
    def entries(self) -> list[Entry]:
        """In the order written, with every repeat of a key."""
        entries = self._entries
        if callable(entries):
            entries = self._entries = entries(self)
        return [] if entries is None else entries

    def entry(self, name: str | int) -> Entry | None:
        """The entry that counts: the last of that name."""
        if self._by_name is None:
            self._by_name = {entry.name: entry for entry in self.entries}
        return self._by_name.get(name)

    def trail(self, key: Key) -> list[Entry]:
        """The entries on the way to a key, as far as they exist."""
        entries, node = [], self
        for part in key:
            entry = node.entry(part)
            if entry is None:
                break
            entries.append(entry)
            node = entry.node
        return entries

    def at(self, key: Key) -> "Node":
        """The node of a key that is known to be written in the text."""
        return self.trail(key)[len(key) - 1].node if key else self


class Reading(NamedTuple):
    """What a reader makes of a text. The tree is scanned only when someone needs a place."""

    value: Any
    scan: Callable[[], Node]
    sightings: Sequence[Sighting] = ()
    has_duplicates: bool = False


def key_at(node: Node, offset: int) -> Key:
    for entry in node.entries:
        shape = entry.node.shape
        scattered = shape in ("implied", "dotted", "repeated")
        within = not scattered and entry.start <= offset <= entry.node.end
        if within or scattered or shape == "headed":
            deeper = key_at(entry.node, offset) if node.entry(entry.name) is entry else ()
            if deeper or within:
                return (entry.name, *deeper)
    return ()


def containers(node: Node, key: Key = ()) -> Iterator[tuple[Key, Node]]:
    """Every table and list that counts, leaving out those under an overridden key."""
    yield key, node
    for entry in node.entries:
        if isinstance(entry.node.value, dict | list) and node.entry(entry.name) is entry:
            yield from containers(entry.node, (*key, entry.name))


def duplicates(root: Node) -> Iterator[Sighting]:
    for key, node in containers(root):
        seen = set()
        for entry in node.entries:
            if entry.name in seen:
                yield Sighting("duplicate-key", *entry.key, (*key, entry.name))
            seen.add(entry.name)


def nests_too_deep(value: Any) -> bool:
    level = [value] if type(value) in (dict, list) else []
    for _ in range(limits.NESTING):
        level = [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) is dict or type(child) is list
        ]
        if not level:
            return False
    return True
