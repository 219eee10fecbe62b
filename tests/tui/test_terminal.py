"""The real program in real terminals: tmux, screen, and SSH on loopback."""

import getpass
import os
import re
import shlex
import signal
import socket
import subprocess
import sys

import pytest

from tests.terminal import APP, Terminal, wait_until
from workbench.project.keeping import kept_drafts

INFO = "upsm/night.upsm/upsminfo"
TYPE_DUSK = ("j", "j", "j", "j", "Enter", "C-u", "Dusk.pdx")


@pytest.fixture
def tmux(program):
    return program("tmux")


def recording_its_pid(file, command):
    return ["sh", "-c", f"echo $$ > {shlex.quote(str(file))}; exec {shlex.join(map(str, command))}"]


def draft_is_kept():
    return any(b"Dusk.pdx" in one.draft.content for one in kept_drafts()[0])


def test_changing_launcherpath_moves_the_launcher_before_any_save(tmux, demo):
    before = (demo / INFO).read_text().splitlines()
    with Terminal(tmux, [*APP, demo]) as terminal:
        terminal.shows("System/Launchers/Night.pdx")
        terminal.keys(*TYPE_DUSK)
        assert "Launchers/Night.pdx" not in terminal.shows("System/Launchers/Dusk.pdx")
        assert (demo / INFO).read_text().splitlines() == before
        terminal.keys("Enter", "C-s")
        terminal.shows("Saved")
        terminal.keys("q")
        terminal.shows("ended with 0")
    after = (demo / INFO).read_text().splitlines()
    changed = [pair for pair in zip(before, after, strict=True) if pair[0] != pair[1]]
    assert changed == [("launcherpath=Night.pdx", "launcherpath=Dusk.pdx")]


def test_a_small_terminal_gets_tabs_and_a_resize_brings_the_panes(tmux, demo):
    with Terminal(tmux, [*APP, demo], (80, 24)) as terminal:
        assert "Night mode" not in terminal.shows("4 Preview")
        terminal.run("resize-window", "-x", 160, "-y", 48)
        terminal.shows("Night mode")


@pytest.mark.parametrize(
    ("setting", "forbidden"),
    [("NO_COLOR=1", r"[\[;](3[0-8]|4[0-8]|9\d|10\d)[;m]"), ("TERM=xterm", r"[34]8;[25];")],
)
def test_colour_keeps_to_what_the_terminal_allows(tmux, demo, setting, forbidden):
    with Terminal(tmux, ["env", "-u", "COLORTERM", setting, *APP, demo]) as terminal:
        terminal.shows("Night mode")
        codes = "".join(re.findall(r"\x1b\[[\d;]*m", terminal.screen("-e")))
    assert re.search(r"[\[;]7[;m]", codes), "the cursor shows in reverse video"
    assert not re.search(forbidden, codes)


def test_it_works_inside_screen(tmux, demo, program, tmp_path):
    (sockets := tmp_path / "sockets").mkdir(mode=0o700)
    command = [
        "env",
        f"SCREENDIR={sockets}",
        "LC_ALL=C.UTF-8",
        program("screen"),
        "-U",
        "-c",
        "/dev/null",
    ]
    with Terminal(tmux, [*command, *APP, demo]) as terminal:
        terminal.shows("Night mode")
        terminal.keys(*TYPE_DUSK)
        terminal.shows("System/Launchers/Dusk.pdx")
        terminal.keys("Enter", "q", "d")
        terminal.shows("ended with 0")


def test_a_value_is_copied_through_osc_52(tmux, demo):
    with Terminal(tmux, [*APP, demo]) as terminal:
        terminal.run("set", "-s", "set-clipboard", "on")
        terminal.shows("Night mode")
        terminal.keys("y")
        wait_until(lambda: terminal.run("list-buffers"))
        assert terminal.run("show-buffer") == "Night Launcher"


def test_the_editor_opens_at_the_cursors_line_and_its_change_is_read(tmux, demo, tmp_path):
    (script := tmp_path / "edit.sh").write_text('printf "url=https://example.org/$1\\n" >> "$2"\n')
    with Terminal(tmux, ["env", f"EDITOR=sh {script}", *APP, demo]) as terminal:
        terminal.shows("Night mode")
        terminal.keys("j", "j", "e")
        terminal.shows("https://example.org/+3")


