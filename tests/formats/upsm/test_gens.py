import pytest

from tests.cli.running import run
from tests.formats.upsm.samples import (
    BYTECODE,
    DECOMPILER,
    MAIN_LUA,
    STRINGS,
    SYSTEM,
    codes,
    patcher,
    pdz,
    said,
)
from tests.making import contents, make_folder
from workbench.formats.upsm.pdz import read_pdz

APP = "System/Settings.pdx"
EN = f"{APP}/en.json"
FIVE = STRINGS.replace(b"text 5", b"five")
NINE = STRINGS.replace(b"text 19", b"nine")


def test_patches_stack_and_removing_one_keeps_the_other(done, make_target):
    target = make_target()
    five = patcher("Five", "en.json", STRINGS, FIVE)
    changes = done("install", five, "--target", target)["changes"]
    assert (changes[0]["action"], changes[0]["path"]) == ("patch", EN)
    done("install", patcher("Nine", "en.json", STRINGS, NINE), "--target", target)
    assert contents(target)[EN] == FIVE.replace(b"text 19", b"nine")
    assert done("install", five, "--target", target)["changes"] == []
    done("remove", "Five", "--target", target)
    assert contents(target)[EN] == NINE


def test_a_patch_made_with_diff_creates_deletes_and_keeps_crlf(done, make_target):
    target = make_target(SYSTEM | {f"{APP}/old/gone.txt": b"x\n"})
    epoch, date = "1969-12-31 16:00:00.000000000 -0800", "2025-03-01 10:00:00.000000000 -0800"
    patch = (
        f"Binary files original/a.pdi and src/a.pdi differ\n"
        f"--- original/new one.txt\t{epoch}\n+++ src/new one.txt\t{date}\n@@ -0,0 +1 @@\n+hello\n"
        f"--- original/old/gone.txt\t{date}\n+++ src/old/gone.txt\t{epoch}\n@@ -1 +0,0 @@\n-x\n"
        f"--- original/pdxinfo\t{date}\n+++ src/pdxinfo\t{date}\n@@ -1,3 +1,3 @@\n"
        " name=Settings\r\n-version=2.6.2\r\n+version=9\r\n pdxversion=20602\r\n"
    )
    files = {"geninfo": "options=-p0\npath=src\n", "s.patch": patch}
    mod = make_folder("m", {"upsminfo": ""} | {f"Settings.gen/{n}": d for n, d in files.items()})
    done("install", mod, "--target", target)
    after = contents(target)
    assert after[f"{APP}/new one.txt"] == b"hello\n"
    assert after[f"{APP}/pdxinfo"] == b"name=Settings\r\nversion=9\r\npdxversion=20602\r\n"
    assert not any("old" in path for path in after)


@pytest.mark.parametrize(
    ("there", "code", "words"),
    [
        (b"first\n" + STRINGS, None, ""),
        (STRINGS.replace(b"text 2", b"two"), "hunk-fuzzy", "only with fuzz 1"),
        (FIVE, "hunk-applied", "already applied"),
        (STRINGS.replace(b"text 5", b"V"), "hunk-failed", 'at line 6, but finds ""key 5": "V","'),
        (STRINGS.replace(b"\n", b"\r\n"), "hunk-failed", "ends in CRLF, and the patch expects LF"),
    ],
    ids=["offset", "fuzzy", "applied", "failed", "line ends"],
)
def test_a_patch_is_tried_on_the_targets_real_content(ask, there, code, words):
    target = make_folder("os", SYSTEM | {EN: there})
    answer = ask("plan", patcher("Five", "en.json", STRINGS, FIVE), "--target", target)
    assert codes(answer) == [code] * bool(code)
    assert answer["ok"] == (code in (None, "hunk-fuzzy"))
    assert words in said(answer)
    assert all(found["line"] == 4 for found in answer["problems"])
    assert EN in [change["path"] for change in answer["changes"]]


def test_a_clash_between_two_patches_names_the_earlier_mod(ask):
    mods = [patcher(n, "en.json", STRINGS, STRINGS.replace(b"text 5", n.encode())) for n in "AB"]
    assert "A changed it first" in said(ask("plan", *mods, "--target", make_folder("os", SYSTEM)))


