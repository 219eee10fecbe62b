"""For any story of installs and removals, the plan is what happens, and undo takes it back."""

import os
import tempfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.install.bench import Bench, codes
from workbench import install

# Few names, so that packages keep meeting each other and the target's own files.
PATHS = st.sampled_from(["a", "b", "d/a", "d/b", "d/e/a", "d/e", "f/a", "f/ü x"])
TEXTS = st.sampled_from(["", "one\n", "two\n"])
IDS = st.sampled_from(["p", "q", "r"])
FILES = st.dictionaries(PATHS, TEXTS, max_size=4).filter(lambda f: not {"d/e", "d/e/a"} <= set(f))
DETAILS = st.fixed_dictionaries(
    {"writes": FILES},
    optional={
        "appends": st.dictionaries(PATHS, TEXTS, max_size=2),
        "clears": st.lists(st.sampled_from(["d", "d/e", "a"]), max_size=1),
        "moves": st.sampled_from([{"d": "g"}, {"f": "h/i"}]),
    },
)
STORY = st.lists(st.tuples(IDS, st.none() | DETAILS | DETAILS), min_size=1, max_size=6)


def foretold(files, plan):
    files = dict(files)
    for change in plan.changes:
        assert files.get(change.path) == (change.before.read() if change.before else None)
    for change in plan.changes:
        if change.action in ("move", "delete"):
            files.pop(change.source if change.action == "move" else change.path)
    return files | {change.path: change.after.read() for change in plan.changes if change.after}


@pytest.mark.parametrize("kind", ["folder", "image"])
@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(stock=FILES, story=STORY)
def test_the_plan_is_what_happens_and_undo_restores_the_bytes(kind, monkeypatch, stock, story):
    monkeypatch.setattr(os, "fsync", os.fstat)
    with tempfile.TemporaryDirectory() as root:
        bench = Bench(root, kind, stock)
        original, past = bench.files, []

        def carry_out(plan):
            expected, before = foretold(bench.files, plan), bench.exactly()
            install.apply(plan)
            assert bench.files == expected and install.verify(bench.state) == ()
            past.extend([] if plan.idle else [before])

        for id, detail in story:
            mod = bench.mod(id, **detail or {})
            plan = bench.plan(mod) if detail else bench.removal(id)
            assert set(codes(plan.problems)) <= {"file-conflict", "path-clash", "not-installed"}
            if plan.ok:
                carry_out(plan)
                assert not detail or bench.plan(mod).idle
        if ids := [part.package.id for part in bench.state.managed]:
            carry_out(bench.removal(*ids))
        assert bench.files == original
        for earlier in reversed(past):
            plan = install.plan_undo(bench.state)
            expected = foretold(bench.files, plan)
            install.apply(plan)
            assert bench.exactly() == earlier and bench.files == expected
