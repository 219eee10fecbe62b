"""What one QMOD brings to a device."""

from workbench.errors import Code, Refusal
from workbench.files.paths import confine
from workbench.formats.qmod import checks, loading
from workbench.formats.qmod.destinations import belongs_to, destination_of
from workbench.formats.qmod.fields import BAD_GAME, is_game
from workbench.formats.qmod.loading import Listed
from workbench.formats.qmod.relations import wrong_game
from workbench.model.layout import Job, Payload, Placement
from workbench.model.package import Package
from workbench.model.problem import Problem, problem, refused

NO_GAME = Code("qmod-no-game", "error", "Nothing says which game's folders a mod goes to.")
ELSEWHERE = Code("qmod-outside-game", "warning", "A file is copied outside the game's folders.")

_UNKNOWN_GAME = "GAME"  # stands in the preview's paths


def payload(package: Package, job: Job) -> Payload:
    manifest = package.manifests[0]
    problems = list(checks.unfinished(manifest, "installed"))
    loader = loading.modloader(manifest)
    listed = list(loading.listed_files(manifest))
    game = _game(package, job)
    if barred := wrong_game(package, job.context.game or loading.first_game(job.packages)):
        problems.append(barred)
    if game and not is_game(game):
        message = f'"{game}" is not an Android package id, such as "com.example.game"'
        problems.append(problem(BAD_GAME, message, manifest.file))
        game = None
    elif game is None and any(one.destination is None for one in listed):
        message = f'{package.title} names no game; give --game, or add "packageId"'
        problems.append(problem(NO_GAME, message, manifest.file))
    files, binaries, needs_loader = [], [], False
    for one in listed:
        try:
            path = destination_of(one, loader, game or _UNKNOWN_GAME)
            if not path:
                continue
            files.append(_placement(package, one, path, game, problems))
        except Refusal as refusal:
            problems.append(refused(refusal, manifest.place(*one.key)))
            continue
        needs_loader |= one.destination is None
        if one.key[0] in ("modFiles", "lateModFiles"):
            binaries.append(path)
    facts = {"game": game, "modloader": loader if needs_loader else None, "binaries": binaries}
    return Payload(tuple(files), facts=facts, problems=tuple(problems))


def _game(package: Package, job: Job) -> str | None:
    named = loading.first_game([package]) or job.context.game or loading.first_game(job.packages)
    if named:
        return named
    modded = [name for name in job.target.entries("sdcard/ModData") if name.count(".") > 1]
    return modded[0] if len(modded) == 1 else None


def _placement(
    package: Package, listed: Listed, path: str, game: str | None, problems: list[Problem]
) -> Placement:
    manifest, files = package.manifests[0], package.files
    name, note = confine(listed.name), ""
    if listed.destination is not None and not belongs_to(game or _UNKNOWN_GAME, path):
        note = "outside the game's folders"
        message = f"{package.title} writes /{path}, {note}; go on only if you trust it"
        problems.append(problem(ELSEWHERE, message, manifest.place(*listed.key[:2], "destination")))
    if files.is_file(name):
        return Placement(path, files.blob(name), files.locate(name), note=note)
    if not loading.has_blank(name) and not loading.is_template(manifest):
        problems.append(checks.absent(package, name, manifest.place(*listed.key), "error"))
    return Placement(
        path, None, files.locate(name), note="missing" if files.archive else "not built"
    )
