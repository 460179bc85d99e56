"""Integers that must all differ, and have few values to take: Hall's argument, and the bounds on their sum.

The facts are read for disequations, and for the *domain* of each term that is in one. Terms that all differ are
pigeons, and each value is a hole. If they cannot be matched, counting refutes them. If they can, their sum is still at
least that of the smallest values, which no linear reasoning would find.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, permutations

from prover.encoding.definitions import numeric_equation, same_bound
from prover.encoding.ite.indicators import indicator
from prover.encoding.literals import define
from prover.proof.steps import Step, deferred, derive
from prover.structure.counting import Counter, contradiction
from prover.structure.pigeonhole import unmatchable
from prover.terms import operators as op
from prover.terms.linear import linearise, row_of, sum_term
from prover.terms.numbers import Number, quotient
from prover.terms.symbols import INT
from prover.terms.table import Term, Terms

SMALLEST_CLIQUE = 4  # the search is quick enough with fewer terms
LARGEST_CLIQUE = 100  # the proof is cubic
WIDEST_RANGE = 200


class Differences:
    """What some facts, which are unit clauses and no conjunctions, say of the integers that differ."""

    def __init__(self, terms: Terms, facts: Sequence[Step]) -> None:
        self.terms, self._counter = terms, Counter(terms)
        self._apart: dict[Term, dict[Term, Step]] = {}  # for two terms, the fact by which they differ
        self._listed: dict[Term, Step] = {}  # for a term, a fact that lists the numbers which it may equal
        self._cliques: list[list[Term]] = []
        self._domains: dict[Term, dict[int, None] | None] = {}
        self._limits: dict[Term, list[tuple[int, Step]]] = {}  # the least and greatest value, each with its fact
        self._rows: dict[frozenset[Term], list[Step]] = {}  # the comparisons, by their unknowns
        comparisons = [fact for fact in facts if self._take(fact)]
        for fact in comparisons if self._apart else ():
            self._rows.setdefault(frozenset(row_of(terms, fact.literals[0])[0]), []).append(fact)
        self._cover_by_cliques()
        narrow = [[term for term in clique if self._domain(term) is not None] for clique in self._cliques]
        self.cliques = [clique for clique in narrow if SMALLEST_CLIQUE <= len(clique) <= LARGEST_CLIQUE]

    def refutation(self) -> Step | None:
        """Return the empty clause, if some terms that all differ have too few values between them."""
        for clique in self.cliques:
            search = unmatchable({place: list(self._domain(term) or ()) for place, term in enumerate(clique)})
            try:
                while True:
                    next(search)
            except StopIteration as end:
                pigeons = [clique[place] for place in end.value]
            if len(pigeons) == 1:
                return self._takes_a_value(pigeons[0])
            if pigeons:
                rows = [self._counter.pigeon(self._takes_a_value(term)) for term in pigeons]
                return contradiction(rows + [self._hole(pigeons, value) for value in self._values(pigeons)])
        return None

    def sum_bounds(self, clique: list[Term]) -> list[Step]:
        """Return the unit clauses that the sum is at least that of the smallest values, and at most the largest."""
        steps, total = [], self.terms.make(op.ADD, tuple(clique))
        for sign, relation in ((1, op.GREATER_EQUAL), (-1, op.LESS_EQUAL)):
            values = self._values(clique)[::sign][: len(clique)]
            claim = self.terms.make(relation, (total, self.terms.number(sum(values)))).id
            steps.append(deferred([claim], self._prove_sum, claim, clique, values, sign))
        return steps

    def _take(self, fact: Step) -> bool:
        """Note a fact that is a disequation or a list of values. Return whether it is a comparison instead."""
        literal = fact.literals[0]
        term = self.terms.by_id[abs(literal)]
        members = term.arguments
        if term.operator == op.OR and literal > 0:
            if (listed := _listed_term(members)) is not None:
                self._listed.setdefault(listed, fact)
            if not _are_opposite_orders(members):
                return False
            members = members[0].arguments
        elif (term.operator, literal > 0) not in ((op.DISTINCT, True), (op.EQUAL, False)):
            return term.operator in op.COMPARISONS or (term.operator == op.EQUAL and members[0].sort is INT)
        if len(set(members)) == len(members) <= WIDEST_RANGE and all(member.sort is INT for member in members):
            self._cliques += [list(members)] * (len(members) >= SMALLEST_CLIQUE)
            for first, second in permutations(members, 2):
                self._apart.setdefault(first, {}).setdefault(second, fact)
        return False

    def _cover_by_cliques(self) -> None:
        """Grow a clique greedily from each term that is in none yet, among the terms that have a domain."""
        covered = {term for clique in self._cliques for term in clique}
        for seed, rivals in self._apart.items():
            if seed not in covered and len(rivals) >= SMALLEST_CLIQUE - 1 and self._domain(seed) is not None:
                clique = [seed]
                for rival in sorted(rivals, key=lambda each: -len(self._apart[each])):
                    if self._domain(rival) is not None and all(rival in self._apart[member] for member in clique):
                        clique.append(rival)
                covered.update(clique)
                self._cliques.append(clique)

    def _domain(self, term: Term) -> dict[int, None] | None:
        """Return the values that a term may have, if they are known and few."""
        if term not in self._domains:
            values = self._candidates(term)
            excluded = {rival.value for rival in self._apart[term]}
            self._domains[term] = None if values is None else {each: None for each in values if each not in excluded}
        return self._domains[term]

    def _candidates(self, term: Term) -> Sequence[int] | None:
        if term.value is not None:
            return None  # it is taken out of the domains of the others
        if term in self._listed:
            return [value for value, _ in self._equations_listed(term)]
        bounds = list(self._bounds(term))
        lower, upper = ([(value, fact) for side, value, fact in bounds if side == wanted] for wanted in (-1, 1))
        if not lower or not upper:
            return None
        limits = self._limits[term] = [max(lower, key=lambda each: each[0]), min(upper, key=lambda each: each[0])]
        return range(limits[0][0], limits[1][0] + 1) if 0 <= limits[1][0] - limits[0][0] < WIDEST_RANGE else None

    def _bounds(self, term: Term) -> Iterator[tuple[int, int, Step]]:
        """Yield 1 and an upper bound, or -1 and a lower one, with the fact that gives it."""
        coefficients, constant = linearise(self.terms, term)
        for fact in self._rows.get(frozenset(coefficients), ()) if coefficients else ():
            literal = fact.literals[0]
            row, offset = row_of(self.terms, literal)
            ratios = {quotient(row[unknown], factor) for unknown, factor in coefficients.items()}
            if len(ratios) == 1:
                ratio, operator = ratios.pop(), self.terms.by_id[abs(literal)].operator
                limit: Number = constant - quotient(offset, ratio)
                is_strict = operator != op.EQUAL and (operator in (op.LESS, op.GREATER)) == (literal > 0)
                for side in (1, -1) if operator == op.EQUAL else (1 if ratio > 0 else -1,):
                    yield side, side * (-(-side * limit // 1) - 1 if is_strict else side * limit // 1), fact

    def _equations_listed(self, term: Term) -> list[tuple[int, Term]]:
        equations = self.terms.by_id[self._listed[term].literals[0]].arguments
        return [(int(_other_side(each, term).value or 0), each) for each in equations]

    def _values(self, clique: list[Term]) -> list[int]:
        return sorted({value for term in clique for value in self._domain(term) or ()})

    def _equals(self, term: Term, value: int) -> Term:
        return self.terms.equation(term, self.terms.number(value))

    def _takes_a_value(self, term: Term) -> Step:
        clause = [self._equals(term, value).id for value in self._domain(term) or ()]
        return deferred(clause, self._prove_domain, term, clause)

    def _prove_domain(self, term: Term, clause: list[int]) -> Step:
        terms, premises = self.terms, []
        for rival in self._apart[term]:
            if rival.value is not None:
                number = terms.number(rival.value)
                premises += [self._differ(term, rival), *self._same_number(term, number, rival)]
        if term in self._listed:
            fact, listed = self._listed[term], self._equations_listed(term)
            for value, equation in listed:
                premises += self._same_number(term, _other_side(equation, term), terms.number(value))
            premises += [fact, define(terms.by_id[fact.literals[0]], (-fact.literals[0], *[e.id for _, e in listed]))]
            return derive(clause, premises)
        (least, floor), (greatest, ceiling) = self._limits[term]
        above = 0  # the term is above the value before
        for value in range(least, greatest + 1):
            sides = (term, terms.number(value))
            below, equal = terms.make(op.LESS, sides).id, self._equals(term, value).id
            premises += [Step("farkas", (-above, -below), (1, 1))] if above else self._excludes(floor, below)
            above = terms.make(op.GREATER, sides).id
            premises.append(Step("trichotomy", (below, equal, above)))
        return derive(clause, premises + self._excludes(ceiling, above))

    def _excludes(self, fact: Step, comparison: int) -> list[Step]:
        """Return the steps by which a bound or an equation makes a comparison on the same sum false."""
        literal = fact.literals[0]
        step = same_bound(self.terms, literal, -comparison)
        (unknown, factor), *_ = row_of(self.terms, literal)[0].items()
        if factor * row_of(self.terms, comparison)[0][unknown] > 0:  # so it is an equation, which is turned round
            step = Step("farkas", step.literals, (-step.evidence[0], step.evidence[1]))
        return [fact, step]

    def _same_number(self, term: Term, given: Term, wanted: Term) -> list[Step]:
        """Return steps by which a term equals one spelling of a number, such as `(- 2)`, if it equals another."""
        if given is wanted:
            return []
        same = self.terms.equation(given, wanted)
        trichotomy = numeric_equation(self.terms, same)[2]
        orders = [Step("farkas", (-literal,), (1,)) for literal in trichotomy.literals[::2]]
        chain = (-self.terms.equation(term, given).id, -same.id, self.terms.equation(term, wanted).id)
        return [*orders, trichotomy, Step("transitivity", chain, (term.id,))]

    def _differ(self, first: Term, second: Term) -> Step:
        fact, equation = self._apart[first][second], self.terms.equation(first, second)
        stated = self.terms.by_id[abs(fact.literals[0])]
        if stated.operator == op.EQUAL:
            return fact
        if stated.operator == op.DISTINCT:
            return derive([-equation.id], [fact, define(stated, (-stated.id, -equation.id))])
        orders = [self._excludes(Step("", (equation.id,)), order.id)[1] for order in stated.arguments]
        either = define(stated, (-stated.id, *[order.id for order in stated.arguments]))
        return derive([-equation.id], [fact, *orders, either])

    def _hole(self, clique: list[Term], value: int) -> Step:
        takers = [term for term in clique if value in (self._domain(term) or ())]
        members = [self._equals(term, value).id for term in takers]
        return self._counter.hole(members, partial(self._exclusions, takers, value))

    def _exclusions(self, takers: list[Term], value: int) -> dict[tuple[int, int], Step]:
        steps = {}
        for first, second in combinations(takers, 2):
            one, other = self._equals(first, value).id, self._equals(second, value).id
            chain = Step("transitivity", (-one, -other, self.terms.equation(first, second).id), (first.id,))
            steps[one, other] = steps[other, one] = derive((-one, -other), [self._differ(first, second), chain])
        return steps

    def _prove_sum(self, claim: int, clique: list[Term], values: list[int], sign: int) -> Step:
        """Each term reaches the last of the values, but for what it falls short at another, where no second term is."""
        *earlier, last = values
        rows = [(self._prove_reach(term, last, sign), 1) for term in clique]
        rows += [(self._hole(clique, value), sign * (last - value)) for value in earlier]
        return self._counter.sum(claim, [(step, step.literals[0], weight) for step, weight in rows], [], [])

    def _prove_reach(self, term: Term, last: int, sign: int) -> Step:
        terms, counter, domain = self.terms, self._counter, self._takes_a_value(term)
        short = {self._equals(term, value).id: sign * (last - value) for value in self._domain(term) or ()}
        short = {literal: distance for literal, distance in short.items() if distance > 0}
        total = sum_term(terms, {term: sign, **{indicator(terms, each): distance for each, distance in short.items()}})
        row = terms.make(op.GREATER_EQUAL, (total, terms.number(sign * last))).id
        floors, cases = {literal: counter.ceiling(-literal) for literal in short}, []
        for case in domain.literals:
            parts = [(counter.value(-each, False) if each == case else floors[each], short[each]) for each in short]
            literals = (row, -case, *[-comparison for (_, comparison, _), _ in parts])
            turn = sign if terms.by_id[case].arguments[0] is not term else -sign
            total_up = Step("farkas", literals, (1, turn, *[own * distance for (_, _, own), distance in parts]))
            cases.append(derive([row, -case], [*[step for (step, _, _), _ in parts], total_up]))
        return derive([row], [*cases, domain])


def _other_side(equation: Term, side: Term) -> Term:
    return equation.arguments[equation.arguments[0] is side]


def _listed_term(parts: Sequence[Term]) -> Term | None:
    """Return the term, if each part equates it with an integer."""
    if any(part.operator != op.EQUAL for part in parts):
        return None
    term = next((side for side in parts[0].arguments if side.value is None), None)
    if term is None or not all(term in part.arguments for part in parts):
        return None
    return term if all(type(_other_side(part, term).value) is int for part in parts) else None


def _are_opposite_orders(parts: Sequence[Term]) -> bool:
    """Return whether they are `a < b` and `a > b`, however each is written."""
    if len(parts) != 2 or any(part.operator not in (op.LESS, op.GREATER) for part in parts):
        return False
    first, second = [part.arguments[:: 1 if part.operator == op.LESS else -1] for part in parts]
    return first == second[::-1]
