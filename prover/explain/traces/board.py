"""What the renderers of a trace share: the frames so far, and the names that have been given."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from functools import singledispatch
from typing import Any, TypeVar

from prover.analysis.rows import Row, conjuncts
from prover.explain.certificate import CitedConstraint
from prover.explain.document import (
    Block,
    Fold,
    Frame,
    Indented,
    Paragraph,
    Point,
    Span,
    Table,
    Text,
    cited,
    faint,
    listed,
    math,
)
from prover.explain.notation import MIRRORED, Notation
from prover.explain.views.plane import Line, Plane
from prover.terms.numbers import Number, magnitude
from prover.terms.operators import DISTINCT
from prover.terms.table import Term
from prover.textbook.facts import Fact, Value
from prover.textbook.steps import Event

MOST_FIGURES = 150
MOST_ROWS = 40

State = TypeVar("State")


@singledispatch
def render(step: Event, board: Board) -> None:
    """Put a step on the board."""
    raise NotImplementedError(type(step).__name__)


class Board:
    """With `figures`, graphs and plots are drawn. `folded` names the kinds of routine steps to fold."""

    def __init__(
        self, notation: Notation, constraints: list[CitedConstraint], figures: bool, folded: Container[str]
    ) -> None:
        self.notation = notation
        self.constraints = constraints
        self.folded = folded
        self.blocks: list[Block] = []
        self.row_names: dict[Fact, str] = {}
        self._places = [(self.blocks, False)]  # the blocks of each part that is open, and whether it is folded
        self._frame = Frame("", [])
        self._numbered = 0
        self._figures = MOST_FIGURES if figures else 0
        self._states: dict[type, Any] = {}
        self._views: dict[tuple[Term, ...], list[Point]] = {}  # by axes
        symbols = {term.function.name for term in notation.terms.by_id[1:] if term.function}
        own = [*(notation.names.get(each, each) for each in symbols), *(each.label for each in constraints)]
        self._stems = {name.rstrip("0123456789").rstrip("_") for name in own if name[-1:].isdigit()}
        self.labels: dict[int, str] = {}  # by the term literal that a constraint states outright, or a letter means
        for constraint in constraints:
            for part in conjuncts(notation.terms, *constraint.clause) if len(constraint.clause) == 1 else ():
                self.labels.setdefault(part, constraint.label)
                if (term := notation.terms.by_id[abs(part)]).operator == DISTINCT and len(term.arguments) == 2:
                    equation = notation.terms.equation(*term.arguments).id
                    self.labels.setdefault(-equation if part > 0 else equation, constraint.label)

    def state(self, kind: type[State]) -> State:
        """What one renderer remembers from step to step."""
        state: State = self._states.setdefault(kind, kind())
        return state

    def frame(self, sentence: Text, *blocks: Block) -> None:
        """Start the next step. Those within a fold have no number."""
        hidden = any(is_fold for _, is_fold in self._places)
        self._numbered += not hidden
        self._frame = Frame("" if hidden else f"{self._numbered}.", [Paragraph(sentence), *blocks])
        self._places[-1][0].append(self._frame)

    def add(self, *blocks: Block) -> None:
        """To the last step."""
        self._frame.blocks += blocks

    def say(self, *sentence: str | Span) -> None:
        self.add(Paragraph(sentence))

    def open(self, fold: Text = ()) -> None:
        """Set the next steps in, and fold them under a title if one is given."""
        part = Indented([])
        self._places[-1][0].append(Fold(fold, [part]) if fold else part)
        self._places.append((part.blocks, bool(fold)))

    def close(self) -> None:
        if not self._places.pop()[0]:
            self._places[-1][0].pop()

    def wants_figure(self) -> bool:
        self._figures -= 1
        return self._figures >= 0

    def plane(self, facts: list[Fact]) -> Plane | None:
        """The one for the unknowns of these rows, if a plot can be drawn and is wanted."""
        plane = Plane(self.notation, [fact.row for fact in facts]) if self._figures > 0 else None
        if plane is None or not plane.drawable:
            return None
        view = self._views.setdefault(tuple(plane.axes), [])
        view += plane.view
        plane.view = view
        return plane

    def lines(self, facts: Iterable[Fact]) -> list[Line]:
        names = {fact: self.row_names.get(fact) or self.labels.get(fact.literal) for fact in facts}
        return [(f"{name}: " * bool(name) + self.written(fact).text, fact.row, "") for fact, name in names.items()]

    def numbered(self, stem: str, number: int) -> str:
        """A name such as `c1`, or `C1` if the problem has names like that itself."""
        stem = next((each for each in (stem, stem.upper()) if each not in self._stems), stem * 2)
        return self.notation.indexed(stem, number)

    def term(self, term: Term) -> Span:
        return math(self.notation.term(term))

    def literal(self, literal: int) -> Span:
        return math(self.notation.literal(literal))

    def clause(self, literals: Iterable[int]) -> Span:
        return math(self.notation.clause(literals))

    def number(self, number: Number) -> Span:
        return math(self.notation.number(number))

    def row(self, row: Row, turned: bool = False) -> Span:
        notation, relation = self.notation, MIRRORED[row.relation] if turned else row.relation
        row = row.times(-1) if turned else row
        return math(f"{notation.sum(row.coefficients)} {notation.sign(relation)} {notation.number(row.bound)}")

    def written(self, fact: Fact) -> Span:
        return self.literal(fact.literal) if fact.literal else self.row(fact.row, fact.turned)

    def label(self, literal: int) -> Text:
        return [Span("name", self.labels[literal])] if literal in self.labels else []

    def quoted(self, fact: Fact) -> Text:
        """A row with its name, or else as it is written, with the label of its constraint."""
        if fact in self.row_names:
            return [self.row(fact.row), " (", math(self.row_names[fact]), ")"]
        return [self.written(fact), *cited(self.label(fact.literal))]

    def quoted_all(self, facts: Iterable[Fact]) -> Text:
        quotations = list(dict.fromkeys(tuple(self.quoted(fact)) for fact in facts))
        return listed(
            [*quotations[:MOST_ROWS], *[[f"{len(quotations) - MOST_ROWS:,} more"]] * (len(quotations) > MOST_ROWS)]
        )

    def greek(self, name: str) -> str:
        return {"delta": "δ", "theta": "θ"}[name] if self.notation.typeset else name

    def value(self, value: Value) -> str:
        notation, (number, deltas) = self.notation, value
        tiny = notation.summand(deltas, self.greek("delta"), not number) if deltas else ""
        return f"{notation.number(number) if number or not tiny else ''} {tiny}".strip()

    def affine(self, coefficients: Mapping[Term, Number], constant: Number) -> str:
        notation = self.notation
        if not (coefficients and constant):
            return notation.sum(coefficients) if coefficients else notation.number(constant)
        sign = notation.sign("-" if constant < 0 else "+")
        return f"{notation.sum(coefficients)} {sign} {notation.number(magnitude(constant))}"

    def values(self, values: Mapping[Term, Number | Value]) -> Text:
        texts = {each: self.value(one if isinstance(one, Value) else Value(one)) for each, one in values.items()}
        shown = [[math(f"{self.notation.term(each)} = {texts[each]}")] for each in sorted(texts, key=hash)[:MOST_ROWS]]
        return [*listed(shown, ", "), ", ..." * (len(values) > MOST_ROWS)]


def table(columns: str, rows: list[list[Text]], header: Iterable[str] = ()) -> Table:
    """The first rows, with a count of the others."""
    titles: list[Text] = [[faint(title)] for title in header]
    return Table(columns, rows[:MOST_ROWS], titles or None, more=max(0, len(rows) - MOST_ROWS))
