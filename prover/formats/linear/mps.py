"""Reads MPS, free and fixed.

A file is read as free MPS, with fields separated by spaces. One that makes no sense that way, as when names hold
spaces, is read by the fixed columns. Every name is checked against those declared, so the wrong layout fails.
"""

from __future__ import annotations

import re

from prover.errors import InputError
from prover.formats.linear.model import OBJECTIVE_NOTE, Column, LinearProgram, OrderedSet, Row, Side
from prover.formats.source import Source
from prover.formats.translating.builder import list_names
from prover.formats.translating.numbers import DECIMAL_COMMA, read_decimal
from prover.terms.numbers import Number, magnitude

FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
FIXED_GAPS = ((0, 1), (3, 4), (12, 14), (22, 24), (36, 39), (47, 49), (61, 72))
NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?")
INFINITY = re.compile(r"[+-]?inf(?:inity)?", re.IGNORECASE)

OBJECTIVE_SECTIONS = ("OBJSENSE", "OBJSENS", "OBJNAME", "QUADOBJ", "QMATRIX", "QSECTION")
NON_LINEAR_SECTIONS = ("QCMATRIX", "CSECTION")
ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
DATA_SECTIONS = (*ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS", "SOS", "INDICATORS", "ENDATA")
SECTIONS_WITH_ARGUMENT = ("NAME", *OBJECTIVE_SECTIONS, *NON_LINEAR_SECTIONS)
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
        return [({"L": "<=", "G": ">=", "E": "="}[kind], value)]
    if span == 0:
        return [("=", value)]
    if kind == "G" or (kind == "E" and span > 0):
        return [(">=", value), ("<=", value + magnitude(span))]
    return [(">=", value - magnitude(span)), ("<=", value)]


class _Reader:
    def __init__(self, source: Source, fixed: bool) -> None:
        self.source = source
        self.fixed = fixed
        self.program = LinearProgram()
        self.line = ""
        self.line_number = 0
        self.section = ""
        self.rows: dict[str, Row] = {}
        self.kinds: dict[str, str] = {}  # N for a row that constrains nothing
        self.entries: set[tuple[str, str]] = set()
        self.vectors: dict[str, dict[str, Number]] = {"RHS": {}, "RANGES": {}}
        self.vector_names: dict[str, str] = {}
        self.last_column = ""
        self.within_markers = False
        self.bounded: set[str] = set()
        self.lower_given: set[str] = set()

    def read(self) -> LinearProgram:
        for number, line in enumerate(self.source.text.rstrip("\x1a\n").split("\n"), 1):
            self.line, self.line_number = line, number
            words = line.split()
            if not words or line.startswith("*"):
                continue
            if not self.read_heading(words):
                self.read_record(self.fixed_fields() if self.fixed else words)
            elif self.section == "ENDATA":
                return self.finish()
        raise self.error("the file ends with no ENDATA line, so it may be cut short")

    def read_heading(self, words: list[str]) -> bool:
        keyword = words[0].upper()
        if self.section and self.line[0].isspace() and (len(words) > 1 or keyword not in DATA_SECTIONS):
            return False
        if keyword in NON_LINEAR_SECTIONS or (keyword == "QSECTION" and self.kinds.get(words[-1], "N") != "N"):
            raise self.error("non-linear term: quadratic and conic constraints are not supported", words[0])
        is_column = self.section == "COLUMNS" and len(words) > 2
        if (keyword in SECTIONS_WITH_ARGUMENT and not is_column) or (keyword in DATA_SECTIONS and len(words) == 1):
            self.section = keyword
            return True
        if len(words) == 1 and not keyword.startswith(("MAX", "MIN")) and self.section != "OBJNAME":
            raise self.error(f"unknown or unsupported section '{words[0]}'", words[0])
        return False

    def fixed_fields(self) -> list[str]:
        """The fields that are not blank. A blank column name repeats the one before."""
        line = self.line
        for start in (14, 39):
            if line[start : start + 1] == "$" and line[start : start + 8].rstrip() not in self.rows:
                line = line[:start]
        if self.section not in OBJECTIVE_SECTIONS and any(line[start:end].strip() for start, end in FIXED_GAPS):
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
        if self.section in OBJECTIVE_SECTIONS or not fields:
            return
        if self.section == "COLUMNS":
            self.read_column(fields)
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
            self.program.note(OBJECTIVE_NOTE)
        self.rows[name] = Row(name, self.line_number)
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
        pairs = [(self.row(name), self.number(value)) for name, value in zip(fields[::2], fields[1::2], strict=True)]
        if self.is_first_vector(vector_name):
            for row, value in pairs:
                if row.name in self.vectors[self.section]:
                    raise self.error(f"the row '{row.name}' has two entries under {self.section}", row.name)
                self.vectors[self.section][row.name] = value

    def is_first_vector(self, name: str) -> bool:
        """A section may offer several named alternatives, of which the first counts. A blank name continues it."""
        if name and self.vector_names.setdefault(self.section, name) != name:
            self.program.note(f"under {self.section}, only the first set '{self.vector_names[self.section]}' is used")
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
            raise self.error("no value meets this infinite limit: check its sign", text)
        return None

    def set_bound(self, kind: str, column: Column, value: Number | None) -> None:
        self.bounded.add(column.name)
        if kind in ("LO", "LI", "FX", "FR", "MI", "BV"):
            column.set_lower(0 if kind == "BV" else value, self.line_number)
            self.lower_given.add(column.name)
        if kind in ("UP", "UI", "FX", "FR", "PL", "BV", "SC", "SI"):
            column.set_upper(1 if kind == "BV" else value, self.line_number)
        column.integer |= kind in ("LI", "UI", "BV", "SI")
        column.semicontinuous |= kind in ("SC", "SI")

    def read_set_record(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind in ("S1", "S2") and (len(fields) != 2 or fields[0] not in self.program.columns):
            names = [field for field in fields[1:] if field != "SOS"]
            self.program.sets.append(OrderedSet(names[0] if names else "", self.line_number, width=int(kind[1])))
            return
        if ":" in fields[-1]:
            fields = fields[:-1] + fields[-1].rsplit(":", 1)
        if not self.program.sets or len(fields) not in (2, 3):
            raise self.error("expected S1 or S2 to open a set, then a column and its weight on each line", fields[0])
        self.program.sets[-1].members.append((self.number(fields[-1]), self.column(fields[-2])))

    def read_indicator(self, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF" or self.number(fields[3]) not in (0, 1):
            raise self.error("expected IF, a row's name, a column's name, and 0 or 1", fields[0])
        if self.row(fields[1]).condition:
            raise self.error(f"the row '{fields[1]}' has two indicators", fields[1])
        self.row(fields[1]).condition = (self.column(fields[2]), self.number(fields[3]))

    def finish(self) -> LinearProgram:
        for name, row in self.rows.items():
            if self.kinds[name] != "N":
                row.sides = _sides(self.kinds[name], self.vectors["RHS"].get(name, 0), self.vectors["RANGES"].get(name))
                self.program.rows.append(row)
        binary, unbounded = [], []
        for name, column in self.program.columns.items():
            if column.integer and name not in self.bounded:
                column.set_upper(1, column.lower_line)
                binary.append(name)
            elif column.upper is not None and column.upper < 0 and name not in self.lower_given:
                column.set_lower(None, column.upper_line)
                unbounded.append(name)
        if binary:
            self.program.note(f"integer columns with no entry under BOUNDS are 0 or 1: {list_names(binary)}")
        if unbounded:
            self.program.note(f"a negative upper bound removes the default lower bound of 0: {list_names(unbounded)}")
        return self.program

    def row(self, name: str) -> Row:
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
