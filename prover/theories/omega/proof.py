"""From a refutation by the Omega test to Farkas and resolution steps.

Each subproblem becomes one clause: not all of its premises hold. Under those premises the lemmas of its stated rows
fire one after the other, until the last conflicts. A lemma is a Farkas step or the clause of a smaller subproblem. A
row and its opposite over the integers are the two literals of one term, so a case split needs no step at all.
"""

from __future__ import annotations

from prover.proof.steps import Step, derive
from prover.terms.linear import sum_term
from prover.terms.numbers import Number, quotient
from prover.terms.operators import LESS_EQUAL
from prover.terms.traversal import post_order
from prover.theories.arithmetic.bounds import Bounds, farkas
from prover.theories.elimination.rows import Inequality, multipliers
from prover.theories.omega.derivation import Derivation, Infeasibility


def spell_out(bounds: Bounds, derivation: Derivation, root: Infeasibility) -> Step:
    return _Speller(bounds, derivation).spell(root)


class _Speller:
    def __init__(self, bounds: Bounds, derivation: Derivation) -> None:
        self.bounds = bounds
        self.run = derivation.run
        self.stated = derivation.stated
        self.steps: dict[Infeasibility, Step] = {}
        self.literals: dict[Inequality, int] = {}

    def spell(self, root: Infeasibility) -> Step:
        for refutation in post_order(root, self._inner, self.steps):
            self.run.budget.check()
            self.steps[refutation] = self._clause(refutation)
        return self.steps[root]

    def _inner(self, refutation: Infeasibility) -> list[Infeasibility]:
        return [inner for row in refutation.derived if (inner := self.stated.get(row)) is not None]

    def _clause(self, refutation: Infeasibility) -> Step:
        named = {*refutation.premises, refutation.conflict}
        for row in refutation.derived:
            if row in self.stated:
                named.add(row)
            if self.stated.get(row) is not None:
                named.update([parent for parent, _ in row.parents])
        lemmas = [self._lemma(row, named) for row in refutation.derived if row in named]
        return derive([-self._literal(premise) for premise in refutation.premises], lemmas)

    def _lemma(self, row: Inequality, named: set[Inequality]) -> Step:
        """The step that gives a row from older ones that have literals."""
        inner = self.stated.get(row)
        if inner is not None:
            return self.steps[inner]
        summands = multipliers(row, named)
        literals = [-self._literal(summand) for summand in summands]
        weights = [self._at_written_scale(summand, weight) for summand, weight in summands.items()]
        if row.direction:
            literals.append(self._literal(row))
            weights.append(1)
        return farkas(literals, weights)

    def _at_written_scale(self, row: Inequality, weight: Number) -> Number:
        given = self.run.given.get(row)
        return weight if given is None else quotient(weight, self.bounds.by_variable[given >> 1].scale)

    def _literal(self, row: Inequality) -> int:
        if row not in self.literals:
            given = self.run.given.get(row)
            self.literals[row] = self._comparison(row) if given is None else self.bounds.host.term_literal(given)
        return self.literals[row]

    def _comparison(self, row: Inequality) -> int:
        """A term literal for a row over the integers. The term's first coefficient is positive."""
        terms, coefficients = self.run.terms, self.run.expand(row.coefficients)
        sign = 1 if coefficients[min(coefficients)] > 0 else -1
        left = sum_term(terms, {terms.by_id[unknown]: sign * each for unknown, each in coefficients.items()})
        return sign * terms.make(LESS_EQUAL, (left, terms.number(row.value if sign > 0 else -row.value - 1))).id
