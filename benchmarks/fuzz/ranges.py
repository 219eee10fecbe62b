"""Fuzzes ranges and versions: `python benchmarks/fuzz/ranges.py -max_total_time=60`."""

import sys
from typing import get_args

import atheris

with atheris.instrument_imports(include=["workbench", "nodesemver"]):
    # Loaded here, though the product loads them lazily, so that they are instrumented.
    import nodesemver  # noqa: F401

    from workbench import versions
    from workbench.errors import Refusal
    from workbench.versions import cargo, fabric, npm  # noqa: F401

# Random bytes seldom spell a range, so most of them stand for a piece of one.
PIECES = [*"0129.-+xX*^~<>=, av", "||", " - ", "1.2.3", "0.0.0", "-rc.1", ">=", "9" * 25]


def spell(data: bytes) -> str:
    return "".join(PIECES[byte % len(PIECES)] if byte > 127 else chr(byte) for byte in data)


def exercise(data: bytes) -> None:
    source, _, version = spell(data).partition("\0")
    sorted([source, version], key=versions.version_key)
    if mended := versions.mend_semver(version):
        bumped = versions.bump(mended, "patch")
        assert versions.version_key(bumped) > versions.version_key(mended)
    for dialect in get_args(versions.Dialect):
        try:
            parsed = versions.parse_range(dialect, source)
        except Refusal as refusal:
            assert refusal.code is versions.BAD_RANGE
            continue
        words = parsed.describe()
        assert not (parsed.admits(version) and words == "no version at all")


if __name__ == "__main__":
    atheris.Setup(sys.argv, exercise)
    atheris.Fuzz()
