"""Equivalent literals: the strongly connected components of the binary implication graph.

Each component gets a representative, which replaces the others in all clauses. The two binary clauses that tie a
literal to its representative are proved along a breadth-first tree, and stay behind to give the variable its value.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.inprocessing.probing import Prober
from prover.sat.state.arena import BLOCKER_BITS, FLAGS, GARBAGE, TRIED, Arena
from prover.sat.state.dispatch import SearchState

UNVISITED = 0
FINISHED = 2**31 - 1


@cython.final
@cython.cclass
@cython.infer_types(True)
class Substituter:
    """Works at level 0, on clauses that have just been swept and collected."""

    state: SearchState
    arena: Arena
    prober: Prober
    substituted: cython.longlong
    # By literal.
    _numbers: IntVector  # in the order of the depth-first search
    _lowest: IntVector  # the lowest number that it is known to reach
    _representatives: IntVector
    _proofs: IntVector  # the id of the clause by which its representative implies it

    _open: IntVector  # visited literals that have no component yet
    _path: IntVector  # pairs of a literal and the next watch to follow from it
    _literals: IntVector
    _hints: IntVector

    def __init__(self, prober: Prober) -> None:
        self.state = prober.state
        self.arena = prober.state.arena
        self.prober = prober
        self.substituted = 0
        self._numbers = IntVector()
        self._lowest = IntVector()
        self._representatives = IntVector()
        self._proofs = IntVector()
        self._open = IntVector()
        self._path = IntVector()
        self._literals = IntVector()
        self._hints = IntVector()

    def run(self) -> bool:
        """Whether anything has changed."""
        state = self.state
        self._find_components()
        replaced: cython.int = 0
        for literal in range(state.values.size):
            if self._representatives.data[literal] == self._representatives.data[literal ^ 1]:
                while state.is_free(literal >> 1) and not state.inconsistent:  # it implies its own negation
                    self.prober.probe(literal)
                return True
            replaced += self._replacement(literal) != literal
        if not replaced:
            return False
        self._prove_implications()
        self._substitute()
        return True

    @cython.cfunc
    def _find_components(self) -> None:
        """Tarjan's algorithm, with its own stack."""
        size = self.state.values.size
        self._numbers.size = 0
        self._numbers.resize(size, UNVISITED)
        self._lowest.resize(size, 0)
        self._representatives.resize(size, 0)
        watches = self.state.watches
        lowest = self._lowest.data
        count = 0
        for root in range(size):
            if self._numbers.data[root] != UNVISITED:
                continue
            count += 1
            self._enter(root, count)
            while self._path.size:
                place = self._path.pop()
                literal = self._path.data[self._path.size - 1]
                if place == watches.end(literal ^ 1) or watches.pool.data[place] >= 0:
                    self._path.size -= 1
                    if lowest[literal] == self._numbers.data[literal]:
                        self._close_component(literal)
                    continue
                implied = watches.pool.data[place] & BLOCKER_BITS
                if self._numbers.data[implied] == UNVISITED:
                    self._path.push(place)  # to come back to this edge
                    count += 1
                    self._enter(implied, count)
                else:
                    self._path.push(place + 1)
                    lowest[literal] = min(lowest[literal], lowest[implied])

    @cython.cfunc
    def _enter(self, literal: cython.int, number: cython.int) -> None:
        self._numbers.data[literal] = number
        self._lowest.data[literal] = number
        self._open.push(literal)
        self._path.push(literal)
        self._path.push(self.state.watches.start(literal ^ 1))
        self.state.spend(1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _close_component(self, root: cython.int) -> None:
        """The choice looks at variables only, so the mirror component chooses the negation."""
        members = self._open.data
        best = root
        first = self._open.size - 1
        while members[first] != root:
            frozen = self.state.is_frozen(members[first] >> 1)
            if frozen > self.state.is_frozen(best >> 1) or (
                frozen == self.state.is_frozen(best >> 1) and members[first] < best
            ):
                best = members[first]
            first -= 1
        for index in range(first, self._open.size):
            self._representatives.data[members[index]] = best
            self._lowest.data[members[index]] = FINISHED
        self._open.size = first

    @cython.cfunc
    @cython.exceptval(check=False)
    def _replacement(self, literal: cython.int) -> cython.int:
        return literal if self.state.is_frozen(literal >> 1) else self._representatives.data[literal]

    @cython.cfunc
    def _prove_implications(self) -> None:
        watches = self.state.watches
        self._proofs.size = 0
        self._proofs.resize(self.state.values.size, 0)
        queue = self._open
        for root in range(self.state.values.size):
            if self._representatives.data[root] != root:
                continue
            queue.push(root)
            head = 0
            while head < queue.size:
                literal = queue.data[head]
                head += 1
                for place in range(watches.start(literal ^ 1), watches.end(literal ^ 1)):
                    watch = watches.pool.data[place]
                    if watch >= 0:
                        break
                    implied = watch & BLOCKER_BITS
                    if (
                        implied != root
                        and self._representatives.data[implied] == root
                        and not self._proofs.data[implied]
                    ):
                        self._hints.size = 0
                        if literal != root:
                            self._hints.push(self._proofs.data[literal])
                        self._hints.push(self.arena.proof(~(watch >> 32)))
                        self._proofs.data[implied] = self.state.derive(self._tie(implied), self._hints)
                        queue.push(implied)
            queue.size = 0

    @cython.cfunc
    def _tie(self, literal: cython.int) -> IntVector:
        """The clause by which a literal's representative implies it."""
        self._literals.size = 0
        self._literals.push(self._representatives.data[literal] ^ 1)
        self._literals.push(literal)
        return self._literals

    @cython.cfunc
    def _substitute(self) -> None:
        state = self.state
        end = self.arena.words.size
        clause = 0
        while clause < end:
            for index in range(self.arena.size(clause)):
                if self._replacement(self.arena.literal(clause, index)) != self.arena.literal(clause, index):
                    self._rewrite(clause)
                    break
            clause = self.arena.end(clause)
        for literal in range(state.values.size):
            if self._replacement(literal) != literal:
                state.reconstruction.clauses.add(self._tie(literal), self._proofs.data[literal], 0)
                if literal & 1:
                    state.eliminate(literal >> 1)
                    self.substituted += 1
            elif self._representatives.data[literal] != literal:  # its tie may have gone through eliminated ones
                self.arena.add(self._tie(literal), self._proofs.data[literal], 0)
        state.collect()
        state.settle()

    @cython.cfunc
    def _rewrite(self, clause: cython.int) -> None:
        state = self.state
        arena = self.arena
        marks = state.marks.data
        literals = self._literals
        literals.size = self._hints.size = 0
        tautology = False
        for index in range(arena.size(clause)):
            old = arena.literal(clause, index)
            new = self._replacement(old)
            if new != old:
                self._hints.push(self._proofs.data[old ^ 1])
            if marks[new ^ 1]:
                tautology = True
            elif not marks[new]:
                marks[new] = 1
                literals.push(new)
        for index in range(literals.size):
            marks[literals.data[index]] = 0
        if not tautology and not state.inconsistent:
            self._hints.push(arena.proof(clause))
            state.add_derived(literals, state.derive(literals, self._hints), arena.words.data[clause + FLAGS] & ~TRIED)
        arena.mark(clause, GARBAGE)
