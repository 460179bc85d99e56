"""Gauss, Fourier-Motzkin and the Omega test: the bounds on each variable, and the rows and shadows derived."""

from __future__ import annotations

from typing import Any

from prover.analysis.rows import Row, whole_scale
from prover.explain.document import Block, Fold, Indented, Paragraph, Span, Table, Text, counted, faint, listed, math
from prover.explain.traces.trace_context import MOST_ROWS, Telling
from prover.terms.operators import ADD, MULTIPLY
from prover.terms.table import Term

Details = dict[str, Any]

DEEPEST = 4  # levels of subproblems that are set in
METHODS = {"omega": "The Omega test", "fourier-motzkin": "Fourier-Motzkin elimination"}
SHADOWS = {
    "exact": ("Eliminate ", ". The projection is exact: the real shadow and the dark shadow agree."),
    "real": ("The real shadow, without ", ". Every integer solution lies in it."),
    "dark": ("The dark shadow, without ", ". Every integer point of it comes from an integer solution."),
}
SUBPROBLEMS = {
    "real": "the real shadow",
    "dark": "the dark shadow",
    "splinter": "that splinter",
    "case": "that case",
    "component": "that group of rows",
    "part": "those rows",
}


class EliminationTeller:
    """Rows are numbered in the order in which they are first shown."""

    def __init__(self, telling: Telling) -> None:
        self.telling = telling
        self._names: dict[int, str] = {}
        self._given: list[Details] = []
        self._sigmas: dict[Term, str] = {}  # the names of the sums that the Omega test takes as variables
        self._open: list[tuple[str, bool]] = []  # the kind of each subproblem under way, and whether it is set in
        self._splinters = 0

    def _name(self, row: Details) -> str:
        return self._names.setdefault(row["number"], f"r{len(self._names) + 1}")

    def _row(self, row: Details, as_equation: bool = False) -> Span:
        shown = _plain(row).under("=") if as_equation else _plain(row)
        return math(self.telling.notation.row(shown, as_equation, self._sigmas))

    def _quoted(self, row: Details) -> Text:
        return [self._row(row), faint(f" ({self._name(row)})")]

    def _origin(self, row: Details) -> Text:
        if row["literal"] is not None:
            return self.telling.label([row["literal"]])
        if not all(number in self._names for number, _ in row["parents"]):
            return []
        summand = self.telling.notation.summand
        summands = [
            summand(factor, self._names[number], not place) for place, (number, factor) in enumerate(row["parents"])
        ]
        return [faint(" ".join(summands))]

    def _table(self, **groups: list[Details]) -> Table:
        rows: list[list[Text]] = []
        for title, group in groups.items():
            for place, row in enumerate(group[:MOST_ROWS]):
                origin = self._origin(row) if row["number"] not in self._names else []
                rows.append([[] if place else [title], [self._name(row)], [self._row(row)], origin])
            if len(group) > MOST_ROWS:
                rows.append([[], [], [faint(f"and {len(group) - MOST_ROWS:,} more")], []])
        return Table("llwl", rows)

    def _variable(self, details: Details) -> Span:
        return math(self._sigmas.get(details["variable"]) or self.telling.notation.term(details["variable"]))

    def on_elimination_start(self, details: Details) -> None:
        self._names, self._given, self._open = {}, details["rows"], []
        del self.telling.places[1:]
        method = METHODS.get(details["method"], details["method"])
        self.telling.tell([f"{method} starts."], self._table(rows=details["rows"]))

    def on_tighten(self, details: Details) -> None:
        old, new = details["old"], details["new"]
        bound = _plain(new).primitive()
        replaced = [", in place of ", *self._quoted(old)] if old else []
        tightened = math(self.telling.notation.row(bound, named=self._sigmas))
        self.telling.tell(["Tighten a bound to ", tightened, *replaced, "."], self._table(derived=[new]))

    def on_redundant(self, details: Details) -> None:
        bounds = listed(self._quoted(row) for row in details["bounds"][:MOST_ROWS])
        self.telling.tell(["Drop ", *self._quoted(details["row"]), ", which follows from ", *bounds, "."])

    def on_round(self, details: Details) -> None:
        self.telling.tell(["Round ", *self._quoted(details["old"]), " to ", *self._quoted(details["new"]), "."])

    def on_gauss(self, details: Details) -> None:
        for row in details["equation"]:
            self._name(row)
        sentence: Text = [
            "Solve ",
            self._row(details["equation"][0], as_equation=True),
            " for ",
            self._variable(details),
            ", and substitute.",
        ]
        self.telling.tell(sentence, self._table(derived=details["derived"]))

    def on_change_variable(self, details: Details) -> None:
        notation, replacement = self.telling.notation, details["replacement"]
        name = notation.term(replacement)
        if replacement.operator in (ADD, MULTIPLY):
            sigma = f"{'σ' if notation.typeset else 'sigma'}{len(self._sigmas) + 1}"
            name = f"{self._sigmas.setdefault(replacement, sigma)} = {name}"
        sentence: Text = ["Take ", math(name), " as a variable in place of ", self._variable(details), "."]
        self.telling.tell(sentence, self._table(derived=details["derived"]))

    def on_eliminate(self, details: Details) -> None:
        sentence: list[str | Span] = ["Eliminate ", self._variable(details)]
        if details["lower"] and details["upper"]:
            skipped = f" Redundant, and skipped: {counted(details['skipped'], 'pair')}." * bool(details.get("skipped"))
            sentence.append(", by pairing each lower bound with each upper bound." + skipped)
        else:
            sentence.append(f", which has no {'upper' if details['lower'] else 'lower'} bound: its rows just go.")
        self.telling.tell(sentence, *self._bounds(details))

    def _bounds(self, details: Details) -> list[Block]:
        """The rows, and the range that the derived ones give if they bound one variable from both sides."""
        table = self._table(lower=details["lower"], upper=details["upper"], derived=details["derived"])
        rows = [_plain(row).primitive() for row in details["derived"] if row["coefficients"]]
        sides = {row.leads_negative(): row for row in sorted(rows, key=Row.strength, reverse=True)}
        if len(sides) < 2 or len({unknown for row in rows for unknown in row.coefficients}) > 1:
            return [table]
        notation, lower = self.telling.notation, sides[True]
        upper = notation.row(sides[False], named=self._sigmas)
        span = math(f"{notation.number(-lower.bound)} {notation.sign(lower.relation)} {upper}")
        return [table, Paragraph(["These say ", span, "."])]

    def on_shadow(self, details: Details) -> None:
        if not (details["lower"] and details["upper"]):
            self.on_eliminate(details)
            return
        before, after = SHADOWS[details["kind"]]
        self.telling.tell([before, self._variable(details), after], *self._bounds(details))

    def on_subproblem(self, details: Details) -> None:
        kind, case = details["kind"], details["case"]
        if kind == "splinter":
            self.telling.tell(["Try the splinter ", self._row(case, as_equation=True), "."])
        elif case:
            self.telling.tell(["Try the case ", *self._quoted(case), "."])
        elif kind == "part":
            words = "The shadow would be large, so solve some rows first. The last is violated by the point so far."
            self.telling.tell([words], self._table(rows=details["rows"]))
        elif kind in ("case", "component"):
            words = "Try a guess." if kind == "case" else "Solve these rows, which share no variable with the others."
            self.telling.tell([words], self._table(rows=details["rows"]))

        self._open.append((kind, len(self._open) < DEEPEST))
        if len(self._open) <= DEEPEST:
            self._splinters += kind == "splinter"
            part = Indented([])
            routine = kind == "splinter" and self._splinters > 1
            self.telling.places[-1].append(Fold(["Its steps"], [part]) if routine else part)
            self.telling.places.append(part.blocks)

    def on_subproblem_end(self, details: Details) -> None:
        kind, set_in = self._open.pop()
        if set_in:
            self.telling.places.pop()
        where, conclusion = SUBPROBLEMS[kind], details.get("conclusion")
        known = ", as was found before" * details["remembered"]
        gained = [", so ", *self._quoted(conclusion)] if conclusion and conclusion["coefficients"] else []
        self.telling.tell(
            [f"There is {'an' if details['satisfiable'] else 'no'} integer point in {where}{known}", *gained, "."]
        )

    def on_elimination_end(self, details: Details) -> None:
        telling = self.telling
        if "values" in details:
            telling.tell(
                [Span("good", "Solvable"), ": back-substitution gives ", *telling.values(details["values"]), "."]
            )
        elif "row" not in details:
            telling.tell([Span("bad", "No solution"), ": these clash: ", *telling.quoted_all(details["literals"]), "."])
        else:
            origin = self._origin(details["row"])
            verdict = (
                [*origin, " is ", self._row(details["row"])] if origin else [self._row(details["row"]), " is false"]
            )
            telling.tell([Span("bad", "No solution"), ", since ", *verdict, "."])
            scale = whole_scale(details["multipliers"])
            weights = dict(zip(details["literals"], details["multipliers"], strict=True))
            rows = [row for row in self._given if len(self._given) <= 12 or row["literal"] in weights][:MOST_ROWS]
            names = [[self._name(row)] for row in rows]
            factors = [[math(telling.notation.number(scale * weights.get(row["literal"], 0)))] for row in rows]
            telling.add(Paragraph(["The multipliers of ", *listed(names, ", "), " are ", *listed(factors, ", "), "."]))


def _plain(row: Details) -> Row:
    return Row(row["coefficients"], "<" if row["strict"] else "<=", row["bound"])
