"""Reads Cargo.lock: the exact registry and git crates, and the edges between them."""

from functools import lru_cache
from typing import NamedTuple

from workbench.documents import load
from workbench.formats.rules import list_of, table_of, text_of
from workbench.versions import Range, version_key


class Locked(NamedTuple):
    name: str
    version: str
    source: str  # empty for a crate on disk
    needs: tuple[str, ...]  # "name", "name version" or "name version (source)"

    @property
    def from_git(self) -> bool:
        return self.source.startswith("git+")

    @property
    def slot(self) -> str:
        """Cargo takes one version from each source and compatible series: 1.x, 0.2.x, 0.0.3."""
        numbers = self.version.split(".")
        fixed = next((at for at, number in enumerate(numbers) if number != "0"), len(numbers))
        return f"{'.'.join(numbers[: fixed + 1])} {self.source.partition('#')[0]}"


class Lock:
    def __init__(self, data: bytes = b"") -> None:
        document = load(data, "toml")
        self.damaged = document.error is not None
        self._by_name: dict[str, list[Locked]] = {}
        for entry in map(table_of, list_of(table_of(document.value).get("package"))):
            name, version, source = (text_of(entry.get(k)) for k in ("name", "version", "source"))
            needs = tuple(one for one in list_of(entry.get("dependencies")) if isinstance(one, str))
            if name:
                self._by_name.setdefault(name, []).append(Locked(name, version, source, needs))

    def has_several(self, name: str) -> bool:
        return len(self._by_name.get(name, ())) > 1

    def referred_to(self, reference: str) -> Locked | None:
        name, version, source, *_ = (*reference.split(" ", 2), "", "")
        copies = [one for one in self._by_name.get(name, ()) if version in ("", one.version)]
        # A reference leaves out a git source's "#commit", and has no source for a crate on disk.
        exact = (one for one in copies if one.source.partition("#")[0] == source.strip("()"))
        return next(exact, copies[0] if copies else None)

    def chosen(self, user: str, name: str, wanted: Range | None, git: bool) -> Locked | None:
        """The copy of `name` that the crate `user`, on disk, is locked to, or else the nearest."""
        copies = [one for one in self._by_name.get(name, ()) if one.source]
        if len(copies) < 2:
            return next(iter(copies), None)
        its_own = {
            self.referred_to(reference)
            for entry in self._by_name.get(user, ())
            if not entry.source
            for reference in entry.needs
            if reference.partition(" ")[0] == name
        }

        def fitness(one: Locked) -> tuple[object, ...]:
            fits = wanted is None or wanted.admits(one.version)
            return (one.from_git == git, fits, one in its_own, version_key(one.version))

        return max(copies, key=fitness)


@lru_cache(maxsize=16)
def read_lock(data: bytes) -> Lock:
    return Lock(data)
