import re
import shlex
import subprocess

from tests.cli.running import COMMAND, ROOT, environment, run
from tests.making import contents


def test_the_guides_commands_lead_from_an_empty_folder_to_an_archive(program):
    run("--demo", "demo")
    guide = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"```sh\n(.*?)```", guide, re.DOTALL))
    define = f'upsm-tui() {{ {shlex.join(COMMAND)} "$@"; }}\n'
    done = subprocess.run(
        [program("bash"), "-ec", define + script], env=environment(), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert set(contents("dist/trail.qmod")) == {"mod.json", "libtrail.so"}
    assert contents("headset") == {}
    for shown in re.findall(r"```text\n(.*?)```", guide, re.DOTALL):
        for line in shown.splitlines():
            assert line in done.stdout + done.stderr
