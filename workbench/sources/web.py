"""The only code that touches the network: GET, with every guard, retry and time-out."""

import asyncio
import io
import os
import ssl
import time
import zlib
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing
from functools import lru_cache
from typing import IO, Any, NamedTuple

import httpx

from workbench import __version__, limits
from workbench.errors import Refusal
from workbench.files.access import cause
from workbench.model.wording import counted, sized
from workbench.sources import codes
from workbench.sources.addresses import Site, site_of
from workbench.sources.replies import LONGEST_PAUSE, asked_pause, is_web_page, onward, parse_json
from workbench.sources.settings import Settings

REDIRECTS = 10
FIRST_PAUSE = 0.25
# A server that sends less than this in one time-out is as good as silent.
TRICKLE_BYTES = 1024

_PASSING = frozenset({408, 429, 500, 502, 503, 504})
_TRUST_VARIABLES = ("SSL_CERT_FILE", "SSL_CERT_DIR")


class Reply(NamedTuple):
    framed: bool  # whether the server said where the body ends, so that a cut would have shown
    next_page: str | None


class _Passing(Refusal):
    """A failure that may not happen again."""

    pause: float = 0


class Web:
    """One burst of requests, inside one event loop."""

    def __init__(self, settings: Settings, report: Callable[[str], None]) -> None:
        self.settings = settings
        self._report = report
        self._slots = asyncio.Semaphore(settings.parallel)
        self._clients: dict[bool, httpx.AsyncClient] = {}
        self._quiet_until: dict[Site, float] = {}
        self._pages: dict[str, asyncio.Task[tuple[Any, str | None]]] = {}

    async def close(self) -> None:
        for task in self._pages.values():
            task.cancel()
        await asyncio.gather(*self._pages.values(), return_exceptions=True)
        for client in self._clients.values():
            await client.aclose()

    async def page(self, address: str) -> tuple[Any, str | None]:
        """A JSON reply and its next page's address. Asked once, however many packages share it."""
        if address not in self._pages:
            self._pages[address] = asyncio.create_task(self._page(address))
        return await self._pages[address]

    async def _page(self, address: str) -> tuple[Any, str | None]:
        buffer = io.BytesIO()
        reply = await self.copy(address, buffer, limit=limits.MANIFEST_BYTES)
        return parse_json(buffer.getvalue(), address), reply.next_page

    async def read(self, address: str) -> bytes:
        buffer = io.BytesIO()
        await self.copy(address, buffer, limit=limits.MANIFEST_BYTES)
        return buffer.getvalue()

    async def copy(
        self, address: str, file: IO[bytes], *, limit: int, size: int = 0, label: str = ""
    ) -> Reply:
        """Fill a file from an address. `size` is what the body is declared to hold, if known."""
        if size > limit:
            raise _too_large(address, limit)
        tries = 0
        while True:
            tries += 1
            try:
                async with self._slots:
                    file.seek(0)
                    file.truncate()
                    return await self._attempt(address, file, limit, size, label)
            except _Passing as failure:
                if tries > self.settings.retries:
                    again = f" (tried {tries} times)" if tries > 1 else ""
                    raise Refusal(failure.code, failure.message + again) from failure
                pause = max(failure.pause, min(FIRST_PAUSE * 2 ** (tries - 1), 8))
                self._report(f"{failure.message}; trying again in {pause:.1f} s")
                await asyncio.sleep(pause)

    async def _attempt(
        self, address: str, file: IO[bytes], limit: int, size: int, label: str
    ) -> Reply:
        response = None
        try:
            response = await self._open(address)
            headers = response.headers
            length = 0 if "content-encoding" in headers else int(headers.get("content-length", 0))
            received = 0
            async with aclosing(self._body(response, address)) as body:
                async for chunk in body:
                    if not received and is_web_page(chunk, headers):
                        message = f"{address} is a web page, not a file; look at it in a browser"
                        raise Refusal(codes.BAD_REPLY, message)
                    received += len(chunk)
                    if 0 < size < max(received, length):
                        message = f"{address} holds more than the {size:,} bytes that are expected"
                        raise Refusal(codes.MISMATCH, message)
                    if max(received, length) > limit:
                        raise _too_large(address, limit)
                    file.write(chunk)
                    if label:
                        whole = f" of {sized(size or length)}" if size or length else ""
                        self._report(f"{label}: {sized(received)}{whole}")
            framed = "content-length" in headers or "transfer-encoding" in headers
            if not framed and received < size:
                raise _cut_off(address, received)
            if not received:
                raise Refusal(codes.BAD_REPLY, f"{address} is empty")
            following = response.links.get("next", {}).get("url")
            return Reply(framed, onward(str(response.url), following) if following else None)
        except TimeoutError:
            message = f"{address} timed out after {self.settings.timeout:g} s"
            raise _Passing(codes.FAILED, message) from None
        except (httpx.InvalidURL, ValueError, OverflowError) as error:
            message = f'"{address}" is not, or does not lead to, a web address: {cause(error)}'
            raise Refusal(codes.BAD_ADDRESS, message) from error
        except (httpx.HTTPError, ssl.SSLError) as error:
            if response is not None:
                raise _cut_off(address, file.tell()) from error
            raise _unreachable(address, error) from error
        finally:
            if response is not None:
                await response.aclose()

    async def _open(self, address: str) -> httpx.Response:
        """Follow redirects here rather than in httpx, so that each step is judged afresh."""
        here = address
        for _ in range(REDIRECTS + 1):
            site = site_of(here)
            await self._keep_quiet(site, address)
            headers = {"User-Agent": f"upsm-tui/{__version__}", "Accept-Encoding": "identity"}
            # The host is read as httpx reads it, since that is where the request will go.
            if (token := self.settings.tokens.get(site)) and httpx.URL(here).host == site.host:
                headers["Authorization"] = token
            client = self._client(site.is_loopback)
            async with asyncio.timeout(self.settings.timeout):
                request = client.build_request("GET", here, headers=headers)
                response = await client.send(request, stream=True)
            if response.status_code == 200:
                return response
            await response.aclose()
            if not response.has_redirect_location:
                raise self._failure(address, site, response)
            here = onward(here, response.headers["location"])
        raise Refusal(codes.FAILED, f"{address} redirects more than {REDIRECTS} times")

    def _client(self, loopback: bool) -> httpx.AsyncClient:
        """A proxy would take a loopback address to mean itself, so that client knows of none."""
        if loopback not in self._clients:
            try:
                self._clients[loopback] = httpx.AsyncClient(
                    verify=_trust(*map(os.getenv, _TRUST_VARIABLES)),
                    trust_env=not loopback,
                    timeout=None,
                )
            except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
                message = (
                    "the proxy or certificate settings in the environment cannot be used: "
                    + cause(error).rstrip(".")
                )
                raise Refusal(codes.FAILED, message) from error
        return self._clients[loopback]

    async def _body(self, response: httpx.Response, address: str) -> AsyncGenerator[bytes, None]:
        """Unpacks here rather than in httpx, which would inflate a bomb in one piece."""
        coding = response.headers.get("content-encoding", "identity").lower()
        if coding not in ("identity", "gzip", "x-gzip"):
            raise Refusal(codes.BAD_REPLY, f'{address} came in the unknown encoding "{coding}"')
        unpacker = None if coding == "identity" else zlib.decompressobj(zlib.MAX_WBITS | 16)
        clock = asyncio.get_running_loop().time
        chunks = response.aiter_raw()
        waited, lately = 0.0, 0
        while True:
            started = clock()
            async with asyncio.timeout(self.settings.timeout - waited):
                chunk = await anext(chunks, b"")
            if not chunk:
                break
            waited, lately = waited + clock() - started, lately + len(chunk)
            if lately >= TRICKLE_BYTES:
                waited, lately = 0.0, 0
            if unpacker is None:
                yield chunk
                continue
            try:
                while piece := unpacker.decompress(chunk, limits.MIB):
                    yield piece
                    chunk = unpacker.unconsumed_tail
            except zlib.error:
                raise Refusal(codes.BAD_REPLY, f"{address} is not the gzip it claims") from None
            if unpacker.eof:
                return
        if unpacker:
            raise _cut_off(address, response.num_bytes_downloaded)

    async def _keep_quiet(self, site: Site, address: str) -> None:
        """A pause that a site asked of one request holds for the others too."""
        while (pause := self._quiet_until.get(site, 0) - time.monotonic()) > 0:
            if pause > LONGEST_PAUSE:
                raise self._limited(address, site, pause)
            await asyncio.sleep(pause)

    def _failure(self, address: str, site: Site, response: httpx.Response) -> Refusal:
        status = response.status_code
        said = f"{address} answered {status} {httpx.codes.get_reason_phrase(status)}".rstrip()
        pause = asked_pause(response.headers) if status in _PASSING or status == 403 else None
        if pause is not None:
            until = time.monotonic() + pause
            self._quiet_until[site] = max(until, self._quiet_until.get(site, 0))
            if pause > LONGEST_PAUSE:
                return self._limited(address, site, pause)
        if pause is not None or status in _PASSING:
            failure = _Passing(codes.RATE_LIMITED if status in (403, 429) else codes.FAILED, said)
            failure.pause = pause or 0
            return failure
        if status in (404, 410):
            return Refusal(codes.NOT_FOUND, f"{said}; the address is wrong or out of date")
        if status in (401, 403):
            advice = "check its token" if site in self.settings.tokens else "it may need a token"
            return Refusal(codes.FAILED, f"{said}; {advice} under [services] in config.toml")
        return Refusal(codes.FAILED, said)

    def _limited(self, address: str, site: Site, pause: float) -> Refusal:
        wait = counted(int(-(-pause // 60)), "minute")
        message = f"{address} is not taking requests now; try again in {wait}"
        if site == site_of(self.settings.github) and site not in self.settings.tokens:
            message += ", or raise the limit with github_token under [services] in config.toml"
        return Refusal(codes.RATE_LIMITED, message)


@lru_cache(maxsize=1)
def _trust(*environment: str | None) -> ssl.SSLContext:
    """Loading the certificates takes longer than a small download, so it is done once."""
    return httpx.create_ssl_context()


def _too_large(address: str, limit: int) -> Refusal:
    return Refusal(limits.TOO_LARGE, f"{address} is larger than the limit of {sized(limit)}")


def _cut_off(address: str, received: int) -> Refusal:
    return _Passing(codes.CUT_OFF, f"{address} was cut off after {counted(received, 'byte')}")


def _unreachable(address: str, error: Exception) -> Refusal:
    while isinstance(deeper := error.__cause__ or error.__context__, Exception):
        if isinstance(error, ssl.SSLError):
            break
        error = deeper
    if isinstance(error, ssl.SSLCertVerificationError):
        message = f"{address} has a certificate that is not trusted: {error.verify_message}"
        return Refusal(codes.FAILED, message.rstrip("."))
    reason = "the connection was refused" if isinstance(error, ConnectionRefusedError) else None
    return _Passing(
        codes.FAILED, f"{address} cannot be reached: {reason or cause(error)}".strip(".")
    )
