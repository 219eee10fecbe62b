"""`get`: one value of a document. For a plain file it loads no format, so that it starts fast."""

import json
import math
import os
from argparse import Namespace
from typing import Any

from workbench.cli.console import Console
from workbench.documents import Document, Key, load, parse_key, syntax_of
from workbench.documents.encoding import WINDOWS_1252
from workbench.errors import Code, Refusal, UsageError
from workbench.files.access import read_file
from workbench.limits import MANIFEST_BYTES

ENCODING_GUESSED = Code("encoding-guessed", "warning", "A value was read as Windows-1252.")


def run(options: Namespace, console: Console) -> int:
    key = read_key(options.key or "")
    console.remember([options.file])
    syntax = syntax_of(os.path.basename(options.file))
    if syntax and os.path.isfile(options.file):
        file = os.path.abspath(options.file)
        document = load(read_file(file, MANIFEST_BYTES), syntax)
    else:
        from workbench.cli.edit import open_document

        _, file, document = open_document(options.file, console)
    refuse_broken(document, file)
    if not document.has(key):
        return 1
    value = _as_json(document.get(key))
    if document.encoding == WINDOWS_1252.name and not str(value).isascii():
        from workbench.model.problem import problem

        message = (
            "this file is not UTF-8, so it was read as Windows-1252; if the letters look wrong, "
            "save it as UTF-8"
        )
        console.problems([problem(ENCODING_GUESSED, message, file)])
    if options.json:
        console.json(value)
    else:
        bare = isinstance(value, str)
        console.verbatim(value if bare else json.dumps(value, indent=2, ensure_ascii=False))
    return 0


def read_key(text: str) -> Key:
    try:
        return parse_key(text) if text else ()
    except Refusal as refusal:
        raise UsageError(refusal.code, refusal.message) from refusal


def refuse_broken(document: Document, file: str) -> None:
    if (fault := document.error) is not None:
        raise fault.refusal(file)


def _as_json(value: Any) -> Any:
    """What JSON has no word for, such as a date or infinity, becomes text."""
    if isinstance(value, dict):
        return {_as_json(name): _as_json(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int):
        return value
    return value.isoformat().replace("+00:00", "Z") if hasattr(value, "isoformat") else str(value)
