"""Reads the command line, building a parser only for the command that is run."""

import argparse
import sys
from functools import partial
from typing import Any, NoReturn

from workbench import __version__
from workbench.cli.grammar import APP, COMMANDS, CONTEXT, Argument, Command
from workbench.model.wording import did_you_mean, plain

PROGRAM = "upsm-tui"

# No real argument holds a NUL. One in front keeps argparse from reading a value as a flag.
_SHIELD = "\0"
# With a fixed width, argparse has no need to import shutil.
_LAYOUT = partial(argparse.RawDescriptionHelpFormatter, max_help_position=26, width=80)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        message = plain(message.replace(_SHIELD, ""))
        self.exit(2, f"{self.prog}: error: {message}\n`{self.prog} --help` has examples.\n")


def parse(words: list[str]) -> tuple[Command, argparse.Namespace]:
    """Raises SystemExit after printing the help, the version or a mistake."""
    if words[:1] == ["help"] and len(words) <= 2 and all(one in COMMANDS for one in words[1:]):
        words = [*words[1:], "--help"]
    name = words[0] if words and words[0] in COMMANDS else ""
    command = COMMANDS.get(name, APP)
    parser = _Parser(f"{PROGRAM} {name}".strip(), formatter_class=_LAYOUT, allow_abbrev=False)
    describe(parser, command)
    flags, values = _sorted_out(words[1:] if name else words, command)
    known = [one.name for one in _arguments(command)] + ["-h", "--help", "--version"]
    for flag in (flag.partition("=")[0] for flag in flags):
        if flag not in known and not {"-h", "--help"} & set(flags):
            parser.error(f"there is no option {flag}{did_you_mean(flag, known)}")
    if not name and len(values) > 1:
        first = values[0].removeprefix(_SHIELD)
        if first in COMMANDS:
            parser.error(f'the command comes first: put "{first}" before the options')
        parser.error(f'"{first}" is not a command{did_you_mean(first, COMMANDS)}')
    return command, parser.parse_args(values + flags)


def describe(parser: argparse.ArgumentParser, command: Command, paths: Any = None) -> None:
    """Give a parser a command's arguments and help. `paths` marks paths for completion."""
    summary = command.summary
    parser.description = summary if command is APP else f"{summary[0].upper()}{summary[1:]}."
    parser.epilog = "examples:\n" + "\n".join(f"  {PROGRAM} {line}" for line in command.examples)
    parser.usage = _usage(command)
    if command is APP:
        parser.usage += "\n       %(prog)s COMMAND ..."
        rows = "".join(f"  {name:<12}{one.summary}\n" for name, one in COMMANDS.items())
        parser.epilog = f"commands:\n{rows}\n{parser.epilog}"
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    context = parser.add_argument_group("CONTEXT")
    for argument in _arguments(command):
        settings = dict(argument.settings)
        if _takes_value(argument):
            settings["type"] = _path if argument.is_path else _unshielded
        group = parser if argument in command.arguments else context
        action = group.add_argument(argument.name, help=argument.help, **settings)
        if paths and argument.is_path:
            vars(action)["complete"] = paths


def _arguments(command: Command) -> tuple[Argument, ...]:
    return command.arguments + CONTEXT if command.context else command.arguments


def _takes_value(argument: Argument) -> bool:
    return argument.settings.get("action") != "store_true"


def _unshielded(word: str) -> str:
    return word.removeprefix(_SHIELD)


def _path(word: str) -> str:
    """An empty path is most likely an unset shell variable, and must not mean this folder."""
    if word == _SHIELD:
        raise argparse.ArgumentTypeError('it is empty; write "." to mean this folder')
    return _unshielded(word)


def _usage(command: Command) -> str:
    parts = ["%(prog)s"]
    for name, _, settings, _ in command.arguments:
        value = settings.get("metavar") or "|".join(settings.get("choices", ()))
        value = {"?": f"[{value}]", "+": f"{value}..."}.get(settings.get("nargs", ""), value)
        if name.startswith("-"):
            value = f"{name} {value}".strip()
            value = value if settings.get("required") else f"[{value}]"
        parts.append(value)
    return " ".join(parts) + (" [CONTEXT]" if command.context else "")


def _sorted_out(words: list[str], command: Command) -> tuple[list[str], list[str]]:
    """Flags with their values, and the other words, which may come in any order.

    A word that starts with "-" is a value after "--", after a flag that needs one, and as the
    VALUE of `set`, unless it is one of the command's own flags.
    """
    by_name = {one.name: one for one in _arguments(command)}
    own = {*by_name, "-h", "--help", "--"} - {name for name in by_name if name[0] != "-"}
    places = [name for name in by_name if name[0] != "-"]
    flags: list[str] = []
    values: list[str] = []
    pending = words[::-1]
    while pending:
        word = pending.pop()
        free = word not in own and places[len(values) : len(values) + 1] == ["value"]
        if word == "--":
            values += [_SHIELD + rest for rest in reversed(pending)]
            break
        if free or word == "-" or not word.startswith("-"):
            values.append(_SHIELD + word)
        elif word in by_name and _takes_value(by_name[word]) and pending and pending[-1] not in own:
            flags.append(f"{word}={_SHIELD}{pending.pop()}")
        else:
            name, equals, value = word.partition("=")
            flags.append(f"{name}={_SHIELD}{value}" if equals else word)
    return flags, values
