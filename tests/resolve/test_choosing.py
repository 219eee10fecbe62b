"""Which versions are chosen, and in what order they load."""

import subprocess
import sys
from pathlib import Path

from tests.resolve.worlds import World, found, statuses, titles
from workbench.model.problem import Problem
from workbench.model.relations import Dependency, Facts
from workbench.model.resolution import Request
from workbench.resolve import resolve
from workbench.versions import parse_range

HOOKS = ("hooks 1.0.0", "hooks 1.4.0", "hooks 2.0.0")


def test_the_newest_version_in_range_is_chosen_and_nothing_else():
    world = World("trail 1.0.0: hooks ^1.0.0", *HOOKS, "unrelated 1.0.0: hooks")
    assert titles(world.resolve("trail").packages) == ["hooks 1.4.0", "trail 1.0.0"]
    assert world.asked == {"trail", "hooks"}


def test_an_earlier_choice_is_undone_when_a_later_need_cannot_be_met():
    world = World(
        "app 1.0.0: hooks; ui",
        *HOOKS,
        *(f"ui {n}.0.0: theme" for n in (1, 2)),
        *(f"theme {n}.0.0: hooks <1.4.0" for n in (1, 2)),
    )
    chosen = titles(world.resolve("app").packages)
    assert chosen == ["hooks 1.0.0", "theme 2.0.0", "ui 2.0.0", "app 1.0.0"]


def test_a_version_with_a_missing_dependency_gives_way_to_an_older_one():
    world = World("lib 1.0.0", "lib 2.0.0: mid", "mid 1.0.0: gone")
    assert titles(world.resolve("lib").packages) == ["lib 1.0.0"]


