"""Reads a Fabric mod from a source tree or a jar, with the mods nested in it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

from workbench.documents import Document, load
from workbench.errors import Refusal
from workbench.files.tree import MemoryTree, Tree
from workbench.formats.checking import is_placeholder
from workbench.formats.minecraft.details import FABRIC_FILE, NAME, FabricMod
from workbench.formats.minecraft.fabric_fields import RELATIONSHIP_KEYS, SCHEMA_0, SCHEMA_1
from workbench.formats.rules import list_of, table_of, text_of
from workbench.limits import NESTED_JAR_DEPTH, NESTED_JARS, TOO_LARGE
from workbench.model.package import Manifest, Package
from workbench.model.problem import Problem, distinct, problem, refused

_READ_ONLY = "it is inside a jar; edit the mod's source and build it again"


class Nested(NamedTuple):
    mods: tuple[Package, ...] = ()
    problems: tuple[Problem, ...] = ()


def read_mod(files: Tree, nested: bool = False) -> Package:
    archive = files.archive
    in_jar = (
        archive is not None
        and not files.inside
        and (nested or archive.path.lower().endswith(".jar"))
    )
    document = load(files.read(FABRIC_FILE), "json")
    data = table_of(document.value)
    schema = 0 if data and data.get("schemaVersion", 0) == 0 else 1
    table = SCHEMA_1 if schema else SCHEMA_0
    manifest = Manifest(
        files.locate(FABRIC_FILE), FABRIC_FILE, document, table, _READ_ONLY if in_jar else ""
    )
    id = text_of(data.get("id")) or files.name.removesuffix(".jar") or files.name
    version = text_of(data.get("version"))
    provides = (one for one in list_of(data.get("provides")) if schema and text_of(one))
    return Package(
        NAME,
        id,
        version,
        text_of(data.get("name")) or id,
        files,
        (manifest,),
        provides=tuple(dict.fromkeys(one for one in provides if one != id)),
        version_known=not is_placeholder(version),
        detail=FabricMod(data, schema, in_jar),
    )


def declared(mod: FabricMod, document: Document) -> Iterator[tuple[str, str, Any]]:
    """Each relationship's key, id and range. Where a key is repeated, the loader adds them up."""
    repeated = {one.key for one in document.oddities if one.kind == "duplicate-key"}
    for key in RELATIONSHIP_KEYS[mod.schema]:
        if key not in mod.data:
            continue
        for earlier in document.repeats((key,))[:-1] if (key,) in repeated else ():
            yield from ((key, id, value) for id, value in table_of(earlier).items())
        for id, last in table_of(mod.data[key]).items():
            for value in document.repeats((key, id)) if (key, id) in repeated else (last,):
                yield key, id, value


def nested_paths(mod: FabricMod) -> list[tuple[int, str]]:
    entries = enumerate(list_of(mod.data.get("jars"))) if mod.schema else ()
    return [(at, path) for at, entry in entries if (path := text_of(table_of(entry).get("file")))]


def nested_mods(package: Package) -> Nested:
    """The mods directly inside a jar."""
    mod: FabricMod = package.detail
    if mod.nested is not None:
        return Nested(mod.nested)
    if not mod.in_jar or not mod.data.get("jars"):
        return Nested()
    return _unpack_once(package)


def detached(package: Package, nested: tuple[Package, ...]) -> Package:
    """The mod without its jar's table of contents or bytes, which are large to keep."""
    mod: FabricMod = package.detail
    files = MemoryTree(root=package.files.root)
    return replace(package, files=files, detail=mod._replace(nested=nested))


@lru_cache(maxsize=1024)
def _unpack_once(package: Package) -> Nested:
    return unpack(package)


def unpack(package: Package, depth: int = 1, opened: Iterator[int] | None = None) -> Nested:
    """Like the loader, pass over a listed jar that is absent or holds no mod."""
    from workbench.files.archive import nested_archive

    opened = opened or count(1)
    mods, problems = [], []
    for path in dict.fromkeys(path for _, path in nested_paths(package.detail)):
        if not package.files.is_file(path):
            continue
        if depth > NESTED_JAR_DEPTH or next(opened) > NESTED_JARS:
            message = f"jars may be nested {NESTED_JAR_DEPTH} deep, and {NESTED_JARS:,} in all"
            problems.append(problem(TOO_LARGE, message, package.file))
            break
        try:
            files = nested_archive(package.files.blob(path))
            if files.is_file(FABRIC_FILE):
                mod = read_mod(files, nested=True)
                if (fault := mod.manifests[0].document.error) is not None:
                    raise fault.refusal(mod.file)
                inner = unpack(mod, depth + 1, opened)
                mods.append(detached(mod, inner.mods))
                problems += inner.problems
        except Refusal as refusal:
            problems.append(refused(refusal))
    return Nested(tuple(mods), distinct(problems))
