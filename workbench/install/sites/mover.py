"""A kind of target's part in a transaction."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable

from workbench.errors import Code
from workbench.install.journal import Journal
from workbench.install.plan import Work
from workbench.install.records import Records
from workbench.install.sites.site import Site
from workbench.install.staging import Staging
from workbench.model.problem import Problem, problem

RESCUED = Code("file-rescued", "warning", "A file that was in the way has been kept elsewhere.")


class Mover(ABC):
    elsewhere = False  # writes a copy, and leaves the planned target alone

    def __init__(self, records: Records) -> None:
        self.records = records
        self.notes: list[Problem] = []

    @abstractmethod
    def stage(self, work: Work, staging: Staging) -> None:
        """Write all new content where it changes nothing, and learn every step's hashes."""

    @abstractmethod
    def check(self, work: Work, planned: Site) -> None:
        """Refuse unless the target is still as the plan saw it."""

    @abstractmethod
    def swap(self, journal: Journal, staging: Staging) -> None:
        """Change the target, durably."""

    @abstractmethod
    def swap_back(self, journal: Journal) -> None:
        """Reverse as much of `swap` as has happened. Running it again does no harm."""

    def annotate(self, journal: Journal) -> Journal:
        return journal

    def staged_folders(self) -> Iterable[str]:
        return (self.records.staged("keep"), self.records.staged(), self.records.root)

    def tidy(self) -> None:  # noqa: B027 (most targets stage nothing outside the records)
        """Remove whatever was staged outside the records."""

    def refuge(self, name: str, why: str) -> str:
        """A place for a file that is in the way and is in no backup. The user is told."""
        folder = self.records.path("rescued", os.urandom(4).hex())
        os.makedirs(folder)
        path = os.path.join(folder, name)
        self.notes.append(problem(RESCUED, f"{why}; nothing is lost: look here", path))
        return path
