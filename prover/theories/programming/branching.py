"""The choice of a column to branch on: reliability branching (Achterberg, Koch and Martin, 2005).

A column's *pseudocost* in one direction is the mean rise of the objective for each unit that a branch has moved it.
Until there have been a few such branches, the rise is measured with some pivots of the dual simplex method.
Every node costs steps of the proof, so more of that is done than other solvers find worthwhile.
"""

from __future__ import annotations

import cython

from prover.native.vectors import DoubleVector, IntVector
from prover.theories.programming.node_program import NodeProgram
from prover.theories.simplex.revised.basis import INFINITY
from prover.theories.simplex.variable_bounds import LOWER, UPPER

RELIABLE = 4  # observations
PROBING_SHARE = 0.4  # of the work, up to which reliable columns are probed too
MOST_PROBES = 40  # columns at one node
LOOKAHEAD = 6  # probes in a row that find nothing better
PROBE_PIVOTS = 40
LEAST_RISE = 1e-6  # for the size of the mean one


@cython.final
@cython.cclass
@cython.infer_types(True)
class PseudocostBranching:
    rises: tuple[float, float]  # that the chosen column is expected to bring, by the side of its new bound
    _program: NodeProgram
    _total: DoubleVector  # by side of a column, and last for all
    _count: IntVector
    _probing_work: cython.longlong

    def __init__(self, program: NodeProgram) -> None:
        self._program, self._probing_work = program, 0
        self._total = DoubleVector([0] * (2 * program.domain.width + 1))
        self._count = IntVector([0] * (2 * program.domain.width + 1))

    @cython.ccall
    def observe(self, side: cython.int, distance: cython.double, rise: cython.double) -> None:
        for place in (side, self._total.size - 1):
            self._total.data[place] += max(rise, 0.0) / distance
            self._count.data[place] += 1

    @cython.ccall
    def expected(self, column: cython.int, side: cython.int, value: cython.double) -> cython.double:
        """The rise of the objective if the column's value is cut off by a bound on this side."""
        place: cython.int = 2 * column + side if self._count.data[2 * column + side] else self._total.size - 1
        rate = self._total.data[place] / self._count.data[place] if self._count.data[place] else 1
        return rate * distance(value, side)

    @cython.cfunc
    def _score(self, down: cython.double, up: cython.double, value: cython.double) -> cython.double:
        """The product of the rises. Where there are none, the most fractional value wins."""
        everything = self._total.size - 1
        least = LEAST_RISE * (self._total.data[everything] / max(self._count.data[everything], 1) or 1)
        return max(down, least * distance(value, UPPER)) * max(up, least * distance(value, LOWER))

    def choose(self, fractional: list[tuple[int, float]]) -> tuple[int, float]:
        column: cython.int
        value: cython.double
        ranked = []
        for column, value in fractional:
            rises = self.expected(column, UPPER, value), self.expected(column, LOWER, value)
            ranked.append((-self._score(rises[UPPER], rises[LOWER], value), column, value, rises))
        ranked.sort()
        highest: cython.double = -1
        probes = misses = 0
        has_time = self._probing_work < PROBING_SHARE * self._program.work()
        for _, column, value, rises in ranked:
            if has_time or min(self._count.data[2 * column], self._count.data[2 * column + 1]) < RELIABLE:
                if probes == MOST_PROBES or misses >= LOOKAHEAD:
                    continue
                rises = self._probe(column, UPPER, value), self._probe(column, LOWER, value)
                probes, misses = probes + 1, misses + 1
                if max(rises) == INFINITY:  # one child will be closed at once
                    self.rises = rises
                    return column, value
            score = self._score(rises[UPPER], rises[LOWER], value)
            if score > highest:
                best, highest, misses, self.rises = (column, value), score, 0, rises
        return best

    @cython.cfunc
    def _probe(self, column: cython.int, side: cython.int, value: cython.double) -> cython.double:
        program = self._program
        lower = program.domain.bound(column, LOWER) if side == UPPER else value // 1 + 1
        upper = value // 1 if side == UPPER else program.domain.bound(column, UPPER)
        before, work = program.floating.objective(), program.work()
        after = program.floating.probe(column, lower, upper, PROBE_PIVOTS, program.cutoff())
        self._probing_work += program.work() - work
        if after < INFINITY or program.cutoff() < INFINITY:
            self.observe(2 * column + side, distance(value, side), min(after, program.cutoff()) - before)
        return after - before if after < INFINITY else INFINITY


@cython.ccall
def distance(value: cython.double, side: cython.int) -> cython.double:
    """How far a fractional value has to move to meet a branch's bound on this side."""
    return value % 1 if side == UPPER else 1 - value % 1
