"""The Omega test on a conjunction of bound literals. Reals go first, by Fourier-Motzkin, which is exact for them."""

from __future__ import annotations

from collections.abc import Iterable

from prover.budget import Budget, GaveUp
from prover.proof.steps import Step, deferred
from prover.terms.symbols import INT
from prover.theories.arithmetic.bounds import Bounds
from prover.theories.elimination.fourier_motzkin import eliminate
from prover.theories.elimination.preprocessing import preprocess
from prover.theories.elimination.rows import Elimination, Exhausted
from prover.theories.elimination.system import System
from prover.theories.elimination.theory import Conflict, Solution, solution_of
from prover.theories.omega.derivation import Infeasibility
from prover.theories.omega.proof import spell_out
from prover.theories.omega.search import OmegaTest


def decide(
    bounds: Bounds, literals: Iterable[int], budget: Budget, effort: int | None = None
) -> Solution | Step | None:
    """A solution of true search literals, or a step for the clause of some of their negations, as term literals.

    None says that the effort, which counts about one for each row made, is spent.
    """
    try:
        outcome = omega_test(bounds, Elimination(bounds.terms, budget, effort), literals)
    except Exhausted as reason:
        if effort is None:
            raise GaveUp(str(reason)) from None
        return None
    return outcome if isinstance(outcome, dict) else outcome[1]


def omega_test(bounds: Bounds, run: Elimination, literals: Iterable[int]) -> Solution | Conflict:
    rows = [run.give(bounds, literal) for literal in literals]
    mixed, search = System(run, rows), OmegaTest(run)
    integers = {variable for variable in mixed.sides if run.terms.by_id[variable].sort is INT}
    if len(integers) < len(mixed.sides):
        preprocess(mixed)
        eliminate(mixed, integers)
    outcome = mixed.conflict or search.solve(list(mixed.rows.values()))
    if isinstance(outcome, dict):
        mixed.back_substitute(outcome)
        return solution_of(run, outcome)
    refutation = Infeasibility(outcome, rows)
    conflicting = [run.given[premise] for premise in refutation.premises]
    clause = [bounds.host.term_literal(literal ^ 1) for literal in conflicting]
    return conflicting, deferred(clause, spell_out, bounds, search.derivation.trimmed(refutation), refutation)
