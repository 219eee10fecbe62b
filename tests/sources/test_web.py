"""The guards around every request, met as a user meets them: by downloading an artifact."""

import gzip
import time
from email.utils import formatdate

import pytest

from tests.serving import Reply, Server, redirect
from tests.sources.samples import artifact, codes
from workbench import limits
from workbench.sources import web
from workbench.sources.artifacts import cached_artifact

DATA = b"the bytes of a mod " * 20


@pytest.fixture
def get(fetcher):
    def download(address, services=(), **changes):
        return fetcher(services).artifacts([artifact(DATA, address, **changes)])

    return download


@pytest.fixture
def pauses(monkeypatch):
    """Record each pause, and move the module's clock on in place of waiting."""
    taken, sleep = [], web.asyncio.sleep

    class Clock:
        monotonic = staticmethod(lambda: time.monotonic() + sum(taken))

    async def skip(seconds):
        taken.extend([seconds] if seconds else [])
        await sleep(0)

    monkeypatch.setattr(web, "time", Clock)
    monkeypatch.setattr(web.asyncio, "sleep", skip)
    return taken


def test_only_http_and_https_are_downloaded_from(server, get, tmp_path, cached):
    (tmp_path / "mod.jar").write_bytes(DATA)
    for address in ((tmp_path / "mod.jar").as_uri(), server.address.replace("http", "ftp")):
        for start in (address, server.put("/moved", redirect(address))):
            [found] = get(start)
            assert found.code == "download-address" and "only http and https" in found.message
    assert cached() == []


@pytest.mark.parametrize(
    "address",
    ["", "mod.jar", "http://", "http://[", "http://127.0.0.1:port/", "http://127.0.0.1\n/"],
)
def test_text_that_is_no_address_is_refused(get, address):
    assert codes(get(address)) == ["download-address"]


def test_a_password_in_an_address_is_neither_sent_nor_shown(server, get):
    [found] = get(server.put("/mod", DATA).replace("://", "://me:secret@"))
    assert found.code == "download-address" and "secret" not in found.message
    assert not server.requests


def test_spaces_are_encoded_once_and_plus_is_kept(server, get):
    get(f"{server.address}/My Mod+1.jar")
    get(f"{server.address}/My%20Mod+1.jar")
    get(f"{server.address}/My%20Other Mod%2B1.jar")
    assert [request.target for request in server.requests] == [
        "/My%20Mod+1.jar",
        "/My%20Mod+1.jar",
        "/My%20Other%20Mod%2B1.jar",
    ]


def test_redirects_are_followed_up_to_https(server, secure_server, get):
    server.put("/b", redirect(secure_server.put("/mod", DATA)))
    assert get(server.put("/a", redirect("b"))) == []


def test_a_redirect_from_https_down_to_http_is_refused(server, secure_server, get):
    [found] = get(secure_server.put("/mod", redirect(server.put("/mod", DATA))))
    assert found.code == "download-address" and "unencrypted" in found.message
    assert not server.requests


def test_a_redirect_loop_ends(server, get):
    [found] = get(server.put("/loop", redirect("/loop")))
    assert "redirects more than 10 times" in found.message and len(server.requests) == 11


def test_an_untrusted_certificate_is_refused(certificate, get, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    with Server(certificate) as stranger:
        [found] = get(stranger.put("/mod", DATA), {"retries": 3})
    assert "not trusted" in found.message and "tried" not in found.message
    assert not stranger.requests


def test_a_token_goes_only_to_its_own_site(server, other_server, get):
    other_server.put("/away", redirect(server.put("/back", DATA)))
    start = server.put("/start", redirect(f"{other_server.address}/away"))
    assert get(start, {"tokens": {server.address: "secret"}}) == []
    assert [request.headers["Authorization"] for request in server.requests] == [
        "Bearer secret"
    ] * 2
    assert [request.headers["Authorization"] for request in other_server.requests] == [None]


def test_a_refused_token_is_mentioned_but_not_shown(server, get):
    [found] = get(server.put("/mod", Reply(status=401)), {"tokens": {server.address: "Basic abc"}})
    assert server.requests[0].headers["Authorization"] == "Basic abc"
    assert "check its token" in found.message and "abc" not in found.message


def test_loopback_bypasses_the_proxy_in_the_environment(server, other_server, get, monkeypatch):
    for name in ("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"):
        monkeypatch.setenv(name, other_server.address)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    assert get(server.put("/mod", DATA)) == []
    assert not other_server.requests


def test_a_missing_certificate_file_is_a_problem(server, get, monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "absent.pem"))
    [found] = get(server.put("/mod", DATA))
    assert "certificate settings" in found.message


def test_a_passing_failure_is_tried_again_from_the_start(server, get, pauses):
    half = Reply(DATA[:100], headers={"Content-Length": str(len(DATA))})
    assert get(server.put("/mod", Reply(status=502), half, DATA), {"retries": 2}) == []
    assert pauses == [0.25, 0.5]
    assert cached_artifact(artifact(DATA)).read() == DATA


