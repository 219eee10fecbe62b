"""A file's bytes with their meaning and the place of every key; an edit gives a new document."""

import re
from bisect import bisect_right
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from workbench import limits
from workbench.documents import tree
from workbench.documents.encoding import UTF_8, WINDOWS_1252, Encoding, decode
from workbench.documents.findings import Fault, Oddity, Sighting, Unreadable, refused
from workbench.documents.keys import ABSENT, Key, look_up
from workbench.documents.syntaxes import Syntax, reader_of
from workbench.documents.tree import Node, Reading, Span

if TYPE_CHECKING:
    from workbench.documents.editing import Editor

Part = Literal["value", "key"]

LONE_CR = r"\r(?!\n)"
_NOTHING = Reading(None, lambda: Node("scalar", 0, 0, None))

_T = TypeVar("_T")


class _Once(Generic[_T]):
    """A cached property with no lock: Python 3.11's makes each document wait for all the others."""

    def __init__(self, compute: Callable[["Document"], _T]) -> None:
        self.compute = compute

    def __get__(self, document: "Document", owner: object = None) -> _T:
        if document is None:
            return self
        value = document.__dict__[self.compute.__name__] = self.compute(document)
        return value


class Document:
    """Immutable, and safe to read from several threads. Treat `value` as read-only."""

    def __init__(self, data: bytes, syntax: Syntax) -> None:
        self.syntax: Syntax = syntax
        self._data = data
        self._reading = _NOTHING
        self.text, self._encoding, fault = _decode(data)
        if fault is None:
            try:
                self._reading = reader_of(syntax)(self.text)
            except Unreadable as unreadable:
                fault = unreadable
        self.value: Any = self._reading.value
        self.error: Fault | None = None
        if fault is not None:
            self.error = Fault(fault.code, fault.message, *self.position(fault.offset))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Document):
            return NotImplemented
        return (self.syntax, self._data) == (other.syntax, other._data)

    def __hash__(self) -> int:
        return hash(self._data)

    def to_bytes(self) -> bytes:
        return self._data

    @property
    def encoding(self) -> str:
        return self._encoding.name

    @_Once
    def root(self) -> Node:
        """The tree of spans."""
        return self._reading.scan()

    @_Once
    def sightings(self) -> tuple[Sighting, ...]:
        """The oddities with their offsets, in the order of the text."""
        if self.error:
            return ()
        found = []
        if self._encoding.codec == UTF_8.codec:
            if self._encoding.mark:
                found.append(Sighting("bom", 0, 0))
        elif self._encoding is not WINDOWS_1252:
            found.append(Sighting("encoding", 0, 0, (), self.encoding))
        elif beyond := re.search(r"[^\x00-\x7f]", self.text):
            found.append(Sighting("encoding", *beyond.span(), (), self.encoding))
        if "\r" in self.text and (lone := re.search(LONE_CR, self.text)):
            found.append(Sighting("cr-line-ends", *lone.span()))
        found += self._reading.sightings
        if self._reading.has_duplicates:
            found += tree.duplicates(self.root)
        return tuple(sorted(found, key=lambda sighting: sighting.start))

    @_Once
    def oddities(self) -> tuple[Oddity, ...]:
        reading = self._reading
        ordinary = self._encoding is UTF_8 and not (reading.sightings or reading.has_duplicates)
        if ordinary and "\r" not in self.text:
            return ()
        return tuple(
            Oddity(seen.kind, *self.position(seen.start), seen.key, seen.detail)
            for seen in self.sightings
        )

    def get(self, key: Key, default: Any = None) -> Any:
        return default if self.error else look_up(self.value, key, default)

    def has(self, key: Key) -> bool:
        return self.get(key, ABSENT) is not ABSENT

    def repeats(self, key: Key) -> list[Any]:
        """Every value given for a key, in order: more than one where the key is repeated."""
        if not self.has(key):
            return []
        if key and self._reading.has_duplicates and self.span(key):
            entries = self.root.at(key[:-1]).entries
            return [entry.node.value for entry in entries if entry.name == key[-1]]
        return [self.get(key)]

    def span(self, key: Key, of: Part = "value") -> Span | None:
        trail = self.root.trail(key)
        return None if self.error or len(trail) < len(key) else self._span(trail, of)

    def place(self, key: Key, of: Part = "value") -> tuple[int, int]:
        """Line and column of a key, or of its nearest ancestor that is present."""
        trail = self.root.trail(key)
        return self.position(self._span(trail, of).start) if trail else (1, 1)

    def position(self, offset: int) -> tuple[int, int]:
        offset = max(0, min(offset, len(self.text)))
        line = bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def offset(self, line: int, column: int) -> int:
        """The inverse of `position`. A place past the end of a line means that end."""
        starts = self.line_starts
        if line > len(starts):
            return len(self.text)
        line = max(line, 1)
        whole = self.text[starts[line - 1] : starts[line] if line < len(starts) else None]
        return starts[line - 1] + max(0, min(column - 1, len(whole.rstrip("\r\n"))))

    def key_at(self, offset: int) -> Key:
        return tree.key_at(self.root, offset)

    def set(self, key: Key, value: Any) -> "Document":
        """Missing tables are created, and the index one past the end appends."""
        return self._editor().set(key, value)

    def insert(self, key: Key, value: Any) -> "Document":
        """The key ends in the index that the new item will have."""
        return self._editor().insert(key, value)

    def append(self, key: Key, value: Any) -> "Document":
        """The key names the list, which is created if absent."""
        items = self.get(key)
        return self.insert((*key, len(items) if isinstance(items, list) else 0), value)

    def remove(self, key: Key) -> "Document":
        return self._editor().remove(key)

    def rename(self, key: Key, name: str) -> "Document":
        return self._editor().rename(key, name)

    def move(self, key: Key, index: int) -> "Document":
        """Move a list item to another index, with its comments."""
        return self._editor().move(key, index)

    def without(self, kind: str) -> "Document":
        """Mend every oddity of one kind, keeping the value."""
        return self._editor().without(kind)

    def splice(self, start: int, end: int, text: str) -> "Document":
        """Replace raw text. The document may have an error, before or after."""
        if self._data and not self.text and self.error and self.error.code is limits.TOO_LARGE:
            raise refused(self.error.message)
        return self.with_text(self.text[:start] + text + self.text[end:])

    def with_text(self, text: str) -> "Document":
        """Another text in this document's syntax and encoding."""
        document = Document(self._encoding.encode(text), self.syntax)
        if self._encoding is WINDOWS_1252 and text.isascii():
            # Deleting the only accent and typing it again must not change the file's encoding.
            document._encoding = WINDOWS_1252
        return document

    def _editor(self) -> "Editor":
        from workbench.documents.editing import Editor

        return Editor(self)

    def _span(self, trail: list[tree.Entry], of: Part) -> Span:
        if trail and of == "key":
            return trail[-1].key
        node = trail[-1].node if trail else self.root
        return Span(node.start, node.end)

    @_Once
    def line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer(r"\r\n?|\n", self.text))]


def load(data: bytes, syntax: Syntax) -> Document:
    """Never raises: what cannot be read becomes the document's `error`."""
    return Document(data, syntax)


def create(
    syntax: Syntax, value: Mapping[str, Any], comments: Mapping[Key, str] = MappingProxyType({})
) -> Document:
    """A new UTF-8 file. Comments go above their keys in TOML and YAML; the key () is a header."""
    from workbench.documents.editing import new_document

    return new_document(syntax, value, comments)


def _decode(data: bytes) -> tuple[str, Encoding, Unreadable | None]:
    if len(data) > limits.MANIFEST_BYTES:
        size = limits.MANIFEST_BYTES // limits.MIB
        message = f"the file is larger than {size} MiB, which is the limit for a manifest"
        return "", UTF_8, Unreadable(message, 0, limits.TOO_LARGE)
    return decode(data)
