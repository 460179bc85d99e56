"""The instances that have been made, and those on offer in a round.

An instance is *dormant* while a term that its trigger matched is not relevant. Its clauses stay, and its terms are not
matched. An offer is dropped if an instance at equal terms has been made, or if the relevant terms show it to be true.
"""

from __future__ import annotations

import cython

from prover.native.hashing import mix
from prover.native.index import Index
from prover.native.vectors import IntVector
from prover.theories.quantifiers.index import TermIndex
from prover.theories.quantifiers.relevancy import Relevancy
from prover.theories.quantifiers.rules import Rule


@cython.final
@cython.cclass
class Instance:
    rule: Rule
    values: IntVector  # term ids
    matched: IntVector
    generation: cython.int
    is_false: cython.bint  # when it was offered
    literal: cython.int  # of the body, once it is made
    awake: cython.bint


@cython.final
@cython.cclass
class Candidates:
    made: list[Instance]  # each after those that brought the terms which it matched
    offered: list[Instance]
    woken: cython.int  # instances, in this round
    allowance: cython.int  # how many more offers are wanted
    _index: TermIndex
    _known: list[Instance]  # made or offered, by their numbers in the table less one
    _table: Index  # by the classes of the values
    _moved: list[Instance]

    def __init__(self, index: TermIndex) -> None:
        self.made, self.offered, self._known, self._moved = [], [], [], []
        self.woken = self.allowance = 0
        self._index = index
        self._table = Index()

    @cython.ccall
    def wake(self, everything: cython.bint) -> None:
        """Make the instances relevant that are not dormant, or else all whose quantifier holds."""
        instance: Instance
        relevancy: Relevancy = self._index.relevancy
        if self._moved:
            moved = set(self._moved)
            self.made = [instance for instance in self.made if instance not in moved] + self._moved
            self._moved = []
        for instance in self.made:
            position: cython.int = 0
            while position < instance.matched.size and (everything or relevancy.holds(instance.matched.data[position])):
                position += 1
            instance.awake = position == instance.matched.size and relevancy.truth(instance.rule.literal) > 0
            instance.awake &= everything or relevancy.holds(abs(instance.rule.literal))
            if instance.awake:
                relevancy.mark(instance.literal)

    @cython.ccall
    def begin(self) -> None:
        """Look up the instances by their classes, each time that the index has been built."""
        instance: Instance
        self._known, self._table, self.woken = [], Index(), 0
        for instance in self.made + self.offered:
            self._enter(instance, self._code(instance.rule, instance.values))

    @cython.ccall
    def offer(self, rule: Rule, values: IntVector, matched: IntVector, penalty: cython.int) -> cython.bint:
        """Consider the instance at these term ids, and return whether more offers are wanted."""
        index: TermIndex = self._index
        code: cython.int = self._code(rule, values)
        instance: Instance | None = self._find(code, rule, values)
        if instance is not None and instance.awake:
            return True
        truth: cython.int = rule.truth(index, values)
        if truth > 0:
            return True
        if instance is not None:
            instance.awake, instance.matched = True, _copy(matched)
            self._moved.append(instance)
            self.woken += 1
            return True
        instance = Instance()
        instance.rule, instance.values, instance.matched = rule, _copy(values), _copy(matched)
        instance.awake, instance.is_false = True, truth < 0
        generation: cython.int = max(
            index.generation(abs(rule.literal)), _latest(index, matched), _latest(index, values)
        )
        instance.generation = generation + 1 + penalty
        self._enter(instance, code)
        self.offered.append(instance)
        self.allowance -= 1
        return self.allowance > 0

    @cython.cfunc
    def _code(self, rule: Rule, values: IntVector) -> cython.int:
        position: cython.int
        code: cython.int = mix(0, abs(rule.literal))
        for position in range(values.size):
            code = mix(code, self._index.class_of(values.data[position]))
        return code

    @cython.cfunc
    def _enter(self, instance: Instance, code: cython.int) -> None:
        self._known.append(instance)
        self._table.add(code, len(self._known))

    @cython.cfunc
    def _find(self, code: cython.int, rule: Rule, values: IntVector) -> Instance | None:
        """An instance at equal terms, and if possible one that is awake."""
        table: Index = self._table
        found: Instance | None = None
        slot: cython.Py_ssize_t = table.first(code)
        while table.slots.data[slot + 1] and (found is None or not found.awake):
            other: Instance = self._known[table.slots.data[slot + 1] - 1]
            if other.rule is rule and self._are_equal(other.values, values):
                found = other
            slot = table.onward(code, slot + 2)
        return found

    @cython.cfunc
    def _are_equal(self, left: IntVector, right: IntVector) -> cython.bint:
        position: cython.int
        for position in range(left.size):
            if self._index.class_of(left.data[position]) != self._index.class_of(right.data[position]):
                return False
        return True


@cython.cfunc
def _copy(numbers: IntVector) -> IntVector:
    return IntVector(numbers.items())


@cython.cfunc
def _latest(index: TermIndex, numbers: IntVector) -> cython.int:
    position: cython.int
    latest: cython.int = 0
    for position in range(numbers.size):
        latest = max(latest, index.generation(numbers.data[position]))
    return latest
