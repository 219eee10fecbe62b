"""A target as it would be with nothing of ours in it."""

import posixpath
from collections.abc import Iterator, Mapping

from workbench.files.blob import Blob
from workbench.files.paths import escape_route, folders_above, join
from workbench.files.tree import Kind, Listing, Tree
from workbench.install.content import Link
from workbench.install.ledger import Ledger
from workbench.install.names import parent

_LINK_HOPS = 16


class Untouched(Tree):
    def __init__(self, current: Tree, ledger: Ledger) -> None:
        self.root, self.disk = current.root, current.disk
        self._current, self._claims, self._made = current, ledger.claims, ledger.folders
        self._restored = Listing(path for path, claim in self._claims.items() if claim.displaced)
        self._affected = {"", *folders_above(self._claims), *self._made}
        self._listed: dict[str, Mapping[str, Kind]] = {}

    def kind(self, path: str) -> Kind | None:
        if kind := self._restored.kind(path):
            return kind
        kind = self._current.kind(path)
        return kind if kind and self._theirs(path, kind) else None

    def entries(self, path: str = "") -> Mapping[str, Kind]:
        if path not in self._affected:
            return self._current.entries(path)
        if path not in self._listed:
            found = self._current.entries(path).items()
            theirs = {name: kind for name, kind in found if self._theirs(join(path, name), kind)}
            self._listed[path] = dict(sorted({**theirs, **self._restored.entries(path)}.items()))
        return self._listed[path]

    def walk(self, path: str = "") -> Iterator[str]:
        # The real tree's walk refuses symlink loops, which a walk by `entries` would follow.
        found = {file for file in self._current.walk(path) if file not in self._claims}
        pending = [path]
        while pending:
            folder = pending.pop()
            for name, kind in self._restored.entries(folder).items():
                (found.add if kind == "file" else pending.append)(join(folder, name))
        return iter(sorted(found))

    def blob(self, path: str) -> Blob:
        for _ in range(_LINK_HOPS):
            if path not in self._claims:
                return self._current.blob(path)
            displaced = self._claims[path].displaced
            if displaced is None:
                break
            if not isinstance(displaced, Link):
                return displaced
            leads_to = posixpath.normpath(posixpath.join(parent(path), displaced.to))
            if escape_route(leads_to):
                break
            path = leads_to
        raise self.absent(path)

    def _theirs(self, path: str, kind: Kind) -> bool:
        if kind == "file":
            return path not in self._claims
        return path not in self._made or bool(self.entries(path))
