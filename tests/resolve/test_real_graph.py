"""The published Beat Saber mods resolve, or fail for a reason that is checked here."""

import json

import pytest

from tests.resolve.worlds import World


@pytest.fixture
def world(corpus):
    mods = json.loads((corpus / "qmod" / "graph.json").read_text("utf-8"))["mods"]
    return World(
        *(
            f"{mod['id']} {mod['version']}: "
            + "; ".join(f"{need['id']} {need['version']}" for need in mod["dependencies"])
            for mod in mods
        )
    )


def can_be_had(world, needs, chosen):
    """Plain backtracking, as a second opinion."""
    if not needs:
        return True
    need, *rest = needs
    if need.id in chosen:
        return need.range.admits(chosen[need.id].version) and can_be_had(world, rest, chosen)
    return any(
        can_be_had(world, [*world.relations[p].dependencies, *rest], {**chosen, p.id: p})
        for p in reversed(world.packages.values())
        if p.id == need.id and need.range.admits(p.version)
    )


def assert_sound(world, resolution):
    placed = {}
    for package in resolution.packages:
        for need in world.relations[package].dependencies:
            assert need.range.admits(placed[need.id].version)
        assert placed.setdefault(package.id, package) is package


def test_every_release_resolves_or_truly_cannot(world):
    assert len(world.packages) > 300
    for title, package in world.packages.items():
        resolution = world.resolve(title)
        if resolution.ok:
            assert_sound(world, resolution)
        else:
            assert not can_be_had(
                world, world.relations[package].dependencies, {package.id: package}
            )


def test_the_ids_that_the_index_lacks_are_the_ones_reported_missing(world):
    missing = {
        edge.dependency.id
        for title in world.packages
        for edges in world.resolve(title).edges.values()
        for edge in edges
        if edge.status == "missing"
    }
    assert missing == {"codegen", "songloader", "tinyxml2"}


def test_with_the_lacking_library_all_the_mods_that_work_alone_work_together(world):
    world.add("tinyxml2 10.0.0")
    ids = [id for id in sorted({p.id for p in world.packages.values()}) if world.resolve(id).ok]
    resolution = world.resolve(*ids)
    assert len(ids) > 80
    assert resolution.problems == ()
    assert_sound(world, resolution)
