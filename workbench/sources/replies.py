"""Reads what a server says: its JSON, where it points, how long to wait, and error pages."""

import json
import time
from collections.abc import Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from typing import Any

import httpx

from workbench.errors import Refusal
from workbench.sources import codes
from workbench.sources.addresses import site_of

LONGEST_PAUSE = 60

_PAGE_STARTS = (b"<!doctype html", b"<html", b"<head", b"<body", b"<script", b"<meta")


def parse_json(data: bytes, address: str) -> Any:
    try:
        return json.loads(data)
    except (ValueError, RecursionError):
        raise Refusal(codes.BAD_REPLY, f"{address} did not answer in JSON") from None


def onward(here: str, location: str) -> str:
    """Where a server's pointer leads, unless that is out of https."""
    try:
        there = str(httpx.URL(here).join(location))
    except (httpx.InvalidURL, ValueError):
        raise Refusal(codes.BAD_ADDRESS, f"{here} leads to no valid address") from None
    if site_of(there).scheme == "http" and site_of(here).scheme == "https":
        message = f"{here} leads to the unencrypted {there}, which is not followed"
        raise Refusal(codes.BAD_ADDRESS, message)
    return there


def asked_pause(headers: Mapping[str, str]) -> float | None:
    """Seconds by Retry-After, or by GitHub's headers. Dates count from the server's own clock."""
    now = _moment(headers.get("date", "")) or time.time()
    after = headers.get("retry-after", "").strip()
    if after.isascii() and after.isdigit():
        return float(after[:9])
    if moment := _moment(after):
        return max(moment - now, 0)
    if headers.get("x-ratelimit-remaining") == "0":
        reset = headers.get("x-ratelimit-reset", "")
        known = reset.isascii() and reset.isdigit()
        return max(float(reset[:11]) - now, 0) if known else LONGEST_PAUSE
    return None


def _moment(date: str) -> float | None:
    with suppress(ValueError, OverflowError, OSError):
        return parsedate_to_datetime(date).timestamp()
    return None


def is_web_page(start: bytes, headers: Mapping[str, str]) -> bool:
    """The content decides: servers label real files as HTML, and error pages as zips."""
    start = start[:1024].removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    labelled = "html" in headers.get("content-type", "").lower()
    return start.startswith(_PAGE_STARTS) or (labelled and start.startswith(b"<"))
