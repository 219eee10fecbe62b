import hashlib

from tests.cli.running import ok, run
from tests.cli.samples import fabric_jar, qmod
from tests.making import contents, make_folder

CONFIG = {
    "ModId": "example.old",
    "ModName": "Old",
    "ModAuthor": "Example Studio",
    "ModVersion": "1.2.0",
    "ModDescription": "An old mod.",
    "PluginData": {"SomePlugin": {"Setting": 1}},
}


def test_a_reloaded_ii_mod_converts_and_what_is_lost_is_listed():
    before = contents(make_folder("old", {"ModConfig.json": CONFIG, "sky.dds": "sky"}))
    assert "SomePlugin" in ok("convert", "old", "--output", "new").err
    ok("check", "new")
    assert contents("new")["modfiles/sky.dds"] == b"sky"
    assert contents("old") == before
    assert run("convert", "old", "--output", "new").code == 1


def test_a_fabric_jar_becomes_index_files_that_install_it():
    jar = fabric_jar("jars/lanterns.jar", depends={"minecraft": ">=1.20"})
    ok("convert", jar, "--output", "index/lanterns")
    version = ok("get", "index/lanterns/1.0.0.json", "--json").json
    assert version["size"] == jar.stat().st_size
    assert version["hashes"]["sha256"] == hashlib.sha256(jar.read_bytes()).hexdigest()
    assert [one["id"] for one in version["relationships"]] == ["minecraft"]
    ok("install", "index/lanterns", "--source", "jars", "--target", "server", "--yes")
    assert list(contents("server").values()) == [jar.read_bytes()]


def test_a_format_with_nothing_to_convert_to_says_so():
    assert "cannot be converted" in run("convert", qmod("trail"), "--output", "x").err
