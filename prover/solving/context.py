"""One search with its encoder and theories, kept from query to query for as long as it suits the assertions."""

from __future__ import annotations

from prover.encoding.assertions import assert_facts, split_conjunctions
from prover.encoding.encoder import Encoder
from prover.errors import NeedsRebuild
from prover.solving import methods
from prover.solving.search import Search
from prover.terms.model import Model
from prover.terms.operators import APPLY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from prover.budget import Budget
    from prover.solving.options import Options
    from prover.solving.search import SearchResult
    from prover.terms.table import Term, Terms

# A context is given up once the variables made for retracted assertions outnumber the others by so many.
DEAD_WEIGHT = 2000


class Context(Search):
    """Assertions outside any `push` become clauses. The others are assumed, so what is learnt outlives them."""

    def __init__(self, terms: Terms, options: Options, budget: Budget, allow_difference: bool = True) -> None:
        super().__init__(terms, options, budget)
        self.encoder = Encoder(terms, self.solver)
        self.allow_difference = allow_difference
        self.procedure = ""  # for arithmetic
        self._asserted = 0  # how many permanent assertions are encoded
        self._cost: dict[Term, int] = {}  # of each assumed term: the variables that its encoding added

    def prepare(self, permanent: Sequence[Term], assumed: Sequence[Term]) -> None:
        """Encode what is new. `permanent` must extend that of the last call."""
        encoder = self.encoder
        self.solver.reset()
        fresh, self._asserted = list(permanent[self._asserted :]), len(permanent)
        unseen = [term for term in dict.fromkeys(assumed) if term not in self._cost]
        had_functions = encoder.census.has_functions
        for term in fresh + unseen:
            encoder.census.count(term)
        if encoder.census.has_functions and not had_functions and len(self.solver.atoms):
            raise NeedsRebuild  # numeric equations may have been encoded in ways that hide them from congruence closure
        facts = split_conjunctions(encoder, fresh)
        assert_facts(encoder, facts)
        if encoder.needs_equality and self.options.simplify:
            from prover.encoding.common_equations import common_equations

            assert_facts(encoder, common_equations(self.terms, encoder.disjunctions, facts))
        for term in unseen:
            before = len(self.solver.atoms)
            encoder.encode(term.literal)
            self._cost[term] = len(self.solver.atoms) - before
        self.assumptions = [encoder.own_variable(term.literal) for term in assumed]
        self._attach_theories()
        encoder.deliver()

    def has_many_retracted(self, assumed: Sequence[Term]) -> bool:
        """Whether a fresh context would be quicker, since every search must also satisfy what has been retracted."""
        live = set(assumed)
        dead = sum(cost for term, cost in self._cost.items() if term not in live)
        return dead > len(self.solver.atoms) - dead + DEAD_WEIGHT

    def _attach_theories(self) -> None:
        encoder, method = self.encoder, self.options.method
        methods.require_fit(method, encoder)
        if encoder.bounds.forms or encoder.has_numeric_functions:
            still_difference = self.procedure == "difference" and methods.fits("difference", encoder)
            allow_difference = self.allow_difference and not self.procedure
            wanted = "difference" if still_difference else methods.choose_arithmetic(method, encoder, allow_difference)
            if wanted != self.procedure:
                if self.theories:
                    raise NeedsRebuild
                self.procedure = wanted
                encoder.arithmetic = methods.make_arithmetic(wanted, encoder, self.options)
                self.attach(encoder.arithmetic)
        if encoder.needs_equality and encoder.equality is None:
            from prover.theories.equality.solver import Equality

            encoder.equality = Equality(self.solver, self.terms, encoder)
            encoder.equality.arithmetic = encoder.arithmetic
            self.attach(encoder.equality)

    def has_equality_alone(self) -> bool:
        return self.encoder.equality is not None and self.encoder.arithmetic is None

    def solve(self, conflicts: int | None = None, cube: Sequence[int] = ()) -> SearchResult | None:
        if self.procedure != "difference":
            return super().solve(conflicts, cube)
        from prover.theories.difference.solver import NotDifference

        try:
            return super().solve(conflicts, cube)
        except NotDifference:
            raise NeedsRebuild from None

    def model(self) -> Model:
        encoder, model, values = self.encoder, Model(), self.solver.values.items()
        for term in encoder.propositions:
            if term.function is not None:
                model.assign(term.function, (), values[encoder.known(term.id)] > 0)
        numbers = encoder.arithmetic.solution() if encoder.arithmetic else {}
        for term, number in numbers.items():
            if term.operator == APPLY and term.function is not None and not term.arguments:
                model.assign(term.function, (), number)
        if encoder.equality is not None:
            encoder.equality.extend_model(model, numbers)
        return model
