"""Comparisons in normal form: a bound on a linear form. Arithmetic procedures see nothing else.

An equation is two bounds and a disequality a choice between two, so neither reaches a procedure.
"""

from __future__ import annotations

from math import gcd, lcm

import cython

from prover.native.vectors import IntVector, LongVector
from prover.proof.steps import Justifier, Step
from prover.sat.theory import Host, Theory
from prover.terms.linear import row_of
from prover.terms.numbers import Number, quotient
from prover.terms.operators import GREATER, LESS
from prover.terms.symbols import INT
from prover.terms.table import Term, Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


@cython.final
@cython.cclass
class Form:
    """A sum of unknowns, oldest first, with coprime integer coefficients of which the first is positive."""

    number: cython.int  # its place in `Bounds.forms`
    unknowns: tuple[Term, ...]
    coefficients: tuple[int, ...]
    integral: cython.bint  # all the unknowns are of sort Int
    bounds: list[Bound]  # tightest first, as of the last `Bounds.link`


@cython.final
@cython.cclass
class Bound:
    """`literal` says `form <= value`, or `form < value` if strict, and its negation says the opposite.

    On an integral form the value is an integer, the bound is never strict, and the opposite is `form >= value + 1`.
    A literal's *row* is `form - value` for the upper bound, and the lower bound's value less the form for the other.
    """

    form: Form
    value: Number
    strict: cython.bint
    literal: cython.int
    scale: Number  # the row that the checker reads from the variable's term is this positive multiple of ours


@cython.final
@cython.cclass
class Bounds(Justifier):
    """All the forms and bounds of one search. Comparisons with the same normal form share a variable."""

    terms: Terms
    host: Host
    forms: list[Form]
    bounds: list[Bound]  # in order of creation
    by_variable: dict[int, Bound]
    _forms: dict[object, Form]
    _bounds: dict[object, Bound]
    _linked: cython.int

    def __init__(self, terms: Terms, host: Host) -> None:
        self.terms = terms
        self.host = host
        self.forms = []
        self.bounds = []
        self.by_variable = {}
        self._forms = {}
        self._bounds = {}
        self._linked = 0

    @cython.ccall
    def literal(self, atom: Term) -> cython.int:
        """The search literal for a comparison, or -1 if its unknowns all cancel."""
        coefficients, constant = row_of(self.terms, atom.id)
        if not coefficients:
            return -1
        form: Form
        form, factor = self.normalise(coefficients)
        value = -constant if factor == 1 else constant if factor == -1 else quotient(-constant, factor)
        lower: cython.bint = factor < 0
        strict: cython.bint = (atom.operator in (LESS, GREATER)) != lower
        if form.integral:
            value = -(-value // 1) - 1 if strict else value // 1
            strict = False
        key = (form.number, value, strict)
        bound: Bound | None = self._bounds.get(key)
        if bound is None:
            bound = self._bounds[key] = Bound()
            bound.form = form
            bound.value = value
            bound.strict = strict
            bound.literal = 2 * self.host.new_variable(atom.id) + lower
            bound.scale = -factor if lower else factor
            self.bounds.append(bound)
            self.by_variable[bound.literal >> 1] = bound
        return bound.literal ^ lower

    @cython.ccall
    def normalise(self, coefficients: dict[Term, Number]) -> tuple[Form, Number]:
        """The form of which a non-empty sum is a multiple, and the factor."""
        unknown: Term
        unknowns = tuple(coefficients if len(coefficients) == 1 else sorted(coefficients, key=hash))
        whole, denominator = _whole([coefficients[unknown] for unknown in unknowns])
        divisor = whole[0] if whole[0] in (1, -1) else gcd(*whole) if whole[0] > 0 else -gcd(*whole)
        primitive = tuple(whole if divisor == 1 else [coefficient // divisor for coefficient in whole])
        form: Form | None = self._forms.get((unknowns, primitive))
        if form is None:
            form = self._forms[unknowns, primitive] = Form()
            form.number = len(self.forms)
            form.unknowns = unknowns
            form.coefficients = primitive
            form.integral = not [unknown for unknown in unknowns if unknown.sort is not INT]
            form.bounds = []
            self.forms.append(form)
        return form, divisor if denominator == 1 else quotient(divisor, denominator)

    def link(self) -> None:
        """Tell the search that each new bound implies the next weaker one on its form, and follows from the last."""
        bound: Bound
        form: Form
        fresh: dict[Form, set[Bound]] = {}
        for bound in self.bounds[self._linked :]:
            fresh.setdefault(bound.form, set()).add(bound)
            bound.form.bounds.append(bound)
        self._linked = len(self.bounds)
        clause, nothing = IntVector([0, 0]), LongVector()
        for form, new in fresh.items():
            form.bounds.sort(key=_tightness)
            for position in range(1, len(form.bounds)):
                tighter: Bound = form.bounds[position - 1]
                bound = form.bounds[position]
                if tighter in new or bound in new:
                    clause.data[0] = tighter.literal ^ 1
                    clause.data[1] = bound.literal
                    self.host.add_clause(clause, self, nothing, False)

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self.farkas(literals, [1, 1])

    @cython.ccall
    def farkas(self, literals: Sequence[int], multipliers: Sequence[Number]) -> Step:
        """The step for a clause of search literals whose negations' rows, so multiplied, sum to a contradiction."""
        scaled = []
        position: cython.Py_ssize_t
        for position in range(len(literals)):
            bound: Bound = self.by_variable[literals[position] >> 1]
            scaled.append(multipliers[position] if bound.scale == 1 else quotient(multipliers[position], bound.scale))
        return farkas([self.host.term_literal(literal) for literal in literals], scaled)


def _whole(numbers: Sequence[Any]) -> tuple[Sequence[int], int]:
    """The numerators over the least common denominator, and that denominator."""
    for number in numbers:
        if type(number) is not int:
            denominator = lcm(*[each.denominator for each in numbers])
            return [each.numerator * (denominator // each.denominator) for each in numbers], denominator
    return numbers, 1


def _tightness(bound: Bound) -> tuple[Number, bool]:
    return bound.value, not bound.strict


@cython.ccall
def farkas(literals: Sequence[int], multipliers: Sequence[Number]) -> Step:
    """A Farkas step over term literals, with the multipliers scaled to coprime integers."""
    whole = _whole(multipliers)[0]
    divisor = gcd(*whole)
    return Step("farkas", tuple(literals), tuple(whole if divisor == 1 else [each // divisor for each in whole]))


@cython.cclass
class Arithmetic(Theory):
    """A procedure for conjunctions of bounds."""

    def add_bound(self, bound: Bound) -> None:
        """Learn of a bound and watch its variable. Every bound comes here once, some of them during the search."""
        raise NotImplementedError

    def solution(self) -> dict[Term, Number]:
        """After a `final_check` that accepted: exact values that satisfy the assigned bounds. Others count as 0."""
        raise NotImplementedError
