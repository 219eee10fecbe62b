"""Where on a device each listed file goes."""

from workbench.files.paths import confine
from workbench.formats.qmod.fields import QUEST_LOADER, SCOTLAND2
from workbench.formats.qmod.loading import Listed

_ROOTS = {QUEST_LOADER: "sdcard/Android/data/{}/files", SCOTLAND2: "sdcard/ModData/{}/Modloader"}
_FOLDERS = {
    QUEST_LOADER: {"modFiles": "mods", "libraryFiles": "libs"},
    SCOTLAND2: {"modFiles": "early_mods", "lateModFiles": "mods", "libraryFiles": "libs"},
}
_OF_THE_GAME = ("sdcard/ModData/{}/", "sdcard/Android/data/{}/", "sdcard/Android/obb/{}/")
# Android mounts one storage under all these names; one name for each file keeps counts true.
_SDCARD_ALIASES = ("storage/emulated/0/", "storage/self/primary/", "mnt/sdcard/")


def base_name(name: str) -> str:
    return name.replace("\\", "/").rpartition("/")[2]


def loader_folders(loader: str, game: str) -> dict[str, str]:
    """The folder for each file list that the loader reads."""
    root = _ROOTS[loader].format(game)
    return {field: f"{root}/{folder}" for field, folder in _FOLDERS[loader].items()}


def device_path(destination: str) -> str:
    """A path on the device as a path in the target. Refuses one that would lead out of it."""
    path = confine(destination.lstrip("/"))
    for alias in _SDCARD_ALIASES:
        if path.startswith(alias):
            return f"sdcard/{path[len(alias) :]}"
    return path


def destination_of(listed: Listed, loader: str, game: str) -> str | None:
    """None for a file that this loader does not read."""
    name = base_name(confine(listed.name))
    if listed.destination is not None:
        into = name if listed.destination.endswith("/") else ""
        return device_path(listed.destination + into)
    folder = loader_folders(loader, game).get(str(listed.key[0]))
    return folder and f"{folder}/{name}"


def belongs_to(game: str, path: str) -> bool:
    return path.startswith(tuple(folder.format(game) for folder in _OF_THE_GAME))
