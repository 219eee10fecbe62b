"""Times installs against plain copying, start-up set aside, and measures peak memory.

Each install is the whole `install` command, from opening the package to the committed ledger,
in a new process that has already imported what it needs.
Run: python benchmarks/installing.py [FOLDER on the disk to measure]
"""

import contextlib
import io
import json
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

FILES, IMAGE_MB, IMAGE_ENTRIES, ROUNDS = 5000, 200, 4000, 7
MOST_RATIO, MOST_MIB = 2, 150


def make_mod(root, count):
    """A Reloaded-II mod of assets: 100 to a folder, with a median size of 8 KiB."""
    rng = random.Random(1)
    manifest = {"ModId": "bench.assets", "ModName": "Assets", "ModVersion": "1.0.0"}
    root.mkdir(parents=True)
    (root / "ModConfig.json").write_text(json.dumps(manifest))
    for number in range(count - 1):
        path = root / "Assets" / f"set{number // 100}" / f"asset{number}.bin"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(rng.randbytes(int(rng.lognormvariate(9, 1))))
    return root


def make_image(path, megabytes, entries):
    rng = random.Random(2)
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as image:
        image.writestr("System/Settings.pdx/pdxinfo", "name=Settings\n")
        for number in range(entries):
            name = f"System/App{number // 100}.pdx/file{number}.pda"
            image.writestr(name, rng.randbytes(megabytes * 10**6 // entries))
    return path


def make_small_mod(root):
    (root / "Clock.pdx").mkdir(parents=True)
    (root / "upsminfo").write_text("name=Clock\nversion=1.0\n")
    (root / "Clock.pdx" / "pdxinfo").write_text("name=Clock\nbundleID=com.example.clock\n")
    for number in range(10):
        (root / "Clock.pdx" / f"face{number}.pdi").write_bytes(b"tick" * 2000)
    return root


def child(*pairs):
    """Installs each package to its target, and prints the seconds of the last and the peak MiB."""
    from workbench.cli import main

    for package, target in zip(pairs[::2], pairs[1::2], strict=True):
        said = io.StringIO()
        start = time.perf_counter()
        with open(os.devnull, "w") as nowhere:
            with contextlib.redirect_stdout(nowhere), contextlib.redirect_stderr(said):
                code = main(["install", package, "--target", target, "--yes"])
            seconds = time.perf_counter() - start
        if code:
            sys.exit(said.getvalue())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


def install(*pairs):
    os.sync()
    command = [sys.executable, __file__, "--child", *map(str, pairs)]
    return map(float, subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.split())


def copy(source, destination):
    os.sync()
    start = time.perf_counter()
    subprocess.run(["cp", "-r", source, destination], check=True)
    os.sync()
    return time.perf_counter() - start


def report(what, peer, rounds):
    """The round with the median ratio: a disk's speed drifts, so only neighbours compare."""
    rounds = sorted(rounds, key=lambda one: one[0] / one[2])
    ours, _, theirs = rounds[len(rounds) // 2]
    ratio = ours / theirs
    peak = max(peak for _, peak, _ in rounds)
    holds = ratio <= MOST_RATIO and peak < MOST_MIB
    print(
        f"{what}: {ours * 1000:.0f} ms; {peer}: {theirs * 1000:.0f} ms; "
        f"{ratio:.2f}× (at most {MOST_RATIO}×); peak {peak:.0f} MiB (under {MOST_MIB}): "
        + ("holds" if holds else "MISSED")
    )
    print("  rounds, ms:", ", ".join(f"{a * 1000:.0f}/{b * 1000:.0f}" for a, _, b in rounds))
    return holds


def many_files(root):
    mod, tiny = make_mod(root / "mod", FILES), make_mod(root / "tiny", 40)
    rounds = []
    for number in range(ROUNDS):
        ours = install(tiny, root / f"warm{number}", mod, root / f"game{number}")
        rounds.append((*ours, copy(mod, root / f"copy{number}")))
    return report(f"{FILES:,} files", "cp -r and sync", rounds)


def large_image(root):
    mod = make_small_mod(root / "clock.upsm")
    image, tiny = make_image(root / "OS.pdos", IMAGE_MB, IMAGE_ENTRIES), root / "tiny.pdos"
    make_image(tiny, 1, 10)
    rounds = []
    for number in range(ROUNDS):
        folder = root / str(number)
        folder.mkdir()
        theirs = copy(image, folder / image.name)
        ours = install(mod, shutil.copy(tiny, folder), mod, folder / image.name)
        rounds.append((*ours, theirs))
    return report(f"a small mod into a {IMAGE_MB} MB image", "cp and sync", rounds)


def main(folder=None):
    verdicts = []
    for measure in (many_files, large_image):
        with tempfile.TemporaryDirectory(dir=folder) as root:
            os.environ["UPSM_TUI_HOME"] = os.path.join(root, "home")
            verdicts.append(measure(Path(root)))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(child(*sys.argv[2:]) if sys.argv[1:2] == ["--child"] else main(*sys.argv[1:]))
