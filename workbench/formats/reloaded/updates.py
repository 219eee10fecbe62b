"""Update data, read from any dialect into the specification's shape: {service: settings}."""

from typing import Any

from workbench.formats.rules import list_of, table_of, text_of
from workbench.model.relations import Remote

UpdateData = dict[str, dict[str, Any]]

NEWER_KEY = "UpdateSourceData"
# Where ModConfig.json's PluginData keeps each service: the mod's own, and its dependencies'.
PLUGINS = {"GitHub": "GitHubRelease", "GameBanana": "GameBanana", "NuGet": "NuGet"}
DEPENDENCY_PLUGINS = {"GitHub": "GitHubDependencies", "GameBanana": "GameBananaDependencies"}
_GONE_FROM_GITHUB = ("AssetFileName", "UseReleaseTag")


def own(data: dict[str, Any], legacy: bool = False) -> UpdateData:
    """The update data of a manifest, or of one dependency's table in package.toml."""
    if legacy:
        plugins = table_of(data.get("PluginData"))
        written = {service: plugins.get(key) for service, key in PLUGINS.items()}
    else:
        written = table_of(data.get("UpdateData") or data.get(NEWER_KEY))
    return {service: one for service, one in written.items() if one and isinstance(one, dict)}


def plugin_map(data: dict[str, Any], plugin: str) -> dict[str, Any]:
    return table_of(table_of(table_of(data.get("PluginData")).get(plugin)).get("IdToConfigMap"))


def of_legacy_dependencies(data: dict[str, Any]) -> dict[str, UpdateData]:
    """By case-folded id. It may list mods that are needed only indirectly."""
    found: dict[str, UpdateData] = {}
    for service, plugin in DEPENDENCY_PLUGINS.items():
        for id, entry in plugin_map(data, plugin).items():
            if config := table_of(table_of(entry).get("Config")):
                found.setdefault(id.casefold(), {})[service] = config
    return found


def metadata_of_legacy_dependencies(data: dict[str, Any]) -> dict[str, str]:
    """The name of each one's release metadata file, by case-folded id."""
    return {
        id.casefold(): name
        for plugin in DEPENDENCY_PLUGINS.values()
        for id, entry in plugin_map(data, plugin).items()
        if (name := text_of(table_of(entry).get("ReleaseMetadataName")))
    }


def is_newer_dialect(data: dict[str, Any]) -> bool:
    tables = (data, *map(table_of, list_of(data.get("Dependencies"))))
    files = map(table_of, list_of(data.get("ConfigFiles")))
    return any(NEWER_KEY in table for table in tables) or any(
        one.get("Type") == "ByExtension" for one in files
    )


def dropped_by_newer(update: UpdateData) -> list[tuple[str, ...]]:
    """The keys in it that the newer dialect does not have."""
    github = [("GitHub", key) for key in _GONE_FROM_GITHUB if key in update.get("GitHub", ())]
    return [*github, ("NuGet",)] if "NuGet" in update else [*github]


def portable(update: UpdateData, newer: bool = False) -> UpdateData:
    """A copy for another manifest, without empty values or what its dialect lacks."""
    dropped = dropped_by_newer(update) if newer else []
    copy = {
        service: {
            key: value
            for key, value in settings.items()
            if value not in (None, "", []) and (service, key) not in dropped
        }
        for service, settings in update.items()
        if (service,) not in dropped
    }
    return {service: settings for service, settings in copy.items() if settings}


def remotes(update: UpdateData, metadata: str = "") -> tuple[Remote, ...]:
    """The entries that are complete enough to download from."""
    if not update:
        return ()
    found = []
    named = {"metadata": metadata} if metadata else {}
    github = update.get("GitHub", {})
    user, repository = text_of(github.get("UserName")), text_of(github.get("RepositoryName"))
    if user and repository:
        details: dict[str, Any] = {"user": user, "repository": repository, **named}
        if asset := text_of(github.get("AssetFileName")):
            details["asset"] = asset
        if isinstance(use_tag := github.get("UseReleaseTag"), bool):
            details["use_tag"] = use_tag
        found.append(Remote("github", details))
    banana = update.get("GameBanana", {})
    if type(item := banana.get("ItemId")) is int and item > 0:
        kind = text_of(banana.get("ItemType")) or "Mod"
        found.append(Remote("gamebanana", {"item_type": kind, "item_id": item, **named}))
    feeds = list_of(update.get("NuGet", {}).get("DefaultRepositoryUrls"))
    if feeds := [feed for feed in feeds if text_of(feed)]:
        found.append(Remote("nuget", {"repositories": feeds}))
    nexus = update.get("Nexus", {})
    game = text_of(nexus.get("GameDomain")) or nexus.get("GameID")
    if type(nexus.get("Id")) is int and isinstance(game, str | int):
        found.append(Remote("nexus", {"game": str(game), "id": nexus["Id"]}))
    return tuple(found)
