"""Writes the folders and archives that tests work on, and reads them back."""

import hashlib
import io
import json
import zipfile
from pathlib import Path


def as_bytes(content):
    if isinstance(content, bytes):
        return content
    if isinstance(content, str):
        return content.encode()
    return (json.dumps(content, indent=2) + "\n").encode()


def sha256(content):
    return hashlib.sha256(as_bytes(content)).hexdigest()


def make_folder(root, files):
    """Write {relative path: bytes, text or JSON data} under root."""
    root = Path(root)
    root.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(as_bytes(content))
    return root


def make_zip(path, files):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return path


def zipped(files):
    """An archive's bytes, which are the same at any time."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), as_bytes(content))
    return buffer.getvalue()


def contents(path):
    """Every file of a folder or archive, less our own records."""
    path = Path(path)
    if path.is_file():
        with zipfile.ZipFile(path) as archive:
            return {n: archive.read(n) for n in archive.namelist() if not n.endswith("/")}
    return {
        file.relative_to(path).as_posix(): file.read_bytes()
        for file in sorted(path.rglob("*"))
        if file.is_file() and ".upsm-tui" not in file.relative_to(path).parts
    }