def test_retries_are_bounded(server, get, pauses):
    [found] = get(server.put("/mod", Reply(status=500)), {"retries": 3})
    assert "500 Internal Server Error (tried 4 times)" in found.message
    assert len(server.requests) == 4


@pytest.mark.parametrize("status", [204, 206, 400, 401, 403, 404, 410])
def test_a_lasting_failure_is_not_tried_again(server, get, status):
    [found] = get(server.put("/mod", Reply(status=status)), {"retries": 3})
    assert str(status) in found.message and len(server.requests) == 1


@pytest.mark.parametrize(
    ("status", "headers", "least", "most"),
    [
        (429, lambda now: {"Retry-After": "7"}, 7, 7),
        (403, lambda now: {"Retry-After": "7"}, 7, 7),
        (503, lambda now: {"Retry-After": http_date(now + 30)}, 25, 30),
        (403, lambda now: {"X-RateLimit-Remaining": "0", "X-RateLimit-Reset": now + 30}, 25, 30),
        (503, lambda now: {"Retry-After": "soon"}, 0.25, 0.25),
        (503, lambda now: {"Retry-After": http_date(0)}, 0.25, 0.25),
    ],
)
def test_the_pause_that_a_server_asks_for_is_taken(
    server, get, pauses, status, headers, least, most
):
    def busy(request):
        return Reply(status=status, headers=headers(int(time.time())))

    assert get(server.put("/mod", busy, DATA), {"retries": 1}) == []
    assert least <= sum(pauses) <= most


def http_date(moment):
    return formatdate(moment, usegmt=True)


def test_a_long_pause_is_reported_and_the_site_is_left_alone(server, fetcher):
    address = server.put("/mod", Reply(status=429, headers={"Retry-After": "3600"}))
    wanted = [artifact(DATA, address, name=name) for name in "abc"]
    problems = fetcher({"retries": 3, "parallel": 1}).artifacts(wanted)
    assert codes(problems) == ["download-rate-limited"] * 3
    assert "60 minutes" in problems[0].message and len(server.requests) == 1


def test_a_closed_port_is_a_problem(get):
    with Server() as gone:
        address = gone.put("/mod", DATA)
    [found] = get(address)
    assert found.code == "download-failed" and "cannot be reached" in found.message


@pytest.mark.parametrize("how", ["silent", "stalled", "dripping"])
def test_a_slow_server_times_out(server, get, cached, how):
    def body(pause):
        yield b"t"
        while not server.closing.wait(pause):
            yield b"x"

    def silent(request):
        server.closing.wait()

    answer = {"silent": silent, "stalled": body(None), "dripping": body(0.02)}[how]
    [found] = get(server.put("/mod", answer), {"timeout": 0.2}, size=0)
    assert "timed out" in found.message and cached() == []


def endless():
    while True:
        yield bytes(65536)


def test_a_download_stops_at_its_declared_size(server, get, cached):
    [found] = get(server.put("/mod", endless()))
    assert found.code == "download-mismatch" and "more than the 380 bytes" in found.message
    assert cached() == []


@pytest.mark.parametrize(
    "answer",
    [
        lambda request: endless(),
        Reply(b"x", headers={"Content-Length": str(2**40)}),
        Reply(gzip.compress(bytes(20 * limits.MIB)), headers={"Content-Encoding": "gzip"}),
    ],
    ids=["endless", "announced", "compressed"],
)
def test_a_download_of_unknown_size_stops_at_the_limit(server, get, cached, monkeypatch, answer):
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", limits.MIB)
    [found] = get(server.put("/mod", answer), size=0)
    assert found.code == "too-large" and "1.0 MiB" in found.message and cached() == []


def test_a_size_past_the_limit_is_refused_before_asking(server, get):
    assert codes(get(server.put("/mod", DATA), size=2**40)) == ["too-large"]
    assert not server.requests


@pytest.mark.parametrize(
    ("body", "coding", "expected"),
    [
        (gzip.compress(DATA), "gzip", []),
        (gzip.compress(DATA)[:-9], "gzip", ["download-cut-off"]),
        (DATA, "gzip", ["download-unexpected"]),
        (DATA, "zstd", ["download-unexpected"]),
    ],
    ids=["whole", "cut", "false", "unknown"],
)
def test_a_server_may_compress_though_asked_not_to(server, get, body, coding, expected):
    address = server.put("/mod", Reply(body, headers={"Content-Encoding": coding}))
    assert codes(get(address)) == expected


@pytest.mark.parametrize(("end", "expected"), [(b"0\r\n\r\n", []), (b"", ["download-cut-off"])])
def test_a_chunked_body_needs_its_last_chunk(server, get, end, expected):
    pieces = iter([b"%x\r\n%s\r\n" % (len(DATA), DATA), end])
    address = server.put("/mod", Reply(pieces, headers={"Transfer-Encoding": "chunked"}))
    assert codes(get(address, size=0, hashes={})) == expected
