"""Talks to one device through the user's adb, and words its failures."""

import os
import shutil
import subprocess
from collections.abc import Iterable, Sequence

from workbench.errors import Code, Refusal
from workbench.files.access import cause
from workbench.files.homes import config_file
from workbench.install.tools import TOOL_MISSING
from workbench.limits import MIB
from workbench.model.wording import did_you_mean, listed

NO_DEVICE = Code("no-device", "error", "No device is connected, or not the one that was named.")
SEVERAL_DEVICES = Code("several-devices", "error", "More than one device could be meant.")
UNAUTHORISED = Code("device-unauthorised", "error", "The device does not allow USB debugging yet.")
DEVICE_LOST = Code("device-lost", "error", "The device was unplugged, or stopped answering.")
DEVICE_FAILED = Code("device-failed", "error", "The device refused a command.")

_SECONDS = 60  # for any command, and a second more for each MiB that it moves or reads
_END = b"\n::end\n"


def quoted(path: str) -> str:
    """A path of the target as one word for the device's shell."""
    return "'/" + path.replace("'", "'\\''") + "'"


class Adb:
    def __init__(self, command: Sequence[str], serial: str) -> None:
        self._command = [os.path.expanduser(word) for word in command]
        self.serial = self._choose(serial or os.environ.get("ANDROID_SERIAL", ""))

    def shell(self, lines: Iterable[str], doing: str, size: int = 0) -> bytes:
        """Run a script in one round trip. It goes by standard input, so its length is free."""
        # The device parses the whole block before it runs any, so one cut short does nothing.
        script = "\n".join(["{", "set -e", *lines, "echo; echo ::end", "} </dev/null", "exit\n"])
        done = self._run(["-s", self.serial, "shell", "-T", "sh"], os.fsencode(script), size)
        output = done.stdout.replace(b"\r\n", b"\n") if os.name == "nt" else done.stdout
        if done.returncode or not output.endswith(_END):
            raise self._failure(done, doing)
        return output.removesuffix(_END)

    def read(self, paths: Sequence[str], size: int, into: int) -> None:
        """Write files one after another to a descriptor. The caller has to check what came."""
        command = f"cat {' '.join(map(quoted, paths))} 2>/dev/null"
        done = self._run(["-s", self.serial, "exec-out", command], b"", size, into)
        if done.returncode or (os.fstat(into).st_size != size and not self._present()):
            raise self._failure(done, f"read /{paths[0]}")

    def push(self, folder: str, destination: str, size: int) -> None:
        done = self._run(["-s", self.serial, "push", folder, f"/{destination}"], b"", size)
        if done.returncode:
            raise self._failure(done, "take the new files")

    def _choose(self, serial: str) -> str:
        devices = self._devices()
        if not serial and len(devices) > 1:
            choices = listed((f"adb:{each}" for each in devices), "or")
            raise Refusal(SEVERAL_DEVICES, f"several devices are connected; choose {choices}")
        if not devices:
            message = "no device is connected; plug the headset in and turn on developer mode"
            raise Refusal(NO_DEVICE, message)
        serial = serial or next(iter(devices))
        state = devices.get(serial)
        if state is None:
            hint = did_you_mean(serial, devices) or f"; adb sees {listed(devices)}"
            raise Refusal(NO_DEVICE, f"no device {serial} is connected{hint}")
        if state in ("unauthorized", "authorizing"):
            message = f"{serial} does not trust this computer; put it on and allow USB debugging"
            raise Refusal(UNAUTHORISED, message)
        if state != "device":
            raise Refusal(
                NO_DEVICE, f'{serial} is not ready (adb says "{state}"); plug it in again'
            )
        return serial

    def _devices(self) -> dict[str, str]:
        done = self._run(["devices"], b"", 0)
        if done.returncode:
            raise Refusal(NO_DEVICE, f'adb cannot list devices: "{_last_line(done)}"')
        rows = (line.partition("\t") for line in done.stdout.decode(errors="replace").splitlines())
        return {serial: state.strip() for serial, tab, state in rows if tab}

    def _present(self) -> bool:
        return self._devices().get(self.serial) == "device"

    def _failure(self, done: subprocess.CompletedProcess[bytes], doing: str) -> Refusal:
        if not self._present():
            return self._lost("was unplugged")
        return Refusal(DEVICE_FAILED, f'{self.serial} could not {doing}: "{_last_line(done)}"')

    def _lost(self, how: str) -> Refusal:
        message = f"the device {how}; connect it again, and upsm-tui status puts it in order"
        return Refusal(DEVICE_LOST, message)

    def _run(
        self, arguments: list[str], given: bytes, size: int, into: int = subprocess.PIPE
    ) -> subprocess.CompletedProcess[bytes]:
        program = self._command[0]
        try:
            return subprocess.run(
                [shutil.which(program) or program, *self._command[1:], *arguments],
                input=given,
                stdout=into,
                stderr=subprocess.PIPE,
                timeout=_SECONDS + size // MIB + len(given) // 1000,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise self._lost("stopped answering") from None
        except (OSError, ValueError) as error:
            message = (
                f"cannot start {program}: {cause(error)}; install Android's platform tools, "
                f"or name adb under [tools] in {config_file()}"
            )
            raise Refusal(TOOL_MISSING, message) from error


def _last_line(done: subprocess.CompletedProcess[bytes]) -> str:
    lines = (done.stderr or done.stdout or b"").decode(errors="replace").strip().splitlines()
    return lines[-1][:300] if lines else f"exit code {done.returncode}"
