"""Writes the reference pages from the tables in the code: `python docs/generate.py`."""

import pkgutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

import workbench
from workbench.errors import Code
from workbench.formats.registry import NAMES, format_named
from workbench.model import fields
from workbench.model.fields import Choice, ListOf, MapOf, OneOf, Shape, Table
from workbench.project.config import CONFIG
from workbench.project.settings import SETTINGS
from workbench.project.values import as_text
from workbench.tui.actions import ACTIONS, SCOPES

DOCS = Path(__file__).parent
NOTICE = "<!-- Made by docs/generate.py. Change the tables in the code, not this page. -->"


def row(*cells: str) -> str:
    escaped = (cell.replace("|", "\\|").replace("<", "\\<") for cell in cells)
    return f"| {' | '.join(escaped)} |"


def heading(*names: str) -> list[str]:
    return [row(*names), row(*["---"] * len(names))]


def type_of(shape: Shape) -> str:
    match shape:
        case Choice():
            return ", ".join(f"`{value}`" for value in shape.values)
        case ListOf():
            return f"list of ({type_of(shape.item)})"
        case MapOf():
            return f"table of ({type_of(shape.value)})"
        case OneOf():
            return " or ".join(dict.fromkeys(map(type_of, shape.shapes)))
    return fields.describe(shape).removeprefix("a ")


def field_rows(shape: Shape, key: str, seen: dict[Table, str]) -> Iterator[str]:
    match shape:
        case OneOf():
            for one in shape.shapes:
                yield from field_rows(one, key, seen)
        case ListOf():
            yield from field_rows(shape.item, f"{key}[]", seen)
        case MapOf():
            yield from field_rows(shape.value, f"{key}.*", seen)
        case Table() if shape in seen:
            yield row(f"`{key}.…`", "", "", f"The same fields as `{seen[shape]}`.")
        case Table():
            seen[shape] = key
            for field in shape.fields:
                name = f"{key}.{field.name}".lstrip(".")
                absent = field.required or ""
                if field.default is not None:
                    absent = f"`{as_text(field.default)}`"
                also = "".join(f" Also spelt `{alias}`." for alias in field.aliases)
                yield row(f"`{name}`", type_of(field.shape), absent, field.help + also)
                yield from field_rows(field.shape, name, seen)


def fields_page(title: str, guide: str, tables: dict[str, Table]) -> list[str]:
    lines = [f"# {title}: fields", "", f"See also [the guide]({guide})."]
    for name, table in tables.items():
        lines += ["", f"## {name}", "", *heading("Key", "Type", "If absent", "Meaning")]
        lines += field_rows(table, "", {})
    return lines


def all_codes() -> list[Code]:
    names = (one.name for one in pkgutil.walk_packages(workbench.__path__, "workbench."))
    modules = [import_module(name) for name in names if not name.endswith("__main__")]
    return sorted({one for module in modules for one in vars(module).values() if type(one) is Code})


def codes_page() -> list[str]:
    return [
        "# Problem codes",
        "",
        "Codes are stable. The severity is the usual one: a missing file, say, is an error in",
        "an archive and a warning in a source folder, where it may not be built yet.",
        "",
        *heading("Code", "Severity", "Meaning"),
        *(row(f"`{code.name}`", code.severity, code.meaning) for code in all_codes()),
    ]


def keys_page() -> list[str]:
    lines = [
        "# Keys",
        "",
        "`?` shows these in the app, and the palette (`ctrl+p`) runs any action, with or without a",
        "key. To change one, give its name under `[keys]` in [config.toml](../workspace.md):",
        "",
        "```toml",
        "[keys]",
        'install = "I f9"   # several keys, with spaces between',
        'quit = "ctrl+q"',
        "```",
    ]
    for scope, title in SCOPES.items():
        if actions := [action for action in ACTIONS if action.scope == scope]:
            lines += ["", f"## {title}", "", *heading("Keys", "Action", "Name")]
            for action in actions:
                keys = " ".join(f"`{key}`" for key in action.keys.split())
                lines.append(row(keys, action.title, f"`{action.id}`"))
    return lines


def pages() -> dict[Path, str]:
    own = {"upsm.yaml": SETTINGS, "config.toml": CONFIG}
    made = {
        "problems": codes_page(),
        "keys": keys_page(),
        "workspace": fields_page("Workspace and configuration", "../workspace.md", own),
    }
    for format in map(format_named, NAMES):
        guide = f"../formats/{format.name}.md"
        made[format.name] = fields_page(format.title, guide, dict(format.tables))
    return {
        DOCS / "reference" / f"{name}.md": "\n".join((NOTICE, "", *lines, ""))
        for name, lines in made.items()
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())
