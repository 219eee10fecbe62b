"""An edit changes only its own span, in the style of its neighbours."""

import datetime

import pytest

from workbench.documents import create, load, parse_key
from workbench.errors import Refusal

# Each case is a claim: (text, method, key, arguments..., text afterwards).
JSON = {
    "a compact file stays compact": ('{"a":1}', "set", "b", [1, 2], '{"a":1,"b":[1,2]}'),
    "a space in a string is not the file's style": (
        '{"a":"x, y: z"}', "set", "b", 1, '{"a":"x, y: z","b":1}'),
    "tabs are followed": (
        '{\n\t"a": 1\n}', "set", "b.c", 2, '{\n\t"a": 1,\n\t"b": {\n\t\t"c": 2\n\t}\n}'),
    "the comma goes before a comment": (
        '[\n  1 // one\n]', "append", "", 2, '[\n  1, // one\n  2\n]'),
    "trailing commas are followed": ("[\n  1,\n]", "append", "", 2, "[\n  1,\n  2,\n]"),
    "a comment stays on its item": (
        "[\n  // one\n  1\n]", "insert", "[0]", 0, "[\n  0,\n  // one\n  1\n]"),
    "one-line items are followed": (
        '[\n  { "a": 1 }\n]', "append", "", {"a": 2}, '[\n  { "a": 1 },\n  { "a": 2 }\n]'),
    "an empty list opens": (
        '{\n  "a": []\n}', "append", "a", 1, '{\n  "a": [\n    1\n  ]\n}'),
    "an emptied list closes": ('{"a": [\n  1\n]}', "remove", "a[0]", '{"a": []}'),
    "the last item takes the comma before it": (
        "[\n  1, // one\n  2 // two\n]", "remove", "[1]", "[\n  1 // one\n]"),
    "escaped accents are followed": (
        '["\\u00e9", ""]', "set", "[1]", "ü", '["\\u00e9", "\\u00fc"]'),
    "the winning duplicate is set": ('{"a": 1, "a": 2}', "set", "a", 3, '{"a": 1, "a": 3}'),
    "every duplicate is removed": ('{"a": 1, "b": 2, "a": 3}', "remove", "a", '{"b": 2}'),
    "one is not true": ("[1]", "set", "[0]", True, "[true]"),
    "null gives way to a list": ('{"a": null}', "append", "a", 1, '{"a": [1]}'),
    "a moved item takes its comments": (
        "[\n  // a\n  1, // b\n  2\n]", "move", "[0]", 1, "[\n  2,\n  // a\n  1 // b\n]"),
    "a whole list is changed by its differences": (
        "[1, /* a */ 2, 3]", "set", "", [1, 2, 4, 3], "[1, /* a */ 2, 4, 3]"),
}  # fmt: skip
TOML = {
    "quotes and comments stay": ("a  = 'x' # c\n", "set", "a", "y", "a  = 'y' # c\n"),
    "untouched lines keep their bare tabs and quotes": (
        'a = """\n\tsay "x"\n"""\n', "set", "a", '\tsay "x"\ny\n', 'a = """\n\tsay "x"\ny\n"""\n'),
    "quotes change when they must": ("a = 'x'\n", "set", "a", "it's", 'a = "it\'s"\n'),
    "many lines stay many lines": ('a = """\r\nx"""', "set", "a", "y\nz", 'a = """\r\ny\r\nz"""'),
    "a key goes above the next table's comment": (
        "[t]\n  a='x'\n\n# u\n[u]\n", "set", "t.b", "y", "[t]\n  a='x'\n  b='y'\n\n# u\n[u]\n"),
    "a top key goes before the tables": (
        "# top\n\n# t\n[t]\n", "set", "a", 1, "# top\na = 1\n\n# t\n[t]\n"),
    "dotted keys are followed": (
        "a.b = 1\nc = 2\n", "set", "a.d", 3, "a.b = 1\na.d = 3\nc = 2\n"),
    "inline tables are followed": (
        "[d]\na = {v = 1}\n", "set", "d.b.v", 2, "[d]\na = {v = 1}\nb = {v = 2}\n"),
    "a many-line inline table takes a key": (
        "a = {\n  b = 1,\n}\n", "set", "a.c", 2, "a = {\n  b = 1,\n  c = 2,\n}\n"),
    "missing tables become one header near their parent": (
        "[p]\na = 1\n\n# d\n[d]\n", "set", 'p.m.x."i/"', 1,
        '[p]\na = 1\n\n[p.m.x]\n"i/" = 1\n\n# d\n[d]\n'),
    "a table named only in deeper headers gets its own": (
        "[a.b]\n", "set", "a.c", 1, "[a]\nc = 1\n\n[a.b]\n"),
    "an element's sub-table goes under that element": (
        "[[a]]\n\n[[b]]\n\n[[a]]\n", "set", "a[0].s.k", 1,
        "[[a]]\n\n[a.s]\nk = 1\n\n[[b]]\n\n[[a]]\n"),
    "an element goes with its sub-tables": (
        "[[a]]\n[[b]]\n[a.s]\nk = 1\n[[a]]\n", "remove", "a[0]", "[[b]]\n[[a]]\n"),
    "an emptied array of tables stays a list": (
        "n = 1\n\n[[a]]\nk = 1\n", "remove", "a[0]", "n = 1\na = []\n"),
    "an emptied dotted table stays a table": ("a.b = 1 # c\n", "remove", "a.b", "a = {} # c\n"),
    "a table is renamed wherever it is spelt": (
        "[a]\n[b.a]\n[a.c]\n", "rename", "a", "x y", '["x y"]\n[b.a]\n["x y".c]\n'),
    "a moved element takes its comments": (
        "n = 1\n\n# one\n[[a]]\nk = 1\n\n[[a]]\nk = 2\n", "move", "a[0]", 1,
        "n = 1\n\n[[a]]\nk = 2\n\n# one\n[[a]]\nk = 1\n"),
    "a last section becomes a value below the comment above it": (
        "# c\n\n[[a]]\nk = 1", "set", "a[0]", 1, "# c\na = [1]"),
    "a date is written as one": ("a = 1", "set", "a", datetime.date(2020, 1, 2), "a = 2020-01-02"),
}  # fmt: skip
YAML = {
    "quotes and comments stay": ("a: 'x'  # c\n", "set", "a", "it's", "a: 'it''s'  # c\n"),
    "text that looks like a number is quoted": ("a: x\n", "set", "a", "1.20", 'a: "1.20"\n'),
    "an empty value is filled": ("a: # c\nb:\n", "set", "a", 1, "a: 1 # c\nb:\n"),
    "the indent is followed": (
        "a:\n    b:\n    - x\n", "set", "c.d", [1], "a:\n    b:\n    - x\nc:\n    d:\n    - 1\n"),
    "brackets are followed": ("a: {b: 1}\n", "set", "c.d", 2, "a: {b: 1}\nc: {d: 2}\n"),
    "a key beside a dash can go": ("- a: 1\n  b: 2\n", "remove", "[0].a", "- b: 2\n"),
    "an emptied list stays a list": ("a: # c\n  - x\n", "remove", "a[0]", "a: [] # c\n"),
    "a block of text stays one": ("a: |\n    x\nb: 1\n", "set", "a", "y\nz\n",
        "a: |\n    y\n    z\nb: 1\n"),
    "a merged key is overridden": (
        "a: &x {k: 1}\nb:\n  <<: *x\n", "set", "b.k", 2, "a: &x {k: 1}\nb:\n  <<: *x\n  k: 2\n"),
    "a moved item takes its comments": (
        "a:\n  # one\n  - x # c\n  - z\n", "move", "a[0]", 1, "a:\n  - z\n  # one\n  - x # c\n"),
}  # fmt: skip
KEYVALUE = {
    "spaces are followed": ("a = 1\n# c\n", "set", "b", True, "a = 1\nb = true\n# c\n"),
    "an empty value is filled": ("a =\r\n", "set", "a", 2, "a = 2\r\n"),
    "the winning duplicate is set": ("a=1\na=2", "set", "a", "3", "a=1\na=3"),
    "every duplicate is removed": ("a=1\nb=2\na=3", "remove", "a", "b=2"),
    "every duplicate is renamed": ("a=1\na=2", "rename", "a", "b", "b=1\nb=2"),
}
CASES = {"json": JSON, "toml": TOML, "yaml": YAML, "keyvalue": KEYVALUE}


