"""Numeric equations that congruence closure has to itself, until arithmetic needs to hear of them.

Verifiers write objects, types and fields as integers, and their instances bring thousands of equations between those.
An equation *waits* while one of its sides is free: an unknown that no bound mentions, and that takes the value of its
class. It gets its bounds once neither side is free, or once the values contradict it.
"""

from __future__ import annotations

import cython

from prover.encoding.definitions import numeric_equation
from prover.encoding.encoder import Encoder
from prover.terms.operators import LINEAR
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Bounds
from prover.theories.combination import Combination


@cython.final
@cython.cclass
class WaitingEquations:
    _encoder: Encoder
    _bounds: Bounds
    _waiting: dict[Term, None]
    _by_side: dict[Term, list[Term]]  # each under one side that is free
    _untracked: list[Term]
    _bounded: set[Term]
    _forms_seen: cython.int

    def __init__(self, encoder: Encoder, bounds: Bounds) -> None:
        self._encoder, self._bounds = encoder, bounds
        self._waiting, self._by_side, self._untracked, self._bounded = {}, {}, [], set()
        self._forms_seen = 0

    @cython.ccall
    def hold(self, equation: Term) -> cython.bint:
        """Let an equation wait if it can, and return whether it does."""
        side: Term
        for side in equation.arguments:
            if side.value is None and side.operator not in LINEAR and side not in self._bounded:
                self._by_side.setdefault(side, []).append(equation)
                self._waiting[equation] = None
                self._untracked += equation.arguments
                return True
        return False

    @cython.ccall
    def release_bounded(self) -> None:
        """Give their bounds to those that have no free side any more."""
        while self._forms_seen < len(self._bounds.forms):
            unknowns = self._bounds.forms[self._forms_seen].unknowns
            self._forms_seen += 1
            self._bounded.update(unknowns)
            for unknown in unknowns:
                for equation in self._by_side.pop(unknown, ()):
                    if equation in self._waiting and not self.hold(equation):
                        self._release(equation)

    @cython.ccall
    def release_violated(self, combination: Combination) -> cython.bint:
        """Do so for those that the values contradict, and the true ones of their classes. Return whether any were."""
        equation: Term
        while self._untracked:
            combination.track(self._untracked.pop())
        waiting = list(self._waiting)
        values = combination.values_of([side for equation in waiting for side in equation.arguments])
        violated, true, classes = [], [], set()
        position: cython.int = 0
        for equation in waiting:
            holds: cython.bint = self._encoder.host.values.data[self._encoder.known(equation.id)] > 0
            agrees: cython.bint = values[position] == values[position + 1]
            position += 2
            if holds:
                true.append(equation)
            if holds and not agrees:
                classes.add(combination.root(equation.arguments[0]))
            elif agrees and not holds:
                violated.append(equation)
        violated += [equation for equation in true if combination.root(equation.arguments[0]) in classes]
        for equation in violated:
            self._release(equation)
        self._encoder.register_atoms()
        return len(violated) > 0

    @cython.cfunc
    def _release(self, equation: Term) -> None:
        del self._waiting[equation]
        for step in numeric_equation(self._encoder.terms, equation):
            self._encoder.encode_and_add(step)
