"""fabric.mod.json, in a source tree or a jar."""

import json

import pytest

from tests.cli.running import ask, run
from tests.formats.minecraft.samples import FULL_MOD, jar, jar_bytes, mod_json, read, source
from tests.formats.trying import call_every_hook, findings, packages_at, problems_at, spoilt
from tests.making import contents, make_folder, make_zip
from workbench.formats.registry import relations_of
from workbench.model.context import Context


def kinds(folder):
    [mod] = packages_at(folder)
    return [(one.id, one.kind) for one in relations_of(mod, Context()).dependencies]


def test_a_mod_that_uses_every_field_is_clean(tmp_path):
    assert problems_at(source(tmp_path, FULL_MOD)) == []


def test_a_jar_opens_but_cannot_be_edited(tmp_path):
    path = jar(tmp_path, "lamps")
    before = path.read_bytes()
    assert run("get", path, "version").out == "1.0.0\n"
    assert run("set", path, "version", "2.0.0").code == run("bump", path, "patch").code == 1
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        (">=>=1.20", ">=1.20"),
        (">= 1.0", ">=1.0"),
        ("1.19.x || >=1.20 <1.21", ["1.19.x", ">=1.20 <1.21"]),
        (["1.18", "1.19||1.20"], ["1.18", "1.19", "1.20"]),
        ("[1.19,1.21)", ">=1.19 <1.21"),
        ("(,2]", "<=2"),
        (">=1.0, <2.0", ">=1.0 <2.0"),
        ("1.19 - 1.20", ">=1.19 <=1.20"),
        (">=1.17.x", ">=1.17-"),
        (">=1.21 <=1.20", ">=1.20 <=1.21"),
        (">=v1.2", ">=1.2"),
    ],
)
def test_a_range_that_fabric_misreads_is_mended(tmp_path, wrong, right):
    folder = source(tmp_path, mod_json("lamps", depends={"wires": wrong}))
    assert len(findings(folder)) == 1
    assert run("check", folder, "--fix", "--strict").code == 0
    assert read(folder / "fabric.mod.json")["depends"]["wires"] == right


@pytest.mark.parametrize(
    ("values", "severity", "code"),
    [
        ({"id": "My Mod"}, "error", "minecraft-bad-id"),
        ({"version": ""}, "error", "bad-value"),
        ({"version": "1.1.8a"}, "warning", "fabric-opaque-version"),
        ({"version": "0.5.1-b"}, "note", "fabric-accidental-prerelease"),
        ({"schemaVersion": 2}, "error", "bad-value"),
        ({"environment": "both"}, "error", "bad-value"),
        ({"requires": {"wires": "*"}}, "warning", "fabric-other-schema"),
        ({"depends": {"Wires": "*"}}, "error", "minecraft-bad-id"),
        ({"depends": {"wires": "1.19,1.20"}}, "error", "bad-range"),
        ({"suggests": {"wires": "1 || 2"}}, "warning", "bad-range"),
        ({"suggests": {"wires": ">"}}, "error", "bad-range"),
        ({"depends": {"wires": []}}, "warning", "minecraft-dead-range"),
        ({"depends": {"wires": ">=1.1.8a"}}, "warning", "minecraft-dead-range"),
    ],
)
def test_each_mistake_is_reported_once(tmp_path, values, severity, code):
    found = problems_at(source(tmp_path, mod_json("lamps") | values))
    assert [(one.severity, one.code) for one in found] == [(severity, code)]


def test_placeholders_are_fine_in_a_source_tree_but_not_in_a_jar(tmp_path):
    values = mod_json("${id}", "${version}", depends={"wires": ">=${low} <${high}"})
    assert problems_at(source(tmp_path / "src", values)) == []
    assert findings(make_zip(tmp_path / "a.jar", {"fabric.mod.json": values})) == [
        ("error", "fabric-unfilled"),
        ("warning", "fabric-unfilled"),
        ("error", "fabric-unfilled"),
    ]


