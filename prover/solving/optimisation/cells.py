"""The best that arithmetic can make of a model while the search's Boolean values are kept."""

from __future__ import annotations

from contextlib import suppress

from prover.solving import methods
from prover.terms.numbers import Number, plain
from prover.theories.arithmetic.bounds import Arithmetic
from prover.theories.programming.program import Program, StatedBound, goal_of, stated_by, tightest_bounds
from prover.theories.programming.tree import NoAnswer, Tree
from prover.theories.simplex.revised.criss_cross import solve_surely
from prover.theories.simplex.revised.dual import OPTIMAL, UNBOUNDED
from prover.theories.simplex.revised.exact import ExactProgram
from prover.theories.simplex.variable_bounds import LOWER, UPPER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.solving.context import Context
    from prover.terms.table import Term
    from prover.theories.arithmetic.bounds import Bounds
    from prover.theories.programming.program import Goal

    Point = dict[Term, Number]

TREE_WORK = 100_000_000


class Cell:
    """`point` is in the cell. Towards `vertex` the cost approaches `infimum`, or along `ray` it falls for ever."""

    def __init__(self, objective: Point, point: Point, vertex: Point | None = None, ray: Point | None = None) -> None:
        self.point, self.vertex, self.ray = point, point if vertex is None else vertex, ray
        self.infimum = _value_at(objective, self.vertex)


def _value_at(objective: Point, point: Point) -> Number:
    return plain(sum(factor * point.get(unknown, 0) for unknown, factor in objective.items()))


def improve(context: Context, objective: Point) -> Cell:
    """After the search has found a model: minimise exactly over the reals, and with a limited effort over integers."""
    plugin, tree = methods.arithmetic_of(context.encoder), context.branch_and_cut
    if plugin is None or not isinstance(plugin.solver, Arithmetic):
        return Cell(objective, {}, ray={unknown: -factor.numerator for unknown, factor in objective.items()} or None)
    bounds, solution = plugin.bounds, plugin.solver.solution()
    goal = goal_of(bounds, objective)
    if goal is None or (tree is not None and tree.is_model_for(objective)):
        return Cell(objective, solution)
    holds = context.encoder.dont_cares.holds
    assigned = [literal for bound in bounds.bounds for literal in (bound.literal, bound.literal ^ 1) if holds(literal)]
    program = Program(tightest_bounds([stated_by(bounds, literal) for literal in assigned]), goal)
    exact = ExactProgram(program.width, program.sums, program.sums[0], program.unit, bounds.host.budget)
    for variable in range(program.width + len(program.sums)):
        exact.set_bounds(variable, program.units(2 * variable + LOWER), program.units(2 * variable + UPPER))
    if solve_surely(exact) == UNBOUNDED:
        return Cell(objective, solution, ray=program.point(exact.values, 1))
    is_fractional = any(exact.values[column] % (exact.denominator * exact.unit) for column in program.integers)
    if program.integers and (is_fractional or not _admits(program, exact)):
        solution = _branch_and_cut(bounds, program, goal, solution)
        for column in program.integers:
            units = solution.get(program.unknowns[column], 0).numerator * program.unit
            exact.set_bounds(column, units, units)
        if solve_surely(exact) != OPTIMAL:
            raise RuntimeError("the solution to improve on does not meet the bounds")
    vertex = solution | program.point(exact.values, exact.denominator * exact.unit)
    return Cell(objective, vertex if _admits(program, exact) else solution, vertex)


def _admits(program: Program, exact: ExactProgram) -> bool:
    return program.admits(exact.values, exact.denominator * exact.unit, None)


def _branch_and_cut(bounds: Bounds, program: Program, goal: Goal, solution: Point) -> Point:
    """The best solution that a short search finds. Its proof is not used, so the cutoffs need no literals."""
    form, side = goal
    tree = Tree(program, bounds)

    def demand_better() -> None:
        value = _value_at(dict(zip(form.unknowns, form.coefficients, strict=True)), solution)
        step = (1 if side == LOWER else -1) * form.integral
        tree.domain.set_cutoff(StatedBound(form, side, value + step, not form.integral))

    demand_better()
    with suppress(NoAnswer):
        for point in tree.search():
            if point is not None:
                solution = solution | point
                demand_better()
            if tree.relaxation.work() > TREE_WORK:
                break
    return solution