@pytest.mark.parametrize(("syntax", "claim"), [(s, claim) for s in CASES for claim in CASES[s]])
def test_an_edit_follows_its_neighbours(syntax, claim):
    text, method, key, *arguments, expected = CASES[syntax][claim]
    edit = getattr(load(text.encode(), syntax), method)
    assert edit(parse_key(key), *arguments).text == expected


@pytest.mark.parametrize(
    ("syntax", "text", "method", "key", "arguments", "words"),
    [
        ("json", "{", "set", "a", [1], "until this is mended"),
        ("json", '{"a": 1}', "set", "a.b", [1], "a is not a table"),
        ("json", '{"a": {}}', "append", "a", [1], "a is not a list"),
        ("json", '{"a": [1]}', "set", "a[2]", [1], "next free index is [1]"),
        ("json", "{}", "set", "a[1]", [1], "start at [0]"),
        ("json", "{}", "remove", "a", [], "there is no a"),
        ("json", "{}", "remove", "", [], "name a key"),
        ("json", '{"a": 1, "b": 2}', "rename", "a", ["b"], "already there"),
        ("json", "[1]", "move", "[0]", [1], "no place"),
        ("json", "{}", "set", "a", [float("nan")], "cannot hold"),
        ("json", "{}", "set", "a", ["\udce9"], "not characters"),
        ("json", "{}", "set", "a", [10**2000], "too large"),
        ("toml", "", "set", "a", [None], "no null"),
        ("toml", "", "set", "a", [2**63], "64 bits"),
        ("yaml", "a: &x [1]\nb: *x\n", "set", "b[0]", [2], "alias"),
        ("yaml", "a: &x [1]\nb: *x\n", "set", "a[0]", [2], "changing something else"),
        ("keyvalue", "", "set", "a.b", ["x"], "no tables or lists"),
        ("keyvalue", "", "append", "a", ["x"], "no tables or lists"),
        ("keyvalue", "", "set", "a", ["x "], "space at either end"),
        ("keyvalue", "", "set", "a=b", ["x"], "hold ="),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_impossible_edit_is_refused_with_a_reason(syntax, text, method, key, arguments, words):
    with pytest.raises(Refusal) as caught:
        getattr(load(text.encode(), syntax), method)(parse_key(key), *arguments)
    assert words in caught.value.message
    assert caught.value.code.name == "edit-refused"


@pytest.mark.parametrize(
    ("syntax", "text", "kind", "expected"),
    [
        ("json", '// a\n{\n  /* b */ "u": "//" // c\n}', "comment", '{\n  "u": "//"\n}'),
        ("json", '{"a": [1, ], }', "trailing-comma", '{"a": [1 ] }'),
        ("json", '{"a": {"b": 1, "b": 2}, "a": [{"c": 1, "c": 2}]}', "duplicate-key",
            '{"a": [{"c": 2}]}'),
        ("yaml", "a: 1\nb: 2\na: 3\n", "duplicate-key", "b: 2\na: 3\n"),
        ("keyvalue", "a=1\na=2\na=3", "duplicate-key", "a=3"),
        ("toml", "a=1\rb=2\r\n", "cr-line-ends", "a=1\r\nb=2\r\n"),
        ("toml", "a=1 # c", "comment", "a=1 # c"),
    ],
)  # fmt: skip
def test_an_oddity_is_mended_and_the_value_kept(syntax, text, kind, expected):
    assert load(text.encode(), syntax).without(kind).text == expected


def test_a_raw_cr_inside_a_json_string_is_not_mended_as_a_line_end():
    with pytest.raises(Refusal, match="changing something else"):
        load(b'["a\rb"]', "json").without("cr-line-ends")


def test_the_source_can_be_broken_and_mended():
    broken = load(b'{"a": 1}', "json").splice(7, 8, "")
    assert broken.error
    assert broken.splice(7, 7, "}").value == {"a": 1}


@pytest.mark.parametrize(
    ("syntax", "expected"),
    [
        ("toml", "# top\n\n# the a\na = 1\n\n# the l\n[[l]]\nb = [true]\n"),
        ("yaml", "# top\n\n# the a\na: 1\n# the l\nl:\n  - b:\n      - true\n"),
    ],
)
def test_a_new_file_has_comments_above_its_keys(syntax, expected):
    comments = {(): "top", ("a",): "the a", ("l",): "the l"}
    assert create(syntax, {"a": 1, "l": [{"b": [True]}]}, comments).text == expected


def test_new_json_and_key_value_files_have_no_comments():
    assert create("json", {"a": "é"}, {(): "top"}).text == '{\n  "a": "é"\n}\n'
    assert create("keyvalue", {"a": 1}, {(): "top"}).text == "a=1\n"
