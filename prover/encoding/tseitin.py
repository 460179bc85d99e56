"""The clauses that define a connective in terms of its arguments (Tseitin, 1968).

These are by far the most numerous clauses, so none gets a step object until the refutation uses it: its evidence is a
kind and a few term literals, from which `justify` rebuilds the proof.
"""

from __future__ import annotations

import cython

from prover.encoding.disjunctions import Disjunctions
from prover.encoding.literals import Literals, define
from prover.native.vectors import IntVector, LongVector
from prover.proof.steps import Justifier, Step, derive
from prover.terms.operators import XOR
from prover.terms.table import Term

# The kinds of evidence, and what follows each.
SCHEMA = 0  # the literals of a `define` clause, that of the defined term first
SOME_LEAF = 1  # a disjunctive literal
FROM_LEAF = 2  # a disjunctive literal, and one of its leaves
BOTH_BRANCHES = 3  # a literal of a Boolean `ite`


@cython.final
@cython.cclass
class Tseitin(Justifier):
    """Each method takes a term whose arguments, or leaves, are encoded, and gives it a variable."""

    _literals: Literals
    _disjunctions: Disjunctions
    _clause: IntVector
    _evidence: LongVector

    def __init__(self, literals: Literals, disjunctions: Disjunctions) -> None:
        self._literals = literals
        self._disjunctions = disjunctions
        self._clause = IntVector()
        self._evidence = LongVector()

    @cython.cfunc
    def disjunction(self, term: Term, root: cython.int, leaves: IntVector) -> None:
        position: cython.int
        self._literals.fresh(term)
        self._include(-root)
        for position in range(leaves.size):
            self._include(leaves.data[position])
        self._add(SOME_LEAF, root)
        for position in range(leaves.size):
            self._include(root)
            self._include(-leaves.data[position])
            self._add(FROM_LEAF, root, leaves.data[position])

    @cython.cfunc
    def parity(self, term: Term) -> None:
        """`xor`, or `=` on Bool."""
        first: Term = term.arguments[0]
        second: Term = term.arguments[1]
        differ: cython.int = term.id if term.operator == XOR else -term.id
        self._literals.fresh(term)
        self._schema(term, -differ, first.literal, second.literal)
        self._schema(term, -differ, -first.literal, -second.literal)
        self._schema(term, differ, -first.literal, second.literal)
        self._schema(term, differ, first.literal, -second.literal)

    @cython.cfunc
    def ite(self, term: Term) -> None:
        """`ite` on Bool. The third clause of each sign is implied, but propagates when the branches agree."""
        condition: Term = term.arguments[0]
        then: Term = term.arguments[1]
        otherwise: Term = term.arguments[2]
        sign: cython.int
        self._literals.fresh(term)
        for sign in range(-1, 2, 2):
            self._schema(term, -sign * term.id, -condition.literal, sign * then.literal)
            self._schema(term, -sign * term.id, condition.literal, sign * otherwise.literal)
            self._include(-sign * term.id)
            self._include(sign * then.literal)
            self._include(sign * otherwise.literal)
            self._add(BOTH_BRANCHES, sign * term.id)

    @cython.cfunc
    def _schema(self, term: Term, first: cython.int, second: cython.int, third: cython.int) -> None:
        self._include(first)
        self._include(second)
        self._include(third)
        self._add(SCHEMA, first, second, third)

    @cython.cfunc
    def _include(self, literal: cython.int) -> None:
        self._clause.push(self._literals.known(literal))

    @cython.cfunc
    def _add(self, kind: cython.int, first: cython.int, second: cython.int = 0, third: cython.int = 0) -> None:
        self._evidence.push(kind)
        self._evidence.push(first)
        if second:
            self._evidence.push(second)
        if third:
            self._evidence.push(third)
        if kind != BOTH_BRANCHES:
            self._literals.dont_cares.add(self._clause, self._clause.data[0] >> 1)
        self._literals.host.add_clause(self._clause, self, self._evidence, kind == BOTH_BRANCHES)
        self._clause.size = 0
        self._evidence.size = 0

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        kind: cython.int = evidence[0]
        own: cython.int = evidence[1]
        term: Term = self._literals.terms.by_id[abs(own)]
        if kind == SCHEMA:
            step = define(term, evidence[1:])
        elif kind == SOME_LEAF:
            step = self._disjunctions.some_leaf(own, None)
        elif kind == FROM_LEAF:
            step = self._disjunctions.from_leaf(own, evidence[2])
        else:
            condition = term.arguments[0].literal
            then, otherwise = [branch.literal if own > 0 else -branch.literal for branch in term.arguments[1:]]
            cases = [define(term, (-own, -condition, then)), define(term, (-own, condition, otherwise))]
            step = derive((-own, then, otherwise), cases)
        return self._literals.bridge(step)
