"""Python before 3.11.5, which Debian 12 ships, mismatches possessive repeats of a group.

A last, failed round leaves the position where that round stopped. An alternative that fails at
once, `(?:...|(?!))*+`, puts it back, and changes nothing on later versions.
"""

import re
from pathlib import Path

import workbench


def test_every_possessive_group_ends_in_an_alternative_that_fails_at_once():
    groups = [
        (file.name, line)
        for file in Path(workbench.__file__).parent.rglob("*.py")
        for line in file.read_text(encoding="utf-8").splitlines()
        if "(?:" in line and re.search(r"\)[*+?]\+", line)
    ]
    assert groups
    assert [one for one in groups if re.search(r"(?<!\|\(\?!\))\)[*+?]\+", one[1])] == []
