import pytest

from tests.cli.running import ask, ok
from tests.formats.qmod.mods import GAME, LOADER, OLD_LOADER, files_of, manifest, needs, qmod
from tests.making import contents, make_folder

LISTS = {"lateModFiles": ["liblate.so"], "libraryFiles": ["deep/libshared.so"]}
SHARING = {"libraryFiles": ["libshared.so"]}
SHARED = f"{LOADER}/libs/libshared.so"


@pytest.fixture
def device(tmp_path):
    return tmp_path / "device"


def install(device, *words):
    return ask("install", *words, "--target", device, "--yes")


def test_each_modloader_has_its_own_folders(tmp_path):
    assert ask("plan", qmod(tmp_path, **LISTS)).paths == [
        f"{LOADER}/early_mods/libtrail.so",
        SHARED,
        f"{LOADER}/mods/liblate.so",
    ]
    assert ask("plan", qmod(tmp_path, "old", modloader=None, **LISTS)).paths == [
        f"{OLD_LOADER}/libs/libshared.so",
        f"{OLD_LOADER}/mods/libold.so",
    ]


def test_a_copy_outside_the_games_folders_is_pointed_out(tmp_path):
    copies = [
        {"name": "a.png", "destination": f"/storage/emulated/0/ModData/{GAME}/a.png"},
        {"name": "b.png", "destination": "/sdcard/Pictures/b.png"},
    ]
    answer = ask("plan", qmod(tmp_path, modFiles=[], fileCopies=copies))
    assert answer.paths == [f"sdcard/ModData/{GAME}/a.png", "sdcard/Pictures/b.png"]
    assert (answer.code, answer.found()) == (0, ["qmod-outside-game"])


def test_a_mod_for_another_game_is_refused(tmp_path, device):
    assert ask("plan", qmod(tmp_path), "--game", "com.example.other").code == 1
    install(device, qmod(tmp_path))
    before = contents(device)
    answer = install(device, qmod(tmp_path, "other", packageId="com.example.other"))
    assert answer.found() == ["qmod-wrong-game"]
    assert contents(device) == before


def test_a_mod_for_any_game_takes_it_from_elsewhere_or_asks(tmp_path):
    mod = qmod(tmp_path, packageId=None)
    assert ask("plan", mod, "--game", GAME).paths == [f"{LOADER}/early_mods/libtrail.so"]
    unknown = ask("plan", mod)
    assert (unknown.found(), len(unknown.paths)) == (["qmod-no-game"], 1)
    assert "qmod-bad-game" in ask("plan", mod, "--game", "a/b").found()


def test_the_wrong_modloader_is_refused_however_the_right_one_is_known(tmp_path, device):
    old, new = qmod(tmp_path, "old", modloader=None), qmod(tmp_path)
    refusal = ["qmod-wrong-modloader"]
    assert ask("plan", old, "--provide", "modloader=Scotland2").found() == refusal
    assert ask("plan", new, old).found() == refusal
    modded = make_folder(tmp_path / "modded", {f"{LOADER}/mods/libx.so": "x"})
    assert install(modded, old).found() == refusal
    install(device, new)
    assert install(device, old).found() == refusal


def test_a_library_goes_with_its_last_user(tmp_path, device):
    install(device, qmod(tmp_path, "a", **SHARING), qmod(tmp_path, "b", **SHARING))
    ok("remove", "a", "--target", device, "--yes")
    assert SHARED in contents(device)
    ok("remove", "b", "--target", device, "--yes")
    assert contents(device) == {}


def test_of_two_differing_libraries_the_later_wins_until_it_is_removed(tmp_path, device):
    install(device, qmod(tmp_path, "a", **SHARING))
    answer = install(device, qmod(tmp_path, "b", files={"libshared.so": "new"}, **SHARING))
    assert (answer.code, answer.found()) == (0, ["file-conflict"])
    assert contents(device)[SHARED] == b"new"
    ok("remove", "b", "--target", device, "--yes")
    assert contents(device)[SHARED] == b"libshared.so"


def test_two_differing_binaries_with_one_name_block_the_install(tmp_path):
    other = qmod(tmp_path, "other", "2.0.0", modFiles=["libtrail.so"])
    assert ask("plan", qmod(tmp_path), other).found("error") == ["file-conflict"]


def test_a_template_and_an_unbuilt_folder_are_previewed_but_not_installed(tmp_path, device):
    values = manifest("${mod_id}", "${version}", modloader=None, modFiles=["${binary}"])
    template = install(device, make_folder(tmp_path / "t", {"mod.template.json": values}))
    assert (template.code, template.paths) == (1, [f"{LOADER}/early_mods/${{binary}}"])
    unbuilt = install(device, make_folder(tmp_path / "u", {"mod.json": manifest()}))
    assert (unbuilt.found("error")[0], len(unbuilt.paths)) == ("file-missing", 1)
    assert not device.exists() or contents(device) == {}


RECORDS = [f"sdcard/QuestPatcher/{GAME}/installedMods", f"sdcard/ModData/{GAME}/Packages/1.40_7"]


def put_by_another(device, records, id, enabled=True):
    files = files_of(manifest(id, modFiles=[f"lib{id}_1.so"], **SHARING))
    make_folder(device / records / id, files)
    make_folder(device, {SHARED: "libshared.so"})
    if enabled:
        make_folder(device, {f"{LOADER}/early_mods/lib{id}_1.so": "theirs"})


@pytest.mark.parametrize("records", RECORDS)
@pytest.mark.parametrize("enabled", [True, False])
def test_another_installers_mod_meets_a_dependency_if_enabled(tmp_path, device, records, enabled):
    put_by_another(device, records, "hooks", enabled)
    answer = install(device, qmod(tmp_path, dependencies=needs("hooks", "^1.0.0")))
    assert (answer.code == 0) is enabled
    assert answer.paths == [f"{LOADER}/early_mods/libtrail.so"]


@pytest.mark.parametrize("records", RECORDS)
def test_replacing_another_installers_mod_spares_shared_files(tmp_path, device, records):
    put_by_another(device, records, "hooks")
    put_by_another(device, records, "sabers")
    make_folder(device / records, {"broken/mod.json": "{", "empty/readme": ""})
    before = contents(device)
    assert install(device, qmod(tmp_path, "hooks", "2.0.0")).code == 0
    gone = before.keys() - contents(device).keys()
    assert {f"{LOADER}/early_mods/libhooks_1.so", f"{records}/hooks/mod.json"} <= gone
    assert all("hooks" in path for path in gone)
    ok("undo", "--target", device, "--yes")
    assert contents(device) == before


def test_a_modloader_that_does_not_exist_is_named(tmp_path):
    answer = ask("plan", qmod(tmp_path), "--provide", "modloader=Scotland")
    assert 'no modloader "Scotland"' in answer.said("qmod-wrong-modloader")


def test_each_game_on_a_device_has_its_own_modloader_and_dependencies(tmp_path, device):
    other, flags = {"packageId": "org.other.game"}, ("--game", "org.other.game")
    install(device, qmod(tmp_path, "hooks"))
    user = qmod(tmp_path, dependencies=needs("hooks", "*"), **other)
    assert install(device, user, *flags).found("error") == ["qmod-wrong-game"]
    assert install(device, qmod(tmp_path, "old", modloader=None, **other), *flags).code == 0
