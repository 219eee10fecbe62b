"""Changes a form's fields, each with the right editor for its type."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from workbench.documents import Document, Key, format_key
from workbench.errors import Refusal
from workbench.model import fields
from workbench.model.fields import (
    Anything,
    Choice,
    Field,
    ListOf,
    MapOf,
    OneOf,
    Shape,
    Switch,
    Table,
)
from workbench.project.values import as_text, from_text
from workbench.tui.dialogs.picker import Option, Picker
from workbench.tui.panes.form_rows import FormRow, absent_fields
from workbench.tui.views.entry import Entry
from workbench.tui.views.view import cannot

if TYPE_CHECKING:
    from workbench.tui.panes.form import Form

_ANY: tuple[Shape, ...] = (
    fields.Text(),
    Switch(),
    fields.Number(),
    ListOf(Anything()),
    MapOf(Anything()),
)


class FieldEditor:
    def __init__(self, form: Form) -> None:
        self.form, self.pane = form, form.pane
        self.entry: Entry | None = None  # set while a value is being typed
        self.complaint = ""  # why what is typed is not in the draft
        self._start: tuple[FormRow, Document, str] | None = None

    def edit(self, row: FormRow) -> None:
        self._refuse_if_gone()
        self.pane.refuse_if_locked()
        shape, document = row.shape, self.pane.document
        if isinstance(shape, OneOf | Anything):
            self._pick_type(row)
        elif isinstance(shape, Switch):
            self._set(row.key, as_text(row.value).lower() != "true")
        elif isinstance(shape, ListOf | MapOf | Table):
            inherited = isinstance(row.value, dict | list) and row.value
            self._set(row.key, inherited or fields.blank(shape))
            if isinstance(shape, Table) and shape.needed and not inherited:
                self.form.build((*row.key, shape.needed[0].name))
                if self.form.current.value == "" or isinstance(self.form.current.shape, Choice):
                    self.edit(self.form.current)
        elif isinstance(shape, Choice) or (
            isinstance(shape, fields.Text) and shape.suggestions and not row.value
        ):
            values = shape.values if isinstance(shape, Choice) else shape.suggestions
            chosen = partial(self._set, row.key)
            options = [Option(value, "", partial(chosen, value)) for value in values]
            closed = isinstance(shape, Choice) and shape.other == "error"
            picker = Picker(self.pane.bench, row.label, options, None if closed else chosen)
            picker.cursor = values.index(row.value) if row.value in values else 0
            self.pane.bench.show(picker)
        else:
            self.form.show_pending(row)
            self.entry = Entry("" if row.value is None else as_text(row.value))
            self._start, self.complaint = (row, document, self.entry.text), ""

    def press(self, key: str, typed: str | None) -> bool:
        entry = self.entry
        if entry is None or self._start is None:
            return False
        before = entry.text
        if key == "escape":
            self.pane.state.drafts.retract(entry)
            self._stop()
        elif key == "enter" or (
            key in ("up", "down", "tab", "shift+tab", "ctrl+s") and self.complaint
        ):
            if self._start[0].origin:
                self._follow(entry)
            if not self.complaint:
                self._stop()
        elif entry.press(key, typed):
            if entry.text != before:
                self._follow(entry)
        else:
            self.finish()
            return False
        return True

    def finish(self) -> None:
        if self.entry is not None:
            self._stop()

    def _stop(self) -> None:
        self.entry, self._start, self.complaint = None, None, ""
        self.pane.state.edited()
        self.form.build()

    def _follow(self, entry: Entry) -> None:
        """Make the draft say what is typed, starting from the file as it was."""
        assert self._start is not None
        row, document, first_text = self._start
        self.complaint = ""
        try:
            if entry.text != first_text or row.origin:
                shape = row.shape if isinstance(row.field.shape, Anything) else row.field.shape
                # A key=value file cannot hold the space that is typed between two words.
                text = entry.text.strip() if document.syntax == "keyvalue" else entry.text
                value = from_text(text, shape, document, row.key)
                title = f"edit {format_key(row.key)}"
                self.pane.edit(title, lambda now: now.set(row.key, value), run=entry, afresh=True)
                return
        except Refusal as refusal:
            self.complaint = refusal.message
        self.pane.state.drafts.retract(entry)
        self.pane.state.edited()

    def _set(self, key: Key, value: Any) -> None:
        self._change(f"set {format_key(key)}", lambda document: document.set(key, value), key)

    def _change(self, title: str, change: Callable[[Document], Document], goto: Key | None) -> None:
        self._refuse_if_gone()
        self.pane.edit(title, change)
        self.form.build(goto)

    def _refuse_if_gone(self) -> None:
        """While a dialog was open, the pane may have had to move on to another file."""
        if self.form is not self.pane.form:
            raise cannot("the file that this was for is gone")

    def _pick_type(self, row: FormRow) -> None:
        shapes = row.shape.shapes if isinstance(row.shape, OneOf) else _ANY
        by_words = {fields.describe(shape): shape for shape in reversed(shapes)}
        rows = {
            words: row._replace(shape=shape, field=row.field._replace(shape=shape))
            for words, shape in by_words.items()
        }
        if self.pane.document.syntax == "keyvalue" or len(rows) == 1:
            self.edit(rows[fields.describe(shapes[0])])
            return
        options = [Option(words, "", partial(self.edit, rows[words])) for words in reversed(rows)]
        self.pane.bench.show(Picker(self.pane.bench, f"{format_key(row.key)} is", options))

    def add(self, group: FormRow) -> None:
        self.pane.refuse_if_locked()
        if isinstance(group.value, list):
            self._new(group, len(group.value))
            return
        offered = {one.name: one.help for one in absent_fields(group.shape, group.value)}
        if isinstance(group.shape, MapOf):
            offered = {name: "" for name in group.shape.suggestions if name not in group.value}
        new = partial(self._new, group)
        options = [Option(name, help, partial(new, name)) for name, help in offered.items()]
        title = f"Add to {format_key(group.key)}" if group.key else "Add a field"
        self.pane.bench.show(Picker(self.pane.bench, title, options, new, "use the key"))

    def _new(self, group: FormRow, part: str | int) -> None:
        key = (*group.key, part)
        if self.pane.document.has(key):
            self.form.build(key)
            raise cannot(f'"{part}" is there already')
        field = fields.child_field(group.shape, part) or Field(str(part), Anything())
        shape = field.shape
        if isinstance(shape, Anything) and isinstance(group.value, list) and group.value:
            shape = fields.shape_of(group.value[-1])
        self.edit(FormRow(key, "absent", field, shape, field.default, "new"))

    def delete(self, row: FormRow) -> None:
        name = format_key(row.key)
        self._change(f"remove {name}", lambda document: document.remove(row.key), None)
        self.pane.bench.say(
            f"removed {name}; {self.pane.bench.keymap.label('undo')} brings it back"
        )

    def rename(self, row: FormRow) -> None:
        from workbench.tui.dialogs.asking import Asking, Blank

        if isinstance(row.key[-1], int):
            raise cannot("a list item has no key to rename")

        def renamed(name: str) -> None:
            title, goto = f"rename {format_key(row.key)}", (*row.key[:-1], name)
            self._change(title, lambda document: document.rename(row.key, name), goto)

        self.pane.refuse_if_locked()
        blanks = [Blank("Key", row.label, "The value stays as it is.")]
        self.pane.bench.show(Asking(self.pane.bench, "Rename the key", blanks, renamed))

    def shift(self, row: FormRow, step: int) -> None:
        """Move the list item that the cursor is on, or in."""
        depth = max((at for at, part in enumerate(row.key) if isinstance(part, int)), default=-1)
        if depth < 0:
            raise cannot("only the items of a list can be moved")
        item, index = row.key[: depth + 1], int(row.key[depth]) + step
        if index < 0 or not self.pane.document.has((*item[:-1], index)):
            raise cannot(f"this item is already {'first' if step < 0 else 'last'}")
        goto = (*item[:-1], index, *row.key[depth + 1 :])
        self._change(f"move {format_key(item)}", lambda document: document.move(item, index), goto)
