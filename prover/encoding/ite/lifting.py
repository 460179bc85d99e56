"""Decide an *ite atom*, which compares a constant ite with a constant, by its conditions and not by arithmetic.

`(= (ite c a b) k)` holds if the selected leaf equals k, so it is defined by the same atom of each leaf, down to where a
leaf's values settle it. Program counters and enumerations, which reach a solver as deep nests of `ite`, then never
enter the tableau. Proofs are deferred one ite at a time, so nothing recurses and only what is used is built.
"""

from __future__ import annotations

from itertools import product

import cython

from prover.encoding.definitions import constant_comparison, numeric_equation
from prover.encoding.encoder import Encoder
from prover.encoding.ite.flattening import Cases
from prover.encoding.ite.order_encoding import OrderEncoding
from prover.encoding.ite.value_sets import OPEN, ValueSet, ValueSets
from prover.encoding.occurrences import Occurrences
from prover.native.vectors import LongVector
from prover.proof.steps import Justifier, Step, deferred, derive
from prover.terms.linear import row_of
from prover.terms.numbers import Number
from prover.terms.operators import EQUAL, GREATER, GREATER_EQUAL, LESS, LESS_EQUAL
from prover.terms.table import Term, Terms

# A clause's literals, then the evidence from which it is proved: the atom's literal in it, and the place of its leaf.
Clause = tuple[tuple[int, ...], int, int]
WHOLE = -1  # for a place: all the leaves settle the atom alike
REST = -2  # the clause of the leaves that remain possible


@cython.final
@cython.cclass
class Lifting(Justifier):
    _encoder: Encoder
    _evidence: LongVector
    _terms: Terms
    _occurrences: Occurrences
    _value_sets: ValueSets
    _cases: dict[Term, Cases]
    _inner: set[Term]  # the atoms that lifting itself has made
    _facts: dict[int, Step]
    _orders: dict[Term, OrderEncoding]

    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self._evidence = LongVector([0, 0])
        self._terms = encoder.terms
        self._occurrences = encoder.occurrences
        self._value_sets = ValueSets()
        self._cases = {}
        self._inner = set()
        self._facts = {}
        self._orders = {}

    @cython.ccall
    def cases(self, root: Term) -> Cases:
        if root not in self._cases:
            self._cases[root] = Cases(self._terms, self._occurrences, root)
        return self._cases[root]

    @cython.ccall
    def applies(self, atom: Term) -> cython.bint:
        """Return whether to lift an atom. Beside functions, or if a theory made it, it must become a bound instead."""
        if self._occurrences.has_functions or self._value_sets.side(atom) < 0:
            return False
        return self._occurrences.is_used(atom.id) or atom in self._inner

    @cython.cfunc
    def _clauses(self, atom: Term) -> list[Clause]:
        """The definition of an atom. Its other literals are selectors and the atoms of leaves."""
        side: cython.int = self._value_sets.side(atom)
        verdict: cython.int = self._value_sets.verdict(atom, side, atom.arguments[side])
        if verdict != OPEN:
            return [((verdict * atom.id,), verdict * atom.id, WHOLE)]
        cases: Cases = self.cases(atom.arguments[side])
        clauses: list[Clause] = []
        possible: list[int] = []
        position: cython.int
        for position in range(len(cases.leaves)):
            leaf: Term = cases.leaves[position]
            selection: Step = cases.selections[position]
            verdict = self._value_sets.verdict(atom, side, leaf)
            if verdict < 0 and atom.operator == EQUAL and len(cases.leaves) > 2:
                continue  # of these there are many, and the last clause covers them all
            unselected = selection.literals[0]
            possible.append(-unselected)
            if verdict != OPEN:
                clauses.append(((unselected, verdict * atom.id), verdict * atom.id, position))
                continue
            inner: Term = self._moved(atom, side, leaf)
            self._inner.add(inner)
            clauses.append(((unselected, atom.id, -inner.id), atom.id, position))
            clauses.append(((unselected, -atom.id, inner.id), -atom.id, position))
        if len(possible) < len(cases.leaves):
            clauses.append(((-atom.id, *possible), -atom.id, REST))
        return clauses

    def lift(self, atom: Term) -> None:
        """Add the clauses that define an atom."""
        for literals, own, place in self._clauses(atom):
            for literal in literals:
                self._encoder.walk(literal)
            self._evidence.data[0] = own
            self._evidence.data[1] = place
            self._encoder.add_lazy(literals, self, self._evidence, False)

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self._encoder.bridge(self._prove(evidence[0], evidence[1]))

    @cython.cfunc
    def _prove(self, literal: cython.int, position: cython.int) -> Step:
        atom: Term = self._terms.by_id[abs(literal)]
        if position == WHOLE:
            return self.fact(literal)
        if position == REST:
            return self._excluded(self._clauses(atom)[-1][0])
        side: cython.int = self._value_sets.side(atom)
        cases: Cases = self.cases(atom.arguments[side])
        leaf: Term = cases.leaves[position]
        selection: Step = cases.selections[position]
        if self._value_sets.verdict(atom, side, leaf) != OPEN:
            return derive((selection.literals[0], literal), self._settling(literal, leaf, selection))
        inner: cython.int = self._moved(atom, side, leaf).id * (1 if literal > 0 else -1)
        premises = [self._carried(literal, inner, selection.literals[1]), selection]
        return derive((selection.literals[0], literal, -inner), premises)

    @cython.ccall
    def range_facts(self, ite: Term) -> list[Step]:
        """That a constant ite lies between its extremes; nothing for another term."""
        if self._value_sets.values(ite) is None:
            return []
        return [self.fact(self._extreme(ite, operator)) for operator in (LESS_EQUAL, GREATER_EQUAL)]

    @cython.ccall
    def fact(self, literal: cython.int) -> Step:
        """The unit clause for an atom that its ite's values settle."""
        step: Step | None = self._facts.get(literal)
        if step is None:
            step = self._facts[literal] = deferred((literal,), self._prove_fact, literal)
        return step

    @cython.cfunc
    def _moved(self, atom: Term, side: cython.int, leaf: Term) -> Term:
        other: Term = atom.arguments[1 - side]
        return self._terms.make(atom.operator, (other, leaf) if side else (leaf, other))

    @cython.cfunc
    def _extreme(self, ite: Term, operator: cython.int) -> cython.int:
        values: ValueSet | None = self._value_sets.values(ite)
        assert values is not None
        extreme: Term = self._terms.number(values.greatest if operator == LESS_EQUAL else values.least)
        return self._terms.make(operator, (ite, extreme)).id

    def _prove_fact(self, literal: int) -> Step:
        atom: Term = self._terms.by_id[abs(literal)]
        side: cython.int = self._value_sets.side(atom)
        if side < 0:
            return _constant_atom(self._terms, atom)
        ite: Term = atom.arguments[side]
        for operator in (LESS_EQUAL, GREATER_EQUAL):
            extreme: cython.int = self._extreme(ite, operator)
            if extreme != literal and (step := _unit_sum(self._terms, (literal, -extreme))):
                return derive((literal,), [self.fact(extreme), step])
        if atom.operator == EQUAL and literal < 0:
            return self._excluded((literal,))
        cases: Cases = self.cases(ite)
        pairs = zip(cases.leaves, cases.selections, strict=True)
        premises = [step for leaf, selection in pairs for step in self._settling(literal, leaf, selection)]
        return derive((literal,), premises + cases.cover())

    def _settling(self, literal: cython.int, leaf: Term, selection: Step) -> list[Step]:
        """Steps by which the selector of a leaf that settles an atom implies its literal."""
        atom: Term = self._terms.by_id[abs(literal)]
        equation: cython.int = selection.literals[1]
        if equation == literal:
            return [selection]
        if leaf.value is not None and (step := _unit_sum(self._terms, (literal, -equation))):
            return [step, selection]
        inner: cython.int = self._moved(atom, self._value_sets.side(atom), leaf).id * (1 if literal > 0 else -1)
        return [self.fact(inner), self._carried(literal, inner, equation), selection]

    @cython.cfunc
    def _carried(self, literal: cython.int, inner: cython.int, equation: cython.int) -> Step:
        """What holds of a leaf holds of the ite that equals it."""
        atom: Term = self._terms.by_id[abs(literal)]
        if atom.operator != EQUAL:
            step: Step | None = _unit_sum(self._terms, (literal, -inner, -equation))
            assert step is not None
            return step
        constant: Term = atom.arguments[1 - self._value_sets.side(atom)]
        given, concluded = (inner, literal) if literal > 0 else (-literal, -inner)
        return Step("transitivity", (-given, -equation, concluded), (constant.id,))

    def _excluded(self, clause: tuple[int, ...]) -> Step:
        """An equation with a constant rules out the leaves that cannot equal it, so one of the others is selected."""
        atom: Term = self._terms.by_id[-clause[0]]
        side: cython.int = self._value_sets.side(atom)
        cases: Cases = self.cases(atom.arguments[side])
        constant = atom.arguments[1 - side].value
        assert constant is not None
        premises: list[Step] = []
        leaf: Term
        position: cython.int
        for position in range(len(cases.leaves)):
            leaf = cases.leaves[position]
            if leaf.value is None and self._value_sets.verdict(atom, side, leaf) < 0:
                premises += self._settling(-atom.id, leaf, cases.selections[position])
        if cases.root not in self._orders:
            self._orders[cases.root] = OrderEncoding(self._terms, cases, self._settling)
        return derive(clause, premises + self._orders[cases.root].exclusions(atom, constant))


