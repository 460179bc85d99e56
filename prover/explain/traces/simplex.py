"""Simplex: the tableau and the assignment at each pivot.

The solver keeps each slack's sum in a normal form. It is shown at the scale and with the sign that the user wrote.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import Any

from prover.analysis.rows import Direction, Row, conjuncts, row_for
from prover.explain.document import Block, Paragraph, Plot, Point, Span, Table, Text, listed, math
from prover.explain.traces.trace_context import Telling
from prover.terms.linear import linearise
from prover.terms.numbers import Number, quotient
from prover.terms.operators import COMPARISONS, EQUAL
from prover.terms.table import Term

MOST_VARIABLES = 24

Details = dict[str, Any]
Value = tuple[Number, Number]  # a number, and a multiple of the infinitesimal


class SimplexTeller:
    def __init__(self, telling: Telling) -> None:
        self.telling = telling
        self.solution: dict[Term, Number] = {}  # the unknowns' values at the latest event
        self._names: dict[int, str] = {}
        self._scales: dict[int, Number] = {}
        self._written = _written_sums(telling)
        functions = [term.function for term in telling.trace.terms.by_id[1:] if term.function]
        taken = {telling.notation.name(function) for function in functions}
        self._fresh = (name for number in count(1) if (name := f"s{number}") not in taken)
        self._before: Details = {}
        self._path: list[Point] = []
        self._visited: list[Point] = []  # shared by all the plots, so that they keep one view

    def on_simplex_start(self, details: Details) -> None:
        slacks = self._name_variables(details)
        self._path = []
        introduced = [", with ", *listed(slacks)] if 0 < len(slacks) <= MOST_VARIABLES else []
        self.telling.tell(["Simplex starts" if not self._before else "Simplex goes on", *introduced, "."])
        self._show(details, self._roundings() if not self._before else [])

    def on_simplex_pivot(self, details: Details) -> None:
        self._name_variables(details)
        leaving, entering = details["leaving"], details["entering"]
        before, after = (self._scaled(leaving, each["values"].get(leaving, (0, 0))) for each in (self._before, details))
        side = "below its lower" if before < after else "above its upper"
        violated: Text = [
            math(f"{self._names[leaving]} = {self._value(before)}"),
            f" is {side} bound {self._value(after)}. ",
        ]
        self.telling.tell([*violated, "Pivot it with ", math(self._names[entering]), "."])
        self._show(details)

    def on_simplex_feasible(self, details: Details) -> None:
        self._name_variables(details)
        self._move(details)
        values = self._assignment(details, [each for each in details["values"] if _unknown(details, each)])
        self.telling.tell(
            [Span("good", "Feasible"), ": every bound holds", *([" at ", *values] if values else []), "."]
        )

    def on_simplex_conflict(self, details: Details) -> None:
        self._name_variables(details)
        basic, notation = details["row"], self.telling.notation
        row = self._row(details, basic)
        summands = [notation.summand(row[each], self._names[each], not place) for place, each in enumerate(row)]
        equation = (
            f"{self._names[basic]} = {' '.join(summands) or 0}" if len(row) <= MOST_VARIABLES else self._names[basic]
        )
        words = ": no variable can move to repair "
        self.telling.tell([Span("bad", "Infeasible"), words, math(equation), "."])
        self.telling.add(Paragraph(["These bounds clash: ", *self.telling.quoted_all(details["literals"]), "."]))

    def _roundings(self) -> list[Block]:
        telling, remarks = self.telling, []
        for literal, _ in telling.trail[:MOST_VARIABLES]:
            row = row_for(telling.trace.terms, stated[1]) if (stated := telling.stated(literal)) else None
            if row and row.rounded() != row:
                rounded = math(telling.notation.row(row.rounded()))
                remarks.append(
                    Paragraph(["Over the integers, ", *telling.quoted(literal), " rounds to ", rounded, "."])
                )
        return list(remarks)

    def _name_variables(self, details: Details) -> list[Text]:
        """The definitions of the slacks that are new."""
        notation, slacks = self.telling.notation, []
        for variable in details["values"]:
            form = details["variables"][variable]
            if variable in self._names:
                continue
            if unknown := _unknown(details, variable):
                self._names[variable], self._scales[variable] = notation.term(unknown), 1
                continue
            written, first = self._written.get(Row(form, "=", 0).direction(), form), next(iter(form))
            self._names[variable], self._scales[variable] = next(self._fresh), quotient(written[first], form[first])
            slacks.append([math(f"{self._names[variable]} = {notation.sum(written)}")])
        return list(slacks)

    def _scaled(self, variable: int, value: Value) -> Value:
        return value[0] * self._scales[variable], value[1] * self._scales[variable]

    def _value(self, value: Value) -> str:
        notation, (number, infinitesimal) = self.telling.notation, value
        tiny = (
            notation.summand(infinitesimal, "δ" if notation.typeset else "delta", not number) if infinitesimal else ""
        )
        return f"{notation.number(number) if number or not tiny else ''} {tiny}".strip()

    def _row(self, details: Details, basic: int) -> dict[int, Number]:
        scales = self._scales
        return {each: quotient(factor * scales[basic], scales[each]) for each, factor in details["rows"][basic].items()}

    def _assignment(self, details: Details, variables: list[int]) -> Text:
        values = [(self._names[each], self._scaled(each, details["values"][each])) for each in variables]
        return listed(([math(f"{name} = {self._value(value)}")] for name, value in values), ", ") * (
            len(values) <= MOST_VARIABLES
        )

    def _bounds(self, details: Details, variable: int) -> Text:
        """With the value marked as violating them, if it does."""
        lower, upper, value = (details[part].get(variable) for part in ("lower", "upper", "values"))
        violated = (lower is not None and value < lower) or (upper is not None and value > upper)
        if self._scales[variable] < 0:
            lower, upper = upper, lower
        sign, texts = self.telling.notation.sign, []
        for relation, limit in (("=", lower),) if lower == upper else ((">=", lower), ("<=", upper)):
            if limit is not None:
                texts.append(f"{sign(relation)} {self._value(self._scaled(variable, limit))}")
        return [math(", ".join(texts)), *[Span("bad", " violated")] * violated]

    def _move(self, details: Details) -> None:
        self._before = details
        self.solution = {
            unknown: value[0] for each, value in details["values"].items() if (unknown := _unknown(details, each))
        }

    def _show(self, details: Details, remarks: Sequence[Block] = ()) -> None:
        self._move(details)
        self.telling.add(*remarks)
        if len(details["values"]) <= MOST_VARIABLES:
            self.telling.add(*self._tableau(details))
        plane = self.telling.plane
        if plane.drawable and self.telling.wants_figure():
            self._path.append(plane.point(self.solution))
            self._visited.append(self._path[-1])
            self.telling.add(self._plot())

    def _plot(self) -> Plot:
        telling = self.telling
        assigned = [literal for literal, _ in telling.trail if not telling.stated(literal)]
        bounds = [(telling.literal(literal).text, telling.term_literal(literal)) for literal in assigned[-6:]]
        plot = telling.plane.plot(list(self._path), "The path of the simplex.", bounds)
        plot.keep_in_view = self._visited
        return plot

    def _tableau(self, details: Details) -> list[Block]:
        order = sorted(details["values"], key=lambda each: (not _unknown(details, each), each))
        columns = [each for each in order if each not in details["rows"]]
        number = self.telling.notation.number
        rows: list[list[Text]] = []
        for variable in [each for each in order if each in details["rows"]] + columns:
            row = self._row(details, variable) if variable in details["rows"] else None
            cells: list[Text] = [[math(number(row.get(each, 0)))] if row is not None else [] for each in columns]
            value = math(self._value(self._scaled(variable, details["values"][variable])))
            name = math(self._names[variable] + " =" * (row is not None))
            rows.append([[name], *cells, [value], self._bounds(details, variable)])
        header: list[Text] = [[], *[[math(self._names[each])] for each in columns], ["value"], ["bounds"]]
        return [Table("l" + "r" * len(columns) + "vl", rows, header)]


def _unknown(details: Details, variable: int) -> Term | None:
    """What a variable stands for, unless it is a slack."""
    form: dict[Term, Number] = details["variables"][variable]
    return next(iter(form)) if list(form.values()) == [1] else None


def _written_sums(telling: Telling) -> dict[Direction, dict[Term, Number]]:
    """For each sum that the constraints compare, with either sign: the left side less the right, as first written."""
    terms = telling.trace.terms
    sums: dict[Direction, dict[Term, Number]] = {}
    stated = [
        each
        for constraint in telling.trace.constraints
        for part in constraint.clause
        for each in conjuncts(terms, part)
    ]
    for atom in [terms.by_id[abs(literal)] for literal in stated]:
        if (atom.operator == EQUAL or atom.operator in COMPARISONS) and atom.arguments[0].sort.numeric:
            row = Row(linearise(terms, *atom.arguments)[0], "=", 0)
            for direction in {row.direction(), row.times(-1).direction()} - sums.keys():
                sums[direction] = row.coefficients
    return sums