@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM"])
def test_an_edit_survives_being_killed(tmux, demo, tmp_path, name):
    with Terminal(tmux, recording_its_pid(tmp_path / "pid", [*APP, demo])) as terminal:
        terminal.shows("Night mode")
        terminal.keys(*TYPE_DUSK)
        wait_until(draft_is_kept)
        os.kill(int((tmp_path / "pid").read_text()), getattr(signal, name))
        terminal.shows(f"ended with {128 + getattr(signal, name)}")
    with Terminal(tmux, [*APP, demo]) as terminal:
        terminal.shows("Restore unsaved edits?")
        terminal.keys("y")
        terminal.shows("System/Launchers/Dusk.pdx")


def test_an_unexpected_exception_restores_the_terminal_and_keeps_the_drafts(tmux, demo, user_home):
    fault = (
        "import sys, workbench.cli, workbench.tui.flows.screen as screen;"
        "screen.zoom = lambda bench: 1 / 0; sys.exit(workbench.cli.main())"
    )
    with Terminal(tmux, [sys.executable, "-c", fault, demo]) as terminal:
        terminal.shows("Night mode")
        terminal.keys(*TYPE_DUSK, "Enter", "z")
        terminal.shows("ended with 1")
        said = terminal.screen("-J")
        assert terminal.run("display", "-p", "#{alternate_on} #{mouse_any_flag}").split() == [
            "0",
            "0",
        ]
    (log,) = (user_home / "state").rglob("*.log")
    assert "Traceback" not in said
    assert str(log) in said
    assert "ZeroDivisionError" in log.read_text()
    assert draft_is_kept()


def test_the_app_leaves_when_its_terminal_goes_without_a_signal(demo):
    ours, theirs = pytest.importorskip("pty").openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([*APP, demo], start_new_session=True, **streams) as process:
        try:
            os.close(theirs)
            seen = b""
            while b"Metadata" not in seen:
                seen += os.read(ours, 65536)
            os.close(ours)
            assert process.wait(30) == 128 + signal.SIGHUP
        finally:
            process.kill()


@pytest.fixture
def ssh(program, tmp_path, monkeypatch):
    """The command that logs in to a private sshd on loopback."""
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}:/usr/sbin")
    sshd, client = program("sshd"), program("ssh")
    for name in ("host", "user"):
        keygen = [program("ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / name]
        subprocess.run(keygen, check=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (tmp_path / "sshd_config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {tmp_path}/host\nPidFile none\n"
        # Without PAM, root's locked password bars it; with PAM, only root can open a login.
        f"UsePAM {'yes' if os.geteuid() == 0 else 'no'}\n"
        f"AuthorizedKeysFile {tmp_path}/user.pub\nStrictModes no\nPasswordAuthentication no\n"
        "KbdInteractiveAuthentication no\n"
    )
    command = [sshd, "-f", tmp_path / "sshd_config"]
    if (tried := subprocess.run([*command, "-t"], capture_output=True, text=True)).returncode:
        pytest.skip(f"sshd cannot start here: {tried.stderr.strip()}")
    (tmp_path / "known").write_text(f"[127.0.0.1]:{port} {(tmp_path / 'host.pub').read_text()}")

    def listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([*command, "-D"]) as server:
        try:
            wait_until(listening)
            login = [client, "-tt", "-F", "none", "-i", tmp_path / "user", "-p", str(port)]
            login += ["-o", f"UserKnownHostsFile={tmp_path}/known", "-o", "IdentityAgent=none"]
            login += ["-o", "BatchMode=yes", f"{getpass.getuser()}@127.0.0.1"]
            tried = subprocess.run([*login, "true"], stdin=subprocess.DEVNULL, capture_output=True)
            if tried.returncode and os.geteuid() != 0:
                pytest.skip("on this system an sshd that is not root cannot give out a terminal")
            yield login
        finally:
            server.terminate()


def test_an_edit_survives_a_cut_ssh_connection(tmux, ssh, demo, tmp_path, user_home):
    app = ["env", f"UPSM_TUI_HOME={user_home}", "LC_ALL=C.UTF-8", *APP, demo]
    remote = shlex.join(recording_its_pid(tmp_path / "app", app))
    with Terminal(tmux, recording_its_pid(tmp_path / "client", [*ssh, remote])) as terminal:
        terminal.shows("Night mode")
        terminal.keys(*TYPE_DUSK)
        wait_until(draft_is_kept)
        os.kill(int((tmp_path / "client").read_text()), signal.SIGKILL)
        state = ["ps", "-o", "stat=", "-p", (tmp_path / "app").read_text().strip()]
        wait_until(lambda: subprocess.run(state, capture_output=True).stdout[:1] in (b"", b"Z"))
    with Terminal(tmux, [*ssh, remote]) as terminal:
        terminal.shows("Restore unsaved edits?")
        terminal.keys("y", "C-s")
        terminal.shows("Saved")
    assert b"launcherpath=Dusk.pdx" in (demo / INFO).read_bytes()
