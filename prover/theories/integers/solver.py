"""The simplex for problems with integers. The integer techniques are loaded only once a value is fractional."""

from __future__ import annotations

from prover.theories.simplex.solver import Simplex


def require_integers(simplex: Simplex, complete: bool) -> None:
    """Have the simplex accept only whole values for unknowns of sort Int. `complete` allows the Omega test."""

    def first_fraction() -> None:
        from prover.theories.integers.search import IntegerSearch

        simplex.on_fraction = step = IntegerSearch(simplex, complete).step
        step()

    simplex.on_fraction = first_fraction
