"""Checks asset rules without searching any folder; the plan does that."""

from collections.abc import Iterator
from typing import Any

from workbench.errors import Code, Refusal
from workbench.formats.cargo_playdate import rules
from workbench.formats.cargo_playdate.crate import Crate, table_at
from workbench.formats.cargo_playdate.fields import PLAYDATE
from workbench.formats.cargo_playdate.inheritance import NOT_INHERITED
from workbench.formats.cargo_playdate.patterns import compiled, is_pattern
from workbench.formats.cargo_playdate.rules import UNSET_VARIABLE, VARIABLE, Rule
from workbench.formats.rules import FILE_MISSING
from workbench.model.context import Context
from workbench.model.problem import Place, Problem, problem, refused

BAD_RULE = Code("cargo-bad-rule", "error", "An asset rule is not a path, true or false.")
OLD_OPTIONS = Code("cargo-old-options", "error", "Options are in assets.options, their old place.")
WINDOWS_GLOB = Code(
    "cargo-variable-in-pattern", "note", "A variable in a pattern breaks cargo-playdate on Windows."
)


def check_rules(crate: Crate, context: Context) -> Iterator[Problem]:
    for name in ("assets", "dev-assets", "dev_assets"):
        for left, right in table_at(crate.manifest, *PLAYDATE, name).items():
            if isinstance(right, dict):
                yield _table(left, right, crate.manifest.place(*PLAYDATE, name, left, of="key"))
    if crate.graph is None:  # A dependency's rules are judged if and when they are staged.
        for field in ("assets", "dev-assets"):
            for rule in rules.rules_of(crate, field):
                yield from _rule(rule, crate, context)


def _table(left: str, right: Any, place: Place) -> Problem:
    if left == "options":
        message = "cargo-playdate no longer reads options here; move them to"
        return problem(OLD_OPTIONS, f"{message} [package.metadata.playdate.options.assets]", place)
    while isinstance(right, dict) and right:
        name, right = next(iter(right.items()))
        left += f".{name}"
    message = f'this rule is a table, as a dot in a bare key makes one; put it in quotes: "{left}"'
    return problem(BAD_RULE, message, place)


def _rule(rule: Rule, crate: Crate, context: Context) -> Iterator[Problem]:
    if (rule.left, rule.right) == ("workspace", True) and not crate.files.kind(rule.left):
        message = 'assets cannot be inherited, so this asks for a file called "workspace"'
        advice = "list the assets here, with paths that lead to the workspace's"
        yield problem(NOT_INHERITED, f"{message}; {advice}", rule.place, severity="warning")
        return
    if "${" in rule.source and is_pattern(VARIABLE.sub("", rule.source)):
        message = (
            "on Windows, cargo-playdate misreads a variable's backslashes in a pattern; "
            "name the files one by one if the game is built there"
        )
        yield problem(WINDOWS_GLOB, message, rule.source_place)
    place = rule.place
    try:
        if rule.right is False:
            yield from _exclusion(rule, rules.expand(rule.left, crate, context.environment), crate)
            return
        if rule.right is not True:
            rules.destination(rule, crate, context.environment)
        place = rule.source_place
        rules.source_of(rule, crate, context.environment, context.rules or "spec")
    except Refusal as refusal:
        # What this machine lacks stops an install, but is no fault of the manifest's.
        local = refusal.code in (FILE_MISSING, UNSET_VARIABLE)
        yield refused(refusal, place)._replace(severity="warning" if local else "error")


def _exclusion(rule: Rule, text: str, crate: Crate) -> Iterator[Problem]:
    if is_pattern(text):
        compiled(text)
    elif (folder := text.strip("/")) and crate.files.is_folder(folder):
        whole = f"{rule.left.rstrip('/')}/**"
        message = f'a false rule is compared with whole paths of files; write "{whole}"'
        yield problem(BAD_RULE, message, rule.place, severity="warning")
