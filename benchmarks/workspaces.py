"""Makes the large workspaces that the benchmarks open."""

import json
from pathlib import Path


def write(path: Path, content: str | dict) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content if isinstance(content, str) else json.dumps(content, indent=2))


def many_packages(root: Path, count: int) -> Path:
    """A fifth in each format. Each needs up to two earlier ones, and the first is a launcher."""
    for number in range(count // 5):
        needs = sorted({number // 2, number // 3} - {number})
        for make in (_upsm, _cargo, _reloaded, _qmod, _minecraft):
            make(root / make.__name__[1:] / f"mod{number:05}", number, needs)
    return root


def _upsm(folder: Path, number: int, needs: list[int]) -> None:
    info = f"name=App {number}\nversion=1.0.0\nauthor=Example Studio\ndescription=One of many.\n"
    role = {0: "launcherpath=Night.pdx\n", 1: "loader=true\n"}.get(number, "")
    write(folder / "upsminfo", info + role)
    bundle = "Launcher.pdx" if role else f"App{number}.pdx"
    write(folder / bundle / "pdxinfo", f"name=Mod {number}\nbundleID=org.example.mod{number}\n")


def _cargo(folder: Path, number: int, needs: list[int]) -> None:
    dependencies = "".join(f'mod{n:05} = {{ path = "../mod{n:05}" }}\n' for n in needs)
    write(
        folder / "Cargo.toml",
        f'[package]\nname = "{folder.name}"\nversion = "1.0.0"\nedition = "2021"\n'
        f'description = "One of many."\n\n[dependencies]\n{dependencies}\n'
        f'[package.metadata.playdate]\nbundle-id = "org.example.mod{number}"\nbuild-number = 1\n',
    )


def _reloaded(folder: Path, number: int, needs: list[int]) -> None:
    source = '[Dependencies.UpdateData.GitHub]\nUserName = "example"\nRepositoryName = "mod"\n'
    dependencies = "".join(
        f'\n[[Dependencies]]\nId = "game.skin.mod{n}.ex"\n{source}' for n in needs
    )
    write(
        folder / "package.toml",
        f'Id = "game.skin.mod{number}.ex"\nName = "Mod {number}"\nAuthor = "Example Studio"\n'
        f'Summary = "One of many."\nVersion = "1.0.0"\nLicenseId = "MIT"\n{dependencies}',
    )


def _qmod(folder: Path, number: int, needs: list[int]) -> None:
    manifest = {"_QPVersion": "1.2.0", "name": f"Mod {number}", "id": f"mod{number}"}
    manifest |= {"author": "Example Studio", "version": "1.0.0", "packageId": "org.example.game"}
    dependencies = [{"id": f"mod{n}", "version": "^1.0.0"} for n in needs]
    write(folder / "mod.json", manifest | {"modFiles": ["mod.so"], "dependencies": dependencies})
    write(folder / "mod.so", "")


def _minecraft(folder: Path, number: int, needs: list[int]) -> None:
    manifest = {"schemaVersion": 1, "id": f"mod{number}", "version": "1.0.0"}
    depends = {f"mod{n}": ">=1.0" for n in needs}
    write(folder / "fabric.mod.json", manifest | {"name": f"Mod {number}", "depends": depends})


def long_diff(root: Path, lines: int) -> Path:
    """A package whose last file is new, and so shows as a diff of that many lines."""
    _reloaded(root, 0, [])
    write(root / "z" / "long.txt", "".join(f"line {n} of a long file\n" for n in range(lines)))
    return root


def long_form(root: Path) -> Path:
    """A manifest whose form is many pages long, of nested tables and values of every length."""
    words = ["hooks", "custom-types", "song-loader", "ui", "configuration-utilities", "paper"]
    dependencies = [
        {
            "id": (name := f"{words[number % len(words)]}{number}"),
            "version": f"^{number}.{number % 7}.0",
            "downloadIfMissing": f"https://example.org/{name}/releases/{name}.qmod",
        }
        for number in range(30)
    ]
    _qmod(root, 0, [])
    write(
        root / "mod.json",
        json.loads((root / "mod.json").read_text()) | {"dependencies": dependencies},
    )
    return root
