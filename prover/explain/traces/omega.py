"""The Omega test's own steps: divisibility, the symmetric modulo, the grey shadow and the subproblems."""

from __future__ import annotations

from prover.analysis.rows import Row
from prover.explain.document import Span, Text, faint, math
from prover.explain.traces.board import Board, render, table
from prover.explain.traces.elimination import SystemView, name, system_table
from prover.terms.numbers import magnitude
from prover.textbook import omega
from prover.textbook.facts import Indivisible, unknowns_of

MOST_SPLINTERS_DRAWN = 60
PLACES = {"real": "the real shadow", "dark": "the dark shadow", "splinter": "that splinter"}


@render.register
def _indivisible(step: Indivisible, board: Board) -> None:
    row = step.equation.row
    gcd: Text = ["the gcd of the coefficients is ", board.number(row.divisor())]
    sentence = [
        ": in ",
        *board.quoted(step.equation),
        " ",
        *gcd,
        ", which does not divide ",
        board.number(row.bound),
        ".",
    ]
    board.frame([Span("bad", "No integer solution"), *sentence])


@render.register
def _modulo(step: omega.Modulo, board: Board) -> None:
    notation, row, modulus = board.notation, step.equation.row, step.modulus
    smallest = notation.number(magnitude(row.coefficients[step.variable]))
    choice: Text = [
        "The smallest is that of ",
        board.term(step.variable),
        ", so ",
        math(f"m = {smallest} + 1 = {modulus}"),
        ".",
    ]
    board.frame(["No coefficient of ", *board.quoted(step.equation), " is 1 or ", board.number(-1), ". ", *choice])
    minus = notation.sign("-")
    formula = math(f"a {minus} m⌊a/m + 1/2⌋" if notation.typeset else "a - m floor(a/m + 1/2)")
    board.say("The symmetric modulo takes each number ", math("a"), " to ", formula, ":")
    numbers = [*(row.coefficients[each] for each in unknowns_of([step.equation])), row.bound]
    residues = [omega.symmetric_modulo(number, modulus) for number in numbers]
    rows: list[list[Text]] = [
        [[faint(title)], *([board.number(each)] for each in line)]
        for title, line in (("from", numbers), ("to", residues))
    ]
    board.add(table("l" + "r" * len(numbers), rows))
    board.say(
        "The two sides then differ by a multiple of ", math("m"), ". With a new integer ", board.term(step.sigma), ":"
    )
    board.add(system_table(board, _rows=[step.reduced]))


@render.register
def _grey_shadow(step: omega.GreyShadow, board: Board) -> None:
    notation, splinters = board.notation, []
    minus = notation.sign("-")
    rows: list[list[Text]] = []
    for fact, last in step.lasts:
        row = fact.row.times(-1)
        equation = math(f"{notation.sum(row.coefficients)} = {notation.number(row.bound)} + i")
        span: Text = [math(f"0 {notation.sign('<=')} i {notation.sign('<=')} {last}")] if last >= 0 else [faint("none")]
        rows.append([[name(board, fact)], [equation], span])
        splinters += [Row(row.coefficients, "=", row.bound + i) for i in range(min(last + 1, MOST_SPLINTERS_DRAWN))]
    most = math(f"(cb {minus} c {minus} b)/c")
    board.frame(
        [
            "That leaves the grey shadow, where a solution lies close to a lower bound of ",
            board.term(step.variable),
            ".",
        ]
    )
    largest: Text = [
        math(f"c = {step.largest}"),
        " is the largest coefficient in an upper bound. These are the splinters:",
    ]
    board.say("A bound with the coefficient ", math("b"), " is exceeded by at most ", most, ", where ", *largest)
    board.add(table("lwl", rows))
    plane = board.plane(step.system) if len(unknowns_of(step.system)) == 2 else None
    if plane and board.wants_figure():
        lines = [*board.lines(step.system), *(("grey shadow: the splinters", row, "grey") for row in splinters)]
        plot = plane.plot(lines, caption="A solution would be a lattice point in the green region, on a grey line.")
        plot.shadows = list(board.state(SystemView).shadows.get((step.lasts[0][0], step.variable), []))
        board.add(plot)


@render.register
def _enter(step: omega.Enter, board: Board) -> None:
    """Splinters are all alike, so those after the first may be folded."""
    state = board.state(SystemView)
    if step.kind == "splinter":
        name(board, step.system[0])
        board.frame(["Add the splinter ", *board.quoted(step.system[0]), " to the system."])
        state.splinters += 1
    is_routine = step.kind == "splinter" and state.splinters > 1 and "splinters" in board.folded
    board.open(["Its steps"] * is_routine)


@render.register
def _leave(step: omega.Leave, board: Board) -> None:
    board.close()
    found = {"sat": "There is an", "unsat": "There is no"}.get(step.answer, "It is left open whether there is an")
    board.frame([f"{found} integer point in {PLACES[step.kind]}."])
