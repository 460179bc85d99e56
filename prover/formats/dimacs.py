"""DIMACS CNF as real files use it: comments anywhere, clauses across lines, SATLIB's `%` trailer, no header at all.

The header is only a claim. Nothing is allocated by it, and counts that disagree with the body are a warning.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import cython

from proofs_format import limits
from prover.errors import InputError
from prover.native.vectors import IntVector

TAB = 9
NEWLINE = 10
RETURN = 13
SPACE = 32
PERCENT = 37
MINUS = 45
ZERO = 48
NINE = 57
LETTER_C = 99
LETTER_P = 112
HEADER_DIGITS = 18


class Cnf:
    """A formula: its clauses stand one after another in `literals`, each ended by 0."""

    def __init__(self, variables: int, literals: IntVector, clause_count: int, warnings: list[str]) -> None:
        self.variables = variables  # the greater of the header's count and the largest variable used
        self.literals = literals
        self.clause_count = clause_count
        self.warnings = warnings

    def clauses(self) -> list[list[int]]:
        clauses: list[list[int]] = [[]]
        for literal in self.literals.items():
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
        clauses.pop()
        return clauses


def read_dimacs(text: str) -> Cnf:
    data: bytes = text.encode("utf-8", "replace") + b"\n"  # so every token has a blank after it
    literals: IntVector = IntVector()
    header: tuple[int, int] | None = None
    ceiling: cython.longlong = limits.VARIABLE
    largest: cython.longlong = 0
    clause_count: cython.Py_ssize_t = 0
    open_clause: cython.Py_ssize_t = -1  # where the clause that has no 0 yet begins
    line_is_blank: cython.bint = True
    position: cython.Py_ssize_t = 0
    size: cython.Py_ssize_t = len(data)
    while position < size:
        byte: cython.int = data[position]
        if _is_blank(byte):
            line_is_blank = line_is_blank or byte == NEWLINE
            position += 1
            continue
        if line_is_blank and byte == PERCENT and _is_blank(data[position + 1]):
            if data[position + 1 :].strip() not in (b"", b"0"):
                raise _error("'%' ends the clauses, so only a 0 may follow it", data, position)
            break
        start: cython.Py_ssize_t = position
        if line_is_blank and byte in (LETTER_C, LETTER_P):
            position = data.index(b"\n", start)
            if byte == LETTER_P:
                if header is not None or literals.size:
                    raise _error("the header must come once, before the clauses", data, start)
                header = _read_header(data, start, position)
            continue
        line_is_blank = False
        negative: cython.bint = byte == MINUS
        position += negative
        variable: cython.longlong = 0
        byte = data[position]
        while ZERO <= byte <= NINE:
            variable = 10 * variable + (byte - ZERO)
            if variable > ceiling:
                raise _error(f"this variable is beyond the limit of {ceiling}", data, start)
            position += 1
            byte = data[position]
        if not _is_blank(byte) or (negative and variable == 0):
            found = data[start : start + 30].split()[0].decode("utf-8", "replace")
            raise _error(f"expected a literal or the 0 that ends a clause, but found {found!r}", data, start)
        literals.push(-variable if negative else variable)
        if variable == 0:
            clause_count += 1
            open_clause = -1
        elif open_clause < 0:
            open_clause = start
        largest = max(largest, variable)
    if open_clause >= 0:
        raise _error("the last clause does not end with 0: the file may be truncated", data, open_clause)
    if header is None and clause_count == 0:
        raise InputError("there is neither a header 'p cnf VARIABLES CLAUSES' nor a clause", 1, 1)
    warnings = _disagreements(header, largest, clause_count) if header else []
    return Cnf(max(largest, header[0]) if header else largest, literals, clause_count, warnings)


def format_dimacs(variables: int, clauses: Sequence[Iterable[int]], comments: Iterable[str] = ()) -> str:
    lines = [f"c {line}" for comment in comments for line in comment.splitlines()]
    lines.append(f"p cnf {variables} {len(clauses)}")
    lines += [" ".join([*map(str, clause), "0"]) for clause in clauses]
    return "\n".join(lines) + "\n"


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_blank(byte: cython.int) -> cython.bint:
    return byte == SPACE or TAB <= byte <= RETURN


def _read_header(data: bytes, start: int, end: int) -> tuple[int, int]:
    fields = data[start:end].split()
    counts = [int(field) for field in fields[2:] if field.isdigit() and len(field) <= HEADER_DIGITS]
    if len(fields) != 4 or fields[:2] != [b"p", b"cnf"] or len(counts) != 2:
        raise _error("expected the header 'p cnf VARIABLES CLAUSES'", data, start)
    if counts[0] > limits.VARIABLE:
        raise _error(f"the number of variables is beyond the limit of {limits.VARIABLE}", data, start)
    return counts[0], counts[1]


def _disagreements(header: tuple[int, int], largest: int, clause_count: int) -> list[str]:
    warnings = []
    if largest > header[0]:
        warnings.append(f"the header declares {header[0]} variables, but variable {largest} is used")
    if clause_count != header[1]:
        warnings.append(f"the header declares {header[1]} clauses, but the file has {clause_count}")
    return warnings


def _error(cause: str, data: bytes, offset: int) -> InputError:
    start = data.rfind(b"\n", 0, offset) + 1
    excerpt = data[start : data.index(b"\n", offset)].decode()
    return InputError(cause, data.count(b"\n", 0, start) + 1, len(data[start:offset].decode()) + 1, excerpt=excerpt)
