"""What the user has chosen about installing, short of editing a file."""

from collections.abc import Mapping
from typing import NamedTuple

from workbench.model.context import Context
from workbench.project.contexts import Given, default_target, make_context
from workbench.project.settings import Settings


class Choices(NamedTuple):
    given: Given  # from the command line
    here: str = ""  # the folder that it was typed in, which may be deleted or renamed later
    by_format: Mapping[str, Given] = {}  # chosen in the app; these win
    marked: tuple[str, ...] = ()  # packages to install together, by their files
    pins: Mapping[tuple[str, str], str] = {}
    orders: Mapping[str, tuple[str, ...]] = {}  # load order by format

    def given_for(self, format: str, settings: Settings) -> Given:
        given = {name: value for name, value in self.given.items() if value is not None}
        named = settings.targets.get(given.get("target", ""))
        if "target" not in given or (named and named.format not in ("", format)):
            given["target"] = default_target(settings, format)
        return {**given, **self.by_format.get(format, {})}

    def context(self, format: str, settings: Settings) -> Context:
        return make_context(self.given_for(format, settings), settings, self.here)

    def setting(self, format: str, **values: object) -> "Choices":
        own = {**self.by_format.get(format, {}), **values}
        return self._replace(by_format={**self.by_format, format: own})
