"""Systems of rows: preprocessing, Gauss and Fourier-Motzkin. A row is named when it is first shown."""

from __future__ import annotations

from dataclasses import dataclass, field

from prover.analysis.rows import Row
from prover.explain.document import Shadow, Span, Table, Text, faint, listed, math, when
from prover.explain.traces.board import MOST_ROWS, Board, render, table
from prover.terms.numbers import Number, quotient, whole_scale
from prover.terms.table import Term
from prover.textbook import elimination, facts, preprocessing
from prover.textbook.elimination import Pair
from prover.textbook.facts import Fact, Value, limit_of, unknowns_of

SHORT_ROW = 20  # characters; such a row is never broken
SHADOWS = {
    "": ("Eliminate ", ", by pairing each lower bound with each upper bound."),
    "exact": ("Eliminate ", ". On one side all its coefficients are 1, so the real shadow is exact."),
    "real": ("The real shadow, without ", ". Every integer solution lies over it."),
    "dark": ("The dark shadow, without ", ". Over every integer point of it there is an integer solution."),
}


@dataclass
class SystemView:
    """`shadows` has those that have been cast so far, by the first lower bound of the variable that casts them."""

    given: list[Fact] = field(default_factory=list)
    shadows: dict[tuple[Fact, Term], list[Shadow]] = field(default_factory=dict)
    splinters: int = 0


def name(board: Board, fact: Fact) -> Span:
    return math(board.row_names.setdefault(fact, board.numbered("r", len(board.row_names) + 1)))


def system_table(board: Board, **groups: list[Fact]) -> Table:
    """A row that is new comes with its origin. A title that starts with `_` is not shown."""
    rows: list[list[Text]] = []
    for title, group in groups.items():
        for place, fact in enumerate(group):
            origin = [] if fact in board.row_names else _origin(board, fact)
            shown: Text = [] if place or title[0] == "_" else [faint(title)]
            rows.append([shown, [name(board, fact)], [board.row(fact.row)], origin])
    is_short = all(
        len(board.row(fact.row).text) <= SHORT_ROW for group in groups.values() for fact in group[:MOST_ROWS]
    )
    columns = "llw" if is_short else "lww"
    return table("l" + columns, rows) if any(row[0] for row in rows) else table(columns, [row[1:] for row in rows])


def _origin(board: Board, fact: Fact) -> Text:
    if fact.literal:
        label, written = board.label(fact.literal), board.written(fact)
        return label if written == board.row(fact.row) else [*label, faint(": " * bool(label)), written]
    summands = [
        board.notation.summand(factor, name(board, parent).text, not place)
        for place, (parent, factor) in enumerate(fact.parents)
    ]
    if gap := sum(factor * parent.row.bound for parent, factor in fact.parents) - fact.row.bound if summands else 0:
        return [math(" ".join(summands)), faint(", less "), board.number(gap)]
    return [math(" ".join(summands))]


@render.register
def _start(step: facts.Start, board: Board) -> None:
    if not any(fact in board.row_names for fact in step.facts):
        board.row_names.clear()
    board.state(SystemView).given = step.facts
    if step.by_rows:
        board.frame([f"{step.method} starts from these rows:"], system_table(board, _rows=step.facts))


@render.register
def _round(step: facts.Round, board: Board) -> None:
    rows: list[list[Text]] = []
    for old, new in step.changes:
        (factor,) = {quotient(new.row.coefficients[each], factor) for each, factor in old.row.coefficients.items()}
        scaling = [faint(" divided by " if factor < 1 else " times "), board.number(max(factor, quotient(1, factor)))]
        how = [*when(factor != 1, *scaling), *when(old.row.times(factor) != new.row, faint(", rounded"))]
        if old in board.row_names:
            rows.append([[name(board, new)], [board.row(new.row)], [name(board, old), *how]])
        else:
            rows.append([[], [board.written(new)], [faint("from "), *board.quoted(old), *how]])
    words = "divide each row by the gcd of its coefficients, and round" if step.by_gcd else "no row need be strict"
    board.frame([f"Over the integers, {words}:"], table("llw", rows))


@render.register
def _contradiction(step: facts.Contradiction, board: Board) -> None:
    board.frame([Span("bad", "No solution"), ": ", *board.quoted(step.fact), " is false."])
    weights: dict[Fact, Number] = {step.fact: 1}
    for fact in reversed(board.row_names):
        if fact.parents and fact in weights:
            weight = weights.pop(fact)
            weights |= {parent: weights.get(parent, 0) + weight * factor for parent, factor in fact.parents}
    given = [fact for fact in board.state(SystemView).given if fact.literal]
    total = sum(weight * fact.row.bound for fact, weight in weights.items())
    if step.fact.parents and weights.keys() <= set(given) and total == step.fact.row.bound:
        scale = whole_scale(weights.values())
        given = [fact for fact in given if len(given) <= 12 or fact in weights][:MOST_ROWS]
        factors = listed(([board.number(scale * weights.get(fact, 0))] for fact in given), ", ")
        board.say("The multipliers of ", *listed(([name(board, each)] for each in given), ", "), " are ", *factors, ".")


