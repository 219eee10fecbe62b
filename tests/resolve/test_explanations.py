"""A failure names its culprits, their lines and the mend, and still leaves a graph to show."""

import itertools

from tests.resolve.worlds import World, found, statuses, titles
from workbench.model.problem import Problem
from workbench.model.relations import Remote
from workbench.resolve import formula
from workbench.resolve.diagnosis import MOST_CLASHES

HOOKS = ("hooks 1.0.0", "hooks 1.2.0", "hooks 1.4.0", "hooks 2.0.0")
RIVALS = ("trail 1.0.0: ui; hooks ^2.0.0", "sabers 3.1.0: hooks 1.x; ui", "ui 1.0.0", *HOOKS)


def errors(resolution):
    return [problem.message for problem in resolution.problems if problem.severity == "error"]


def test_a_conflict_names_its_two_sides_their_lines_and_a_version_that_works():
    world = World(*RIVALS, "sabers 4.0.0: hooks 2.x", "sabers 5.0.0: hooks 3.x")
    error, note = world.resolve("trail 1.0.0", "sabers 3.1.0").problems
    assert error.message == (
        "trail 1.0.0 needs hooks ^2.0.0, but sabers 3.1.0 needs hooks 1.x. sabers 4.0.0 would work"
    )
    assert (error.code, error.file, error.line) == ("dependency-conflict", "sabers 3.1.0", 1)
    assert note[:5] == ("conflict-step", "note", "trail 1.0.0 needs hooks ^2.0.0", "trail 1.0.0", 2)


def test_a_failed_resolution_still_holds_the_tree_with_one_bad_edge():
    world = World(*RIVALS)
    resolution = world.resolve("trail", "sabers")
    assert titles(resolution.packages) == ["ui 1.0.0", "hooks 2.0.0", "trail 1.0.0", "sabers 3.1.0"]
    assert statuses(resolution, world["sabers 3.1.0"]) == ["wrong-version", "ok"]


def test_a_conflict_with_the_target_shows_in_the_tree_of_the_request():
    world = World(*RIVALS)
    resolution = world.resolve("trail", installed=["sabers 3.1.0", "hooks 1.2.0", "ui 1.0.0"])
    assert errors(resolution) == [
        "sabers 3.1.0 is installed and needs hooks 1.x, but trail 1.0.0 needs hooks ^2.0.0. "
        "To mend it, let trail accept hooks 1.2.0, or remove sabers from the target"
    ]
    assert statuses(resolution, world["trail 1.0.0"]) == ["ok", "wrong-version"]


def test_a_range_that_admits_nothing_lists_what_there_is_as_a_run():
    world = World("trail 1.0.0: hooks ^3.0.0", *HOOKS)
    resolution = world.resolve("trail")
    assert errors(resolution)[0].startswith(
        "trail 1.0.0 needs hooks ^3.0.0, but only hooks 1.0.0 to 2.0.0 can be found. "
    )
    (edge,) = resolution.edges[world["trail 1.0.0"]]
    assert (edge.status, edge.version) == ("wrong-version", "2.0.0")
    assert resolution.edges[edge.package] == ()


def test_versions_that_say_the_same_are_collapsed_into_a_run():
    world = World(
        "app 1.0.0: hooks 2; lib 1", *(f"lib 1.{n}.0: hooks 1" for n in range(12)), *HOOKS
    )
    (message,) = errors(world.resolve("app"))
    assert message.startswith(
        "app 1.0.0 needs lib 1 and needs hooks 2, but lib 1.0.0 to 1.11.0 need hooks 1. "
    )


def test_a_mod_made_for_other_games_says_what_the_target_has():
    world = World(*(f"mod {n}.0.0: fact game 1.{n}.x" for n in range(1, 8)))
    resolution = world.resolve("mod", facts={"game": "1.20.1"})
    assert found(resolution) == [("error", "target-mismatch")]
    assert errors(resolution)[0].startswith(
        "mod 1.0.0 to 7.0.0 need game 1.7.x, 1.6.x, 1.5.x or 4 more, but the target has game 1.20.1"
    )


def test_every_missing_package_is_reported_at_once_with_near_misses():
    world = World(
        "app 1.0.0: hoks; lib", *(f"lib 1.{n}.0: hooks; gone ^1.0.0" for n in range(3)), *HOOKS
    )
    resolution = world.resolve("app", "ap")
    asked, deep, typo = resolution.problems
    assert (asked.code, asked.message[-19:]) == ("package-not-found", 'did you mean "app"?')
    assert deep.message.startswith("lib 1.0.0 to 1.2.0 need gone ^1.0.0")
    assert "(app → lib → gone)" in deep.message
    assert (deep.file, deep.line) == ("lib 1.2.0", 2)
    assert typo.message.endswith('did you mean "hooks"?')
    assert titles(resolution.packages) == ["hooks 2.0.0", "lib 1.2.0", "app 1.0.0"]


