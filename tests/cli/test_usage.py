import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.running import COMMAND, ROOT, environment, ok, on_terminal, run, spawn
from tests.cli.samples import qmod
from tests.making import make_folder
from tests.serving import Server
from workbench import __version__
from workbench.cli import main
from workbench.cli.grammar import APP, COMMANDS
from workbench.cli.parsing import parse


def test_version_goes_to_standard_output():
    assert ok("--version").out == f"upsm-tui {__version__}\n"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_whose_examples_parse(name):
    assert name in ok("--help").out
    assert f"examples:\n  upsm-tui {name} " in ok(name, "--help").out
    for example in COMMANDS[name].examples:
        assert parse(shlex.split(example.partition(" > ")[0]))[0] is COMMANDS[name]


def test_the_reference_page_names_every_command_and_flag():
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    names = {one.name for command in (APP, *COMMANDS.values()) for one in command.arguments}
    assert [name for name in COMMANDS if f"upsm-tui {name} " not in page] == []
    assert [name for name in names if name[0] == "-" and name not in page] == []


@pytest.mark.parametrize(
    ("words", "says"),
    [
        ("check", "PATH"),
        ("check trial", 'did you mean "trail"'),
        ("check empty", "no package here"),
        ("check trail --stirct", 'did you mean "--strict"'),
        ("chek trail", 'did you mean "check"'),
        ("chek", 'did you mean "check"'),
        ("get nothing.json id", "no such file"),
        ("get trail a[", "a["),
        ("set trail version", "VALUE"),
        ("tree trail --source nowhere --json", "nowhere"),
        ("tree trail --provide minecraft", "ID=VERSION"),
        ("plan trail --side both", "client"),
        ("plan nothing", "no such path"),
        ("plan settings", "no package here"),
        ("status", "--target"),
        ("new zip thing", "qmod"),
        ("sync daily", "upsm.yaml"),
        ("trail", "needs a terminal"),
    ],
)
def test_wrong_usage_is_exit_code_2_with_advice_on_standard_error(words, says):
    qmod("trail")
    make_folder("settings", {"upsm.yaml": "version: 1\n"})
    os.mkdir("empty")
    code, out, err = run(*words.split())
    assert (code, out) == (2, "")
    assert says in err


def test_an_empty_path_does_not_mean_this_folder():
    assert run("new", "qmod", "").code == 2
    assert os.listdir() == []


def test_on_a_terminal_the_app_gets_the_path_and_the_context(here, monkeypatch):
    calls = []
    monkeypatch.setattr("workbench.cli.app.is_terminal", lambda stream: True)
    monkeypatch.setattr("workbench.tui.launch.run", lambda *a, **k: calls.append((*a, k)) or 7)
    assert run("--read-only", "--provide", "java=17", "--side", "server").code == 7
    assert calls == [
        (str(here), {"side": "server", "provide": {"java": "17"}}, {"read_only": True})
    ]


def test_flags_may_stand_between_paths():
    qmod("a")
    qmod("b")
    assert ok("tree", "a", "--json", "b").versions == {"a": "1.0.0", "b": "1.0.0"}


def test_the_demo_is_copied_even_with_no_terminal():
    result = run("--demo", "examples")
    assert result.code == 2
    assert "needs a terminal" in result.err
    assert Path("examples/upsm.yaml").is_file()


def imported_by(*words):
    script = "import sys; from workbench.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, *words], capture_output=True, text=True, env=environment()
    )
    return set(done.stdout.splitlines()[-1].split())


def test_no_command_imports_textual():
    script = (
        "import importlib, pkgutil, sys, workbench.cli as cli\n"
        "for one in pkgutil.iter_modules(cli.__path__):\n"
        "    importlib.import_module('workbench.cli.' + one.name)\n"
        "cli.main(['install', 'trail', '--target', 'headset', '--yes'])\n"
        "sys.exit('textual' in sys.modules)"
    )
    qmod("trail")
    assert subprocess.run([sys.executable, "-c", script], env=environment()).returncode == 0
    assert Path("headset/sdcard").is_dir()


def test_get_on_a_file_loads_no_format_and_no_library():
    qmod("trail")
    modules = imported_by("get", "trail/mod.json", "id")
    assert "workbench.documents" in modules
    assert not modules & {"workbench.formats", "workbench.project", "rich", "tomlkit", "shutil"}


def test_an_unforeseen_fault_leaves_a_log_and_no_traceback(monkeypatch, capsys, user_home):
    qmod("trail")
    monkeypatch.setattr("workbench.project.workspace.Workspace.problems", lambda *_: 1 / 0)
    assert main(["check", "trail", "--json"]) == 1
    out, err = capsys.readouterr()
    [log] = (user_home / "state" / "logs").iterdir()
    assert '"ok": false' in out
    assert log.name in err
    assert "Traceback" not in out + err
    assert "Traceback" in log.read_text()


def test_a_reader_that_leaves_early_causes_no_complaint():
    make_folder(".", {"big.json": {"items": list(range(100_000))}})
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "get", "big.json"], env=environment(), **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_during_a_download_ends_quietly_and_installs_nothing():
    def interrupt(request):
        process.send_signal(signal.SIGINT)
        server.closing.wait(30)

    with Server() as server:
        link = {"version": "*", "downloadIfMissing": server.put("/hooks.qmod", interrupt)}
        qmod("trail", needs={"hooks": link})
        words = [*COMMAND, "install", "trail", "--target", "headset", "--fetch", "--yes"]
        process = subprocess.Popen(
            words,
            env=environment(),
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (130, b"upsm-tui: error: interrupted [cancelled]\n")
    assert not Path("headset").exists()


def test_output_that_cannot_hold_unicode_still_gets_a_tree():
    qmod("mods/夜", needs={"hooks": "*"})
    qmod("mods/hooks")
    done = spawn("tree", "mods/夜", "--source", "mods", PYTHONIOENCODING="ascii")
    assert done.stdout.decode().splitlines() == ["\\u591c 1.0.0", "`- + hooks 1.0.0  (needs *)"]


def test_colour_follows_the_terminal_and_no_color():
    qmod("trail", version="1.0")
    assert "\x1b[31merror" in on_terminal("check", "trail")[1]
    assert "\x1b" not in on_terminal("check", "trail", NO_COLOR="1")[1]
    assert b"\x1b" not in spawn("check", "trail").stdout


def test_bash_completes_commands_and_their_flags(program):
    Path("script").write_text(ok("completion", "bash").out)

    def completions(*words):
        line = f"COMP_WORDS=(upsm-tui {' '.join(words)}); COMP_CWORD={len(words)}"
        script = f'. ./script; {line}; _shtab_upsm_tui; echo "${{COMPREPLY[@]}}"'
        return subprocess.run([program("bash"), "-c", script], capture_output=True).stdout.split()

    assert completions("outd") == [b"outdated"]
    assert completions("check", "--st") == [b"--strict"]
