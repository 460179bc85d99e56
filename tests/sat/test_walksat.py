"""Local search."""

import pytest

from prover.budget import GaveUp
from prover.sat.local_search import find_model
from tests.sat.harness import Run, literal, pigeonhole, random_clauses


@pytest.mark.parametrize("seed", range(8))
def test_finds_a_model_under_assumptions(seed):
    run = Run(random_clauses(seed, 80, 280), seed=seed)
    if seed % 2:
        run.simplify()
    find_model(run.solver, [literal(1), literal(-2)])
    model = run.model()
    assert {1, -2} <= model and all(model.intersection(clause) for clause in run.clauses)
    assert run.solver.conflicts == 0


@pytest.mark.parametrize("clauses", [pigeonhole(2), [[1], [-1]], [[]]])
def test_gives_up_without_a_model_and_leaves_the_solver_usable(clauses):
    run = Run(clauses)
    with pytest.raises(GaveUp, match="no model"):
        find_model(run.solver, [])
    assert not run.solve()
