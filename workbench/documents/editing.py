"""Makes an edit: works out the intended value, has a writer splice, and checks by reading back."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from workbench import limits
from workbench.documents import tree
from workbench.documents.document import LONE_CR, Document
from workbench.documents.encoding import UTF_8, WINDOWS_1252, may_be_another_alphabet
from workbench.documents.findings import EDIT_REFUSED, refused
from workbench.documents.keys import ABSENT, Key, format_key, look_up
from workbench.documents.syntaxes import Syntax, writer_of
from workbench.documents.values import changed, nested, plain, same
from workbench.documents.writing import lines
from workbench.documents.writing.lines import Splice
from workbench.errors import Refusal

# A table or list is changed piece by piece, which keeps its comments, while the text that must be
# read again for those pieces stays under this many characters.
_PIECEMEAL_BUDGET = 1_000_000


def new_document(syntax: Syntax, value: Mapping[str, Any], comments: Mapping[Key, str]) -> Document:
    writer = writer_of(syntax)
    intended = {name: writer.accept(item) for name, item in plain(value).items()}
    document = Document(UTF_8.encode(writer.create(intended, comments)), syntax)
    if document.error or not same(document.value, intended):
        raise refused("these values would not read back as they were given")
    return document


class Editor:
    def __init__(self, document: Document) -> None:
        if error := document.error:
            message = f"the file cannot be edited until this is mended: {error.message}"
            raise Refusal(EDIT_REFUSED, message, None, error.line, error.column)
        self.document = document
        self.writer = writer_of(document.syntax)(document.text, document.root)

    def set(self, key: Key, value: Any) -> Document:
        key, old = tuple(plain(key)), self.document.get(key, ABSENT)
        value = self.writer.accept(plain(value, len(key)))
        if old is ABSENT:
            return self._add(key, value)
        if same(old, value):
            return self.document
        if (piecemeal := self._piecemeal(key, old, value)) is not None:
            return piecemeal
        return self._replace(key, value)

    def insert(self, key: Key, value: Any) -> Document:
        if not key or not isinstance(key[-1], int):
            raise refused("an item is inserted at an index, such as dependencies[0]")
        key = tuple(plain(key))
        return self._add(key, self.writer.accept(plain(value, len(key))), len(key) - 1)

    def remove(self, key: Key) -> Document:
        self._require(key)

        def remove(parent: Any) -> Any:
            copy = parent.copy()
            del copy[key[-1]]
            return copy

        return self._checked(self.writer.remove(key), key[:-1], remove)

    def rename(self, key: Key, name: str) -> Document:
        self._require(key)
        name = plain(name)
        if isinstance(key[-1], int):
            raise refused(f"{format_key(key)} is an item of a list, and has no name to change")
        if name == key[-1]:
            return self.document
        if self.document.has((*key[:-1], name)):
            raise refused(f"{format_key((*key[:-1], name))} is already there; choose another name")
        return self._checked(
            self.writer.rename(key, name),
            key[:-1],
            lambda table: {name if old == key[-1] else old: item for old, item in table.items()},
        )

    def move(self, key: Key, index: int) -> Document:
        self._require(key)
        if not isinstance(key[-1], int):
            raise refused(f"{format_key(key)} is not an item of a list, so it cannot be moved")
        order = list(range(len(self.document.get(key[:-1]))))
        if not 0 <= index < len(order):
            raise refused(f"{_named(key[:-1])} has no place [{index}] to move to")
        if index == key[-1]:
            return self.document
        order.insert(index, order.pop(key[-1]))
        splices = self.writer.reorder(key[:-1], order)
        return self._checked(splices, key[:-1], lambda items: [items[i] for i in order])

    def without(self, kind: str) -> Document:
        text = self.document.text
        found = [tree.Span(s.start, s.end) for s in self.document.sightings if s.kind == kind]
        if not found:
            return self.document
        if kind in ("bom", "encoding"):
            if self.document.encoding == WINDOWS_1252.name and may_be_another_alphabet(text):
                raise refused(
                    "the file may be in another code page than Windows-1252, such as a Cyrillic "
                    "one; save it as UTF-8 from the editor that wrote it"
                )
            return Document(UTF_8.encode(text), self.document.syntax)
        if kind == "comment":
            splices = lines.erase(text, found)
        elif kind == "trailing-comma":
            splices = [Splice(*span) for span in found]
        elif kind == "duplicate-key":
            splices = self.writer.remove_overridden()
        elif kind == "cr-line-ends":
            newline = "\r\n" if "\r\n" in text else "\n"
            splices = [Splice(*lone.span(), newline) for lone in re.finditer(LONE_CR, text)]
        else:
            raise refused(f"there is no certain way to mend this ({kind}); use the source view")
        return self._checked(splices, (), lambda value: value)

    def _replace(self, key: Key, value: Any) -> Document:
        if key:
            self._require_written(key[:-1])
        if self.document.span(key) is None:
            # YAML's << brought the key in; writing it here overrides that.
            return self._checked(self.writer.add(key[:-1], key[-1], value), key, lambda _: value)
        return self._checked(self.writer.replace(key, value), key, lambda _: value)

    def _add(self, key: Key, value: Any, depth: int | None = None) -> Document:
        """Add a key or item under the deepest ancestor that exists, at most `depth` down."""
        depth = len(key) if depth is None else depth
        while not self.document.has(key[:depth]):
            depth -= 1
        at, part, parent = key[:depth], key[depth], self.document.get(key[:depth])
        if parent is None:
            return self._replace(at, plain(nested(key, depth, value), depth))
        if not isinstance(parent, list if isinstance(part, int) else dict):
            wanted = "list" if isinstance(part, int) else "table"
            raise refused(f"{_named(at)} is not a {wanted}, so {format_key(key)} cannot be set")
        if isinstance(part, int) and not 0 <= part <= len(parent):
            raise refused(f"there is no {format_key(key)}; the next free index is [{len(parent)}]")
        self._require_written(at)
        plain(nested(key, depth + 1, None), depth + 1)
        value = self.writer.accept(nested(key, depth + 1, value))

        def add(old: Any) -> Any:
            if isinstance(part, int):
                return [*old[:part], value, *old[part:]]
            return {**old, part: value}

        return self._checked(self.writer.add(at, part, value), at, add)

    def _piecemeal(self, key: Key, old: Any, new: Any) -> Document | None:
        """Turn one table or list into another by its differences, where that is affordable."""
        steps = _differences(key, old, new)
        if steps is None or self.document.span(key) is None:
            return None
        too_slow = len(steps) > 3 and len(steps) * len(self.document.text) > _PIECEMEAL_BUDGET
        if too_slow or len(steps) > 200 or self.document.root.at(key).shape == "alias":
            return None
        document = self.document
        for action, *arguments in steps:
            document = action(document, *arguments)
        return document

    def _require(self, key: Key) -> None:
        if not key:
            raise refused("name a key; this cannot be done to the whole file")
        if not self.document.has(key):
            raise refused(f"there is no {format_key(key)} in the file")
        if self.document.span(key) is None:
            raise _borrowed(key)

    def _require_written(self, key: Key) -> None:
        if self.document.span(key) is None or self.document.root.at(key).shape == "alias":
            raise _borrowed(key)

    def _checked(self, splices: list[Splice], key: Key, change: Callable[[Any], Any]) -> Document:
        text = lines.apply(self.document.text, splices)
        result = self.document.with_text(text)
        if result.error and result.error.code is limits.TOO_LARGE:
            raise refused(f"after this edit, {result.error.message}")
        if result.text != text:
            encoding = self.document.encoding
            raise refused(f"this text would be misread in {encoding}; convert the file to UTF-8")
        intended = changed(self.document.value, key, change)
        # == is quick but takes 1 for true, so the edited part is compared exactly as well.
        quick = result.value == intended and same(result.get(key), look_up(intended, key))
        if result.error or not (quick or same(result.value, intended)):
            raise refused(
                f"{_named(key)} cannot be edited without changing something else, because of how "
                "it is written; make this change in the source view or a text editor"
            )
        return result


def _differences(key: Key, old: Any, new: Any) -> list[tuple[Any, ...]] | None:
    """Document methods with their arguments, or None where the two have different shapes."""
    steps: list[tuple[Any, ...]] = []
    if isinstance(old, dict) and isinstance(new, dict):
        for name, item in new.items():
            steps += _changes((*key, name), old.get(name, ABSENT), item)
        return steps + [(Document.remove, (*key, name)) for name in old if name not in new]
    if not (isinstance(old, list) and isinstance(new, list)):
        return None
    old_end, new_end = len(old), len(new)
    while old_end and new_end and same(old[old_end - 1], new[new_end - 1]):
        old_end, new_end = old_end - 1, new_end - 1
    for index in range(new_end):
        if index < old_end:
            steps += _changes((*key, index), old[index], new[index])
        else:
            steps.append((Document.insert, (*key, index), new[index]))
    return steps + [(Document.remove, (*key, new_end))] * (old_end - new_end)


def _changes(key: Key, old: Any, new: Any) -> list[tuple[Any, ...]]:
    steps = _differences(key, old, new)
    if steps is None:
        return [] if same(old, new) else [(Document.set, key, new)]
    return steps


def _named(key: Key) -> str:
    return format_key(key) or "the file"


def _borrowed(key: Key) -> Refusal:
    return refused(f"{format_key(key)} comes from a YAML alias; edit it in the source view")
