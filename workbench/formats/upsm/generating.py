"""Takes an app out of a target to be edited, and turns the edits into a .gen folder."""

from workbench.documents import create
from workbench.errors import USAGE, Code, Refusal, UsageError
from workbench.files.blob import BytesBlob
from workbench.files.paths import confine, escape_route
from workbench.files.tree import Tree
from workbench.formats.litter import is_litter
from workbench.formats.upsm import unpacking
from workbench.formats.upsm.composing import target_problems
from workbench.formats.upsm.fields import SYSTEM
from workbench.formats.upsm.gens import NO_APP
from workbench.limits import MIB, PATCH_BYTES, TOO_LARGE
from workbench.model.layout import Toolbox
from workbench.model.problem import Problem, has_errors, problem
from workbench.model.proposal import Proposal
from workbench.model.wording import counted, did_you_mean, listed
from workbench.patching.diffing import file_patch, is_binary

NO_CHANGES = Code("gen-no-changes", "error", "The two folders given to gen do not differ.")
BINARY_CHANGED = Code(
    "gen-binary", "warning", "A binary file differs, so its bytes go in the patch."
)
UNPATCHABLE = Code("gen-unpatchable", "error", "A file differs that no .gen patch can change.")
LITTER_LEFT_OUT = Code("gen-litter", "note", "An editor's or system's own file is left out.")

_GENINFO = {"options": "-s -p1 -d src/", "path": "src/"}


def extract(app: str, target: Tree, tools: Toolbox) -> Proposal:
    name = (
        confine(app).removeprefix(f"{SYSTEM}/").removesuffix(".gen").removesuffix(".pdx") + ".pdx"
    )
    title = f"extract {name}"
    if has_errors(faults := tuple(target_problems(target))):
        return Proposal(title, problems=faults)
    if not target.is_folder(f"{SYSTEM}/{name}"):
        apps = [one for one in target.entries(SYSTEM) if one.endswith(".pdx")]
        hint = did_you_mean(name, apps) or f"; it has {listed(apps) or 'no apps'}"
        raise Refusal(NO_APP, f"the target has no {SYSTEM}/{name}{hint}", target.root)
    unpacked = unpacking.Unpacked(target.sub(f"{SYSTEM}/{name}"), tools)
    files = unpacked.files(decompile=tools.has("decompiler"))
    problems = []
    if compiled := sum(path.endswith(".luac") for path in files):
        message = (
            f"{counted(compiled, 'Lua file')} stayed compiled (.luac); to get source that a patch "
            f"can change, {unpacking.setup_advice('decompiler')}"
        )
        problems.append(problem(unpacking.TOOL_NEEDED, message, severity="warning"))
    return Proposal(title, files=files, problems=tuple(problems))


def gen(original: Tree, modified: Tree, name: str) -> Proposal:
    app = name.removesuffix(".gen")
    if app in (name, ""):
        raise UsageError(
            USAGE, f'name the output after the app, as in "Settings.gen", not "{name}"'
        )
    before, after = set(original.walk()), set(modified.walk())
    sections: list[bytes] = []
    problems: list[Problem] = []
    for path in sorted(before | after):
        old = original.blob(path) if path in before else None
        new = modified.blob(path) if path in after else None
        if old and new and old.same_as(new):
            continue
        where = (modified if new else original).locate(path)
        if is_litter(path):
            problems.append(problem(LITTER_LEFT_OUT, f"{path} is left out of the patch", where))
        elif why := _unpatchable(path, original, modified):
            problems.append(problem(UNPATCHABLE, f"{path} differs, but {why}", where))
        else:
            old_bytes, new_bytes = old.read() if old else None, new.read() if new else None
            sections.append(file_patch(path, old_bytes, new_bytes))
            if is_binary(old_bytes or b"") or is_binary(new_bytes or b""):
                message = (
                    f"the binary file {path} differs, so its bytes are in the patch; "
                    "opening the patch in an editor may damage it"
                )
                problems.append(problem(BINARY_CHANGED, message, where))
    patch = b"".join(sections)
    if len(patch) > PATCH_BYTES:
        message = f"the patch would pass the limit of {PATCH_BYTES // MIB} MiB; ship a whole app"
        problems.append(problem(TOO_LARGE, message, modified.root))
    if not patch and not has_errors(problems):
        message = f"{original.name} and {modified.name} hold the same files; edit the copy first"
        problems.append(problem(NO_CHANGES, message, modified.root))
    files = {
        "geninfo": BytesBlob(create("keyvalue", _GENINFO).to_bytes()),
        f"{app}.patch": BytesBlob(patch),
    }
    title = f"make {name}, a patch to {counted(len(sections), 'file')}"
    return Proposal(title, files=files, problems=tuple(problems))


def _unpatchable(path: str, original: Tree, modified: Tree) -> str:
    if unpacking.is_container(path) or path.endswith(".luac"):
        return "a patch sees compiled code only as Lua source; start from upsm-tui extract"
    if unpacking.is_core_library(path):
        return "CoreLibs is removed before a patch is applied; change another file"
    if original.is_folder(path) or modified.is_folder(path):
        return "a patch cannot put a folder in a file's place; use another name"
    if escape_route(path) or "\\" in path:
        return "its name would mean something else on Windows; rename it"
    return ""
