"""Real manifests open, and take an edit that changes one value and nothing else."""

import json
import tomllib

from tests.documents.samples import keys_of
from workbench.documents import load, syntax_of


def peer_reads(data, syntax):
    try:
        return {"json": json.loads, "toml": tomllib.loads}[syntax](data.decode("utf-8-sig"))
    except (KeyError, ValueError):
        return None


def test_every_manifest_round_trips_and_takes_an_edit(corpus):
    files = [file for file in sorted(corpus.rglob("*")) if syntax_of(file.name) and file.is_file()]
    broken = []
    for file in files:
        data = file.read_bytes()
        document = load(data, syntax_of(file.name))
        assert document.with_text(document.text).to_bytes() == data, file
        expected = peer_reads(data, document.syntax)
        assert expected is None or document.value == expected, file
        if document.error:
            broken.append(file)
            continue
        texts = [key for key, value in keys_of(document.value) if isinstance(value, str)]
        if texts:
            key = texts[len(texts) // 2]
            (start, end), after = document.span(key), document.set(key, "changed")
            assert after.get(key) == "changed", file
            assert after.text.startswith(document.text[:start]), file
            assert after.text.endswith(document.text[end:]), file
        if isinstance(document.value, dict) and document.value and "index-large" not in file.parts:
            assert document.set(("added",), "x").remove(("added",)).to_bytes() == data, file
    assert len(broken) < len(files) / 500, broken
