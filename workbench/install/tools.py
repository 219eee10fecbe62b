"""Runs the programs in the user's configuration, in a scratch folder, and caches the results."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import IO

from workbench.errors import Code, Refusal
from workbench.files.access import cause, replacing
from workbench.files.blob import Blob, BytesBlob
from workbench.files.disk import Disk
from workbench.files.homes import config_file, home
from workbench.files.paths import confine
from workbench.model.layout import Toolbox

TOOL_MISSING = Code("tool-missing", "error", "A program is not configured, or cannot be started.")
TOOL_FAILED = Code("tool-failed", "error", "A configured program failed or ran out of time.")

TIMEOUT_SECONDS = 300
_QUOTED_BYTES = 600
_REMEMBERED = 512


def toolbox(tools: Mapping[str, Sequence[str]], *, read_only: bool = False) -> Toolbox:
    """With `read_only`, results are remembered in memory but never written to the cache."""
    return _Tools(tools, read_only)


class _Tools:
    def __init__(self, tools: Mapping[str, Sequence[str]], read_only: bool) -> None:
        self._tools, self._read_only = tools, read_only
        self._results: dict[str, Mapping[str, Blob]] = {}

    def has(self, tool: str) -> bool:
        return bool(self._tools.get(tool))

    def run(
        self, tool: str, arguments: Sequence[str], inputs: Mapping[str, Blob], output: str
    ) -> Mapping[str, Blob]:
        if not self.has(tool):
            message = f"{tool} is not set up; name it under [tools] in {config_file()}"
            raise Refusal(TOOL_MISSING, message)
        words = [os.path.expanduser(word) for word in self._tools[tool]]
        key = _key(words, arguments, inputs, output)
        result = self._results.get(key) or _cached(key)
        if result is None:
            result = _run(tool, [*words, *arguments], inputs, confine(output))
            if not self._read_only:
                _cache(key, result)
        if len(self._results) >= _REMEMBERED:
            self._results.clear()
        self._results[key] = result
        return result


def _key(
    words: list[str], arguments: Sequence[str], inputs: Mapping[str, Blob], output: str
) -> str:
    import shutil

    # A new release of the program, or of a jar or script that it is given, may answer differently.
    programs = []
    for path in (shutil.which(words[0]) or "", *filter(os.path.isabs, words[1:])):
        with suppress(OSError, ValueError):
            status = os.stat(path)
            programs.append((status.st_size, status.st_mtime_ns))
    given = sorted((name, blob.sha256()) for name, blob in inputs.items())
    return BytesBlob(ascii((words, programs, list(arguments), given, output)).encode()).sha256()


def _cached(key: str) -> Mapping[str, Blob] | None:
    try:
        tree = Disk().archive(home("cache", "tools", f"{key}.zip"))
        return {path: BytesBlob(tree.blob(path).read(), path) for path in tree.walk()}
    except Refusal:
        return None


def _cache(key: str, result: Mapping[str, Blob]) -> None:
    from workbench.files.zipping import write_archive

    # A cache that cannot be written only makes the next run slower.
    with suppress(Refusal, UnicodeError), replacing(home("cache", "tools", f"{key}.zip")) as file:
        write_archive(file, result)


def _run(
    tool: str, command: list[str], inputs: Mapping[str, Blob], output: str
) -> Mapping[str, Blob]:
    import tempfile

    try:
        with (
            tempfile.TemporaryDirectory(prefix="upsm-tui-", ignore_cleanup_errors=True) as scratch,
            tempfile.TemporaryFile() as log,
        ):
            tree = Disk().folder(scratch)
            os.makedirs(os.path.dirname(tree.locate(output)), exist_ok=True)
            for name, blob in inputs.items():
                path = tree.locate(confine(name, blob.label))
                os.makedirs(os.path.dirname(path), exist_ok=True)
                with open(path, "wb") as file:
                    file.writelines(blob.chunks())
            _start(tool, command, scratch, log)
            paths = [output] if tree.is_file(output) else list(tree.walk(output))
            if not paths:
                raise Refusal(TOOL_FAILED, f"{tool} did not write {output}{_last_words(log)}")
            return {path: BytesBlob(tree.blob(path).read(), path) for path in paths}
    except OSError as error:
        raise Refusal(
            TOOL_FAILED, f"cannot lay out the files for {tool}: {cause(error)}"
        ) from error


def _start(tool: str, command: list[str], folder: str, log: IO[bytes]) -> None:
    import shutil
    import subprocess

    # Found from here, so that no file of a mod in the scratch folder can stand in for the program.
    program = shutil.which(command[0])
    try:
        if program is None:
            raise FileNotFoundError("there is no such program")
        process = subprocess.Popen(
            [os.path.abspath(program), *command[1:]],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    except (OSError, ValueError) as error:
        message = f"cannot start {command[0]}: {cause(error)}; check {tool} in {config_file()}"
        raise Refusal(TOOL_MISSING, message) from error
    try:
        status = process.wait(TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired:
        message = f"{tool} was stopped after {TIMEOUT_SECONDS} seconds{_last_words(log)}"
        raise Refusal(TOOL_FAILED, message) from None
    finally:
        if process.poll() is None:
            if hasattr(os, "killpg"):
                os.killpg(process.pid, 9)
            process.kill()
            process.wait()
    if status:
        raise Refusal(TOOL_FAILED, f"{tool} failed with exit code {status}{_last_words(log)}")


def _last_words(log: IO[bytes]) -> str:
    log.seek(max(0, log.seek(0, os.SEEK_END) - _QUOTED_BYTES))
    words = " ".join(log.read().decode(errors="replace").split())
    return f': "{words}"' if words else ""
