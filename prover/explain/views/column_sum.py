"""A Farkas combination as a column sum: each comparison, its multiplier, and the variables cancelling."""

from __future__ import annotations

from prover.analysis.rows import Row, row_for
from prover.explain.argument import Line, Sum, Summand
from prover.explain.document import Block, Paragraph, Span, Table, Text, math
from prover.explain.notation import MIRRORED, Notation
from prover.explain.views.citing import Citations
from prover.terms.operators import EQUAL, GREATER, GREATER_EQUAL
from prover.terms.table import Term

MOST_COLUMNS = 7
WIDEST_COLUMNS = 40  # characters in the names of all the unknowns


def roundings(citations: Citations, summands: list[Summand]) -> list[Block]:
    blocks: list[Block] = []
    for summand in summands:
        if summand.before:
            notation, premise = citations.notation, summand.premise
            halved = notation.terms.by_id[abs(premise.clause[0])].operator == EQUAL
            half: Text = [" gives ", math(notation.row(summand.before)), ", which"] if halved else []
            rounded = math(notation.row(summand.row))
            blocks.append(
                Paragraph(["Over the integers, ", *citations.quoted(premise), *half, " rounds to ", rounded, "."])
            )
    return blocks


def consequence(citations: Citations, line: Line, addition: Sum) -> list[Block]:
    """What leads from the total to the line's statement, if that is not plain to see."""
    if not addition.needs_integers:
        return []
    notation, lowest = citations.notation, addition.total.primitive()
    if not line.clause:
        return [Paragraph(["No integers give ", math(notation.row(lowest)), "."])]
    stated = row_for(notation.terms, line.clause[0])
    half = lowest.half(-1 if stated and stated.direction() != lowest.direction() else 1)
    return [
        Paragraph(
            ["Over the integers, ", math(notation.row(half)), " rounds to ", math(notation.row(half.rounded())), "."]
        )
    ]


def turning(notation: Notation, addition: Sum) -> Text:
    """A remark, if some rows have to be turned round before they are added."""
    sign = _direction(notation, addition)
    if -sign not in _facings(notation, addition):
        return []
    return [", with each row written as ", math(notation.sign("<=" if sign > 0 else ">="))]


def _facings(notation: Notation, addition: Sum) -> set[int]:
    return {-1 if _faces_up(notation, each) else 1 for each in addition.summands if each.row.relation != "="}


def _direction(notation: Notation, addition: Sum) -> int:
    """1 if the rows are added as `<=`, and -1 if as `>=`."""
    facings = _facings(notation, addition)
    return min(facings) if len(facings) == 1 else -1 if addition.total.leads_negative() else 1


def column_sum(citations: Citations, addition: Sum) -> Table:
    notation, summands = citations.notation, addition.summands
    sign = _direction(notation, addition)
    scaled = [summand.row.times(summand.multiplier) for summand in summands]
    unknowns = sorted({unknown for row in scaled for unknown in row.coefficients}, key=hash)
    narrow = len(unknowns) <= MOST_COLUMNS and sum(len(notation.term(each)) for each in unknowns) <= WIDEST_COLUMNS
    rows: list[list[Text]] = []
    for summand, row in zip(summands, scaled, strict=True):
        written = math(notation.row(summand.row)) if summand.before else citations.statement(summand.premise)
        multiplier = summand.multiplier * (sign if row.relation == "=" else 1)
        label: Text = [citations.label(summand.premise), *[Span("faint", ", rounded")] * bool(summand.before)]
        rows.append([[math(f"{notation.number(multiplier)} {notation.sign('*')}")], label, [written]])
        if narrow and unknowns:
            rows[-1] += _cells(notation, row, unknowns, sign)
    if narrow and unknowns:
        total = _cells(notation, addition.total, unknowns, sign)
        return Table("rnor" + "t" * (len(unknowns) + 1), rows, total=[[], [], [], *total])
    whole = addition.total.times(sign)
    text = f"{notation.sum(whole.coefficients)} {_relation(notation, whole, sign)} {notation.number(whole.bound)}"
    return Table("rnw", rows, total=[[], [], [math(text)]])


def _faces_up(notation: Notation, summand: Summand) -> bool:
    literal = summand.premise.clause[0]
    if summand.before or (notation.written is not None and abs(literal) not in notation.written):
        return summand.row.leads_negative()
    return (notation.terms.by_id[abs(literal)].operator in (GREATER, GREATER_EQUAL)) == (literal > 0)


def _relation(notation: Notation, row: Row, sign: int) -> str:
    return notation.sign(row.relation if sign > 0 else MIRRORED[row.relation])


def _cells(notation: Notation, row: Row, unknowns: list[Term], sign: int) -> list[Text]:
    present = [unknown for unknown in unknowns if unknown in row.coefficients]
    cells = [
        notation.summand(sign * row.coefficients[each], each, each is present[0]) if each in present else ""
        for each in unknowns
    ]
    cells[-1] = cells[-1] if present else "0"
    relation = _relation(notation, row, sign)
    return [[math(cell)] if cell else [] for cell in (*cells, relation, notation.number(sign * row.bound))]
