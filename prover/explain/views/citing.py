"""How one part of an explanation refers to another."""

from __future__ import annotations

from collections.abc import Iterable

from prover.explain.argument import Line
from prover.explain.certificate import CitedConstraint
from prover.explain.document import Span, Text, cited, listed, math
from prover.explain.notation import Notation, is_compound

LONGEST_TEXT = 400
LONGEST_QUOTATION = 60


def constraint_text(notation: Notation, constraint: CitedConstraint) -> Span:
    """On a page all formulas are typeset alike. In a terminal the user's own spelling is kept."""
    as_typed = constraint.text and len(constraint.text) <= LONGEST_TEXT and not notation.typeset
    return math(constraint.text if as_typed else notation.clause(constraint.clause))


class Citations:
    """`figures` says whether drawings are wanted. `edges` are the given comparisons, for the graph around a cycle."""

    def __init__(self, notation: Notation, figures: bool, edges: Iterable[int] = ()) -> None:
        self.notation = notation
        self.figures = figures
        self.edges = list(edges)
        self.aliases: dict[Line, Line] = {}  # lines that are cited in place of others
        self._numbers: dict[Line, str] = {}

    def number(self, line: Line) -> str:
        return self._numbers.setdefault(line, f"({len(self._numbers) + 1})")

    def label(self, line: Line | None) -> Span:
        """Without a line: for the denial of what is being shown."""
        source = line.source() if line else None
        while source in self.aliases:
            source = self.aliases[source].source()
        if source and source.constraint:
            return Span("name", source.constraint.label)
        if source in self._numbers:
            return Span("reference", self._numbers[source])
        return Span("faint", "supposed")

    def statement(self, line: Line) -> Span:
        return math(self.notation.clause(line.clause))

    def quoted(self, line: Line) -> Text:
        """The statement, and where it comes from."""
        return [self.statement(line), *cited([self.label(line)])]

    def by(self, lines: Iterable[Line]) -> Text:
        """The labels. Of a constraint with several parts, the part that is meant is quoted if it is short."""
        texts = {}
        for line in sorted(lines, key=self._rank):
            source = line.source()
            whole = source is line or not is_compound(self.notation.terms.by_id[abs(source.clause[0])])
            short = not whole and len(self.statement(line).text) <= LONGEST_QUOTATION
            text = self.quoted(line) if short else [self.label(line)]
            texts[tuple(text)] = text
        return listed(texts.values())

    def _rank(self, line: Line) -> int:
        """Constraints come first, and then lines by their numbers."""
        label = self.label(line)
        return int(label.text.strip("()")) if label.style == "reference" else 0
