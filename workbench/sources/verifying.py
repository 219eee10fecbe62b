"""Compares a file with the size and hashes that were promised for it."""

from collections.abc import Mapping

from workbench.files.blob import Blob

_STRONGEST_FIRST = ("sha256", "sha512", "sha384", "sha224", "sha1", "md5")


def checkable(hashes: Mapping[str, str]) -> dict[str, str]:
    """The hashes that we can compute, the best one to search by first."""
    return {name: hashes[name].lower() for name in _STRONGEST_FIRST if hashes.get(name)}


def difference(blob: Blob, size: int, hashes: Mapping[str, str]) -> str | None:
    """How the content differs, in words that follow its name; None if it does not."""
    import hashlib

    if size > 0 and blob.size != size:
        return f"holds {blob.size:,} bytes where {size:,} are expected"
    for name, expected in checkable(hashes).items():
        if (actual := blob.digest(name)) != expected:
            if expected == hashlib.new(name, usedforsecurity=False).hexdigest():
                return f"cannot match: the {name} given for it is that of an empty file"
            return f"has the {name} {actual} where {expected} is expected"
    return None
