"""The assertions as a set of clauses over *shapes*: terms up to the order and nesting of disjuncts.

Shapes are numbered from 1, each after its parts, and a *signed shape* is negative for a negation. A shape is an
application, an equation or a disjunction. Any other term is opaque, and the constants within it are *pinned*: no
symmetry may move them. A clause is a sorted tuple of signed shapes.
"""

from __future__ import annotations

from itertools import combinations

import cython

from prover.budget import Budget
from prover.encoding.literals import define
from prover.encoding.symmetry.junctions import Junctions
from prover.proof.steps import Step, deferred, derive
from prover.terms.operators import APPLY, DISTINCT, EQUAL, OR
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms
from prover.terms.traversal import post_order

OPAQUE = -1
MOST_CONSTANTS = 24  # in one symmetry, and so in a `distinct` that is worth taking apart
MOST_PARTS = 500_000
LEMMA_COST = 24  # the hints that a lemma about a shape has to save, which also bounds those of a shape without one


class TooLarge(Exception):
    """The proof of a symmetry would cost more than it can be expected to save."""


@cython.final
@cython.cclass
@cython.infer_types(True)
class Shapes:
    """The lists are by shape."""

    terms: Terms
    junctions: Junctions
    operators: list[int]
    parts: list[tuple[int, ...]]
    instances: list[Term]  # its term, with a disjunction flat and sorted
    uses: list[int]  # how often it is a part of a shape or a clause
    has_lemma: list[bool]  # whether a proof states what it needs of it once, or derives that at each use
    clauses: dict[tuple[int, ...], Step]  # each with its proof over the instances
    pinned: set[Term]
    swaps: dict[int, list[int]]  # for each interchangeable constant, the image by which it and the first change places
    _budget: Budget
    _size: cython.int  # the parts of all shapes and clauses
    _symbols: list[int]  # the number of its function, the id of an opaque term, or 0
    _numbers: dict[tuple[int, int, tuple[int, ...]], int]  # by operator, symbol and parts
    _signed: dict[int, int]  # by term id
    _normalisations: dict[int, Step]

    def __init__(self, terms: Terms, junctions: Junctions, budget: Budget, facts: list[Step]) -> None:
        """The facts are unit clauses, none of them a conjunction. Raises TooLarge."""
        self.terms, self.junctions, self._budget = terms, junctions, budget
        self.operators, self.parts, self.instances, self.uses, self._symbols = [OPAQUE], [()], [terms.true], [0], [0]
        self.clauses, self.swaps, self._numbers, self._signed, self._normalisations = {}, {}, {}, {}, {}
        self.pinned = set()
        self._size = 0
        for fact in facts:
            self._add_fact(fact)
        self._choose_lemmas()

    @cython.cfunc
    def _add_fact(self, fact: Step) -> None:
        (literal,) = fact.literals
        term = self.terms.by_id[abs(literal)]
        if literal > 0 and term.operator == DISTINCT and len(term.arguments) <= MOST_CONSTANTS:
            for left, right in combinations(term.arguments, 2):
                denial = -self.terms.equation(left, right).id
                self._add_fact(Step("resolve", (denial,), (fact, define(term, (-literal, denial)))))
            return
        numbers = {self._signed_shape(leaf) for leaf in self.junctions.leaves(literal)}
        clause = tuple(sorted(numbers))
        self._count(len(clause))
        if clause not in self.clauses and not [each for each in clause if -each in numbers]:
            literals = term_literals(self.instances, clause)
            self.clauses[clause] = deferred(literals, self._prove_clause, literals, fact)
            for each in clause:
                self.uses[abs(each)] += 1

    @cython.cfunc
    def _choose_lemmas(self) -> None:
        self.has_lemma = []
        hints: list[int] = []
        for number, parts in enumerate(self.parts):
            saved = sum([hints[abs(part)] for part in parts])
            self.has_lemma.append(self.operators[number] == OR or saved * max(self.uses[number] - 1, 1) > LEMMA_COST)
            hints.append(1 if self.has_lemma[number] else 1 + saved)

    def swap(self, first: int, second: int) -> list[int] | None:
        """Return the image of each signed shape when two constants change places, if the clauses stay the same.

        It is a list in which a negative index counts from the end.
        """
        self._budget.check()
        image = [*range(len(self.parts)), *range(1 - len(self.parts), 0)]
        image[first], image[second] = second, first
        for number, parts in enumerate(self.parts):
            moved = _moved(image, parts, self.operators[number] != APPLY)
            if moved != parts:
                found = self._numbers.get((self.operators[number], self._symbols[number], moved))
                if found is None:
                    return None
                image[number], image[-number] = found, -found
        for clause in self.clauses:
            if _moved(image, clause, True) not in self.clauses:
                return None
        return image

    @cython.ccall
    def instance(self, number: cython.int, instances: list[Term]) -> Term:
        """Return the term for a shape that has parts, given those for its parts."""
        parts: tuple[int, ...] = self.parts[number]
        if self.operators[number] == OR:
            return self.terms.make(OR, tuple([self.terms.of_literal(each) for each in term_literals(instances, parts)]))
        arguments = tuple([instances[part] for part in parts])
        function = self.instances[number].function
        return self.terms.make(EQUAL, arguments) if function is None else self.terms.apply(function, arguments)

    @cython.cfunc
    def _count(self, parts: cython.int) -> None:
        if (self._size + parts) >> 12 != self._size >> 12:
            self._budget.check()
        self._size += parts
        if self._size > MOST_PARTS:
            raise TooLarge

    @cython.cfunc
    def _signed_shape(self, literal: cython.int) -> cython.int:
        """For a term literal, or the id of a term of another sort."""
        known, by_id = self._signed, self.terms.by_id
        if abs(literal) not in known:
            for term in post_order(abs(literal), self._part_ids, known):
                known[term] = self._intern(by_id[term], self._term_parts(by_id[term]))
        return known[literal] if literal > 0 else -known[-literal]

    def _part_ids(self, term: int) -> list[int]:
        return [abs(part) for part in self._term_parts(self.terms.by_id[term]) or ()]

    @cython.cfunc
    def _term_parts(self, term: Term) -> list[int] | None:
        """None for an opaque term."""
        if root := self.junctions.root(term.id):
            return self.junctions.leaves(root)
        if term.operator in (APPLY, EQUAL) and BOOL not in [argument.sort for argument in term.arguments]:
            return [argument.id for argument in term.arguments]
        return None

    @cython.cfunc
    def _intern(self, term: Term, parts: list[int] | None) -> cython.int:
        numbers = [self._signed[part] if part > 0 else -self._signed[-part] for part in parts or ()]
        self._count(len(numbers) + 1)
        root = self.junctions.root(term.id)
        if parts is None:
            shape = (OPAQUE, term.id, tuple(numbers))
            self._pin(term)
        elif term.function is not None:
            shape = (APPLY, term.function.number, tuple(numbers))
        else:
            shape = (OR, 0, tuple(sorted(set(numbers)))) if root else (EQUAL, 0, tuple(sorted(numbers)))
        number = self._numbers.setdefault(shape, len(self.parts))
        if number == len(self.parts):
            self.operators.append(shape[0])
            self._symbols.append(shape[1])
            self.parts.append(shape[2])
            self.uses.append(0)
            for part in shape[2]:
                self.uses[abs(part)] += 1
            self.instances.append(self.instance(number, self.instances) if root else term)
        return -number if root < 0 else number

    @cython.cfunc
    def _pin(self, root: Term) -> None:
        pending = [root]
        while pending:
            term = pending.pop()
            if term not in self.pinned:
                self.pinned.add(term)
                pending += term.arguments

    def _prove_clause(self, literals: list[int], fact: Step) -> Step:
        (root,) = fact.literals
        return derive(literals, [*self._links(self.junctions.leaves(root)), *self.junctions.upward(root), fact])

    @cython.cfunc
    def _links(self, literals: list[int]) -> list[Step]:
        """For each term literal that is not that of its instance, the step that says that it implies that one."""
        links = []
        for literal in literals:
            (normal,) = term_literals(self.instances, (self._signed_shape(literal),))
            if normal != literal:
                if literal not in self._normalisations:
                    self._normalisations[literal] = deferred((-literal, normal), self._normalise, literal, normal)
                links.append(self._normalisations[literal])
        return links

    def _normalise(self, literal: int, normal: int) -> Step:
        root = self.junctions.root(literal)
        parts = [leaf if root == literal else -leaf for leaf in self.junctions.leaves(root)]
        return self.junctions.implication((-literal, normal), literal, normal, self._links(parts))


@cython.ccall
def term_literals(instances: list[Term], numbers: tuple[int, ...]) -> list[int]:
    literals: list[int] = []
    each: cython.int
    for each in numbers:
        term: Term = instances[abs(each)]
        literals.append(term.id if each > 0 else -term.id)
    return literals


@cython.cfunc
def _moved(image: list[int], parts: tuple[int, ...], unordered: cython.bint) -> tuple[int, ...]:
    moved = [image[part] for part in parts]
    if unordered:
        moved.sort()
    return tuple(moved)
