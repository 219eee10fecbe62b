"""Turns one table or list of asset rules into files with their destinations."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.files.paths import escape_route, is_within, join
from workbench.formats.cargo_playdate import rules
from workbench.formats.cargo_playdate.crate import Crate, folder_at
from workbench.formats.cargo_playdate.patterns import compiled, is_pattern
from workbench.formats.cargo_playdate.rules import Rule, Rules, Source
from workbench.formats.cargo_playdate.searching import Search, files_under
from workbench.model.problem import Problem, problem, refused
from workbench.model.wording import counted

RULES_DIFFER = Code(
    "cargo-rules-differ",
    "warning",
    "The specification and cargo-playdate stage a file differently.",
)
SYMLINK_LOOP = Code("cargo-symlink-loop", "warning", "A symlink leads back to a folder above it.")


class Asset(NamedTuple):
    path: str  # in the staged folder
    source: str  # a locator
    content: Blob | None  # None where the source is not there
    outside: bool
    rule: Rule


class Collector:
    """Collects one crate's assets."""

    def __init__(
        self, crate: Crate, environment: Mapping[str, str], follow: Rules, search: Search
    ) -> None:
        self.problems: list[Problem] = []
        self._crate, self._environment = crate, environment
        self._follow, self._search = follow, search
        self._real_folder = lru_cache(maxsize=None)(os.path.realpath)

    def collect(self, field: str) -> Iterator[Asset]:
        table = list(rules.rules_of(self._crate, field))
        excluded = self._exclusions([rule for rule in table if rule.right is False])
        for rule in table:
            if rule.right is False:
                continue
            try:
                to = self._destination(rule)
            except Refusal as refusal:
                self.problems.append(refused(refusal, rule.place))
                continue
            try:
                yield from self._assets(rule, to, excluded)
            except Refusal as refusal:
                self.problems.append(refused(refusal, rule.source_place))
                yield from _foreseen(rule, *to)
            for link in dict.fromkeys(self._search.loops):
                message = f"{link} leads back to a folder above it, so it is skipped; remove it"
                self.problems.append(problem(SYMLINK_LOOP, message, rule.source_place))
            self._search.loops.clear()

    def _destination(self, rule: Rule) -> tuple[str, bool]:
        if rule.right is True:
            return "", True
        return rules.destination(rule, self._crate, self._environment)

    def _exclusions(self, table: list[Rule]) -> Callable[[str, str], bool]:
        literal, anchored, relative = set(), [], []
        for rule in table:
            try:
                text = rules.expand(rule.left, self._crate, self._environment)
                literal.add(text.removeprefix("./").strip("/"))
                if is_pattern(text):
                    relative.append(compiled(text))
                    # Only these see the full path, or "**/tmp/**" would drop a crate under /tmp.
                    anchored += (
                        [compiled(text)] if os.path.isabs(text) and "/*" not in text[:2] else []
                    )
            except Refusal as refusal:
                self.problems.append(refused(refusal, rule.place))

        def excluded(source: str, destination: str) -> bool:
            if not literal:
                return False
            full, near = source.replace(os.sep, "/").strip("/"), self._from_root(source)
            return (
                not literal.isdisjoint((full, near, destination))
                or any(one.matches(near) or one.matches(destination) for one in relative)
                or any(one.matches(full) for one in anchored)
            )

        return excluded

    def _assets(
        self, rule: Rule, to: tuple[str, bool], excluded: Callable[[str, str], bool]
    ) -> Iterator[Asset]:
        source = rules.source_of(rule, self._crate, self._environment, self._follow)
        folder, name = os.path.split(source.locator)
        one_file = source.kind == "file"
        files = folder_at(self._crate.files, folder if one_file else source.locator)
        moved: list[tuple[str, str, str]] = []
        for found in [name] if one_file else files_under(files, source.pattern, self._search):
            locator = files.locate(found)
            by_spec, by_tool = self._landing(rule, source, to, found, locator)
            path = by_spec if self._follow == "spec" else by_tool
            if (one_file and rule.right is not True) or not excluded(locator, path):
                moved += [(found, by_spec, by_tool)] if by_spec != by_tool else []
                yield Asset(path, locator, files.blob(found), self._is_outside(locator), rule)
        if difference := self._other_source(rule) or (moved and _difference(moved)):
            followed = "the specification" if self._follow == "spec" else "cargo-playdate"
            message = f"{difference}; this plan follows {followed} (see --rules)"
            self.problems.append(problem(RULES_DIFFER, message, rule.source_place))

    def _landing(
        self, rule: Rule, source: Source, to: tuple[str, bool], found: str, locator: str
    ) -> tuple[str, str]:
        """Where a file goes by the specification, and where by cargo-playdate."""
        folder, into = to
        inside = self._inside(locator)
        if source.pattern:
            return join(folder, found), join(folder, inside or found.rpartition("/")[2])
        if rule.right is True and inside:
            path = inside
        elif source.kind == "file":
            path = join(folder, found) if into or not folder else folder
        else:
            path = join(folder, os.path.basename(source.locator) if into else "", found)
        return path, path

    def _other_source(self, rule: Rule) -> str | None:
        if not rules.is_absolute_entry(rule, self._crate, self._environment):
            return None
        return (
            f'the specification reads "{rule.left}" as an absolute path, but cargo-playdate as '
            f'"{rule.left.lstrip("/")}" in the crate'
        )

    def _inside(self, locator: str) -> str | None:
        """The path from the crate's root, for a file that is written as lying under it."""
        root = self._crate.folder.rstrip(os.sep) + os.sep
        return locator[len(root) :].replace(os.sep, "/") if locator.startswith(root) else None

    def _from_root(self, locator: str) -> str:
        with suppress(ValueError):  # On Windows, no relative path leads to another drive.
            locator = self._inside(locator) or os.path.relpath(locator, self._crate.folder)
        return locator.replace(os.sep, "/")

    def _is_outside(self, locator: str) -> bool:
        linked = os.path.islink(locator)
        real = os.path.realpath(locator) if linked else self._real_folder(os.path.dirname(locator))
        return not is_within(real, self._real_folder(self._crate.folder))


def _difference(moved: list[tuple[str, str, str]]) -> str:
    found, by_spec, by_tool = moved[0]
    others = f" (and so for {counted(len(moved) - 1, 'more file')})" if moved[1:] else ""
    return (
        f'the specification stages {found.rpartition("/")[2]} as "{by_spec}", but cargo-playdate '
        f'as "{by_tool}"{others}'
    )


def _foreseen(rule: Rule, folder: str, into: bool) -> Iterator[Asset]:
    """The file that a rule would stage if its source were there."""
    name = rule.source.rstrip("/").rpartition("/")[2]
    if rule.right is True:
        plain = not rule.source.startswith(("/", "$", "."))
        path = rule.source if plain else name
    else:
        path = join(folder, name) if into or not folder else folder
    if path and not is_pattern(name) and "$" not in path and not escape_route(path):
        yield Asset(path, rule.source, None, False, rule)
