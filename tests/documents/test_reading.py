"""Values, places, oddities and errors."""

import datetime
import random
import tomllib

import pytest

from tests.documents.samples import SAMPLES, keys_of
from workbench.documents import load
from workbench.documents.reading.toml_scanner import Scanner
from workbench.documents.values import same


def read(syntax, text):
    return load(text.encode(), syntax)


@pytest.mark.parametrize(
    ("syntax", "text", "line", "column", "words"),
    [
        ("json", "", 1, 1, "empty"),
        ("json", '{\n "a": 1\n "b": 2}', 3, 2, "comma or a closing bracket is missing"),
        ("json", '{\n "a": "x,\n "b": 2}', 2, 7, "no closing quote"),
        ("json", '{"a": "x}', 1, 7, "no closing quote"),
        ("json", '{"a": "C:\\Mods"}', 1, 10, "backslash"),
        ("json", "{'a': 1}", 1, 2, "double quotes"),
        ("json", "{“a”: 1}", 1, 2, "typographic quote"),
        ("json", '{"a":\u00a01}', 1, 6, "no-break space"),
        ("json", '{\n<<<<<<< ours\n"a": 1}', 2, 1, "merge conflict"),
        ("json", '{"a": [1\n', 1, 9, "ends too early"),
        ("json", '{"a": [1}', 1, 9, "does not match"),
        ("json", "[,]", 1, 2, "comma too many"),
        ("json", "[1,,]", 1, 4, "comma too many"),
        ("json", "{} {}", 1, 4, "more text after"),
        ("json", "{} /* x", 1, 4, "never closed"),
        ("json", "[NaN]", 1, 2, "no NaN"),
        ("json", '["\\ud800"]', 1, 3, "not a whole character"),
        ("toml", "a = 1\r\na = 2", 2, 1, "a is a duplicate"),
        ("toml", "[t]\n[u]\n[t]", 3, 2, "t is a duplicate"),
        ("toml", "a = night", 1, 5, "text goes in quotes"),
        ("toml", "a = 1.0.0", 1, 5, "text goes in quotes"),
        ("toml", "a = True", 1, 5, "lower case"),
        ("toml", 'a = "x\nb = 1', 1, 5, "no closing quote"),
        ("toml", 'a = "C:\\Mods"', 1, 8, "backslash"),
        ("toml", "a = [1,\n2", 1, 5, "never closed"),
        ("toml", "a = [1 2]", 1, 8, "comma"),
        ("toml", "a: 1", 1, 2, "= is needed"),
        ("toml", "// x", 1, 1, "starts with #"),
        ("toml", 'a = "\\ud800"', 1, 6, "not a whole character"),
        ("yaml", "a:\n\t- b", 2, 1, "replace this tab"),
        ("yaml", "a: b: c", 1, 5, "quotes"),
        ("yaml", "a: 'b\nc: d", 1, 4, "no closing quote"),
        ("yaml", "a: 1\n---\nb: 2", 2, 1, "second YAML document"),
        ("yaml", "a: !!python/name:os.getcwd ''", 1, 4, "not supported"),
        ("yaml", "a: &x [*x]", 1, 8, "no finished anchor"),
        ("yaml", "a: 2024-13-45", 1, 4, "not a valid"),
        ("yaml", "a: \x1b", 1, 4, "U+001B"),
        ("yaml", 'a: "\\ud800"', 1, 4, "not a whole character"),
    ],
)
def test_an_error_has_a_place_and_names_its_cause(syntax, text, line, column, words):
    document = read(syntax, text)
    assert words in document.error.message
    assert document.error[2:] == (line, column)
    assert (document.value, document.oddities, document.span(("a",))) == (None, (), None)
    assert (document.place(("a",)), document.has(()), document.key_at(0)) == ((1, 1), False, ())


def test_json_reports_what_a_strict_reader_would_refuse():
    document = read("json", '{ // c\n"a": "x\ny", "u": "//,]",\n"a": [1,],}')
    assert document.value == {"a": [1], "u": "//,]"}
    assert [oddity[:4] for oddity in document.oddities] == [
        ("comment", 1, 3, ()),
        ("control-character", 2, 8, ()),
        ("duplicate-key", 4, 1, ("a",)),
        ("trailing-comma", 4, 8, ()),
        ("trailing-comma", 4, 10, ()),
    ]
    assert document.repeats(("a",)) == ["x\ny", [1]]
    assert (document.repeats(("u",)), document.repeats(("z",))) == (["//,]"], [])


def test_key_value_lines_are_cut_at_the_first_equals_sign():
    document = read("keyvalue", 'a=1\n# b=2\nstray\n=3\n A = x=y \ne=\na="2"')
    assert document.value == {"a": '"2"', "A": "x=y", "e": ""}
    assert [oddity[:2] for oddity in document.oddities] == [
        ("ignored-line", 3),
        ("ignored-line", 4),
        ("duplicate-key", 7),
    ]


def test_toml_1_1_is_read():
    document = read("toml", 'a = {\n  b = "\\e\\x41", # c\n  t = 07:30,\n}\n')
    assert document.value == {"a": {"b": "\x1bA", "t": datetime.time(7, 30)}}


TOML_VALUES = '''\
a = """\n"x""\\   \n  y""""
b = \'\'\'\'x\'\'y\'\'\'\'\'
c = [0xf_f, -0.0, 1e3, nan, +inf, 1979-05-27 07:32:00Z, 07:32:00.5, "\\u00e9\\t"]
'''


def test_the_toml_scanner_agrees_with_tomllib_on_damaged_files():
    rng, accepted = random.Random(3), 0
    for _ in range(4000):
        text = rng.choice([*SAMPLES["toml"][2:], TOML_VALUES])
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(["", *".=[]\"'#\\abt1 "]) + text[at + rng.randrange(3) :]
        try:
            expected = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            if not any(newer in text for newer in ("\\e", "\\x", "{", "07:32 ", "07:32Z")):
                assert read("toml", text).error, text
        else:
            assert same(Scanner(text).document().value, expected), text
            accepted += 1
    assert accepted > 500


def test_yaml_aliases_and_merges_are_followed():
    document = read("yaml", "a: &x {p: 1, q: 2}\nb:\n  <<: *x\n  q: 3\nc: *x\n1.20: no\n")
    assert document.value == {
        "a": {"p": 1, "q": 2},
        "b": {"p": 1, "q": 3},
        "c": {"p": 1, "q": 2},
        "1.20": "no",
    }
    assert document.place(("c", "p")) == (5, 4)


@pytest.mark.parametrize("syntax", ["toml", "yaml", "keyvalue"])
def test_an_empty_file_is_an_empty_table(syntax):
    assert read(syntax, "").value == read(syntax, "\n# nothing\n").value == {}


@pytest.mark.parametrize("syntax", SAMPLES)
def test_the_place_of_every_scalar_leads_back_to_its_key(syntax):
    for sample in SAMPLES[syntax]:
        document = read(syntax, sample)
        for key, value in keys_of(document.value):
            if not isinstance(value, dict | list):
                assert document.key_at(document.offset(*document.place(key))) == key
                assert document.key_at(document.span(key, "key").start) == key


def test_places_count_characters_and_fall_back_to_an_ancestor():
    document = read("json", '{\r"🎮": 1, "t": {\r\n"k": 2}\n}')
    assert (document.place(("t",), "key"), document.place(("t", "k"))) == ((2, 9), (3, 6))
    assert (document.place(("t", "no", 3)), document.place(("no",))) == ((2, 14), (1, 1))
    assert document.position(document.offset(2, 99)) == (2, 15)
    assert document.offset(99, 1) == len(document.text)
