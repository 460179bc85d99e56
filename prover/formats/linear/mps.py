"""Reads MPS, free and fixed.

A file is read as free MPS, with fields separated by spaces. One that makes no sense that way, as when names hold
spaces, is read by the fixed columns. Every name is checked against those declared, so the wrong layout fails.
"""

from __future__ import annotations

import re

from prover.errors import InputError
from prover.formats.linear.model import (
    HUGE,
    INFINITE,
    INFINITE_LIMIT,
    Column,
    LinearProgram,
    OrderedSet,
    ProgramObjective,
    ProgramRow,
    Side,
)
from prover.formats.source import Source
from prover.formats.translating.builder import list_names
from prover.formats.translating.numbers import DECIMAL_COMMA, read_decimal
from prover.terms.numbers import Number, magnitude

FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
FIXED_GAPS = ((0, 1), (3, 4), (12, 14), (22, 24), (36, 39), (47, 49), (61, 72))
NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?")
INFINITY = re.compile(r"[+-]?inf(?:inity)?", re.IGNORECASE)

QUADRATIC_SECTIONS = ("QUADOBJ", "QMATRIX", "QSECTION")
OBJECTIVE_SECTIONS = ("OBJSENSE", "OBJSENS", "OBJNAME", *QUADRATIC_SECTIONS)
NON_LINEAR_SECTIONS = ("QCMATRIX", "CSECTION")
ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
DATA_SECTIONS = (*ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS", "SOS", "INDICATORS", "ENDATA")
SENSE = re.compile(r"(?:min|max)(?:imi[sz]e|imum)?", re.IGNORECASE)
RELATIONS = {"L": "<=", "G": ">=", "E": "="}
BOUND_TYPES = {">=": ("LO", "LI", "FX", "FR", "MI"), "<=": ("UP", "UI", "FX", "FR", "PL", "SC", "SI")}
BOUNDS_WITH_VALUE = ("LO", "UP", "FX", "LI", "UI", "SC", "SI")
BOUNDS_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")


def read_mps(source: Source) -> LinearProgram:
    try:
        return _Reader(source, fixed=False).read()
    except InputError as as_free:
        try:
            return _Reader(source, fixed=True).read()
        except InputError as as_fixed:
            raise (as_fixed if as_fixed.line > as_free.line else as_free) from None


def _sides(kind: str, value: Number, span: Number | None) -> list[Side]:
    """What a row of kind L, G or E requires, given its right-hand side and its entry under RANGES."""
    if span is None:
        return [(RELATIONS[kind], value)]
    if span == 0:
        return [("=", value)]
    upwards = kind == "G" or (kind == "E" and span > 0)
    span = magnitude(span)
    start = 0 if span >= HUGE else value  # a span that stands for infinity gives a side that does
    return [(">=", value), ("<=", start + span)] if upwards else [(">=", start - span), ("<=", value)]


class _Reader:
    def __init__(self, source: Source, fixed: bool) -> None:
        self.source = source
        self.fixed = fixed
        self.program = LinearProgram()
        self.line = ""
        self.line_number = 0
        self.section = ""
        self.rows: dict[str, ProgramRow] = {}
        self.kinds: dict[str, str] = {}  # N for a row that constrains nothing
        self.entries: set[tuple[str, str]] = set()
        self.vectors: dict[str, dict[str, Number]] = {"RHS": {}, "RANGES": {}}
        self.vector_names: dict[str, str] = {}
        self.last_column = ""
        self.within_markers = False
        self.objective = ProgramObjective("", 0)
        self.sense_given = False
        self.weighted = False  # whether the members of the latest set have weights

    def read(self) -> LinearProgram:
        for number, line in enumerate(self.source.text.rstrip("\x1a\n").split("\n"), 1):
            self.line, self.line_number = line, number
            words = line.split()
            if not words or line.startswith("*"):
                continue
            if self.section == "ENDATA":
                self.program.warn("the text after ENDATA is ignored", "", number)
                break
            if not self.read_heading(words):
                self.read_record(self.fixed_fields() if self.fixed else words)
        if self.section != "ENDATA":
            raise self.error("the file ends with no ENDATA line, so it may be cut short")
        return self.finish()

    def read_heading(self, words: list[str]) -> bool:
        keyword = words[0].upper()
        if self.section and self.line[0].isspace():
            is_member = self.section == "SOS" and words[0] in self.program.columns
            if len(words) > 1 or keyword not in DATA_SECTIONS or is_member:
                return False
        if keyword in NON_LINEAR_SECTIONS or (keyword == "QSECTION" and self.kinds.get(words[-1], "N") != "N"):
            raise self.error("non-linear term: quadratic and conic constraints are not supported", words[0])
        if keyword in OBJECTIVE_SECTIONS and len(words) <= 2:
            self.section = keyword
            self.read_record(words[1:])
            return True
        has_level = keyword == "LAZYCONS" and len(words) == 2 and words[1].isdigit()
        if (keyword == "NAME" and not self.rows) or (keyword in DATA_SECTIONS and len(words) == 1) or has_level:
            self.section = keyword
            return True
        if len(words) == 1 and not SENSE.fullmatch(keyword) and self.section != "OBJNAME":
            raise self.error(f"unknown or unsupported section '{words[0]}'", words[0])
        return False

    def fixed_fields(self) -> list[str]:
        """The fields that are not blank. A blank column name repeats the one before."""
        line = self.line
        for start in (14, 39):
            if line[start : start + 1] == "$" and line[start : start + 8].rstrip() not in self.rows:
                line = line[:start]
        if self.section in OBJECTIVE_SECTIONS:
            return [line.strip()]
        if any(line[start:end].strip() for start, end in FIXED_GAPS):
            raise self.error("this line does not keep to the columns of fixed MPS, as the lines before it do")
        fields = [line[start:end].strip() for start, end in FIXED_FIELDS]
        if self.section == "COLUMNS" and not fields[1]:
            fields[1] = self.last_column
        return [field for field in fields if field]

    def read_record(self, fields: list[str]) -> None:
        for place, field in enumerate(fields if "$" in self.line else ()):
            if place > 1 and field[0] == "$" and field not in self.rows and field not in self.program.columns:
                fields = fields[:place]  # a comment
                break
        if not fields:
            return
        if self.section == "COLUMNS":
            self.read_column(fields)
        elif self.section in OBJECTIVE_SECTIONS:
            self.read_objective_record(fields[0])
        elif self.section in ROW_SECTIONS:
            self.read_row(fields)
        elif self.section in self.vectors:
            self.read_vector(fields)
        elif self.section == "BOUNDS":
            self.read_bound(fields)
        elif self.section == "SOS":
            self.read_set_record(fields)
        elif self.section == "INDICATORS":
            self.read_indicator(fields)
        else:
            raise self.error("expected the heading ROWS", fields[0])

    def read_objective_record(self, field: str) -> None:
        if self.section in QUADRATIC_SECTIONS:
            self.objective.quadratic = True
        elif self.section == "OBJNAME":
            self.objective.name = field
        elif SENSE.fullmatch(field):
            self.objective.maximise, self.sense_given = field.upper().startswith("MAX"), True
        else:
            raise self.error(f"expected MIN or MAX, but found '{field}'", field)

    def read_row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise self.error("expected a row's type (N, L, G or E) and its name", fields[0])
        kind, name = fields[0].upper(), fields[1]
        if name in self.rows:
            raise self.error(f"the row '{name}' is already declared on line {self.rows[name].line}", name)
        if self.section == "USERCUTS":
            self.program.note("user cuts are ignored")
            kind = "N"
        elif kind == "N":
            self.objective.name = self.objective.name or name
        self.rows[name] = ProgramRow(name, self.line_number)
        self.kinds[name] = kind

    def read_column(self, fields: list[str]) -> None:
        if len(fields) >= 3 and fields[-2].strip("'\"").upper() == "MARKER" and fields[-2] not in self.rows:
            marker = fields[-1].strip("'\"").upper()
            if marker not in ("INTORG", "INTEND"):
                raise self.error(f"expected the marker 'INTORG' or 'INTEND', but found {fields[-1]}", fields[-1])
            self.within_markers = marker == "INTORG"
            return
        if len(fields) not in (3, 5):
            raise self.error("expected a column's name, then one or two pairs of a row's name and a number", fields[0])
        self.last_column = fields[0]
        column = self.program.column(fields[0], self.line_number)
        column.integer |= self.within_markers
        for name, number in zip(fields[1::2], fields[2::2], strict=True):
            if (column.name, name) in self.entries:
                raise self.error(f"the column '{column.name}' has two entries for the row '{name}'", name)
            self.entries.add((column.name, name))
            self.row(name).terms.append((self.number(number), column))

    def read_vector(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise self.error("expected a set's name, then one or two pairs of a row's name and a number", fields[0])
        vector_name = fields.pop(0) if len(fields) % 2 else ""
        pairs = [(self.row(name), self.entry(name, text)) for name, text in zip(fields[::2], fields[1::2], strict=True)]
        if self.is_first_vector(vector_name):
            for row, value in pairs:
                if row.name in self.vectors[self.section]:
                    raise self.error(f"the row '{row.name}' has two entries under {self.section}", row.name)
                self.vectors[self.section][row.name] = value

    def entry(self, row: str, text: str) -> Number:
        """A right-hand side or a range, either of which may be infinite."""
        if not INFINITY.fullmatch(text):
            return self.number(text)
        negative = text.startswith("-")
        if self.section == "RHS" and self.kinds[row] != ("G" if negative else "L") and self.kinds[row] != "N":
            raise self.error(INFINITE_LIMIT, text)
        return -INFINITE if negative else INFINITE

    def is_first_vector(self, name: str) -> bool:
        """A section may offer several named alternatives, of which the first counts. A blank name continues it."""
        if name and self.vector_names.setdefault(self.section, name) != name:
            cause = f"under {self.section} only the first set is used, though some solvers use all. Ignored"
            self.program.warn(cause, name, self.line_number)
            return False
        return True

    def read_bound(self, fields: list[str]) -> None:
        kind, rest = fields[0].upper(), fields[1:]
        if kind not in BOUNDS_WITH_VALUE + BOUNDS_WITHOUT_VALUE:
            kinds = ", ".join(BOUNDS_WITH_VALUE + BOUNDS_WITHOUT_VALUE)
            raise self.error(f"expected a bound type ({kinds}), but found '{fields[0]}'", fields[0])
        needs_value = kind in BOUNDS_WITH_VALUE and kind not in ("SC", "SI")
        has_value = len(rest) == 3 or (len(rest) == 2 and rest[1] not in self.program.columns)
        has_value |= needs_value and len(rest) == 2 and rest[0] in self.program.columns
        if not 1 <= len(rest) <= 3 or (needs_value and not has_value):
            raise self.error("expected a bound's type, its set's name, a column's name and a number", fields[0])
        if len(rest) == 2 and has_value and not NUMBER.fullmatch(rest[1]) and rest[0] not in self.program.columns:
            has_value = False  # it is the column's name that is wrong
        number = rest.pop() if has_value else "inf"
        column = self.column(rest.pop())
        value = self.bound_value(kind, number) if kind in BOUNDS_WITH_VALUE else None
        if self.is_first_vector(rest[0] if rest else ""):
            self.set_bound(kind, column, value)

    def bound_value(self, kind: str, text: str) -> Number | None:
        if not INFINITY.fullmatch(text):
            return self.number(text)
        if kind == "FX" or text.startswith("-") != (kind in ("LO", "LI")):
            raise self.error(INFINITE_LIMIT, text)
        return None

    def set_bound(self, kind: str, column: Column, value: Number | None) -> None:
        column.integer |= kind in ("LI", "UI", "SI")
        column.semicontinuous |= kind in ("SC", "SI")
        if kind == "BV":
            self.program.make_binary(column, self.line_number)
            return
        earlier = [(">=", column.lower_given, column.lower), ("<=", column.upper_given, column.upper)]
        for relation, given, old in earlier:
            if kind in BOUND_TYPES[relation]:
                self.program.set_bound(column, relation, value, self.line_number)
                if given and old != value:
                    cause = "of two bounds on one side the later is used, as in SCIP; HiGHS and Gurobi use the earlier"
                    self.program.warn(cause, column.name, self.line_number)
        if kind in ("SC", "SI") and value == 0:
            cause = "a semi-continuous bound of 0 is read as 0, though CBC takes it for no bound"
            self.program.warn(cause, column.name, self.line_number)

    def read_set_record(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        is_member = fields[0] in self.program.columns and len(fields) <= 2 and bool(self.program.sets)
        if kind in ("S1", "S2") and not (is_member and (len(fields) == 1 or NUMBER.fullmatch(fields[1]))):
            names = [field for field in fields[1:] if field != "SOS"]
            self.program.sets.append(OrderedSet(names[0] if names else "", self.line_number, width=int(kind[1])))
            return
        if ":" in fields[-1] and fields[-1] not in self.program.columns:
            fields = fields[:-1] + fields[-1].rsplit(":", 1)
        if not self.program.sets or len(fields) > 3:
            raise self.error("expected S1 or S2 to open a set, then a column and its weight on each line", fields[0])
        group = self.program.sets[-1]
        weighted = len(fields) == 3 or (
            len(fields) == 2 and (fields[0] != group.name or fields[0] in self.program.columns)
        )
        if group.weights and weighted != self.weighted:
            raise self.error("either every member of a set has a weight, or none has", fields[0])
        self.weighted = weighted
        weight = self.number(fields.pop()) if weighted else len(group.weights)
        self.program.add_member(self.column(fields[-1]), weight, self.line_number)

    def read_indicator(self, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF" or self.number(fields[3]) not in (0, 1):
            raise self.error("expected IF, a row's name, a column's name, and 0 or 1", fields[0])
        if self.row(fields[1]).condition:
            raise self.error(f"the row '{fields[1]}' has two indicators", fields[1])
        self.row(fields[1]).condition = (self.column(fields[2]), self.number(fields[3]))

    def finish(self) -> LinearProgram:
        for name, row in self.rows.items():
            if self.kinds[name] != "N":
                value, span = self.vectors["RHS"].get(name, 0), self.vectors["RANGES"].get(name)
                self.program.add_row(row, _sides(self.kinds[name], value, span))
        binary = []
        for name, column in self.program.columns.items():
            if column.integer and not column.lower_given and not column.upper_given:
                self.program.make_binary(column, column.line)
                binary.append(name)
            elif column.upper is not None and column.upper < 0 and not column.lower_given:
                self.program.set_bound(column, ">=", None, column.upper_line)
                cause = (
                    "a negative upper bound removes the default lower bound of 0, as in CPLEX, Gurobi and CBC; "
                    "HiGHS, SCIP and GLPK keep it"
                )
                self.program.warn(cause, name, column.upper_line)
        if binary:
            self.program.note(f"integer columns with no entry under BOUNDS are 0 or 1: {list_names(binary)}")
        if self.objective.name:
            self.finish_objective(self.objective)
        return self.program

    def finish_objective(self, objective: ProgramObjective) -> None:
        if self.kinds.get(objective.name) != "N":
            raise InputError(f"OBJNAME gives '{objective.name}', which is no row of type N", path=self.source.path)
        row = self.rows[objective.name]
        objective.terms, objective.line = row.terms, row.line
        if constant := self.vectors["RHS"].get(row.name):
            objective.terms.append((-constant, None))
            objective.warnings.append("the objective's entry under RHS is subtracted from it, though GLPK adds it")
        if not self.sense_given and self.source.text.startswith("*SENSE:Maximize"):
            objective.maximise = True
            objective.warnings.append(
                "line 1: the objective is maximised, as PuLP's comment says; most solvers minimise"
            )
        self.program.objective = objective

    def row(self, name: str) -> ProgramRow:
        if name not in self.rows:
            raise self.error(f"the row '{name}' is not declared under ROWS", name)
        return self.rows[name]

    def column(self, name: str) -> Column:
        if name not in self.program.columns:
            raise self.error(f"the column '{name}' does not appear under COLUMNS", name)
        return self.program.columns[name]

    def number(self, text: str) -> Number:
        if not NUMBER.fullmatch(text):
            has_comma = NUMBER.fullmatch(text.replace(".", "").replace(",", "")) and "," in text
            raise self.error(DECIMAL_COMMA if has_comma else f"expected a number, but found '{text}'", text)
        try:
            return read_decimal(text.lower().replace("d", "e"))
        except OverflowError as error:
            raise self.error(str(error), text) from None

    def error(self, cause: str, field: str = "") -> InputError:
        found = re.search(rf"(?<!\S){re.escape(field)}(?!\S)", self.line) if field else None
        return InputError(cause, self.line_number, found.start() + 1 if found else 0, self.source.path, self.line)
