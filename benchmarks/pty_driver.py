"""Runs a program on a pseudo-terminal and times what it draws. Linux only: it reads /proc."""

import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import termios
import time
from pathlib import Path


class Session:
    def __init__(self, command: list[str], home: Path, size: tuple[int, int] = (120, 40)) -> None:
        self.master, child = pty.openpty()
        fcntl.ioctl(child, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
        terminal = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
        environment = {"PATH": os.environ["PATH"], "HOME": str(home), **terminal}
        self.seen = b""
        self.since = time.perf_counter()
        self.process = subprocess.Popen(
            command,
            stdin=child,
            stdout=child,
            stderr=child,
            env=environment,
            cwd=home,
            start_new_session=True,
        )
        os.close(child)

    def _read(self, timeout: float) -> bool:
        if not select.select([self.master], [], [], timeout)[0]:
            return False
        chunk = os.read(self.master, 1 << 16)
        if b"\x1b[c" in chunk:  # a terminal answers this query, and start-up may wait for it
            os.write(self.master, b"\x1b[?62c")
        self.seen += chunk
        return True

    def send(self, keys: str) -> None:
        self.seen, self.since = b"", time.perf_counter()
        os.write(self.master, keys.encode())

    def until(self, text: str) -> float:
        """Seconds from the start, or the last keys, until this text is drawn."""
        while text.encode() not in self.seen:
            if not self._read(60):
                raise TimeoutError(f"{text!r} never appeared in {self.seen[-600:]!r}")
        return time.perf_counter() - self.since

    def quiet(self, seconds: float) -> int:
        """Read until nothing comes for a while, and return the bytes since the last keys."""
        while self._read(seconds):
            pass
        return len(self.seen)

    def rest(self) -> None:
        """Wait until it has stopped both drawing and working."""
        before = -1.0
        while (now := self.cpu()) - before > 0.02:
            before = now
            self.quiet(0.5)

    def cpu(self) -> float:
        threads = Path(f"/proc/{self.process.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9

    def memory(self) -> float:
        """The peak resident size, in MiB."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1024

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        os.close(self.master)
