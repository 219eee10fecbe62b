"""The files that a version names: where each comes from, and where in a target it goes."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from workbench.documents import Key
from workbench.files.paths import name_fault
from workbench.formats.minecraft import maven
from workbench.formats.minecraft.details import SIDES, FabricMod, Release
from workbench.formats.minecraft.values import HEX_DIGITS, algorithm
from workbench.formats.rules import table_of, text_of
from workbench.model.fields import Implied
from workbench.model.layout import Artifact
from workbench.model.package import Package
from workbench.model.problem import Place


class Wanted(NamedTuple):
    path: str  # in the target
    artifact: Artifact


def default_name(package: Package) -> str:
    return f"{package.id}-{package.version}.jar"


def encoded(url: str) -> str:
    """Spaces become %20; "+" and what is encoded already stay as they are."""
    return quote(url, safe="%/:?#[]@!$&'()*+,;=", errors="replace")


def own_file(package: Package, release: Release, side: str) -> Wanted:
    manifest = package.manifests[0]
    origins = []
    entries = release.entries("artifacts", side)
    for _, entry in entries:
        kind, id = text_of(entry.get("type")).lower(), text_of(entry.get("id"))
        address = encoded(id) if kind == "direct" else maven.path_of(id) if kind == "maven" else id
        if kind and address:
            origins.append((kind, address))
    path = _own_path(package, release, side, origins)
    place = manifest.place(*entries[0][0]) if entries else manifest.place()
    hashes, size = release.sided(side, "hashes")[0], release.sided(side, "size")[0]
    return _wanted(path, hashes, size, origins, place)


def _own_path(package: Package, release: Release, side: str, origins: list[tuple[str, str]]) -> str:
    name = text_of(release.sided(side, "filename")[0])
    if release.type in ("mod", "modpack"):
        folder = "jarmods" if release.data.get("installType") == "jarMod" else "mods"
        return f"{folder}/{name or default_name(package)}"
    if located := maven.path_of(maven.in_order(name, package.version)):
        return f"libraries/{located}"
    if "/" in name:
        return f"libraries/{name}"
    if name and release.type == "minecraft":
        return name
    folder, _, usual = _maven_path(package, origins).rpartition("/")
    return f"libraries/{folder}/{name or usual}"


def _maven_path(package: Package, origins: list[tuple[str, str]]) -> str:
    """From a Maven artifact, else from an address in the package's group, else from its id."""
    group, _, name = package.id.rpartition(".")
    folders = (group or name).replace(".", "/")
    for kind, address in sorted(origins, key=lambda origin: origin[0] != "maven"):
        if kind == "maven":
            return address
        rest = unquote(address).partition(f"/{folders}/")[2].split("/")
        if len(rest) == 3 and rest[2].startswith(f"{rest[0]}-{rest[1]}"):
            return "/".join((folders, *rest))
    return f"{folders}/{name}/{package.version}/{name}-{package.version}.jar"


def libraries(package: Package, release: Release, side: str) -> Iterator[Wanted]:
    for key, entry in release.entries("libraries", side):
        kind, url = text_of(entry.get("type")), text_of(entry.get("url"))
        classifier = {"jar": "", "javadocs": "javadoc"}.get(kind, kind)
        path = maven.path_of(text_of(entry.get("id")), classifier)
        if path is None:
            continue  # the checks report it
        origin = ("direct", encoded(f"{url.rstrip('/')}/{path}")) if url else ("maven", path)
        if url.endswith(".jar"):
            # Natives share the plain jar's id, so only the address tells their files apart.
            origin, name = ("direct", encoded(url)), unquote(url.rpartition("/")[2])
            path = path if name_fault(name) else f"{path.rpartition('/')[0]}/{name}"
        place = package.manifests[0].place(*key)
        yield _wanted(f"libraries/{path}", entry.get("hashes"), entry.get("size"), [origin], place)


def asset_index(package: Package, release: Release) -> Iterator[Wanted]:
    index = table_of(release.data.get("assetIndex"))
    if id := text_of(index.get("id")):
        origins = [("direct", encoded(url))] if (url := text_of(index.get("url"))) else []
        place = package.manifests[0].place("assetIndex")
        hashes = {"sha1": index.get("sha1")}
        yield _wanted(f"assets/indexes/{id}.json", hashes, index.get("size"), origins, place)


def _wanted(
    path: str, hashes: Any, size: Any, origins: list[tuple[str, str]], place: Place
) -> Wanted:
    known = {
        algorithm(name): value.lower()
        for name, value in table_of(hashes).items()
        if algorithm(name) in HEX_DIGITS and text_of(value)
    }
    size = max(size, 0) if type(size) is int else 0
    return Wanted(path, Artifact(path.rpartition("/")[2], known, size, tuple(origins), place))


def implied(package: Package) -> Mapping[Key, Implied]:
    detail = package.detail
    if isinstance(detail, FabricMod):
        return {("name",): Implied(package.id, "id")}
    if not isinstance(detail, Release):
        return {}
    found: dict[Key, Implied] = {}
    if detail.type == "mod":
        found["filename",] = Implied(default_name(package), "the package's id and this version")
    for side in SIDES:
        for name in ("hashes", "size", "filename", "mainClass", "launchargs", "tweakers"):
            if side in detail.data and name in detail.data:
                found[side, name] = Implied(detail.data[name], name)
    return found
