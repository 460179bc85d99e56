"""Look-ahead decisions (Heule and van Maaren, 2009), for formulas in which learning finds no structure.

Each candidate variable is *probed* with both signs, on a copy of the irredundant clauses. A literal whose probe ends
in a conflict is the next decision, so that the search meets the conflict itself, learns from it and proves it. Once no
literal fails, the decision is the variable whose two probes put the most weight into the clauses that they shorten.

The *weight* of a clause is the product of those of its literals: 0 for a true one, 1 for a false one, and for a free
one an estimate of how much it would imply (after Mijnders, de Wilde and Heule, 2010).
"""

from __future__ import annotations

import cython

from prover.native.pointers import Bytes, Doubles, Ints
from prover.native.sorting import Ranking
from prover.native.vectors import DoubleVector, IntVector
from prover.sat.heuristics.decisions import NO_LITERAL, Heuristic
from prover.sat.state.arena import GARBAGE, REDUNDANT
from prover.sat.state.dispatch import SearchState

FAILED = -1.0
MEAN_WEIGHT = 0.2  # of a free literal
MOST_WEIGHT = 0.99
LEAST_SUM = 0.004  # of weights, so that a literal without clauses does not cancel its negation's
WEIGHING_ROUNDS = 3
CANDIDATES = 200  # over the depth
FEWEST_CANDIDATES = 20
RANKS = 255
SHORTEST_TRIAL = 300_000  # ticks before it may give up
TRIAL = 4  # and one part in so many of the ticks before it began
PATIENCE = 1000  # it gives up if it expects to need so many times the ticks until now
UNIFORM_PERCENT = 70


def suits(state: SearchState) -> bool:
    """Whether most irredundant clauses have one length, which is not two. The weights are made for such formulas."""
    counts: dict[int, int] = {}
    clause: cython.int = 0
    while clause < state.arena.words.size:
        if not state.arena.has(clause, GARBAGE | REDUNDANT):
            counts[state.arena.size(clause)] = counts.get(state.arena.size(clause), 0) + 1
        clause = state.arena.end(clause)
    total = sum(counts.values())
    return 100 * max((counts | {2: 0}).values()) > UNIFORM_PERCENT * total


