"""Reads a .gen folder into what an install needs: its options, its folder and its patch."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.files.paths import confine
from workbench.files.tree import Tree
from workbench.formats.rules import UNPORTABLE
from workbench.formats.upsm.loading import Folder, values_of
from workbench.limits import MIB
from workbench.model.package import Manifest
from workbench.model.problem import Place, Problem, problem, refused
from workbench.patching.applying import paths_of
from workbench.patching.options import Options, parse_options
from workbench.patching.parsing import Patch, parse_patch

NO_GENINFO = Code("upsm-no-geninfo", "error", "A .gen folder has no geninfo file.")
NO_PATCH = Code("upsm-no-patch", "error", "A .gen folder has no .patch file.")
EXTRA_PATCH = Code("upsm-extra-patch", "warning", "A .gen folder has patches that are never used.")
OUTSIDE_PATH = Code("upsm-patch-misses", "error", "A patch names files outside the app's folder.")
BINARY_SKIPPED = Code("patch-binary", "warning", "A patch mentions a binary change but lacks it.")


class Recipe(NamedTuple):
    patch: Patch
    options: Options
    folder: str  # where the patch expects the app's files
    file: str  # the patch's locator

    def in_app(self, path: str) -> str | None:
        """A path that the patch names, from the app's root; None if it lies outside."""
        prefix = f"{self.folder}/" if self.folder else ""
        return path[len(prefix) :] if path.startswith(prefix) else None

    def place(self, line: int) -> Place:
        return Place(self.file, at=(line, 1))


def read_recipe(options: str, path: str, patch: Blob, file: str) -> Recipe:
    parsed_options, folder = parse_options(options), confine(path)
    parse = _remembered if patch.size < 4 * MIB else _parse
    return Recipe(parse(patch.read(), file, parsed_options.binary), parsed_options, folder, file)


def _parse(data: bytes, file: str, binary: bool) -> Patch:
    return parse_patch(data, file, binary=binary)


# The check and the preview both read the patch again at every keystroke.
_remembered = lru_cache(maxsize=16)(_parse)


def check_gen(gen: Folder, files: Tree) -> Iterator[Problem]:
    where, patches = files.locate(gen.path), gen.patches
    if gen.info is None:
        message = (
            f'{gen.name} has no geninfo; add one, with "options=-s -p1 -d src/" and "path=src/"'
        )
        yield problem(NO_GENINFO, message, where)
    if not patches:
        message = f"{gen.name} has no .patch file; add one, or make it with upsm-tui gen"
        yield problem(NO_PATCH, message, gen.info.place() if gen.info else where)
        return
    for extra in patches[1:]:
        message = f"only the first patch by name, {patches[0]}, is applied; join them into one"
        yield problem(EXTRA_PATCH, message, files.locate(extra))
    file = files.locate(patches[0])
    settings = usable_settings(gen)
    try:
        recipe = read_recipe(*(settings or ("", "")), files.blob(patches[0]), file)
        if settings and gen.info:
            yield from _strays(recipe, gen.info)
    except Refusal as refusal:
        refusal.file = file
        yield refused(refusal)
        return
    for line, text in recipe.patch.binaries:
        message = f'"{text}" carries no data, so that change is not made; upsm-tui gen includes it'
        yield problem(BINARY_SKIPPED, message, recipe.place(line))
    for line, quirk in recipe.patch.quirks:
        message = f"this patch {quirk}, so GNU patch may refuse it; save it as diff wrote it"
        yield problem(UNPORTABLE, message, recipe.place(line))


def usable_settings(gen: Folder) -> tuple[str, str] | None:
    """The options and path, unless geninfo's own checks have something to say about them."""
    values = values_of(gen.info)
    try:
        parse_options(values["options"])
        confine(values["path"])
    except (KeyError, Refusal):
        return None
    return values["options"], values["path"]


def _strays(recipe: Recipe, info: Manifest) -> Iterator[Problem]:
    # Every entry is looked at first, since an unsafe name matters more than a stray one.
    named = [[*filter(None, paths_of(entry, recipe.options))] for entry in recipe.patch.files]
    stray = next((paths for paths in named if not any(map(recipe.in_app, paths))), None)
    if stray:
        message = (
            f'with these options the patch changes "{stray[-1]}", but the app is copied to '
            f'"{recipe.folder}/"; make -d and path name the same folder, and check -p'
        )
        yield problem(OUTSIDE_PATH, message, info.place("options"))
