"""Drives the real app through a pty, and prints each figure against its baseline in the same run.

    python benchmarks/app.py [frames] [commands] [typing] [scrolling] [moving]

posting and harlequin are compared too if they are on the PATH.
"""

import compileall
import random
import shutil
import statistics
import string
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from pty_driver import Session
from workspaces import long_diff, long_form, many_packages, write

import workbench

APP = [str(Path(sys.executable).with_name("upsm-tui"))]
ROUNDS = 11

EMPTY = """
from textual.app import App
class Empty(App):
    def get_default_screen(self):
        screen = super().get_default_screen()
        screen.render = lambda: "first frame"
        return screen
Empty().run()
"""
ONE_INPUT = """
from textual.app import App
from textual.widgets import Input
class One(App):
    def compose(self):
        yield Input(placeholder="first frame")
One().run()
"""
PARSE_ONLY = """
import json, os, sys, tomllib
for folder, _, names in os.walk(sys.argv[1]):
    for name in names:
        if name.endswith((".json", ".toml", "info")):
            with open(os.path.join(folder, name), encoding="utf-8") as file:
                text = file.read()
            if name.endswith("info"):
                dict(line.split("=", 1) for line in text.splitlines())
            else:
                (json if name.endswith(".json") else tomllib).loads(text)
"""


def report(what: str, ours: float, base: float, limit: float | None, unit: str = "ms") -> None:
    scale = 1000 if unit == "ms" else 1
    verdict = "" if limit is None else f"limit {limit}× {'ok' if ours <= base * limit else 'SHORT'}"
    figures = f"{ours * scale:8.1f} /{base * scale:7.1f} {unit:<3} {ours / base:5.2f}×"
    print(f"{what:<56}{figures}  {verdict}", flush=True)


def report_bytes(what: str, sent: int, limit: int) -> None:
    print(f"{what:<56}{sent:8} bytes{'':14}  limit {limit} {'ok' if sent <= limit else 'SHORT'}")


def medians(runs: dict[str, Callable[[], float]], rounds: int = ROUNDS) -> dict[str, float]:
    """Runs take turns, so that a busy moment costs them all alike. The first round warms up."""
    times = [{name: run() for name, run in runs.items()} for _ in range(rounds + 1)][1:]
    return {name: statistics.median(one[name] for one in times) for name in runs}


def fresh_home(scratch: Path) -> Path:
    return Path(tempfile.mkdtemp(dir=scratch))


def frames(scratch: Path, large: Path) -> None:
    def first(command: list[str], text: str) -> Callable[[], float]:
        def run() -> float:
            with Session(command, fresh_home(scratch)) as session:
                return session.until(text)

        return run

    runs = {
        "empty": first([sys.executable, "-c", EMPTY], "first frame"),
        "demo": first([*APP, "--demo", "demo"], "launcherpath"),
        "whole": first([*APP, "--demo", "demo"], "Night mode"),
        "large": first([*APP, str(large)], "One of many"),
    }
    peers = {"posting": "Send", "harlequin": "Query Editor"}
    runs |= {name: first([name], text) for name, text in peers.items() if shutil.which(name)}
    took = medians(runs)
    report("First frame of the demo / an empty app", took["demo"], took["empty"], 1.5)
    report("  with its tree, preview and diff too", took["whole"], took["empty"], None)
    for name in peers:
        if name in took:
            report(f"First frame of the demo / {name}", took["demo"], took[name], 1)
        else:
            print(f"{name} is not on the PATH, so it was not measured")
    report("First frame on 2,000 packages / the demo", took["large"], took["demo"], 1.2)


def commands(scratch: Path, large: Path) -> None:
    def timed(*command: str | Path) -> Callable[[], float]:
        def run() -> float:
            start = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            return time.perf_counter() - start

        return run

    took = medians(
        {
            "parse": timed(sys.executable, "-c", PARSE_ONLY, large),
            "check": timed(*APP, "check", large),
            "bare": timed(sys.executable, "-c", "import json, tomllib"),
            "get": timed(*APP, "get", large / "cargo/mod00009/Cargo.toml", "package.version"),
        }
    )
    took |= medians({"huge": timed(*APP, "check", huge(scratch))}, 3)
    report("check on 2,000 packages / only parsing them", took["check"], took["parse"], 4)
    report("check on 20,000 / on 2,000", took["huge"], took["check"], 12)
    report("get on one file / bare Python", took["get"], took["bare"], 3)


def huge(scratch: Path) -> Path:
    root = scratch / "20000"
    return root if root.exists() else many_packages(root, 20_000)


