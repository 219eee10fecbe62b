"""Works out where a download would start, or why none can, without touching the network."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from workbench.errors import Refusal
from workbench.model.layout import Artifact
from workbench.model.relations import Remote
from workbench.sources.addresses import below, site_of
from workbench.sources.codes import BAD_ADDRESS, BAD_SERVICES, BY_HAND
from workbench.sources.settings import Settings

_THEN = "and name the folder that holds it with --source"


class Route(NamedTuple):
    remote: Remote
    address: str  # the first one to be contacted


class Routes(NamedTuple):
    open: list[Route]  # to try in turn
    closed: list[Refusal]  # worth reporting only if none of the others leads anywhere


def to_package(remotes: tuple[Remote, ...], settings: Settings) -> Routes:
    routes = Routes([], [])
    for remote in remotes:
        try:
            _add(routes, remote, _starts(remote, settings))
        except Refusal as refusal:
            routes.closed.append(refusal)
    return routes


def to_artifact(artifact: Artifact, settings: Settings) -> Routes:
    routes = Routes([], [])
    for kind, id in artifact.origins:
        try:
            _add(routes, Remote("url", {}), _artifact_starts(kind, id, settings))
        except Refusal as refusal:
            routes.closed.append(refusal)
    if not artifact.origins:
        routes.closed.append(Refusal(BY_HAND, f"it has no address; get it yourself, {_THEN}"))
    return routes


def _add(routes: Routes, remote: Remote, addresses: list[str]) -> None:
    for address in dict.fromkeys(addresses):
        try:
            site_of(address)
            routes.open.append(Route(remote, address))
        except Refusal as refusal:
            routes.closed.append(refusal)


def _starts(remote: Remote, settings: Settings) -> list[str]:
    details = remote.details
    if remote.service == "url":
        return [str(details.get("url", "")).strip()]
    if remote.service == "github":
        owner, name = _word(details, "user"), _word(details, "repository")
        return [below(settings.github, "repos", owner, name, "releases") + "?per_page=100"]
    if remote.service == "gamebanana":
        item = f"itemtype={_word(details, 'item_type')}&itemid={_word(details, 'item_id')}"
        query = f"{item}&fields=Files().aFiles()&return_keys=1"
        return [f"{settings.gamebanana}/Core/Item/Data?{query}"]
    if remote.service == "nuget":
        named = details.get("repositories")
        feeds = [*map(str, named if isinstance(named, list | tuple) else ()), *settings.nuget]
        if not feeds:
            raise _unconfigured("NuGet", "nuget")
        return feeds
    page = below("https://www.nexusmods.com", str(details.get("game")), "mods")
    message = (
        "Nexus Mods gives no download links without a paid account; "
        f"get it from {below(page, str(details.get('id')))}, {_THEN}"
    )
    raise Refusal(BY_HAND, message)


def _artifact_starts(kind: str, id: str, settings: Settings) -> list[str]:
    if kind == "direct":
        return [id.strip()]
    if kind == "maven":
        names = id.split("/")
        if {"", ".", ".."} & set(names):
            raise Refusal(BAD_ADDRESS, f'"{id}" is not a path inside a Maven repository')
        if not settings.maven:
            raise _unconfigured("Maven", "maven")
        return [below(repository, *names) for repository in settings.maven]
    if kind == "curseforge":
        reason = f"CurseForge file {id} needs an account's API key; get it in a browser"
    else:
        reason = f'artifacts of type "{kind}" cannot be downloaded; get "{id}" yourself'
    raise Refusal(BY_HAND, f"{reason}, {_THEN}")


def _unconfigured(service: str, key: str) -> Refusal:
    message = (
        f"it is in a {service} repository, and none is named; "
        f'add {key} = ["https://…"] under [services] in config.toml'
    )
    return Refusal(BAD_SERVICES, message)


def _word(details: Mapping[str, Any], key: str) -> str:
    """One name or number, which cannot turn a request into a different one."""
    text = str(details.get(key) or "").strip()
    if not text.strip(".") or not all(c.isascii() and (c.isalnum() or c in "._-") for c in text):
        what = key.replace("_", " ")
        raise Refusal(BAD_ADDRESS, f'"{text}" is not a possible {what}; correct the update data')
    return text
