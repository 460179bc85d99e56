"""New atoms for the partial sums of a row that conflicts again and again (Abio and Stuckey, 2012).

Each such conflict only rules out one combination of bounds on the row's variables, and there are exponentially many.
But the combinations of the first few variables that add up to the same amount are all alike to the rest. So a conflict
is stated again as a chain of clauses, in which a bound on one partial sum and a few more variables bound the next. The
search can then learn about those sums. With the smallest multipliers first, they are the carries of a binary addition.
"""

from __future__ import annotations

from prover.proof.steps import deferred
from prover.terms.linear import sum_term
from prover.terms.numbers import quotient
from prover.terms.operators import LESS_EQUAL
from prover.theories.arithmetic.bounds import farkas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.proof.steps import Step
    from prover.terms.numbers import Number
    from prover.terms.table import Term
    from prover.theories.arithmetic.bounds import Bounds
    from prover.theories.services import EncoderServices

FEWEST_LINKS = 4
MOST_LINKS = 500  # where the partial sums take ever new values, more atoms would only slow the simplex


class PartialSums:
    def __init__(self, atoms: Bounds, encoder: EncoderServices) -> None:
        self._atoms, self._encoder = atoms, encoder
        self.links: set[tuple[int, ...]] = set()

    def decompose(self, lemma: list[int], multipliers: list[int]) -> None:
        """Add the links of a lemma: one for the unknowns of each multiplier, and a last one with the other forms."""
        if len(self.links) >= MOST_LINKS:
            return
        terms, by_variable = self._atoms.terms, self._atoms.by_variable
        groups: dict[int, list[int]] = {}
        rest: dict[int, int] = {}
        for literal, multiplier in zip(lemma, multipliers, strict=True):
            form = by_variable[literal >> 1].form
            if form.integral and len(form.unknowns) == 1:
                groups.setdefault(multiplier, []).append(literal)
            else:
                rest[literal] = multiplier
        if len(groups) < FEWEST_LINKS:
            return
        total: dict[Term, Number] = {}
        most: Number = 0
        before: list[int] = []
        for multiplier, literals in sorted(groups.items()):
            for literal in literals:
                bound = by_variable[literal >> 1]
                is_lower = literal == bound.literal  # the lemma negates the bounds in force
                total[bound.form.unknowns[0]] = factor = -multiplier if is_lower else multiplier
                most += factor * (bound.value + is_lower)
            atom = terms.make(LESS_EQUAL, (sum_term(terms, total), terms.number(most))).id
            self._add(dict.fromkeys(sorted(literals), multiplier), [*before, atom])
            before = [-atom]
        self._add(dict(sorted(rest.items())), before)

    def _add(self, link: dict[int, int], sums: list[int]) -> None:
        clause = (*map(self._atoms.host.term_literal, link), *sums)
        if clause not in self.links:
            self.links.add(clause)
            self._encoder.add_and_register(deferred(clause, self._prove, clause, link))

    def _prove(self, clause: tuple[int, ...], link: dict[int, int]) -> Step:
        by_variable = self._atoms.by_variable
        scaled = [quotient(multiplier, by_variable[literal >> 1].scale) for literal, multiplier in link.items()]
        return farkas(clause, scaled + [1] * (len(clause) - len(link)))
