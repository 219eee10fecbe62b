"""Applies the mods' .gen patches to the apps on a canvas, each app's in load order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob, BytesBlob
from workbench.formats.canvas import Canvas
from workbench.formats.upsm import unpacking
from workbench.formats.upsm.fields import SYSTEM
from workbench.formats.upsm.recipes import Recipe, read_recipe
from workbench.formats.upsm.verdicts import PATCH_OBSTACLE, verdicts
from workbench.model.layout import Installed, Job
from workbench.model.problem import Problem, problem, refused
from workbench.model.wording import did_you_mean, listed
from workbench.patching.applying import Outcome, apply_patch, paths_of
from workbench.patching.diffing import Excerpt
from workbench.patching.headers import FilePatch
from workbench.patching.hunking import reversed_hunk
from workbench.patching.report import HunkReport

NO_APP = Code("upsm-no-app", "error", "The app that a .gen folder patches is not in the target.")
UNVERIFIED = Code("upsm-unverified", "note", "With no target, a patch cannot be tried.")


class _Step(NamedTuple):
    owner: str
    recipe: Recipe
    fresh: bool

    def paths(self, entry: FilePatch) -> list[str]:
        named = filter(None, paths_of(entry, self.recipe.options))
        return [*filter(None, map(self.recipe.in_app, named))]

    def excerpt(self, path: str, entry: FilePatch) -> Excerpt:
        backwards = self.recipe.options.reverse
        return Excerpt(path, [*map(reversed_hunk, entry.hunks)] if backwards else entry.hunks)


def apply_gens(mods: Sequence[Installed], canvas: Canvas, job: Job) -> Iterator[Problem]:
    steps: dict[str, list[_Step]] = {}
    for part in mods:
        for gen in part.payload.facts["gens"]:
            patch = part.payload.attachments[gen["patch"]]
            file = patch.label if part.fresh else f"{part.package.id}/{gen['patch']}"
            try:
                recipe = read_recipe(gen["options"], gen["path"], patch, file)
                step = _Step(part.package.id, recipe, part.fresh)
                # `check` reports the entries that lie outside the app.
                inside = tuple(entry for entry in recipe.patch.files if step.paths(entry))
            except Refusal as refusal:
                refusal.file = file
                yield refused(refusal)
                continue
            recipe = recipe._replace(patch=recipe.patch._replace(files=inside))
            steps.setdefault(gen["app"], []).append(step._replace(recipe=recipe))
    for name, its_steps in steps.items():
        if canvas.is_folder(f"{SYSTEM}/{name}"):
            yield from _App(f"{SYSTEM}/{name}", canvas, job).patch(its_steps)
        else:
            yield from _foresee(name, its_steps, canvas, job)


def _foresee(name: str, steps: Sequence[_Step], canvas: Canvas, job: Job) -> Iterator[Problem]:
    hint = did_you_mean(name, canvas.entries(SYSTEM)) or "; name the .gen folder after an app in it"
    for step in steps:
        if job.context.target is None:
            message = f"the patch to {name} is unverified; name a target to try it"
            yield problem(UNVERIFIED, message, step.recipe.file)
        else:
            message = f"{step.owner} patches {SYSTEM}/{name}, which is not in the target{hint}"
            yield problem(NO_APP, message, step.recipe.file)
        for entry in step.recipe.patch.files:
            path = f"{SYSTEM}/{name}/{step.paths(entry)[-1]}"
            lines = (step.excerpt(path, entry),)
            canvas.patch(path, None, step.owner, step.recipe.file, (), "unverified", lines)


class _App:
    """One app being patched. Plain files change at once; compiled ones wait for one run of pdc."""

    def __init__(self, folder: str, canvas: Canvas, job: Job) -> None:
        self.folder, self.canvas, self.tools = folder, canvas, job.tools
        self.unpacked = unpacking.Unpacked(canvas.sub(folder), job.tools)
        self.sources: dict[str, Blob | None] = {}  # patched, and to be compiled
        self.stuck: dict[str, bytes | None] = {}  # plain files that a patch left as they were
        self.holders: dict[str, list[tuple[_Step, Excerpt, tuple[HunkReport, ...]]]] = {}
        self.patched_by: dict[str, list[str]] = {}
        self.sound = True

    def patch(self, steps: Sequence[_Step]) -> list[Problem]:
        problems: list[Problem] = []
        for step in steps:
            try:
                problems += self._apply(step)
            except Refusal as refusal:
                refusal.file = refusal.file or step.recipe.file
                problems.append(refused(refusal))
                self.sound = False
        if self.holders:
            problems += self._rebuild()
        return problems

    def _holder(self, path: str) -> str | None:
        """The compiled file that changes if this one does, or None for a plain file."""
        if self.unpacked.is_plain(path):
            return None
        new_code = self.unpacked.containers if path.endswith(".lua") else []
        fallback = "main.pdz" if "main.pdz" in new_code else next(iter(new_code), None)
        return self.unpacked.holder(path) or fallback

    def _apply(self, step: _Step) -> Iterator[Problem]:
        recipe, entries = step.recipe, []
        for entry in recipe.patch.files:
            path = step.paths(entry)[-1]
            if (holder := self._holder(path)) and not self.tools.has("decompiler"):
                self.holders.setdefault(holder, []).append((step, step.excerpt(path, entry), ()))
            else:
                entries.append(entry)

        def read(named: str) -> bytes | None:
            if (path := recipe.in_app(named)) is None:
                return None
            if path in self.stuck:
                return self.stuck[path]
            blob = self.sources[path] if path in self.sources else self.unpacked.blob(path)
            return None if blob is None else blob.read()

        patch = recipe.patch._replace(files=tuple(entries))
        for outcome in apply_patch(patch, recipe.options, read):
            yield from self._take(outcome, step)

    def _take(self, outcome: Outcome, step: _Step) -> Iterator[Problem]:
        recipe, path = step.recipe, step.recipe.in_app(outcome.path)
        whole = f"{self.folder}/{path}"
        if path is None or (outcome.before is None and outcome.ok and self._in_the_way(whole)):
            self.sound = False
            why = "it is outside the app" if path is None else "a file or folder is in its way"
            message = f"the patch cannot make {outcome.path}: {why}"
            yield problem(PATCH_OBSTACLE, message, recipe.place(outcome.entry.line))
            return
        earlier = self.patched_by.setdefault(path, [])
        others = listed(id for id in dict.fromkeys(earlier) if id != step.owner)
        found = verdicts(outcome, whole, recipe, others)
        yield from (one for one in found if step.fresh or one.severity == "error")
        earlier.append(step.owner)
        self.sound &= outcome.ok
        content = None if outcome.after is None else BytesBlob(outcome.after, whole)
        if holder := self._holder(path):
            self.sources[path] = content
            excerpt = step.excerpt(path, outcome.entry)
            self.holders.setdefault(holder, []).append((step, excerpt, outcome.hunks))
            return
        self.stuck.pop(path, None)
        if not outcome.ok and outcome.after == outcome.before:
            # With its content unchanged, the file and its hunks would drop out of the preview.
            self.stuck[path] = outcome.before
            self.canvas.patch(
                whole, None, step.owner, recipe.file, outcome.hunks, "cannot be patched"
            )
        elif content is None:
            self.canvas.delete(whole, step.owner)
        else:
            self.canvas.patch(whole, content, step.owner, recipe.file, outcome.hunks)

    def _in_the_way(self, path: str) -> bool:
        if self.canvas.kind(path):
            return True
        while (path := path.rpartition("/")[0]) != self.folder:
            if self.canvas.is_file(path):
                return True
        return False

    def _rebuild(self) -> Iterator[Problem]:
        step, (path, _), _ = next(iter(self.holders.values()))[0]
        built: dict[str, Blob] = {}
        if lacking := [tool for tool in ("decompiler", "pdc") if not self.tools.has(tool)]:
            message = (
                f"the patch to {path} is unverified, as {self.folder} holds it compiled; "
                f"to install it, {unpacking.setup_advice(*lacking)}"
            )
            yield problem(unpacking.TOOL_NEEDED, message, step.recipe.file)
        elif self.sound:
            try:
                sources = {**self.unpacked.files(), **self.sources}
                kept = {path: blob for path, blob in sources.items() if blob is not None}
                built = unpacking.build(kept, self.tools)
            except Refusal as refusal:
                yield refused(refusal)._replace(file=step.recipe.file)
        if built:
            self._replace_app(built, step)
        for holder, changes in self.holders.items():
            if built and holder not in built:
                continue
            names = listed(dict.fromkeys(excerpt.path for _, excerpt, _ in changes))
            note = f"rebuilt with changes to {names}" if built else f"unverified: {names}"
            for by, excerpt, hunks in changes:
                whole, made = f"{self.folder}/{holder}", built.get(holder)
                self.canvas.patch(whole, made, by.owner, by.recipe.file, hunks, note, (excerpt,))

    def _replace_app(self, built: dict[str, Blob], step: _Step) -> None:
        app = self.canvas.sub(self.folder)
        for path in list(app.walk()):
            if path not in built:
                self.canvas.delete(f"{self.folder}/{path}", step.owner)
        for path, blob in built.items():
            if not app.is_file(path) or not app.blob(path).same_as(blob):
                whole = f"{self.folder}/{path}"
                self.canvas.patch(whole, blob, step.owner, step.recipe.file, note="rebuilt by pdc")
