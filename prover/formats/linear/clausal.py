"""A pseudo-Boolean problem that is mostly logic, in SMT-LIB over Booleans, so that the search has its clauses."""

from __future__ import annotations

from prover.formats.linear.emit import Emitter
from prover.formats.linear.model import Column, LinearProgram, Terms
from prover.formats.translating.builder import combine
from prover.terms.numbers import Number, magnitude

Clause = list[tuple[Column, bool]]  # each variable, and whether it is the positive literal


def is_mostly_logic(program: LinearProgram) -> bool:
    """Whether long clauses with both signs, as gates give them, outnumber the rows that are no clauses."""
    clauses = [_as_clause(row.terms, *row.sides[0]) for row in program.rows]
    gates = [each for each in clauses if each and len(each) > 2 and len({sign for _, sign in each}) == 2]
    return len(gates) > clauses.count(None)


class ClausalTranslator(Emitter):
    """For a program whose columns are all 0 or 1. In a sum, the Boolean x counts as `(ite x 1 0)`."""

    def declare(self, column: Column) -> str:
        return f"(ite {self.builder.declare(column.name, 'Bool')} 1 0)"

    def add_bounds(self, column: Column) -> None:
        pass

    def compare(self, terms: Terms, relation: str, value: Number) -> str:
        if not (clause := _as_clause(terms, relation, value)):
            return super().compare(terms, relation, value)
        atoms = [
            (self.symbols[column.name].removeprefix("(ite ").removesuffix(" 1 0)"), sign) for column, sign in clause
        ]
        return combine("or", [atom if sign else f"(not {atom})" for atom, sign in atoms])


def _as_clause(terms: Terms, relation: str, value: Number) -> Clause | None:
    """Return the literals, if the inequality is false when they all are, and any one of them makes it true."""
    turn = -1 if relation == "<=" else 1
    factors: dict[Column | None, Number] = {}
    for factor, column in terms:
        factors[column] = factors.get(column, 0) + turn * factor
    lack = turn * value - factors.pop(None, 0) - sum(min(factor, 0) for factor in factors.values())
    if relation == "=" or not 0 < lack <= min(map(magnitude, factors.values()), default=0):
        return None
    return [(column, factor > 0) for column, factor in factors.items() if column]
