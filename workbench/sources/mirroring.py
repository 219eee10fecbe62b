"""Brings an index's local copy up to date, one package at a time and only what changed."""

import asyncio
import os
from contextlib import suppress

from workbench.errors import Refusal
from workbench.files.access import read_file, write_file
from workbench.files.blob import BytesBlob
from workbench.files.paths import UNSAFE_PATH, name_fault
from workbench.limits import INDEX_VERSIONS, MANIFEST_BYTES, TOO_LARGE
from workbench.sources import cache
from workbench.sources.addresses import below
from workbench.sources.codes import MISMATCH
from workbench.sources.mirror import LISTING, PACKAGE_FILE, Mirror, parse_listing
from workbench.sources.web import Web


async def refresh_listing(mirror: Mirror, web: Web) -> Refusal | None:
    address, path = below(mirror.address, LISTING), os.path.join(mirror.folder, LISTING)
    try:
        data = await web.read(address)
        parse_listing(data, "packages", address)
        if data != _held(path):
            write_file(path, data)
    except Refusal as refusal:
        return refusal
    return None


async def refresh_package(mirror: Mirror, id: str, sha256: str, web: Web) -> Refusal | None:
    """All of a package's files arrive and match, or its copy stays as it was."""
    try:
        await _refresh(web, below(mirror.address, id), os.path.join(mirror.folder, id), sha256)
    except Refusal as refusal:
        return refusal
    return None


async def _refresh(web: Web, address: str, folder: str, sha256: str) -> None:
    listing = await web.read(below(address, LISTING))
    hashes = {PACKAGE_FILE: sha256} | _version_files(listing, below(address, LISTING))
    stale = [
        name
        for name, expected in hashes.items()
        if BytesBlob(_held(os.path.join(folder, name))).sha256() != expected
    ]
    if not stale and listing == _held(os.path.join(folder, LISTING)):
        return
    with cache.scratch() as scratch:
        await _download(web, address, {name: hashes[name] for name in stale}, scratch)
        os.makedirs(folder, exist_ok=True)
        for name in sorted(os.listdir(folder), key=lambda name: name != LISTING):
            if name.endswith(".json") and name not in hashes:
                with suppress(FileNotFoundError):
                    os.unlink(os.path.join(folder, name))
        for name in os.listdir(scratch):
            os.replace(os.path.join(scratch, name), os.path.join(folder, name))
        write_file(os.path.join(folder, LISTING), listing)


def _version_files(listing: bytes, address: str) -> dict[str, str]:
    versions = parse_listing(listing, "versions", address)
    if len(versions) > INDEX_VERSIONS:
        message = f"{address} lists {len(versions):,} versions; the limit is {INDEX_VERSIONS:,}"
        raise Refusal(TOO_LARGE, message)
    for version in versions:
        name = f"{version}.json"
        taken = "is that of the index's own file" if name.lower() in (LISTING, PACKAGE_FILE) else ""
        if fault := name_fault(name) or taken:
            raise Refusal(UNSAFE_PATH, f'{address} lists "{version}", whose file name {fault}')
    return {f"{version}.json": sha256 for version, sha256 in versions.items()}


async def _download(web: Web, address: str, hashes: dict[str, str], scratch: str) -> None:
    """Stops at the first failure, so a server that is down is not asked for every version."""
    pending = list(hashes)
    failures: list[Refusal | OSError] = []

    async def work() -> None:
        while pending and not failures:
            name = pending.pop()
            try:
                data = await web.read(below(address, name))
                if hashes[name] not in ("", BytesBlob(data).sha256()):
                    message = (
                        f"{below(address, name)} does not have the sha256 that the index lists; "
                        "its keeper has to refresh the index's hashes"
                    )
                    raise Refusal(MISMATCH, message)
                with open(os.path.join(scratch, name), "wb") as file:
                    file.write(data)
            except (Refusal, OSError) as failure:
                failures.append(failure)

    await asyncio.gather(*(work() for _ in range(web.settings.parallel)))
    if failures:
        raise failures[0]


def _held(path: str) -> bytes:
    try:
        return read_file(path, MANIFEST_BYTES)
    except Refusal:
        return b""
