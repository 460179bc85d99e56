"""The variables and clauses of gates, made only for those on which an atom depends."""

from __future__ import annotations

import cython

from prover.encoding.bit_vectors.gate_proofs import GateProofs
from prover.encoding.bit_vectors.gates import (
    CHOICE,
    INVERTED,
    KIND,
    MAJORITY,
    ONE,
    OPERANDS,
    PARITY,
    UNRESOLVED,
    VARIABLE,
    ZERO,
    Gates,
)
from prover.encoding.bit_vectors.wires import Wires
from prover.encoding.literals import UNENCODED, Literals
from prover.native.vectors import IntVector, LongVector
from prover.proof.steps import Justifier, Step
from prover.terms.table import Term

GATES_BETWEEN_CHECKS = 4096


@cython.final
@cython.cclass
class GateClauses(Justifier):
    """The evidence of a gate's clause is its node. That of an equation's is its literal there, and a difference."""

    proofs: GateProofs
    _literals: Literals
    _wires: Wires
    _gates: Gates
    _clause: IntVector
    _evidence: LongVector

    def __init__(self, literals: Literals, wires: Wires) -> None:
        self.proofs = GateProofs(wires)
        self._literals = literals
        self._wires = wires
        self._gates = wires.gates
        self._clause = IntVector()
        self._evidence = LongVector()

    @cython.cfunc
    def require(self, root: cython.int) -> cython.int:
        """Give a representative that is not constant its variable, after the gates below it, and return that."""
        node: cython.int
        while node := self._gates.next_ready(root, VARIABLE, OPERANDS):
            self._encode_gate(node)
        return self._gates.field(root, VARIABLE)

    @cython.cfunc
    def _encode_gate(self, node: cython.int) -> None:
        gates: Gates = self._gates
        term: Term = gates.term(node)
        is_encoded: cython.bint = self._literals.known(term.id) != UNENCODED
        variable: cython.int = self._literals.own_variable(term.id) >> 1 if is_encoded else self._literals.fresh(term)
        gates.store(node, VARIABLE, variable)
        if variable % GATES_BETWEEN_CHECKS == 0:
            self._literals.host.budget.check()
        kind: cython.int = gates.field(node, KIND)
        x: cython.int = gates.field(node, OPERANDS)
        y: cython.int = gates.field(node, OPERANDS + 1)
        z: cython.int = gates.field(node, OPERANDS + 2)
        out: cython.int = node ^ gates.field(node, INVERTED)
        sign: cython.int
        signs: cython.int
        self._cite(node, UNRESOLVED)
        if kind == MAJORITY:
            for sign in range(2):
                self._add(out ^ sign ^ 1, x ^ sign, y ^ sign, ZERO)
                self._add(out ^ sign ^ 1, x ^ sign, z ^ sign, ZERO)
                if x != ZERO or sign:
                    self._add(out ^ sign ^ 1, y ^ sign, z ^ sign, ZERO)
        elif kind == PARITY:
            for signs in range(8):
                sign = (signs ^ signs >> 1 ^ signs >> 2) & 1
                self._add(out ^ sign ^ 1, x ^ (signs & 1), y ^ (signs >> 1 & 1), z ^ (signs >> 2))
        elif kind == CHOICE:
            for sign in range(2):
                self._add(out ^ sign ^ 1, x ^ 1, y ^ sign, ZERO)
                self._add(out ^ sign ^ 1, x, z ^ sign, ZERO)

    @cython.cfunc
    def _cite(self, first: cython.int, second: cython.int) -> None:
        """Set the evidence of the clauses to come."""
        self._evidence.size = 0
        self._evidence.push(first)
        if second != UNRESOLVED:
            self._evidence.push(second)

    @cython.cfunc
    def _add(self, first: cython.int, second: cython.int, third: cython.int, fourth: cython.int) -> None:
        """Add the clause of four signals that have variables or are constant."""
        if first != ONE and second != ONE and third != ONE and fourth != ONE:
            self._include(first)
            self._include(second)
            self._include(third)
            self._include(fourth)
            self._finish_clause()

    @cython.cfunc
    def _include(self, signal: cython.int) -> None:
        if signal != ZERO:
            self._clause.push(2 * self._gates.field(signal, VARIABLE) + (signal & 1))

    @cython.cfunc
    def _finish_clause(self) -> None:
        self._literals.host.add_clause(self._clause, self, self._evidence, False)
        self._clause.size = 0

    @cython.cfunc
    def encode_comparison(self, atom: Term) -> None:
        gates: Gates = self._gates
        node: cython.int = self._wires.compare(atom)
        representative: cython.int = gates.resolve(node)
        if representative > ONE:
            self.require(representative)
        if representative != node:
            gates.store(node, VARIABLE, self._literals.fresh(atom))
            self._cite(node, UNRESOLVED)
            self._add(node ^ 1, representative, ZERO, ZERO)
            self._add(node, representative ^ 1, ZERO, ZERO)

    @cython.cfunc
    def encode_equation(self, equation: Term) -> None:
        """Tie the variable of an equation to the places in which its sides may differ."""
        gates: Gates = self._gates
        node: cython.int = gates.atom(equation.id)
        self.require(node)
        difference: cython.int
        differences = {gates.resolve(difference): difference for difference in self._wires.differences(equation)}
        differences.pop(ZERO, None)
        if ONE in differences:
            differences = {ONE: differences[ONE]}
        representative: cython.int = ZERO
        for representative, difference in differences.items():
            if representative != ONE:
                self.require(representative)
            self._cite(-equation.id, difference)
            self._add(node ^ 1, representative ^ 1, ZERO, ZERO)
        if representative != ONE:
            self._include(node)
            for representative in differences:
                self._include(representative)
            self._cite(equation.id, ZERO)
            self._finish_clause()

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        literal: cython.int
        if len(evidence) == 1:
            return self.proofs.prove([self._literals.host.term_literal(literal) for literal in literals], evidence[0])
        if evidence[0] < 0:  # a true equation excludes a difference, and a false one has some
            return self.proofs.of_equation(evidence[0], [evidence[1] ^ 1])
        return self.proofs.of_equation(evidence[0], self._wires.differences(self._gates.terms.by_id[evidence[0]]))
