"""One search with its encoder and theories, kept from query to query for as long as it suits the assertions."""

from __future__ import annotations

from prover.encoding.assertions import encode_assertions, encode_assumption
from prover.encoding.encoder import Encoder
from prover.errors import NeedsRebuild
from prover.solving import methods
from prover.solving.search import Search

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from prover.budget import Budget
    from prover.solving.branch_and_cut import BranchAndCut
    from prover.solving.options import Options
    from prover.terms.model import Model
    from prover.terms.table import Term, Terms

# A context is given up once the variables made for retracted assertions outnumber the others by so many.
DEAD_WEIGHT = 2000
MANY_RETRACTED = 100  # assertions, which suggest many small queries. It then goes sooner, unless it has learnt much
# Beyond equality and arithmetic, the variables that can be eliminated are mostly those of adders and other circuits.
# More effort on them takes longer than the search does, and lengthens the proof.
FIRST_ELIMINATION = 10


class Context(Search):
    """Assertions outside any `push` become clauses. The others are assumed, so what is learnt outlives them."""

    def __init__(self, terms: Terms, options: Options, budget: Budget, allow_difference: bool = True) -> None:
        super().__init__(terms, options, budget)
        self.encoder = Encoder(terms, self.solver)
        self.allow_difference = allow_difference
        self.procedure = ""  # for arithmetic
        self.branch_and_cut: BranchAndCut | None = None
        self._asserted = 0  # how many permanent assertions are encoded
        self._cost: dict[Term, int] = {}  # of each assumed term: the variables that its encoding added
        self._total_cost = 0
        self.garbage = 0  # the variables of the contexts given up before it, whose memory has not been collected

    def prepare(self, permanent: Sequence[Term], assumed: Sequence[Term]) -> None:
        """Encode what is new. `permanent` must extend that of the last call."""
        encoder = self.encoder
        self.solver.reset()
        fresh, self._asserted = list(permanent[self._asserted :]), len(permanent)
        unseen = [term for term in dict.fromkeys(assumed) if term not in self._cost]
        had = (encoder.occurrences.has_functions, encoder.occurrences.has_binders)
        for term in fresh + unseen:
            encoder.occurrences.count(term)
        if (encoder.occurrences.has_functions, encoder.occurrences.has_binders) != had and len(self.solver.atoms):
            raise NeedsRebuild  # terms may have been encoded in ways that hide them from congruence and from matching
        encode_assertions(encoder, fresh, self.options.simplify)
        for term in unseen:
            before = len(self.solver.atoms)
            encode_assumption(encoder, term, self.options.simplify)
            self._cost[term] = len(self.solver.atoms) - before
            self._total_cost += self._cost[term]
        self.assumptions = [encoder.own_variable(term.literal) for term in assumed]
        if encoder.plugins.has_extensions():
            self.solver.settings.first_elimination = FIRST_ELIMINATION
            for plugin in list(encoder.plugins.loaded.values()):
                plugin.begin_query([*permanent, *assumed])
        self._attach_theories()
        encoder.register_atoms()

    def has_many_retracted(self, assumed: Sequence[Term]) -> bool:
        """Whether a fresh context would be quicker, since every search must also satisfy what has been retracted."""
        dead = self._total_cost - sum(self._cost.get(term, 0) for term in set(assumed))
        excess = dead - (len(self.solver.atoms) - dead)
        are_many = len(self._cost) - len(assumed) > MANY_RETRACTED
        return excess > DEAD_WEIGHT or (are_many and excess > self.solver.conflicts)

    def _attach_theories(self) -> None:
        encoder, method = self.encoder, self.options.method
        methods.require_fit(method, encoder)
        if (arithmetic := methods.arithmetic_of(encoder)) is not None:
            if self.procedure == "difference" and methods.is_difference(arithmetic):
                wanted = "difference"
            else:
                wanted = methods.choose_arithmetic(
                    method, encoder, arithmetic, self.allow_difference and not self.procedure
                )
            if wanted != self.procedure:
                if self.solver.theories:
                    raise NeedsRebuild
                self.procedure = wanted
                arithmetic.solver = methods.make_arithmetic(wanted, arithmetic, self.options)
        if not encoder.plugins.attach(self.solver.attach):
            raise NeedsRebuild

    def has_equality_alone(self) -> bool:
        plugins = self.encoder.plugins
        return self.solver.theories == [plugins.equality] and not plugins.has_extensions()

    def satisfy(self, assumptions: list[int]) -> bool:
        """A theory may object to a model. Each of its lemmas is tried with all literals false but the last."""
        plugins = self.encoder.plugins.loaded
        while self.solver.solve(assumptions):
            if not (lemmas := [step for plugin in list(plugins.values()) for step in plugin.objections(self.model)]):
                return True
            self.solver.reset()
            for lemma in lemmas:
                self.encoder.add_and_register(lemma)
                for literal in lemma.literals[:-1]:
                    self.solver.prefer(self.encoder.known(-literal))
        return False

    def detach(self) -> None:
        super().detach()
        if self.procedure in ("simplex", "branch-and-bound"):
            methods.simplex_of(self.encoder).on_pause = None

    def model(self) -> Model:
        return self.encoder.model()
