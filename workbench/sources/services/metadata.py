"""Reads the ReleaseMetadata.json that is published beside a release, naming each version's file."""

import io
import zipfile
import zlib
from collections.abc import Callable, Mapping
from typing import Any

from workbench.errors import Refusal
from workbench.limits import MANIFEST_BYTES
from workbench.sources.codes import BAD_REPLY
from workbench.sources.replies import parse_json
from workbench.sources.services.releases import Offer, records_in, text_at
from workbench.sources.web import Web

_DELTAS = (1, "Delta")  # a patch against an older version, of no use by itself
# Files of metadata that one search opens, at most, to see whose they are.
OPENED = 20


class MetadataSearch:
    """Looks for one mod's metadata, where a release or a page may hold that of several."""

    def __init__(self, web: Web, id: str, details: Mapping[str, Any]) -> None:
        self._web, self._id = web, id.casefold()
        usual = [f"{id}.ReleaseMetadata.json", "Sewer56.Update.ReleaseMetadata.json"]
        names = filter(None, (text_at(details, "metadata"), *usual))
        self._names = [name + ending for name in names for ending in ("", ".br")]
        self.others: set[str] = set()  # names of files that turned out to be for other mods

    async def among(
        self, offers: list[Offer], named: Callable[[str, list[Offer]], Offer | None]
    ) -> list[tuple[str, Offer]] | None:
        """Each version that the metadata lists and whose file is there; None without metadata.

        `named` finds a file by the name that it had before the service rewrote it.
        """
        expected = [offer for name in self._names if (offer := named(name, offers))]
        for offer in (*expected, *filter(is_metadata, offers)):
            if offer.name in self.others or len(self.others) >= OPENED:
                continue
            value = await _read(self._web, offer)
            extra = value.get("ExtraData")
            owner = text_at(extra, "ModId").casefold() if isinstance(extra, dict) else ""
            if owner == self._id or (not owner and offer in expected):
                return [
                    (text_at(item, "Version"), file)
                    for item in records_in(value["Releases"])
                    if item.get("ReleaseType") not in _DELTAS
                    and (file := named(text_at(item, "FileName"), offers))
                ]
            self.others.add(offer.name)
        return None


def is_metadata(offer: Offer) -> bool:
    return "releasemetadata" in offer.name.lower()


async def _read(web: Web, offer: Offer) -> Mapping[str, Any]:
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
    return value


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
