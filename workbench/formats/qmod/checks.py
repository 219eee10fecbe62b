"""What can be wrong with a QMOD beyond the types of its fields."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from workbench.errors import Code, Refusal, Severity
from workbench.files.paths import UNSAFE_PATH, confine
from workbench.formats.litter import tidy_walk
from workbench.formats.qmod import loading
from workbench.formats.qmod.destinations import base_name, device_path
from workbench.formats.qmod.fields import FILE_LISTS, SCOTLAND2
from workbench.formats.qmod.loading import Listed, has_blank, is_template
from workbench.formats.qmod.ranges import check_range, dialect_of, is_open
from workbench.formats.rules import FILE_MISSING, UNPORTABLE, portability, text_of
from workbench.model.context import Context
from workbench.model.package import Manifest, Package
from workbench.model.problem import Fix, Place, Problem, problem, refused
from workbench.model.wording import did_you_mean

NO_CONTENT = Code("qmod-no-content", "error", "A manifest lists neither files nor dependencies.")
DRAFT_KEY = Code("qmod-draft-key", "warning", "A key from the 2021 draft, which installers ignore.")
LATE_SKIPPED = Code("qmod-late-files", "warning", "Late mod files are listed for QuestLoader.")
UNLISTED = Code("qmod-binary-unlisted", "warning", "The mod's binary is in none of the file lists.")
SAME_NAME = Code("qmod-same-name", "warning", "Two listed files would land on one path.")
BAD_DESTINATION = Code("qmod-bad-destination", "error", "A file copy names no file to write.")
BAD_DEPENDENCY = Code("qmod-bad-dependency", "warning", "A mod depends on itself, or on one twice.")
TWO_VERSIONS = Code(
    "qmod-two-versions", "warning", "The manifest and the build state different versions."
)
UNFILLED = Code(
    "qmod-unfilled", "error", "A template or a placeholder stands where a finished mod is needed."
)

_TRIPS: dict[str, Severity] = dict.fromkeys(
    ("bom", "encoding", "comment", "trailing-comma", "control-character"), "warning"
)
_NEAR_MISSES = 50  # names that an absent file is compared with
_CONTENT = (*FILE_LISTS, "dependencies", "fileCopies")


def check(package: Package, context: Context) -> Iterator[Problem]:
    yield from _packaging(package)
    for manifest in package.manifests:
        yield from portability(manifest, "an installer", _TRIPS)
        if isinstance(manifest.document.value, dict):
            yield from _fields(package, manifest)
            yield from _dependencies(manifest, context)
            yield from _files(package, manifest)


def unfinished(manifest: Manifest, action: str) -> Iterator[Problem]:
    """Why a manifest can be previewed, but not installed or packed."""
    if is_template(manifest):
        message = f"a template cannot be {action}; build the mod, which writes its mod.json"
        yield problem(UNFILLED, message, manifest.file)
        return
    for key, text in loading.blanks(manifest):
        message = f'"{text}" must be filled in before the mod is {action}'
        yield problem(UNFILLED, message, manifest.place(*key))


def absent(package: Package, name: str, place: Place, severity: Severity) -> Problem:
    files = package.files
    folder, _, base = name.rpartition("/")
    beside = _files_in(package, folder)
    if same := beside.get(base.casefold()):
        right = name.removesuffix(base) + same
        message = f'"{name}" differs in letter case from the file; write "{right}"'
        return problem(FILE_MISSING, message, place, fix=place.fix_to(right), severity=severity)
    where, advice = ("archive", "add it") if files.archive else ("folder", "build it")
    hint = did_you_mean(base, islice(beside.values(), _NEAR_MISSES))
    if moved := _archived(package).get(base):
        hint = f'; did you mean "{moved}"?'
    hint = hint or f"; {advice}, or take it out of the manifest"
    return problem(FILE_MISSING, f'"{name}" is not in the {where}{hint}', place, severity=severity)


@lru_cache(maxsize=16)
def _files_in(package: Package, folder: str) -> dict[str, str]:
    """By folded name. The manifest is left out, as it is never the file that was meant."""
    entries = package.files.entries(folder) if folder else package.detail.entries
    names = (name for name, kind in entries.items() if kind == "file" and name != loading.MANIFEST)
    return {name.casefold(): name for name in names}


@lru_cache(maxsize=16)
def _archived(package: Package) -> dict[str, str]:
    """An archive's paths by their last name. A folder is not searched, as it may be huge."""
    return (
        {base_name(path): path for path in tidy_walk(package.files)}
        if package.files.archive
        else {}
    )


def _packaging(package: Package) -> Iterator[Problem]:
    files, manifest = package.files, package.manifests[0]
    faults = []
    if manifest.path.lower() == loading.MANIFEST != manifest.path:
        faults.append(f'the manifest is called "{manifest.path}", not "mod.json"; rename it')
    if (archive := files.archive) is not None:
        again = "pack it again with upsm-tui pack"
        if files.inside:
            faults.append(f'mod.json is inside "{files.inside}", not at the root; {again}')
        if archive.zip64:
            faults.append(f"the archive is ZIP64; {again}")
        if archive.backslashes:
            faults.append(f"its entries are named with backslashes; {again}")
        if archive.repeated:
            faults.append(f'it holds "{archive.repeated[0]}" more than once; {again}')
    for fault in faults:
        yield problem(UNPORTABLE, f"an installer may refuse this mod: {fault}", manifest.file)