def test_a_patch_is_foreseen_with_no_target_and_blocked_with_no_app(ask, done):
    mod = patcher("Five", "en.json", STRINGS, FIVE, app="Setings")
    foreseen = done("plan", mod)
    assert "System/Setings.pdx/en.json" in [one["path"] for one in foreseen["changes"]]
    assert codes(foreseen) == []
    answer = ask("plan", mod, "--target", make_folder("os", SYSTEM))
    assert not answer["ok"]
    assert 'did you mean "Settings.pdx"' in said(answer)


def test_one_mod_can_patch_the_app_that_another_brings(done, make_target):
    target = make_target()
    clock = make_folder("c", {"upsminfo": "", "Clock.pdx/pdxinfo": "", "Clock.pdx/t": "12\n"})
    done("install", patcher("Day", "t", b"12\n", b"24\n", "Clock"), clock, "--target", target)
    assert contents(target)["System/Clock.pdx/t"] == b"24\n"
    done("remove", "Day", "--target", target)
    assert contents(target)["System/Clock.pdx/t"] == b"12\n"


def test_a_patch_cannot_put_a_file_under_a_file(ask):
    mod = patcher("Odd", "en.json/x", None, b"x\n")
    assert codes(ask("plan", mod, "--target", make_folder("os", SYSTEM))) == ["patch-file"]


def sleeper():
    return patcher("Sleep", "main.lua", MAIN_LUA, MAIN_LUA.replace(b"60", b"90"))


def test_compiled_lua_is_unverified_and_refused_without_the_tools(ask, make_target):
    target = make_target()
    answer = ask("install", sleeper(), "--target", target)
    assert codes(answer)[0] == "upsm-tool-needed"
    assert all(word in said(answer) for word in ("unverified", "decompiler =", "pdc =", "[tools]"))
    assert f"{APP}/main.pdz" in [change["path"] for change in answer["changes"]]
    assert contents(target) == SYSTEM


@pytest.mark.parametrize("state", ["no target", "no tools", "tools"])
def test_the_diff_shows_the_lines_of_lua_that_a_patch_changes(make_target, tools, state):
    if state == "tools":
        tools()
    target = [] if state == "no target" else ["--target", make_target()]
    shown = run("plan", sleeper(), "--diff", *target).out
    assert "-local sleep = 60\n+local sleep = 90\n" in shown


def test_compiled_lua_is_decompiled_once_patched_in_order_and_built_again(done, make_target, tools):
    log, target = tools(), make_target()
    done("plan", sleeper(), "--target", target)
    done("install", sleeper(), "--target", target)
    done("install", patcher("More", "extra.lua", None, b"more()\n"), "--target", target)
    after = contents(target)
    assert {name: blob.read() for name, blob in read_pdz(after[f"{APP}/main.pdz"], "").items()} == {
        "extra.luac": BYTECODE + b"more()\n",
        "main.luac": BYTECODE + MAIN_LUA.replace(b"60", b"90"),
        "ui/menu.luac": BYTECODE + b"menu()\n",
    }
    assert after[f"{APP}/icon.pdi"] == b"Playdate IMG\0\0\0\0pixels"
    assert log.read_text().splitlines() == [
        "-o src/main.lua src/main.luac",
        "-o src/ui/menu.lua src/ui/menu.luac",
        *["-s src built.pdx"] * 2,
    ]
    done("remove", "Sleep", "More", "--target", target)
    assert contents(target) == SYSTEM


def test_with_only_a_decompiler_the_hunks_are_tried_and_pdc_is_asked_for(ask, tools):
    tools(decompiler=DECOMPILER)
    mod = patcher("Wrong", "main.lua", b"other()\n", b"new()\n")
    answer = ask("plan", mod, "--target", make_folder("os", SYSTEM))
    assert codes(answer) == ["hunk-failed", "upsm-tool-needed"]
    assert "decompiler =" not in said(answer)


def test_a_decompiler_that_crashes_is_quoted(ask, tools):
    tools(decompiler="raise SystemExit('unknown opcode')", pdc="")
    answer = ask("plan", sleeper(), "--target", make_folder("os", SYSTEM))
    assert codes(answer) == ["tool-failed"]
    assert "unknown opcode" in said(answer)


def test_an_encrypted_container_stops_only_patches_that_need_it(ask, done):
    target = make_folder("os", SYSTEM | {f"{APP}/main.pdz": pdz(flags=0x40000000)})
    assert "encrypted" in said(ask("plan", sleeper(), "--target", target))
    done("plan", patcher("Five", "en.json", STRINGS, FIVE), "--target", target)
