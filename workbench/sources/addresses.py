"""Decides which web addresses may be used, without touching the network."""

from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from workbench.errors import Refusal
from workbench.sources.codes import BAD_ADDRESS

_PORTS = {"http": 80, "https": 443}


class Site(NamedTuple):
    """What a token belongs to: another scheme or port is another site."""

    scheme: str
    host: str
    port: int

    @property
    def is_loopback(self) -> bool:
        from ipaddress import ip_address

        try:
            return ip_address(self.host).is_loopback
        except ValueError:
            return self.host.rstrip(".") == "localhost"


def site_of(address: str) -> Site:
    """Refuses anything but a plain http or https address."""
    try:
        parts = urlsplit(address)
        port = parts.port
    except ValueError:
        raise Refusal(BAD_ADDRESS, f'"{address}" is not a web address') from None
    if "@" in parts.netloc:
        message = (
            f"the address at {parts.hostname} holds a user name or password; "
            "put a token under [services.tokens] in config.toml instead"
        )
        raise Refusal(BAD_ADDRESS, message)
    if parts.scheme not in _PORTS:
        raise Refusal(BAD_ADDRESS, f'only http and https are downloaded from, not "{address}"')
    if not parts.hostname or not address.isprintable() or address[0] == " ":
        raise Refusal(BAD_ADDRESS, f'"{address}" is not a web address')
    return Site(parts.scheme, parts.hostname, _PORTS[parts.scheme] if port is None else port)


def below(base: str, *names: str) -> str:
    """The address of a file under a folder's address, whatever characters its names hold."""
    path = (quote(name, safe="+@", errors="replace") for name in names)
    return "/".join((base.rstrip("/"), *path))


def last_name(address: str) -> str:
    return unquote(address.partition("#")[0].partition("?")[0].rpartition("/")[2])
