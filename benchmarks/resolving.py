"""Resolves 2,000 packages of 10 versions each, beside libsolv: `python benchmarks/resolving.py`.

Both start from the same plain lists, in a fresh process. "Whole" is the processor time from there
to the answer, which for an unsolvable graph includes its explanation; "search" leaves out
building each side's own objects. The run fails if a whole ratio is above the limit.
"""

import argparse
import json
import random
import subprocess
import sys
from time import process_time

LIMIT = 2.0
VERSIONS = 10
GRAPHS = ("easy", "tangled", "unsolvable", "chain")
# For each package, for each version, what it needs: (package, lowest major, highest major).
Graph = list[list[list[tuple[int, int, int]]]]
Timing = tuple[float, float, bool]


def make_graph(kind: str, size: int, seed: int) -> Graph:
    if kind == "chain":
        return [[[(number + 1, 1, 1)]] for number in range(4999)] + [[[]]]
    rng = random.Random(seed)
    planted = [rng.randint(1, VERSIONS) for _ in range(size)]

    def need(owner: int, version: int, other: int) -> tuple[int, int, int]:
        if kind == "easy":
            return other, rng.randint(1, VERSIONS), VERSIONS
        # Narrow ranges at random, except that one hidden choice of versions is sure to work.
        middle = planted[other] if version == planted[owner] else rng.randint(1, VERSIONS)
        return other, max(1, middle - rng.randint(0, 4)), min(VERSIONS, middle + rng.randint(0, 4))

    graph: Graph = []
    for owner in range(size - 1):
        others = sorted({owner + 1, *(rng.randrange(owner + 1, size) for _ in range(4))})
        versions = range(1, VERSIONS + 1)
        graph.append([[need(owner, version, other) for other in others] for version in versions])
    graph.append([[] for _ in range(VERSIONS)])
    if kind == "unsolvable":
        # Two packages far apart want one more in versions that have nothing in common.
        graph.append([[] for _ in range(VERSIONS)])
        for owner, low, high in ((size // 3, 1, 5), (size // 2, 6, VERSIONS)):
            for needs in graph[owner]:
                needs.append((size, low, high))
    return graph


def with_ours(graph: Graph) -> Timing:
    from workbench.files.tree import MemoryTree
    from workbench.model.package import Package
    from workbench.model.relations import Dependency, Relations
    from workbench.model.resolution import Request, Universe
    from workbench.resolve import resolve
    from workbench.versions import parse_range, version_key

    start = process_time()
    files = MemoryTree()
    index: dict[str, list[Package]] = {}
    relations: dict[Package, Relations] = {}
    for number, versions in enumerate(graph):
        for major, needs in enumerate(versions, 1):
            package = Package("bench", f"p{number}", f"{major}.0.0", "", files)
            index.setdefault(package.id, []).append(package)
            relations[package] = Relations(
                tuple(
                    Dependency(f"p{other}", range=parse_range("npm", f">={low}.0.0 <={high}.0.0"))
                    for other, low, high in needs
                )
            )
    universe = Universe(
        lambda id: index.get(id, ()),
        relations.__getitem__,
        lambda packages: sorted(packages, key=lambda p: version_key(p.version), reverse=True),
        index.keys,
    )
    built = process_time()
    resolution = resolve([Request("p0")], universe)
    end = process_time()
    if resolution.ok:
        majors = {int(p.id[1:]): int(p.version.partition(".")[0]) for p in resolution.packages}
        for number, major in majors.items():
            assert all(
                low <= majors[other] <= high for other, low, high in graph[number][major - 1]
            )
    assert "too-tangled" not in [problem.code for problem in resolution.problems]
    return end - start, end - built, resolution.ok


def with_libsolv(graph: Graph) -> Timing:
    import solv

    start = process_time()
    pool = solv.Pool()
    repository = pool.add_repo("bench")
    made: dict[tuple[int, int, int], int] = {}

    def between(other: int, low: int, high: int) -> int:
        name = pool.str2id(f"p{other}")
        floor = pool.rel2id(name, pool.str2id(f"{low}.0.0"), solv.REL_GT | solv.REL_EQ)
        ceiling = pool.rel2id(name, pool.str2id(f"{high}.0.0"), solv.REL_LT | solv.REL_EQ)
        return int(pool.rel2id(floor, ceiling, solv.REL_WITH))

    for number, versions in enumerate(graph):
        for major, needs in enumerate(versions, 1):
            package = repository.add_solvable()
            package.name, package.evr, package.arch = f"p{number}", f"{major}.0.0", "noarch"
            itself = pool.rel2id(package.nameid, package.evrid, solv.REL_EQ)
            package.add_deparray(solv.SOLVABLE_PROVIDES, itself)
            for need in needs:
                if need not in made:
                    made[need] = between(*need)
                package.add_deparray(solv.SOLVABLE_REQUIRES, made[need])
    repository.internalize()
    built = process_time()
    pool.createwhatprovides()
    solver = pool.Solver()
    job = pool.Job(solv.Job.SOLVER_INSTALL | solv.Job.SOLVER_SOLVABLE_NAME, pool.str2id("p0"))
    problems = solver.solve([job])
    for problem in problems:
        for rule in problem.findallproblemrules():
            rule.info().problemstr()
    if not problems:
        solver.transaction().order()
    end = process_time()
    return end - start, end - built, not problems


def measure(kind: str, options: argparse.Namespace) -> tuple[Timing, Timing]:
    """The best run of each. They take turns, so that a busy spell falls on both."""
    command = [sys.executable, __file__, "--size", str(options.size), "--seed", str(options.seed)]
    runs = [
        json.loads(subprocess.check_output([*command, "--one", solver, kind]))
        for _ in range(options.runs)
        for solver in ("ours", "libsolv")
    ]
    return min(runs[::2]), min(runs[1::2])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--runs", type=int, default=3, help="the best of this many counts")
    parser.add_argument("--one", nargs=2, metavar=("SOLVER", "GRAPH"), help="time a single run")
    options = parser.parse_args()
    if options.one:
        solver, kind = options.one
        run = with_ours if solver == "ours" else with_libsolv
        print(json.dumps(run(make_graph(kind, options.size, options.seed))))
        return 0
    print(f"{'':12}{'whole: ours':>12}{'libsolv':>9}{'ratio':>7}", end="")
    print(f"{'search: ours':>15}{'libsolv':>9}{'ratio':>7}")
    within = True
    for kind in GRAPHS:
        ours, peer = measure(kind, options)
        assert ours[2] == peer[2] == (kind != "unsolvable"), "the solvers disagree"
        print(f"{kind:12}{ours[0]:11.2f}s{peer[0]:8.2f}s{ours[0] / peer[0]:7.2f}", end="")
        print(f"{ours[1]:14.2f}s{peer[1]:8.2f}s{ours[1] / peer[1]:7.2f}", flush=True)
        # The chain is here to show that depth does no harm, and has no limit of its own.
        within &= kind == "chain" or ours[0] <= LIMIT * peer[0]
    return 0 if within else 1


if __name__ == "__main__":
    sys.exit(main())
