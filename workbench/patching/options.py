"""The options of GNU patch that a mod may use. Every other one is refused by name."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.paths import confine, join

PATCH_OPTION = Code("patch-option", "error", "A patch option is unsupported, unsafe or malformed.")


class Options(NamedTuple):
    strip: int | None = None  # None keeps only a file's own name, as patch does with no -p
    directory: str = ""
    reverse: bool = False
    loose: bool = False
    remove_empty: bool = False
    fuzz: int = 2
    binary: bool = False


_SHORT = {
    "p": "strip",
    "d": "directory",
    "F": "fuzz",
    "R": "reverse",
    "l": "ignore-whitespace",
    "E": "remove-empty-files",
    "N": "forward",
    "s": "silent",
    "t": "batch",
    "f": "force",
    "u": "unified",
    "o": "output",
    "r": "reject-file",
    "b": "backup",
    "B": "prefix",
    "Y": "basename-prefix",
    "z": "suffix",
    "V": "version-control",
    "i": "input",
    "e": "ed",
    "g": "get",
}
# These only choose what patch prints or asks, or what it does where we stop the install anyway.
_NO_EFFECT = {
    "forward",
    "silent",
    "quiet",
    "verbose",
    "batch",
    "force",
    "unified",
    "no-backup-if-mismatch",
}
_WITH_VALUE = {"strip", "directory", "fuzz"}
_DANGERS = {
    **dict.fromkeys(("output", "reject-file", "follow-symlinks"), "would write somewhere else"),
    **dict.fromkeys(
        ("backup", "prefix", "basename-prefix", "suffix", "version-control", "backup-if-mismatch"),
        "would write backup files somewhere else",
    ),
    "input": "would read the patch from somewhere else",
    **dict.fromkeys(("ed", "get"), "would run another program"),
}
SUPPORTED = "-pN, -d DIR, -R, -l, -N, -E, -F N, --binary and -s"


def parse_options(text: str) -> Options:
    options = Options()
    for written, name, value in _split(iter(text.split())):
        if name in _WITH_VALUE:
            if not value:
                raise Refusal(PATCH_OPTION, f'the patch option "{written}" needs a value after it')
            options = _with_value(options, written, name, value)
        elif name in _DANGERS:
            message = f'the patch option "{written}" {_DANGERS[name]}; remove it'
            raise Refusal(PATCH_OPTION, message)
        elif value is not None:
            raise _unsupported(f"{written}={value}")
        elif name == "reverse":
            options = options._replace(reverse=True)
        elif name == "ignore-whitespace":
            options = options._replace(loose=True)
        elif name == "remove-empty-files":
            options = options._replace(remove_empty=True)
        elif name == "binary":
            options = options._replace(binary=True)
        elif name not in _NO_EFFECT:
            raise _unsupported(written)
    return options


def _split(words: Iterator[str]) -> Iterator[tuple[str, str, str | None]]:
    """Each option as it was written, its long name, and its value."""
    for word in words:
        if word.startswith("--"):
            name, equals, value = word[2:].partition("=")
            given = value if equals else next(words, None) if name in _WITH_VALUE else None
            yield f"--{name}", name, given
        elif word.startswith("-") and word != "-":
            for at, letter in enumerate(word[1:], 2):
                name = _SHORT.get(letter, "")
                if name in _WITH_VALUE:
                    yield f"-{letter}", name, word[at:] or next(words, None)
                    break
                yield f"-{letter}", name, None
        else:
            message = f'"{word}" is not an option: patch would take it as a file to write to'
            raise Refusal(PATCH_OPTION, f"{message}; remove it (quotes do not join words here)")


def _with_value(options: Options, written: str, name: str, value: str) -> Options:
    if name == "directory":
        return options._replace(directory=join(options.directory, confine(value)))
    if not re.fullmatch(r"[0-9]{1,9}", value):
        raise Refusal(PATCH_OPTION, f'the patch option "{written}" takes a number, not "{value}"')
    number = int(value)
    return options._replace(strip=number) if name == "strip" else options._replace(fuzz=number)


def _unsupported(written: str) -> Refusal:
    message = f'the patch option "{written}" is not supported; these are: {SUPPORTED}'
    return Refusal(PATCH_OPTION, message)
