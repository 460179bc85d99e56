"""Writes the clause lines of a certificate, and tracks which of those clauses the checker still holds.

Clauses are numbered in the order in which they come. A step is written again if its clause has been deleted or
forgotten since, so a deletion can cost a line but never break the proof. Each clause is exactly the one that its users
expect, since a hint that lacked a literal would conflict too early.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.proof.clause_index import ClauseIndex, LiteralSet
from prover.proof.line_buffer import LineBuffer
from prover.proof.steps import DEFERRED, Step
from prover.proof.term_writer import TermWriter
from prover.proof.trimming import FOR_EVER
from prover.terms.numbers import format_number

RULES = (
    *("assume", "define", "resolve", "farkas", "cycle", "trichotomy", "transitivity", "congruence"),
    *("gate", "bitwise", "polynomial", "multiply", "instance"),
)
WORDS = tuple([rule.encode() for rule in RULES])
CODES = {rule: code for code, rule in enumerate(RULES)}
ASSUME = 0
RESOLVE = 2
FARKAS = 3

# Expiries other than a recorded clause. A premise that one step has used is deleted once it is old.
DELETED = 0
UNUSED = -2
USED_ONCE = -1
AT_ONCE = 1  # for a recorded clause that is handed over, unless the next writer has a use for it. 1 is no resolvent
OLD = 100_000  # steps

DELETIONS_PER_LINE = 256


@cython.cclass
class ClauseLines:
    """Writes each clause as it comes. A subclass may hold some back."""

    _buffer: LineBuffer
    _terms: TermWriter
    _to_delete: IntVector

    def __init__(self, buffer: LineBuffer, terms: TermWriter) -> None:
        self._buffer = buffer
        self._terms = terms
        self._to_delete = IntVector()

    @cython.cfunc
    def open(self, rule: cython.int, number: cython.int, literals: IntVector) -> None:
        """Write a step up to its colon."""
        position: cython.Py_ssize_t
        for position in range(literals.size):
            self._terms.number(literals.data[position])
        self._buffer.word(WORDS[rule])
        self._buffer.number(number)
        for position in range(literals.size):
            self._buffer.number(self._terms.number(literals.data[position]))

    @cython.cfunc
    def assume(self, number: cython.int, literals: IntVector) -> None:
        ClauseLines.open(self, ASSUME, number, literals)
        self._buffer.end_line()

    @cython.cfunc
    def resolve(self, number: cython.int, literals: IntVector, hints: IntVector, uses: cython.int) -> None:
        """Write a resolvent. `uses` is how often it is expected to be cited."""
        position: cython.Py_ssize_t
        ClauseLines.open(self, RESOLVE, number, literals)
        self._buffer.word(b" :")
        for position in range(hints.size):
            self._buffer.number(hints.data[position])
        self._buffer.end_line()

    @cython.cfunc
    def require(self, number: cython.int) -> None:
        """See to it that a clause has been written."""

    @cython.cfunc
    def delete(self, number: cython.int) -> None:
        self._to_delete.push(number)
        if self._to_delete.size == DELETIONS_PER_LINE:
            self.write_deletions()

    @cython.cfunc
    def write_deletions(self) -> None:
        if self._to_delete.size:
            self._buffer.word(b"delete")
            while self._to_delete.size:
                self._buffer.number(self._to_delete.pop())
            self._buffer.end_line()


@cython.final
@cython.cclass
class ClauseWriter:
    lines: ClauseLines  # it may be replaced while no clause is held
    _buffer: LineBuffer
    _terms: TermWriter
    index: ClauseIndex
    expiry: IntVector  # by number: the recorded clause after which `release` may delete it, or a constant above
    aged: cython.int  # the numbers up to this one are old
    _forgotten: cython.int  # the numbers up to this one are not to be used
    _hints: IntVector
    _own: LiteralSet  # the clause of the step at hand
    _ordered: IntVector  # the same as the step lists it, for the rules that read it so
    _proved: LiteralSet

    def __init__(self, buffer: LineBuffer, terms: TermWriter) -> None:
        self._buffer = buffer
        self._terms = terms
        self.index = ClauseIndex()
        self.expiry = IntVector([DELETED])
        self._hints = IntVector()
        self._own = LiteralSet()
        self._ordered = IntVector()
        self._proved = LiteralSet()
        self.forget()

    def forget(self) -> None:
        """Use none of the clauses so far again."""
        self._forgotten = self.aged = self.expiry.size - 1
        self.lines = ClauseLines(self._buffer, self._terms)
        self.index.clear()

    @cython.cfunc
    def new_number(self, expiry: cython.int) -> cython.int:
        self.expiry.push(expiry)
        return self.expiry.size - 1

    @cython.cfunc
    def reuse(self, clause: LiteralSet, expiry: cython.int) -> cython.int:
        """The number of a clause if the checker holds it already, and otherwise 0."""
        number: cython.int = self.index.number(clause)
        if not self._holds(number):
            return 0
        self.keep(number, expiry)
        return number

    @cython.cfunc
    def keep(self, number: cython.int, expiry: cython.int) -> None:
        self.expiry.data[number] = max(self.expiry.data[number], expiry)

    @cython.cfunc
    def conclude(self, clause: LiteralSet, step: Step, expiry: cython.int, uses: cython.int) -> cython.int:
        """The number of a clause, given a written step that proves it or a subset of it."""
        self._proved.fill(step.literals)
        if clause.equals(self._proved.items, 0, self._proved.items.size):
            self.keep(step.number, expiry)
            return step.number
        number: cython.int = self.new_number(expiry)
        self.index.enter(clause, number)
        self._hints.size = 0
        self._cite(step.number)
        self.lines.resolve(number, clause.items, self._hints, uses)
        return number

    @cython.cfunc
    def write(self, root: Step, expiry: cython.int, uses: cython.int) -> None:
        """Write a step after all that it rests on.

        A clause that has had to be written again is never deleted: it is one that many lemmas need.
        """
        premise: Step
        pending: list[Step] = [root]
        expansions: dict[Step, Step] = {}
        while pending:
            depth: cython.Py_ssize_t = len(pending)
            step: Step = pending[depth - 1]
            if self._is_written(step):
                pending.pop()
            elif step.rule != DEFERRED:
                if step.rule == "resolve":
                    for premise in reversed(step.evidence):
                        if not self._holds(premise.number):
                            pending.append(premise)
                if len(pending) == depth:
                    lifetime: cython.int = FOR_EVER if step.number else expiry if step is root else UNUSED
                    self._write_line(step, lifetime, uses if step is root else 1)
            elif step in expansions:
                step.number = self.conclude(self._own, expansions.pop(step), FOR_EVER if step.number else UNUSED, 1)
            else:
                expansions[step] = step.expand()
                pending.append(expansions[step])

    @cython.cfunc
    def _is_written(self, step: Step) -> cython.bint:
        """Whether the checker holds the step's clause. If it does not, the clause is left in `_own`."""
        if not self._holds(step.number):
            self._own.fill(step.literals)
            step.number = self.index.number(self._own) or step.number
        return self._holds(step.number)

    @cython.cfunc
    def release(self, number: cython.int, user: cython.int) -> None:
        """Delete a clause soon, if this recorded clause was the last to need it."""
        if self.expiry.data[number] == user:
            self.expiry.data[number] = DELETED
            self.lines.delete(number)

    @cython.cfunc
    def release_old(self) -> None:
        """Between two lemmas: delete the old premises that no second step has used, as most never will."""
        while self.aged + OLD < self.expiry.size:
            self.aged += 1
            self.release(self.aged, USED_ONCE)

    @cython.cfunc
    def _cite(self, number: cython.int) -> None:
        self._hints.push(number)
        if self.expiry.data[number] < 0:
            self.expiry.data[number] = USED_ONCE if self.expiry.data[number] == UNUSED else FOR_EVER

    @cython.cfunc
    def _holds(self, number: cython.int) -> cython.bint:
        return self._forgotten < number < self.expiry.size and self.expiry.data[number] != DELETED

    @cython.cfunc
    def _write_line(self, step: Step, expiry: cython.int, uses: cython.int) -> None:
        premise: Step
        rule: cython.int = CODES[step.rule]
        step.number = self.new_number(expiry)
        if rule != ASSUME or len(step.literals) == 1:  # a file's clauses are too many, and each is needed once
            self.index.enter(self._own, step.number)
        if rule == ASSUME:
            self.lines.assume(step.number, self._own.items)
        elif rule == RESOLVE:
            self._hints.size = 0
            for premise in step.evidence:
                self._cite(premise.number)
            self.lines.resolve(step.number, self._own.items, self._hints, uses)
        else:
            self._write_axiom(rule, step)

    @cython.cfunc
    def _write_axiom(self, rule: cython.int, step: Step) -> None:
        """Write a step that cites no clause."""
        buffer: LineBuffer = self._buffer
        if rule != FARKAS:
            for term in step.evidence:
                self._terms.number(term)
        self._ordered.size = 0
        for literal in step.literals:
            self._ordered.push(literal)
        self.lines.open(rule, step.number, self._ordered)
        if step.evidence:
            buffer.word(b" :")
        if rule == FARKAS:
            for multiplier in step.evidence:
                if -FOR_EVER < multiplier < FOR_EVER:
                    buffer.number(multiplier)
                else:
                    buffer.word(f" {format_number(multiplier)}".encode())
        else:
            for term in step.evidence:
                buffer.number(self._terms.number(term))
        buffer.end_line()
