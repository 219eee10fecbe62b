"""Writes QMODs for the tests."""

from tests.making import make_folder, make_zip

GAME = "com.example.game"
LOADER = f"sdcard/ModData/{GAME}/Modloader"
OLD_LOADER = f"sdcard/Android/data/{GAME}/files"


def manifest(id="trail", version="1.0.0", **fields):
    """A field given as None is left out."""
    values = {
        "_QPVersion": "1.2.0",
        "name": id.title(),
        "id": id,
        "author": "Example Studio",
        "version": version,
        "packageId": GAME,
        "modloader": "Scotland2",
        "modFiles": [f"lib{id}.so"],
        **fields,
    }
    return {key: value for key, value in values.items() if value is not None}


def files_of(values):
    names = [name for key in ("modFiles", "lateModFiles") for name in values.get(key, ())]
    files = {name: f"{name} {values['version']}" for name in names}
    files |= {name: name for name in values.get("libraryFiles", ())}
    files |= {copy["name"]: copy["name"] for copy in values.get("fileCopies", ())}
    return {"mod.json": values, **files}


def qmod(folder, id="trail", version="1.0.0", files=(), **fields):
    content = files_of(manifest(id, version, **fields)) | dict(files)
    return make_zip(folder / f"{id}-{version}.qmod", content)


def source(folder, id="trail", version="1.0.0", **fields):
    return make_folder(folder / id, files_of(manifest(id, version, **fields)))


def needs(id, version, **more):
    return [{"id": id, "version": version, **more}]
