import json
import os
import random
import re
from pathlib import Path

import pytest

from tests.cli.running import run
from tests.cli.samples import EVERY_FORMAT, NIGHT_PATCH, image, qmod, upsm
from tests.making import make_folder
from workbench.documents import load, parse_key, syntax_of
from workbench.errors import Refusal

EVIL = "\x1b]0;title\x07\x9b2J\u202eevil\x7f"
OBEYED = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")

posix = pytest.mark.skipif(os.name != "posix", reason="needs pipes, and any character in a name")


@posix
@pytest.mark.parametrize(
    "words",
    [
        "check .",
        "check . --json",
        "check . --format github",
        "get trail name",
        "get trail",
        "get trail --json",
        f"set trail version {EVIL}",
        f"unset trail {EVIL}",
        "tree trail",
        "tree trail --json",
        "plan trail --diff",
        "plan night.upsm --target os.pdos --diff",
        "install night.upsm --target os.pdos --yes",
        "bump night.upsm patch",
        "pack trail",
        f"check {EVIL}",
        f"check . --{EVIL}",
        f"new {EVIL} x",
    ],
)
def test_escape_codes_and_direction_overrides_are_shown_not_sent(words):
    qmod("trail", needs={EVIL: "*"}, name=EVIL, modFiles=[EVIL], **{EVIL: 1})
    files = {
        "upsminfo": f"name={EVIL}\nversion=1.0.0\nlauncherpath=Night.pdx\n",
        "Settings.gen/night.patch": NIGHT_PATCH.replace("Night mode", EVIL),
        "Launcher.pdx/\u202egnp.txt": EVIL,
    }
    make_folder(upsm(), files)
    image()
    _, out, err = run(*words.split())
    assert "evil" in out + err
    assert OBEYED.findall(out + err) == []


@posix
@pytest.mark.parametrize("make", [os.mkfifo if os.name == "posix" else None, "device"])
@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("odd/mod.json", "check odd"),
        ("odd/mod.json", "get odd/mod.json id"),
        ("odd/mod.json", "set odd id x"),
        ("odd/mod.json", "plan odd"),
        ("odd/any.toml", "set odd/any.toml a b"),
        ("odd/a.qmod", "check odd/a.qmod"),
        ("odd/a.qmod", "pack trail --output odd/a.qmod"),
        ("trail/libtrail.so", "pack trail"),
        ("trail/libtrail.so", "install trail --target headset --yes"),
        ("odd/os.pdos", "install night.upsm --target odd/os.pdos --yes"),
        ("upsm.lock", "sync daily --yes"),
    ],
)
def test_a_pipe_or_device_where_a_file_should_be_is_refused(make, path, words):
    qmod("trail")
    upsm()
    settings = "targets: {t: {path: headset}}\nprofiles: {daily: {target: t, packages: [trail]}}\n"
    make_folder(".", {"upsm.yaml": settings, "odd/keep": ""})
    Path(path).unlink(missing_ok=True)
    if make == "device":
        os.symlink(os.devnull, path)
    else:
        make(path)
    code, out, err = run(*words.split())
    assert code in (1, 2)
    assert re.search("pipe|device|symlink|regular file", out + err)
    assert not Path(path).is_file()


JUNK = [None, True, -1, 1.5, "", " ", "../..", "a\nb", "${x}", "9" * 300, [], [None], {}, {"": []}]


def keys_of(value, path=""):
    items = enumerate(value) if isinstance(value, list) else value.items()
    for name, item in items:
        key = f"{path}[{name}]" if isinstance(name, int) else f"{path}.{json.dumps(name)}"
        yield key.removeprefix(".")
        if isinstance(item, list | dict):
            yield from keys_of(item, key)


@pytest.mark.parametrize("format", EVERY_FORMAT)
def test_no_command_meets_an_unforeseen_fault_in_a_mangled_package(format, tmp_path, monkeypatch):
    make_package, _, make_target = EVERY_FORMAT[format]
    chance = random.Random(format)
    for number in range(12):
        monkeypatch.chdir(make_folder(tmp_path / str(number), {}))
        package, target = make_package(), make_target()
        names = ("info", ".json", ".toml")
        file = chance.choice(sorted(one for one in package.rglob("*") if one.name.endswith(names)))
        document = load(file.read_bytes(), syntax_of(file.name))
        key = parse_key(chance.choice(list(keys_of(document.value))))
        try:
            file.write_bytes(document.set(key, chance.choice(JUNK)).to_bytes())
        except Refusal:
            file.write_bytes(file.read_bytes()[: chance.randrange(len(document.text))])
        for words in (
            ["tree"],
            ["plan", "--diff"],
            ["install", "--target", target, "--yes"],
            ["pack"],
            ["convert", "--output", "out"],
            ["bump", "patch"],
            ["rename", "example.other"],
            ["check", "--fix"],
        ):
            assert run(words[0], package, *words[1:]).code in (0, 1, 2)
