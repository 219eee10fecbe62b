"""The user's own config.toml: the only place that names programs, services and tokens."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from workbench.errors import Refusal
from workbench.files.disk import Disk
from workbench.files.homes import config_file, home
from workbench.formats.checking import check_manifest
from workbench.formats.protocol import read_manifest
from workbench.formats.rules import table_of, text_of
from workbench.model.fields import Anything, Field, ListOf, MapOf, Table, Text
from workbench.model.problem import Problem, refused

_WORDS = ListOf(Text())

CONFIG = Table(
    Field("theme", Text(), "The app's colours, by the name that the command palette lists."),
    Field(
        "tools",
        Table(
            Field("adb", _WORDS, "The command that runs adb, as a list of words."),
            Field("pdc", _WORDS, "The command that runs the Playdate compiler."),
            Field("decompiler", _WORDS, "The command that turns compiled Lua back into source."),
            unknown="warning",
        ),
        "Outside programs.",
    ),
    Field("services", MapOf(Anything()), "Addresses and tokens of download services."),
    Field("keys", MapOf(Text()), "Keys for the app's actions, by the action's name."),
    unknown="warning",
)


class Config(NamedTuple):
    file: str
    tools: Mapping[str, Sequence[str]] = {}
    services: Mapping[str, Any] = {}
    keys: Mapping[str, str] = {}
    theme: str = ""
    problems: tuple[Problem, ...] = ()


def read_config() -> Config:
    """Whatever is wrong in the file is a warning, and that part is left at its default."""
    file = config_file()
    if not os.path.lexists(file):
        return Config(file)
    try:
        manifest = read_manifest(Disk().folder(home("config")), "config.toml", "toml", CONFIG)
    except Refusal as refusal:
        return Config(file, problems=(refused(refusal)._replace(severity="warning"),))
    data = manifest.data
    tools = {
        name: words
        for name, words in table_of(data.get("tools")).items()
        if words and isinstance(words, list) and all(isinstance(word, str) for word in words)
    }
    keys = {name: key for name, key in table_of(data.get("keys")).items() if isinstance(key, str)}
    problems = tuple(one._replace(severity="warning", fix=None) for one in check_manifest(manifest))
    services, theme = table_of(data.get("services")), text_of(data.get("theme"))
    return Config(file, tools, services, keys, theme, problems)
