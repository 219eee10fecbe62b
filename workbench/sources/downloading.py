"""Brings packages and artifacts into the cache, trying each route in turn."""

import asyncio
import os
from collections.abc import Awaitable, Callable
from typing import TypeVar

from workbench import limits
from workbench.errors import Refusal
from workbench.files.archive import BAD_ARCHIVE
from workbench.files.blob import FileBlob
from workbench.files.disk import Disk
from workbench.model.layout import Artifact
from workbench.model.package import Package
from workbench.model.wording import listed
from workbench.sources import cache, codes
from workbench.sources.addresses import last_name
from workbench.sources.artifacts import cache_keys, cached_artifact
from workbench.sources.discovery import is_archive
from workbench.sources.routes import Route, Routes
from workbench.sources.services import gamebanana, github, nuget
from workbench.sources.services.releases import Offer, Release, is_prerelease, same_version
from workbench.sources.verifying import checkable, difference
from workbench.sources.wants import Fetched, Want, package_in
from workbench.sources.web import Web
from workbench.versions import mend_semver, version_key

T = TypeVar("T")

# Where a service gives no versions, only opening a file tells whether it is the wanted one.
BLIND_TRIES = 3

_SERVICES = {"github": github.releases, "gamebanana": gamebanana.releases, "nuget": nuget.releases}
_UNOPENABLE = {".7z": "7-Zip", ".rar": "RAR", ".nx": "Nx", ".gz": "gzip", ".tar": "tar"}
_OR_BY_HAND = "download and unpack it yourself, and name its folder with --source"


async def download_package(want: Want, routes: Routes, web: Web) -> Fetched | list[Refusal]:
    async def follow(route: Route) -> Fetched:
        if route.remote.service == "url":
            offer = Offer(route.address, last_name(route.address))
            return await _take_package(web, offer, want, route)
        for id in want.ids[:-1]:
            try:
                return await published_as(id, route)
            except Refusal as refusal:
                if refusal.code not in (codes.NOT_FOUND, codes.WRONG_PACKAGE):
                    raise
        return await published_as(want.ids[-1], route)

    async def published_as(id: str, route: Route) -> Fetched:
        failures = []
        for release in _choose(await _releases(web, route, id), want, route):
            offer = release.offer if isinstance(release.offer, Offer) else await release.offer()
            try:
                return await _take_package(web, offer, want, route)
            except Refusal as refusal:
                failures.append(refusal)
        raise failures[0]

    return await _in_turn(routes, follow)


async def download_artifact(artifact: Artifact, routes: Routes, web: Web) -> list[Refusal]:
    async def follow(route: Route) -> list[Refusal]:
        name = artifact.name.rpartition("/")[2]
        offer = Offer(route.address, name, max(artifact.size, 0), artifact.hashes)
        with cache.scratch() as folder:
            path = os.path.join(folder, cache.file_name(name))
            whole = await _receive(web, offer, path)
            if not whole and is_archive(name):
                await _unpack_on_trial(path, offer.address)
            sha256 = FileBlob(path).sha256()
            cache.keep(path, cache.Record(sha256, offer.address), cache_keys(artifact))
        return []

    return [] if cached_artifact(artifact) else await _in_turn(routes, follow)


async def newest_version(
    package: Package, routes: Routes, web: Web
) -> tuple[str | None, list[Refusal]]:
    """The highest of all the services' versions. Only a pre-release is told of pre-releases."""
    versions, failures = [], []
    for route in routes.open:
        try:
            releases = await _releases(web, route, package.id)
        except Refusal as refusal:
            failures.append(refusal)
            continue
        versions += [
            package.version if same_version(release.version, package.version) else release.version
            for release in releases
            if release.version and (not release.is_early or is_prerelease(package.version))
        ]
    return max(versions, key=version_key, default=None), failures


async def _in_turn(routes: Routes, follow: Callable[[Route], Awaitable[T]]) -> T | list[Refusal]:
    failures = []
    for route in routes.open:
        try:
            return await follow(route)
        except Refusal as refusal:
            failures.append(refusal)
    return failures + routes.closed


async def _releases(web: Web, route: Route, id: str) -> list[Release]:
    return await _SERVICES[route.remote.service](web, route.address, id, route.remote.details)


def _choose(releases: list[Release], want: Want, route: Route) -> list[Release]:
    """The highest version that fits, a pre-release only for want of anything else."""

    def fits(version: str) -> bool:
        if want.version is not None:
            return same_version(version, want.version)
        return want.admits(mend_semver(version) or version)

    if fitting := [release for release in releases if release.version and fits(release.version)]:
        return [max(fitting, key=lambda one: (not one.is_early, version_key(one.version)))]
    versions = sorted({release.version for release in releases} - {""}, key=version_key)[-5:]
    if releases and not versions:
        return sorted(releases, key=lambda release: release.is_early)[:BLIND_TRIES]
    held = f"only other versions, such as {listed(versions)}" if versions else "no release of it"
    raise Refusal(codes.NOT_FOUND, f"{route.address} lists {held}")


async def _take_package(web: Web, offer: Offer, want: Want, route: Route) -> Fetched:
    if kind := _UNOPENABLE.get(os.path.splitext(offer.name)[1].lower()):
        message = f"{offer.address} is a {kind} archive, and only zip is opened; {_OR_BY_HAND}"
        raise Refusal(BAD_ARCHIVE, message)
    name = offer.name if is_archive(offer.name) else f"{want.id}.zip"
    with cache.scratch() as folder:
        path = os.path.join(folder, cache.file_name(name))
        await _receive(web, offer, path)
        sha256 = FileBlob(path).sha256()
        if want.sha256 and sha256 != want.sha256.lower():
            message = (
                f"{offer.address} has changed since it was recorded: "
                f"it has the sha256 {sha256} where {want.sha256} is expected"
            )
            raise Refusal(codes.MISMATCH, message)
        await _unpack_on_trial(path, offer.address)
        record = cache.Record(sha256, offer.address, package_in(path, want, offer.address).version)
        kept = cache.keep(path, record, [want.key(route.remote)])
    return Fetched(package_in(kept, want, offer.address), offer.address, sha256)


async def _receive(web: Web, offer: Offer, path: str) -> bool:
    """Download and verify a file, and say whether anything proves that it is whole."""
    label = os.path.basename(path)
    with open(path, "xb") as file:
        limit = limits.DOWNLOAD_BYTES
        reply = await web.copy(offer.address, file, limit=limit, size=offer.size, label=label)
    if reason := difference(FileBlob(path), offer.size, offer.hashes):
        raise Refusal(codes.MISMATCH, f"{offer.address} {reason}; tell the mod's author")
    return reply.framed or offer.size > 0 or bool(checkable(offer.hashes))


async def _unpack_on_trial(path: str, address: str) -> None:
    """Damage that reached the cache would come back at every install, so check each entry now."""
    try:
        files = Disk().archive(path)
        for entry in files.walk():
            for _ in files.blob(entry).chunks():
                await asyncio.sleep(0)  # lets other downloads move, and this one be cancelled
    except Refusal as refusal:
        raise Refusal(refusal.code, f"{address} cannot be used: {refusal.message}") from refusal
