"""Lists a repository's releases through GitHub's REST API."""

import re
from collections.abc import Mapping
from fnmatch import fnmatchcase
from functools import partial
from typing import Any

from workbench.errors import Refusal
from workbench.model.wording import listed
from workbench.sources.codes import BAD_REPLY, NOT_FOUND
from workbench.sources.services.metadata import MetadataSearch
from workbench.sources.services.releases import (
    Offer,
    Release,
    number_at,
    records_in,
    same_version,
    text_at,
)
from workbench.sources.web import Web

PAGES = 10

_AFTER_ID = re.compile(r"([-_. ]?[vV]?[0-9].*)?\.\w+")
_Entry = Mapping[str, Any]


async def releases(web: Web, address: str, id: str, details: Mapping[str, Any]) -> list[Release]:
    entries = await _published(web, address)
    search = MetadataSearch(web, id, details)
    if not details.get("use_tag"):
        # One repository may publish several mods, so its tags need not be this one's versions.
        for entry in sorted(entries, key=_is_early):
            if named := await search.among(_assets(entry), _asset_named):
                return [Release(version, offer, _is_early(entry)) for version, offer in named]
    return [
        Release(
            "" if search.others else _version_of(entry),
            partial(_offer, search, entry, id, details),
            _is_early(entry),
        )
        for entry in entries
    ]


async def _published(web: Web, address: str) -> list[_Entry]:
    """The latest first. Drafts are listed too when the token's owner may push."""
    entries: list[_Entry] = []
    page: str | None = address
    for _ in range(PAGES):
        if page is None:
            break
        value, page = await web.page(page)
        if not isinstance(value, list):
            raise Refusal(BAD_REPLY, f"{address} did not answer with a list of releases")
        entries += [entry for entry in records_in(value) if not entry.get("draft")]
    return sorted(entries, key=lambda entry: text_at(entry, "published_at"), reverse=True)


def _is_early(entry: _Entry) -> bool:
    return entry.get("prerelease") is True


def _version_of(entry: _Entry) -> str:
    tag = text_at(entry, "tag_name")
    found = re.fullmatch(r"[vV]?([0-9].*)", tag) or re.search(r"[-_/][vV]?([0-9]+\.[0-9].*)", tag)
    return found[1] if found else ""


def _assets(entry: _Entry) -> list[Offer]:
    offers = []
    for asset in records_in(entry.get("assets")):
        algorithm, _, value = text_at(asset, "digest").partition(":")
        address, name = text_at(asset, "browser_download_url"), text_at(asset, "name")
        if address and asset.get("state", "uploaded") == "uploaded":
            offers.append(Offer(address, name, number_at(asset, "size"), {algorithm: value}))
    return offers


def _asset_named(name: str, assets: list[Offer]) -> Offer | None:
    """GitHub rewrites the spaces and special characters in an uploaded file's name."""
    exact = (asset for asset in assets if asset.name == name)
    near = (asset for asset in assets if _words(asset.name) == _words(name))
    return next(exact, None) or next(near, None)


def _words(name: str) -> list[str]:
    return re.findall("[a-z0-9]+", name.lower())


async def _offer(
    search: MetadataSearch, entry: _Entry, id: str, details: Mapping[str, Any]
) -> Offer:
    """The file that the metadata names, else the pattern's, else the only likely one."""
    assets = _assets(entry)
    named = await search.among(assets, _asset_named) or []
    for version, offer in named:
        if len(named) == 1 or same_version(version, _version_of(entry)):
            return offer
    pattern = text_at(details, "asset").lower().replace("[", "[[]")
    for asset in assets:
        if fnmatchcase(asset.name.lower(), pattern):
            return asset
    archives = [a for a in assets if a.name.lower().endswith((".zip", ".nupkg", ".7z", ".rar"))]
    own = [asset for asset in archives if asset.name.lower().startswith(id.lower())]
    # The id may be the start of another, as "vfs" is of "vfs.win".
    own = [asset for asset in own if _AFTER_ID.fullmatch(asset.name[len(id) :])] or own
    zips = [asset for asset in own or archives if asset.name.lower().endswith(".zip")]
    for likely in (own or archives, zips):
        if len(likely) == 1:
            return likely[0]
    release = f"release {text_at(entry, 'tag_name')} of {details['user']}/{details['repository']}"
    if not assets:
        raise Refusal(NOT_FOUND, f"{release} has no files attached")
    held = listed(asset.name for asset in assets[:8])
    message = f"{release} has {held}; name the mod's file with AssetFileName in the update data"
    raise Refusal(NOT_FOUND, message)
