"""A stand-in device on loopback, and a private adb server to reach it through.

It speaks adb's wire protocol: shell (version 2), exec, and the part of sync that a push needs.
Commands run in this machine's `sh`, with their quoted absolute paths moved under `root`.
"""

import os
import queue
import socket
import struct
import subprocess
import threading
import time
from contextlib import contextmanager, suppress

HEADER = struct.Struct("<4sIIIII")
PACKET = struct.Struct("<BI")
STDIN, STDOUT, STDERR, EXIT, CLOSE_STDIN = range(5)
CHUNK = 64 * 1024
BANNER = b"device::ro.product.model=StandIn;features=shell_v2,fixed_push_mkdir"


class Server:
    """The real adb, on a port of its own, looking for no USB, mDNS or emulator devices."""

    def __init__(self, program, home):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.command = [program, "-P", str(port)]
        off = dict.fromkeys(("ADB_USB", "ADB_MDNS", "ADB_EMU", "ADB_LOCAL_TRANSPORT_MAX_PORT"), "0")
        self.environment = {**off, "HOME": str(home), "TMPDIR": str(home), "ANDROID_SERIAL": ""}
        self.process = subprocess.Popen(
            [*self.command, "server", "nodaemon"],
            env=os.environ | self.environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        for _ in range(200):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                return
            time.sleep(0.05)
        self.stop()
        raise AssertionError("the adb server did not start")

    def run(self, *words):
        environment = os.environ | self.environment
        subprocess.run([*self.command, *words], env=environment, capture_output=True, timeout=30)

    def stop(self):
        self.process.terminate()
        self.process.wait()

    @contextmanager
    def plugged_in(self, headset):
        headset.listen()
        try:
            if headset.trusting:
                self.run("connect", headset.serial)
            else:
                # adb would wait ten seconds for an answer that never comes.
                words = [*self.command, "connect", headset.serial]
                environment = os.environ | self.environment
                with subprocess.Popen(words, env=environment, stdout=subprocess.DEVNULL) as client:
                    assert headset.asked.wait(30)
                    client.terminate()
            yield headset
        finally:
            self.run("disconnect", headset.serial)
            headset.unplug()


class Headset:
    def __init__(self, root, trusting=True):
        self.root, self.trusting = root, trusting
        self.requests = 0
        self.unplug_at = None  # the number of the request during which the cable is pulled
        self.edit_script = lambda script: script
        self.asked = threading.Event()
        for folder in ("sdcard", "data/local/tmp", "system/bin"):
            (root / folder).mkdir(parents=True, exist_ok=True)
        (root / "system/bin/getprop").write_text(f"#!/bin/sh\necho SERIAL-{root.name}\n")
        # The real one would flush every disk of the machine that runs the tests.
        (root / "system/bin/sync").write_text("#!/bin/sh\n")
        for program in (root / "system/bin").iterdir():
            program.chmod(0o755)

    def listen(self):
        self._listener, self._cable = socket.create_server(("127.0.0.1", 0)), None
        self._sending = threading.Lock()
        self.serial = f"127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._serve, daemon=True).start()

    def unplug(self):
        for end in filter(None, (self._listener, self._cable)):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def send(self, command, first, second, data=b""):
        magic = int.from_bytes(command, "little") ^ 0xFFFFFFFF
        with self._sending, suppress(OSError):
            self._cable.sendall(HEADER.pack(command, first, second, len(data), 0, magic) + data)

    def _serve(self):
        streams = {}
        with suppress(OSError, struct.error):
            self._cable = self._listener.accept()[0]
            self._cable.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            with self._cable.makefile("rb") as wire:
                while True:
                    command, first, _, size, _, _ = HEADER.unpack(wire.read(HEADER.size))
                    self._take(command, first, wire.read(size), streams)

    def _take(self, command, id, data, streams):
        if command == b"CNXN" and self.trusting:
            self.send(b"CNXN", 0x01000001, CHUNK, BANNER)
        elif command == b"CNXN" or (command == b"AUTH" and id == 2):
            self.send(b"AUTH", 1, 0, os.urandom(20))
        elif command == b"AUTH":  # the computer's public key, for the wearer to accept
            self.asked.set()
        elif command == b"OPEN":
            self.requests += 1
            streams[id] = Stream(self, id)
            self.send(b"OKAY", id, id)
            arguments = (streams[id], data.rstrip(b"\0"), self.requests == self.unplug_at)
            threading.Thread(target=self._answer, args=arguments, daemon=True).start()
        elif command == b"WRTE":
            streams[id].incoming.put(data)
            self.send(b"OKAY", id, id)
        elif command == b"OKAY":
            streams[id].ready.release()
        elif command == b"CLSE" and id in streams:
            streams[id].incoming.put(None)

    def _answer(self, stream, service, last):
        name, _, command = service.partition(b":")
        with suppress(EOFError):
            if name == b"sync":
                self.unplug() if last else self._sync(stream)
            elif name == b"exec":
                self.unplug() if last else stream.write(self._run(command).stdout)
            else:
                assert name.startswith(b"shell,v2") and command == b"sh"
                self._shell(stream, last)
        self.send(b"CLSE", stream.id, stream.id)

    def _shell(self, stream, last):
        script = b""
        while (packet := PACKET.unpack(stream.read(PACKET.size)))[0] != CLOSE_STDIN:
            script += stream.read(packet[1])
        if last:
            # The cable is pulled when the device is about half way through its work.
            head, found, tail = script.partition(b"\nchmod ")
            self._run(head + found + tail.replace(b"\nchmod ", b"\nexit; chmod ", 1))
            self.unplug()
            return
        done = self._run(self.edit_script(script))
        outputs = ((STDOUT, done.stdout), (STDERR, done.stderr), (EXIT, bytes([done.returncode])))
        stream.write(b"".join(PACKET.pack(id, len(data)) + data for id, data in outputs if data))

    def _run(self, script):
        script = script.replace(b" '/", b" '" + os.fsencode(self.root) + b"/")
        environment = {"PATH": f"{self.root}/system/bin:{os.environ['PATH']}"}
        return subprocess.run(
            ["sh"], input=script, cwd=self.root, env=environment, capture_output=True
        )

    def _sync(self, stream):
        def request():
            return struct.unpack("<4sI", stream.read(8))

        while (asked := request())[0] != b"QUIT":
            name = os.fsdecode(stream.read(asked[1])).lstrip("/")
            if asked[0] == b"STAT":
                mode = (self.root / name).stat().st_mode if (self.root / name).exists() else 0
                stream.write(struct.pack("<4sIII", b"STAT", mode, 0, 1 if mode else 0))
                continue
            assert asked[0] == b"SEND"
            path = self.root / name.rpartition(",")[0]
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("wb") as file:
                while (part := request())[0] == b"DATA":
                    file.write(stream.read(part[1]))
            stream.write(struct.pack("<4sI", b"OKAY", 0))


class Stream:
    def __init__(self, headset, id):
        self.headset, self.id = headset, id
        self.incoming, self.ready, self._buffer = queue.Queue(), threading.Semaphore(0), b""

    def read(self, size):
        while len(self._buffer) < size:
            if (more := self.incoming.get()) is None:
                raise EOFError
            self._buffer += more
        data, self._buffer = self._buffer[:size], self._buffer[size:]
        return data

    def write(self, data):
        for start in range(0, len(data), CHUNK):
            self.headset.send(b"WRTE", self.id, self.id, data[start : start + CHUNK])
            if not self.ready.acquire(timeout=30):
                raise EOFError