def test_usual_graphs_and_missing_packages_need_no_sat_solver():
    script = f"""
import sys
from tests.resolve.worlds import World
world = World("a 1.0.0: hooks; b", "b 1.0.0: hooks 1", "c 1.0.0: hooks 2", *{HOOKS})
world.add("d 1.0.0: gone")
assert world.resolve("a").ok and world.resolve("c", installed=["hooks 1.0.0"]).ok
assert not world.resolve("d").ok
assert "pysat" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])


def test_what_is_installed_is_kept_where_it_fits():
    world = World("trail 1.0.0: hooks ^1.0.0", "trail 2.0.0: hooks ^2.0.0", *HOOKS)
    resolution = world.resolve("trail", installed=["hooks 1.0.0"])
    assert titles(resolution.packages) == ["hooks 1.0.0", "trail 1.0.0"]


def test_an_installed_dependant_moves_along_when_it_must():
    world = World("trail 1.0.0: hooks 2", "sabers 3.0.0: hooks 1", "sabers 4.0.0: hooks 2", *HOOKS)
    resolution = world.resolve("trail", installed=["hooks 1.0.0", "sabers 3.0.0"])
    assert titles(resolution.packages) == ["hooks 2.0.0", "trail 1.0.0"]
    assert titles(resolution.others) == ["sabers 4.0.0"]


def test_an_installed_package_that_was_broken_does_not_block_an_unrelated_request():
    world = World("trail 1.0.0", "old 1.0.0: gone; hooks; breaks rival", "rival 1.0.0", *HOOKS)
    resolution = world.resolve("trail", installed=["old 1.0.0", "rival 1.0.0"])
    assert titles(resolution.others) == ["old 1.0.0", "rival 1.0.0"]
    assert found(resolution) == [("warning", "already-broken")] * 3


def test_a_broken_installed_package_is_mended_once_a_request_relies_on_it():
    world = World("trail 1.0.0: mid", "mid 1.0.0: old", "old 1.0.0: hooks", *HOOKS)
    resolution = world.resolve("trail", installed=["mid 1.0.0", "old 1.0.0"])
    assert titles(resolution.packages) == ["hooks 2.0.0", "old 1.0.0", "mid 1.0.0", "trail 1.0.0"]
    assert found(resolution) == []


def test_a_path_replaces_the_installed_copy_of_the_same_version():
    world = World("sabers 1.0.0: hooks 1", *HOOKS)
    draft = world.add("hooks 1.0.0", listed=False)
    resolution = world.resolve(draft, installed=["hooks 1.0.0", "sabers 1.0.0"])
    assert resolution.ok
    assert resolution.roots == (draft,)
    assert resolution.edges[world["sabers 1.0.0"]][0].package is draft


def test_a_folder_of_versions_means_its_newest_that_fits():
    world = World("m 1.0.0: fact game 1", "m 2.0.0: fact game 1", "m 3.0.0: fact game 2")
    request = Request("m", among=tuple(world.packages.values()))
    assert titles(resolve([request], world.universe(facts={"game": "1.5.0"})).roots) == ["m 2.0.0"]


def test_a_recommended_package_is_offered_and_taken_only_on_request():
    world = World("trail 1.0.0: recommended hooks 1", *HOOKS)
    offered = world.resolve("trail")
    assert titles(offered.packages) == ["trail 1.0.0"]
    assert "--with-recommended" in offered.problems[0].message
    taken = world.resolve("trail", with_recommended=True)
    assert (titles(taken.packages), found(taken)) == (["hooks 1.4.0", "trail 1.0.0"], [])


def test_a_recommended_package_that_cannot_be_had_only_warns():
    world = World("trail 1.0.0: recommended extra", "extra 1.0.0: mid", "mid 1.0.0: breaks trail")
    resolution = world.resolve("trail", with_recommended=True)
    assert titles(resolution.packages) == ["trail 1.0.0"]
    assert found(resolution) == [("warning", "recommended-absent")]


def test_a_suggested_package_is_constrained_only_if_present():
    world = World("trail 1.0.0: suggested hooks 1", "lax 1.0.0: soft suggested hooks 1", *HOOKS)
    assert titles(world.resolve("trail").packages) == ["trail 1.0.0"]
    assert titles(world.resolve("hooks", "trail").packages) == ["hooks 1.4.0", "trail 1.0.0"]
    assert found(world.resolve("hooks", "lax")) == [("warning", "advice-unmet")]


def test_conflicts_warns_and_breaks_refuses():
    world = World("a 1.0.0: conflicts hooks 2", "b 1.0.0: breaks hooks 2", *HOOKS)
    assert found(world.resolve("hooks@2", installed=["a 1.0.0"])) == [("warning", "known-conflict")]
    assert titles(world.resolve("hooks", "b").roots) == ["hooks 1.4.0", "b 1.0.0"]
    refused = world.resolve("b", "hooks@2")
    assert not refused.ok
    assert statuses(refused, world["b 1.0.0"]) == ["conflict"]


def test_a_provider_stands_in_but_the_real_package_comes_first():
    world = World("app 1.0.0: api", "api 1.0.0", "fork 9.0.0: provides api; breaks api")
    assert titles(world.resolve("app").packages) == ["api 1.0.0", "app 1.0.0"]
    assert titles(world.resolve("app", "fork").packages) == ["fork 9.0.0", "app 1.0.0"]


def test_two_providers_that_are_already_installed_do_not_block_others():
    world = World("app 1.0.0", "a 1.0.0: provides api", "b 1.0.0: provides api")
    assert world.resolve("app", installed=["a 1.0.0", "b 1.0.0"]).ok


def test_fallback_ids_are_tried_in_order_and_case_can_be_ignored():
    world = World("app 1.0.0: lib.win+v3|lib.win|lib", "lib 2.0.0", "Lib.Win 1.0.0")
    assert titles(world.resolve("APP", normalise=str.lower).packages)[0] == "Lib.Win 1.0.0"
    assert titles(world.resolve("app").packages)[0] == "lib 2.0.0"


def test_a_bundled_copy_is_used_only_where_there_is_no_other():
    world = World("app 1.0.0: config; big")
    nested = world.add("config 2.0.0", listed=False)
    world.add("big 1.0.0", bundled=(world.add("shell 1.0.0", listed=False, bundled=(nested,)),))
    resolution = world.resolve("app")
    assert (resolution.ok, resolution.carried) == (True, {nested})
    world.add("config 1.0.0")
    resolution = world.resolve("app")
    assert (titles(resolution.packages)[0], resolution.carried) == ("config 1.0.0", set())


def test_a_bundled_copy_comes_from_the_version_that_was_chosen():
    world = World("app 1.0.0: config; big 1")
    for big, config in (("big 1.0.0", "config 1.0.0"), ("big 2.0.0", "config 2.0.0")):
        world.add(big, bundled=(world.add(config, listed=False),))
    assert titles(world.resolve("app").carried) == ["config 1.0.0"]


def test_a_copy_bundled_in_an_installed_package_brings_that_package_into_the_order():
    world = World("app 1.0.0: config")
    world.add("big 1.0.0", bundled=(world.add("config 1.0.0", listed=False),))
    resolution = world.resolve("app", installed=["big 1.0.0"])
    assert titles(resolution.packages) == ["big 1.0.0", "config 1.0.0", "app 1.0.0"]


def test_pinned_versions_in_different_slots_coexist():
    world = World("rand 9.0.0")
    old, new = (world.add(f"rand 0.{n}.0", listed=False, slot=f"0.{n}") for n in (7, 8))
    app = world.add(
        "app 1.0.0", dependencies=tuple(Dependency("rand", pinned=p) for p in (old, new))
    )
    assert titles(world.resolve(app).packages) == ["rand 0.7.0", "rand 0.8.0", "app 1.0.0"]
    assert world.asked == set()


def test_a_pinned_package_out_of_range_is_not_replaced_by_another():
    world = World(*HOOKS)
    pin = Dependency("hooks", range=parse_range("cargo", "2"), pinned=world["hooks 1.0.0"])
    resolution = world.resolve(world.add("app 1.0.0", dependencies=(pin,)))
    assert found(resolution) == [("error", "no-matching-version")]


def test_a_file_that_its_format_read_twice_is_one_package():
    world = World()
    again = world.add("a 1.0.0")
    b = world.add("b 1.0.0", dependencies=(Dependency("a", pinned=again),))
    resolution = world.resolve(world.add("a 1.0.0", dependencies=(Dependency("b", pinned=b),)))
    assert titles(resolution.packages) == ["b 1.0.0", "a 1.0.0"]
    assert found(resolution) == [("error", "dependency-cycle")]


def test_a_fact_is_provided_unknown_or_missing_but_never_installed():
    world = World("app 1.0.0: fact game 1; lib", "lib 1.0.0: fact game", "game 1.0.0")
    app = world["app 1.0.0"]
    assert statuses(world.resolve("app", facts={"game": "1.2.0"}), app) == ["provided", "ok"]
    unknown = world.resolve("app")
    assert (statuses(unknown, app)[0], found(unknown)) == ("unknown", [("warning", "fact-unknown")])
    missing = world.resolve("app", facts=Facts({}, complete=True))
    assert found(missing) == [("error", "missing-dependency")] * 2
    assert "game" not in world.asked


def test_a_provided_id_stands_in_for_an_ordinary_dependency():
    world = World("trail 1.0.0: hooks 1", *HOOKS)
    assert titles(world.resolve("trail", facts={"hooks": "1.1.0"}).packages) == ["trail 1.0.0"]


def test_a_placeholder_version_matches_with_a_note():
    world = World("trail 1.0.0: hooks ^1.0.0; breaks hooks 2")
    world.add("hooks ${version}", version_known=False)
    resolution = world.resolve("trail")
    assert statuses(resolution, world["trail 1.0.0"]) == ["unknown", "unknown"]
    assert found(resolution) == [("note", "match-unknown")] * 2


def test_a_barred_version_is_passed_over():
    world = World("lib 1.0.0")
    bar = Problem("wrong-game", "error", "it is for another game", "lib 2.0.0", 3, 1)
    world.add("lib 2.0.0", barred=bar)
    assert titles(world.resolve("lib").packages) == ["lib 1.0.0"]
    mended = bar._replace(message="it is for another game. lib 1.0.0 would work")
    assert world.resolve("lib 2.0.0").problems == (mended,)


def test_a_library_can_be_asked_for_only_to_pick_its_version():
    world = World("app 1.0.0: lib", "lib 2.0.0")
    refusal = Problem("library", "error", "lib is a library")
    world.add("lib 1.0.0", not_by_hand=refusal)
    assert world.resolve("lib@1").problems == (refusal,)
    assert world.resolve("lib@1", installed=["app 1.0.0", "lib 2.0.0"]).problems == ()


def test_load_order_follows_the_requests_with_dependencies_first():
    world = World("a 1.0.0: c; soft suggested d", "b 1.0.0", "c 1.0.0", "d 1.0.0")
    assert [p.id for p in world.resolve(*"abcd").packages] == [*"cabd"]


def test_an_optional_dependency_that_is_there_loads_first():
    world = World("a 1.0.0: suggested b; recommended c", "b 1.0.0", "c 1.0.0")
    assert [p.id for p in world.resolve(*"abc").packages] == [*"bca"]


def test_a_recommended_add_on_loads_after_the_package_that_it_needs():
    world = World("base 1.0.0: recommended addon", "addon 1.0.0: base")
    resolution = world.resolve("base", with_recommended=True)
    assert ([p.id for p in resolution.packages], found(resolution)) == (["base", "addon"], [])


def test_a_cycle_is_an_error_a_warning_or_legal_as_the_format_says():
    world = World("a 1.0.0: b", "b 1.0.0: c", "c 1.0.0: a")
    for severity in ("error", "warning"):
        resolution = world.resolve("a", cycles=severity)
        assert found(resolution) == [(severity, "dependency-cycle")]
        assert "a → b → c → a" in resolution.problems[0].message
        assert resolution.problems[0].file == "c 1.0.0"
    legal = world.resolve("a", cycles=None)
    assert ([p.id for p in legal.packages], found(legal)) == ([*"cba"], [])


def test_a_cycle_behind_a_recommendation_is_still_found():
    world = World("a 1.0.0: recommended b; b", "b 1.0.0: a")
    assert found(world.resolve("a", with_recommended=True)) == [("error", "dependency-cycle")]


def test_an_older_version_is_taken_if_that_avoids_a_forbidden_cycle():
    world = World("a 1.0.0: b", "b 1.0.0", "b 2.0.0: a")
    assert titles(world.resolve("a").packages) == ["b 1.0.0", "a 1.0.0"]


def test_a_chain_5000_deep_resolves():
    world = World(*(f"p{n} 1.0.0: p{n + 1}" for n in range(5000)), "p5000 1.0.0")
    resolution = world.resolve("p0")
    assert resolution.ok
    assert [p.id for p in resolution.packages] == [f"p{n}" for n in range(5000, -1, -1)]
