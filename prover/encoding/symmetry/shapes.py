"""The assertions as a set of clauses over *shapes*: terms up to the order and nesting of disjuncts.

Shapes are numbered from 1, each after its parts, and a *signed shape* is negative for a negation. A shape is an
application, an equation or a disjunction. Any other term is opaque, and the constants within it are *pinned*: no
symmetry may move them.
"""

from __future__ import annotations

from itertools import combinations

from prover.budget import Budget
from prover.encoding.literals import define
from prover.encoding.symmetry.junctions import Junctions
from prover.proof.steps import Step, deferred, derive
from prover.terms.operators import APPLY, DISTINCT, EQUAL, OR
from prover.terms.symbols import BOOL, Function
from prover.terms.table import Term, Terms
from prover.terms.traversal import post_order

Shape = tuple[int, Function | int, tuple[int, ...]]  # operator, function or opaque term's id or 0, and parts
Clause = tuple[int, ...]  # signed shapes, sorted

OPAQUE = -1
MOST_CONSTANTS = 24  # in one symmetry, and so in a `distinct` that is worth taking apart
MOST_PARTS = 500_000


class TooLarge(Exception):
    """The proof of a symmetry would cost more than it can be expected to save."""


class Shapes:
    def __init__(self, terms: Terms, junctions: Junctions, budget: Budget) -> None:
        self.terms = terms
        self.junctions = junctions
        self.budget = budget
        self.shapes: list[Shape] = [(OPAQUE, 0, ())]
        self.instances: list[Term] = [terms.true]  # by shape: its term, with a disjunction flat and sorted
        self.uses = [0]  # by shape: how often it is a part
        self.clauses: dict[Clause, Step] = {}  # each with its proof over the instances
        self.pinned: set[Term] = set()
        self.size = 0  # the parts of all shapes and clauses
        self._numbers: dict[Shape, int] = {}
        self._signed: dict[int, int] = {}  # by term id
        self._normalisations: dict[int, Step] = {}

    def add_fact(self, fact: Step) -> None:
        """Take in a unit clause that is no conjunction."""
        (literal,) = fact.literals
        term = self.terms.by_id[abs(literal)]
        if literal > 0 and term.operator == DISTINCT and len(term.arguments) <= MOST_CONSTANTS:
            for left, right in combinations(term.arguments, 2):
                denial = -self.terms.equation(left, right).id
                self.add_fact(Step("resolve", (denial,), (fact, define(term, (-literal, denial)))))
            return
        leaves = self.junctions.leaves(literal)
        signed = {self._signed_shape(leaf) for leaf in leaves}
        clause = tuple(sorted(signed))
        self._count(len(clause))
        if clause not in self.clauses and not [each for each in clause if -each in signed]:
            literals = term_literals(self.instances, clause)
            self.clauses[clause] = deferred(literals, self._prove_clause, literals, fact)

    def identity(self) -> list[int]:
        """A map of the signed shapes. It is a list, in which a negative index counts from the end."""
        return [*range(len(self.shapes)), *range(1 - len(self.shapes), 0)]

    def image(self, first: int, second: int) -> list[int] | None:
        """The map by which two constants change places. None if it leads to a shape that does not occur."""
        self.budget.check()
        image = self.identity()
        image[first], image[second] = second, first
        for number, (operator, symbol, parts) in enumerate(self.shapes):
            if parts:
                moved = tuple(map(image.__getitem__, parts)) if operator == APPLY else moved_clause(image, parts)
                found = number if moved == parts else self._numbers.get((operator, symbol, moved))
                if found is None:
                    return None
                image[number], image[-number] = found, -found
        return image

    def instance(self, number: int, instances: list[Term]) -> Term:
        """The term for a shape that has parts, given those for its parts."""
        operator, symbol, parts = self.shapes[number]
        if operator == OR:
            return self.terms.make(OR, tuple(map(self.terms.of_literal, term_literals(instances, parts))))
        arguments = tuple([instances[part] for part in parts])
        return self.terms.make(EQUAL, arguments) if isinstance(symbol, int) else self.terms.apply(symbol, arguments)

    def _count(self, parts: int) -> None:
        if (self.size + parts) >> 12 != self.size >> 12:
            self.budget.check()
        self.size += parts
        if self.size > MOST_PARTS:
            raise TooLarge

    def _signed_shape(self, literal: int) -> int:
        """For a term literal, or the id of a term of another sort."""
        known, by_id = self._signed, self.terms.by_id
        for term in post_order(abs(literal), lambda term: map(abs, self._parts(by_id[term]) or ()), known):
            known[term] = self._intern(by_id[term], self._parts(by_id[term]))
        return known[literal] if literal > 0 else -known[-literal]

    def _parts(self, term: Term) -> list[int] | None:
        """None for an opaque term."""
        if root := self.junctions.root(term.id):
            return self.junctions.leaves(root)
        if term.operator in (APPLY, EQUAL) and BOOL not in [argument.sort for argument in term.arguments]:
            return [argument.id for argument in term.arguments]
        return None

    def _intern(self, term: Term, parts: list[int] | None) -> int:
        signed = [self._signed[part] if part > 0 else -self._signed[-part] for part in parts or ()]
        self._count(len(signed) + 1)
        root = self.junctions.root(term.id)
        shape: Shape
        if parts is None:
            shape = (OPAQUE, term.id, ())
            self._pin(term)
        elif term.function is not None:
            shape = (APPLY, term.function, tuple(signed))
        else:
            shape = (OR, 0, tuple(sorted(set(signed)))) if root else (EQUAL, 0, tuple(sorted(signed)))
        number = self._numbers.setdefault(shape, len(self.shapes))
        if number == len(self.shapes):
            self.shapes.append(shape)
            self.uses.append(0)
            for part in shape[2]:
                self.uses[abs(part)] += 1
            self.instances.append(self.instance(number, self.instances) if root else term)
        return -number if root < 0 else number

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


def term_literals(instances: list[Term], signed: tuple[int, ...]) -> list[int]:
    return [instances[each].id if each > 0 else -instances[-each].id for each in signed]


def moved_clause(image: list[int], clause: Clause) -> Clause:
    return tuple(sorted(map(image.__getitem__, clause)))
