"""Fuzzes patches and .pdz containers: `python benchmarks/fuzz/patching.py -max_total_time=180`."""

import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(
    include=["workbench.patching", "workbench.formats.upsm.pdz", "patch_ng"]
):
    # Loaded here, though the product loads it lazily, so that it is instrumented.
    import patch_ng  # noqa: F401

    from workbench.errors import Refusal
    from workbench.files.paths import escape_route
    from workbench.formats.upsm.pdz import read_pdz
    from workbench.formats.upsm.recipes import Recipe
    from workbench.formats.upsm.verdicts import verdicts
    from workbench.patching.applying import apply_patch
    from workbench.patching.diffing import file_patch
    from workbench.patching.options import Options, parse_options
    from workbench.patching.parsing import parse_patch

# Random bytes seldom spell a patch, so half of them stand for a piece of one.
PIECES = [
    *(b"--- a/f\n+++ b/f\n", b"--- /dev/null\n+++ b/g\n", b"--- a/f\n+++ /dev/null\n"),
    *(b"--- ", b"+++ ", b"a/f", b"../", b'"a/\\303"', b"\t1970-01-01 00:00:00 +0000", b"\r\n"),
    *(b"@@ -1 +1 @@\n", b"@@ -0,0 +1 @@\n", b"@@ -1 +0,0 @@\n", b"@@ -2,3 +2,3 @@\n"),
    *(b"@@ -9,0 +9 @@\n", b"@@ -0,2 +7,2 @@\n", b"@@ -1,2 +1 @@\n", b"@@ -", b" @@\n", b"\n"),
    *(b" a\n", b" b\n", b"-a\n", b"-b\n", b"+a\n", b"+c\n", b"\\ No newline at end of file\n"),
    *(b"diff --git a/f b/g\n", b"new file mode 100644\n", b"deleted file mode 100644\n"),
    *(b"rename from f\n", b"copy to g\n", b"Binary files a and b differ\n"),
]
FILES = {"f": b"a\nb\na\nb\na", "g": b""}
OPTIONS = ["-p1", "-p1 -R", "-p1 -l -E -F9", "--binary", "-p0"]


def patch(data: bytes) -> None:
    options = parse_options(OPTIONS[len(data) % len(OPTIONS)])
    text = b"".join(PIECES[byte % len(PIECES)] if byte > 127 else bytes([byte]) for byte in data)
    parsed = parse_patch(text, binary=options.binary)
    for outcome in apply_patch(parsed, options, FILES.get):
        assert outcome.path and not escape_route(outcome.path)
        said = verdicts(outcome, outcome.path, Recipe(parsed, options, "", "x.patch"), "")
        assert outcome.ok == all(found.severity != "error" for found in said)


def round_trip(data: bytes) -> None:
    old, _, new = bytes(b"\n\nab"[byte % 4] if byte > 127 else byte for byte in data).partition(
        b"|"
    )
    if old != new:
        try:
            parsed = parse_patch(file_patch("f", old, new))
        except Refusal as refusal:
            raise AssertionError("our own diff was refused") from refusal
        (outcome,) = apply_patch(parsed, Options(strip=1), {"f": old}.get)
        assert outcome.ok and outcome.after == new


def container(data: bytes) -> None:
    for name, entry in read_pdz(b"Playdate PDZ\0\0\0\0" + data, "main.pdz").items():
        assert not escape_route(name)
        assert len(entry.read()) == entry.size


def options(data: bytes) -> None:
    assert not escape_route(parse_options(data.decode("latin-1")).directory)


TARGETS = [patch, patch, patch, round_trip, container, options]


def exercise(data: bytes) -> None:
    with suppress(Refusal):
        TARGETS[data[0] % len(TARGETS) if data else 0](data[1:])


if __name__ == "__main__":
    atheris.Setup(sys.argv, exercise)
    atheris.Fuzz()
