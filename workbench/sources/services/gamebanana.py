"""Lists the files of a submission through GameBanana's Core API."""

import re
from collections.abc import Mapping
from typing import Any

from workbench.errors import Refusal
from workbench.sources.codes import BAD_REPLY, NOT_FOUND
from workbench.sources.services.metadata import MetadataSearch, is_metadata
from workbench.sources.services.releases import Offer, Release, number_at, records_in, text_at
from workbench.sources.web import Web

_FILES = "Files().aFiles()"


async def releases(web: Web, address: str, id: str, details: Mapping[str, Any]) -> list[Release]:
    offers = await _files(web, address)
    listed = await MetadataSearch(web, id, details).among(offers, _uploaded_as)
    if listed is not None:
        return [Release(version, offer) for version, offer in listed]
    return [Release("", offer) for offer in offers if not is_metadata(offer)]


async def _files(web: Web, address: str) -> list[Offer]:
    """The latest first."""
    value, _ = await web.page(address)
    if isinstance(value, dict) and "error" in value:
        raise Refusal(NOT_FOUND, f'{address} answered "{str(value["error"])[:200]}"')
    if not isinstance(value, dict) or _FILES not in value:
        raise Refusal(BAD_REPLY, f"{address} did not answer with a list of files")
    # Files come keyed by their number, but no files at all come as an empty array.
    files = value[_FILES]
    records = records_in([*files.values()] if isinstance(files, dict) else files)
    records.sort(key=lambda record: number_at(record, "_tsDateAdded"), reverse=True)
    return [
        Offer(
            text_at(record, "_sDownloadUrl"),
            text_at(record, "_sFile"),
            number_at(record, "_nFilesize"),
            {"md5": text_at(record, "_sMd5Checksum")},
        )
        for record in records
        if text_at(record, "_sDownloadUrl")
    ]


def _uploaded_as(name: str, offers: list[Offer]) -> Offer | None:
    """GameBanana strips a file's name, and adds "_" and five characters if that name is taken."""
    stem = name.rpartition(".")[0] or name
    forms = {
        re.sub("[^a-z0-9_-]", "", form.lower())
        for form in (stem, name, stem.replace(".", "_"), name.replace(".", "_"))
    }
    # A hexadecimal ending is tried first, since any five characters might be a word like "beta1".
    for added in ("_[0-9a-f]{5}$", "_[0-9a-z]{5}$"):
        for offer in offers:
            uploaded = offer.name.lower().rpartition(".")[0]
            if offer.name == name or forms & {uploaded, re.sub(added, "", uploaded)}:
                return offer
    return None