@cython.final
@cython.cclass
@cython.infer_types(True)
class Lookahead(Heuristic):
    """Its copy of the clauses may go out of date, which can only cost time."""

    state: SearchState
    _literals: IntVector  # the clauses, each as its size and its literals
    _shortened: IntVector  # by literal, from `_starts`: the clauses that have its negation
    _starts: IntVector
    _weights: DoubleVector  # by literal
    _first_weights: DoubleVector  # by value, from -1
    _sums: DoubleVector  # scratch, by literal
    _queue: IntVector
    _candidates: Ranking
    _next: cython.int  # among those
    _weighed: cython.int  # the size of the trail when the weights were worked out
    _failed_level: cython.int  # where the latest decision was made, if it was a failed literal; else -1
    _started: cython.longlong  # in ticks
    _unexplored: DoubleVector  # by level: the share of all assignments that waits there

    def __init__(self, state: SearchState) -> None:
        """At level 0, with everything propagated."""
        self.state = state
        self._literals, self._starts = IntVector(), IntVector([0])
        self._weights, self._sums = DoubleVector([0.0] * state.values.size), DoubleVector([0.0] * state.values.size)
        self._first_weights = DoubleVector([1.0, MEAN_WEIGHT, 0.0])
        self._queue = IntVector([0] * state.values.size)
        self._candidates = Ranking()
        self._next = self._weighed = 0
        self._failed_level = -1
        self._started = state.ticks
        self._unexplored = DoubleVector([1.0])
        shortened: list[list[int]] = [[] for _ in range(state.values.size)]
        clause = 0
        while clause < state.arena.words.size:
            if not state.arena.has(clause, GARBAGE | REDUNDANT) and not state.is_satisfied(clause):
                start = self._literals.size
                self._literals.push(state.arena.size(clause))
                for literal in state.arena.literals(clause):
                    self._literals.push(literal)
                    shortened[literal ^ 1].append(start)
            clause = state.arena.end(clause)
        self._shortened = IntVector([start for clauses in shortened for start in clauses])
        for clauses in shortened:
            self._starts.push(self._starts.data[self._starts.size - 1] + len(clauses))

    @cython.cfunc
    def choose(self, best_scored: cython.int) -> cython.int:
        """Return NO_LITERAL to give up."""
        state = self.state
        if state.values.size != self._weights.size:
            return NO_LITERAL
        decision = NO_LITERAL
        if state.level == self._failed_level:
            for position in range(self._weighed, state.trail.size):
                self._weights.data[state.trail.data[position]] = 0.0
                self._weights.data[state.trail.data[position] ^ 1] = 1.0
            decision = self._look()
        if decision == NO_LITERAL:
            if self._is_hopeless():
                return NO_LITERAL
            self._weigh()
            self._select()
            decision = self._look()
        return 2 * best_scored if decision == NO_LITERAL else decision

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_hopeless(self) -> cython.bint:
        """Judge by the share of all assignments that lies in refuted branches."""
        explored: cython.double = 1.0
        for level in range(self._unexplored.size):
            explored -= self._unexplored.data[level]
        spent = self.state.ticks - self._started
        return spent > SHORTEST_TRIAL + self._started // TRIAL and spent > explored * PATIENCE * self.state.ticks

    @cython.cfunc
    @cython.cdivision(True)
    def _weigh(self) -> None:
        """A free literal's next weight grows with the sum of those that its negation's clauses would have then."""
        values: Bytes = self.state.values.data
        weights: Doubles = self._weights.data
        sums: Doubles = self._sums.data
        literals: Ints = self._literals.data
        free: Ints = self._queue.data
        literal: cython.int
        weight: cython.double
        total: cython.double
        count: cython.int = 0
        self._weighed = self.state.trail.size
        for literal in range(self._weights.size):
            weights[literal] = self._first_weights.data[values[literal] + 1]
            free[count] = literal
            count += self.state.is_free(literal >> 1)
        for _ in range(WEIGHING_ROUNDS):
            for index in range(count):
                sums[free[index]] = 0.0
            clause: cython.Py_ssize_t = 0
            while clause < self._literals.size:
                end: cython.Py_ssize_t = clause + 1 + literals[clause]
                if end == clause + 4:  # the usual case, which is twice as fast without the loops
                    first: cython.int = literals[clause + 1]
                    second: cython.int = literals[clause + 2]
                    third: cython.int = literals[clause + 3]
                    weight = weights[first] * weights[second] * weights[third]
                    sums[first ^ 1] += weight
                    sums[second ^ 1] += weight
                    sums[third ^ 1] += weight
                    clause += 4
                    continue
                weight = 1.0
                for offset in range(clause + 1, end):
                    weight *= weights[literals[offset]]
                for offset in range(clause + 1, end):
                    sums[literals[offset] ^ 1] += weight
                clause = end
            total = 0.0
            for index in range(count):
                literal = free[index]
                sums[literal] = LEAST_SUM + sums[literal] / weights[literal ^ 1]
                total += sums[literal]
            scale: cython.double = MEAN_WEIGHT * count / total
            for index in range(count):
                weights[free[index]] = min(sums[free[index]] * scale, MOST_WEIGHT)
        self.state.spend(WEIGHING_ROUNDS * (self._literals.size >> 4))

    @cython.cfunc
    def _select(self) -> None:
        """List the free variables with the heaviest pairs of literals, fewer of them deeper in the tree."""
        candidates, weights = self._candidates, self._weights.data
        candidates.entries.size = self._next = 0
        for variable in range(self._weights.size >> 1):
            if self.state.is_free(variable):
                product = min(weights[2 * variable] * weights[2 * variable + 1] * 2, 1.0)
                candidates.add(cython.cast(cython.int, RANKS * (1.0 - product)), variable)
        candidates.sort()
        most = max(FEWEST_CANDIDATES, CANDIDATES // (self.state.level + 1))
        candidates.entries.size = min(candidates.entries.size, most)

    @cython.cfunc
    def _look(self) -> cython.int:
        """Go once round the candidates that are free. Return the first failed literal, or else the best decision."""
        best = NO_LITERAL
        best_reward = -1.0
        for _ in range(self._candidates.entries.size):
            positive = 2 * self._candidates.item(self._next)
            self._next = self._next + 1 if self._next + 1 < self._candidates.entries.size else 0
            if self.state.values.data[positive]:
                continue
            if_true = self._probe(positive)
            if_false = self._probe(positive + 1) if if_true != FAILED else 0.0
            if if_true == FAILED or if_false == FAILED:
                self._failed_level = self.state.level
                return positive + (if_false == FAILED)
            reward = (if_true + LEAST_SUM) * (if_false + LEAST_SUM)
            if reward > best_reward:
                best, best_reward = positive + (if_false < if_true), reward
        self._failed_level = -1
        if best != NO_LITERAL:
            self._note_branch()
        return best

    @cython.cfunc
    def _note_branch(self) -> None:
        """Half of what waits on this level goes to the next. What waited on higher ones has been refuted."""
        level = self.state.level
        self._unexplored.resize(level + 1, 0.0)
        self._unexplored.data[level] /= 2
        self._unexplored.push(self._unexplored.data[level])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _probe(self, start: cython.int) -> cython.double:
        """The weight of the clauses that a literal's consequences shorten, or FAILED. The values are only borrowed."""
        values, weights, literals = self.state.values.data, self._weights.data, self._literals.data
        reward = 0.0
        head: cython.Py_ssize_t = 0
        size: cython.Py_ssize_t = self._assign(start, 0)
        while head < size and reward != FAILED:
            literal = self._queue.data[head]
            head += 1
            for place in range(self._starts.data[literal], self._starts.data[literal + 1]):
                clause: cython.Py_ssize_t = self._shortened.data[place]
                weight = 1.0
                slack: cython.int = literals[clause]
                for offset in range(clause + 1, clause + 1 + literals[clause]):
                    weight *= weights[literals[offset]]
                    slack += values[literals[offset]]
                if slack > 1:
                    reward += weight
                elif slack == 0:
                    reward = FAILED
                    break
                else:
                    unit = 0
                    for offset in range(clause + 1, clause + 1 + literals[clause]):
                        unit += literals[offset] * (values[literals[offset]] + 1)
                    size = self._assign(unit, size)
        for index in range(size):
            positive = self._queue.data[index] & ~1
            values[positive] = values[positive + 1] = 0
            weights[positive], weights[positive + 1] = self._sums.data[positive], self._sums.data[positive + 1]
        self.state.ticks += 4 * size
        return reward

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _assign(self, literal: cython.Py_ssize_t, size: cython.Py_ssize_t) -> cython.Py_ssize_t:
        values, weights, saved = self.state.values.data, self._weights.data, self._sums.data
        self._queue.data[size] = literal
        saved[literal], saved[literal ^ 1] = weights[literal], weights[literal ^ 1]
        weights[literal], weights[literal ^ 1] = 0.0, 1.0
        values[literal], values[literal ^ 1] = 1, -1
        return size + 1
