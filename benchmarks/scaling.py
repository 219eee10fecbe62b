"""Runs the real command on an input and on one ten times as large, and prints what each grew by.

Start-up is measured on a tiny input of the same kind and taken off both.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

from workspaces import write

QMOD = {"_QPVersion": "1.2.0", "name": "A", "id": "a", "author": "B", "version": "1.0.0"}
CRATE = '[package]\nname = "a"\n[package.metadata.playdate]\nbundle-id = "org.example.a"\n'


def json_edit(root: Path, size: int) -> list[str]:
    write(root / "a.json", "// a comment\n" + json.dumps({f"k{n}": [n] for n in range(size)}))
    return ["set", "a.json", "new", "value"]


def toml_edit(root: Path, size: int) -> list[str]:
    write(root / "a.toml", "".join(f"[[t]]\nk = {n}\n" for n in range(size)))
    return ["set", "a.toml", "t[0].new", "value"]


def yaml_aliases(root: Path, size: int) -> list[str]:
    write(root / "a.yaml", "a: &a [x, y]\n" + "".join(f"k{n}: *a\n" for n in range(size)))
    return ["set", "a.yaml", "new", "value"]


def problems(root: Path, size: int) -> list[str]:
    write(root / "mod.json", QMOD | {"dependencies": [{"id": f"d {n}"} for n in range(size)]})
    return ["check", "."]


def archive_entries(root: Path, size: int) -> list[str]:
    with zipfile.ZipFile(root / "a.upsm.zip", "w") as archive:
        archive.writestr("upsminfo", "name=A\n")
        archive.writestr("A.pdx/pdxinfo", "name=A\n")
        for number in range(size):
            archive.writestr(f"A.pdx/{number % 50}/{number}", "")
    return ["plan", "a.upsm.zip"]


def glob_patterns(root: Path, size: int) -> list[str]:
    write(root / "Cargo.toml", CRATE + 'assets = ["art/**/**/*a*a*a*a*b*", "art/**/*.png"]\n')
    for number in range(size):
        write(root / "art" / str(number % 50) / f"{'a' * 40}{number}.png", "")
    return ["plan", "."]


def fuzzy_hunks(root: Path, size: int) -> list[str]:
    """No hunk fits, so each is looked for everywhere and at every fuzz."""
    hunks = (f"@@ -{n},5 +{n},5 @@\n x\n x\n-gone\n+new\n x\n x\n" for n in range(1, size, 100))
    write(root / "a/A.gen/a.patch", "--- a/f\n+++ b/f\n" + "".join(hunks))
    write(root / "a/A.gen/geninfo", "options=-p1 -d src/\npath=src/\n")
    write(root / "a/upsminfo", "name=A\n")
    write(root / "disk/System/A.pdx/f", "x\n" * size)
    return ["plan", "a", "--target", "disk"]


CASES = {
    json_edit: 10_000,
    toml_edit: 5_000,
    yaml_aliases: 1_000,
    problems: 2_000,
    archive_entries: 5_000,
    glob_patterns: 2_000,
    fuzzy_hunks: 50_000,
}


def cost(make: Callable[[Path, int], list[str]], size: int) -> tuple[float, float]:
    """CPU seconds and peak MiB: the least of three runs."""
    runs = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as folder:
            report = Path(folder, "status")
            # The child reports its own peak, since the one from wait4 includes this process's.
            script = (
                "import shutil, workbench.cli as c; code = c.main();"
                f"shutil.copy('/proc/self/status', {str(report)!r}); raise SystemExit(code)"
            )
            command = [sys.executable, "-c", script, *make(Path(folder), size)]
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            _, status, usage = os.wait4(subprocess.Popen(command, cwd=folder, **quiet).pid, 0)
            expected = 1 if make in (problems, fuzzy_hunks) else 0
            assert os.waitstatus_to_exitcode(status) == expected, make.__name__
            peak = int(report.read_text().partition("VmHWM:")[2].split()[0]) / 1024
            runs.append((usage.ru_utime + usage.ru_stime, peak))
    return min(run[0] for run in runs), min(run[1] for run in runs)


def main() -> None:
    for make, size in CASES.items():
        start, usual, large = (cost(make, count) for count in (2, size, size * 10))
        time, memory = ((large[at] - start[at]) / (usual[at] - start[at]) for at in (0, 1))
        print(
            f"{make.__name__:<16}{size * 10:>8,}: {large[0]:5.2f} s, {large[1]:4.0f} MiB;"
            f" ten times the input costs {time:4.1f}× the time, {memory:4.1f}× the memory",
            flush=True,
        )


if __name__ == "__main__":
    main()
