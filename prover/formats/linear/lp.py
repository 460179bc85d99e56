"""Reads the CPLEX LP format. The tree of its grammar has a fixed depth, however long the sums are."""

from __future__ import annotations

from prover.errors import InputError
from prover.formats.linear.lp_tokens import tokenize
from prover.formats.linear.model import (
    INFINITE_LIMIT,
    Column,
    LinearProgram,
    OrderedSet,
    ProgramObjective,
    ProgramRow,
    Side,
    Terms,
)
from prover.formats.source import Source
from prover.formats.translating.builder import list_names
from prover.formats.translating.numbers import read_decimal
from prover.formats.translating.parsing import Token, expectation, parse
from prover.terms.numbers import Number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

WORDING = {
    "OBJECTIVE": "'Minimize' or 'Maximize'",
    "SIGN": "'+' or '-'",
    "NUMBER": "a number",
    "NAME": "a variable",
    "RELATION": "a relation (<=, >=, =)",
    "FREE": "'free'",
    "SET_TYPE": "'S1::' or 'S2::'",
    "SUBJECT_TO": "a section such as 'Subject To', 'Bounds' or 'End'",
}
MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}


class ParseTree:
    __slots__ = ("children", "rule")

    def __init__(self, rule: str, children: list[Any]) -> None:
        self.rule, self.children = rule, children


def read_lp(source: Source) -> LinearProgram:
    program = LinearProgram()
    return _Reader(source, program).read(
        parse("linear/lp.lark", tokenize(source, program), ParseTree, _complain, source)
    )


def _complain(token: Token, expected: set[str]) -> str:
    return expectation([wording for kind, wording in WORDING.items() if kind in expected], token)


def _relation(token: Token) -> str:
    """The format has no strict relations: `<` means `<=`."""
    return "<=" if "<" in token or token == "≤" else ">=" if ">" in token or token == "≥" else "="


def _label(token: Token) -> str:
    return token[:-1].rstrip()


def _first_token(node: Any) -> Token:
    while not isinstance(node, Token):
        node = node.children[0]
    return node


def _is_negative(tree: ParseTree) -> bool:
    return tree.children[0] in ("-", "−")


def _has_variables(tree: ParseTree) -> bool:
    return any(_first_token(child).kind == "NAME" for child in tree.children)


