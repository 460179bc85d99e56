"""`and`, `or` and `=>` as one connective, with nested ones flattened.

A term literal is *disjunctive* if it is a disjunction of term literals: a positive `or` or `=>`, or a negated `and`. A
disjunctive literal that is used only once, as a disjunct of another, is absorbed and needs no variable. What is
absorbed stays so, and what has a variable is never absorbed later, so a proof finds the same leaves as the encoding.
"""

from __future__ import annotations

import cython

from prover.encoding.literals import UNENCODED, Literals, define
from prover.encoding.occurrences import Occurrences
from prover.native.vectors import ByteVector, IntVector
from prover.proof.steps import Step, derive
from prover.terms.operators import AND, IMPLIES, OR
from prover.terms.table import Term, Terms


@cython.final
@cython.cclass
class Disjunctions:
    _terms: Terms
    _literals: Literals
    _occurrences: Occurrences
    _absorbed: ByteVector  # by term id
    _pending: IntVector
    _parents: dict[int, dict[int, int]]  # by root: the disjunction that each literal below it stands in

    def __init__(self, literals: Literals, occurrences: Occurrences) -> None:
        self._terms = literals.terms
        self._literals = literals
        self._occurrences = occurrences
        self._absorbed = ByteVector()
        self._pending = IntVector()
        self._parents = {}

    @cython.ccall
    def is_disjunctive(self, literal: cython.int) -> cython.bint:
        term: Term = self._terms.by_id[abs(literal)]
        return term.operator in (OR, IMPLIES) if literal > 0 else term.operator == AND

    @cython.cfunc
    def _disjunct(self, term: Term, position: cython.int) -> cython.int:
        argument: Term = term.arguments[position]
        if term.operator == AND or (term.operator == IMPLIES and position < len(term.arguments) - 1):
            return -argument.literal
        return argument.literal

    @cython.ccall
    def immediate(self, literal: cython.int) -> list[int]:
        """The disjuncts of a disjunctive literal, unflattened."""
        term: Term = self._terms.by_id[abs(literal)]
        position: cython.int
        return [self._disjunct(term, position) for position in range(len(term.arguments))]

    @cython.ccall
    def expand(self, root: cython.int, sign: cython.int, parents: dict[int, int], most: cython.int = 0) -> list[int]:
        """Return the disjuncts (sign 1) or conjuncts (-1) of a literal, however deep and whatever is absorbed.

        `parents` gains the literal that each part stands in. Once `most` literals are reached, no more are opened.
        """
        leaves: list[int] = []
        reached: list[int] = [root]
        literal: cython.int
        for literal in reached:
            if self.is_disjunctive(sign * literal) and (not most or len(reached) < most):
                for part in self.immediate(sign * literal):
                    if sign * part not in parents:
                        parents[sign * part] = literal
                        reached.append(sign * part)
            else:
                leaves.append(literal)
        return leaves

    @cython.cfunc
    def flatten(self, root: cython.int, leaves: IntVector) -> None:
        """Set `leaves` to the disjuncts of a disjunctive literal, absorbing what may be absorbed."""
        position: cython.int
        self._absorbed.resize(len(self._terms.by_id), False)
        leaves.size = 0
        self._pending.push(root)
        while self._pending.size:
            literal: cython.int = self._pending.pop()
            if literal == root or self._absorbs(literal):
                term: Term = self._terms.by_id[abs(literal)]
                for position in range(len(term.arguments) - 1, -1, -1):
                    self._pending.push(self._disjunct(term, position))
            else:
                leaves.push(literal)

    @cython.cfunc
    def _absorbs(self, literal: cython.int) -> cython.bint:
        if not self.is_disjunctive(literal):
            return False
        if self._occurrences.used_once(abs(literal)) and self._literals.known(literal) == UNENCODED:
            self._absorbed.data[abs(literal)] = True
        return self._absorbed.data[abs(literal)] != 0

    @cython.cfunc
    def _is_inner(self, literal: cython.int) -> cython.bint:
        return self._absorbed.data[abs(literal)] != 0 and self.is_disjunctive(literal)

    def some_leaf(self, root: cython.int, fact: Step | None) -> Step:
        """Prove that the root implies one of its leaves; given the root as a fact, that one of them holds."""
        clause: list[int] = [-root] if fact is None else []
        premises: list[Step] = [] if fact is None else [fact]
        inner: list[int] = [root]
        for literal in inner:
            disjuncts = self.immediate(literal)
            premises.append(define(self._terms.by_id[abs(literal)], (-literal, *disjuncts)))
            for disjunct in disjuncts:
                (inner if self._is_inner(disjunct) else clause).append(disjunct)
        premises.reverse()
        return premises[0] if len(premises) == 1 else derive(clause, premises)

    @cython.ccall
    def from_leaf(self, root: cython.int, leaf: cython.int) -> Step:
        """Prove that a leaf implies its root."""
        parents: dict[int, int] | None = self._parents.get(root)
        if parents is None:
            parents = self._parents[root] = {}
            inner: list[int] = [root]
            for literal in inner:
                for disjunct in self.immediate(literal):
                    parents[disjunct] = literal
                    if self._is_inner(disjunct):
                        inner.append(disjunct)
        premises: list[Step] = []
        child: cython.int = leaf
        while child != root:
            parent: cython.int = parents[child]
            premises.append(define(self._terms.by_id[abs(parent)], (parent, -child)))
            child = parent
        return premises[0] if len(premises) == 1 else derive((root, -leaf), premises)
