"""Small mods, systems and containers, and stand-ins for the decompiler and pdc."""

import zlib

from tests.making import make_folder
from workbench.patching.diffing import file_patch

BYTECODE = b"\x1bLua"  # the stand-ins "compile" by putting this in front
STRINGS = b"".join(b'"key %d": "text %d",\n' % (n, n) for n in range(30))
MAIN_LUA = b'import "ui/menu"\nlocal sleep = 60\nrun(sleep)\n'


def pdz(*entries, flags=0):
    """Each entry is (name, type, content, compressed)."""
    data = b"Playdate PDZ" + flags.to_bytes(4, "little")
    for name, kind, content, compressed in entries:
        if compressed:
            content = len(content).to_bytes(4, "little") + zlib.compress(content)
        if kind == 5:
            content = (44100).to_bytes(3, "little") + b"\2" + content
        data += bytes([kind | 0x80 * compressed]) + len(content).to_bytes(3, "little")
        data += name.encode() + b"\0"
        data += b"\0" * (-len(data) % 4) + content
    return data


SYSTEM = {
    "boot": b"\0firmware",
    "System/Launcher.pdx/pdxinfo": b"name=Launcher\n",
    "System/Launcher.pdx/stock.pdi": b"stock",
    "System/Settings.pdx/pdxinfo": b"name=Settings\r\nversion=2.6.2\r\npdxversion=20602\r\n",
    "System/Settings.pdx/en.json": STRINGS,
    "System/Settings.pdx/main.pdz": pdz(
        ("main", 1, BYTECODE + MAIN_LUA, True),
        ("ui/menu", 1, BYTECODE + b"menu()\n", False),
        ("CoreLibs/timer", 1, BYTECODE + b"timer()\n", True),
        ("icon", 2, b"pixels", True),
    ),
}

_PROLOGUE = """
import pathlib, shutil, sys
log, *words = sys.argv[1:]
print(*words, file=open(log.removeprefix("--log="), "a"))
"""
DECOMPILER = f"""{_PROLOGUE}
flag, output, source = words
pathlib.Path(output).write_bytes(pathlib.Path(source).read_bytes()[4:])
"""
PDC = f"""{_PROLOGUE}
flag, source, output = words
shutil.copytree(source, output, ignore=shutil.ignore_patterns("*.lua"))
data = b"Playdate PDZ" + bytes(4)
for path in sorted(pathlib.Path(source).rglob("*.lua")):
    code = {BYTECODE!r} + path.read_bytes()
    data += b"\\1" + len(code).to_bytes(3, "little")
    data += path.relative_to(source).as_posix()[:-4].encode() + b"\\0"
    data += bytes(-len(data) % 4) + code
pathlib.Path(output, "main.pdz").write_bytes(data)
"""
GENINFO = "options=-s -p1 -d src/\npath=src/\n"


def launcher(name, info=None):
    return make_folder(
        f"{name.lower()}.upsm",
        {
            "upsminfo": f"name={name}\nversion=1.0.0\n{info or f'launcherpath={name}.pdx'}\n",
            "Launcher.pdx/pdxinfo": f"name={name}\n",
            f"Launcher.pdx/{name}.pdi": name,
        },
    )


def loader(name="Switcher"):
    return launcher(name, "loader=true")


def patcher(name, path, old, new, app="Settings"):
    return make_folder(
        f"{name.lower()}.upsm",
        {
            "upsminfo": f"name={name}\n",
            f"{app}.gen/geninfo": GENINFO,
            f"{app}.gen/change.patch": file_patch(path, old, new),
        },
    )


def codes(answer, *severities):
    wanted = severities or ("error", "warning")
    return [found["code"] for found in answer["problems"] if found["severity"] in wanted]


def said(answer):
    return "\n".join(found["message"] for found in answer["problems"])
