import pytest

from tests.documents.samples import TEXTS
from workbench.documents import format_key, parse_key, syntax_of
from workbench.errors import UsageError


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("", ()),
        ("version", ("version",)),
        ("dependencies[0].id", ("dependencies", 0, "id")),
        ('playdate.assets."img/system/"', ("playdate", "assets", "img/system/")),
        ("[1][20].0", (1, 20, "0")),
        ("$schema", ("$schema",)),
    ],
)
def test_a_key_is_read_and_written_the_same_way(text, key):
    assert parse_key(text) == key
    assert format_key(key) == text


def test_single_quotes_take_backslashes_as_they_are():
    assert parse_key(r"files.'a\b.c'.''") == ("files", "a\\b.c", "")


def test_any_name_survives_being_written_as_a_key():
    for name in TEXTS:
        assert parse_key(format_key((name, 1, name))) == (name, 1, name)


@pytest.mark.parametrize(
    "text", ["a.", ".a", "a..b", "a[", "a[-1]", "a[x]", 'a."b', "a[0]b", '"\\q"', f"[{'9' * 5000}]"]
)
def test_a_malformed_key_is_a_usage_error(text):
    with pytest.raises(UsageError, match="write it like"):
        parse_key(text)


def test_the_syntax_follows_the_file_name():
    names = ["a/MOD.JSON", "Cargo.lock", "x.yml", "A.pdx\\pdxinfo", "a.lock", "json", "a.txt"]
    assert list(map(syntax_of, names)) == ["json", "toml", "yaml", "keyvalue", None, None, None]