@render.register
def _drop(step: elimination.Drop, board: Board) -> None:
    for place, (fact, reasons) in enumerate(step.reasons[:MOST_ROWS]):
        why = [", which follows from ", *board.quoted_all(reasons)] if reasons else [", which is true"]
        sentence = ["Drop ", *board.quoted(fact), *why, "."]
        if place:
            board.say(*sentence)
        else:
            board.frame(sentence)
    if len(step.reasons) > MOST_ROWS:
        board.say(faint(f"Likewise {len(step.reasons) - MOST_ROWS:,} more."))


@render.register
def _tighten(step: preprocessing.Tighten, board: Board) -> None:
    reasons = board.quoted_all(parent for parent, _ in step.new.parents)
    sentence = ["Tighten ", *board.quoted(step.old), " to ", board.written(step.new), ", by ", *reasons, ":"]
    board.frame(sentence, system_table(board, _rows=[step.new]))


@render.register
def _substitute(step: elimination.Substitute, board: Board) -> None:
    row = step.equation.row.times(quotient(-1, step.equation.row.coefficients[step.variable]))
    rest = {each: factor for each, factor in row.coefficients.items() if each is not step.variable}
    solved = math(f"{board.notation.term(step.variable)} = {board.affine(rest, -row.bound)}")
    ending = " Substituting leaves this system:" if step.system else " No other row is left."
    sentence = ["Solve ", *board.quoted(step.equation), " for ", board.term(step.variable), ": ", solved, ".", ending]
    board.frame(sentence, *[system_table(board, _rows=step.system)] * bool(step.system))


@render.register
def _pair(step: Pair, board: Board) -> None:
    before, after = SHADOWS[step.kind]
    if not (step.lower and step.upper):
        after = f", which has no {'upper' if step.lower else 'lower'} bound: its rows just go."
    board.frame([before, board.term(step.variable), after])
    if step.kind == "dark":
        sign = board.notation.sign
        gap = math(f"(b {sign('-')} 1)(c {sign('-')} 1)")
        board.say("For the coefficients ", math("b"), " and ", math("c"), ", the sum's bound falls by ", gap, ".")
    board.add(system_table(board, lower=step.lower, upper=step.upper, derived=step.derived, kept=step.kept))
    _cast_shadow(step, board)
    rest = step.kept + step.derived
    others = unknowns_of(rest)
    if len(others) == 1 and step.derived:
        low, high = _ends([fact.row for fact in rest])
        if low and high:
            board.say("The rows that are left say ", interval(board, others[0], low, high), ".")


def _ends(rows: list[Row]) -> tuple[Value | None, Value | None]:
    """The bounds that rows over one variable give it."""
    halves = [row.half(sign).primitive() for row in rows for sign in (1, -1) if row.coefficients]
    lows = [limit_of(row).times(-1) for row in halves if row.leads_negative()]
    return max(lows, default=None), min((limit_of(row) for row in halves if not row.leads_negative()), default=None)


def interval(board: Board, variable: Term, low: Value | None, high: Value | None) -> Span:
    notation, text = board.notation, board.notation.term(variable)
    if low and low == high:
        return math(f"{text} = {notation.number(low.number)}")
    if low and not high:
        return math(f"{text} {notation.sign('>' if low.deltas else '>=')} {notation.number(low.number)}")
    left = f"{notation.number(low.number)} {notation.sign('<' if low.deltas else '<=')} " if low else ""
    right = f" {notation.sign('<' if high.deltas else '<=')} {notation.number(high.number)}" if high else ""
    return math(left + text + right)


def _cast_shadow(step: Pair, board: Board) -> None:
    rest = step.kept + step.derived
    system = sorted(step.lower + step.upper + step.kept, key=list(board.row_names).index)
    plane = board.plane(system) if step.derived and len(unknowns_of(system)) == 2 else None
    if plane is None or not board.wants_figure():
        return
    axis = 1 - plane.axes.index(step.variable)
    low, high = _ends([fact.row for fact in rest])
    is_empty = any(fact.row.is_false() for fact in rest) or bool(low and high and low > high)
    extent = "empty" if is_empty else interval(board, plane.axes[axis], low, high).text if low or high else "everything"
    ends = (1, 0) if is_empty else (low and low.number, high and high.number)
    title = {"real": "real shadow", "dark": "dark shadow"}.get(step.kind, "shadow")
    cast = board.state(SystemView).shadows.setdefault((step.lower[0], step.variable), [])
    if step.kind != "dark":
        cast.clear()
    cast.append(Shadow(f"{title}: {extent}", axis, *ends, "dark" if step.kind == "dark" else "real"))
    plot = plane.plot(
        board.lines(system), caption=f"The {title} on the axis of {board.notation.term(plane.axes[axis])}."
    )
    plot.shadows = list(cast)
    board.add(plot)


@render.register
def _back_substitute(step: elimination.BackSubstitute, board: Board) -> None:
    rows: list[list[Text]] = []
    for variable, low, high, value in step.ranges:
        allowed = [interval(board, variable, low, high)] if low or high else [board.term(variable), faint(" is free")]
        rows.append([allowed, [] if low and low == high else [faint("take "), *board.values({variable: value})]])
    known: Text = [" from ", *board.values(step.known)] if step.known else []
    words = [". Substitute back", *known, ", the last variable first:"] if rows else ["."]
    board.frame([Span("good", "Solvable"), *words], *[table("ll", rows)] * bool(rows))
