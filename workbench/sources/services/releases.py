"""What every service's answer comes down to, and how to read replies that may hold anything."""

from collections.abc import Awaitable, Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from workbench.versions import version_key


class Offer(NamedTuple):
    address: str
    name: str
    size: int = 0  # 0 is unknown
    hashes: Mapping[str, str] = MappingProxyType({})


class Release(NamedTuple):
    version: str  # "" where the service does not say
    # A function where finding the file takes another request, which `outdated` does not need.
    offer: Offer | Callable[[], Awaitable[Offer]]
    flagged_early: bool = False  # the service calls it a pre-release, whatever its number

    @property
    def is_early(self) -> bool:
        return self.flagged_early or is_prerelease(self.version)


def is_prerelease(version: str) -> bool:
    return "-" in version.partition("+")[0]


def same_version(one: str, other: str) -> bool:
    """Services respell versions: without build data, in lower case, with zeros added or dropped."""
    return _normal(one) == _normal(other)


def _normal(version: str) -> object:
    version = version.lower().partition("+")[0]
    numbers, dash, rest = version.partition("-")
    plain = all(part.isdigit() for part in numbers.split("."))
    return (version_key(numbers)[0], dash, rest) if plain else version


def text_at(record: Mapping[str, Any], key: str) -> str:
    return value if isinstance(value := record.get(key), str) else ""


def number_at(record: Mapping[str, Any], key: str) -> int:
    return max(value, 0) if isinstance(value := record.get(key), int) else 0


def records_in(value: object) -> list[Mapping[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []
