"""Gathers a QMOD's archive, with a mod.json that the installers' strict parsers accept."""

import json
import re
from collections.abc import Iterator

from workbench.errors import Code
from workbench.files.blob import Blob, BytesBlob
from workbench.files.paths import confine, escape_route
from workbench.formats.litter import tidy_walk
from workbench.formats.qmod import checks, loading
from workbench.formats.qmod.fields import BAD_LINK, schema_accepts_link
from workbench.formats.rules import text_of
from workbench.model.package import Manifest, Package
from workbench.model.problem import Problem, problem
from workbench.model.proposal import Packing
from workbench.model.wording import counted

UNUSED = Code("qmod-packed-unused", "note", "Files that the manifest does not list are packed too.")

_SHOWN = 8  # names, in a message


def pack(package: Package) -> Packing:
    manifest, files = package.manifests[0], package.files
    problems = list(checks.unfinished(manifest, "packed"))
    manifests = {loading.MANIFEST, loading.TEMPLATE, manifest.path}
    names = [
        path
        for path in tidy_walk(files)
        if path not in manifests and not path.lower().endswith(".qmod")
    ]
    problems += _unlisted(manifest, names)
    for listed in loading.listed_files(manifest):
        if escape_route(listed.name) or loading.has_blank(listed.name):
            continue  # Already an error.
        if files.is_file(name := confine(listed.name)):
            names.append(name)
        else:
            problems.append(checks.absent(package, name, manifest.place(*listed.key), "error"))
    for index, entry in loading.tables_in(manifest, "dependencies"):
        link = entry.get("downloadIfMissing")
        if isinstance(link, str) and not schema_accepts_link(link):
            message = f'QuestPatcher\'s schema refuses the link "{link}"; use a public address'
            place = manifest.place("dependencies", index, "downloadIfMissing")
            problems.append(problem(BAD_LINK, message, place))
    entries: dict[str, Blob] = {loading.MANIFEST: BytesBlob(_strict(manifest))}
    entries |= {name: files.blob(name) for name in sorted(names) if name != loading.MANIFEST}
    stem = re.sub(r"[^\w.+-]+", "-", f"{package.id}-{package.version}").strip(".-")
    return Packing(f"{stem}.qmod", entries, tuple(problems))


def _unlisted(manifest: Manifest, names: list[str]) -> Iterator[Problem]:
    """A mod's folder is often its source tree too, which its author may not mean to publish."""
    used = {one.name for one in loading.listed_files(manifest)}
    used.add(text_of(manifest.data.get("coverImage")))
    spare = [name for name in names if name not in used]
    tops = list(dict.fromkeys("".join(name.partition("/")[:2]) for name in spare))
    if tops:
        some = ", ".join(tops[:_SHOWN]) + (", …" if tops[_SHOWN:] else "")
        message = f"the archive also takes {counted(len(spare), 'file')} that no installer uses"
        yield problem(UNUSED, f"{message} ({some}); move out what is private", manifest.file)


def _strict(manifest: Manifest) -> bytes:
    document = manifest.document
    if not document.oddities:
        return document.to_bytes()
    text = json.dumps(document.value, indent=2, ensure_ascii=False) + "\n"
    return text.encode(errors="backslashreplace")
