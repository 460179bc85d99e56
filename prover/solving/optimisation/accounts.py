"""The bookkeeping of a core-guided search, and the one Farkas step that it adds up to.

Write [l] for the indicator of a literal. At all times the cost equals a constant, plus the weight of each literal times
[l], plus for each charge its weight times (its count, less [o] for each of its outputs o). Indicators are not negative,
and the last bracket is at least the charge's `least`. So the cost is at least what has been `paid`.
"""

from __future__ import annotations

from collections.abc import Sequence

from prover.encoding.encoder import Encoder
from prover.encoding.ite.indicators import WeightedCount, by_cases, in_case, indicator
from prover.encoding.totaliser import Count, Totaliser
from prover.proof.steps import Step, deferred, derive
from prover.solving.optimisation.objective import Objective
from prover.terms.numbers import Number
from prover.terms.operators import ADD, LESS_EQUAL
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import farkas


class Charge:
    """At least `least` literals of a count are true. The outputs above that, up to `top`, were given its weight."""

    def __init__(self, count: Count, least: int) -> None:
        self.count, self.least, self.top = count, least, least
        self.weight: Number = 0


class Accounts:
    """For an objective whose unknowns are all choices."""

    def __init__(self, encoder: Encoder, objective: Objective) -> None:
        self.terms, self.totaliser = encoder.terms, Totaliser(encoder)
        self.cost = WeightedCount(encoder.terms, objective.coefficients, objective.constant)
        self.weights = dict(self.cost.weights)  # by term literal; all positive
        self.paid = self.cost.base
        self._charges: list[Charge] = []
        self._by_top: dict[int, Charge] = {}

    def charge(self, literals: Sequence[int], charge: Charge) -> list[int]:
        """Move the least weight of the literals to their count. Return the outputs that now have a weight."""
        charge.weight = min(map(self.weights.__getitem__, literals))
        self.paid += charge.least * charge.weight
        self._charges.append(charge)
        extended = [charge]
        for literal in literals:
            self.weights[literal] -= charge.weight
            if not self.weights[literal]:
                del self.weights[literal]
                if literal in self._by_top:
                    extended.append(self._by_top.pop(literal))
        return [self._extend(each) for each in extended if each.top < each.count.size]

    def denial(self, bound: Term, heavy: Sequence[int] = ()) -> Step:
        """Return the clause that the charges exclude a bound, which says that the cost is less than has been paid.

        With `heavy` literals, the bound may be higher by the weight of any, and the clause excludes that one is true.
        """
        some = self.totaliser.count(heavy) if heavy else None
        clause = [-bound.id, *[-each.count.outputs[each.least - 1] for each in self._charges]]
        weights, charges = dict(self.weights), [(each, each.top) for each in self._charges]
        if some is not None:
            clause.append(-self.totaliser.at_least(some, 1))
            charges.append((Charge(some, 1), 1))
            charges[-1][0].weight = least = min(map(weights.__getitem__, heavy))
            weights |= {literal: weights[literal] - least for literal in heavy}
        return deferred(clause, self._add_up, clause, weights, charges)

    def _extend(self, charge: Charge) -> int:
        charge.top += 1
        output = self.totaliser.at_least(charge.count, charge.top)
        self.weights[output] = self.weights.get(output, 0) + charge.weight
        self._by_top[output] = charge
        return output

    def _add_up(self, clause: list[int], weights: dict[int, Number], charges: list[tuple[Charge, int]]) -> Step:
        terms = self.terms
        idle = {literal for literal, weight in self.cost.weights.items() if weights.get(literal) == weight}
        premises = self.cost.links(idle)
        rows: list[tuple[int, Number]] = [(-clause[0], 1), *[(link.literals[0], 1) for link in premises]]
        for literal, weight in weights.items():
            if weight and literal not in idle:
                rows.append((self._at_most(terms.number(0), indicator(terms, literal)), weight))
                premises.append(by_cases(terms, rows[-1][0], [indicator(terms, literal)]))
        rows += [(self._covers_outputs(charge, top, premises), charge.weight) for charge, top in charges]
        return derive(clause, [*premises, farkas([-row for row, _ in rows], [weight for _, weight in rows])])

    def _covers_outputs(self, charge: Charge, top: int, premises: list[Step]) -> int:
        """Return the row: the count is at least `least` and the indicators of the outputs. Its proof joins `premises`.

        It is by induction. If the last output holds, the count is enough for all of them; if not, that one adds 0.
        """
        terms, count = self.terms, charge.count
        row = self.totaliser.comparison(count, charge.least).id
        premises += self.totaliser.reasons(count, charge.least)
        summands, ceilings = [terms.number(charge.least)], []
        for output in count.outputs[charge.least : top]:
            summands.append(last := indicator(terms, output))
            ceilings.append(by_cases(terms, self._at_most(last, terms.number(1)), [last]))
            is_zero = self._at_most(last, terms.number(0))
            before, row = row, self._at_most(terms.make(ADD, tuple(summands)), count.sum)
            if_true = farkas([row, -output, *[-each.literals[0] for each in ceilings]], [1] * (len(ceilings) + 2))
            if_false = [in_case(terms, is_zero, [-output], [last]), farkas([row, -before, -is_zero], [1, 1, 1])]
            premises.append(derive([row, -before], [*ceilings, if_true, *if_false]))
        return row

    def _at_most(self, left: Term, right: Term) -> int:
        return self.terms.make(LESS_EQUAL, (left, right)).id
