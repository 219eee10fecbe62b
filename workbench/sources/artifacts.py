"""Finds the files that packages name but do not hold, in source folders and in the cache."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from weakref import WeakValueDictionary

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob, FileBlob
from workbench.files.disk import Disk
from workbench.files.paths import is_within, shown
from workbench.model.layout import Artifact
from workbench.model.problem import Problem, problem
from workbench.sources import cache
from workbench.sources.verifying import checkable, difference

NEAR_MISS = Code("artifact-differs", "warning", "A source's file has the right name, but differs.")

# A near miss explains a finder's answer, so it uses that finder's listing while there is one.
_in_use: "WeakValueDictionary[tuple[str, ...], _Shelf]" = WeakValueDictionary()


def artifact_finder(folders: Sequence[str]) -> Callable[[Artifact], Blob | None]:
    """A finder lists the sources once, when first asked, and looks in the cache every time."""
    shelf = _in_use[tuple(folders)] = _Shelf(folders)

    def find(artifact: Artifact) -> Blob | None:
        for candidate in shelf.candidates(artifact):
            with suppress(Refusal):
                blob = FileBlob(candidate.disk_path) if candidate.disk_path else candidate
                if not difference(blob, artifact.size, artifact.hashes):
                    return blob
        return cached_artifact(artifact)

    return find


def near_miss(folders: Sequence[str], artifact: Artifact) -> Problem | None:
    """Why a file with the artifact's name was not taken, if there is one."""
    shelf = _in_use.get(tuple(folders)) or _Shelf(folders)
    for blob in shelf.named(artifact):
        try:
            reason = difference(blob, artifact.size, artifact.hashes)
        except Refusal as refusal:
            reason = f"is unreadable: {refusal.message}"
        if reason:
            message = f"{shown(blob.label)} is not used: it has the right name, but {reason}"
            return problem(NEAR_MISS, message, artifact.place)
    return None


def cache_keys(artifact: Artifact) -> list[object]:
    """An artifact is known by its hashes; only one that has none is known by where it is from."""
    return [*checkable(artifact.hashes).items()] or [artifact.origins]


def cached_artifact(artifact: Artifact) -> Blob | None:
    if sha256 := checkable(artifact.hashes).get("sha256"):
        candidates = [sha256]
    else:
        candidates = [record.sha256 for key in cache_keys(artifact) for record in cache.recall(key)]
    for sha256 in candidates:
        with suppress(Refusal):
            blob = cache.stored(sha256)
            if blob and not difference(blob, artifact.size, artifact.hashes):
                return blob
    return None


class _Shelf:
    """The files of the sources, indexed by name, size and hash as each is first needed."""

    def __init__(self, sources: Sequence[str]) -> None:
        self._sources = sources
        self._by_hash: dict[tuple[int, str], dict[str, list[Blob]]] = {}

    def candidates(self, artifact: Artifact) -> Iterator[Blob]:
        yield from self.named(artifact)
        if hashes := checkable(artifact.hashes):
            algorithm, expected = next(iter(hashes.items()))
            yield from self._hashed(max(artifact.size, 0), algorithm).get(expected, ())

    def named(self, artifact: Artifact) -> Iterator[Blob]:
        for entry in self._by_name.get(artifact.name.rpartition("/")[2].casefold(), ()):
            yield from _as_blob(entry)

    def _hashed(self, size: int, algorithm: str) -> dict[str, list[Blob]]:
        if (size, algorithm) not in self._by_hash:
            groups = [self._by_size.get(size, [])] if size else self._by_size.values()
            found: dict[str, list[Blob]] = {}
            for blob in (blob for group in groups for blob in group):
                with suppress(Refusal):
                    found.setdefault(blob.digest(algorithm), []).append(blob)
            self._by_hash[size, algorithm] = found
        return self._by_hash[size, algorithm]

    @cached_property
    def _by_name(self) -> dict[str, list[str | Blob]]:
        found: dict[str, list[str | Blob]] = {}
        for source in self._sources:
            for name, entry in _files_of(os.path.abspath(source)):
                found.setdefault(name.casefold(), []).append(entry)
        return found

    @cached_property
    def _by_size(self) -> dict[int, list[Blob]]:
        found: dict[int, list[Blob]] = {}
        for entries in self._by_name.values():
            for entry in entries:
                for blob in _as_blob(entry):
                    found.setdefault(blob.size, []).append(blob)
        return found


def _as_blob(entry: str | Blob) -> tuple[Blob, ...]:
    try:
        return (FileBlob(entry) if isinstance(entry, str) else entry,)
    except Refusal:
        return ()


def _files_of(source: str) -> Iterator[tuple[str, str | Blob]]:
    """Each file's name, with its path or, inside a zip, its content."""
    if os.path.isfile(source):
        yield os.path.basename(source), source
        if source.lower().endswith(".zip"):
            with suppress(Refusal):
                files = Disk().archive(source)
                yield from ((path.rpartition("/")[2], files.blob(path)) for path in files.walk())
        return
    pending = [source]
    while pending:
        with suppress(OSError, ValueError), os.scandir(pending.pop()) as listing:
            for entry in sorted(listing, key=lambda entry: entry.name):
                if entry.name[0] == ".":
                    continue
                if entry.is_dir(follow_symlinks=False):
                    pending.append(entry.path)
                elif entry.is_file(follow_symlinks=False) or _links_inside(entry.path, source):
                    yield entry.name, entry.path


def _links_inside(path: str, source: str) -> bool:
    """A stranger's folder must not pass off some other file of this machine as a mod."""
    return os.path.isfile(path) and is_within(os.path.realpath(path), os.path.realpath(source))
