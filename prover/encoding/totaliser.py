"""Counting in clauses: the totaliser of Bailleux and Boufkhad (2003), grown only as far as it is asked.

Literals are the leaves of a binary tree, and each node stands for the sum of the indicators below it. That a node
counts at least k is the comparison `(<= k sum)`, which the search takes for a plain variable. So a clause such as "2 on
the left and 1 on the right make 3" is one Farkas step. Only that direction is encoded: true literals raise the count.
"""

from __future__ import annotations

from collections.abc import Sequence

from prover.encoding.encoder import Encoder
from prover.encoding.ite.indicators import by_cases, in_case, indicator
from prover.encoding.literals import UNENCODED
from prover.proof.steps import Step, deferred, derive
from prover.terms.operators import ADD, LESS_EQUAL
from prover.terms.table import Term


class Count:
    """How many of `size` literals are true. `outputs[k - 1]` is the term literal for at least k, as far as encoded."""

    __slots__ = ("floor", "outputs", "parts", "size", "sum")

    def __init__(self, total: Term, parts: tuple[Count, ...], outputs: list[int]) -> None:
        self.sum, self.parts, self.outputs = total, parts, outputs
        self.size: int = sum(part.size for part in parts) or 1
        self.floor: Step | None = None  # that the sum is not negative


class Totaliser:
    """The counts of one search. Those over the same literals are shared."""

    def __init__(self, encoder: Encoder) -> None:
        self.encoder, self.terms = encoder, encoder.terms
        self._counts: dict[Term, Count] = {}

    def count(self, literals: Sequence[int]) -> Count:
        """Return the count of some term literals, which must be encoded. One that is listed twice counts twice."""
        layer = [self._node(indicator(self.terms, literal), (), [literal]) for literal in literals]
        while len(layer) > 1:
            pairs = zip(layer[::2], layer[1::2], strict=False)
            joined = [self._node(self.terms.make(ADD, (a.sum, b.sum)), (a, b), []) for a, b in pairs]
            layer = joined + layer[2 * len(joined) :]
        return layer[0]

    def at_least(self, count: Count, number: int) -> int:
        """Return a term literal that is true once so many of the literals are. It recurses on the tree's height."""
        for part in count.parts if len(count.outputs) < number else ():
            self.at_least(part, min(number, part.size))
        while len(count.outputs) < number:
            self._add_output(count, len(count.outputs) + 1)
        return count.outputs[number - 1]

    def comparison(self, count: Count, number: int) -> Term:
        return self.terms.make(LESS_EQUAL, (self.terms.number(number), count.sum))

    def reasons(self, count: Count, number: int) -> list[Step]:
        """Return the steps by which `comparison` follows from the output for this number, or for 0 from nothing."""
        if number:
            claim = self.comparison(count, number).id
            return [] if count.parts else [in_case(self.terms, claim, count.outputs, [count.sum])]
        if count.floor is None:
            claim = self.comparison(count, 0).id
            if count.parts:
                count.floor = deferred([claim], self._add, count, 0, 0, [claim])
            else:
                count.floor = by_cases(self.terms, claim, [count.sum])
        return [count.floor]

    def _node(self, total: Term, parts: tuple[Count, ...], outputs: list[int]) -> Count:
        return self._counts.setdefault(total, Count(total, parts, outputs))

    def _add_output(self, count: Count, number: int) -> None:
        encoder, (left, right) = self.encoder, count.parts
        output = self.comparison(count, number)
        if encoder.known(output.id) == UNENCODED:
            encoder.leave_undefined(output)
        count.outputs.append(output.id)
        for first in range(max(0, number - right.size), min(number, left.size) + 1):
            second = number - first
            clause = [output.id, *[-part.outputs[k - 1] for part, k in ((left, first), (right, second)) if k]]
            encoder.add_encoded(deferred(clause, self._add, count, first, second, clause))
        encoder.host.budget.check()

    def _add(self, count: Count, first: int, second: int, clause: list[int]) -> Step:
        """Prove that so many on the left and so many on the right make their sum."""
        left, right = count.parts
        given = [-self.comparison(left, first).id, -self.comparison(right, second).id]
        addition = Step("farkas", (self.comparison(count, first + second).id, *given), (1, 1, 1))
        return derive(clause, [*self.reasons(left, first), *self.reasons(right, second), addition])
