"""Reads the ReleaseMetadata.json that is published beside a release, naming each version's file."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any

from workbench.errors import Refusal
from workbench.limits import MANIFEST_BYTES
from workbench.sources.codes import BAD_REPLY
from workbench.sources.services.releases import Offer, records_in, text_at
from workbench.sources.web import Web, parse_json

_DELTAS = (1, "Delta")  # a patch against an older version, of no use by itself


def metadata_names(id: str, details: Mapping[str, Any]) -> list[str]:
    """The name in the update data if there is one, then the two that the publisher defaults to."""
    usual = [f"{id}.ReleaseMetadata.json", "Sewer56.Update.ReleaseMetadata.json"]
    return [name for name in (text_at(details, "metadata"), *usual) if name]


async def files_by_version(web: Web, offer: Offer) -> dict[str, str]:
    data = await web.read(offer.address)
    if data.startswith(b"PK"):
        data, name = _first_entry(data, offer.address)
    else:
        name = offer.name
    if name.lower().endswith(".br"):
        data = _without_brotli(data, offer.address)
    value = parse_json(data, offer.address)
    if not isinstance(value, dict) or not isinstance(value.get("Releases"), list):
        raise _damaged(offer.address)
    return {
        text_at(item, "Version"): text_at(item, "FileName")
        for item in records_in(value["Releases"])
        if item.get("ReleaseType") not in _DELTAS and text_at(item, "FileName")
    }


def _first_entry(data: bytes, address: str) -> tuple[bytes, str]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            first = archive.infolist()[0]
            # Only these two methods can be unpacked a bounded piece at a time.
            if first.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise _damaged(address)
            with archive.open(first) as entry:
                return entry.read(MANIFEST_BYTES), first.filename
    except (zipfile.BadZipFile, zlib.error, EOFError, IndexError, RuntimeError, ValueError):
        raise _damaged(address) from None


def _without_brotli(data: bytes, address: str) -> bytes:
    import brotli

    unpacker = brotli.Decompressor()
    try:
        unpacked: bytes = unpacker.process(data, output_buffer_limit=MANIFEST_BYTES)
    except brotli.error:
        raise _damaged(address) from None
    if not unpacker.is_finished():
        raise _damaged(address)
    return unpacked


def _damaged(address: str) -> Refusal:
    return Refusal(BAD_REPLY, f"{address} is not readable release metadata; tell the mod's author")
