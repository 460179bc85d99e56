"""Rows that let the simplex see what the search knows of `ite` terms in sums.

To the simplex, `(ite b 51 0)` and `(ite b 29 0)` are two unknowns that have nothing to do with each other. So each is
tied to the indicator of its condition, and a clause over such conditions is stated once more, as a row over indicators.
"""

from __future__ import annotations

from collections.abc import Container

from prover.encoding.ite.indicators import by_cases, in_case, indicator
from prover.encoding.literals import define
from prover.proof.input_formula import InputFormula
from prover.proof.steps import Step, deferred, derive
from prover.structure.counting import Counter
from prover.terms.linear import linearise, sum_term
from prover.terms.numbers import Number
from prover.terms.operators import AND, GREATER_EQUAL, ITE, LESS_EQUAL
from prover.terms.table import Term, Terms

MOST_LEAVES = 8
LONGEST_CLAUSE = 100
MOST_CLAUSES = 20_000


class Nest:
    """An `ite`, with those in its branches. If its leaves differ by constants, `steps` are those from the last.

    A leaf's *path* is the literals that lead to it.
    """

    def __init__(self, terms: Terms, root: Term) -> None:
        self.terms, self.root = terms, root
        self._inner: list[Term] = []
        self.steps: dict[int, Number] = {}  # by the term literal that says that a path is taken
        self._paths: dict[int, list[int]] = {}
        leaves: list[tuple[Term, list[int]]] = []
        pending = [(root, list[int]())]
        while pending and len(leaves) + len(pending) <= MOST_LEAVES:
            node, path = pending.pop()
            if node.operator == ITE and (node is root or _is_constant_nest(root)) and not _repeats(node, path):
                self._inner.append(node)
                condition = node.arguments[0].literal
                pending += [(node.arguments[2], [*path, -condition]), (node.arguments[1], [*path, condition])]
            else:
                leaves.append((node, path))
        self._last = leaves[-1][0] if leaves else root
        differences = [linearise(terms, leaf, self._last) for leaf, _ in leaves[:-1]]
        if not pending and not any(coefficients for coefficients, _ in differences):
            for (_, path), (_, difference) in zip(leaves, differences, strict=False):
                taken = terms.make(AND, tuple(map(terms.of_literal, path))).id if path[1:] else path[0]
                self.steps[taken], self._paths[taken] = difference, path

    def rows(self) -> list[Step]:
        """Return unit clauses: the equation as two bounds, the range of each unknown, and that one path is taken."""
        terms, steps = self.terms, []
        counted = {literal: indicator(terms, abs(literal)) for literal in self.steps}
        for each in counted.values():
            steps += [by_cases(terms, claim, [each]) for claim in self._between(0, {each: 1}, 1)]
        if self.root in counted.values():
            return steps
        rise: dict[Term, Number] = {self.root: 1, self._last: -1}
        heights = [0, *self.steps.values()]
        link = dict(rise)
        for literal, step in self.steps.items():
            link[counted[literal]] = link.get(counted[literal], 0) + (-step if literal > 0 else step)
        offset = sum(step for each, step in self.steps.items() if each < 0)
        claims = [*self._between(offset, link, offset), *self._between(min(heights), rise, max(heights))]
        if len(self.steps) > 1:
            taken: dict[Term, Number] = {counted[each]: 1 if each > 0 else -1 for each in self.steps}
            claims.append(self._between(0, taken, 1 - sum(each < 0 for each in self.steps))[1])
        choices = [*self._inner, *counted.values()]
        return steps + [deferred([claim], self._prove, claim, choices, self.root, []) for claim in claims]

    def _between(self, least: Number, coefficients: dict[Term, Number], most: Number) -> list[int]:
        total, number = sum_term(self.terms, coefficients), self.terms.number
        return [
            self.terms.make(GREATER_EQUAL, (total, number(least))).id,
            self.terms.make(LESS_EQUAL, (total, number(most))).id,
        ]

    def _prove(self, claim: int, choices: list[Term], node: Term, path: list[int]) -> Step:
        """Return the clause that the path to a node implies the claim. It recurses on the few levels of the nest."""
        clause = [claim, *[-literal for literal in path]]
        if node in self._inner and not _repeats(node, path):
            condition, then, otherwise = node.arguments
            cases = ((then, condition.literal), (otherwise, -condition.literal))
            return derive(clause, [self._prove(claim, choices, branch, [*path, case]) for branch, case in cases])
        case, reasons = dict.fromkeys(path), []
        for taken, other in self._paths.items():
            if other[1:]:
                wrong = next((literal for literal in other if -literal in path), 0)
                schema = (-taken, wrong) if wrong else (taken, *[-literal for literal in other])
                reasons.append(define(self.terms.by_id[taken], schema))
                case[schema[0]] = None
        return derive(clause, [*reasons, in_case(self.terms, claim, case, choices)])


def _is_constant_nest(root: Term) -> bool:
    """Whether to look inside its branches. In `(ite b (+ s 5) s)`, s is a leaf even if it is an `ite`."""
    return all(branch.value is not None or branch.operator == ITE for branch in root.arguments[1:])


def _repeats(node: Term, path: list[int]) -> bool:
    return node.arguments[0].literal in path or -node.arguments[0].literal in path


def clause_rows(terms: Terms, formula: InputFormula, counted: Container[int]) -> list[Step]:
    """Return a row for each clause whose atoms are all counted, unless there are too many."""
    places = [
        place
        for place, clause in enumerate(formula.clauses)
        if 1 < len(clause) <= LONGEST_CLAUSE and all(abs(formula.term_literal(each)) in counted for each in clause)
    ]
    counter = Counter(terms)
    return [counter.pigeon(formula.step(place)) for place in places] if len(places) <= MOST_CLAUSES else []
