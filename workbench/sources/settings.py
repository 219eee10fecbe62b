"""Reads the [services] table of the user's config.toml."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from workbench.errors import Refusal
from workbench.files.homes import config_file
from workbench.model.wording import did_you_mean, listed
from workbench.sources.addresses import Site, site_of
from workbench.sources.codes import BAD_SERVICES


class Settings(NamedTuple):
    github: str
    gamebanana: str
    nuget: tuple[str, ...]
    maven: tuple[str, ...]
    tokens: Mapping[Site, str]  # the value of the Authorization header
    timeout: float
    retries: int
    parallel: int


_DEFAULTS: Mapping[str, Any] = {
    "github": "https://api.github.com",
    "github_token": "",
    "gamebanana": "https://api.gamebanana.com",
    "nuget": [],
    "maven": [],
    "tokens": {},
    "timeout": 30,
    "retries": 3,
    "parallel": 6,
}


def read_settings(services: Mapping[str, Any]) -> Settings:
    """Any fault is refused: falling back on a default could send a token to the wrong service."""
    if not isinstance(services, Mapping):
        raise _wrong("services has to be a table, written [services]")
    for key in services:
        if key not in _DEFAULTS:
            hint = did_you_mean(key, _DEFAULTS) or f"; the keys are {listed(_DEFAULTS)}"
            raise _wrong(f'[services] has no key "{key}"{hint}')
    given = {**_DEFAULTS, **services}
    github = _address("github", given["github"])
    if not isinstance(given["tokens"], Mapping):
        raise _wrong('services.tokens has to be a table of "address" = "token"')
    tokens = dict(_token("tokens", *entry) for entry in given["tokens"].items())
    if given["github_token"] != "":
        tokens.update([_token("github_token", github, given["github_token"])])
    return Settings(
        github,
        _address("gamebanana", given["gamebanana"]),
        _addresses("nuget", given["nuget"]),
        _addresses("maven", given["maven"]),
        tokens,
        _number("timeout", given["timeout"], 0.1, 3600),
        int(_number("retries", given["retries"], 0, 10)),
        int(_number("parallel", given["parallel"], 1, 32)),
    )


def _wrong(message: str) -> Refusal:
    return Refusal(BAD_SERVICES, message, config_file())


def _address(key: str, value: object) -> str:
    if not isinstance(value, str):
        raise _wrong(f"services.{key} needs a web address in quotes")
    try:
        site_of(value)
    except Refusal as refusal:
        # A token written where its address belongs must not be repeated on the screen.
        reason = refusal.message if "://" in value else "start the address with https://"
        raise _wrong(f"services.{key}: {reason}") from None
    return value.rstrip("/")


def _addresses(key: str, value: object) -> tuple[str, ...]:
    return tuple(_address(key, one) for one in (value if isinstance(value, list) else [value]))


def _token(key: str, address: str, token: object) -> tuple[Site, str]:
    site = site_of(_address(key, address))
    text = token.strip() if isinstance(token, str) else ""
    if not (text and text.isascii() and text.isprintable()):
        raise _wrong(f"services.{key}: the token for {site.host} has to be one line of plain text")
    if site.scheme == "http" and not site.is_loopback:
        raise _wrong(f"services.{key}: a token would reach {site.host} unencrypted; use https")
    return site, text if " " in text else f"Bearer {text}"


def _number(key: str, value: object, least: float, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most:
        raise _wrong(f"services.{key} has to be a number from {least} to {most}")
    return value
