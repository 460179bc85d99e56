"""Look-ahead: when it takes over, and that it can be interrupted like any search."""

import pytest

from prover.budget import ConflictLimit
from tests.sat.harness import Run, pigeonhole, random_clauses

HARD = random_clauses(1, 190, 830)


def looked(run):
    return run.solver.statistics().get("lookahead_decisions", 0)


@pytest.mark.parametrize("clauses", [HARD, random_clauses(0, 62, 640, (4,))], ids=["3-SAT", "4-SAT"])
def test_it_needs_far_fewer_conflicts_on_a_random_formula(clauses):
    run, plain = Run(clauses), Run(clauses, heuristic="vsids")
    assert not run.solve() and not plain.solver.solve([])
    assert looked(run) and not looked(plain)
    assert run.solver.conflicts < 0.7 * plain.solver.conflicts


def test_it_leaves_other_formulas_to_the_usual_search():
    run = Run(pigeonhole(7))
    assert not run.solver.solve([]) and run.solver.conflicts > 2000 and not looked(run)


def paused(conflicts):
    run = Run(HARD)
    run.solver.conflict_limit = conflicts
    with pytest.raises(ConflictLimit):
        run.solve()
    return run


def test_pauses_do_not_lose_its_progress():
    whole, run = Run(HARD), paused(1050)
    whole.solver.solve([])
    run.solver.conflict_limit = 20
    while True:
        try:
            assert not run.solve()
            break
        except ConflictLimit:
            assert run.solver.conflicts < 1.2 * whole.solver.conflicts


@pytest.mark.parametrize(("clauses", "assumptions"), [([[1, 500], [-500, 501]], []), ([], [1, -2])])
def test_it_gives_way_to_new_variables_and_to_assumptions(clauses, assumptions):
    run = paused(1050)
    before, run.solver.conflict_limit = looked(run), 500
    for clause in clauses:
        run.add(clause)
    with pytest.raises(ConflictLimit):
        run.solve(assumptions)
    assert 0 < before <= looked(run) < before + 30
