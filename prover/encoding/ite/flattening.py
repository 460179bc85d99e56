"""A nest of `ite` as one choice among its leaves.

An `ite` that is used only once, as a branch of another, needs no value of its own. The way down to a branch is a
*path*, the conjunction of the conditions passed, and a leaf's *selector* is the disjunction of the paths that end in
it. Both are ordinary terms. Exactly one selector holds, and it makes the root equal to its leaf.
"""

from __future__ import annotations

import cython

from prover.encoding.literals import define
from prover.encoding.occurrences import Occurrences
from prover.proof.steps import Step, deferred, derive
from prover.terms.operators import AND, ITE, NOT, OR
from prover.terms.table import Term, Terms


@cython.final
@cython.cclass
class Cases:
    """`selections[i]` is the clause: not selector i, or the root equals `leaves[i]`; its literals are in that order."""

    root: Term
    leaves: list[Term]
    selections: list[Step]
    _terms: Terms
    _forks: list[tuple[Term, Term, Term]]  # the path of each inner `ite`, then those of its branches; parents first
    _unions: list[Term]  # the selectors that have several paths
    _cover: Step | None

    def __init__(self, terms: Terms, occurrences: Occurrences, root: Term) -> None:
        self.root = root
        self._terms = terms
        self._forks = []
        self._unions = []
        self._cover = None
        arrivals: dict[Term, list[Step]] = {}
        inner: list[tuple[Term, Step | None]] = [(root, None)]
        node: Term
        branch: Term
        for node, reached in inner:
            steps = self._descend(node, reached)
            for branch, step in zip(node.arguments[1:], steps, strict=True):
                if branch.operator == ITE and occurrences.used_once(branch.id):
                    inner.append((branch, step))
                else:
                    arrivals.setdefault(branch, []).append(step)
        self.leaves = list(arrivals)
        self.selections = [self._joined(steps) for steps in arrivals.values()]

    @cython.cfunc
    def _descend(self, node: Term, reached: Step | None) -> list[Step]:
        """For each branch: its path makes the root equal to it. `reached` says the same of the node."""
        terms: Terms = self._terms
        condition: Term = node.arguments[0]
        if reached is None:
            return [self._selection(node, 1), self._selection(node, 2)]
        above: Term = terms.of_literal(-reached.literals[0])
        then: Term = terms.make(AND, (above, condition))
        otherwise: Term = terms.make(AND, (above, terms.make(NOT, (condition,))))
        self._forks.append((above, then, otherwise))
        steps = []
        for position, path in enumerate([then, otherwise], 1):
            clause = (-path.id, terms.equation(self.root, node.arguments[position]).id)
            steps.append(deferred(clause, self._reach, clause, node, position, reached))
        return steps

    @cython.cfunc
    def _selection(self, node: Term, position: cython.int) -> Step:
        condition: Term = node.arguments[0]
        equation: Term = self._terms.equation(node, node.arguments[position])
        return define(node, (-condition.literal if position == 1 else condition.literal, equation.id))

    def _reach(self, clause: tuple[int, int], node: Term, position: int, reached: Step) -> Step:
        path: Term = self._terms.by_id[-clause[0]]
        selection: Step = self._selection(node, position)
        chain = Step("transitivity", (-reached.literals[1], -selection.literals[1], clause[1]), (self.root.id,))
        parts = [define(path, (-path.id, part.literal)) for part in path.arguments]
        return derive(clause, [*parts, reached, selection, chain])

    @cython.cfunc
    def _joined(self, arrivals: list[Step]) -> Step:
        if len(arrivals) == 1:
            return arrivals[0]
        paths = [-step.literals[0] for step in arrivals]
        union: Term = self._terms.make(OR, tuple([self._terms.of_literal(path) for path in paths]))
        self._unions.append(union)
        clause = (-union.id, arrivals[0].literals[1])
        return deferred(clause, _derive, clause, [*arrivals, define(union, (-union.id, *paths))])

    @cython.ccall
    def cover(self) -> list[Step]:
        """The clause of all the selectors; nothing if those are a condition and its negation."""
        if self._cover is None and (self._forks or self._unions):
            clause = dict.fromkeys([-step.literals[0] for step in self.selections])
            self._cover = deferred(clause, self._prove_cover)
        return [] if self._cover is None else [self._cover]

    def _prove_cover(self) -> Step:
        premises = [define(union, (union.id, -path.literal)) for union in self._unions for path in union.arguments]
        for above, *below in reversed(self._forks):
            halves = [define(path, (path.id, -above.literal, -path.arguments[1].literal)) for path in below]
            premises.append(derive((-above.literal, below[0].id, below[1].id), halves))
        return derive([-step.literals[0] for step in self.selections], premises)


def _derive(clause: tuple[int, ...], premises: list[Step]) -> Step:
    return derive(clause, premises)
