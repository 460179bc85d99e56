"""A linear program in SMT-LIB.

Each row keeps the scale and orientation that it was written in, and each side of a range or bound is an assertion of
its own, so that a Farkas multiplier belongs to one inequality of the user's file.
"""

from __future__ import annotations

from prover.formats.linear.model import Column, LinearProgram, OrderedSet, ProgramObjective, ProgramRow, Terms
from prover.formats.translating.builder import Translation, TranslationBuilder, apply, combine
from prover.formats.translating.numbers import infix_number, smtlib_number
from prover.terms.numbers import Number

OBJECTIVE_NOTE = "the objective is ignored: only the feasibility of the constraints is decided"


def translate_program(program: LinearProgram, optimising: bool = False) -> Translation:
    return Emitter(program).run(optimising)


class Emitter:
    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        names = [*program.columns, *(row.name for row in program.rows), *(group.name for group in program.sets)]
        self.builder = TranslationBuilder(names)
        self.symbols = {name: self.declare(column) for name, column in program.columns.items()}
        self.uses_reals = not all(column.integer for column in program.columns.values())

    def declare(self, column: Column) -> str:
        """Return the term for its value."""
        return self.builder.declare(column.name, "Int" if column.integer else "Real")

    def run(self, optimising: bool) -> Translation:
        for position, row in enumerate(self.program.rows, 1):
            self.add_row(row, row.name or f"c{position}")
        for column in self.program.columns.values():
            if column.semicontinuous:
                self.add_semicontinuous(column)
            else:
                self.add_bounds(column)
        for position, group in enumerate(self.program.sets, 1):
            self.add_ordered_set(group, group.name or f"sos{position}")
        warnings = self.program.warnings
        if optimising:
            warnings += self.add_objective(self.program.objective or ProgramObjective("", 0))
        uses_integers = any(column.integer for column in self.program.columns.values())
        logic = "QF_LRA" if not uses_integers else "QF_LIRA" if self.uses_reals else "QF_LIA"
        notes = [OBJECTIVE_NOTE] if self.program.objective and not optimising else []
        return self.builder.finish(logic, notes + self.program.notes, warnings=warnings)

    def add_objective(self, objective: ProgramObjective) -> list[str]:
        """State it, and return its warnings."""
        self.builder.optimise("maximize" if objective.maximise else "minimize", self.sum(objective.terms, 0)[0])
        return objective.warnings

    def add_row(self, row: ProgramRow, name: str) -> None:
        ranged = len(row.sides) > 1
        for relation, value in row.sides:
            formula = self.compare(row.terms, relation, value)
            text = f"{_infix_sum(row.terms)} {relation} {infix_number(value)}"
            if row.condition:
                column, state = row.condition
                pair = [self.compare([(1, column)], "=", state), formula]
                formula = apply("=" if row.arrow == "<->" else "=>", pair[::-1] if row.arrow == "<-" else pair)
                text = f"{column.name} = {state} {row.arrow} {text}"
            label = f"{name}.{'upper' if relation == '<=' else 'lower'}" if ranged else name
            self.builder.require(formula, label, text, row.line, as_written=label == row.name)

    def add_bounds(self, column: Column) -> None:
        bounds = [("lower", ">=", column.lower, column.lower_line), ("upper", "<=", column.upper, column.upper_line)]
        if column.lower == column.upper:
            bounds = [("fixed", "=", column.upper, column.upper_line)]
        for kind, relation, value, line in bounds:
            if value is not None:
                formula = self.compare([(1, column)], relation, value)
                text = f"{column.name} {relation} {infix_number(value)}"
                self.builder.require(formula, f"{column.name}.{kind}", text, line, as_written=False)

    def add_semicontinuous(self, column: Column) -> None:
        bounds = ((">=", column.lower), ("<=", column.upper))
        sides = [(relation, value) for relation, value in bounds if value is not None]
        if sides:
            within = combine("and", [self.compare([(1, column)], *side) for side in sides])
            text = " and ".join(f"{column.name} {relation} {infix_number(value)}" for relation, value in sides)
            formula = apply("or", [self.is_zero(column), within])
            label, line = f"{column.name}.semicontinuous", max(column.lower_line, column.upper_line)
            self.builder.require(formula, label, f"{column.name} = 0 or ({text})", line, as_written=False)

    def add_ordered_set(self, group: OrderedSet, name: str) -> None:
        """Each member is zero unless all are that stand `width` or more places before it. Linear in size."""
        members = sorted(group.weights, key=group.weights.__getitem__)
        earlier = self.builder.fresh_symbol("earlier_are_zero")
        openings = []
        for place, (behind, member) in enumerate(zip(members, members[group.width :], strict=False)):
            prefix = apply("and", [earlier, self.is_zero(behind)]) if place else self.is_zero(behind)
            openings.append(f"(let (({earlier} {prefix})) (and (or {earlier} {self.is_zero(member)}) ")
        formula = "".join(openings) + "true" + "))" * len(openings)
        allowed = "one" if group.width == 1 else "two neighbours"
        text = f"at most {allowed} of {', '.join(member.name for member in members)} may be non-zero"
        self.builder.require(formula, name, text, group.line, as_written=name == group.name)

    def is_zero(self, column: Column) -> str:
        return self.compare([(1, column)], "=", 0)

    def compare(self, terms: Terms, relation: str, value: Number) -> str:
        total, real = self.sum(terms, value)
        return apply(relation, [total, smtlib_number(value, real)])

    def sum(self, terms: Terms, beside: Number) -> tuple[str, bool]:
        """Return it, and whether it is over Real: unless every column and number is integral, and the one beside it."""
        real = beside.denominator != 1 or any(
            factor.denominator != 1 or (column and not column.integer) for factor, column in terms
        )
        self.uses_reals |= real
        return combine("+", [self.summand(factor, column, real) for factor, column in terms or [(0, None)]]), real

    def summand(self, factor: Number, column: Column | None, real: bool) -> str:
        if column is None:
            return smtlib_number(factor, real)
        symbol = self.symbols[column.name]
        if real and column.integer:
            symbol = f"(to_real {symbol})"
        if factor == 1:
            return symbol
        return f"(- {symbol})" if factor == -1 else f"(* {smtlib_number(factor, real)} {symbol})"


def _infix_sum(terms: Terms) -> str:
    parts: list[str] = []
    for factor, column in terms:
        number = infix_number(factor)
        size = number.removeprefix("-")
        term = size if column is None else column.name if size == "1" else f"{size} {column.name}"
        if parts:
            parts.append(f"+ {term}" if size == number else f"- {term}")
        else:
            parts.append(term if size == number else f"-{term}")
    return " ".join(parts) or "0"
