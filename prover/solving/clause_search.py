"""The search for a DIMACS file."""

from __future__ import annotations

from prover.budget import Budget
from prover.encoding.cnf import InputClauses
from prover.native.vectors import IntVector
from prover.solving.methods import require_fit
from prover.solving.options import Options
from prover.solving.search import Search
from prover.terms.model import Model
from prover.terms.table import Terms


class ClauseSearch(Search):
    def __init__(self, terms: Terms, options: Options, budget: Budget, literals: IntVector) -> None:
        require_fit(options.method, None)
        super().__init__(terms, options, budget)
        self.clauses = InputClauses(terms, self.solver, literals)
        if options.method == "bdd" or options.split or options.decisions:  # these read the table of terms directly
            terms.make_reserved()

    def model(self) -> Model:
        model = Model()
        model.literals = self.clauses.true_literals().items()
        return model