@cython.cfunc
def _constant_atom(terms: Terms, atom: Term) -> Step:
    """Two constants that compare as the atom says, or are equal."""
    if atom.operator != EQUAL:
        return constant_comparison(terms, atom)
    trichotomy: Step = numeric_equation(terms, atom)[2]
    excluded = [constant_comparison(terms, terms.by_id[literal]) for literal in trichotomy.literals[::2]]
    return derive((atom.id,), [*excluded, trichotomy])


@cython.cfunc
def _unit_sum(terms: Terms, clause: tuple[int, ...]) -> Step | None:
    """A Farkas step for the clause whose multipliers are all 1 or -1, if there is one."""
    operators = [terms.by_id[abs(literal)].operator for literal in clause]
    pairs = list(zip(clause, operators, strict=True))
    if [literal for literal, operator in pairs if operator == EQUAL and literal > 0]:
        return None
    strict = [each for each, operator in pairs if operator != EQUAL and (operator in (LESS, GREATER)) == (each < 0)]
    rows = [row_of(terms, -literal) for literal in clause]
    for signs in product(*[[1, -1] if operator == EQUAL else [1] for operator in operators]):
        left: dict[Term, Number] = {}
        total: Number = 0
        for sign, (coefficients, constant) in zip(signs, rows, strict=True):
            total += sign * constant
            for unknown, coefficient in coefficients.items():
                left[unknown] = left.get(unknown, 0) + sign * coefficient
        if not any(left.values()) and (total > 0 or (total == 0 and strict)):
            return Step("farkas", clause, signs)
    return None
