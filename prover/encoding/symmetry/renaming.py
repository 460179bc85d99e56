"""One step of symmetry breaking, with its proof.

Let the clauses be symmetric in some constants, and let the term t hold none of them. One of the constants is *chosen*.
If t equals another, the two might as well change places. So each constant gets a *stand-in*, an `ite` that makes this
exchange in each case. In each case the clauses over the stand-ins are, by congruence, the old clauses in another order.
So they follow, and with them that t equals the chosen stand-in if it equals any.

All steps are deferred, so only the clauses that the refutation uses are carried over.
"""

from __future__ import annotations

from prover.encoding.literals import define
from prover.encoding.symmetry.shapes import moved_clause, term_literals
from prover.proof.steps import Step, deferred, derive
from prover.terms.operators import AND, EQUAL, ITE, OR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.encoding.symmetry.shapes import Clause, Shapes
    from prover.terms.table import Term, Terms


class Renaming:
    """`old` and `new` hold the term for each shape before and after. `images` has the exchanges, by constant."""

    def __init__(
        self,
        shapes: Shapes,
        old: list[Term],
        proof_of_old: Callable[[Clause], Step],
        subject: int,
        chosen: int,
        images: dict[int, list[int]],
    ) -> None:
        self.shapes = shapes
        self.old = old
        self.new = list(old)
        self.proof_of_old = proof_of_old
        self.conditions = [shapes.terms.equation(old[subject], old[other]) for other in images]
        self._subject = old[subject]
        self._chosen = chosen
        self._proofs: dict[Clause, Step] = {}
        self._rename(images)
        self._cases = [Case(self, place, image) for place, image in enumerate([*images.values(), shapes.identity()])]
        self._some_case = derive([case.guard.id for case in self._cases], [case.entry() for case in self._cases])

    def _rename(self, images: dict[int, list[int]]) -> None:
        old, new = self.old, self.new
        for constant in (self._chosen, *images):
            for condition, image in zip(self.conditions[::-1], reversed(images.values()), strict=True):
                new[constant] = self.shapes.terms.make(ITE, (condition, old[image[constant]], new[constant]))
        for number, (_, _, parts) in enumerate(self.shapes.shapes):
            if [part for part in parts if new[abs(part)] is not old[abs(part)]]:
                new[number] = self.shapes.instance(number, new)

    def proof(self, clause: Clause) -> Step:
        """The step for a clause over the new terms."""
        step = self._proofs.get(clause)
        if step is None:
            literals = term_literals(self.new, clause)
            if literals == term_literals(self.old, clause):
                step = self.proof_of_old(clause)
            else:
                step = deferred(literals, self._carry_over, clause, literals)
            self._proofs[clause] = step
        return step

    def _carry_over(self, clause: Clause, literals: list[int]) -> Step:
        return derive(literals, [*[case.clause(clause, literals) for case in self._cases], self._some_case])

    def restriction(self, domain: Clause) -> Step:
        """From the clause that lists the values of t, one that lists the chosen stand-in and none of the others."""
        terms, stand_in = self.shapes.terms, self.new[self._chosen]
        moved = [condition.id for condition in self.conditions]
        plain = terms.equation(self._subject, self.old[self._chosen]).id
        literals = [each for each in term_literals(self.old, domain) if each != plain and each not in moved]
        literals.append(terms.equation(self._subject, stand_in).id)
        premises = []
        for case in self._cases:
            chain = _chain(terms, [self._subject, self.old[case.image[self._chosen]], stand_in])
            steps = [*case.consequences(), self.proof_of_old(domain), *case.equalities((self._chosen,)), chain]
            premises.append(derive([-case.guard.id, *literals], steps))
        return derive(literals, [*premises, self._some_case])


