"""The search on clauses alone."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.budget import GaveUp
from prover.sat.settings import HEURISTICS, SearchSettings
from tests.sat.harness import Run, brute_force, pigeonhole, random_clauses

literals = st.integers(1, 7).flatmap(lambda variable: st.sampled_from([variable, -variable]))
clauses = st.lists(st.lists(literals, max_size=4), max_size=25)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(clauses, st.lists(literals, max_size=4), st.sampled_from(HEURISTICS), st.booleans())
def test_agrees_with_brute_force(formula, assumptions, heuristic, learning):
    run = Run(formula, heuristic=heuristic, learning=learning)
    assert run.solve(assumptions) == brute_force(formula + [[each] for each in assumptions])
    assert run.solve() == brute_force(formula)


@pytest.mark.parametrize("learning", [True, False])
@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_every_heuristic_proves_its_answers(heuristic, learning):
    answers = {Run(random_clauses(n, 40, 175), heuristic=heuristic, learning=learning).solve() for n in range(12)}
    assert answers == {True, False}
    assert not Run(pigeonhole(5), heuristic=heuristic, learning=learning).solve()


def test_a_run_long_enough_to_restart_reduce_and_change_mode():
    run = Run(pigeonhole(7), simplify=False)
    assert not run.solve()
    counters = run.solver.statistics()
    assert counters["conflicts"] > 1000 and counters["restarts"] and counters["forgotten_clauses"]


@pytest.mark.parametrize("seed", range(20))
def test_clauses_and_assumptions_arrive_in_turns(seed):
    run = Run(seed=seed)
    answers = set()
    for step, clause in enumerate(random_clauses(seed, 30, 200, (2, 3, 3, 3, 3, 4))):
        run.add(clause)
        if step % 5 == 0:
            answers.add(run.solve(random_clauses(step, 32, 1, (0, 1, 3, 6))[0]))
    assert answers == {True, False}


@pytest.mark.parametrize("spared", [1, 2, 3, 25, 49, 50])
def test_a_long_clause_propagates_its_last_free_literal(spared):
    run = Run([list(range(1, 51))])
    for order in (1, -1):
        others = [-each for each in range(1, 51) if each != spared][::order]
        assert run.solve(others) and spared in run.model()
        assert not run.solve([*others, -spared])
    assert run.solver.conflicts == 0


def test_recording_does_not_change_the_search():
    recorded, unrecorded = Run(pigeonhole(6)), Run(pigeonhole(6))
    unrecorded.recorder.enabled = False
    assert not recorded.solve() and not unrecorded.solver.solve([])
    assert recorded.solver.statistics() == unrecorded.solver.statistics()


def test_failed_assumptions_leave_out_the_innocent():
    run = Run([[-1, 2], [-2, -3], [4, 5]])
    assert not run.solve([4, 1, 5, 3])
    assert run.solver.failed == [0, 4]


def test_a_conflict_limit_leaves_the_solver_usable():
    run = Run(pigeonhole(6))
    run.solver.conflict_limit = 20
    with pytest.raises(GaveUp, match="conflict limit"):
        run.solve()
    assert 20 < run.solver.conflicts < 40
    first, second = run.solver.splitting_variables(2)
    run.solver.conflict_limit = -1
    assert not any(run.solve([a * (first + 1), b * (second + 1)]) for a in (1, -1) for b in (1, -1))


def test_a_deadline_stops_the_search():
    run = Run(pigeonhole(12))
    run.budget.start(0.02)
    with pytest.raises(GaveUp, match="timeout"):
        run.solve()


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="unknown heuristic 'best'"):
        SearchSettings(heuristic="best")
    with pytest.raises(ValueError, match="assumption 4"):
        Run([[1, 2]]).solver.solve([4])
    with pytest.raises(ValueError, match="decision 9"):
        Run([[1, 2]], decisions=[9]).solve()
