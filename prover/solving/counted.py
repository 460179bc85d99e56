"""A further search for a problem whose only arithmetic counts literals: each comparison is a totaliser's clauses.

It needs no simplex, so it is quick where the counts only have to propagate, as in timetables and puzzles.
"""

from __future__ import annotations

from collections.abc import Sequence

from prover.encoding.assertions import split_conjunctions
from prover.encoding.definitions import numeric_equation
from prover.encoding.ite.indicators import WeightedCount, is_choice
from prover.encoding.totaliser import Count, Totaliser
from prover.formats.smtlib.printer import subterms
from prover.proof.steps import Step, deferred, derive
from prover.solving.context import Context
from prover.terms.linear import row_of
from prover.terms.numbers import Number, common_divisor
from prover.terms.operators import COMPARISONS, EQUAL, GREATER, LESS
from prover.terms.table import Term, Terms
from prover.theories.arithmetic.bounds import farkas

MOST_CLAUSES = 300_000


class Cardinality:
    """What a literal of a comparison says: at most `most` of `total` are true, with each of `times` so many times."""

    def __init__(self, terms: Terms, literal: int) -> None:
        self.terms, self.literal = terms, literal
        self.choices, constant = row_of(terms, literal)
        self.sum = WeightedCount(terms, self.choices, constant)
        self.unit = common_divisor(self.sum.weights.values())
        self.times = {each: weight // self.unit for each, weight in self.sum.weights.items()}
        self.total = sum(self.times.values())
        is_strict = (terms.by_id[abs(literal)].operator in (LESS, GREATER)) == (literal > 0)
        self.most = -(self.sum.base // self.unit) - 1 if is_strict else -self.sum.base // self.unit
        self.is_clause = self.most < 0 or self.most >= self.total - min(self.times.values(), default=0)

    def size(self) -> int:
        """Return about how many clauses it takes."""
        return 1 if self.is_clause else self.total * (self.most + 2)

    def clauses(self, totaliser: Totaliser) -> list[Step]:
        if self.most >= self.total:
            return []
        if self.most < 0 or self.is_clause:
            clause = [-self.literal, *[-each for each in self.times if self.most >= 0]]
            return [deferred(clause, self._prove, clause, totaliser, None)]
        count = totaliser.count([each for each, times in self.times.items() for _ in range(times)])
        clause = [-self.literal, -totaliser.at_least(count, self.most + 1)]
        return [deferred(clause, self._prove, clause, totaliser, count)]

    def _prove(self, clause: list[int], totaliser: Totaliser, count: Count | None) -> Step:
        """The count is enough to break the bound. Without one, each literal is true, or else counts at least 0."""
        premises = self.sum.links()
        rows: dict[int, Number] = {self.literal: 1}
        for link in premises:
            rows[link.literals[0]] = rows.get(link.literals[0], 0) + 1
        parts = [(count, self.most + 1, self.unit)] if count else []
        parts = parts or [(totaliser.count([each]), int(self.most >= 0), w) for each, w in self.sum.weights.items()]
        for part, least, weight in parts:
            premises += totaliser.reasons(part, least)
            row = totaliser.comparison(part, least).id
            rows[row] = rows.get(row, 0) + weight
        return derive(clause, [*premises, farkas([-row for row in rows], list(rows.values()))])


def counted_search(first: Context, permanent: Sequence[Term], assumed: Sequence[Term]) -> Context | None:
    """Return the search, unless the problem has other arithmetic, or its counts would take too many clauses."""
    terms = first.terms
    numeric = [term for term in subterms([*permanent, *assumed]) if term.literal and _has_numbers(term)]
    if any(term.operator not in (*COMPARISONS, EQUAL) or len(set(term.arguments)) < 2 for term in numeric):
        return None
    if not all(is_choice(unknown) for atom in numeric for unknown in row_of(terms, atom.id)[0]):
        return None
    facts = {fact.literals[0] for fact in split_conjunctions(first.encoder, list(permanent))}
    ties: list[Step] = []
    needed: dict[int, None] = {}  # the literals that the search may have to make true
    for atom in numeric:
        if atom.operator == EQUAL:
            ties += numeric_equation(terms, atom)
            orders = ties[-1].literals[::2]
            needed |= dict.fromkeys([-each for each in orders] + ([] if atom.id in facts else list(orders)))
        else:
            needed |= dict.fromkeys(each for each in (atom.id, -atom.id) if -each not in facts or each in facts)
    constraints = [Cardinality(terms, literal) for literal in needed]
    if sum(each.size() for each in constraints) > MOST_CLAUSES:
        return None
    search = Context(terms, first.options, first.solver.budget)
    encoder, totaliser = search.encoder, Totaliser(search.encoder)
    for atom in dict.fromkeys([*numeric, *[terms.by_id[abs(literal)] for literal in needed]]):
        encoder.leave_undefined(atom)
    search.prepare(permanent, assumed)
    for step in ties:
        encoder.add_encoded(step)
    for constraint in constraints:
        for choice in constraint.choices:
            encoder.encode(choice.arguments[0].literal)
        for step in constraint.clauses(totaliser):
            encoder.add_encoded(step)
    return search


def _has_numbers(term: Term) -> bool:
    return any(argument.sort.numeric for argument in term.arguments)
