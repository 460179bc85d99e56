"""A quantifier that holds of everything, made ready for instantiation."""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.terms.operators import AND, EQUAL, IMPLIES, ITE, NOT, OR
from prover.terms.quantifiers import BOUND, EXISTS, FORALL, PATTERN, Substitution
from prover.terms.table import Term
from prover.theories.equality.graph import NONE
from prover.theories.quantifiers.index import TermIndex, symbol_of
from prover.theories.quantifiers.triggers import Trigger, TriggerChoice

# The fields of a part in `Rule._code`, which the slots of its arguments follow.
OPERATOR = 0
SYMBOL = 1
COUNT = 2
SLOTS = 3


@cython.ccall
def is_universal(quantifier: Term, literal: cython.int) -> cython.bint:
    """Return whether this literal of a quantifier speaks of everything, as a true `forall` and a false `exists` do."""
    return (quantifier.operator == FORALL) == (literal > 0)


@cython.final
@cython.cclass
class Rule:
    """Universal quantifiers that follow each other at once count as one, with the variables of all."""

    literal: cython.int
    variables: tuple[Term, ...]
    body: Term
    sign: cython.int  # 1 if the body holds of everything, -1 if its negation does
    parts: list[Term]  # of the body, as `Substitution.affected` lists them
    _patterns: list[Trigger]
    _substitution: Substitution
    _choice: TriggerChoice | None
    _closed: IntVector  # the ids of the closed terms that the parts apply to
    _code: IntVector
    _slots: IntVector  # the classes of the variables, the closed terms and the parts, in that order
    _signature: IntVector

    def __init__(self, substitution: Substitution, literal: cython.int) -> None:
        self.literal, self._substitution = literal, substitution
        self.variables, self._patterns = (), []
        inner: Term = substitution.terms.by_id[abs(literal)]
        while inner.operator in (FORALL, EXISTS) and is_universal(inner, literal):
            if not set(self.variables).isdisjoint(inner.arguments):
                break
            self.variables += inner.arguments[:-1]
            self._patterns += [pattern.arguments[1:] for pattern in substitution.patterns(inner)]
            self.body, self.sign = inner.arguments[-1], 1 if literal > 0 else -1
            literal = self.sign * self.body.literal
            inner = substitution.terms.by_id[abs(literal)]
        self.parts = substitution.affected(self.body, self.variables)
        self._choice = None
        self._closed, self._code, self._slots, self._signature = IntVector(), IntVector(), IntVector(), IntVector()

    @cython.ccall
    def triggers(self, second: cython.bint) -> list[Trigger]:
        if not second and self._choice is None and len(self._patterns) == 1 and self._is_plain(self._patterns[0]):
            return self._patterns
        if self._choice is None:
            self._choice = TriggerChoice(self._substitution, self.variables, self.parts, self._patterns)
        return self._choice.second if second else self._choice.first

    @cython.cfunc
    def _is_plain(self, pattern: Trigger) -> cython.bint:
        term: Term = pattern[0]
        return term.function is not None and self._substitution.free(term).issuperset(self.variables)

    @cython.cfunc
    def _compile(self) -> None:
        part: Term
        argument: Term
        parts = [part for part in self.parts if self._is_evaluated(part)]
        slots = {variable: slot for slot, variable in enumerate(self.variables)}
        evaluated = set(parts)
        for argument in [*[argument for part in parts for argument in part.arguments], self.body]:
            if argument not in slots and argument not in evaluated:
                slots[argument] = len(slots)
                self._closed.push(NONE if self._substitution.free(argument) else argument.id)
        for part in parts:
            slots[part] = len(slots)
            self._code.push(part.operator)
            self._code.push(symbol_of(part))
            self._code.push(len(part.arguments))
            for argument in part.arguments:
                self._code.push(slots[argument])
        self._code.push(slots[self.body])
        self._slots.resize(len(slots), NONE)

    @cython.cfunc
    def _is_evaluated(self, part: Term) -> cython.bint:
        is_own: cython.bint = self._substitution.free(part).issubset(self.variables)
        return is_own and not part.indices and part.operator not in (FORALL, EXISTS, PATTERN, BOUND)

    @cython.cfunc
    def truth(self, index: TermIndex, values: IntVector) -> cython.int:
        """1 or -1 if the relevant terms show the instance at these term ids to be true or false, and otherwise 0."""
        if not self._code.size:
            self._compile()
        position: cython.int
        slot: cython.int = values.size + self._closed.size
        for position in range(values.size):
            self._slots.data[position] = index.class_of(values.data[position])
        for position in range(self._closed.size):
            closed: cython.int = self._closed.data[position]
            self._slots.data[values.size + position] = NONE if closed == NONE else index.class_of(closed)
        start: cython.int = 0
        while slot < self._slots.size:
            self._signature.size = 0
            for position in range(self._code.data[start + COUNT]):
                self._signature.push(self._slots.data[self._code.data[start + SLOTS + position]])
            self._slots.data[slot] = self._apply(
                index, self._code.data[start + OPERATOR], self._code.data[start + SYMBOL]
            )
            start += SLOTS + self._signature.size
            slot += 1
        result: cython.int = self._slots.data[self._code.data[start]]
        return self.sign * ((result == index.terms.true.id) - (result == index.terms.false.id))

    @cython.cfunc
    def _apply(self, index: TermIndex, operator: cython.int, symbol: cython.int) -> cython.int:
        """The class of an operator applied to the classes in `_signature`, or NONE if it is not known."""
        classes: IntVector = self._signature
        true: cython.int = index.terms.true.id
        false: cython.int = index.terms.false.id
        first: cython.int = classes.data[0]
        position: cython.int
        if operator == NOT:
            return false if first == true else true if first == false else NONE
        if operator == ITE:
            return classes.data[1] if first == true else classes.data[2] if first == false else NONE
        if operator in (AND, OR, IMPLIES):
            result: cython.int = true if operator == AND else false
            for position in range(classes.size):
                negated: cython.bint = operator == AND or (operator == IMPLIES and position < classes.size - 1)
                if classes.data[position] == (false if negated else true):
                    return false if operator == AND else true
                if classes.data[position] != (true if negated else false):
                    result = NONE
            return result
        for position in range(classes.size):
            if classes.data[position] == NONE:
                return NONE
        if operator != EQUAL:
            return index.find(symbol, classes)
        second: cython.int = classes.data[1]
        if first == second or first + second == true + false:
            return true if first == second else false
        found: cython.int = index.find(symbol, classes)
        classes.data[0], classes.data[1] = second, first
        return index.find(symbol, classes) if found == NONE else found
