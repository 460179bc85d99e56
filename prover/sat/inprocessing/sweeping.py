"""Gate congruence (Biere and others, 2024) and SAT sweeping (Kuehlmann, 2004), which take miters apart.

The nodes of the circuit are visited inputs first. A node's partner is an earlier one that is the same gate of
equivalent inputs, or else one with the same values on the random patterns. A small search near the two then tries to
derive the two binary clauses that make them equivalent, and substitution later does the rest.
"""

from __future__ import annotations

import cython

from prover.native.hashing import HASH_MASK, mix
from prover.native.index import Index
from prover.native.vectors import IntVector
from prover.sat.analysis import Analyzer
from prover.sat.inprocessing.circuit import HALF_PATTERNS, Circuit
from prover.sat.state.arena import GLUE_SHIFT, MAXIMUM_GLUE, NO_CLAUSE, REDUNDANT
from prover.sat.state.dispatch import SearchState
from prover.sat.state.trail import NO_REASON

NO_LITERAL = -1
MOST_CONFLICTS = 200  # for one clause
LARGEST_CONE = 100
# The ticks that a success adds to the deadline. Congruence also gets back what it has spent.
CONGRUENCE_REWARD = 100
SWEEPING_REWARD = 10_000
CONGRUENCE_GRACE = 20  # ticks for each input by which congruence may go on past the deadline


@cython.final
@cython.cclass
@cython.infer_types(True)
class Sweeper:
    """Works at level 0, with watches."""

    state: SearchState
    analyzer: Analyzer
    congruent: cython.longlong
    swept: cython.longlong
    _circuit: Circuit
    _representatives: IntVector  # by literal
    _cone: IntVector  # the variables to decide, nearest first

    def __init__(self, analyzer: Analyzer) -> None:
        self.state = analyzer.state
        self.analyzer = analyzer
        self.congruent = self.swept = 0
        self._cone = IntVector()

    def run(self, circuit: Circuit, deadline: cython.longlong) -> None:
        state = self.state
        self._circuit = circuit
        self._representatives = IntVector(range(state.values.size))
        by_gate: Index = Index()
        by_signature: Index = Index()
        for place in range(circuit.nodes.size):
            node: cython.int = circuit.nodes.data[place]
            if state.inconsistent or state.ticks >= deadline + CONGRUENCE_GRACE * circuit.inputs.size:
                return
            if not state.is_free(node >> 1):
                continue
            signature: cython.longlong = circuit.signatures.data[node]
            code: cython.int = mix(mix(0, signature >> HALF_PATTERNS), signature & HASH_MASK)
            twin: cython.int = self._partner(by_gate, self._gate_code(place, code), node)
            before: cython.longlong = state.ticks
            if twin != NO_LITERAL and self._merge(node, twin):
                self.congruent += 1
                deadline += state.ticks - before + CONGRUENCE_REWARD
                continue
            twin = self._partner(by_signature, code, node)
            if state.ticks >= deadline or (signature and twin == NO_LITERAL):
                continue
            if self._merge(node, twin) if signature else self._refute(node, node):
                self.swept += 1
                deadline += SWEEPING_REWARD

    @cython.cfunc
    def _partner(self, index: Index, code: cython.int, node: cython.int) -> cython.int:
        """The representative of the first node with this code. If there is none, this node is the first."""
        first = index.slots.data[index.first(code) + 1] - 1
        if first == NO_LITERAL:
            index.add(code, node + 1)
            return NO_LITERAL
        return self._representatives.data[first]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _gate_code(self, place: cython.int, code: cython.longlong) -> cython.int:
        """Add to a signature's code one for the node's inputs, in whatever order."""
        for offset in range(self._circuit.starts.data[place], self._circuit.starts.data[place + 1]):
            literal = self._representatives.data[self._circuit.inputs.data[offset]]
            if self.state.values.data[literal] == 0:
                code += mix(mix(0, literal), literal)
        return code & HASH_MASK

    @cython.cfunc
    def _merge(self, node: cython.int, partner: cython.int) -> cython.bint:
        if not (self._refute(node, partner ^ 1) and self._refute(node ^ 1, partner)):
            return False
        self._representatives.data[node] = partner
        self._representatives.data[node ^ 1] = partner ^ 1
        return True

    @cython.cfunc
    def _refute(self, first: cython.int, second: cython.int) -> cython.bint:
        """Try to derive that two literals are not both true.

        They are decided together, before anything is propagated, since the conflict is usually next to them.
        """
        state, analyzer = self.state, self.analyzer
        self._cone.size = 0
        for _ in range(MOST_CONFLICTS):
            if state.level == 0:
                if state.inconsistent or state.values.data[first] < 0 or state.values.data[second] < 0:
                    return True
                self._decide(first)
                self._decide(second)
            conflict = self._search(first, second)
            if conflict == NO_CLAUSE:
                break
            level = analyzer.highest_level(conflict)
            if level <= 2:
                analyzer.blame_decisions(conflict, -1)
                self._learn(analyzer.conclude(), 0)
                return True
            state.retract(level)
            proof = analyzer.analyze(conflict)
            self._learn(proof, max(analyzer.jump, 2) if analyzer.jump else 0)
        state.retract(0)
        return False

    @cython.cfunc
    def _decide(self, literal: cython.int) -> None:
        self.state.push_level()
        if self.state.values.data[literal] == 0:
            self.state.assign(literal, NO_REASON)

    @cython.cfunc
    def _search(self, first: cython.int, second: cython.int) -> cython.int:
        """Decide the variables of the cone until a clause is false. Returns that, or NO_CLAUSE."""
        state = self.state
        conflict = state.propagate()
        if conflict == NO_CLAUSE and not self._cone.size:
            self._gather_cone(first >> 1, second >> 1)
        for index in range(self._cone.size):
            if conflict == NO_CLAUSE and state.is_free(self._cone.data[index]):
                self._decide(2 * self._cone.data[index])
                conflict = state.propagate()
        state.spend(1 + (self._cone.size >> 2))
        return conflict

    @cython.cfunc
    def _learn(self, proof: cython.int, level: cython.int) -> None:
        """Go back to a level, and there add the clause that the analyser has derived."""
        state, learnt = self.state, self.analyzer.learnt
        state.retract(level)
        state.admit(state.arena.add(learnt, proof, REDUNDANT | min(learnt.size - 1, MAXIMUM_GLUE) << GLUE_SHIFT))
        if level == 0:
            state.settle()

    @cython.cfunc
    def _gather_cone(self, first: cython.int, second: cython.int) -> None:
        circuit, cone = self._circuit, self._cone
        seen = self.state.seen.data
        cone.push(first)
        cone.push(second)
        head: cython.Py_ssize_t = 0
        while head < cone.size < LARGEST_CONE:
            place = circuit.places.data[cone.data[head]]
            head += 1
            for offset in range(circuit.starts.data[place], circuit.starts.data[place + 1]):
                variable = self._representatives.data[circuit.inputs.data[offset]] >> 1
                if not seen[variable]:
                    seen[variable] = 1
                    cone.push(variable)
        for index in range(cone.size):
            seen[cone.data[index]] = 0
