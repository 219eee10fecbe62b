"""Random ranges get the answers that npm's own `semver` gives."""

import itertools
import json
import random
import subprocess

import pytest

from workbench.versions import is_semver, parse_range, version_key

SCRIPT = """
const semver = require("semver");
const {ranges, versions, texts} = JSON.parse(require("fs").readFileSync(0, "utf8"));
console.log(JSON.stringify({
  admitted: ranges.map(text => new semver.Range(text)).map(r => versions.filter(v => r.test(v))),
  sorted: [...versions].sort(semver.compare),
  valid: texts.map(text => semver.valid(text) !== null),
}));
"""
PRERELEASES = ["", "-0", "-2", "-10", "-a", "-a.1", "-B"]
VERSIONS = [
    f"{major}.{minor}.{patch}{pre}"
    for major, minor, patch, pre in itertools.product(range(3), range(3), range(3), PRERELEASES)
]


def operand(rng):
    count = rng.choice([1, 2, 3, 3, 3])
    known = rng.choice([count, count, rng.randint(0, count)])
    places = [rng.choice("012" if place < known else "xX*") for place in range(count)]
    suffix = rng.choice(PRERELEASES) + rng.choice(["", "", "+b.1"]) if known == 3 else ""
    return rng.choice(["", "", "", "v"]) + ".".join(places) + suffix


def alternative(rng):
    if rng.random() < 0.15:
        return f"{operand(rng)} - {operand(rng)}"
    operators = ["", "^", "^", "~", "~>", "=", "<", "<=", ">", ">=", ">= ", "~ "]
    return " ".join(rng.choice(operators) + operand(rng) for _ in range(rng.randint(1, 2)))


@pytest.fixture(scope="module")
def asked(program):
    node = program("node")
    if subprocess.run([node, "-e", "require('semver')"], capture_output=True).returncode:
        pytest.skip("npm's semver is not on NODE_PATH")
    rng = random.Random(4)
    question = {
        "ranges": [
            " || ".join(alternative(rng) for _ in range(rng.choice([1, 1, 2]))) for _ in range(2500)
        ],
        "versions": rng.sample(VERSIONS, len(VERSIONS)),
        "texts": ["1.0.0" + "".join(rng.choices("01a.-+", k=n % 6)) for n in range(3000)],
    }
    run = subprocess.run(
        [node, "-e", SCRIPT], input=json.dumps(question), capture_output=True, text=True, check=True
    )
    return question, json.loads(run.stdout)


def test_ranges_admit_what_npm_admits(asked):
    question, answer = asked
    wrong = [
        text
        for text, admitted in zip(question["ranges"], answer["admitted"], strict=True)
        if list(filter(parse_range("npm", text).admits, question["versions"])) != admitted
    ]
    assert wrong == []


def test_versions_sort_as_npm_sorts_them(asked):
    question, answer = asked
    assert sorted(question["versions"], key=version_key) == answer["sorted"]


def test_suffixes_are_valid_where_npm_finds_them_so(asked):
    question, answer = asked
    assert [is_semver(text) for text in question["texts"]] == answer["valid"]
