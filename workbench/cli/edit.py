"""`set` and `unset`: one lossless edit, saved at once."""

import json
import os
from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from typing import Any, NoReturn

from workbench.cli.console import Console
from workbench.cli.get import read_key, refuse_broken
from workbench.cli.opening import one_package, open_workspace
from workbench.documents import Document, Key, format_key, load, syntax_of
from workbench.errors import USAGE, Code, Refusal, UsageError
from workbench.files.disk import split_locator
from workbench.formats.checking import WRONG_TYPE
from workbench.model.problem import Edit, Problem, problem
from workbench.model.wording import did_you_mean
from workbench.project import values
from workbench.project.contexts import make_context
from workbench.project.saving import save_edits
from workbench.project.workspace import Workspace
from workbench.sources.discovery import no_such_path

KEY_ABSENT = Code("key-absent", "error", "The key to remove is not in the file.")
UNRECOGNISED = Code("no-longer-a-package", "warning", "An edit took away what marks a manifest.")


def open_document(typed: str, console: Console) -> tuple[Workspace, str, Document]:
    """The file that a FILE argument means, in the workspace of its package if it has one."""
    file = os.path.abspath(typed)
    holder, entry = split_locator(file)
    syntax = syntax_of(os.path.basename(file))
    if syntax is None or os.path.isdir(file):
        workspace = open_workspace([typed], console)
        owned = workspace.owner(file)
        manifest = owned[1] if owned else next(iter(one_package(workspace).manifests), None)
        if manifest is None:
            raise UsageError(USAGE, "this package has no manifest", file)
        return workspace, manifest.file, manifest.document
    console.remember([typed])
    if not os.path.lexists(holder):
        raise no_such_path(file)
    workspace = Workspace.at([file])
    if entry and not workspace.disk.archive(holder).is_file(entry):
        raise UsageError(USAGE, "the archive has no such entry", file)
    workspace = workspace.adding(workspace.scan(file))
    owned = workspace.owner(file)
    return workspace, file, owned[1].document if owned else load(workspace.disk.read(file), syntax)


def set_value(options: Namespace, console: Console) -> int:
    key = _key(options.key)
    workspace, file, document = open_document(options.file, console)
    refuse_broken(document, file)
    owned = workspace.owner(file)
    table = owned[1].table if owned else None
    try:
        if options.json:
            value = values.from_json(_json(options.value), table, document, key)
        else:
            shape = values.shape_at(table, document, key)
            value = values.from_text(options.value, shape, document, key)
    except Refusal as refusal:
        raise Refusal(refusal.code, refusal.message, file, *document.place(key)) from refusal
    return _save(workspace, file, lambda current: current.set(key, value), console)


def unset_value(options: Namespace, console: Console) -> int:
    key = _key(options.key)
    workspace, file, document = open_document(options.file, console)
    refuse_broken(document, file)
    if not document.has(key):
        around = document.get(key[:-1])
        hint = did_you_mean(str(key[-1]), map(str, around)) if isinstance(around, dict) else ""
        raise Refusal(KEY_ABSENT, f"there is no {format_key(key)} to remove{hint}", file)
    return _save(workspace, file, lambda current: current.remove(key), console)


def _key(text: str) -> Key:
    if not text:
        raise UsageError(USAGE, "KEY is empty; give one such as version or dependencies[0].id")
    return read_key(text)


def _json(text: str) -> Any:
    def refuse(word: str) -> NoReturn:
        raise ValueError(f"{word} is not a JSON number")

    try:
        return json.loads(text, parse_constant=refuse)
    except (ValueError, RecursionError) as error:
        message = f"with --json, VALUE must be JSON, where text goes in double quotes ({error})"
        raise Refusal(WRONG_TYPE, message) from error


def _save(
    workspace: Workspace, file: str, change: Callable[[Document], Document], console: Console
) -> int:
    context = make_context({}, workspace.settings)
    before = Counter(map(_gist, workspace.problems(context)))
    saved = save_edits(workspace, [Edit(file, change)])
    for other in saved:
        if other != file:
            console.tell(f"also updated {console.path(other)}")
    after = workspace.with_drafts({}, also=saved)
    caused = []
    for found in after.problems(context):
        before[_gist(found)] -= 1
        if before[_gist(found)] < 0:
            caused.append(found)
    if workspace.owner(file) and not after.owner(file):
        caused.append(problem(UNRECOGNISED, "this file no longer reads as a manifest", file))
    return console.finish(True, caused)


def _gist(found: Problem) -> tuple[object, ...]:
    """A problem without its position, which the edit may have shifted."""
    return found[:4]
