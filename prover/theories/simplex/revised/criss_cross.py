"""The criss-cross method (Terlaky, 1985) in exact arithmetic: the last resort where floating point is no guide.

It mends the first variable that is out of bounds or has a reduced cost of the wrong sign, by a pivot with the first
variable that can help. Like Bland's rule this cannot cycle, and it needs neither a feasible start nor a ratio test.
"""

from __future__ import annotations

from prover.theories.simplex.revised.basis import AT_LOWER, AT_UPPER, AT_ZERO, IN_BASIS
from prover.theories.simplex.revised.dual import INFEASIBLE, OPTIMAL, STOPPED, UNBOUNDED
from prover.theories.simplex.revised.exact import ExactProgram, Singular


def solve_surely(program: ExactProgram) -> int:
    """Return OPTIMAL, INFEASIBLE or UNBOUNDED."""
    status = program.solve()
    return criss_cross(program) if status == STOPPED else status


def criss_cross(program: ExactProgram) -> int:
    """Finish `program.solve`, from the present basis if it is one."""
    try:
        return _pivot_to_the_end(program, list(program.floating.state.items()))
    except Singular:
        states = [_on_a_bound(program, column) for column in range(program.width)]
        return _pivot_to_the_end(program, states + [IN_BASIS] * len(program.sums))


def _on_a_bound(program: ExactProgram, variable: int) -> int:
    return AT_LOWER if program.lower[variable] is not None else AT_ZERO if program.upper[variable] is None else AT_UPPER


def _pivot_to_the_end(program: ExactProgram, states: list[int]) -> int:
    while True:
        program.floating.restore(states)
        program.compute_vertex()
        program.multipliers, program.weight = program.express(program.costs)
        violated = program.violated()
        first = min([*violated, *program.mispriced()], default=None)
        if first is None:
            return OPTIMAL
        if first in violated:
            too_large = violated[first] > 0
            row = program.express({first: 1})[0]
            helpers = [each for each in row if program.can_move(each, states[each], (row[each] < 0) == too_large)]
            if not helpers and program.is_conflict(first):
                return INFEASIBLE
            states[min(helpers)], states[first] = IN_BASIS, AT_UPPER if too_large else AT_LOWER
        else:
            step = [0] * len(states)
            step[first] = 1 if program.multipliers[first] < 0 else -1
            ray = program.values = program.complete(step)[0]
            obstacles = (
                each
                for each, rate in enumerate(ray)
                if rate and (program.upper if rate > 0 else program.lower)[each] is not None
            )
            obstacle = next(obstacles, None)
            if obstacle is None:
                return UNBOUNDED
            states[first] = IN_BASIS
            states[obstacle] = AT_UPPER if ray[obstacle] > 0 else AT_LOWER