def test_a_match_with_a_placeholder_is_unknown_and_not_a_failure(tmp_path):
    source(tmp_path / "a", mod_json("lamps", depends={"wires": ">=2", "${other}": "*"}))
    source(tmp_path / "b", mod_json("wires", "${version}"))
    outcome = ask("tree", tmp_path)
    assert outcome.code == 0 and "match-unknown" in outcome.codes


def test_a_jar_must_hold_the_files_that_it_names(tmp_path):
    path = jar(tmp_path, "lamps", accessWidener="a.aw", icon={"16": "i.png"}, mixins=["m.json"])
    assert findings(path) == [("error", "file-missing"), *[("warning", "file-missing")] * 2]


def test_the_loader_takes_a_mark_and_raw_line_breaks_but_no_comment(tmp_path):
    text = json.dumps(mod_json("lamps", description="a b"))
    assert findings(source(tmp_path / "a", "\ufeff" + text.replace("a b", "a\nb"))) == []
    assert findings(source(tmp_path / "b", "// lamps\n" + text)) == [("error", "unportable")]


def test_repeated_dependencies_add_up(tmp_path):
    text = json.dumps(mod_json("aa", depends={"bb": "*"}))[:-1]
    text += ', "depends": {"cc": ">1", "cc": "<3"}}'
    assert kinds(source(tmp_path, text)) == [(id, "required") for id in ("bb", "cc", "cc")]


def test_schema_0_gives_two_keys_other_meanings(tmp_path):
    keys = {"requires": {"aa": "*"}, "recommends": {"bb": "*"}, "conflicts": {"cc": "*"}}
    folder = source(
        tmp_path,
        {"id": "old", "version": "1", "side": "client", "mixins": {"client": "m.json"}, **keys},
    )
    assert problems_at(folder) == []
    assert kinds(folder) == [("aa", "required"), ("bb", "suggested"), ("cc", "breaks")]


def test_a_forgotten_schema_version_is_added(tmp_path):
    folder = source(tmp_path, {"id": "lamps", "version": "1", "depends": {"wires": "*"}})
    assert run("check", folder, "--fix", "--strict").code == 0
    assert kinds(folder) == [("wires", "required")]


def test_a_provided_id_meets_a_dependency(tmp_path):
    jar(tmp_path / "source", "big-api", "2.0.0", provides=["api"])
    mod = jar(tmp_path, "lamps", depends={"api": ">=2", "mixinextras": ">=0.3"})
    outcome = ask("tree", mod, "--source", tmp_path / "source")
    assert (outcome.ids, outcome.codes) == (["big-api", "lamps"], [])


def test_a_nested_jar_meets_a_dependency_and_is_not_installed_apart(tmp_path):
    nested = jar_bytes("wires", depends={"copper": "*"}, nested=[jar_bytes("copper")])
    mod = jar(tmp_path, "lamps", depends={"wires": "*"}, nested=[nested])
    assert sorted(ask("tree", mod).ids) == ["copper", "lamps", "wires"]
    assert run("install", mod, "--target", tmp_path / "game", "--yes").code == 0
    assert contents(tmp_path / "game") == {"mods/lamps-1.0.0.jar": mod.read_bytes()}
    later = ask(
        "plan", jar(tmp_path, "signs", depends={"copper": "*"}), "--target", tmp_path / "game"
    )
    assert (later.code, later.paths) == (0, ["mods/signs-1.0.0.jar"])


def test_a_top_level_copy_is_preferred_to_a_nested_one(tmp_path):
    jar(tmp_path, "lamps", depends={"wires": "*"}, nested=[jar_bytes("wires", "3.0.0")])
    jar(tmp_path, "wires", "2.0.0")
    versions = {one["id"]: one["version"] for one in ask("tree", tmp_path).json["packages"]}
    assert versions["wires"] == "2.0.0"


