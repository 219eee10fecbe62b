"""Files that editors, systems and version control leave in a package's folder."""

from collections.abc import Iterator

from workbench.files.tree import Tree

_NAMES = frozenset(
    {".git", ".hg", ".svn", ".jj", ".bzr", ".github"}
    | {".gitignore", ".gitattributes", ".gitmodules", ".gitkeep", ".hgignore"}
    | {".editorconfig", ".idea", ".vs", ".vscode", ".upsm-tui"}
    | {".ds_store", "__macosx", "thumbs.db", "desktop.ini"}
)
_ENDINGS = ("~", ".swp", ".swo", ".orig", ".rej")


def is_litter(path: str) -> bool:
    names = path.lower().split("/")
    last = names[-1]
    return (
        not _NAMES.isdisjoint(names)
        or last.endswith(_ENDINGS)
        or last.startswith(("._", ".#", ".upsm-tui-"))
        or (last.startswith("#") and last.endswith("#"))
    )


def tidy_walk(files: Tree, folder: str = "") -> Iterator[str]:
    """The files that belong to a package, for installing and packing alike."""
    return (path for path in files.walk(folder) if not is_litter(path))
