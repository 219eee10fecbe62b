"""The examples that `--demo` copies. A folder named `x.zip.d` becomes the archive `x.zip`."""

import os
import shutil
import tempfile
import zipfile

from workbench.errors import USAGE, Refusal, UsageError
from workbench.files.access import UNWRITABLE, cause
from workbench.files.disk import Disk
from workbench.files.tree import Tree

_EXAMPLES = os.path.join(os.path.dirname(__file__), "examples")


def copy_demo(folder: str | None) -> str:
    """Copy the examples into a new or empty folder, or a temporary one, and return its path."""
    try:
        if folder is None:
            folder = tempfile.mkdtemp(prefix="upsm-demo-")
        elif os.path.lexists(folder) and (not os.path.isdir(folder) or os.listdir(folder)):
            message = "the demo needs a new or empty folder; to open this one, leave out --demo"
            raise UsageError(USAGE, message, os.path.abspath(folder))
        _copy(Disk().folder(_EXAMPLES, confined=False), folder)
    except OSError as error:
        raise Refusal(UNWRITABLE, f"cannot copy the demo here: {cause(error)}", folder) from error
    return os.path.abspath(folder)


def _copy(files: Tree, folder: str) -> None:
    os.makedirs(folder, exist_ok=True)
    for name, kind in files.entries().items():
        path = os.path.join(folder, name)
        if kind == "file":
            shutil.copyfile(files.locate(name), path)
        elif not name.endswith(".d"):
            _copy(files.sub(name), path)
        else:
            # Uncompressed and undated, so that its hash is the same on every system.
            with zipfile.ZipFile(path.removesuffix(".d"), "x") as archive:
                for entry in (inner := files.sub(name)).walk():
                    info = zipfile.ZipInfo(entry)
                    info.create_system, info.external_attr = 3, 0o100644 << 16
                    archive.writestr(info, inner.read(entry))
