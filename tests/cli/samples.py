"""Small packages of each format, written into the current folder."""

import hashlib
from pathlib import Path

from tests.formats.qmod.mods import GAME
from tests.formats.qmod.mods import manifest as qmod_manifest
from tests.making import make_folder, make_zip

MODS = f"sdcard/ModData/{GAME}/Modloader/early_mods"
STRINGS = '{\n  "sleep": "Sleep",\n  "about": "About"\n}\n'
NIGHT_PATCH = """\
--- a/en.json
+++ b/en.json
@@ -1,4 +1,5 @@
 {
   "sleep": "Sleep",
+  "night": "Night mode",
   "about": "About"
 }
"""


def qmod_files(id, version="1.0.0", needs=None, **more):
    """`needs` gives each id a range, or the rest of its entry."""
    entries = [
        {"id": other, **({"version": wish} if isinstance(wish, str) else wish)}
        for other, wish in (needs or {}).items()
    ]
    values = qmod_manifest(id, version, dependencies=entries)
    return {"mod.json": values | more, f"lib{id}.so": f"\0{id} {version}"}


def qmod(path, id=None, version="1.0.0", needs=None, **more):
    files = qmod_files(id or Path(path).stem, version, needs, **more)
    return (make_zip if str(path).endswith(".qmod") else make_folder)(path, files)


def image(path="os.pdos", strings=STRINGS):
    files = {
        "System/Launcher.pdx/pdxinfo": "name=Launcher\n",
        "System/Settings.pdx/pdxinfo": "name=Settings\n",
        "System/Settings.pdx/en.json": strings,
        "System/Settings.pdx/old.txt": "to be deleted\n",
        "boot": b"\0boot",
    }
    return make_zip(path, files)


def upsm(path="night.upsm"):
    files = {
        "upsminfo": "name=Night\nversion=1.0.0\nlauncherpath=Night.pdx\n",
        "Launcher.pdx/pdxinfo": "name=Night\nbundleID=com.example.night\n",
        "Launcher.pdx/main.pdz": b"\0night",
        "Settings.gen/geninfo": "options=-s -p1 -d src/\npath=src/\n",
        "Settings.gen/night.patch": NIGHT_PATCH,
    }
    return make_folder(path, files)


def crate(path="game"):
    manifest = (
        '[package]\nname = "game"\nversion = "1.0.0"\nedition = "2021"\n\n'
        '[package.metadata.playdate]\nbundle-id = "com.example.game"  # keep\n'
        'assets = ["title.png"]\n'
    )
    return make_folder(path, {"Cargo.toml": manifest, "src/lib.rs": "", "title.png": b"\0png"})


def reloaded(path="example.textures", version="1.0.0", needs=(), id=None):
    id = id or Path(path).name
    manifest = (
        f'Id = "{id}"\nName = "{id}"\nAuthor = "Example Studio"\nSummary = "Sharper."\n'
        f'Version = "{version}"\n'
    )
    manifest += "".join(f'\n[[Dependencies]]\nId = "{other}"\nName = "N"\n' for other in needs)
    return make_folder(path, {"package.toml": manifest, "modfiles/sky.dds": id})


def fabric_jar(path, id="lanterns", version="1.0.0", **more):
    manifest = {"schemaVersion": 1, "id": id, "version": version, "name": id.title(), **more}
    return make_zip(path, {"fabric.mod.json": manifest, "Mod.class": b"\0class"})


def indexed(
    root, id="lanterns", version="1.0.0", address="https://example.invalid/never-fetched", needs=()
):
    """An index package with one more version, and the bytes of that version's artifact."""
    content = f"\0{id} {version}".encode()
    details = {
        "specVersion": 0,
        "id": version,
        "artifacts": [{"type": "direct", "id": address}],
        "hashes": {"sha256": hashlib.sha256(content).hexdigest()},
        "size": len(content),
        "relationships": [{"type": "required", "id": other} for other in needs],
    }
    package = {"specVersion": 0, "id": id, "name": id}
    make_folder(Path(root, id), {"package.json": package, f"{version}.json": details})
    return content


def minecraft(path="lanterns"):
    make_folder(Path(path).parent / "jars", {"any-name.bin": indexed(Path(path).parent)})
    return Path(path)


# For each format: what makes a package, its id, and what makes a target.
EVERY_FORMAT = {
    "upsm": (upsm, "Night", image),
    "cargo-playdate": (crate, "game", lambda: Path("staged")),
    "reloaded": (reloaded, "example.textures", lambda: Path("loader")),
    "qmod": (lambda: qmod("trail"), "trail", lambda: Path("headset")),
    "minecraft": (minecraft, "lanterns", lambda: Path("server")),
}
