"""Why the closure implied a literal or found a conflict: a small clause, and the evidence for its proof.

Two values are equal by a *chain*, read off their path in the proof forest. A link is a true literal or a congruence,
whose pairs of arguments need chains in turn. The chain cuts corners where it can: over any equation that was true early
enough, and over a run of congruences, whose two ends are congruent themselves.

The evidence is the cause's two atoms, then the chains. A chain is its number of links, its first node, and for each
link `2 * node`, plus 1 if it is a congruence. A chain that is just one true equation is left out.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Ints
from prover.native.vectors import IntVector, LongVector
from prover.sat.theory import Host, Theory
from prover.theories.equality.closure import CONGRUENCE, Closure
from prover.theories.equality.dynamic_ackermann import DynamicAckermann
from prover.theories.equality.graph import EQUATION, MEMBER, NONE, Graph, PairTable

NO_DEADLINE = (1 << 31) - 1
LOOKAHEAD = 4  # a shortcut is sought to the end of the path, and to so many nodes ahead
REMEMBERED_GOALS = 4096  # beyond so many, the table of goals is emptied before the next explanation


@cython.final
@cython.cclass
class Explainer:
    _graph: Graph
    _closure: Closure
    _shortcuts: DynamicAckermann
    _host: Host
    _lemma: IntVector
    _evidence: LongVector
    _deadline: cython.int  # a shortcut must stand on the trail before this place
    _round: cython.longlong  # counts the explanations
    _included: LongVector  # by variable: the last round in which it entered the lemma
    _goals: IntVector  # pairs of values that need a chain
    _asked: PairTable  # the last round in which a pair was a goal
    _walk: cython.longlong  # counts the paths
    _visited: LongVector  # by node: the last walk that passed it
    _path: IntVector
    _steps: IntVector  # by place in the path: the reason for the edge to the next node

    def __init__(self, graph: Graph, closure: Closure, shortcuts: DynamicAckermann, host: Host, theory: Theory) -> None:
        self._graph = graph
        self._closure = closure
        self._shortcuts = shortcuts
        self._host = host
        self._lemma = theory.lemma
        self._evidence = theory.evidence
        self._round = 0
        self._included = LongVector()
        self._goals = IntVector()
        self._asked = PairTable()
        self._walk = 0
        self._visited = LongVector()
        self._path = IntVector()
        self._steps = IntVector()

    @cython.cfunc
    def conflict(self) -> None:
        self._explain(self._closure.clashing, self._closure.clashing_with, NO_DEADLINE)

    @cython.cfunc
    def implication(self, variable: cython.int) -> None:
        causes: Ints = self._closure.causes.data
        self._explain(causes[2 * variable], causes[2 * variable + 1], self._host.positions.data[variable])

    @cython.cfunc
    def _explain(self, atom: cython.int, witness: cython.int, deadline: cython.int) -> None:
        graph: Graph = self._graph
        self._begin(deadline)
        self._evidence.push(atom)
        self._evidence.push(witness)
        literal: cython.int = graph.literals.data[atom]
        if witness == NONE:
            self._include(literal)
            self._prove(graph.argument(atom, 0), graph.argument(atom, 1))
        elif graph.kinds.data[atom] == MEMBER:
            self._include(literal ^ 1)
            self._require_arguments(atom, witness)
        else:
            negated: cython.bint = self._host.values.data[graph.literals.data[witness]] < 0
            self._include(literal ^ negated)
            self._include(graph.literals.data[witness] ^ negated ^ 1)
            if graph.kinds.data[atom] == EQUATION:
                self._prove_through(atom, witness)
            else:
                self._require_arguments(atom, witness)
        head: cython.int = 0
        while head < self._goals.size:
            self._prove(self._goals.data[head], self._goals.data[head + 1])
            head += 2

    @cython.cfunc
    def _begin(self, deadline: cython.int) -> None:
        self._deadline = deadline
        self._round += 1
        self._goals.size = 0
        if self._visited.size < self._graph.kinds.size:
            self._visited.resize(self._graph.kinds.size, 0)
            self._included.resize(self._graph.first_tied.size, 0)
        if self._asked.count > REMEMBERED_GOALS:
            self._asked.clear(4 * REMEMBERED_GOALS)

    @cython.cfunc
    @cython.inline
    def _include(self, literal: cython.int) -> None:
        if self._included.data[literal >> 1] != self._round:
            self._included.data[literal >> 1] = self._round
            self._lemma.push(literal)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _shortcut(self, left: cython.int, right: cython.int) -> cython.int:
        """The literal of the equation between two values if it may be used, and otherwise NONE."""
        literal: cython.int = self._graph.equations.get(left, right)
        if literal == NONE or not self._closure.holds(literal):
            return NONE
        return literal if self._host.positions.data[literal >> 1] < self._deadline else NONE

    @cython.cfunc
    def _require_arguments(self, first: cython.int, second: cython.int) -> None:
        position: cython.int
        for position in range(self._graph.arity(first)):
            left: cython.int = self._graph.argument(first, position)
            right: cython.int = self._graph.argument(second, position)
            if left == right:
                continue
            literal: cython.int = self._shortcut(left, right)
            if literal != NONE:
                self._include(literal ^ 1)
            elif self._asked.replace(left, right, self._round) != self._round:
                self._shortcuts.note_detour(left, right)
                self._goals.push(left)
                self._goals.push(right)

    @cython.cfunc
    def _prove(self, start: cython.int, end: cython.int) -> None:
        header: cython.int = self._open_chain(start)
        self._extend_chain(start, end)
        self._close_chain(header)

    @cython.cfunc
    def _prove_through(self, equation: cython.int, witness: cython.int) -> None:
        """The chain from one side of the witness to the other that the equation would complete."""
        start: cython.int = self._graph.argument(witness, 0)
        near: cython.int = self._graph.argument(equation, 0)
        far: cython.int = self._graph.argument(equation, 1)
        if self._closure.roots.data[near] != self._closure.roots.data[start]:
            near, far = far, near
        header: cython.int = self._open_chain(start)
        self._extend_chain(start, near)
        self._evidence.push(2 * far)
        self._extend_chain(far, self._graph.argument(witness, 1))
        self._close_chain(header)

    @cython.cfunc
    @cython.inline
    def _open_chain(self, start: cython.int) -> cython.int:
        self._evidence.push(0)
        self._evidence.push(start)
        return self._evidence.size - 2

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _close_chain(self, header: cython.int) -> None:
        self._evidence.data[header] = self._evidence.size - header - 2

    @cython.cfunc
    def _extend_chain(self, start: cython.int, end: cython.int) -> None:
        if start == end:
            return
        self._find_path(start, end)
        path: Ints = self._path.data
        last: cython.int = self._path.size - 1
        before: cython.int = NONE
        here: cython.int = 0
        while here < last:
            there: cython.int = here + 1
            reason: cython.int = self._steps.data[here]
            while reason == CONGRUENCE and there < last and self._steps.data[there] == CONGRUENCE:
                there += 1
            nearest: cython.int = there if reason == CONGRUENCE else there + 1
            ahead: cython.int = last
            while ahead >= nearest:
                literal: cython.int = self._shortcut(path[here], path[ahead])
                if literal != NONE:
                    there, reason = ahead, literal
                    break
                ahead = min(ahead - 1, here + LOOKAHEAD)
            self._evidence.push(2 * path[there] + (reason == CONGRUENCE))
            if reason == CONGRUENCE:
                self._require_arguments(path[here], path[there])
            else:
                self._include(reason ^ 1)
            if before != NONE and last > 2:
                self._shortcuts.note_detour(path[before], path[there])
            before, here = here, there

    @cython.cfunc
    def _find_path(self, start: cython.int, end: cython.int) -> None:
        parents: Ints = self._closure.parents.data
        reasons: Ints = self._closure.reasons.data
        meeting: cython.int = self._common_ancestor(start, end)
        self._path.size = 0
        self._steps.size = 0
        while start != meeting:
            self._path.push(start)
            self._steps.push(reasons[start])
            start = parents[start]
        self._path.push(meeting)
        turn: cython.int = self._path.size - 1
        place: cython.int
        node: cython.int = end
        while node != meeting:
            self._path.push(NONE)
            self._steps.push(NONE)
            node = parents[node]
        for place in range(self._path.size - 1, turn, -1):
            self._path.data[place] = end
            self._steps.data[place - 1] = reasons[end]
            end = parents[end]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _common_ancestor(self, first: cython.int, second: cython.int) -> cython.int:
        """Climb from both in turn, so that the work is in proportion to the path between them."""
        self._walk += 1
        while True:
            if first != NONE:
                if self._visited.data[first] == self._walk:
                    return first
                self._visited.data[first] = self._walk
                first = self._closure.parents.data[first]
            first, second = second, first
