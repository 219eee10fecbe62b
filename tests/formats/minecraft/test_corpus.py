"""Real indexes and real fabric.mod.json files."""

from collections import Counter
from pathlib import Path

from tests.cli.running import ask
from tests.formats.trying import problems_at

# Each of these lists no artifact, so nothing could ever be downloaded for it.
WITHOUT_ARTIFACTS = {
    (f"thaumicenergistics/{id}.json", "missing-field")
    for id in ("2.0.0", "2.1.0", "2.1.1", "2.2.0", "2.2.1")
}


def errors(folder):
    found = (one for one in problems_at(folder) if one.severity == "error")
    return {(Path(one.file).relative_to(folder).as_posix(), one.code) for one in found}


def test_every_error_in_the_indexes_is_a_real_fault(corpus):
    assert errors(corpus / "minecraft" / "index") == WITHOUT_ARTIFACTS
    assert errors(corpus / "minecraft" / "index-large") == WITHOUT_ARTIFACTS | {
        # The id is "", and the file is named after the null that the generator had.
        ("magicbees/null.json", "minecraft-bad-id"),
        ("mainmenuscale/null.json", "minecraft-bad-id"),
        # Misspelt "intermedairy", so the 113 relationships that name it find nothing.
        ("net.fabricmc.intermediary/package.json", "minecraft-id-mismatch"),
    }


def test_the_only_error_among_fabric_mods_is_a_range_that_the_loader_rejects(corpus):
    assert errors(corpus / "minecraft" / "fabric") == {
        ("Patbox__StyledChat/fabric.mod.json", "bad-range")
    }


def failures(*words):
    return [one for one in ask("tree", *words).json["problems"] if one["severity"] == "error"]


def test_the_small_index_fails_only_where_a_relationship_leaves_it(corpus):
    root = corpus / "minecraft" / "index"
    assert failures(root / "appliedenergistics2", root / "net.fabricmc.fabric") == []
    for id, absent in (
        ("net.fabricmc.loader", "need yarn"),
        ("thaumicenergistics", "need thaumcraft"),
    ):
        [failure] = failures(root / id, "--source", root)
        assert absent in failure["message"]


def test_the_real_game_takes_its_graphics_library_on_a_client_alone(corpus):
    root = corpus / "minecraft" / "index-large"
    words = (root / "com.mojang.minecraft" / "1.12.2.json", "--source", root / "org.lwjgl")
    client = ask("plan", *words)
    assert "libraries/com/mojang/minecraft/1.12.2/minecraft-1.12.2-client.jar" in client.paths
    assert {one["package"] for one in client.json["changes"]} == {
        "com.mojang.minecraft",
        "org.lwjgl",
    }
    assert ask("plan", *words, "--side", "server").paths == ["minecraft_server_1.12.2.jar"]


def test_all_the_fabric_mods_together_fail_for_the_reasons_that_they_state(corpus):
    assert Counter(one["code"] for one in failures(corpus / "minecraft" / "fabric")) == {
        "bad-range": 1,  # StyledChat's
        "dependency-conflict": 9,  # seven break OptiFabric or Canvas, and owo has a stand-in
        "missing-dependency": 4,  # libraries that are not in the corpus
        "minecraft-wrong-side": 3,  # mods for servers
    }
