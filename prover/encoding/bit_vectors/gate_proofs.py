"""The steps behind the clauses of gates, made only for the clauses that a refutation uses.

Clauses speak of representatives, and the checker knows a gate by its own inputs. So each node that does not represent
itself has a *fact*: a unit clause that says that it is constant, or that it equals its representative or differs from
it. One `gate` step proves a clause from the facts of a node's inputs, and one resolution removes those.
"""

from __future__ import annotations

import cython

from prover.encoding.bit_vectors.gates import COPY, INPUTS, KIND, ONE, PLACE, TWIN, WORD, ZERO, Gates
from prover.encoding.bit_vectors.wires import Wires
from prover.encoding.literals import define
from prover.proof.steps import DEFERRED, Step, derive
from prover.terms.table import Term, Terms
from prover.terms.words import BVXOR


@cython.final
@cython.cclass
class GateProofs:
    equal_words: dict[int, Step]  # by the id of a word whose bits are copies: the equation with their source
    _gates: Gates
    _wires: Wires
    _terms: Terms
    _facts: dict[int, Step]  # by node

    def __init__(self, wires: Wires) -> None:
        self.equal_words = {}
        self._gates = wires.gates
        self._wires = wires
        self._terms = wires.gates.terms
        self._facts = {}

    @cython.ccall
    def prove(self, clause: list[int], node: cython.int, last: cython.int = 0) -> Step:
        """Return a step for a clause that holds by a node's definition. `last` is a further gate that it mentions."""
        gates: Gates = self._gates
        listed: list[int] = []
        facts: list[Step] = []
        fact: Step
        if gates.field(node, KIND) == TWIN:
            self._consult(gates.representative(node), listed, facts)
        self._consult(node, listed, facts)
        literals = clause.copy()
        for fact in facts:
            literal: cython.int = fact.literals[0]
            literals.append(-literal)
        if last:
            listed.append(last)
        step = Step("gate", tuple(literals), tuple(listed))
        return derive(clause, [*facts, step]) if facts else step

    @cython.cfunc
    def _consult(self, node: cython.int, listed: list[int], facts: list[Step]) -> None:
        """Add the gates and the facts that express a node by the representatives of its inputs."""
        gates: Gates = self._gates
        position: cython.int
        if gates.field(node, KIND) == COPY:
            facts.append(self._agreement(node))
            listed.append(abs(facts[-1].literals[0]))
        else:
            listed.append(gates.term(node).id)
        for position in range(INPUTS, INPUTS + 3):
            signal: cython.int = gates.field(node, position)
            if gates.representative(signal) != signal:
                fact: Step = self._fact(signal & ~1)
                if fact not in facts:
                    facts.append(fact)
                    if gates.representative(signal) > ONE:
                        listed.append(abs(fact.literals[0]))

    @cython.cfunc
    def _agreement(self, copy: cython.int) -> Step:
        """Return the unit clause that a bit does not differ from the one that it copies."""
        equal: Step = self.equal_words[self._gates.field(copy, WORD)]
        equation: Term = self._terms.by_id[equal.literals[0]]
        start: cython.int = self._wires.start(self._terms.make(BVXOR, equation.arguments))
        same: cython.int = -self._gates.literal(self._wires.signals.data[start + self._gates.field(copy, PLACE)])
        return Step("resolve", (same,), (equal, define(equation, (-equation.id, same))))

    @cython.cfunc
    def _fact(self, node: cython.int) -> Step:
        fact: Step | None = self._facts.get(node)
        if fact is None:
            gates: Gates = self._gates
            representative: cython.int = gates.representative(node)
            subject: Term = gates.term(node)
            if representative > ONE:
                subject = self._terms.equation(subject, gates.term(representative))
            is_true: cython.bint = representative == ONE or (representative > ONE and not representative & 1)
            literal: cython.int = subject.id if is_true else -subject.id
            fact = self._facts[node] = Step(DEFERRED, (literal,), (self._prove_fact, node, literal))
        return fact

    def _prove_fact(self, node: int, literal: int) -> Step:
        is_constant = self._gates.representative(node) <= ONE
        if self._gates.field(node, KIND) == COPY and self._gates.field(node, INPUTS) <= ONE:
            return self._agreement(node)
        return self.prove([literal], node, 0 if is_constant else abs(literal))

    @cython.ccall
    def of_equation(self, literal: cython.int, signals: list[int]) -> Step:
        """Return a clause of the definition of an equation, with its signals replaced by their representatives."""
        gates: Gates = self._gates
        signal: cython.int
        schema, clause = [literal], [literal]
        premises: list[Step] = []
        for signal in signals:
            representative: cython.int = gates.representative(signal)
            if signal != ZERO:
                schema.append(gates.literal(signal))
            if representative != ZERO:
                clause.append(gates.literal(representative))
            if representative != signal:
                fact: Step = self._fact(signal & ~1)
                premises.append(fact)
                if representative != ZERO:
                    literals = (-schema[-1], clause[-1], -fact.literals[0])
                    premises.append(define(self._terms.by_id[abs(fact.literals[0])], literals))
        return derive(clause, [*premises, define(self._terms.by_id[abs(literal)], schema)])
