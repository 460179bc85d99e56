"""The search for a DIMACS file."""

from __future__ import annotations

from prover.encoding.cnf import InputClauses
from prover.solving.methods import require_fit
from prover.solving.search import Search
from prover.terms.model import Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.budget import Budget
    from prover.native.vectors import IntVector
    from prover.solving.options import Options
    from prover.terms.model import Table
    from prover.terms.symbols import Function
    from prover.terms.table import Terms


class ClauseSearch(Search):
    def __init__(self, terms: Terms, options: Options, budget: Budget, literals: IntVector) -> None:
        require_fit(options.method, None)
        super().__init__(terms, options, budget)
        self.clauses = InputClauses(terms, self.solver, literals)

    def functions(self) -> list[Function]:
        """The variables that occur, in the order of the search's."""
        return [function for number in self.clauses.numbers if (function := self.terms.variable(number).function)]

    def model(self) -> Model:
        model = Model()
        values = self.solver.values.items()[::2]
        tables: list[Table] = [{(): False}, {(): True}]  # shared, since there may be millions of variables
        model.tables = {function: tables[value > 0] for function, value in zip(self.functions(), values, strict=False)}
        return model
