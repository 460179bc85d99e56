"""What the tellers of a trace share: the frames so far, the assigned literals, and the names for both."""

from __future__ import annotations

from collections.abc import Mapping

from prover.analysis.rows import Direction, conjuncts, row_for
from prover.explain.document import Block, Frame, Paragraph, Span, Text, listed, math
from prover.explain.notation import Notation, atoms_of, is_compound
from prover.explain.traces.recording import Trace
from prover.explain.views.plane import Plane
from prover.terms.numbers import Number
from prover.terms.operators import DISTINCT, OR
from prover.terms.table import Term

MOST_FIGURES = 150
MOST_ROWS = 40


class Telling:
    """Literals are search literals, unless they are called term literals."""

    def __init__(self, trace: Trace, notation: Notation, page: bool) -> None:
        self.trace = trace
        self.notation = notation
        self.frames: list[Frame] = []
        self.places: list[list[Block]] = [[]]  # the blocks of the whole trace, and of each part of it that is open
        self.atoms = atoms_of(trace.terms, [each for constraint in trace.constraints for each in constraint.clause])
        notation.written = self.atoms
        self.trail: list[tuple[int, int]] = []  # each true literal with its level
        self.plane = Plane(notation, trace.constraints)
        self.has_cases = False  # the constraints are more than a conjunction of theory atoms
        self._numbered = 0
        self._figures = MOST_FIGURES if page else 0
        self._clauses: dict[frozenset[int], str] = {}
        self._bounds: dict[tuple[Direction, tuple[Number, bool]], tuple[str, int]] = {}
        for constraint in trace.constraints:
            if len(constraint.clause) == 1:
                for part in conjuncts(trace.terms, constraint.clause[0]):
                    self._note(constraint.label, part)
            else:
                self.has_cases = True
                self._clauses.setdefault(frozenset(constraint.clause), constraint.label)

    def _note(self, label: str, part: int) -> None:
        term, row = self.trace.terms.by_id[abs(part)], row_for(self.trace.terms, part)
        if term.operator == DISTINCT and len(term.arguments) == 2:
            term = self.trace.terms.equation(*term.arguments)
            self._clauses.setdefault(frozenset([part]), label)
            part = -term.id if part > 0 else term.id
        self.has_cases |= is_compound(term)
        self._clauses.setdefault(frozenset([part]), label)
        if term.operator == OR:
            self._clauses.setdefault(frozenset(argument.literal for argument in term.arguments), label)
        if row is not None and row.coefficients:
            for half in (row.half(1).rounded(), row.half(-1).rounded()):
                self._bounds.setdefault((half.direction(), half.strength()), (label, part))

    def tell(self, sentence: Text, *blocks: Block) -> None:
        """Frames within a part are not numbered."""
        self._numbered += len(self.places) == 1
        self.frames.append(Frame(f"{self._numbered}." if len(self.places) == 1 else "", [Paragraph(sentence), *blocks]))
        self.places[-1].append(self.frames[-1])

    def add(self, *blocks: Block) -> None:
        """To the last frame."""
        self.frames[-1].blocks += blocks

    def wants_figure(self) -> bool:
        self._figures -= 1
        return self._figures >= 0

    def term_literal(self, literal: int) -> int:
        return self.trace.atoms[literal >> 1] * (-1 if literal & 1 else 1)

    def literal(self, literal: int) -> Span:
        return math(self.notation.literal(self.term_literal(literal)))

    def clause(self, literals: list[int]) -> Span:
        return math(self.notation.clause(sorted(map(self.term_literal, literals), key=abs)))

    def stated(self, literal: int) -> tuple[str, int] | None:
        """The constraint that states a literal outright, and the term literal by which it does."""
        term_literal = self.term_literal(literal)
        if label := self._clauses.get(frozenset([term_literal])):
            return label, term_literal
        row = row_for(self.trace.terms, term_literal)
        if row is None or row.relation == "=":
            return None
        return self._bounds.get((row.direction(), row.rounded().strength()))

    def label(self, literals: list[int]) -> Text:
        """That of the constraint which is this clause, if one is."""
        stated = self.stated(literals[0]) if len(literals) == 1 else None
        label = stated[0] if stated else self._clauses.get(frozenset(map(self.term_literal, literals)))
        return [Span("name", label)] if label else []

    def quoted(self, literal: int) -> Text:
        if stated := self.stated(literal):
            return [math(self.notation.literal(stated[1])), " (", Span("name", stated[0]), ")"]
        return [self.literal(literal)]

    def quoted_all(self, literals: list[int]) -> Text:
        quotations = dict.fromkeys(tuple(self.quoted(literal)) for literal in literals[:MOST_ROWS])
        return listed([*quotations, *[[f"{len(literals) - MOST_ROWS:,} more"]] * (len(literals) > MOST_ROWS)])

    def values(self, values: Mapping[Term, Number]) -> Text:
        shown = sorted(values, key=hash)[:MOST_ROWS]
        texts = [[math(f"{self.notation.term(each)} = {self.notation.number(values[each])}")] for each in shown]
        return [*listed(texts, ", "), ", ..." * (len(values) > MOST_ROWS)]
