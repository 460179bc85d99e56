"""Heuristics for early solutions. A dive rounds one fractional column after another, with little backtracking.

Nothing here needs a proof: a solution is tested exactly, and a dive that fails leaves no trace.
"""

from __future__ import annotations

import cython

from prover.terms.numbers import Number
from prover.terms.table import Term
from prover.theories.programming.branching import PseudocostBranching, distance
from prover.theories.programming.domain import CUTOFF, Domain
from prover.theories.programming.node_program import WHOLE, NodeProgram
from prover.theories.programming.program import Program
from prover.theories.programming.propagation import IN_DIVE, DomainPropagation
from prover.theories.simplex.revised.dual import OPTIMAL
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER

# Which column a dive rounds next, and which way.
FORCEFUL = 0  # upwards, which settles the most, the nearest first
NEAREST = 1
GUIDED = 2  # towards the best solution so far
NEIGHBOURHOOD = 3  # by pseudocosts, once the columns are fixed on which that solution and the relaxation agree
RULES = 4

LEAST_WORK = 30_000_000  # after this much, and an eighth of all so far, a dive backtracks no more
BACKTRACKS = 10
NEIGHBOURHOOD_BACKTRACKS = 150


@cython.final
@cython.cclass
@cython.infer_types(True)
class Diving:
    best: list[int]  # the last solution's integers by column, or nothing
    _program: Program
    _node: NodeProgram
    _domain: Domain
    _propagation: DomainPropagation
    _branching: PseudocostBranching

    def __init__(
        self, program: Program, node: NodeProgram, propagation: DomainPropagation, branching: PseudocostBranching
    ) -> None:
        self._program, self._node, self._domain = program, node, node.domain
        self._propagation, self._branching = propagation, branching
        self.best = []

    def round(self) -> dict[Term, Number] | None:
        """The best exact solution with the relaxation's integers rounded, if there is one within the cutoff."""
        domain, program = self._domain, self._program
        values = wholes = [round(value) for value in self._node.values()]
        denominator = 1
        if len(program.integers) < program.width:
            start = domain.trail.size
            self._fix({column: wholes[column] for column in program.integers})
            status = self._node.solve_exactly()
            domain.retract(start)
            if status != OPTIMAL:
                return None
            values, denominator = self._node.exact.values, self._node.exact.denominator * domain.unit
        return self.accept(values, denominator)

    def accept(self, values: list[int], denominator: int) -> dict[Term, Number] | None:
        """The solution with these values, which are whole for the integers, if it is one."""
        if not self._program.admits(values, denominator, self._domain.given.get(CUTOFF)):
            return None
        self.best = [value // denominator for value in values]
        return self._program.point(values, denominator)

    def _fix(self, values: dict[int, int]) -> None:
        domain = self._domain
        for column, value in values.items():
            if domain.bound(column, LOWER) <= value <= domain.bound(column, UPPER):
                domain.assume(domain.branch(column, UPPER, value))
                domain.assume(domain.branch(column, LOWER, value - 1))
            else:
                side = LOWER if value < domain.bound(column, LOWER) else UPPER
                domain.assume(domain.premise(2 * column + (side ^ 1), domain.units(2 * column + side) or 0))

    def dive(self, rule: int) -> dict[Term, Number] | None:
        """From a solved relaxation. The bounds and the basis are put back afterwards, but not its values."""
        start, basis = self._domain.trail.size, self._node.floating.save()
        if rule == NEIGHBOURHOOD:
            values = self._node.values()
            guide = self.best or [round(value) for value in values]
            self._fix({each: guide[each] for each in self._program.integers if abs(values[each] - guide[each]) < WHOLE})
        point = self._descend(rule, start)
        self._domain.retract(start)
        self._node.floating.restore(basis)
        return point

    @cython.cfunc
    def _descend(self, rule: cython.int, start: cython.int) -> dict[Term, Number] | None:
        domain, node = self._domain, self._node
        backtracks = NEIGHBOURHOOD_BACKTRACKS if rule == NEIGHBOURHOOD else BACKTRACKS
        end = node.work() + LEAST_WORK + node.work() // 8
        untried: list[tuple[int, int]] = []  # a length of the trail, and the premise to try there
        for _ in range(2 * domain.width + 4 * backtracks):
            if self._propagation.run(IN_DIVE, start) is None and node.solve() == OPTIMAL:
                fractional = node.fractional()
                if not fractional:
                    return self.round()
                column, side, threshold = self._choose(rule, fractional)
                start, premise = domain.trail.size, domain.branch(column, side, threshold)
                untried.append((start, domain.branch(column, side ^ 1, threshold)))
            elif untried and backtracks and node.work() < end:
                backtracks -= 1
                start, premise = untried.pop()
                domain.retract(start)
            else:
                break
            domain.assume(premise)
        return None

    @cython.cfunc
    def _choose(self, rule: cython.int, fractional: list[tuple[int, float]]) -> tuple[int, int, int]:
        """A column, the side of its new bound, and the integer below its value."""
        column: cython.int
        value: cython.double
        best: cython.int = NONE
        least: cython.double = 0
        for column, value in fractional:
            side: cython.int = UPPER if value % 1 < 0.5 else LOWER
            if rule == FORCEFUL:
                side = LOWER
            elif rule >= GUIDED and self.best:
                side = UPPER if self.best[column] < value else LOWER
            cost = distance(value, side)
            if rule == NEIGHBOURHOOD:
                cost = self._branching.expected(column, side, value) - self._branching.expected(column, side ^ 1, value)
            if best == NONE or cost < least:
                best, least, chosen_side, chosen_value = column, cost, side, value
        return best, chosen_side, int(chosen_value // 1)
