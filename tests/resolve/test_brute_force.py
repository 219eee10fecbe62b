"""On small random graphs, the resolver agrees with trying every choice of versions."""

import itertools
import random
import re

import pytest

from tests.resolve.worlds import KINDS, World, titles
from workbench.resolve import search

IDS = "abcde"
RANGES = ["", "", "1", "2", "3", ">=2", "<3", "1 || 3"]


def random_case(seed):
    rng = random.Random(seed)
    lines = []
    for id in IDS:
        for major in rng.sample([1, 2, 3], rng.choice([1, 2, 3, 3])):
            clauses = [
                f"{rng.choices(KINDS, [6, 1, 1, 1, 1])[0]} {other} {rng.choice(RANGES)}"
                for other in rng.sample([*IDS, "v", "c|d"], rng.randint(0, 3))
                if id not in other
            ]
            if rng.random() < 0.2:
                clauses.append(f"provides {rng.choice('vvve')}")
            if rng.random() < 0.1:
                clauses.append(f"fact game {rng.choice(RANGES)}")
            lines.append(f"{id} {major}.0.0: {'; '.join(clauses)}")
    asked = [f"{id}@{rng.choice(RANGES)}" for id in rng.sample(IDS, rng.randint(1, 2))]
    world = World(*lines)
    valid = [choice for choice in choices(world) if holds(world, choice)]
    installed = rng.choice(valid) if rng.random() < 0.4 else ()
    options = {
        "installed": titles(installed),
        "facts": {"game": "2.0.0"},
        "cycles": None,
        "with_recommended": rng.random() < 0.3,
    }
    requests = [world.request(each) for each in asked]
    solutions = [
        set(choice)
        for choice in valid
        if {p.id for p in installed} <= {p.id for p in choice}
        and all(any(admits(r, p) for p in present(choice, [r.id])) for r in requests)
    ]
    return lines, world, asked, options, solutions


def choices(world):
    versions = [[None, *(p for p in world.packages.values() if p.id == id)] for id in IDS]
    return [tuple(filter(None, choice)) for choice in itertools.product(*versions)]


def present(choice, ids):
    return [p for p in choice if p.id in ids or any(id in ids for id in p.provides)]


def admits(wanted, package):
    return wanted.range is None or wanted.range.admits(package.version)


def verdicts(choice, dependency):
    return [admits(dependency, p) for p in present(choice, dependency.lookups or [dependency.id])]


def holds(world, choice):
    names = [name for p in choice for name in {p.id, *p.provides}]
    if len(names) != len(set(names)):
        return False
    for package in choice:
        others = [p for p in choice if p is not package]
        for d in world.relations[package].dependencies:
            if d.fact:
                met = d.range is None or d.range.admits("2.0.0")
            elif d.kind == "required":
                met = any(verdicts(choice, d))
            elif d.kind == "suggested":
                met = all(verdicts(others, d))
            else:
                met = d.kind != "breaks" or not any(verdicts(others, d))
            if not met:
                return False
    return True


def expected_warnings(world, packages, choice):
    for package in packages:
        others = [p for p in choice if p is not package]
        for d in world.relations[package].dependencies:
            if (d.kind == "conflicts" and any(verdicts(others, d))) or (
                d.kind == "recommended" and not any(verdicts(choice, d))
            ):
                yield (package.title, d.place.at[0])


def check(seed):
    lines, world, asked, options, solutions = random_case(seed)
    resolution = world.resolve(*asked, **options)
    story = (seed, lines, asked, options, resolution.problems)
    assert resolution.ok == bool(solutions), story

    shuffled = World(*random.Random(seed).sample(lines, len(lines)))
    again = shuffled.resolve(*asked, **{**options, "installed": options["installed"][::-1]})
    assert titles(again.packages) == titles(resolution.packages), story
    assert again.problems == resolution.problems, story
    if not solutions:
        return False

    chosen = {*resolution.packages, *resolution.others}
    assert chosen in solutions, story
    installed = {world[title] for title in options["installed"]}
    assert not any(other & installed > chosen & installed for other in solutions), story
    wanted = {edge.package for p in chosen for edge in resolution.edges[p] if taken(edge, options)}
    for package in chosen - wanted - set(resolution.roots):
        assert package.id in {p.id for p in installed}, story
    for package in chosen - installed:
        for newer in world.packages.values():
            if (newer.id, newer.provides) == (package.id, package.provides):
                swapped = chosen - {package} | {newer}
                assert newer.version <= package.version or not (
                    swapped in solutions and serves_alike(world, chosen, package, newer, asked)
                ), story
    warned = {
        (p.file, p.line) for p in resolution.problems if p.file in titles(resolution.packages)
    }
    assert warned == set(expected_warnings(world, resolution.packages, chosen)), story
    return True


def taken(edge, options):
    kind = edge.dependency.kind
    return kind == "required" or (kind == "recommended" and options["with_recommended"])


def serves_alike(world, chosen, package, newer, asked):
    """Whether every range that admits the chosen version, binding or not, admits the newer."""
    mentions = [d for p in chosen for d in world.relations[p].dependencies]
    return all(
        admits(mention, newer)
        for mention in (*mentions, *map(world.request, asked))
        if present([package], getattr(mention, "lookups", ()) or [mention.id])
        and admits(mention, package)
    )


@pytest.mark.parametrize("start", range(0, 600, 300))
def test_the_answer_is_valid_lean_newest_and_found_whenever_one_exists(start):
    solved = sum(map(check, range(start, start + 300)))
    assert 75 < solved < 225, "the graphs should be a fair mix of solvable and not"


@pytest.mark.parametrize(("batch", "retries"), [(1, 1), (3, 1)])
def test_the_answer_does_not_depend_on_how_steps_are_batched(monkeypatch, batch, retries):
    worlds = [World(*tangle(seed)) for seed in range(40)]
    before = [titles(world.resolve("p0").packages) for world in worlds]
    monkeypatch.setattr(search, "_BATCH", batch)
    monkeypatch.setattr(search, "_RETRIES", retries)
    assert [titles(world.resolve("p0").packages) for world in worlds] == before


def tangle(seed, size=20):
    rng = random.Random(seed)
    for number in range(size):
        for major in range(1, 6):
            later = rng.sample(range(number + 1, size), min(3, size - number - 1))
            lows = [rng.randint(0, 3) for _ in later]
            needs = [f"p{n} {low} - {low + 3}" for n, low in zip(later, lows, strict=True)]
            yield f"p{number} {major}.0.0: {'; '.join(needs)}"


def test_the_packages_that_a_conflict_names_are_enough_to_cause_it():
    checked = 0
    for seed in range(350):
        lines, world, asked, options, solutions = random_case(seed)
        problems = () if solutions else world.resolve(*asked, **options).problems
        for conflict in problems:
            story = conflict.message.split(". ")[0]
            if conflict.code == "dependency-conflict" and "more steps" not in story:
                named = set(re.findall(r"\b[a-e]\b(?= \d)", story))
                # The others keep what they provide, and have nothing else to say.
                bare = [
                    line
                    if line[0] in named
                    else f"{line[:8]} {''.join(re.findall('provides .', line))}"
                    for line in lines
                ]
                assert not World(*bare).resolve(*asked, **options).ok, (seed, story)
                checked += 1
    assert checked > 30
