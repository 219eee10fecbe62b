"""Random edits, judged by readers that are not ours."""

import json
import random
import subprocess
import sys
import tomllib

import pytest
from ruamel.yaml import YAML

from tests.documents.samples import SAMPLES, TEXTS, any_edit, any_value, keys_of, saved_as
from workbench.documents import create, load
from workbench.documents.values import same
from workbench.errors import Refusal


def read_lines(text):
    pairs = (line.partition("=") for line in text.split("\n") if "#" not in line[:1])
    return {key.strip(): value.strip() for key, equals, value in pairs if equals}


PEERS = {
    "json": json.loads,
    "toml": tomllib.loads,
    "yaml": lambda text: YAML(typ="safe", pure=True).load(text) or {},
    "keyvalue": read_lines,
}


def peer_value(document):
    return PEERS[document.syntax](document.text.replace("\r\n", "\n").replace("\r", "\n"))


def edited(syntax, samples, rounds):
    for seed in range(rounds):
        rng = random.Random(seed)
        document = load(saved_as(rng.choice(samples), rng).encode(), syntax)
        for _ in range(6):
            method, arguments, expected = any_edit(rng, syntax, document.value)
            before, document = document, getattr(document, method)(*arguments)
            yield before, document, expected


@pytest.mark.parametrize(
    ("syntax", "samples", "rounds"),
    [
        ("json", SAMPLES["json"][:2], 150),
        ("toml", SAMPLES["toml"], 200),
        ("yaml", SAMPLES["yaml"], 40),
        ("keyvalue", SAMPLES["keyvalue"], 50),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_random_edits_give_the_data_and_keep_the_line_ends(syntax, samples, rounds):
    for before, after, expected in edited(syntax, samples, rounds):
        assert same(peer_value(after), expected), after.text
        if "\r\n" in before.text and "\n" not in before.text.replace("\r\n", ""):
            assert "\n" not in after.text.replace("\r\n", "")
        if before.text and after.text:
            assert (before.text[-1] in "\r\n") == (after.text[-1] in "\r\n")


JSONC = """
const {parseTree, getNodeValue, findNodeAtLocation} = require("jsonc-parser");
const cases = JSON.parse(require("fs").readFileSync(0, "utf8"));
console.log(JSON.stringify(cases.map(([text, keys]) => {
  const errors = [], tree = parseTree(text, errors, {allowTrailingComma: true});
  if (errors.length) return null;
  const source = node => text.substr(node.offset, node.length);
  return [getNodeValue(tree), keys.map(key => source(findNodeAtLocation(tree, key)))];
})));
"""


@pytest.fixture
def jsonc(program):
    node = program("node")
    if subprocess.run([node, "-e", "require('jsonc-parser')"], capture_output=True).returncode:
        pytest.skip("jsonc-parser is not on NODE_PATH")

    def parse(cases):
        sent = json.dumps(cases).encode()
        done = subprocess.run([node, "-e", JSONC], input=sent, capture_output=True, check=True)
        return json.loads(done.stdout)

    return parse


def test_jsonc_parser_finds_the_same_values_and_spans_after_edits(jsonc):
    documents = [after for _, after, _ in edited("json", SAMPLES["json"], 100)]
    cases = [(d.text, [key for key, _ in keys_of(d.value)]) for d in documents]
    for document, (_, keys), (value, sources) in zip(documents, cases, jsonc(cases), strict=True):
        assert value == document.value
        assert sources == [document.text[slice(*document.span(key))] for key in keys]


def test_jsonc_parser_accepts_and_rejects_the_same_damaged_files(jsonc):
    rng, documents = random.Random(1), []
    for _ in range(3000):
        text = rng.choice(SAMPLES["json"])
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(["", *',:[]{}"/*1 ']) + text[at + rng.randrange(3) :]
        documents.append(load(text.encode(), "json"))
    verdicts = jsonc([(document.text, []) for document in documents])
    assert None in verdicts
    for document, verdict in zip(documents, verdicts, strict=True):
        lenient = "control-character" in [oddity.kind for oddity in document.oddities]
        assert (verdict is None) == bool(document.error or lenient), document.text


@pytest.mark.parametrize("syntax", SAMPLES)
def test_adding_then_removing_a_key_or_item_gives_the_bytes_back(syntax):
    rng = random.Random(2)
    for sample in SAMPLES[syntax] * 2:
        document = load(saved_as(sample, rng).encode(), syntax)
        for key, parent in keys_of(document.value):
            if not (parent and isinstance(parent, dict | list)):
                continue
            if isinstance(parent, dict):
                new = (*key, "new")
                added = document.set(new, any_value(rng, syntax))
            else:
                new = (*key, rng.randint(0, len(parent)))
                added = document.insert(new, parent[0])
            # A TOML table named only in deeper headers keeps the header that it was given.
            if document.root.at(key).shape != "implied":
                assert added.remove(new).text == document.text


@pytest.mark.parametrize("syntax", SAMPLES)
def test_setting_the_present_value_changes_nothing(syntax):
    for sample in SAMPLES[syntax]:
        document = load(sample.encode(), syntax)
        for key, value in list(keys_of(document.value))[1:]:
            assert document.set(key, value) is document


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("json", '{"a": "x"}'),
        *(("toml", f"a = {q}x{q}\n") for q in ('"', "'", '"""', "'''")),
        *(("yaml", f"a: {old}\n") for old in ("x", "'x'", '"x"', "|\n  x", ">-\n  x")),
        ("yaml", "{a: x}"),
    ],
)
def test_no_text_in_a_value_or_key_can_add_a_key(syntax, text):
    document = load(text.encode(), syntax)
    for hostile in TEXTS:
        assert peer_value(document.set(("a",), hostile)) == {"a": hostile}
        assert list(peer_value(document.set((hostile,), 1))) == ["a", hostile]
        assert list(peer_value(document.rename(("a",), hostile))) == [hostile]


@pytest.mark.parametrize("syntax", ["json", "toml", "yaml"])
def test_no_text_in_a_new_file_or_its_comments_can_add_a_key(syntax):
    for hostile in TEXTS:
        value = {hostile: hostile, "t": {hostile: [hostile]}, "l": [{hostile: {}}]}
        comments = dict.fromkeys([(), (hostile,), ("t",), ("t", hostile), ("l",)], hostile)
        assert peer_value(create(syntax, value, comments)) == value


@pytest.mark.parametrize("breaker", ["\n", "\r", "\x0b", "\x0c", "\x00", "\x85", "\u2028"])
def test_no_text_can_add_a_line_to_a_key_value_file(breaker):
    document, hostile = load(b"a=1\n", "keyvalue"), f"x{breaker}y"
    for attempt in (
        lambda: document.set(("a",), hostile + "=1"),
        lambda: document.set((hostile,), "1"),
        lambda: document.rename(("a",), hostile),
        lambda: create("keyvalue", {"a": hostile}),
    ):
        with pytest.raises(Refusal, match="line break"):
            attempt()


def test_reading_imports_neither_the_writers_nor_their_libraries():
    script = (
        "import sys; from workbench.documents import load\n"
        "for data, syntax in (b'{}', 'json'), (b'a=1', 'toml'), (b'a=1', 'keyvalue'):\n"
        "    load(data, syntax).oddities\n"
        "print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    unwanted = {"tomlkit", "ruamel.yaml", "dataclasses", "workbench.documents.editing"}
    assert not unwanted & set(done.stdout.split())
