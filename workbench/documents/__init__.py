"""Lossless JSON, TOML, key=value and YAML: read with places, edit only the bytes that are meant."""

from workbench.documents.document import Document, create, load
from workbench.documents.findings import EDIT_REFUSED, SYNTAX, Fault, Oddity
from workbench.documents.keys import Key, format_key, parse_key
from workbench.documents.syntaxes import Syntax, syntax_of
from workbench.documents.tree import Span

__all__ = [
    "EDIT_REFUSED",
    "SYNTAX",
    "Document",
    "Fault",
    "Key",
    "Oddity",
    "Span",
    "Syntax",
    "create",
    "format_key",
    "load",
    "parse_key",
    "syntax_of",
]
