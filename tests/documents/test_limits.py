"""Past a limit comes a clear refusal, in little memory and time."""

import subprocess
import sys

import pytest

from workbench import limits
from workbench.documents import load
from workbench.errors import Refusal

NESTS = {
    "json lists": ("json", lambda n: "[" * n + "]" * n),
    "json tables": ("json", lambda n: '{"a":' * n + "1" + "}" * n),
    "json overridden": ("json", lambda n: '{"a":' + "[" * (n - 1) + "]" * (n - 1) + ',"a":1}'),
    "toml lists": ("toml", lambda n: "a=" + "[\n" * (n - 1) + "]\n" * (n - 1)),
    "toml inline": ("toml", lambda n: "a=" + "{a=" * (n - 1) + "1" + "}" * (n - 1)),
    "toml dotted": ("toml", lambda n: "a." * (n - 1) + "a=1"),
    "toml header": ("toml", lambda n: "[" + "a." * (n - 2) + "a]\nb=1"),
    "yaml flow": ("yaml", lambda n: "[" * n + "]" * n),
    "yaml block": ("yaml", lambda n: "- " * n + "x"),
    "yaml alias": ("yaml", lambda n: f"- &x {'[' * 50}{']' * 50}\n" + "- " * (n - 50) + "*x"),
}


@pytest.mark.parametrize("name", NESTS)
def test_nesting_is_read_up_to_the_limit_and_no_further(name):
    syntax, nest = NESTS[name]
    deepest = load(nest(limits.NESTING).encode(), syntax)
    assert deepest.error is None
    assert deepest.span(deepest.key_at(len(deepest.text) // 2))
    for depth in (limits.NESTING + 1, 50_000):
        assert load(nest(depth).encode(), syntax).error.code is limits.TOO_LARGE


@pytest.mark.parametrize("syntax", ["json", "toml", "yaml"])
def test_an_edit_works_up_to_the_nesting_limit_and_no_further(syntax):
    document = load(b"{}" if syntax == "json" else b"", syntax)
    key = ("a",) * limits.NESTING
    assert document.set(key, 1).set(key, 2).get(key) == 2
    loop = []
    loop.append(loop)
    for where, value in (((*key, "a"), 1), (key, []), (key * 50, 1), (("a",), loop)):
        with pytest.raises(Refusal, match="nested"):
            document.set(where, value)


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("json", "[" + "9" * 5000 + "]"),
        ("json", "[1e999]"),
        ("toml", "a = " + "9" * 5000),
        ("toml", "a = 0x" + "f" * 5000),
        ("yaml", "a: " + "9" * 5000),
        ("yaml", "a: !!int 0x" + "f" * 5000),
    ],
    ids=lambda value: value[:10],
)
def test_a_huge_number_is_refused(syntax, text):
    assert "number is too large" in load(text.encode(), syntax).error.message


def test_a_file_past_the_size_limit_keeps_its_bytes_and_takes_no_edit():
    data = b"a=" + b"x" * (limits.MANIFEST_BYTES - 2)
    with pytest.raises(Refusal, match="16 MiB"):
        load(data, "keyvalue").set(("b",), "1")
    document = load(data + b"x", "keyvalue")
    assert (document.error.code, document.to_bytes()) == (limits.TOO_LARGE, data + b"x")
    with pytest.raises(Refusal, match="16 MiB"):
        document.splice(0, 0, "x")


CAPPED = r"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (512 << 20, 512 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from workbench.documents import load

many = 2_000_000
bomb = "a0: &a0 [x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(30)
)
for syntax, text in [
    ("yaml", bomb), ("yaml", "[" * many), ("json", "[" * many), ("json", "9" * many),
    ("toml", "a." * many + "a=1"), ("toml", "a=" + "9" * many), ("toml", "a=" + "[\n" * many),
    ("json", '"\\' * many), ("json", "/* " * many), ("toml", 'a=' + '"' * 3 + '""x' * many),
]:
    print(load(text.encode(), syntax).error.code.name)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's caps on memory and time")
def test_bombs_are_refused_under_a_cap_on_memory_and_time():
    done = subprocess.run([sys.executable, "-c", CAPPED], capture_output=True, text=True)
    assert done.stdout.split() == ["too-large"] * 7 + ["syntax"] * 3, done.stderr
