"""Comparisons as rows that can be added up, at the scale at which they are written."""

from __future__ import annotations

from collections.abc import Iterable

from prover.terms.linear import row_of
from prover.terms.numbers import Number, common_divisor, plain, quotient
from prover.terms.operators import AND, COMPARISONS, EQUAL, GREATER, IMPLIES, LESS, OR
from prover.terms.symbols import INT, REAL
from prover.terms.table import Term, Terms

Direction = frozenset[tuple[int, Number]]


class Row:
    """`sum of coefficient * unknown` stands in the relation `<=`, `<` or `=` to the bound. No coefficient is 0."""

    def __init__(self, coefficients: dict[Term, Number], relation: str, bound: Number) -> None:
        self.coefficients, self.relation, self.bound = coefficients, relation, bound

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Row) and vars(self) == vars(other)

    def under(self, relation: str) -> Row:
        return Row(self.coefficients, relation, self.bound)

    def times(self, factor: Number) -> Row:
        """Only an equation may be given a negative factor."""
        scaled = {unknown: plain(factor * each) for unknown, each in self.coefficients.items()}
        return Row(scaled, self.relation, plain(factor * self.bound))

    def half(self, sign: int) -> Row:
        """Return one of the two inequalities that make an equation. An inequality is its own half of sign 1."""
        return self.times(sign).under("<=") if self.relation == "=" else self

    def halves(self) -> list[tuple[int, Row]]:
        return [(sign, self.half(sign)) for sign in ((1, -1) if self.relation == "=" else (1,))]

    def divisor(self) -> Number:
        """Return the positive number that leaves coprime integers when the coefficients are divided by it."""
        return common_divisor(self.coefficients.values())

    def primitive(self) -> Row:
        return self.times(quotient(1, self.divisor()))

    def direction(self) -> Direction:
        """Equal for rows whose sums are positive multiples of each other."""
        return frozenset((unknown.id, each) for unknown, each in self.primitive().coefficients.items())

    def rounded(self) -> Row:
        """Return an inequality over integers, with its bound lowered to a value that its sum can take."""
        if self.relation == "=" or {unknown.sort for unknown in self.coefficients} != {INT}:
            return self
        step = self.divisor()
        steps = -(-self.bound // step) - 1 if self.relation == "<" else self.bound // step
        return Row(self.coefficients, "<=", plain(steps * step))

    def strength(self) -> tuple[Number, bool]:
        """Of two inequalities with one direction, the one with the lesser value implies the other."""
        return quotient(self.bound, self.divisor()), self.relation != "<"

    def ends(self) -> tuple[Term | None, Term | None] | None:
        """Return x and y, if the sum is a multiple of `x - y`. Either may be None, which stands for 0."""
        by_sign = {coefficient: unknown for unknown, coefficient in self.primitive().coefficients.items()}
        if not by_sign or len(by_sign) < len(self.coefficients) or not by_sign.keys() <= {1, -1}:
            return None
        return by_sign.get(1), by_sign.get(-1)

    def leads_negative(self) -> bool:
        """Whether the oldest unknown has a minus sign."""
        return bool(self.coefficients) and self.coefficients[min(self.coefficients, key=hash)] < 0

    def is_false(self) -> bool:
        if self.coefficients:
            return False
        return self.bound != 0 if self.relation == "=" else self.bound <= 0 if self.relation == "<" else self.bound < 0


def row_for(terms: Terms, literal: int) -> Row | None:
    """Return what a true term literal says, if it is an inequality or an equation between numbers."""
    atom = terms.by_id[abs(literal)]
    if atom.operator in COMPARISONS:
        relation = "<" if (atom.operator in (LESS, GREATER)) == (literal > 0) else "<="
    elif atom.operator == EQUAL and literal > 0 and atom.arguments[0].sort in (INT, REAL):
        relation = "="
    else:
        return None
    coefficients, constant = row_of(terms, literal)
    return Row(coefficients, relation, -constant)


def add_rows(summands: Iterable[tuple[Row, Number]]) -> Row:
    coefficients: dict[Term, Number] = {}
    bound: Number = 0
    relations = set()
    for row, multiplier in summands:
        for unknown, each in row.coefficients.items():
            coefficients[unknown] = coefficients.get(unknown, 0) + multiplier * each
        bound += multiplier * row.bound
        relations.add(row.relation)
    relation = "<" if "<" in relations else "=" if relations == {"="} else "<="
    return Row({unknown: plain(each) for unknown, each in coefficients.items() if each}, relation, plain(bound))


def conjuncts(terms: Terms, literal: int) -> list[int]:
    """Return the term literals, none of them a conjunction, that together say what a literal says."""
    found, seen, pending = [], set(), [literal]
    while pending:
        literal = pending.pop()
        if literal in seen:
            continue
        seen.add(literal)
        term = terms.by_id[abs(literal)]
        if term.operator in (AND, OR) and len(term.arguments) == 1:
            pending.append(term.arguments[0].literal * (1 if literal > 0 else -1))
        elif term.operator == AND and literal > 0:
            pending += [part.literal for part in reversed(term.arguments)]
        elif term.operator in (OR, IMPLIES) and literal < 0:
            *earlier, last = term.arguments
            sign = 1 if term.operator == IMPLIES else -1
            pending += [-last.literal, *[sign * part.literal for part in reversed(earlier)]]
        else:
            found.append(literal)
    return found
