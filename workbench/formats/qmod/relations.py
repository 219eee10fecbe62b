"""A QMOD's dependencies and game, and where the installers would judge them otherwise."""

from collections.abc import Iterator

from workbench.errors import Code
from workbench.formats.qmod import loading
from workbench.formats.qmod.ranges import dialect_of, is_open
from workbench.formats.rules import is_url, text_of
from workbench.model.context import Context
from workbench.model.package import Manifest, Package
from workbench.model.problem import Problem, problem
from workbench.model.relations import Dependency, Relations, Remote
from workbench.model.resolution import Edge, Resolution
from workbench.versions import is_semver, try_range

WRONG_GAME = Code("qmod-wrong-game", "error", "A mod is for another game than the target runs.")
GAME_VERSION = Code("qmod-game-version", "warning", "A mod was built for another game version.")
TWO_VERDICTS = Code(
    "qmod-two-verdicts", "warning", "Whether a version is in range depends on who reads the range."
)


def relations(package: Package, context: Context) -> Relations:
    manifest = package.manifests[0]
    barred = wrong_game(package, context.game)
    return Relations(tuple(dependencies(manifest, context)), barred=barred)


def dependencies(manifest: Manifest, context: Context) -> Iterator[Dependency]:
    dialect = dialect_of(manifest, context)
    for index, entry in loading.tables_in(manifest, "dependencies"):
        if not (id := text_of(entry.get("id"))):
            continue
        text, link = entry.get("version"), text_of(entry.get("downloadIfMissing"))
        parsed = try_range(dialect, text) if isinstance(text, str) and not is_open(text) else None
        optional = entry.get("required") is False
        yield Dependency(
            id,
            "suggested" if optional else "required",
            parsed,
            manifest.place("dependencies", index, "id"),
            manifest.place("dependencies", index, "version"),
            unsure=parsed is None,
            remotes=(Remote("url", {"url": link}),) if is_url(link) else (),
            note="optional" if optional else "download if missing" if link else "",
        )


def wrong_game(package: Package, game: str | None) -> Problem | None:
    manifest = package.manifests[0]
    key, own = loading.game_field(manifest, "packageId")
    if not own or not game or own == game:
        return None
    message = f"{package.title} is for {own}, but the game here is {game}; leave the mod out"
    return problem(WRONG_GAME, f"{message}, or give another --game", manifest.place(key))


def review(resolution: Resolution, context: Context) -> Iterator[Problem]:
    for package in resolution.packages:
        for edge in resolution.edges.get(package, ()):
            if verdicts := _verdicts(edge):
                place = edge.dependency.range_place
                yield problem(TWO_VERDICTS, f"{package.title} asks for {verdicts}", place)
    yield from _game_versions(resolution, context)


def _verdicts(edge: Edge) -> str | None:
    wanted = edge.dependency.range
    version = edge.version or (edge.package.version if edge.package else "")
    if wanted is None or not isinstance(text := wanted.source, str) or not is_semver(version):
        return None
    asked = f'{edge.dependency.id} "{text}"'
    if is_semver(text) and not wanted.admits(version):
        loose = try_range("cargo", text)
        if loose and loose.admits(version):
            return (
                f"{asked}, which is exact for QuestPatcher, though ModsBeforeFriday would accept "
                f'{version}; write "={text}" or "^{text}" to say which is meant'
            )
    spec, tools = try_range("qmod-spec", text), try_range("npm", text)
    if spec is None or tools is None or spec.admits(version) == tools.admits(version):
        return None
    followed = "specification" if wanted.dialect == "qmod-spec" else "installers"
    said = ("accepts", "refuse") if spec.admits(version) else ("refuses", "accept")
    return (
        f'{asked}: the specification, where "^" means "at least", {said[0]} {version}, but '
        f"today's installers {said[1]} it; this follows the {followed} (see --rules), and "
        '">=" would suit both'
    )


def _game_versions(resolution: Resolution, context: Context) -> Iterator[Problem]:
    expected = context.provide.get(context.game or "")
    source = "the target has"
    for package in dict.fromkeys((*resolution.roots, *resolution.packages)):
        if not package.manifests:
            continue
        key, version = loading.game_field(package.manifests[0], "packageVersion")
        if version and not expected:
            expected, source = version, f"{package.title} is for"
        elif version and version != expected:
            message = (
                f"{package.title} was built for game version {version}, but {source} "
                f"{expected}; look for a matching build if it does not load"
            )
            yield problem(GAME_VERSION, message, package.manifests[0].place(key))
