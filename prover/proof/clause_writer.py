"""The clause lines of a certificate, and the account of which of those clauses the checker still holds.

Clauses are numbered in the order of writing. A step is written again if its clause has been deleted or forgotten since,
so a deletion can cost a line but never break the proof. Each clause is exactly the one that its users expect, since a
hint that lacked a literal would conflict too early.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.proof.clause_index import Catalogue, LiteralSet
from prover.proof.line_buffer import Text
from prover.proof.steps import DEFERRED, Step
from prover.proof.term_writer import Glossary
from prover.proof.trimming import FOR_EVER
from prover.terms.numbers import format_number

RULES = ("assume", "define", "resolve", "farkas", "cycle", "trichotomy", "transitivity", "congruence")
WORDS = tuple([rule.encode() for rule in RULES])
CODES = {rule: code for code, rule in enumerate(RULES)}
ASSUME = 0
RESOLVE = 2
FARKAS = 3

# Expiries other than a recorded clause. A premise that one step has used is deleted once it is old.
DELETED = 0
UNUSED = -2
USED_ONCE = -1
OLD = 20_000  # steps

DELETIONS_PER_LINE = 256


@cython.final
@cython.cclass
class Ledger:
    counts: IntVector  # by rule: the lines written
    _text: Text
    _glossary: Glossary
    _catalogue: Catalogue
    _expiry: IntVector  # by number: the recorded clause after which `release` may delete it, or a constant above
    _aged: cython.int  # the numbers up to this one are old
    _forgotten: cython.int  # the numbers up to this one are not to be used
    _doomed: IntVector
    _own: LiteralSet  # the clause of the step at hand
    _ordered: IntVector  # the same as the step lists it, for the rules that read it so
    _proved: LiteralSet

    def __init__(self, text: Text, glossary: Glossary) -> None:
        self.counts = IntVector([0] * len(RULES))
        self._text = text
        self._glossary = glossary
        self._catalogue = Catalogue()
        self._expiry = IntVector([DELETED])
        self._doomed = IntVector()
        self._own = LiteralSet()
        self._ordered = IntVector()
        self._proved = LiteralSet()
        self.forget()

    def forget(self) -> None:
        """Use none of the clauses so far again."""
        self._forgotten = self._aged = self._expiry.size - 1
        self._doomed.size = 0
        self._catalogue.clear()

    @cython.cfunc
    def open_line(self, rule: cython.int, literals: IntVector, expiry: cython.int) -> cython.int:
        """Write a step up to its colon, and give its number."""
        position: cython.Py_ssize_t
        for position in range(literals.size):
            self._glossary.number(literals.data[position])
        number: cython.int = self._expiry.size
        self._expiry.push(expiry)
        self.counts.data[rule] += 1
        self._text.word(WORDS[rule])
        self._text.number(number)
        for position in range(literals.size):
            self._text.number(self._glossary.number(literals.data[position]))
        return number

    @cython.cfunc
    def reuse(self, clause: LiteralSet, expiry: cython.int) -> cython.int:
        """The number of a clause if the checker holds it already, and otherwise 0."""
        number: cython.int = self._catalogue.number(clause)
        if not self._holds(number):
            return 0
        self._expiry.data[number] = max(self._expiry.data[number], expiry)
        return number

    @cython.cfunc
    def conclude(self, clause: LiteralSet, step: Step, expiry: cython.int) -> cython.int:
        """The number of a clause, given a written step that proves it or a subset of it."""
        self._proved.fill(step.literals)
        if clause.equals(self._proved.items, 0, self._proved.items.size):
            self._expiry.data[step.number] = max(self._expiry.data[step.number], expiry)
            return step.number
        number: cython.int = self.open_line(RESOLVE, clause.items, expiry)
        self._catalogue.enter(clause, number)
        self._text.word(b" :")
        self._cite(step.number)
        self._text.end_line()
        return number

    @cython.cfunc
    def write(self, root: Step, expiry: cython.int) -> None:
        """Write a step after all that it rests on.

        A clause that has had to be written again is never deleted: it is one that many lemmas need.
        """
        premise: Step
        pending: list[Step] = [root]
        expansions: dict[Step, Step] = {}
        while pending:
            depth: cython.Py_ssize_t = len(pending)
            step: Step = pending[depth - 1]
            if self._is_at_hand(step):
                pending.pop()
            elif step.rule != DEFERRED:
                if step.rule == "resolve":
                    for premise in reversed(step.evidence):
                        if not self._holds(premise.number):
                            pending.append(premise)
                if len(pending) == depth:
                    self._write_line(step, FOR_EVER if step.number else expiry if step is root else UNUSED)
            elif step in expansions:
                step.number = self.conclude(self._own, expansions.pop(step), FOR_EVER if step.number else UNUSED)
            else:
                expansions[step] = step.evidence[0](*step.evidence[1:])
                pending.append(expansions[step])

    @cython.cfunc
    def _is_at_hand(self, step: Step) -> cython.bint:
        """If not, this leaves the step's clause in `_own`."""
        if not self._holds(step.number):
            self._own.fill(step.literals)
            step.number = self._catalogue.number(self._own) or step.number
        return self._holds(step.number)

    @cython.cfunc
    def release(self, number: cython.int, user: cython.int) -> None:
        """Delete a clause soon, if this recorded clause was the last to need it."""
        if self._expiry.data[number] != user:
            return
        self._expiry.data[number] = DELETED
        self._doomed.push(number)
        if self._doomed.size == DELETIONS_PER_LINE:
            self._text.word(b"delete")
            while self._doomed.size:
                self._text.number(self._doomed.pop())
            self._text.end_line()

    @cython.cfunc
    def release_old(self) -> None:
        """Between two lemmas: delete the old premises that no second step has used, as most never will."""
        while self._aged + OLD < self._expiry.size:
            self._aged += 1
            self.release(self._aged, USED_ONCE)

    @cython.cfunc
    def _cite(self, number: cython.int) -> None:
        self._text.number(number)
        if self._expiry.data[number] < 0:
            self._expiry.data[number] = USED_ONCE if self._expiry.data[number] == UNUSED else FOR_EVER

    @cython.cfunc
    def _holds(self, number: cython.int) -> cython.bint:
        return self._forgotten < number < self._expiry.size and self._expiry.data[number] != DELETED

    @cython.cfunc
    def _write_line(self, step: Step, expiry: cython.int) -> None:
        premise: Step
        text: Text = self._text
        rule: cython.int = CODES[step.rule]
        if rule != RESOLVE and rule != FARKAS:
            for term in step.evidence:
                self._glossary.number(term)
        self._ordered.size = 0
        for literal in step.literals:
            self._ordered.push(literal)
        step.number = self.open_line(rule, self._own.items if rule in (ASSUME, RESOLVE) else self._ordered, expiry)
        if rule != ASSUME or self._ordered.size == 1:  # a file's clauses are too many, and each is needed once
            self._catalogue.enter(self._own, step.number)
        if step.evidence:
            text.word(b" :")
        if rule == RESOLVE:
            for premise in step.evidence:
                self._cite(premise.number)
        elif rule == FARKAS:
            for multiplier in step.evidence:
                if -FOR_EVER < multiplier < FOR_EVER:
                    text.number(multiplier)
                else:
                    text.word(f" {format_number(multiplier)}".encode())
        else:
            for term in step.evidence:
                text.number(self._glossary.number(term))
        text.end_line()
