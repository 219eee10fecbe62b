"""A real HTTP or HTTPS server on loopback, for tests that download.

with Server() as server:
    address = server.put("/hooks.qmod", path.read_bytes())
    server.put("/flaky", Reply(status=503, headers={"Retry-After": "1"}), b"at the second try")
    server.put_folder("/index", folder)
    assert server.paths == ["/hooks.qmod"]
"""

import shutil
import ssl
import subprocess
import threading
from collections.abc import Mapping
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import pytest

from tests.making import as_bytes


class Request(NamedTuple):
    target: str  # as sent, with its query
    headers: Mapping[str, str]

    @property
    def path(self):
        return unquote(self.target.partition("?")[0])


class Reply(NamedTuple):
    """The body is bytes, text, JSON data, or a generator of bytes to send piece by piece.

    A header given as None is left out. A Content-Length above the body's cuts the body off.
    """

    body: object = b""
    status: int = 200
    headers: Mapping[str, str | None] = {}


def redirect(address):
    return Reply(status=302, headers={"Location": address})


class Server:
    def __init__(self, certificate=None):
        self.requests = []
        self.closing = threading.Event()  # a reply that stalls should wait on this
        self._answers = {}
        self._http = _Listener(("127.0.0.1", 0), _Handler)
        self._http.owner = self
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            self._http.socket = context.wrap_socket(self._http.socket, server_side=True)
        self.address = f"{'https' if certificate else 'http'}://127.0.0.1:{self._http.server_port}"
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.close()

    def close(self):
        self.closing.set()
        self._http.shutdown()
        self._http.server_close()

    @property
    def paths(self):
        return [request.path for request in self.requests]

    @property
    def services(self):
        """A [services] table that sends every service here, and tries nothing twice."""
        return {
            "github": f"{self.address}/github",
            "gamebanana": f"{self.address}/gamebanana",
            "retries": 0,
        }

    def put(self, path, *answers):
        """Give these answers in turn, the last one from then on, and return the path's address.

        An answer is a Reply, a body, or a function from the Request to either.
        """
        self._answers[path] = list(answers)
        return self.address + path

    def put_folder(self, path, folder):
        for file in Path(folder).rglob("*"):
            if file.is_file():
                self.put(f"{path}/{file.relative_to(folder).as_posix()}", file.read_bytes())
        return self.address + path

    def answer(self, request):
        self.requests.append(request)
        answers = self._answers.get(request.path) or [Reply("no such file", 404)]
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        answer = answer(request) if callable(answer) else answer
        return answer if isinstance(answer, Reply) else Reply(answer)


class _Listener(ThreadingHTTPServer):
    request_queue_size = 64

    def server_bind(self):
        """Skips the look-up of this machine's name, which can take seconds."""
        self.socket.bind(self.server_address)
        self.server_port = self.socket.getsockname()[1]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body, status, given = self.server.owner.answer(Request(self.path, self.headers))
        streamed = hasattr(body, "__next__")
        pieces = body if streamed else [as_bytes(body)]
        headers = {"Content-Length": None if streamed else len(pieces[0]), **given}
        with suppress(OSError):  # the client may have given up
            self.send_response(status)
            for name, value in headers.items():
                if value is not None:
                    self.send_header(name, str(value))
            self.end_headers()
            for piece in pieces:
                self.wfile.write(piece)

    def log_message(self, *arguments):
        pass


def make_certificate(folder):
    """A key and certificate for 127.0.0.1 in one file. Clients trust it through SSL_CERT_FILE."""
    openssl = shutil.which("openssl") or pytest.skip("openssl is not installed")
    key, public, both = (Path(folder) / name for name in ("key.pem", "public.pem", "loopback.pem"))
    options = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=loopback"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", public]
    subprocess.run([openssl, *options.split(), *names], check=True, capture_output=True)
    both.write_bytes(key.read_bytes() + public.read_bytes())
    return both