class _Reader:
    def __init__(self, source: Source, program: LinearProgram) -> None:
        self.source, self.program = source, program
        self.binaries: list[tuple[Column, int]] = []
        self.used: set[str] = set()  # in the objective or a row

    def read(self, tree: Any) -> LinearProgram:
        sections = [child for child in tree.children if isinstance(child, ParseTree)]
        if not sections:
            raise InputError("an LP file opens with 'Minimize', 'Maximize' or 'Subject To'", path=self.source.path)
        if isinstance(tree.children[-1], ParseTree):
            self.program.warn("the file has no 'End' line, so it may be cut short")
        for section in sections:
            self.read_section(section.rule, section.children[0], section.children[1:])
        for column, line in self.binaries:
            self.program.make_binary(column, line)
        columns = self.program.columns.values()
        crossed = [c.name for c in columns if c.upper is not None and c.upper < 0 and not c.lower_given]
        if crossed:
            self.program.note(f"the lower bound stays 0 despite a negative upper bound: {list_names(crossed)}")
        self.doubt_unused_names()
        return self.program

    def doubt_unused_names(self) -> None:
        """`General x, y` is about a variable `x,`, and `X <= 4` is not about `x`."""
        used = {name.casefold() for name in self.used}
        for name, column in self.program.columns.items():
            if name not in self.used and name.casefold().replace(";", ",").partition(",")[0] in used:
                cause = "a name that is in no row resembles one that is: names are case-sensitive, and may hold commas"
                self.program.warn(cause, f"'{name}'", column.line)

    def read_section(self, kind: str, heading: Token, items: list[Any]) -> None:
        if kind == "cuts":
            self.program.note("user cuts are ignored")
        elif kind == "objective":
            self.read_objective(heading, items)
        else:
            for item in items:
                self.read_item(kind, item)

    def read_objective(self, heading: Token, parts: list[Any]) -> None:
        name = _label(parts[0]) if parts and isinstance(parts[0], Token) else ""
        objective = self.program.objective = ProgramObjective(name, heading.line)
        objective.maximise = heading.lower().startswith("max")
        if parts and isinstance(parts[-1], ParseTree):
            objective.terms = self.terms(parts[-1])
            objective.quadratic = any(token.kind == "QUADRATIC" for token in parts[-1].children)

    def read_item(self, kind: str, item: Any) -> None:
        if kind == "rows":
            self.read_row(item.children)
        elif kind == "bounds":
            self.read_bound(item.children)
        elif kind == "sets":
            self.read_set_item(item)
        elif kind == "semis":
            self.column(item).semicontinuous = True
        elif kind == "binaries":
            self.binaries.append((self.column(item), item.line))
        else:
            self.column(item).integer = True

    def read_row(self, parts: list[Any]) -> None:
        first = _first_token(parts[0])
        row = ProgramRow(_label(first) if first.kind == "LABEL" else "", first.line)
        comparisons = [part for part in parts if isinstance(part, ParseTree)]
        if len(comparisons) == 2:
            row.condition, row.arrow = self.read_condition(comparisons[0]), str(parts[-2])
        row.terms, sides = self.read_comparison(comparisons[-1].children)
        self.program.add_row(row, sides)
        if row.arrow != "->" and len(row.sides) != 1:
            raise self.error(f"after '{row.arrow}' comes a row with one finite side", comparisons[-1])
        if any(column is None and factor for factor, column in row.terms):
            cause = (
                "a constant beside the variables is added to them, though other solvers drop it or take it for a name"
            )
            self.program.warn(cause, row.name, row.line)

    def read_condition(self, comparison: Any) -> tuple[Column, Number]:
        match self.read_comparison(comparison.children):
            case [(1, Column() as column)], [("=", state)] if state in (0, 1):
                return column, state
        raise self.error("the condition of an indicator constraint reads 'variable = 0' or 'variable = 1'", comparison)

    def read_comparison(self, parts: list[Any]) -> tuple[Terms, list[Side]]:
        if len(parts) == 5:
            if _relation(parts[1]) != _relation(parts[3]) or _relation(parts[1]) == "=":
                raise self.error("a range reads 'low <= sum <= high', and each row begins on a new line", parts[3])
            sides = self.sides(MIRRORED[_relation(parts[1])], parts[0]) + self.sides(_relation(parts[3]), parts[4])
            return self.terms(parts[2]), sides
        if len(parts) == 3 and _has_variables(parts[2]) and not _has_variables(parts[0]):
            return self.terms(parts[2]), self.sides(MIRRORED[_relation(parts[1])], parts[0])
        if len(parts) == 4:
            raise self.error("expected a number or a variable before this relation", parts[0])
        return self.terms(parts[0]) if len(parts) == 3 else [], self.sides(_relation(parts[-2]), parts[-1])

    def terms(self, tree: Any) -> Terms:
        terms: Terms = []
        sign, previous = 1, ""
        for token in tree.children:
            if token.kind == "SIGN":
                sign = sign if token == "+" else -sign
            elif token.kind == "INFINITY":
                raise self.error("infinity can only be a bound or a right-hand side", token)
            elif token.kind == "NUMBER":
                terms.append((sign * self.number(token), None))
                sign = 1
            else:
                if token.kind == "NAME":
                    terms.append((terms.pop()[0] if previous == "NUMBER" else sign, self.column(token)))
                    self.used.add(token)
                sign = 1
            previous = token.kind
        return terms

    def sides(self, relation: str, tree: Any) -> list[Side]:
        value = self.limit(relation, tree)
        return [] if value is None else [(relation, value)]

    def limit(self, relation: str, tree: Any) -> Number | None:
        """The number that stands to the right of the relation; None for an infinity that excludes nothing."""
        *signs, last = tree.children
        if last.kind == "NAME" or any(token.kind != "SIGN" for token in signs):
            raise self.error("expected one number here: an LP row has all its variables on one side", tree)
        if last.kind == "NUMBER":
            return -self.number(last) if _is_negative(tree) else self.number(last)
        if relation != (">=" if _is_negative(tree) else "<="):
            raise self.error(INFINITE_LIMIT, tree)
        return None

    def read_bound(self, parts: list[Any]) -> None:
        if parts[1].kind == "FREE":
            self.set_bound(parts[0], ">=", None)
            if self.column(parts[0]).upper is not None:
                cause = "'free' keeps an earlier upper bound, as in CBC, Gurobi and SCIP; CPLEX, HiGHS and GLPK drop it"
                self.program.warn(cause, parts[0], parts[0].line)
            return
        if isinstance(parts[0], ParseTree):
            if len(parts) == 5 and (_relation(parts[1]) != _relation(parts[3]) or _relation(parts[1]) == "="):
                raise self.error("two bounds read 'low <= variable <= high'", parts[3])
            relation = MIRRORED[_relation(parts[1])]
            self.set_bound(parts[2], relation, self.limit(relation, parts[0]))
            parts = parts[2:]
        if len(parts) == 3:
            relation = _relation(parts[1])
            self.set_bound(parts[0], relation, self.limit(relation, parts[2]))

    def set_bound(self, name: Token, relation: str, value: Number | None) -> None:
        self.program.set_bound(self.column(name), relation, value, name.line)

    def read_set_item(self, item: Any) -> None:
        first, last = item.children[0], item.children[-1]
        if item.rule == "set_start":
            name = _label(first) if first.kind == "LABEL" else ""
            self.program.sets.append(OrderedSet(name, first.line, width=int(last[1])))
            return
        if not self.program.sets:
            raise self.error("expected 'S1::' or 'S2::' before the members of a set", first)
        weight = self.limit("=", last) or 0
        self.program.add_member(self.program.column(_label(first), first.line), weight, first.line)

    def column(self, name: Token) -> Column:
        return self.program.column(str(name), name.line)

    def number(self, token: Token) -> Number:
        try:
            return read_decimal(str(token))
        except OverflowError as error:
            raise self.error(str(error), token) from None

    def error(self, cause: str, node: Any) -> InputError:
        return self.source.error(cause, _first_token(node).start)
