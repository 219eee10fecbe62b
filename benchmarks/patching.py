"""Times a 1,000-file patch against GNU patch, start-up set aside, and measures peak memory.

Both read the patch and the files from disk and replace each file by a rename.
Run: python benchmarks/patching.py
"""

import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from workbench.patching.applying import apply_patch
from workbench.patching.diffing import unified
from workbench.patching.options import parse_options
from workbench.patching.parsing import parse_patch

FILES, LINES, HUNKS, ROUNDS = 1000, 200, 3, 7
MOST_RATIO, MOST_MIB = 3, 150


def make(root, count):
    """Write the files and their patch. Every fourth file has drifted, to give offsets."""
    rng = random.Random(1)
    with open(root / "all.patch", "wb") as patch:
        for number in range(count):
            name = f"d{number % 25}/f{number}.lua"
            old = [b"local v%d = call(%d)\n" % (n, rng.randrange(10**6)) for n in range(LINES)]
            new = list(old)
            for hunk in range(HUNKS):
                new[30 + 60 * hunk] = b"changed()\nadded()\n"
            patch.write(unified(b"".join(old), b"".join(new), f"a/{name}", f"b/{name}"))
            path = root / "original" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(b"-- drift\n" * 2 * (number % 4 == 0) + b"".join(old))


def ours(patch, folder):
    def read(path):
        with open(f"{folder}/{path}", "rb") as file:
            return file.read()

    for outcome in apply_patch(parse_patch(patch.read_bytes()), parse_options("-p1"), read):
        assert outcome.ok
        path = f"{folder}/{outcome.path}"
        with open(path + ".new", "wb") as file:
            file.write(outcome.after)
        os.replace(path + ".new", path)


def gnu(patch, folder):
    command = ["patch", "-s", "-p1", "--no-backup-if-mismatch", "-i", patch]
    subprocess.run(command, cwd=folder, check=True)


def timed(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def fresh_copy(root, name):
    shutil.rmtree(root / name, ignore_errors=True)
    return shutil.copytree(root / "original", root / name)


def compare(root, rounds):
    patch, times = root / "all.patch", {ours: [], gnu: []}
    ours(patch, fresh_copy(root, "ours"))
    for _ in range(rounds):
        for action, taken in times.items():
            taken.append(timed(action, patch, fresh_copy(root, action.__name__)))
    subprocess.run(["diff", "-rq", root / "ours", root / "gnu"], check=True)
    start_up = min(timed(gnu, os.devnull, root) for _ in range(ROUNDS))
    return statistics.median(times[ours]), statistics.median(times[gnu]) - start_up


def peak_mib(root):
    command = [sys.executable, __file__, root / "all.patch", fresh_copy(root, "ours")]
    usage = os.wait4(subprocess.Popen(command).pid, 0)[2]
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    met = True
    for count in (FILES, 10 * FILES):
        with tempfile.TemporaryDirectory() as scratch:
            make(Path(scratch), count)
            peak = peak_mib(Path(scratch))
            mine, theirs = compare(Path(scratch), ROUNDS if count == FILES else 1)
        print(
            f"{count:,} files, {count * HUNKS:,} hunks: {mine * 1000:.0f} ms, "
            f"GNU patch {theirs * 1000:.0f} ms, ratio {mine / theirs:.2f}; peak {peak:.0f} MiB"
        )
        met &= count != FILES or (mine / theirs <= MOST_RATIO and peak <= MOST_MIB)
    print(
        f"goal for {FILES:,} files: ratio ≤ {MOST_RATIO}, ≤ {MOST_MIB} MiB:",
        "met" if met else "MISSED",
    )
    return not met


if __name__ == "__main__":
    sys.exit(ours(Path(sys.argv[1]), sys.argv[2]) if sys.argv[1:] else main())
