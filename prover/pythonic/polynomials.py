"""Sums of products of numbers or words, in the form in which z3's `simplify` leaves them."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from prover.pythonic.expressions import ExprRef, apply, cast, is_value, operator_of
from prover.pythonic.sorts import INTEGERS, BitVecSortRef, SortRef
from prover.terms.numbers import Number

Factors = tuple[int, ...]  # the serial numbers of a monomial's factors, in order
MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}


class PolynomialForms:
    """Reads and writes polynomials of one sort. With `expand`, products of sums are multiplied out."""

    def __init__(self, sort: SortRef, expand: bool) -> None:
        self._sort, self._expand = sort, expand
        self._modulus = 1 << sort.size() if isinstance(sort, BitVecSortRef) else 0
        self._plus, self._times = ("bvadd", "bvmul") if self._modulus else ("+", "*")
        self._factors: dict[int, ExprRef] = {}

    def sum(self, parts: list[tuple[Number, ExprRef]]) -> Any:
        """Return the sum of some multiples of simplified expressions."""
        return self._written(self._sum(parts))

    def product(self, factors: list[ExprRef]) -> Any:
        read = [self._sum([(1, factor)]) for factor in factors]
        is_linear = sum(any(polynomial) for polynomial in read) <= 1
        total: dict[Factors, Number] = {(): 1}
        for factor, polynomial in zip(factors, read, strict=True):
            if len(polynomial) > 1 and not (is_linear or self._expand):
                polynomial = {self._monomial([factor]): 1}
            earlier, total = total, {}
            for left, a in earlier.items():
                for right, b in polynomial.items():
                    monomial = tuple(sorted(left + right))
                    total[monomial] = total.get(monomial, 0) + a * b
        return self._written(self._reduced(total))

    def relation(self, name: str, left: ExprRef, right: ExprRef) -> tuple[str, ExprRef, ExprRef]:
        """Return `<=`, `>=` or `=` of numbers with nothing on both sides, and the constant on the right."""
        first, second = self._sum([(1, left)]), self._sum([(1, right)])
        shared = [monomial for monomial in first if monomial in second]
        if shared or (() in first and len(first) > 1):
            constant = first.pop((), 0)
            second = self._reduced({**second, (): second.get((), 0) - constant})
            first = self._reduced(first | {each: first[each] - second.pop(each) for each in shared if each})
            if not any(second) and first and all(coefficient < 0 for coefficient in first.values()):
                name, first, second = MIRRORED[name], _scaled(first, -1), _scaled(second, -1)
        if self._sort is INTEGERS and first and () not in first and not any(second):
            divisor = math.gcd(*map(int, first.values()))
            bound = Fraction(second.get((), 0), divisor)
            if name != "=" or bound.denominator == 1:
                first = _scaled(first, Fraction(1, divisor))
                second = {(): math.floor(bound) if name == "<=" else math.ceil(bound)}
        return name, self._written(first), self._written(second)

    def _sum(self, parts: list[tuple[Number, ExprRef]]) -> dict[Factors, Number]:
        total: dict[Factors, Number] = {}
        for multiple, part in parts:
            for term in part._children if operator_of(part) == self._plus else (part,):
                factors = term._children if operator_of(term) == self._times else (term,)
                coefficient = math.prod([each._head.indices[0] for each in factors if is_value(each)])
                monomial = self._monomial([each for each in factors if not is_value(each)])
                total[monomial] = total.get(monomial, 0) + multiple * coefficient
        return self._reduced(total)

    def _monomial(self, factors: list[ExprRef]) -> Factors:
        self._factors |= {factor._serial: factor for factor in factors}
        return tuple(sorted(factor._serial for factor in factors))

    def _reduced(self, polynomial: dict[Factors, Number]) -> dict[Factors, Number]:
        pairs = ((monomial, c % self._modulus if self._modulus else c) for monomial, c in polynomial.items())
        return {monomial: coefficient for monomial, coefficient in pairs if coefficient}

    def _written(self, polynomial: dict[Factors, Number]) -> Any:
        terms = []
        for monomial in sorted(polynomial, key=bool):
            coefficient = [cast(self._sort, polynomial[monomial])] * (polynomial[monomial] != 1 or not monomial)
            terms.append(_nest(self._times, coefficient + [self._factors[serial] for serial in monomial]))
        return _nest(self._plus, terms or [cast(self._sort, 0)])


def _scaled(polynomial: dict[Factors, Number], factor: Number) -> dict[Factors, Number]:
    return {monomial: coefficient * factor for monomial, coefficient in polynomial.items()}


def _nest(name: str, parts: list[ExprRef]) -> Any:
    return apply(name, *parts) if len(parts) > 1 else parts[0]
