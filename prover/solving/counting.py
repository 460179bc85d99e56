"""What counting can do for a hard arithmetic query that has sums of `ite` terms, or integers that must all differ."""

from __future__ import annotations

from prover.encoding.assertions import split_conjunctions
from prover.encoding.ite.indicators import is_choice
from prover.proof.input_formula import InputFormula
from prover.solving import methods
from prover.structure.distinct import Differences
from prover.terms.linear import linearise
from prover.terms.operators import ADD, ITE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Sequence

    from prover.proof.steps import Step
    from prover.solving.context import Context
    from prover.terms.table import Term

FEWEST_NESTS = 8  # with fewer, the search tries all their cases sooner
NEST_SHARE = 0.45  # of the unknowns in sums; it is a half where each nest has a name


class Counting:
    """Looks at a query, and changes nothing yet. Its `facts` are assertions that a proof may assume."""

    def __init__(
        self, context: Context, permanent: Sequence[Term], assumed: Sequence[Term], objective: Collection[Term]
    ) -> None:
        self._context, self._permanent, self._assumed = context, permanent, assumed
        terms, encoder = context.terms, context.encoder
        arithmetic = methods.arithmetic_of(encoder)
        forms = [form.unknowns for form in arithmetic.bounds.forms] if arithmetic else []
        sums = [*(unknowns for unknowns in forms if unknowns[1:]), objective]
        self._ites = list(dict.fromkeys(each for unknowns in sums for each in unknowns if each.operator == ITE))
        self._only_counts = len(context.solver.theories) == 1 and all(is_choice(each[0]) for each in forms)
        self.needs_simplex = False  # difference logic has been chosen for what are sums in disguise
        self.refutation: Step | None = None
        self._lemmas: list[Step] = []
        self._counted: set[int] = set()
        differences = None
        if encoder.occurrences.has_integers:
            differences = Differences(terms, split_conjunctions(encoder, [*permanent, *assumed]))
            self.refutation = differences.refutation()
        if context.procedure == "difference":
            are_ites = all(unknown.operator == ITE for unknowns in forms for unknown in unknowns)
            self.needs_simplex = are_ites and len(self._ites) >= FEWEST_NESTS
            return
        if differences is not None and differences.cliques and not self.refutation:
            lasting = Differences(terms, split_conjunctions(encoder, list(permanent))) if assumed else differences
            self._bound_sums(lasting, sums)
        if len(self._ites) >= FEWEST_NESTS:
            self._tie_to_indicators(sums)

    def has_work(self) -> bool:
        return bool(self.refutation or self._lemmas)

    def strengthen(self) -> None:
        """Give the search the rows that it lacks."""
        context, lemmas = self._context, self._lemmas
        if self._counted:
            from prover.structure.relaxation import clause_rows

            lemmas += clause_rows(
                context.terms, InputFormula(context.recorder, context.solver.atoms, ()), self._counted
            )
        if lemmas:
            context.solver.reset()
            for step in lemmas:
                context.encoder.encode_and_add(step)
            context.encoder.register_atoms()

    def rival(self) -> Context | None:
        """Return a search that has the counts as clauses, if the query suits one."""
        if not self._only_counts or not self._counted:
            return None
        from prover.solving.counted import counted_search

        return counted_search(self._context, self._permanent, self._assumed)

    def _bound_sums(self, differences: Differences, sums: Sequence[Collection[Term]]) -> None:
        """Bound the sum of each clique, if the problem adds up more than two of its unknowns."""
        terms, long = self._context.terms, [set(unknowns) for unknowns in sums if len(unknowns) > 2]
        for clique in differences.cliques if long and not differences.refutation() else ():
            own = linearise(terms, terms.make(ADD, tuple(clique)))[0]
            if any(len(unknowns.intersection(own)) > 2 for unknowns in long):
                self._lemmas += differences.sum_bounds(clique)

    def _tie_to_indicators(self, sums: Sequence[Collection[Term]]) -> None:
        """Not where a few counters stand among other unknowns, as in model checking: the rows would only weigh."""
        from prover.structure.relaxation import Nest

        nests = {root: nest for root in self._ites if (nest := Nest(self._context.terms, root)).steps}
        unknowns = {unknown for each in sums for unknown in each}
        is_most = len(nests) >= max(FEWEST_NESTS, NEST_SHARE * len(unknowns))
        if is_most or any(len(nests.keys() & each) >= FEWEST_NESTS for each in sums):
            self._counted = {abs(literal) for nest in nests.values() for literal in nest.steps}
            self._lemmas += {step.literals: step for nest in nests.values() for step in nest.rows()}.values()
