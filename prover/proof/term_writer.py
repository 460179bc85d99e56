"""The `term` and `function` lines of a certificate. Each is written when first needed, and numbered in that order."""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.proof.line_buffer import LineBuffer
from prover.proof.symbols import index_token, signature
from prover.terms.numbers import format_number
from prover.terms.operators import APPLY, NAMES, NUMBER, VARIABLE
from prover.terms.symbols import Function
from prover.terms.table import Term, Terms


@cython.final
@cython.cclass
class TermWriter:
    numbers: IntVector  # by term id; 0 until written
    count: cython.int
    _terms: Terms
    _buffer: LineBuffer
    function_count: cython.int
    _functions: dict[Function, int]
    _operators: dict[int, bytes]
    _pending: IntVector
    _committed_terms: cython.int
    _committed_functions: cython.int

    def __init__(self, terms: Terms, buffer: LineBuffer) -> None:
        self.numbers = IntVector()
        self.count = self.function_count = 0
        self._terms = terms
        self._buffer = buffer
        self._functions = {}
        self._operators = {}
        self._pending = IntVector()
        self.commit()

    @cython.cfunc
    @cython.inline
    def number(self, literal: cython.int) -> cython.int:
        """The certificate's number for a signed term id. The first call for a term must come between two lines."""
        term: cython.int = -literal if literal < 0 else literal
        if term >= self.numbers.size or not self.numbers.data[term]:
            self._introduce(term)
        return -self.numbers.data[term] if literal < 0 else self.numbers.data[term]

    def commit(self) -> None:
        self._committed_terms = self.count
        self._committed_functions = self.function_count

    def roll_back(self) -> None:
        """Forget the lines since the last `commit`."""
        term: cython.Py_ssize_t
        self.count = self._committed_terms
        for term in range(self.numbers.size):
            if self.numbers.data[term] > self.count:
                self.numbers.data[term] = 0
        self.function_count = self._committed_functions
        self._functions = {each: number for each, number in self._functions.items() if number <= self.function_count}

    @cython.cfunc
    def _introduce(self, root: cython.int) -> None:
        argument: Term
        pending: IntVector = self._pending
        made: cython.Py_ssize_t = len(self._terms.by_id)
        self.numbers.resize(made + self._terms.reserved.size, 0)
        if root >= made:
            self._open(root)
            self._buffer.word(b" var")
            self._buffer.number(self._terms.reserved.data[root - made])
            self._buffer.end_line()
            return
        pending.size = 0
        pending.push(root)
        while pending.size:
            depth: cython.Py_ssize_t = pending.size
            term: Term = self._terms.by_id[pending.data[depth - 1]]
            if not self.numbers.data[term.id]:
                for argument in reversed(term.arguments):
                    if not self.numbers.data[argument.id]:
                        pending.push(argument.id)
                if pending.size > depth:
                    continue
                self._write(term)
            pending.size -= 1

    @cython.cfunc
    def _open(self, term: cython.int) -> None:
        self.count += 1
        self.numbers.data[term] = self.count
        self._buffer.word(b"term")
        self._buffer.number(self.count)

    @cython.cfunc
    def _write(self, term: Term) -> None:
        argument: Term
        buffer: LineBuffer = self._buffer
        function = term.function
        if function is not None and term.arguments and function not in self._functions:
            self.function_count += 1
            self._functions[function] = self.function_count
            buffer.word(b"function")
            buffer.number(self.function_count)
            buffer.line(f" {signature(function)}")
        self._open(term.id)
        if function is not None and term.operator == APPLY and not term.arguments:
            buffer.word(f" const {signature(function)}".encode())
        else:
            if term.operator not in self._operators:
                self._operators[term.operator] = f" {NAMES[term.operator]}".encode()
            buffer.word(self._operators[term.operator])
        for index in term.indices:
            buffer.word(f":{index_token(index)}".encode())
        if function is not None and term.operator == VARIABLE:
            buffer.number(int(function.name))
        elif function is not None and term.arguments:
            buffer.number(self._functions[function])
        elif term.value is not None and term.operator == NUMBER:
            buffer.word(f" {format_number(term.value)}".encode())
        for argument in term.arguments:
            buffer.number(self.numbers.data[argument.id])
        buffer.end_line()
