"""A system app as a patch sees it: containers unpacked, Lua decompiled, CoreLibs gone."""

from collections.abc import Iterator, Mapping
from functools import cached_property

from workbench.errors import Code, Refusal
from workbench.files.blob import Blob
from workbench.files.tree import Tree
from workbench.formats.upsm.pdz import read_pdz
from workbench.model.layout import Toolbox

TOOL_NEEDED = Code("upsm-tool-needed", "error", "Compiled Lua needs a decompiler and pdc.")
NO_OUTPUT = Code("upsm-tool-no-output", "error", "The decompiler or pdc wrote nothing.")

_EXAMPLES = {"decompiler": '["java", "-jar", "unluac.jar"]', "pdc": '["pdc"]'}
_SOURCES, _BUILT = "src", "built.pdx"


def setup_advice(*tools: str) -> str:
    from workbench.files.homes import config_file

    lines = " and ".join(f"{tool} = {_EXAMPLES[tool]}" for tool in tools)
    return f"set {lines} under [tools] in {config_file()}"


def is_container(path: str) -> bool:
    return path.endswith(".pdz") and "/" not in path


def is_core_library(path: str) -> bool:
    return path.startswith("CoreLibs/")


class Unpacked:
    def __init__(self, app: Tree, tools: Toolbox) -> None:
        self._app, self._tools = app, tools

    @cached_property
    def containers(self) -> list[str]:
        entries = self._app.entries().items()
        return [name for name, kind in entries if kind == "file" and is_container(name)]

    @cached_property
    def _packed(self) -> dict[str, tuple[str, Blob]]:
        """Each entry, with the container that holds it."""
        return {
            path: (name, entry)
            for name in self.containers
            for path, entry in read_pdz(self._app.blob(name).read(), self._app.locate(name)).items()
            if not is_core_library(path)
        }

    def is_plain(self, path: str) -> bool:
        """Whether the app holds this file just as a patch sees it."""
        hidden = is_container(path) or is_core_library(path) or path.endswith(".luac")
        return not hidden and self._app.is_file(path)

    def holder(self, path: str) -> str | None:
        """The container or .luac file from which a file that is not plain comes."""
        stored = path + "c" if path.endswith(".lua") else path
        if is_core_library(path) or path.endswith(".luac"):
            return None
        if stored != path and self._app.is_file(stored):
            return stored
        if stored.endswith((".luac", ".pdi", ".pdt", ".pdv", ".pda", ".pds", ".pft")):
            return self._packed[stored][0] if stored in self._packed else None
        return None

    def blob(self, path: str) -> Blob | None:
        if self.is_plain(path):
            return self._app.blob(path)
        if self.holder(path) is None:
            return None
        return self._decompiled(path + "c") if path.endswith(".lua") else self._stored(path)

    def files(self, *, decompile: bool = True) -> dict[str, Blob]:
        found: dict[str, Blob] = {}
        for path in self._paths():
            if decompile and path.endswith(".luac"):
                found.setdefault(path[:-1], self._decompiled(path))
            else:
                found[path] = self._stored(path)
        return found

    def _paths(self) -> Iterator[str]:
        yield from self._packed
        yield from (p for p in self._app.walk() if not is_container(p) and not is_core_library(p))

    def _stored(self, path: str) -> Blob:
        return self._app.blob(path) if self._app.is_file(path) else self._packed[path][1]

    def _decompiled(self, path: str) -> Blob:
        # The folder in front keeps a name that starts with "-" from reading as an option.
        compiled = f"{_SOURCES}/{path}"
        source = compiled[:-1]
        inputs = {compiled: self._stored(path)}
        made = self._tools.run("decompiler", ["-o", source, compiled], inputs, source)
        if source not in made:
            message = f"the decompiler wrote nothing for {path}; it must take -o OUTPUT INPUT"
            raise Refusal(NO_OUTPUT, message, self._app.root)
        return made[source]


def build(sources: Mapping[str, Blob], tools: Toolbox) -> dict[str, Blob]:
    """Run pdc, and return the files of the app that it makes."""
    inputs = {f"{_SOURCES}/{path}": blob for path, blob in sources.items()}
    made = tools.run("pdc", ["-s", _SOURCES, _BUILT], inputs, _BUILT)
    app = {path[len(_BUILT) + 1 :]: blob for path, blob in made.items() if path != _BUILT}
    if not app:
        raise Refusal(NO_OUTPUT, "pdc wrote no app; it must take -s SOURCES OUTPUT")
    return app
