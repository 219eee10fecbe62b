"""The binaries and examples that Cargo finds in a crate."""

import posixpath

from workbench.formats.cargo_playdate.crate import Crate, table_at
from workbench.formats.cargo_playdate.inheritance import package_value
from workbench.formats.rules import list_of, table_of, text_of

_FOLDERS = {"bin": "src/bin", "example": "examples"}


def targets(crate: Crate, kind: str) -> list[str]:
    package = table_at(crate.manifest, "package")
    declared = [table_of(one) for one in list_of(table_at(crate.manifest).get(kind))]
    names = [text_of(one.get("name")) for one in declared]
    automatic = package.get(f"auto{kind}s")
    if automatic is None:
        # In the first edition, declaring one target turns the search off.
        edition = package_value(crate, "edition")
        first = edition.value == "2015" if edition else "edition" not in package
        automatic = not (declared and first)
    if automatic:
        taken = {posixpath.normpath(text_of(one.get("path"))) for one in declared}
        names += [name for path, name in _discovered(crate, kind).items() if path not in taken]
    return list(dict.fromkeys(filter(None, names)))


def _discovered(crate: Crate, kind: str) -> dict[str, str]:
    files, folder = crate.files, _FOLDERS[kind]
    found = {}
    if kind == "bin" and files.is_file("src/main.rs"):
        found["src/main.rs"] = text_of(table_at(crate.manifest, "package").get("name"))
    for name, what in files.entries(folder).items():
        if name.startswith("."):
            continue
        if what == "file" and name.endswith(".rs"):
            found[f"{folder}/{name}"] = name.removesuffix(".rs")
        elif what == "folder" and files.is_file(main := f"{folder}/{name}/main.rs"):
            found[main] = name
    return found