class Case:
    """The condition at one place is the first that holds, or none does. Each step here has the negated guard."""

    def __init__(self, renaming: Renaming, place: int, image: list[int]) -> None:
        self.image = image
        self._renaming = renaming
        self._shapes = renaming.shapes
        self._terms = renaming.shapes.terms
        self._equalities: dict[int, Step] = {}  # by the shape of a value
        self._linking: dict[int, list[Step]] = {}  # by the signed shape of a formula
        conditions = [condition.id for condition in renaming.conditions]
        self._literals = [-each for each in conditions[:place]] + conditions[place : place + 1]
        self.guard = self._terms.make(AND, tuple(map(self._terms.of_literal, self._literals)))

    def entry(self) -> Step:
        return define(self.guard, (self.guard.id, *[-literal for literal in self._literals]))

    def consequences(self) -> list[Step]:
        return [define(self.guard, (-self.guard.id, literal)) for literal in self._literals]

    def clause(self, clause: Clause, literals: list[int]) -> Step:
        source = self._renaming.proof_of_old(moved_clause(self.image, clause))
        return derive([-self.guard.id, *literals], [*self._links(clause), source])

    def equalities(self, values: tuple[int, ...]) -> list[Step]:
        """That the new term of each value equals the old term of its image, unless they are one."""
        old, new, steps = self._renaming.old, self._renaming.new, []
        for value in values:
            if new[value] is not old[value]:
                step = self._equalities.get(value)
                if step is None:
                    clause = (-self.guard.id, self._terms.equation(new[value], old[self.image[value]]).id)
                    step = self._equalities[value] = deferred(clause, self._prove_equality, value, clause)
                steps.append(step)
        return steps

    def _prove_equality(self, value: int, clause: tuple[int, int]) -> Step:
        if self._shapes.shapes[value][2]:
            return derive(clause, self._application(value))
        path, premises = [self._renaming.new[value]], self.consequences()
        for literal in self._literals:
            choice = path[-1]
            path.append(choice.arguments[1 if literal > 0 else 2])
            premises.append(define(choice, (-literal, self._terms.equation(choice, path[-1]).id)))
        return derive(clause, premises if len(path) == 2 else [*premises, _chain(self._terms, path)])

    def _application(self, value: int) -> list[Step]:
        """The same equality for an application, as steps that end in a congruence."""
        new, old = self._renaming.new[value], self._renaming.old[self.image[value]]
        equalities = self.equalities(self._shapes.shapes[value][2])
        return [*equalities, _congruence(equalities, new, old, (self._terms.equation(new, old).id,))]

    def _links(self, formulas: tuple[int, ...]) -> list[Step]:
        """Steps by which the old literal of each formula's image is false if the formula's new literal is."""
        old, new, links = self._renaming.old, self._renaming.new, []
        for signed in formulas:
            steps = self._linking.get(signed)
            if steps is None:
                steps = self._linking[signed] = [] if new[abs(signed)] is old[abs(signed)] else self._link(signed)
            links += steps
        return links

    def _link(self, signed: int) -> list[Step]:
        operator, _, parts = self._shapes.shapes[abs(signed)]
        if operator == EQUAL:
            return self._link_equation(parts[0], parts[1], signed > 0)
        source, target = self._renaming.old[self.image[abs(signed)]], self._renaming.new[abs(signed)]
        premise, conclusion = (source, target) if signed > 0 else (target, source)
        if operator == OR:
            clause = (-self.guard.id, -premise.id, conclusion.id)
            return [deferred(clause, self._prove_disjunction, signed, clause)]
        equalities = self.equalities(parts)
        return [*equalities, _congruence(equalities, premise, conclusion, (-premise.id, conclusion.id))]

    def _link_equation(self, left: int, right: int, holds: bool) -> list[Step]:
        old, new, steps = self._renaming.old, self._renaming.new, []
        for side in (left, right):
            # A lemma that would serve only here costs a line and saves none.
            alone = self._shapes.uses[side] == 1 and self._shapes.shapes[side][2] and new[side] is not old[side]
            steps += self._application(side) if alone else self.equalities((side,))
        outer, inner = (new[left], new[right]), (old[self.image[left]], old[self.image[right]])
        if not holds:
            outer, inner = inner, outer
        path = [outer[0]] * (outer[0] is not inner[0]) + [*inner] + [outer[1]] * (outer[1] is not inner[1])
        return [*steps, _chain(self._terms, path)]

    def _prove_disjunction(self, signed: int, clause: tuple[int, int, int]) -> Step:
        parts = self._shapes.shapes[abs(signed)][2]
        links = self._links(parts if signed > 0 else tuple([-part for part in parts]))
        return self._shapes.junctions.implication(clause, -clause[1], clause[2], links)


def _chain(terms: Terms, path: list[Term]) -> Step:
    links = [-terms.equation(path[place - 1], path[place]).id for place in range(1, len(path))]
    return Step("transitivity", (*links, terms.equation(path[0], path[-1]).id), (path[0].id,))


def _congruence(equalities: list[Step], first: Term, second: Term, conclusion: tuple[int, ...]) -> Step:
    links = dict.fromkeys([-equality.literals[1] for equality in equalities])
    return Step("congruence", (*links, *conclusion), (first.id, second.id))
