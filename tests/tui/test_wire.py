"""Shortened frames must leave a terminal showing what the full ones would."""

import json
import random
import sys

from tests.terminal import Terminal, wait_until
from workbench.tui.drawing.wire import Wire

# The app, also writing each frame in full to the file named last.
MIRRORED = """
import sys
from workbench.cli import main
from workbench.tui.drawing.wire import Wire
log, shorten = open(sys.argv.pop(), "ab", buffering=0), Wire.shorten
Wire.shorten = lambda wire, frame: (log.write(frame.encode()), shorten(wire, frame))[1]
sys.exit(main())
"""


def line(row, *spans, column=1):
    return f"\x1b[{row};{column}H" + "".join(f"\x1b[{codes}m{text}\x1b[0m" for text, codes in spans)


def test_what_the_terminal_shows_is_not_sent_again():
    wire = Wire()
    wire.shorten(line(1, ("|", "31"), ("  name      ", "32"), ("|", "31")))
    changed = line(1, ("|", "31"), ("  id        ", "32"), ("|", "31"))
    assert wire.shorten(changed) == "\x1b[0;32m\x1b[1;4Hid  \x1b[0m"
    assert wire.shorten(changed) == ""


def test_each_colour_is_named_once_a_frame():
    frame = "\n".join(line(row, ("key", "31"), ("value", "1;32")) for row in range(1, 20))
    sent = Wire().shorten(frame)
    assert (sent.count("31m"), sent.count("1;32m"), sent.count("value")) == (1, 1, 19)


def test_wide_text_goes_as_it_is_and_the_rest_of_its_row_is_not_trusted():
    wire, edge = Wire(), line(1, ("|", "31"), column=9)
    wire.shorten(edge)
    for text in ("日本語", "e\u0301"):
        wide = line(1, (text, "32"))
        assert wire.shorten(wide) == wide
        assert "|" in wire.shorten(edge)


def test_a_frame_with_other_codes_passes_untouched():
    wire, plain = Wire(), line(1, ("name", "31"))
    wire.shorten(plain)
    assert wire.shorten("\x1b[1;1H\x1b[2J") == "\x1b[1;1H\x1b[2J"
    assert "name" in wire.shorten(plain)


def test_a_real_terminal_ends_up_with_the_same_cells(program, tmp_path):
    names = ["hooks", "日本語のモッド", "cafe\u0301", "a-much-longer-name-than-the-others", "ui"]
    manifest = {"_QPVersion": "1.2.0", "id": "long", "name": "Long", "version": "1.0.0"}
    manifest["dependencies"] = [
        {"id": f"{names[n % 5]}{n}", "version": "^1.0.0"} for n in range(30)
    ]
    (file := tmp_path / "mod.json").write_text(json.dumps(manifest, indent=2))
    (editor := tmp_path / "edit.sh").write_text('echo scribbled; touch "$0.ran"\n')
    (log := tmp_path / "frames").write_text("\x1b[?1049h\x1b[?7l")
    app = ["env", "COLORTERM=truecolor", f"EDITOR=sh {editor}", sys.executable, "-c", MIRRORED]
    with (
        Terminal(program("tmux"), [*app, file, log], (120, 40)) as real,
        Terminal(program("tmux"), ["tail", "-c", "+1", "-f", log], (120, 40)) as mirror,
    ):

        def agree():
            wait_until(
                lambda: real.screen("-e") == mirror.screen("-e"),
                lambda: real.screen() + mirror.screen(),
            )

        def wander():
            for key in chance.choices([*"jjjjjjllkz2", "PageDown", "PageUp", "Tab"], k=30):
                real.keys(key)
                agree()

        chance = random.Random(1)
        real.shows("missing")
        wander()
        for width, height in ((80, 24), (160, 48), (120, 40)):
            for terminal in (mirror, real):
                terminal.run("resize-window", "-x", width, "-y", height)
            wait_until(lambda: "Help" in real.screen().splitlines()[-1])
            wander()
        real.keys("2", "e")
        wait_until((tmp_path / "edit.sh.ran").exists)
        real.shows("Metadata")
        wander()
