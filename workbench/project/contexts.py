"""Combines what the user typed with what upsm.yaml says into a Context."""

import os
from collections.abc import Mapping
from typing import Any

from workbench.model.context import Context
from workbench.project.settings import Settings, locate

# Fields of Context that the user gave. `target` may be a name, and paths may be relative.
Given = Mapping[str, Any]


def default_target(settings: Settings, format: str) -> str | None:
    """The name of the first target of a format."""
    return next((name for name, one in settings.targets.items() if one.format == format), None)


def make_context(given: Given, settings: Settings, here: str = "") -> Context:
    """Flags win over the named target's values. Their paths start from `here`."""
    here = here or os.getcwd()
    values = {name: value for name, value in given.items() if value is not None}
    target = values.pop("target", None)
    if target in settings.targets:
        named = settings.targets[target].context
        provide = {**named["provide"], **values.get("provide", {})}
        values = {**named, **values, "provide": provide}
    elif target is not None:
        values["target"] = locate(target, here)
    sources = (*(locate(source, here) for source in values.get("sources", ())), *settings.sources)
    values["sources"] = tuple(dict.fromkeys(sources))
    return Context(**values, environment=os.environ)
