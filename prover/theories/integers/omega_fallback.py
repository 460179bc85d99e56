"""The Omega test on the whole assignment, which makes the search end where branching would not.

It is given the problem's own atoms only. They are finitely many, so its conflicts cannot go on for ever, as they could
over branches and cuts. A solution of those atoms may contradict a branch taken. The search then starts again from the
solution, and its decisions, which follow the assignment, lead straight to it.
"""

from __future__ import annotations

from prover.theories.arithmetic.bounds import Bound
from prover.theories.integers.relaxation import Relaxation
from prover.theories.omega.decide import decide
from prover.theories.simplex.variable_bounds import NONE


def consult_omega(relaxation: Relaxation, derived: set[int], effort: int) -> bool:
    """False if the effort is spent. `derived` holds the search variables of branches and cuts."""
    simplex = relaxation.simplex
    holds = simplex.encoder.dont_cares.holds
    literals = []
    for form in simplex.atoms.forms:
        own: list[Bound] = [bound for bound in form.bounds if bound.literal >> 1 not in derived]
        literals += [bound.literal for bound in own if holds(bound.literal)][:1]
        literals += [bound.literal ^ 1 for bound in own if holds(bound.literal ^ 1)][-1:]
    outcome = decide(simplex.atoms, literals, simplex.host.budget, effort)
    if outcome is None:
        return False
    relaxation.count("omega tests")
    if not isinstance(outcome, dict):
        simplex.encoder.add_and_register(outcome, False)
        return True
    relaxation.move_to({simplex.variables[unknown]: value for unknown, value in outcome.items()})
    if any(relaxation.tableau.violated(variable) != NONE for variable in relaxation.bounded()):
        simplex.host.restart()
        derived.clear()  # an assertion may have come to share one of these atoms, and would lead back here
    return True
