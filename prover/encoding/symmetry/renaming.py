"""One step of symmetry breaking, with its proof.

Let the clauses be symmetric in some constants, and let the term t hold none of them. One of the constants is *chosen*.
If t equals another, the two might as well change places. So each constant gets a *stand-in*, an `ite` that makes this
exchange in each case. In each case the clauses over the stand-ins are, by congruence, the old clauses in another order.
So they follow, and with them that t equals the chosen stand-in if it equals any.

The *guard* of case k says that the k-th of the other constants is the first that t equals. Most shapes hold few of the
constants, so few cases move them. One proof, that of the case STILL, serves for all the rest. A set of cases is a
number with one bit for each.

All steps are deferred, so only the clauses that the refutation uses are carried over.
"""

from __future__ import annotations

from collections.abc import Callable

import cython

from prover.encoding.literals import define
from prover.encoding.symmetry.shapes import Shapes, term_literals
from prover.proof.steps import Step, deferred, derive
from prover.terms.operators import AND, EQUAL, ITE, OR
from prover.terms.table import Term, Terms

STILL = 0


@cython.final
@cython.cclass
@cython.infer_types(True)
class Renaming:
    """`new` holds the term for each shape after the step. `constants` are the free ones, the chosen one first."""

    new: list[Term]
    _old: list[Term]
    _shapes: Shapes
    _terms: Terms
    _proof_of_old: Callable[[tuple[int, ...]], Step]
    _subject: Term
    _constants: tuple[int, ...]
    _swaps: list[list[int]]
    _conditions: list[int]  # by case: that t equals its constant
    _guards: list[Term]  # by case
    _moving: list[int]  # by shape: the cases that move one of its constants
    _exclusions: dict[tuple[int, int], list[Step]]
    _links: list[dict[int, list[Step]]]  # by case and signed shape
    _proofs: dict[tuple[int, ...], Step]

    def __init__(
        self,
        shapes: Shapes,
        old: list[Term],
        proof_of_old: Callable[[tuple[int, ...]], Step],
        subject: int,
        constants: tuple[int, ...],
    ) -> None:
        self.new = list(old)
        self._old = old
        self._shapes = shapes
        self._terms = shapes.terms
        self._proof_of_old = proof_of_old
        self._subject = old[subject]
        self._constants = constants
        self._swaps = [shapes.swaps[constant] for constant in constants]
        self._conditions = [self._terms.equation(self._subject, old[constant]).id for constant in constants]
        self._guards = [self._terms.true]
        for case in range(1, len(constants)):
            self._guards.append(self._terms.make(AND, tuple(map(self._terms.of_literal, self._guarded(case)))))
        self._moving = [0] * len(old)
        self._exclusions, self._proofs = {}, {}
        self._links = [{} for _ in constants]
        self._rename()

    @cython.cfunc
    def _guarded(self, case: cython.int) -> list[int]:
        return [-each for each in self._conditions[1:case]] + [self._conditions[case]]

    @cython.cfunc
    def _rename(self) -> None:
        old, new, chosen = self._old, self.new, self._constants[0]
        for case in range(len(self._constants) - 1, STILL, -1):
            other = self._constants[case]
            new[other] = self._terms.make(ITE, (self._guards[case], old[chosen], old[other]))
            new[chosen] = self._terms.make(ITE, (self._guards[case], old[other], new[chosen]))
            self._moving[other] = 1 << case
            self._moving[chosen] |= 1 << case
        for number, parts in enumerate(self._shapes.parts):
            if cases := self._cases(parts):
                self._moving[number] = cases
                new[number] = self._shapes.instance(number, new)

    @cython.cfunc
    def _cases(self, parts: tuple[int, ...]) -> cython.int:
        """Return the cases that move any of these shapes."""
        cases: cython.int = 0
        each: cython.int
        for each in parts:
            moving: cython.int = self._moving[abs(each)]
            cases |= moving
        return cases

    @cython.cfunc
    def _image(self, case: cython.int, shape: cython.int) -> cython.int:
        """To exchange two constants, exchange each in turn with the one that all the swaps have in common."""
        if case == STILL:
            return shape
        first: list[int] = self._swaps[0]
        second: list[int] = self._swaps[case]
        return first[second[first[shape]]]

    def proof(self, clause: tuple[int, ...]) -> Step:
        """Return the step for a clause over the new terms."""
        if not self._cases(clause):
            return self._proof_of_old(clause)
        step: Step | None = self._proofs.get(clause)
        if step is None:
            step = self._proofs[clause] = deferred(term_literals(self.new, clause), self._carry_over, clause)
        return step

    def _carry_over(self, clause: tuple[int, ...]) -> Step:
        literals, cases = term_literals(self.new, clause), self._cases(clause)
        premises = []
        for case in _members(cases):
            source = self._proof_of_old(tuple(sorted([self._image(case, each) for each in clause])))
            steps = [*self._exclude(case, cases), *self._all_links(case, clause), source]
            premises.append(derive([-self._guards[case].id, *literals], steps))
        return derive(literals, [*premises, *self._all_links(STILL, clause), self._proof_of_old(clause)])

    def restriction(self, domain: tuple[int, ...]) -> Step:
        """From the clause that lists the values of t, derive one with the chosen stand-in and none of the others."""
        chosen = self._constants[0]
        literals = [each for each in term_literals(self._old, domain) if each not in self._conditions]
        literals.append(self._terms.equation(self._subject, self.new[chosen]).id)
        premises = []
        for case in [*_members(self._moving[chosen]), STILL]:
            path = [self._subject, self._old[self._constants[case]], self.new[chosen]]
            steps = [*self._link(case, chosen), _chain(self._terms, path)]
            if case == STILL:
                premises += [*steps, self._proof_of_old(domain)]
            else:
                guard = self._guards[case]
                premises.append(derive([-guard.id, *literals], [self._entails(case, self._conditions[case]), *steps]))
                premises.append(define(guard, (guard.id, *[-literal for literal in self._guarded(case)])))
        return derive(literals, premises)

    @cython.cfunc
    def _entails(self, case: cython.int, literal: cython.int) -> Step:
        return define(self._guards[case], (-self._guards[case].id, literal))

    @cython.cfunc
    def _exclude(self, case: cython.int, cases: cython.int) -> list[Step]:
        """Return steps by which the guard of one case denies those of the others."""
        if case == STILL:
            return []
        steps: list[Step] | None = self._exclusions.get((case, cases))
        if steps is None:
            steps = self._exclusions[case, cases] = []
            for other in _members(cases & ~(1 << case)):
                first, second = min(case, other), max(case, other)
                condition = self._conditions[first]
                premises = (self._entails(first, condition), self._entails(second, -condition))
                steps.append(Step("resolve", (-self._guards[first].id, -self._guards[second].id), premises))
        return steps

    @cython.cfunc
    def _all_links(self, case: cython.int, parts: tuple[int, ...]) -> list[Step]:
        steps: list[Step] = []
        each: cython.int
        for each in parts:
            steps += self._link(case, each)
        return steps

    @cython.cfunc
    def _link(self, case: cython.int, shape: cython.int) -> list[Step]:
        """Return steps that tie the new term of a shape to the old term of its image, once the guards have values.

        For a value they say that the two are equal. For a formula they say that the old one implies the new one.
        The recursion ends at the shapes that have a lemma, which are never far.
        """
        number: cython.int = abs(shape)
        cases: cython.int = self._moving[number]
        if not cases:
            return []
        if not cases >> case & 1:
            case = STILL
        known: dict[int, list[Step]] = self._links[case]
        steps: list[Step] | None = known.get(shape)
        if steps is None:
            if self._shapes.has_lemma[number] or number == self._constants[0]:
                unless = [self._guards[each].id for each in _members(cases)]
                clause = (*([-self._guards[case].id] if case else unless), *self._claim(case, shape))
                steps = [deferred(clause, self._prove_lemma, case, shape, clause)]
            else:
                steps = self._derivation(case, shape)
            known[shape] = steps
        return steps

    @cython.cfunc
    def _claim(self, case: cython.int, shape: cython.int) -> tuple[int, ...]:
        """Return the literals that state a link."""
        old: Term = self._old[self._image(case, abs(shape))]
        new: Term = self.new[abs(shape)]
        if not new.literal:
            return (self._terms.equation(new, old).id,)
        return (-old.id, new.id) if shape > 0 else (-new.id, old.id)

    def _prove_lemma(self, case: int, shape: int, clause: tuple[int, ...]) -> Step:
        number = abs(shape)
        steps = self._exclude(case, self._moving[number])
        if self._shapes.operators[number] != OR:
            return derive(clause, steps + self._derivation(case, shape))
        parts: tuple[int, ...] = self._shapes.parts[number]
        links = self._all_links(case, parts if shape > 0 else tuple([-part for part in parts]))
        return self._shapes.junctions.implication(clause, -clause[-2], clause[-1], steps + links)

    @cython.cfunc
    def _derivation(self, case: cython.int, shape: cython.int) -> list[Step]:
        """Return the steps for the link of a constant, an application or an equation."""
        number: cython.int = abs(shape)
        parts: tuple[int, ...] = self._shapes.parts[number]
        new: Term = self.new[number]
        if not parts:
            return self._select(case, new, self._moving[number])
        steps: list[Step] = self._all_links(case, parts)
        if new.operator == EQUAL:
            steps.append(self._link_equation(case, parts[0], parts[1], shape > 0))
            return steps
        old: Term = self._old[self._image(case, number)]
        literals: list[int] = []
        position: cython.int
        for position in range(len(parts)):
            if new.arguments[position] is not old.arguments[position]:
                literal = -self._terms.equation(new.arguments[position], old.arguments[position]).id
                if literal not in literals:
                    literals.append(literal)
        sides = (new.id, old.id) if shape < 0 else (old.id, new.id)
        steps.append(Step("congruence", (*literals, *self._claim(case, shape)), sides))
        return steps

    @cython.cfunc
    def _select(self, case: cython.int, stand_in: Term, cases: cython.int) -> list[Step]:
        """Return the steps that lead through the `ite` terms of a stand-in to its value in one case."""
        path, steps = [stand_in], []
        for each in _members(cases):
            choice, guard = path[-1], self._guards[each].id
            path.append(choice.arguments[1 if each == case else 2])
            steps.append(define(choice, (-guard if each == case else guard, self._terms.equation(choice, path[-1]).id)))
            if each == case:
                break
        return steps if len(path) == 2 else [*steps, _chain(self._terms, path)]

    @cython.cfunc
    def _link_equation(self, case: cython.int, left: cython.int, right: cython.int, holds: cython.bint) -> Step:
        first, last = self.new[left], self.new[right]
        second = self._old[self._image(case, left)]
        third = self._old[self._image(case, right)]
        if not holds:
            first, second, third, last = second, first, last, third
        return _chain(self._terms, [first] * (first is not second) + [second, third] + [last] * (last is not third))


@cython.cfunc
def _members(cases: cython.int) -> list[int]:
    case: cython.int
    return [case for case in range(1, 31) if cases >> case & 1]


@cython.cfunc
def _chain(terms: Terms, path: list[Term]) -> Step:
    place: cython.int
    links = [-terms.equation(path[place - 1], path[place]).id for place in range(1, len(path))]
    return Step("transitivity", (*links, terms.equation(path[0], path[-1]).id), (path[0].id,))