def test_a_missing_package_that_an_older_version_avoids_is_not_blamed():
    world = World("app 1.0.0: gone; lib", "lib 1.0.0", "lib 2.0.0: absent")
    (message,) = errors(world.resolve("app"))
    assert "gone" in message


def test_a_missing_package_with_a_link_says_that_it_can_be_fetched():
    world = World("app 1.0.0: gone")
    app = world["app 1.0.0"]
    link = Remote("url", {"url": "https://mods.example/gone.qmod"})
    dependency = world.relations[app].dependencies[0]._replace(remotes=(link,))
    world.relations[app] = world.relations[app]._replace(dependencies=(dependency,))
    assert errors(world.resolve("app"))[0].endswith("(--fetch)")


def test_independent_failures_are_each_explained():
    world = World(*RIVALS, "app 1.0.0: trail; sabers; gone; ui 2")
    codes = [code for severity, code in found(world.resolve("app")) if severity == "error"]
    assert sorted(codes) == ["dependency-conflict", "missing-dependency", "no-matching-version"]


def test_a_conflict_through_a_provider_names_the_provider():
    world = World("app 1.0.0: api; tool", "fork 1.0.0: provides api", "tool 1.0.0: breaks fork")
    (message,) = errors(world.resolve("app"))
    assert "needs api (provided by fork 1.0.0)" in message


def test_two_providers_of_one_id_conflict():
    world = World("a 1.0.0: provides api", "b 1.0.0: provides api")
    resolution = world.resolve("a", "b")
    (message,) = errors(resolution)
    assert "provides api, which leaves no room for" in message
    assert message.endswith("leave out a, or leave out b")
    assert titles(resolution.roots) == ["a 1.0.0", "b 1.0.0"]


def test_a_barred_dependency_is_told_at_the_line_that_bars_it():
    world = World("app 1.0.0: lib")
    world.add("lib 1.0.0", barred=Problem("side", "error", "it is for clients", "lib.json", 7, 3))
    error, note = world.resolve("app").problems
    assert "lib 1.0.0 cannot be used here (it is for clients)" in error.message
    assert [(p.file, p.line) for p in (error, note)] == [("lib.json", 7), ("app 1.0.0", 1)]


def test_a_conflict_5000_deep_is_told_in_a_few_sentences():
    chain = (f"p{n} 1.0.0: p{n + 1}" for n in range(1, 5000))
    world = World("p0 1.0.0: hooks 2; p1", *chain, "p5000 1.0.0: hooks 1", *HOOKS)
    resolution = world.resolve("p0")
    (message,) = errors(resolution)
    assert "p0 1.0.0 needs hooks 2, but p5000 1.0.0 needs hooks 1" in message
    assert len(message) < 400
    assert len(resolution.packages) == 5002


def test_very_many_conflicts_are_cut_short_and_say_so():
    count = MOST_CLASHES + 5
    needs = "; ".join(f"lib{n} 2" for n in range(count))
    world = World(f"app 1.0.0: {needs}; hooks", *(f"lib{n} 1.0.0" for n in range(count)), *HOOKS)
    resolution = world.resolve("app")
    assert len(errors(resolution)) == MOST_CLASHES + 1
    assert "more conflicts" in errors(resolution)[-1]
    assert titles(resolution.packages) == ["hooks 2.0.0", "app 1.0.0"]


def test_a_graph_built_to_defeat_any_solver_is_given_up_with_a_message(monkeypatch):
    monkeypatch.setattr(formula, "_MOST_CONFLICTS", 2000)
    pigeons, holes = range(12), range(11)
    world = World(
        *(f"p{p} {h}.0.0: hole{h} {p}" for p, h in itertools.product(pigeons, holes)),
        *(f"hole{h} {p}.0.0" for p, h in itertools.product(pigeons, holes)),
    )
    resolution = world.resolve(*(f"p{p}" for p in pigeons))
    assert found(resolution) == [("error", "too-tangled")]
    assert len(resolution.roots) == 12


def test_a_range_that_keeps_out_a_working_version_is_named_only_if_it_would_work():
    base = ("trail 1.0.0: sabers 3.x; hooks ^2.0.0", "sabers 3.1.0: hooks 1.x", *HOOKS)
    useless = ("sabers 5.0.0: hooks 2.x; absent", "sabers 6.0.0: hooks 3.x")
    (message,) = errors(World(*base, *useless, "sabers 4.0.0: hooks 2.x").resolve("trail"))
    assert message.endswith("let sabers accept hooks 2.0.0, or let trail accept sabers 4.0.0")
    (message,) = errors(World(*base, *useless).resolve("trail"))
    assert message.endswith("let sabers accept hooks 2.0.0")
