"""Who assumes which cube. Whoever has none takes half of the largest, as in work stealing (Zhang et al., 1996).

Together with the refuted ones, the cubes cover all assignments. Only the speed depends on that.

A search by look-ahead takes no assumptions. It keeps to a branch until that is refuted, so its first decisions
serve as well.
"""

from __future__ import annotations

from collections.abc import Collection

from prover.sat.solver import Solver

Cube = tuple[int, ...]

CANDIDATES = 30


class Cubes:
    """The cube of each member of a team. One that is `idle` assumes nothing, and so searches the whole problem."""

    def __init__(self, members: int) -> None:
        self.cubes: list[Cube] = [()] * members
        self.idle = set(range(1, members))

    def refute(self, failed: Collection[int]) -> None:
        """Free the members whose cubes have all these literals."""
        for member, cube in enumerate(self.cubes):
            if all(literal in cube for literal in failed):
                self.cubes[member] = ()
                self.idle.add(member)

    def split(self, solver: Solver, assumptions: list[int], shared: int) -> int:
        """Give the idle members cubes on the first `shared` variables, and return the number of splits."""
        cubes, idle, splits = self.cubes, self.idle, 0
        if len(idle) == len(cubes):
            idle.remove(0)
        ranked = [variable for variable in solver.splitting_variables(len(solver.atoms)) if variable < shared]
        for thief in sorted(idle):
            victim = min((each for each in range(len(cubes)) if each not in idle), key=lambda each: len(cubes[each]))
            variable = _choose_variable(solver, [*assumptions, *cubes[victim]], ranked)
            if variable is None:
                break
            cubes[victim], cubes[thief] = (*cubes[victim], 2 * variable + 1), (*cubes[victim], 2 * variable)
            idle.remove(thief)
            splits += 1
        return splits


def other_branch(solver: Solver, depth: int) -> Cube:
    """Return the first decisions of a search by look-ahead, the last of them negated, or none for another search."""
    path = _first_decisions(solver, depth)
    return (*path[:-1], path[-1] ^ 1) if len(path) == depth else ()


def enter_branch(solver: Solver, branch: Cube) -> None:
    """Between two steps: have a search by look-ahead begin with these decisions, unless it does already."""
    if branch and (path := _first_decisions(solver, len(branch))):
        is_open = all(solver.levels.storage[literal >> 1] or not solver.values.storage[literal] for literal in branch)
        if is_open and path != branch[: len(path)]:
            solver.restart()
            for literal in reversed(branch):
                solver.prefer(literal)


def _first_decisions(solver: Solver, most: int) -> Cube:
    if not solver.lookahead_decisions or solver.decider.heuristic is None:
        return ()
    return tuple(solver.trail.storage[start] for start in solver.level_starts.items()[:most])


def _choose_variable(solver: Solver, assumptions: list[int], ranked: list[int]) -> int | None:
    """Return one of the most active free variables that propagates much on both sides, or None if there is none."""
    if not solver.assume_only(assumptions):
        return None
    values, base = solver.values.items(), len(solver.trail)
    candidates = [variable for variable in ranked if not values[2 * variable]][:CANDIDATES]

    def merit(variable: int) -> int:
        """A variable with a side that fails at once would split nothing."""
        product = 1
        for literal in (2 * variable, 2 * variable + 1):
            product *= max(len(solver.trail) - base, 1) if solver.assume_only([*assumptions, literal]) else 0
        return product

    return max(candidates, key=merit, default=None)
