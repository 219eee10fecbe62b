"""Lists a package's versions in a NuGet v3 repository, from the address of its service index."""

from collections.abc import Mapping
from typing import Any

from workbench.errors import Refusal
from workbench.sources.addresses import below
from workbench.sources.codes import BAD_REPLY, NOT_FOUND
from workbench.sources.replies import onward
from workbench.sources.services.releases import Offer, Release, records_in, text_at
from workbench.sources.web import Web

_CONTENT = "PackageBaseAddress/3.0.0"


async def releases(web: Web, address: str, id: str, details: Mapping[str, Any]) -> list[Release]:
    base, id = await _content_address(web, address), id.lower()
    listing = below(base, id, "index.json")
    try:
        value, _ = await web.page(listing)
    except Refusal as refusal:
        if refusal.code is NOT_FOUND:  # how a repository says that it has no version of an id
            return []
        raise
    versions = value.get("versions") if isinstance(value, dict) else None
    if not isinstance(versions, list):
        raise Refusal(BAD_REPLY, f"{listing} did not answer with a list of versions")
    return [
        Release(version, Offer(below(base, id, version.lower(), name), name))
        for version in versions
        if isinstance(version, str) and (name := f"{id}.{version.lower()}.nupkg")
    ]


async def _content_address(web: Web, address: str) -> str:
    value, _ = await web.page(address)
    for resource in records_in(value.get("resources") if isinstance(value, dict) else None):
        if resource.get("@type") == _CONTENT and text_at(resource, "@id"):
            return onward(address, text_at(resource, "@id"))
    message = f"{address} is not a NuGet v3 service index, whose address ends in index.json"
    raise Refusal(BAD_REPLY, message)