def _fields(package: Package, manifest: Manifest) -> Iterator[Problem]:
    values, template = manifest.data, is_template(manifest)
    if values.keys().isdisjoint(_CONTENT) and not template:
        message = 'installers need a file list, "dependencies" or "fileCopies", even an empty one'
        place = manifest.place()
        fix = Fix('add "modFiles": []', (manifest.place("modFiles").rewrite([]),))
        # An empty list would hide a misspelt one, and the mod would install nothing.
        hides = any(isinstance(value, list) and value for value in values.values())
        yield problem(NO_CONTENT, f"{message}; add one", place, fix=None if hides else fix)
    for field, draft in loading.DRAFT_NAMES.items():
        if draft in values:
            # No quick fix: without gameId, "^" changes its meaning.
            advice = f'"{field}" counts instead' if field in values else f'they read "{field}"'
            message = f'today\'s installers ignore "{draft}"; {advice}'
            yield problem(DRAFT_KEY, message, manifest.place(draft, of="key"))
    if values.get("lateModFiles") and not template and loading.modloader(manifest) != SCOTLAND2:
        message = (
            'QuestLoader skips "lateModFiles"; set "modloader" to "Scotland2", '
            'or move the files to "modFiles"'
        )
        yield problem(LATE_SKIPPED, message, manifest.place("lateModFiles", of="key"))
    version, built = text_of(values.get("version")), package.detail.built_version
    if built and version != built and not is_open(version):
        message = f"qpm.json builds version {built}, but this says {version}; make them agree"
        yield problem(TWO_VERSIONS, message, manifest.place("version"))
    if not template and any(mark in manifest.document.text for mark in "$#@"):
        for key, text in loading.blanks(manifest):
            message = f'nothing fills in "{text}" outside mod.template.json; write the real value'
            yield problem(UNFILLED, message, manifest.place(*key), severity="warning")


def _dependencies(manifest: Manifest, context: Context) -> Iterator[Problem]:
    own, seen = manifest.data.get("id"), set()
    dialect = dialect_of(manifest, context)
    for index, entry in loading.tables_in(manifest, "dependencies"):
        id, text = text_of(entry.get("id")), entry.get("version")
        if id and (id == own or id in seen):
            what = "is this mod itself" if id == own else "is listed twice"
            place = manifest.place("dependencies", index, "id")
            yield problem(BAD_DEPENDENCY, f'"{id}" {what}; remove this entry', place)
        seen.add(id)
        if isinstance(text, str):
            place = manifest.place("dependencies", index, "version")
            yield from check_range(text, text_of(entry.get("downloadIfMissing")), dialect, place)


def _files(package: Package, manifest: Manifest) -> Iterator[Problem]:
    listed = list(loading.listed_files(manifest))
    severity: Severity = "error" if package.files.archive else "warning"
    landing: dict[object, str] = {}
    for one in listed:
        yield from _presence(package, one.name, manifest.place(*one.key), severity)
        if one.destination is not None:
            yield from _copy(one, one.destination, manifest.place(*one.key[:2], "destination"))
        spot = one.destination or (one.key[0], base_name(one.name))
        first = landing.setdefault(spot, one.name)
        if first != one.name and not (one.destination or "").endswith("/"):
            message = f'"{first}" and "{one.name}" would be one file on the device; rename one'
            yield problem(SAME_NAME, message, manifest.place(*one.key))
    for index, entry in loading.tables_in(manifest, "copyExtensions"):
        place = manifest.place("copyExtensions", index, "destination")
        yield from _climbing(text_of(entry.get("destination")), place)
    if cover := text_of(manifest.data.get("coverImage")):
        yield from _presence(package, cover, manifest.place("coverImage"), "warning")
    if all(one.destination is not None for one in listed):
        yield from _unlisted(package, manifest, {one.name for one in listed})


def _presence(package: Package, name: str, place: Place, severity: Severity) -> Iterator[Problem]:
    if package.detail.entries.get(name) == "file" or has_blank(name):
        return
    try:
        path = confine(name)
    except Refusal as refusal:
        yield refused(refusal, place)
        return
    # The listing tells letter case apart even where the disk does not, as the device will.
    kind = package.files.kind(path) if "/" in path else package.detail.entries.get(path)
    if kind != "file":
        yield absent(package, path, place, severity)
    elif path != name:
        message = f'an installer looks for "{name}" to the letter and misses it; write "{path}"'
        yield problem(UNPORTABLE, message, place, fix=place.fix_to(path))


def _climbing(destination: str, place: Place) -> list[Problem]:
    try:
        device_path(destination)
    except Refusal as refusal:
        return [problem(UNSAFE_PATH, refusal.message, place)]
    return []


def _copy(listed: Listed, destination: str, place: Place) -> Iterator[Problem]:
    if unsafe := _climbing(destination, place):
        yield from unsafe
    elif not device_path(destination):
        message = 'this names no file; write a full path, such as "/sdcard/ModData/…/file.png"'
        yield problem(BAD_DESTINATION, message, place)
    elif destination.endswith("/"):
        whole = destination + base_name(listed.name)
        message = f'a destination names a file, not a folder; write "{whole}"'
        yield problem(BAD_DESTINATION, message, place, fix=place.fix_to(whole), severity="warning")
    elif not destination.startswith("/") and not has_blank(destination):
        message = 'a destination is a full path on the device; start it with "/"'
        fix = place.fix_to(f"/{destination}") if destination.startswith("sdcard/") else None
        yield problem(BAD_DESTINATION, message, place, fix=fix, severity="warning")


def _unlisted(package: Package, manifest: Manifest, copied: set[str]) -> Iterator[Problem]:
    """For a manifest whose three file lists are empty."""
    binaries = [one for one in package.detail.entries if one.endswith(".so") and one not in copied]
    if binaries or (is_template(manifest) and not copied):
        name = binaries[0] if binaries else "${binary}"
        message = f'no file list names the mod\'s binary; add "{name}" to the one that loads it'
        yield problem(UNLISTED, message, manifest.place("modFiles"))
