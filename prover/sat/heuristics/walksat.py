"""WalkSAT (Selman, Kautz and Cohen, 1994): repair a complete assignment, one false clause at a time.

The walk has its own copy of the irredundant clauses, without what the trail has settled. It starts from the saved
phases and leaves there the best assignment that it met. A clause with one true literal is *critical* for that variable,
and `breaks` counts each variable's critical clauses.
"""

from __future__ import annotations

import cython

from prover.native.random import Random
from prover.native.vectors import ByteVector, IntVector
from prover.sat.state.arena import GARBAGE, REDUNDANT
from prover.sat.state.dispatch import SearchState

NOISE_SCALE = 1000
MANY = 2**31 - 1


@cython.final
@cython.cclass
@cython.infer_types(True)
class Walker:
    """One formula, for any number of walks."""

    state: SearchState
    random: Random
    flips: cython.longlong
    _literals: IntVector
    _starts: IntVector  # by clause, and one more: where its literals begin
    _occurrences: IntVector
    _firsts: IntVector  # by literal, and one more: where its occurrences begin
    _true_counts: IntVector  # by clause
    _true_variables: IntVector  # by clause: the xor of those of its true literals
    _false: IntVector  # the false clauses
    _places: IntVector  # by clause: its index among those
    _breaks: IntVector
    _signs: ByteVector  # by variable: the low bit of its true literal
    _changed: IntVector  # the variables flipped since the best assignment, each once
    _is_changed: ByteVector

    def __init__(self, state: SearchState, random: Random) -> None:
        """The trail must be propagated, with no conflict."""
        self.state = state
        self.random = random
        self.flips = 0
        self._literals = IntVector()
        self._starts = IntVector([0])
        self._occurrences = IntVector()
        self._firsts = IntVector()
        self._true_counts = IntVector()
        self._true_variables = IntVector()
        self._false = IntVector()
        self._places = IntVector()
        self._breaks = IntVector()
        self._signs = ByteVector()
        self._changed = IntVector()
        self._is_changed = ByteVector()
        self._copy_clauses()
        self._index_clauses()

    @cython.cfunc
    def _copy_clauses(self) -> None:
        state = self.state
        arena = state.arena
        clause = 0
        while clause < arena.words.size:
            if not arena.has(clause, GARBAGE | REDUNDANT) and not state.is_satisfied(clause):
                for index in range(arena.size(clause)):
                    if state.values.data[arena.literal(clause, index)] == 0:
                        self._literals.push(arena.literal(clause, index))
                self._starts.push(self._literals.size)
            clause = arena.end(clause)

    @cython.cfunc
    def _index_clauses(self) -> None:
        self._firsts.resize(self.state.values.size + 1, 0)
        self._occurrences.resize(self._literals.size, 0)
        firsts = self._firsts.data
        literals = self._literals.data
        for place in range(self._literals.size):
            firsts[literals[place]] += 1
        for literal in range(1, self._firsts.size):
            firsts[literal] += firsts[literal - 1]
        for clause in range(self._starts.size - 1):
            for place in range(self._starts.data[clause], self._starts.data[clause + 1]):
                firsts[literals[place]] -= 1
                self._occurrences.data[firsts[literals[place]]] = clause

    def walk(self, deadline: cython.longlong, noise: cython.int) -> bool:
        """Whether a model is found before the ticks reach the deadline. The noise is in thousandths."""
        self._start()
        fewest = self._false.size
        while self._false.size and self.state.ticks < deadline:
            self._flip(self._pick(self._false.data[self.random.below(self._false.size)], noise))
            if self._false.size < fewest:
                fewest = self._false.size
                self._save_phases()
        return not self._false.size

    def scramble(self) -> None:
        """Have the next walk start from a random assignment."""
        for variable in range(self.state.atoms.size):
            self.state.phases.data[variable] = 2 * self.random.below(2) - 1

    @cython.cfunc
    def _start(self) -> None:
        variables = self.state.atoms.size
        clauses = self._starts.size - 1
        self._signs.size = self._breaks.size = self._is_changed.size = self._changed.size = self._false.size = 0
        self._breaks.resize(variables, 0)
        self._is_changed.resize(variables, 0)
        for variable in range(variables):
            self._signs.push(self.state.phases.data[variable] < 0)
            self.state.phases.data[variable] = 1 - 2 * self._signs.data[variable]
        self._true_counts.resize(clauses, 0)
        self._true_variables.resize(clauses, 0)
        self._places.resize(clauses, 0)
        for clause in range(clauses):
            count = 0
            true = 0
            for place in range(self._starts.data[clause], self._starts.data[clause + 1]):
                literal = self._literals.data[place]
                if self._signs.data[literal >> 1] == literal & 1:
                    count += 1
                    true ^= literal >> 1
            self._true_counts.data[clause] = count
            self._true_variables.data[clause] = true
            if count == 0:
                self._falsify(clause)
            elif count == 1:
                self._breaks.data[true] += 1

    @cython.cfunc
    @cython.inline
    def _falsify(self, clause: cython.int) -> None:
        self._places.data[clause] = self._false.size
        self._false.push(clause)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _pick(self, clause: cython.int, noise: cython.int) -> cython.int:
        """A literal that breaks nothing; failing that, by chance either any literal or one that breaks the least."""
        start = self._starts.data[clause]
        end = self._starts.data[clause + 1]
        best = 0
        least = MANY
        ties = 0
        for place in range(start, end):
            breaks = self._breaks.data[self._literals.data[place] >> 1]
            if breaks < least:
                least = breaks
                ties = 0
            if breaks == least:
                ties += 1
                if ties == 1 or self.random.below(ties) == 0:
                    best = place
        if least and self.random.below(NOISE_SCALE) < noise:
            best = start + self.random.below(end - start)
        return self._literals.data[best]

    @cython.cfunc
    def _flip(self, literal: cython.int) -> None:
        """Make a false literal true."""
        variable = literal >> 1
        firsts = self._firsts.data
        counts = self._true_counts.data
        trues = self._true_variables.data
        breaks = self._breaks.data
        self._signs.data[variable] = literal & 1
        for place in range(firsts[literal], firsts[literal + 1]):
            clause = self._occurrences.data[place]
            if counts[clause] == 0:
                last = self._false.pop()
                self._false.data[self._places.data[clause]] = last
                self._places.data[last] = self._places.data[clause]
                breaks[variable] += 1
            elif counts[clause] == 1:
                breaks[trues[clause]] -= 1
            counts[clause] += 1
            trues[clause] ^= variable
        for place in range(firsts[literal ^ 1], firsts[(literal ^ 1) + 1]):
            clause = self._occurrences.data[place]
            counts[clause] -= 1
            trues[clause] ^= variable
            if counts[clause] == 0:
                self._falsify(clause)
                breaks[variable] -= 1
            elif counts[clause] == 1:
                breaks[trues[clause]] += 1
        if not self._is_changed.data[variable]:
            self._is_changed.data[variable] = 1
            self._changed.push(variable)
        self.flips += 1
        self.state.spend(2 + ((firsts[2 * variable + 2] - firsts[2 * variable]) >> 2))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _save_phases(self) -> None:
        while self._changed.size:
            variable = self._changed.pop()
            self._is_changed.data[variable] = 0
            self.state.phases.data[variable] = 1 - 2 * self._signs.data[variable]