def type_words(session: Session, follows: str = "") -> tuple[float, float]:
    """Type at an uneven, human pace. Returns the echo's p95, and the median wait for `follows`."""
    chance = random.Random(1)
    echoes, waits = [], []
    for _ in range(20):
        session.send("\x15")
        session.quiet(0.15)
        word = "".join(chance.choices(string.ascii_uppercase, k=10))
        for length in range(1, len(word) + 1):
            time.sleep(chance.uniform(0.03, 0.12))
            session.quiet(0)
            session.send(word[length - 1])
            if length > 1:
                echoes.append(session.until(word[:length]))
        waits.append(session.until(follows + word))
    return statistics.quantiles(echoes, n=20)[-1], statistics.median(waits)


def typing(scratch: Path, large: Path) -> None:
    with Session([sys.executable, "-c", EMPTY], fresh_home(scratch)) as session:
        session.until("first frame")
        session.rest()
        least = session.memory()
    with Session([sys.executable, "-c", ONE_INPUT], fresh_home(scratch)) as session:
        session.until("irst frame")
        base, _ = type_words(session)
    with Session([*APP, str(large)], fresh_home(scratch)) as session:
        session.until("One of many")
        session.rest()
        session.send("\x10App 0 1.0.0\r\x10launcherpath\r")
        session.rest()
        session.send("")
        idle = session.quiet(3)
        moves = []
        for key in "kkkkjjjj":
            session.send(key)
            moves.append(session.quiet(0.2))
        session.send("kk\r")
        session.rest()
        letters = []
        for key in "abcdefgh":
            session.send(key)
            letters.append(session.quiet(0.3))
        session.send("\rjj\r")
        echo, wait = type_words(session, "Launchers/")
        memory = session.memory()
    report("Key to echo, p95, on 2,000 packages / a single Input", echo, base, 2)
    report("Last key to tree and preview / that echo", wait, base, 10)
    report("Memory on 2,000 packages / an empty app", memory, least, 2.5, "MiB")
    report_bytes("Sent in three idle seconds", idle, 0)
    report_bytes("Sent for a cursor move in the form, at most", max(moves), 2048)
    report_bytes(
        "Sent for a typed letter and all it causes, median", statistics.median_low(letters), 2048
    )


def scrolling(scratch: Path, large: Path) -> None:
    def cost(path: Path, text: str, keys: str) -> float:
        """The process's CPU time for each key, in all its threads."""
        with Session([*APP, str(path)], fresh_home(scratch)) as session:
            session.until(text)
            session.rest()
            session.send(keys)
            session.rest()
            start, presses = session.cpu(), ("j" * 50 + "k" * 50) * 2
            for key in presses:
                session.send(key)
                session.quiet(0.08)
            return (session.cpu() - start) / len(presses)

    diffs = [cost(long_diff(scratch / f"diff{n}", n), "long.txt", "4G\r") for n in (50_000, 100)]
    report("A key in a diff of 50,000 lines / of 100", diffs[0], diffs[1], 1.2)
    lists = [cost(one_format(scratch, n), "One of many", "1") for n in (20_000, 100)]
    report("A key in a list of 20,000 packages / of 100", lists[0], lists[1], 1.2)


def moving(scratch: Path, large: Path) -> None:
    with Session([*APP, str(long_form(scratch / "form"))], fresh_home(scratch)) as session:
        session.until("Metadata")
        session.rest()
        session.send("lj" * 200 + "g")  # unfolds every table
        session.rest()
        moves = []
        for key in "j" * 100 + "k" * 100:
            session.send(key)
            moves.append(session.quiet(0.1))
    report_bytes(
        "Sent for a cursor move in a long form, median", statistics.median_low(moves), 2048
    )
    report_bytes("  at most, which is when it scrolls", max(moves), 2048)


def one_format(scratch: Path, count: int) -> Path:
    """Alike packages, so that the two lists differ in nothing but length."""
    root = scratch / f"list{count}"
    for number in range(count):
        write(
            root / f"mod{number:05}" / "upsminfo", f"name=Mod {number}\ndescription=One of many.\n"
        )
        write(root / f"mod{number:05}" / "A.pdx" / "pdxinfo", "name=A\nbundleID=org.example.a\n")
    return root


def main() -> None:
    compileall.compile_dir(Path(workbench.__file__).parent, quiet=1)  # as an install would
    parts = {part.__name__: part for part in (frames, commands, typing, scrolling, moving)}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        large = many_packages(scratch / "2000", 2000)
        for name in sys.argv[1:] or parts:
            parts[name](scratch, large)


if __name__ == "__main__":
    main()
