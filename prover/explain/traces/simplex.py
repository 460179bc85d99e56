"""Simplex: the tableau and the assignment at each move and pivot.

Below the root of branch and bound, all that happens at a node is one frame, and its tableaux may be folded.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from prover.explain.document import Fold, Point, Span, Table, Text, faint, listed, math, when
from prover.explain.traces.board import Board, render
from prover.explain.views.plane import Line, Plane
from prover.terms.table import Term
from prover.textbook import simplex
from prover.textbook.facts import Fact, Value
from prover.textbook.simplex import LOWER, UPPER, Tableau

MOST_VARIABLES = 24
SIDES = {LOWER: "lower", UPPER: "upper"}


@dataclass
class Tour:
    """`branches` leads to the node at hand, and `tree` has what was found at each node so far."""

    given: list[Fact] = field(default_factory=list)
    plane: Plane | None = None
    path: list[Point] = field(default_factory=list)
    branches: tuple[Fact, ...] = ()
    tree: dict[tuple[Fact, ...], list[str]] = field(default_factory=dict)
    last: Tableau | None = None

    def lines(self, board: Board) -> list[Line]:
        """Of the branches and cuts, those that are still bounds. The newest stands out."""
        bounds = {bound.fact for bound in self.last.bounds.values()} if self.last else set()
        added = board.lines(fact for fact in self.branches if fact in bounds)
        return [*board.lines(self.given), *added[:-1], *((legend, row, "marked") for legend, row, _ in added[-1:])]


def point_of(tableau: Tableau) -> dict[Term, Value]:
    return {each: value for each, value in tableau.values.items() if each not in tableau.slacks}


def equation(board: Board, variable: Term, sums: dict[Term, simplex.Sum]) -> Span:
    return math(f"{board.notation.term(variable)} = {board.notation.sum(sums[variable])}")


def _tell(board: Board, sentence: Text, tableau: Tableau | None = None) -> None:
    tour = board.state(Tour)
    if tour.branches:
        board.say(*sentence)
    else:
        board.frame(sentence)
    if tableau:
        show(board, tableau)


def show(board: Board, tableau: Tableau, has_new_rows: bool = True) -> None:
    tour = board.state(Tour)
    tour.last = tableau
    if len(tableau.values) <= MOST_VARIABLES and has_new_rows:
        table = _table(board, tableau)
        board.add(Fold([faint("The tableau")], [table]) if tour.branches and "tableaux" in board.folded else table)
    if tour.plane:
        tour.path.append(tour.plane.point({each: value.number for each, value in tableau.values.items()}))
    if not tour.branches:
        _plot(board)


def _plot(board: Board) -> None:
    tour = board.state(Tour)
    if tour.plane and board.wants_figure():
        board.add(tour.plane.plot(tour.lines(board), tour.path, "The path of the simplex. Green is feasible."))


def _table(board: Board, tableau: Tableau) -> Table:
    columns = [each for each in tableau.values if each not in tableau.rows]
    rows: list[list[Text]] = []
    for variable in [each for each in tableau.values if each in tableau.rows] + columns:
        row = tableau.rows.get(variable)
        cells: list[Text] = [[] if row is None else [board.number(row.get(each, 0))] for each in columns]
        name = math(board.notation.term(variable) + " =" * (row is not None))
        rows.append([[name], *cells, [math(board.value(tableau.values[variable]))], _bounds(board, tableau, variable)])
    header: list[Text] = [[], *[[board.term(each)] for each in columns], ["value"], ["bounds"]]
    return Table("l" + "r" * len(columns) + "vw", rows, header)


def _bounds(board: Board, tableau: Tableau, variable: Term) -> Text:
    lower, upper = (bound.value if (bound := tableau.bounds.get((variable, side))) else None for side in SIDES)
    bounds = [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]
    texts = [[math(f"{board.notation.sign(relation)} {board.value(bound)}")] for relation, bound in bounds if bound]
    return [*listed(texts, ", "), *when(tableau.excess(variable), " ", Span("bad", "violated"))]


def _violation(board: Board, tableau: Tableau, variable: Term) -> Text:
    side = tableau.excess(variable)
    where = f" is {'below' if side == LOWER else 'above'} its {SIDES[side]} bound "
    return [
        *board.values({variable: tableau.values[variable]}),
        where,
        math(board.value(tableau.bounds[variable, side].value)),
    ]


@render.register
def _set_up(step: simplex.SetUp, board: Board) -> None:
    tour, tableau = board.state(Tour), step.tableau
    tour.given, tour.plane, tour.path, tour.branches, tour.tree = step.facts, board.plane(step.facts), [], (), {(): []}
    slacks = [[equation(board, each, tableau.slacks)] for each in tableau.slacks]
    introduced = [", with ", *listed(slacks)] if 0 < len(slacks) <= MOST_VARIABLES else []
    is_strict = any(bound.value.deltas for bound in tableau.bounds.values())
    strict: Text = (
        [" A strict bound is off by the infinitesimal ", math(board.greek("delta")), "."] if is_strict else []
    )
    _tell(board, ["Simplex starts at 0", *introduced, ".", *strict], tableau)


@render.register
def _move(step: simplex.Move, board: Board) -> None:
    _tell(board, [*_violation(board, step.before, step.variable), ". It is non-basic, so set it there."], step.after)


@render.register
def _pivot(step: simplex.Pivot, board: Board) -> None:
    before, notation = step.before, board.notation
    gap = step.after.values[step.leaving].plus(before.values[step.leaving], -1)
    parts = [board.value(gap), notation.number(before.rows[step.leaving][step.entering])]
    ratio = "/".join(part if part.isdecimal() else f"({part})" for part in parts)
    sides = [board.greek("theta"), *[ratio] * (parts[1] != "1"), board.value(step.theta)]
    theta = math(" = ".join(dict.fromkeys(sides)))
    sentence = [*_violation(board, before, step.leaving), ". Pivot it with ", board.term(step.entering)]
    _tell(board, [*sentence, ", which moves by ", theta, "."], step.after)


@render.register
def _feasible(step: simplex.Feasible, board: Board) -> None:
    tour, point = board.state(Tour), point_of(step.tableau)
    shown = board.values(point)
    tour.tree[tour.branches].append(f"({', '.join(map(board.value, point.values()))})")
    _tell(board, [Span("good", "Feasible"), ": every bound holds", *when(point, " at ", *shown), "."])
    if any(value.deltas for value in point.values()):
        delta = math(f"{board.greek('delta')} = {board.notation.number(step.tableau.delta())}")
        board.say("With ", delta, " that is ", *board.values(step.tableau.solution()), ".")
    if tour.branches:
        _plot(board)


@render.register
def _infeasible(step: simplex.Infeasible, board: Board) -> None:
    tour, tableau = board.state(Tour), step.tableau
    tour.tree[tour.branches].append("infeasible")
    if step.crossed:
        reason: Text = ["the bounds of ", board.term(step.variable), " cross"]
    else:
        row = equation(board, step.variable, tableau.rows)
        reason = [*_violation(board, tableau, step.variable), ", and no variable of ", row, " can move to repair it"]
    _tell(board, [Span("bad", "Infeasible"), ": ", *reason, "."])
    board.say("These clash: ", *board.quoted_all(step.facts), ".")
    if tour.branches:
        _plot(board)
