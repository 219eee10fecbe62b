"""One read-only look at a target: its files, its ledger, and the mods that others put there."""

import os
from functools import cached_property

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.files.tree import Tree
from workbench.formats.registry import format_named
from workbench.install.content import Link, Stored, same
from workbench.install.journal import read_journal
from workbench.install.ledger import Ledger, decode_ledger
from workbench.install.records import read_record
from workbench.install.target import Target, visit
from workbench.install.untouched import Untouched
from workbench.model.context import Context
from workbench.model.layout import Installed
from workbench.model.problem import Problem, problem, refused

INTERRUPTED = Code("interrupted", "warning", "A change to the target was cut short.")
FILE_CHANGED = Code("file-changed", "error", "An installed file has changed since its install.")
FILE_MISSING = Code("installed-file-missing", "error", "An installed file is gone.")
CONTENT_LOST = Code("content-lost", "error", "Content that a plan needs is in no file or backup.")


class TargetState:
    """Files are read when first asked for, and then remembered."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.site = visit(target)
        self.files: Tree = self.site.files
        self.ledger = Ledger()
        self.ledger_bytes: bytes | None = None
        self.problems: tuple[Problem, ...] = ()
        self._unmanaged: dict[tuple[object, ...], tuple[Installed, ...]] = {}
        self._found: dict[str, Blob] = {}
        if target.kind != "none":
            self._read_records()
        self.untouched: Tree = Untouched(self.files, self.ledger)
        self.managed = tuple(entry.installed for entry in self.ledger.entries)
        self.game = self.ledger.game
        self.history = self.ledger.history

    def _read_records(self) -> None:
        records = self.site.records
        records.refuse_links()
        if journal := read_journal(records.journal, self.find):
            message = (
                f'"{journal.title}" was interrupted or is still running, so the target may be '
                "half changed; upsm-tui status finishes it or rolls it back"
            )
            self.problems = (problem(INTERRUPTED, message, records.journal),)
        self.ledger_bytes = read_record(records.ledger)
        if self.ledger_bytes is not None:
            self.ledger = decode_ledger(self.ledger_bytes, records.ledger, self.find)

    @property
    def is_new(self) -> bool:
        """Whether this is a folder that does not exist yet, or that an install created."""
        absent = self.target.kind == "folder" and not os.path.exists(self.files.root)
        return absent or self.ledger.made_target

    def find(self, wanted: Stored) -> Blob:
        """Recorded content, from the backups or from a file in the target that still holds it."""
        sha256 = wanted.sha256()
        if sha256 not in self._found:
            backup = self.site.records.backup(sha256)
            if backup is None or not same(backup, wanted):
                held = map(self.site.look, self._paths_by_hash.get(sha256, ()))
                backup = next((blob for blob in held if same(blob, wanted)), None)
            if backup is None:
                message = (
                    f"the recorded content of {wanted.label} is needed, but neither the target "
                    "nor the backups hold it any more; install its package again"
                )
                raise Refusal(CONTENT_LOST, message, self.files.locate(wanted.label))
            self._found[sha256] = backup
        return self._found[sha256]

    @cached_property
    def _paths_by_hash(self) -> dict[str, list[str]]:
        paths: dict[str, list[str]] = {}
        for path, claim in self.ledger.claims.items():
            if isinstance(claim.content, Stored):
                paths.setdefault(claim.content.sha256(), []).append(path)
        return paths

    def unmanaged(self, format_name: str, context: Context) -> tuple[Installed, ...]:
        """Other installers' packages, including any that one of ours has replaced."""
        provided = tuple(context.provide.items())
        key = (format_name, context.game, context.side, context.platform, context.rules, provided)
        if key not in self._unmanaged:
            found = format_named(format_name).unmanaged(self.untouched, context)
            self._unmanaged.setdefault(key, tuple(found))
        return self._unmanaged[key]

    def covered(self, other: Installed) -> bool:
        """Whether we have replaced or removed every file of another installer's package."""
        claims, tree = self.ledger.claims, self.untouched
        any_file = False
        try:
            for path in other.payload.clears if claims else ():
                for file in [path] if tree.is_file(path) else tree.walk(path):
                    if file not in claims or same(claims[file].content, claims[file].displaced):
                        return False
                    any_file = True
        except Refusal:
            return False
        return any_file


def read_target(target: Target) -> TargetState:
    return TargetState(target)


def installed_in(state: TargetState, format_name: str, context: Context) -> tuple[Installed, ...]:
    """One format's packages in a target: the unmanaged ones, then ours in load order."""
    normalise = format_named(format_name).normalise
    ours = [e for e in state.ledger.entries if e.installed.package.format == format_name]
    ids = {normalise(entry.installed.package.id) for entry in ours if not entry.carried}
    others = [
        other
        for other in state.unmanaged(format_name, context)
        if normalise(other.package.id) not in ids and not state.covered(other)
    ]
    return (*others, *(entry.installed for entry in ours))


def verify(state: TargetState) -> tuple[Problem, ...]:
    """The files that are no longer what their install left."""
    claims = {path: claim for path, claim in state.ledger.claims.items() if claim.content}
    state.site.prepare(claims)
    problems = []
    for path, claim in claims.items():
        owner, where = claim.owners[-1], state.files.locate(path)
        try:
            now = state.site.look(path)
            if now is None:
                message = f"{path} is missing; install {owner} again to put it back"
                problems.append(problem(FILE_MISSING, message, where))
            elif not same(now, claim.content):
                message = (
                    f"{path} has changed since {owner} was installed; installing it again "
                    "backs up the change and puts the file back"
                )
                problems.append(problem(FILE_CHANGED, message, where))
            elif isinstance(now, Link) and not os.path.exists(where):
                message = (
                    f"{path} is a link to {now.to}, which is gone; "
                    f"put that back, or install {owner} again"
                )
                problems.append(problem(FILE_MISSING, message, where))
        except Refusal as refusal:
            problems.append(refused(refusal))
    return tuple(problems)
