"""E-matching: the ways in which a trigger's variables can be bound so that it equals relevant terms.

A trigger is compiled into *steps*, one for each of its applications, over *registers* that each hold a term. A step
picks an entry of the index, and compares each argument with its register or, on first meeting it, loads that. The
search backtracks over the steps (de Moura and Bjørner, 2007).
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.terms.quantifiers import Substitution
from prover.terms.symbols import INT, REAL
from prover.terms.table import Term
from prover.theories.equality.graph import NONE
from prover.theories.quantifiers.candidates import Candidates
from prover.theories.quantifiers.index import (
    ARGUMENTS,
    ARITY,
    CLASS,
    ENTRY,
    FIRST_ARGUMENT,
    NOTHING,
    OWN_CLASS,
    SYMBOL,
    TERM,
    TermIndex,
    code_of,
    symbol_of,
)
from prover.theories.quantifiers.rules import Rule

# The fields of a step. For each argument there follows its register, or the complement of that if it is to be loaded.
WANTED = 0  # symbol
COUNT = 1  # of arguments
COMMON = 2  # which list of the index is followed
KEY = 3  # the register that has the class for that list
OPERANDS = 4

MOST_TRIED = 100_000  # entries, for one trigger in one round


@cython.final
@cython.cclass
class Matcher:
    _rule: Rule
    _code: IntVector
    _starts: IntVector  # of each step
    _registers: IntVector  # term ids; those of the rule's variables come first
    _classes: IntVector  # by register
    _closed: IntVector  # the registers that are loaded for good
    _links: IntVector  # by step: the one that is being tried
    _values: IntVector
    _matched: IntVector

    def __init__(self, rule: Rule, trigger: tuple[Term, ...], substitution: Substitution) -> None:
        self._rule = rule
        self._code, self._starts, self._closed = IntVector(), IntVector(), IntVector()
        self._registers = IntVector([0] * len(rule.variables))
        registers = {variable: number for number, variable in enumerate(rule.variables)}
        loaded: set[Term] = set()
        for root in trigger:
            pending: list[Term] = [] if root in loaded else [root]
            while pending:
                pending += self._add_step(pending.pop(), registers, loaded, substitution)
        self._classes = IntVector([0] * self._registers.size)
        self._links = IntVector([NONE] * self._starts.size)
        self._values, self._matched = IntVector(), IntVector()

    @cython.cfunc
    def _add_step(
        self, term: Term, registers: dict[Term, int], loaded: set[Term], substitution: Substitution
    ) -> list[Term]:
        """Return the arguments that need steps of their own."""
        argument: Term
        common: cython.int = OWN_CLASS if term in loaded else NOTHING
        key: cython.int = registers.get(term, 0)
        operands, inner, fresh = [], [], []
        for position, argument in enumerate(term.arguments):
            if argument not in registers:
                registers[argument] = self._registers.size
                self._registers.push(argument.id)
                if not substitution.free(argument):
                    self._closed.push(registers[argument])
                    loaded.add(argument)
            is_better_key = common == NOTHING or (common != OWN_CLASS and substitution.free(argument))
            if argument in loaded and argument not in fresh and is_better_key:
                common, key = FIRST_ARGUMENT + position, registers[argument]
            operands.append(registers[argument] if argument in loaded else ~registers[argument])
            if argument not in loaded:
                loaded.add(argument)
                fresh.append(argument)
                inner += [argument] if argument.arguments else []
        self._starts.push(self._code.size)
        for field in [symbol_of(term), len(term.arguments), common, key, *operands]:
            self._code.push(field)
        return inner

    @cython.ccall
    def run(self, index: TermIndex, candidates: Candidates, penalty: cython.int) -> None:
        """Offer each match to the candidates, until they have enough."""
        position: cython.int
        for position in range(self._closed.size):
            register: cython.int = self._closed.data[position]
            self._classes.data[register] = index.class_of(self._registers.data[register])
        step: cython.int = 0
        tried: cython.int = 0
        link: cython.int = self._first(index, 0)
        while (link != NONE or step) and tried < MOST_TRIED:
            tried += 1
            if link == NONE:
                step -= 1
                link = index.after(self._links.data[step])
                continue
            self._links.data[step] = link
            if not self._takes(index, step, index.links.data[link + ENTRY]):
                link = index.after(link)
            elif step + 1 < self._starts.size:
                step += 1
                link = self._first(index, step)
            elif self._offer(index, candidates, penalty):
                link = index.after(link)
            else:
                return

    @cython.cfunc
    @cython.exceptval(check=False)
    def _first(self, index: TermIndex, step: cython.int) -> cython.int:
        start: cython.int = self._starts.data[step]
        common: cython.int = self._code.data[start + COMMON]
        value: cython.int = 0 if common == NOTHING else self._classes.data[self._code.data[start + KEY]]
        return index.first(code_of(self._code.data[start + WANTED], common, value))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _takes(self, index: TermIndex, step: cython.int, entry: cython.int) -> cython.bint:
        code: IntVector = self._code
        entries: IntVector = index.entries
        start: cython.int = self._starts.data[step]
        position: cython.int
        if (
            entries.data[entry + SYMBOL] != code.data[start + WANTED]
            or entries.data[entry + ARITY] != code.data[start + COUNT]
        ):
            return False
        if (
            code.data[start + COMMON] == OWN_CLASS
            and entries.data[entry + CLASS] != self._classes.data[code.data[start + KEY]]
        ):
            return False
        for position in range(code.data[start + COUNT]):
            operand: cython.int = code.data[start + OPERANDS + position]
            if operand < 0:
                self._registers.data[~operand] = entries.data[entry + ARGUMENTS + 2 * position]
                self._classes.data[~operand] = entries.data[entry + ARGUMENTS + 2 * position + 1]
            elif self._classes.data[operand] != entries.data[entry + ARGUMENTS + 2 * position + 1]:
                return False
        return True

    @cython.cfunc
    def _offer(self, index: TermIndex, candidates: Candidates, penalty: cython.int) -> cython.bint:
        """Return whether the candidates want more."""
        position: cython.int
        self._values.size = self._matched.size = 0
        for position in range(len(self._rule.variables)):
            variable: Term = self._rule.variables[position]
            value: Term = index.terms.by_id[self._registers.data[position]]
            if value.sort is not variable.sort and not (value.sort is INT and variable.sort is REAL):
                return True
            self._values.push(value.id)
        for position in range(self._starts.size):
            self._matched.push(index.entries.data[index.links.data[self._links.data[position] + ENTRY] + TERM])
        return candidates.offer(self._rule, self._values, self._matched, penalty)
