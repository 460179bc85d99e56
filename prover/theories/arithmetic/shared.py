"""Values for the numeric terms that arithmetic shares with congruence closure.

An unknown that no bound mentions is *free*. It gets a value of its own, so that no two terms are equal by chance, but a
free application follows one that is congruent to it. With `whole_classes` it follows any term of its class.
"""

from __future__ import annotations

import cython

from prover.terms.linear import Sum, linearise
from prover.terms.numbers import Number
from prover.terms.operators import CONGRUENT
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Bounds
from prover.theories.combination import Combination


@cython.final
@cython.cclass
class SharedNumbers:
    numbers: dict[Term, Number]  # by unknown, free ones included, as of the last call of `values`
    _bounds: Bounds
    _whole_classes: cython.bint
    _sums: list[Sum]  # of the shared terms
    _forms_seen: cython.int
    _bounded: set[Term]  # the unknowns that are not free
    _reach: Number  # no sum has a larger constant

    def __init__(self, bounds: Bounds, whole_classes: cython.bint) -> None:
        self._whole_classes = whole_classes
        self.numbers = {}
        self._bounds = bounds
        self._sums = []
        self._forms_seen = self._reach = 0
        self._bounded = set()

    def values(self, shared: list[Term], combination: Combination, solution: dict[Term, Number]) -> list[Number]:
        """Extend a solution to the free unknowns, and evaluate the shared terms. Their list only ever grows."""
        unknown: Term
        self._survey(shared)
        self.numbers = dict(solution)
        stride: int = 2 * (self._reach // 1) + 3
        fresh: int = max(solution.values(), default=0) // 1 + stride
        by_class: dict[object, Number] = {}
        for unknown in shared:
            if (unknown.function is not None or unknown.operator in CONGRUENT) and unknown in self._bounded:
                by_class.setdefault(self._class_of(unknown, combination), solution.get(unknown, 0))
        for unknown, (coefficients, value) in zip(shared, self._sums, strict=True) if self._whole_classes else ():
            if self._bounded.issuperset(coefficients):
                for each, coefficient in coefficients.items():
                    value += coefficient * solution.get(each, 0)
                by_class.setdefault(self._class_of(unknown, combination), value)
        values = []
        for coefficients, value in self._sums:
            for unknown, coefficient in coefficients.items():
                number = self.numbers.get(unknown)
                if number is None:
                    fresh += stride
                    free: cython.bint = unknown not in self._bounded
                    number = by_class.setdefault(self._class_of(unknown, combination), fresh) if free else 0
                    number = self.numbers[unknown] = (
                        fresh if unknown.sort is INT and number.denominator != 1 else number
                    )
                value = number if coefficient == 1 and value == 0 else value + coefficient * number
            values.append(value)
        return values

    @cython.cfunc
    def _survey(self, shared: list[Term]) -> None:
        """Take note of the terms and the forms that are new."""
        for term in shared[len(self._sums) :]:
            self._sums.append(linearise(self._bounds.terms, term))
            self._reach = max(self._reach, self._sums[-1][1], -self._sums[-1][1])
        for form in self._bounds.forms[self._forms_seen :]:
            self._bounded.update(form.unknowns)
        self._forms_seen = len(self._bounds.forms)

    @cython.cfunc
    def _class_of(self, unknown: Term, combination: Combination) -> object:
        """Return a key that the terms which follow each other share."""
        root: cython.int = combination.root(unknown)
        return unknown if root < 0 else root if self._whole_classes else (unknown.function, root)
