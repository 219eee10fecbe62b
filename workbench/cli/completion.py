"""`completion`: the script that teaches a shell our commands."""

import argparse

import shtab

from workbench.cli.console import Console
from workbench.cli.grammar import APP, COMMANDS
from workbench.cli.parsing import PROGRAM, describe
from workbench.errors import USAGE, UsageError


def run(options: argparse.Namespace, console: Console) -> int:
    if options.shell not in shtab.SUPPORTED_SHELLS:
        message = f"the installed shtab cannot write a script for {options.shell}; upgrade it"
        raise UsageError(USAGE, message)
    parser = argparse.ArgumentParser(PROGRAM)
    commands = parser.add_subparsers()
    for name, command in COMMANDS.items():
        describe(commands.add_parser(name, help=command.summary), command, shtab.FILE)
    flags = tuple(one for one in APP.arguments if one.name.startswith("-"))
    describe(parser, APP._replace(arguments=flags), shtab.FILE)
    console.verbatim(shtab.complete(parser, options.shell))
    return 0
