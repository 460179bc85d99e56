"""OPB and WBO of the Pseudo-Boolean Competitions, as a linear program in variables that are 0 or 1.

A product of literals becomes a variable of its own, with the rows that make it their conjunction. A soft constraint
gets a variable that must be 1 for it to be broken, and the objective adds up the costs of those.
"""

from __future__ import annotations

import re

from prover.errors import InputError
from prover.formats.linear.clausal import ClausalTranslator, is_mostly_logic
from prover.formats.linear.emit import Emitter
from prover.formats.linear.model import Column, LinearProgram, ProgramObjective, ProgramRow, Terms
from prover.formats.source import Source
from prover.formats.translating.builder import Translation
from prover.terms.numbers import parse_digits

TOKEN = re.compile(
    r"""^[ \t]*\*.*
    | (?P<heading>(?:min|max|soft)[ \t]*:)
    | (?P<number>(?:[+-][ \t]*)?[0-9]{1,999}(?![0-9.]|[eE][+-]?[0-9]))(?:[ \t]*\*)?
    | (?P<literal>~?[A-Za-z_][A-Za-z0-9_]*)
    | (?P<relation>[<>]?=)
    | (?P<mark>[;\[\]])
    | (?P<other>[^\s;]+)
    | (?P<end>\Z)""",
    re.MULTILINE | re.VERBOSE,
)
HEADER = re.compile(r"\s*\*\s*#variable=\s*([0-9]{1,9})\s+#constraint=\s*([0-9]{1,9})")
MOST_UNUSED_VARIABLES = 1_000_000  # a header can claim billions


def translate_opb(source: Source) -> Translation:
    program = _Reader(source).run()
    translator = ClausalTranslator if is_mostly_logic(program) else Emitter
    return translator(program).run(optimising=program.objective is not None)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.program = source, LinearProgram()
        self._tokens = (token for token in TOKEN.finditer(source.text) if token.lastgroup)
        self.token, self.line = next(self._tokens), 1
        self.line += source.text.count("\n", 0, self.token.start())
        self.costs: Terms | None = None  # of the soft constraints, in WBO
        self.count = 0  # of constraints

    def run(self) -> LinearProgram:
        if self.token.lastgroup == "end" and not HEADER.match(self.source.text):
            raise InputError("there is neither an objective nor a constraint", path=self.source.path)
        top = self.read_heading() if self.token.lastgroup == "heading" else None
        while self.token.lastgroup != "end":
            self.read_constraint()
        if top is not None and self.costs is not None:
            self.add_row("top", 1, self.costs, "<=", top - 1)
        if header := HEADER.match(self.source.text):
            self.apply_header(int(header[1]), int(header[2]))
        return self.program

    def take(self, kind: str, wanted: str, text: str = "") -> str:
        token = self.token
        if token.lastgroup != kind or (text and token[kind] != text):
            found = "the end of the file" if token.lastgroup == "end" else repr(token[0][:30])
            raise self.source.error(f"expected {wanted}, but found {found}", token.start())
        self.token = next(self._tokens)
        self.line += self.source.text.count("\n", token.start(), self.token.start())
        return token[kind]

    def number(self) -> int:
        text = self.take("number", "a whole number")
        return (-1 if text[0] == "-" else 1) * parse_digits(text.lstrip("+- \t"))

    def read_heading(self) -> int | None:
        """Read the objective, or else the line of WBO, and return the cost that this forbids, if it has one."""
        objective = self.program.objective = ProgramObjective("", self.line)
        heading, top = self.take("heading", ""), None
        if heading.startswith("soft"):
            self.costs = objective.terms
            top = self.number() if self.token.lastgroup == "number" else None
        else:
            objective.terms, objective.maximise = self.read_sum(), heading.startswith("max")
        self.take("mark", "a coefficient or ';'", ";")
        return top

    def read_constraint(self) -> None:
        self.count += 1
        line, condition = self.line, None
        if self.token[0] == "[" and self.costs is not None:
            self.take("mark", "")
            condition = (self.variable(f"c{self.count}.broken"), 0)
            self.costs.append((self.number(), condition[0]))
            self.take("mark", "']'", "]")
        terms = self.read_sum()
        relation = self.take("relation", "a coefficient, '>=' or '='")
        self.add_row(f"c{self.count}", line, terms, relation, self.number()).condition = condition
        self.take("mark", "';'", ";")

    def read_sum(self) -> Terms:
        terms: Terms = []
        while self.token.lastgroup == "number":
            factor, literals = self.number(), [self.take("literal", "a variable")]
            while self.token.lastgroup == "literal":
                literals.append(self.take("literal", ""))
            terms += self.times(factor, literals[0]) if len(literals) == 1 else [(factor, self.product(literals))]
        return terms

    def times(self, factor: int, literal: str) -> Terms:
        column = self.variable(literal.removeprefix("~"))
        return [(factor, None), (-factor, column)] if literal[0] == "~" else [(factor, column)]

    def product(self, literals: list[str]) -> Column:
        literals = sorted(set(literals))
        name = f"({'*'.join(literals)})"
        if name not in self.program.columns:
            negated = [self.times(-1, literal) for literal in literals]
            product: Terms = [(1, self.variable(name))]
            for literal, terms in zip(literals, negated, strict=True):
                self.add_row(f"{name}.{literal}", self.line, product + terms, "<=", 0)
            everything = product + [term for terms in negated for term in terms]
            self.add_row(f"{name}.all", self.line, everything, ">=", 1 - len(literals))
        return self.program.columns[name]

    def variable(self, name: str) -> Column:
        column = self.program.column(name, self.line)
        if not column.integer:
            self.program.make_binary(column, self.line)
        return column

    def add_row(self, name: str, line: int, terms: Terms, relation: str, value: int) -> ProgramRow:
        row = ProgramRow(name, line)
        row.terms, row.sides = terms, [(relation, value)]  # however large, no number stands for infinity here
        self.program.rows.append(row)
        return row

    def apply_header(self, variables: int, constraints: int) -> None:
        """Declare the variables that it counts and nothing mentions, since an answer must list them."""
        if constraints != self.count:
            self.program.warn(f"the header declares {constraints} constraints, but the file has {self.count}")
        names = [name for name in self.program.columns if name.isidentifier()]
        if all(re.fullmatch("x[0-9]+", name) for name in names) and variables - len(names) <= MOST_UNUSED_VARIABLES:
            for number in range(1, variables + 1):
                self.variable(f"x{number}")
