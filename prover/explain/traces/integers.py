"""Branch and bound: each branch, each node and the tree; and the derivation of a Gomory cut."""

from __future__ import annotations

from prover.explain.document import Block, Figure, FigureEdge, FigureNode, Span, Table, Text, faint, listed, math
from prover.explain.traces.board import Board, render, table
from prover.explain.traces.simplex import SIDES, Tour, equation, point_of, show
from prover.textbook import branch_and_bound, gomory
from prover.textbook.facts import Fact
from prover.textbook.simplex import LOWER

LONGEST_POINT = 40  # characters, in a node of the tree
KEY: Text = [
    *("The non-basic variables are at a lower bound (", math("J"), ") or an upper one (", math("K"), "), "),
    *("with a positive or a negative coefficient ", math("a"), ":"),
]


@render.register
def _branch(step: branch_and_bound.Branch, board: Board) -> None:
    value = board.values({step.variable: step.tableau.values[step.variable]})
    board.frame(
        [*value, " is no integer. Branch: ", *listed(([board.written(each)] for each in step.cases), " or "), "."]
    )


@render.register
def _visit(step: branch_and_bound.Visit, board: Board) -> None:
    tour, tableau = board.state(Tour), step.tableau
    tour.branches, tour.path = step.path, []
    tour.tree[step.path] = []
    *earlier, new = ([board.written(fact)] for fact in step.path)
    under = [", under ", *listed(earlier, ", ")] if earlier else []
    slacks = [
        each for (each, _), bound in tableau.bounds.items() if bound.fact is step.path[-1] and each in tableau.slacks
    ]
    named: Text = [", as a bound on ", equation(board, slacks[0], tableau.slacks)] if slacks else []
    board.frame(["Add ", *new, *named, *under, "."])
    show(board, tableau, has_new_rows=bool(slacks))


@render.register
def _too_deep(step: branch_and_bound.TooDeep, board: Board) -> None:
    tour = board.state(Tour)
    tour.tree[tour.branches].append("and so on")
    board.say(f"That is no integer point either. This node is at depth {step.depth}, the limit, and is left open.")


@render.register
def _integral(step: branch_and_bound.Integral, board: Board) -> None:
    tour = board.state(Tour)
    tour.tree[tour.branches].append("solution")
    board.say("Every integer variable is whole, so this is ", Span("good", "a solution"), ".")


@render.register
def _tree(_: branch_and_bound.TreeEnds, board: Board) -> None:
    tour = board.state(Tour)
    if len(tour.tree) > 1 and tour.last:
        point = math(f"({', '.join(map(board.notation.term, point_of(tour.last)))})")
        sentence: Text = ["This is the tree, with the solution ", point, " of each relaxation:"]
        board.frame(sentence, (_tree_graph if board.wants_figure() else _tree_table)(board, tour.tree))
    tour.branches = ()


def _tree_table(board: Board, tree: dict[tuple[Fact, ...], list[str]]) -> Block:
    labels: list[Text] = [["  " * len(path), board.written(path[-1]) if path else "the root"] for path in tree]
    return Table("lw", [[label, ["; ".join(found)]] for label, found in zip(labels, tree.values(), strict=True)])


def _tree_graph(board: Board, tree: dict[tuple[Fact, ...], list[str]]) -> Block:
    graph, places = Figure("Each node has its branch or cut, and what its relaxation gave."), {}
    for path, (found, *remarks) in tree.items():
        style = {"infeasible": "bad", "solution": "good", "and so on": "lemma"}.get([found, *remarks][-1], "plain")
        outcome = (found if len(found) <= LONGEST_POINT else "feasible") + " …" * (style == "lemma")
        places[path] = graph.add(FigureNode(board.written(path[-1]).text if path else "root", outcome, style))
        graph.edges += [FigureEdge(places[path[:-1]], places[path])] if path else []
    return graph


@render.register
def _cut(step: gomory.Cut, board: Board) -> None:
    notation, tableau = board.notation, step.before
    value, minus = board.values({step.basic: tableau.values[step.basic]}), notation.sign("-")
    board.frame(
        [*value, " is no integer. Make a Gomory cut from its row ", equation(board, step.basic, tableau.rows), "."]
    )
    board.say("The fractional part is ", math(f"f = {notation.number(step.fraction)}"), ". ", *KEY)
    rows: list[list[Text]] = []
    summands: list[str] = []
    for variable, side, bound, weight in step.distances:
        factor, name = tableau.rows[step.basic][variable], notation.term(variable)
        group = ("J" if side == LOWER else "K") + ("⁺" if factor > 0 else "⁻" if notation.typeset else "-")
        rule = {"J⁺": f"a/(1 {minus} f)", "K⁺": "a/f"}.get(
            group, f"{minus}a/" + ("f" if side == LOWER else f"(1 {minus} f)")
        )
        group = group if notation.typeset else group.replace("⁺", "+")
        stated = [faint(f"{SIDES[side]} "), board.number(bound)]
        rows.append(
            [[math(group)], [math(name)], stated, [board.number(factor)], [math(f"{rule} = {notation.number(weight)}")]]
        )
        distance = board.affine({variable: 1}, -bound) if side == LOWER else f"{notation.number(bound)} {minus} {name}"
        summands.append(notation.summand(weight, distance if distance == name else f"({distance})", not summands))
    board.add(table("lllrl", sorted(rows, key=lambda row: str(row[0])), ["", "", "at bound", "a", "weight"]))
    if fixed := [
        [board.term(each)] for each in tableau.rows[step.basic] if each not in [one[0] for one in step.distances]
    ]:
        board.say("The bounds of ", *listed(fixed), " are equal, which leaves no distance.")
    board.say(
        "The weighted distances from the bounds give ", math(f"{' '.join(summands) or 0} {notation.sign('>=')} 1"), "."
    )
    board.say("In the problem's variables the cut is ", board.written(step.fact), ".")
    tour = board.state(Tour)
    if tour.plane and board.wants_figure():
        point = tour.plane.point({each: value.number for each, value in point_of(tableau).items()})
        lines = [(legend, row, "") for legend, row, _ in tour.lines(board)]
        cut = (f"cut: {board.written(step.fact).text}", step.fact.row, "marked")
        board.add(tour.plane.plot(lines, [point], "Before the cut."))
        board.add(tour.plane.plot([*lines, cut], [point], "After it: the point is gone, and no integer solution is."))