def test_jars_nested_past_the_limit_or_damaged_are_reported(tmp_path):
    content = jar_bytes("core")
    for _ in range(10):
        content = jar_bytes("shell", nested=[content])
    assert findings(jar(tmp_path, "deep", nested=[content])) == [("error", "too-large")]
    assert findings(jar(tmp_path, "bad", nested=[b"not a zip"])) == [("error", "bad-archive")]


def test_a_client_mod_is_refused_on_a_server_unless_its_presence_waives_a_need(tmp_path):
    menus = jar(tmp_path / "source", "menus", environment="client", depends={"absent": "*"})
    assert ask("tree", menus, "--side", "server").codes == ["minecraft-wrong-side"]
    mod = jar(tmp_path, "lamps", depends={"menus": "*"})
    outcome = ask("tree", mod, "--source", menus.parent, "--side", "server")
    assert (outcome.code, outcome.codes) == (0, ["minecraft-one-sided-need"])


def test_a_mismatched_suggestion_only_warns(tmp_path):
    jar(tmp_path, "lamps", suggests={"maps": ">=2"}), jar(tmp_path, "maps")
    outcome = ask("tree", tmp_path)
    assert (outcome.code, len(outcome.codes)) == (0, 1)


@pytest.mark.parametrize(("version", "why"), [("0.5.1-b", "pre-release"), ("1.1.8a", "not dotted")])
def test_a_version_that_looks_new_enough_but_fails_is_explained(tmp_path, version, why):
    jar(tmp_path, "lamps", depends={"wires": ">=0.5.1"}), jar(tmp_path, "wires", version)
    outcome = ask("tree", tmp_path)
    assert outcome.code == 1 and why in outcome.said("minecraft-version-order")


def test_a_source_tree_previews_its_jar_as_not_built(tmp_path):
    folder = source(tmp_path / "src", mod_json("lamps"))
    assert ask("plan", folder).paths == ["mods/lamps-1.0.0.jar"]
    assert run("install", folder, "--target", tmp_path / "game", "--yes").code == 1


def test_jars_in_mods_count_only_where_the_loader_sees_them(tmp_path):
    files = {
        "mods/any name.jar": jar_bytes("wires", nested=[jar_bytes("copper")]),
        "mods/forge-thing-2.1.jar": "not Fabric's",
        "mods/.hidden.jar": jar_bytes("hidden"),
        "mods/off.jar.disabled": jar_bytes("off"),
        "mods/old/below.jar": jar_bytes("below"),
    }
    game = make_folder(tmp_path / "game", files)
    wanted = dict.fromkeys(("wires", "copper", "forge-thing", "hidden", "off", "below"), "*")
    outcome = ask("tree", jar(tmp_path, "lamps", depends=wanted), "--target", game)
    missing = outcome.said("missing-dependency")
    assert [id for id in wanted if f"needs {id}" in missing] == ["hidden", "off", "below"]


def test_a_new_version_replaces_the_jar_that_another_installer_put_there(tmp_path):
    game = make_folder(tmp_path / "game", {"mods/any name.jar": jar_bytes("wires")})
    assert run("install", jar(tmp_path, "wires", "2.0.0"), "--target", game, "--yes").code == 0
    assert list(contents(game)) == ["mods/wires-2.0.0.jar"]


def test_no_junk_in_any_value_breaks_a_hook(tmp_path):
    [other] = packages_at(source(tmp_path / "wires", mod_json("wires")))
    values = FULL_MOD | {"jars": [{"file": "a.jar"}], "mixins": [{"config": "m"}], "icon": "i"}
    for at, text in enumerate((*spoilt(values, 3), "{", "[]")):
        files = {"fabric.mod.json": text}
        path = (
            make_zip(tmp_path / f"{at}.jar", files)
            if at % 2
            else make_folder(tmp_path / "a", files)
        )
        call_every_hook(packages_at(path)[0], other, tmp_path / "out")
