"""What became of each hunk when a patch met a file."""

from typing import Literal, NamedTuple


class HunkReport(NamedTuple):
    """`line` is where the hunk went in the file as it was, or where it was expected.

    "applied" means that the file already holds the hunk's result. Only a failed hunk carries
    `expected` and `found`: lines without a sign, with their line ends.
    """

    number: int
    status: Literal["clean", "offset", "fuzzy", "applied", "failed"]
    line: int
    offset: int = 0
    fuzz: int = 0
    expected: tuple[bytes, ...] = ()
    found: tuple[bytes, ...] = ()
