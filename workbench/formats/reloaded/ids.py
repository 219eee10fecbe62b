"""What an id may be, and the platform that it may end in."""

import re
from collections.abc import Iterator

from workbench.errors import Code
from workbench.files.paths import name_fault
from workbench.formats.checking import is_placeholder
from workbench.model.problem import Place, Problem, problem

UNSAFE_ID = Code("reloaded-id-unsafe", "error", "An id cannot be used as a folder's name.")
ID_STYLE = Code("reloaded-id-style", "warning", "An id has capitals, spaces or special characters.")
PLATFORM_IN_DEPENDENCY = Code(
    "reloaded-platform-dependency", "error", "A dependency names one platform's package."
)

SYSTEMS = ("win", "linux", "macos", "switch")
ARCHITECTURES = (
    *("x64-any", "x64-v1", "x64-v2", "x64-v3", "x64-v4", "x64"),
    *("x86-any", "x86-v2", "x86-v3", "x86-v4", "x86", "arm64"),
)
PLATFORMS = (*SYSTEMS, *(f"{system}+{arch}" for system in SYSTEMS for arch in ARCHITECTURES))
_PLAIN = re.compile(r"[a-z0-9._-]*")


def split_platform(id: str) -> tuple[str, str]:
    """The bare id, and the platform that it ends in or ""."""
    bare, _, last = id.rpartition(".")
    return (bare, last) if bare and last.partition("+")[0].lower() in SYSTEMS else (id, "")


def lookups(id: str, platform: str | None) -> tuple[str, ...]:
    """The ids that stand for a dependency on a platform, the most specific first."""
    if not platform:
        return ()
    return tuple(dict.fromkeys((f"{id}.{platform}", f"{id}.{platform.partition('+')[0]}", id)))


def slug(text: str) -> str:
    return re.sub(r"[^a-z0-9._-]+", "", text.lower()).strip(".")


def safe_id_rule(value: str, place: Place) -> Iterator[Problem]:
    if fault := name_fault(value):
        message = f'the id "{value}" {fault}, so it cannot name the package\'s folder; change it'
        yield problem(UNSAFE_ID, message, place)


def id_rule(value: str, place: Place) -> Iterator[Problem]:
    if name_fault(value):
        yield from safe_id_rule(value, place)
    elif not _PLAIN.fullmatch(split_platform(value)[0]) and not is_placeholder(value):
        example = slug(value) or "game.type.name.author"
        message = f'an id should be lower case, with no spaces or special characters: "{example}"'
        # Ids match whatever their case, so only that change leaves dependents working.
        fix = place.fix_to(example) if example == value.lower() else None
        yield problem(ID_STYLE, message, place, fix=fix)


def legacy_id_rule(value: str, place: Place) -> Iterator[Problem]:
    if name_fault(value):
        yield from safe_id_rule(value, place)
    elif " " in value:
        example = slug(value) or "game.type.name"
        message = f'"{value}" reads like a title; keep that in ModName, and use "{example}" here'
        yield problem(ID_STYLE, message, place)


def dependency_id_rule(value: str, place: Place) -> Iterator[Problem]:
    yield from safe_id_rule(value, place)
    bare, platform = split_platform(value)
    if platform:
        message = f'the loader adds ".{platform}" by itself; depend on "{bare}"'
        if "+" in platform:
            yield problem(PLATFORM_IN_DEPENDENCY, message, place, fix=place.fix_to(bare))
        else:  # "win" may just be the last word of a name
            yield problem(PLATFORM_IN_DEPENDENCY, message, place, severity="warning")
