"""Fuzzes one syntax's reader, or edits on top of it, with atheris.

    python benchmarks/fuzz/documents.py json|toml|keyvalue|yaml read|edit -max_total_time=120

A finding is a crash, a disagreement with the standard library, or a span that is not its value.
Refused edits are findings too, except in YAML, where aliases and rare layouts are refused.
"""

import json
import random
import sys
import tempfile
import tomllib
import zlib
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from tests.documents.samples import SAMPLES, any_edit, keys_of

SYNTAX, MODE = sys.argv[1:3]

with atheris.instrument_imports(include=["workbench.documents"]):
    from workbench.documents import editing, load, syntaxes  # noqa: F401
    from workbench.documents.reading import json_errors, toml_scanner  # noqa: F401
    from workbench.documents.values import same
    from workbench.errors import Refusal

    syntaxes.reader_of(SYNTAX)
    syntaxes.writer_of(SYNTAX)


def check_against_peer(document):
    try:
        expected = {"json": json.loads, "toml": tomllib.loads}[SYNTAX](document.text)
    except (KeyError, ValueError, RecursionError):
        return
    if document.error is None:
        assert same(document.value, expected)
    elif SYNTAX == "toml" and document.encoding != "unknown":
        assert document.error.code.name == "too-large", document.error


def read(data):
    document = load(data, SYNTAX)
    assert document.to_bytes() == data
    check_against_peer(document)
    if document.error:
        assert document.error.message.encode()
        return
    assert document.with_text(document.text).to_bytes() == data
    assert same(document.root.value, document.value)
    assert json.dumps(document.value, default=str, ensure_ascii=False).encode()
    assert all(oddity.line >= 1 for oddity in document.oddities)
    for key, value in list(keys_of(document.value))[:50]:
        span = document.span(key)
        assert span or SYNTAX == "yaml"
        if span:
            assert 0 <= span.start <= span.end <= len(document.text)
            assert document.has(document.key_at(span.start)) or "<<" in document.text
        if SYNTAX == "json":
            assert same(load(document.text[span.start : span.end].encode(), "json").value, value)


def edit(data):
    document = load(data, SYNTAX)
    if document.error or document.encoding != "UTF-8" or not isinstance(document.value, dict):
        return
    rng = random.Random(zlib.crc32(data))
    method, arguments = "without", ()
    try:
        kinds = {oddity.kind for oddity in document.oddities}
        # A raw CR inside a JSON string is data, so mending the line ends is rightly refused.
        if "control-character" not in kinds:
            for kind in kinds - {"ignored-line"}:
                assert kind not in [oddity.kind for oddity in document.without(kind).oddities]
        for _ in range(3):
            method, arguments, expected = any_edit(rng, SYNTAX, document.value)
            document = getattr(document, method)(*arguments)
            assert same(document.value, expected)
    except Refusal as refusal:
        if SYNTAX != "yaml" and "something else" in refusal.message:
            raise AssertionError((document.text, method, arguments)) from refusal


def main():
    with tempfile.TemporaryDirectory() as seeds:
        for number, sample in enumerate(SAMPLES[SYNTAX]):
            Path(seeds, str(number)).write_bytes(sample.encode())
        options = ["-max_len=600", "-timeout=10", *sys.argv[3:], seeds]
        atheris.Setup([sys.argv[0], *options], {"read": read, "edit": edit}[MODE])
        atheris.Fuzz()


if __name__ == "__main__":
    main()
