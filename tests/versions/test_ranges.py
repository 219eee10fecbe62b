"""What each dialect admits, refuses and says."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.errors import Refusal
from workbench.versions import BAD_RANGE, parse_range

DIALECTS = ["npm", "qmod-spec", "cargo", "fabric"]


@pytest.mark.parametrize(
    ("dialect", "source", "inside", "outside"),
    [
        ("npm", "^0.9.2", "0.9.2 0.9.9", "0.9.1 0.10.0 0.9.3-rc.1 0.9"),
        ("qmod-spec", "^0.9.2", "0.9.2 0.10.0 2.0.0", "0.9.1"),
        ("qmod-spec", "^ 1.2", "1.2.0 3.0.0", "1.1.9"),
        ("npm", "0.8.4-0.9.0", "0.8.4 0.8.5 0.9.0", "0.8.3 0.9.1"),
        ("npm", "1.0.0-rc.1-2.0.0", "1.0.0-rc.2 2.0.0", "1.0.0-beta 2.0.1"),
        ("npm", "2.0.0-1.0.0", "2.0.0-1.0.0", "1.5.0 2.0.0"),
        ("npm", ">=1.0.0, <2.0.0", "1.5.0", "2.0.0"),
        ("npm", "0.9.0", "0.9.0 0.9.0+b", "0.9.1"),
        ("npm", "*", "0.0.0", "1.0.0-rc.1 ${version}"),
        ("npm", "^1 >=2.0.0-a", "", "2.0.0-b 1.5.0"),
        ("cargo", "0.9.0", "0.9.1", "0.10.0"),
        ("cargo", "<=1.2", "1.2.9", "1.3.0"),
        ("cargo", ">=1.0, <=1.0.0-rc", "", "1.0.0-beta"),
        ("fabric", "^0.2.3", "0.3.0", "1.0.0"),
        ("fabric", "<1.21", "1.21-rc.1", "1.21.0 18w50a"),
        ("fabric", ["1.19.x", "18w50a"], "1.19-pre.1 18w50a", "1.20"),
        ("fabric", ">=>=1.20", "", "1.20 1.21"),
        ("fabric", [], "", "1.0"),
    ],
)
def test_a_range_admits_what_its_dialect_says(dialect, source, inside, outside):
    versions = inside.split() + outside.split()
    assert list(filter(parse_range(dialect, source).admits, versions)) == inside.split()


def test_a_minecraft_version_with_spaces_matches_itself():
    assert parse_range("fabric", "1.14 Pre-Release 2").admits("1.14 Pre-Release 2")
    assert not parse_range("fabric", "1.14 Pre-Release 2").admits("1.14")


@pytest.mark.parametrize(
    ("dialect", "source", "words"),
    [
        ("npm", "^1.2.0", "1.2.0 or later, below 2.0.0"),
        ("qmod-spec", "^1.2.0", "1.2.0 or later"),
        ("npm", "0.8.4-0.9.0", "0.8.4 or later, up to 0.9.0"),
        ("npm", "1.2.3 || >2.0.0", "exactly 1.2.3; or later than 2.0.0"),
        ("npm", "", "any version"),
        ("npm", ">2 <1", "no version at all"),
        ("cargo", "0.2", "0.2.0 or later, below 0.3.0"),
        ("fabric", "1.20.x", "1.20 or later, below 1.21.0"),
        ("fabric", ">=v1.0", 'exactly the text "v1.0"'),
        ("fabric", "1.14 Pre-Release 2", 'exactly the text "1.14 Pre-Release 2"'),
        ("fabric", "1.19 || 1.20", 'exactly the text "1.19 || 1.20"'),
    ],
)
def test_a_range_is_said_in_plain_words(dialect, source, words):
    assert parse_range(dialect, source).describe() == words


@pytest.mark.parametrize(
    ("dialect", "source", "advice"),
    [
        ("npm", "latest", '"^1.2.0"'),
        ("npm", ">=1.0.0,", "comma"),
        ("npm", "^1.0.0 - 2.0.0", "bare versions"),
        ("npm", "1.0.0-" + "a" * 300, "256 characters"),
        ("cargo", ">=1.2 <1.5", "with a comma"),
        ("cargo", "^1 || ^2", 'no "||"'),
        ("cargo", "v1.2.3", 'leave out the "v"'),
        ("fabric", ">= 1.0", "no space"),
        ("fabric", ["1.20", ">=1.17.x"], 'write ">=1.17"'),
        ("fabric", ">1.1.8a", "dotted numbers"),
    ],
)
def test_a_malformed_range_is_refused_with_advice(dialect, source, advice):
    with pytest.raises(Refusal) as refusal:
        parse_range(dialect, source)
    assert refusal.value.code is BAD_RANGE
    assert advice in refusal.value.message


def test_a_range_is_rebuilt_from_what_it_remembers():
    first = parse_range("fabric", ["1.19.x", ">=1.20  <1.21"])
    assert {first} == {parse_range(first.dialect, first.source)}
    assert first.text == "1.19.x or >=1.20 <1.21"
    assert parse_range("npm", "^1.0.0") != parse_range("qmod-spec", "^1.0.0")


texts = st.text("0123456789.xX*^~<>=|,-+ vab\t\n²٣") | st.text()


@given(st.sampled_from(DIALECTS), texts, texts)
def test_any_text_is_read_or_refused(dialect, source, version):
    try:
        parsed = parse_range(dialect, source)
    except Refusal as refusal:
        assert refusal.code is BAD_RANGE
    else:
        assert parsed.admits(version) in (True, False)
        assert parsed.describe()


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_number_too_long_for_int_is_not_admitted(dialect):
    assert not parse_range(dialect, ">=1.0.0").admits("9" * 5000 + ".0.0")


def test_the_common_range_imports_no_library():
    script = (
        "import sys; from workbench.versions import *;"
        "assert parse_range('npm', '^1.2.0').admits('1.3.0') and is_semver('1.3.0');"
        "assert not {'semver', 'nodesemver'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
