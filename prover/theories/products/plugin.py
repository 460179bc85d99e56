"""The plug-in of non-linear arithmetic. A product or a quotient by a term is an unknown under congruence.

A quotient is defined by a product, and a product of more than two factors by products of two. Each of those gets the
rule of signs at once, and further lemmas on demand (see refinement.py).
"""

from __future__ import annotations

from functools import reduce
from math import prod

from prover.budget import GaveUp
from prover.terms.model import BY_ZERO
from prover.terms.operators import ITE, MULTIPLY, NAMES
from prover.terms.products import NON_LINEAR, PRODUCT
from prover.terms.symbols import ARITHMETIC
from prover.terms.traversal import pre_order
from prover.theories.plugin import Plugin
from prover.theories.products.lemmas import Lemma, define_division, identity
from prover.theories.products.polynomials import can_multiply, combine, linear, size
from prover.theories.products.refinement import Refinement
from prover.theories.products.tangents import Product

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from prover.proof.steps import Step
    from prover.terms.model import Model
    from prover.terms.numbers import Number
    from prover.terms.table import Term
    from prover.theories.combination import Combination
    from prover.theories.services import EncoderServices

CASES = 16  # a factor that is a nest of so many `ite` and constants, or fewer, is taken apart at once
NESTED_SIZE = 5000  # of the polynomial of a product of more than two factors, for the checker to multiply it out


class ProductsPlugin(Plugin):
    def __init__(self, encoder: EncoderServices) -> None:
        super().__init__(encoder)
        arithmetic: Any = encoder.plugins.load(ARITHMETIC)
        arithmetic.is_shared = encoder.plugins.needs_equality = True
        self._refinement = Refinement(encoder, arithmetic, arithmetic.bounds)
        self._rests_on: dict[Term, list[Term]] = {}  # by encoded term: those in its definition
        self._within: dict[Term, set[Term]] = {}  # by formula of any query so far: its non-linear terms
        self._stated: set[Term] = set()  # in the formulas of this query
        self._unstated: set[Term] = set()  # in definitions, in lemmas, or in the formulas of any query

    def begin_query(self, formulas: Sequence[Term]) -> None:
        self._refinement.rounds = 0
        for formula in formulas:
            if formula not in self._within:
                seen = pre_order([formula], lambda term: term.arguments)
                self._within[formula] = {term for term in seen if term.operator in NON_LINEAR.values()}
        self._stated = set().union(*[self._within[formula] for formula in formulas])
        self._unstated |= self._stated

    def encode(self, term: Term) -> Sequence[Step]:
        terms = self.encoder.terms
        self._rests_on[term] = []
        if term.operator != PRODUCT:
            steps, self._rests_on[term] = define_division(terms, term)
        else:
            lemmas = self._nest(term) if len(term.arguments) > 2 else self._enter(term)
            steps = [step for lemma in lemmas for step in lemma.steps(terms)]
        self._unstated.update(self._rests_on[term])
        return steps

    def _nest(self, term: Term) -> list[Lemma]:
        terms = self.encoder.terms
        factors = sorted([factor for factor in term.arguments if factor.value is None], key=hash)
        sizes = [linear(terms, factor) for factor in factors]
        if prod(map(len, sizes)) * sum(map(size, sizes)) > NESTED_SIZE * len(factors):
            return []

        def multiply(left: Term, right: Term) -> Term:
            self._rests_on[term].append(terms.make(MULTIPLY, (left, right)))
            return self._rests_on[term][-1]

        nested = reduce(multiply, factors)
        weight = prod(factor.value for factor in term.arguments if factor.value is not None)
        gap = combine((1, {(term.id,): 1}), (-weight, {(nested.id,): 1}))
        return [identity(gap, [each.id for each in (term, *self._rests_on[term])])]

    def _enter(self, term: Term) -> list[Lemma]:
        product = Product(self.encoder.terms, term)
        if not can_multiply(*product.factors):
            return []
        self._refinement.products[term.id] = product
        cases = [product.fixed(side, value) for side in (0, 1) for value in _constant_cases(term.arguments[side])]
        return cases or product.signs()

    def refine(self, combination: Combination) -> bool:
        """Once the rounds are spent wrong products pass, since another theory may yet find a conflict."""
        count = len(self._rests_on)
        if not self._refinement.run_round(self._needed()):
            return False
        self._unstated.update(list(self._rests_on)[count:])
        equality = self.encoder.plugins.equality
        assert equality is not None
        equality.counters["product_rounds"] = equality.counters.get("product_rounds", 0) + 1
        return True

    def _needed(self) -> set[int]:
        """Return the ids of the terms that a model must get right: neither a lemma's own, nor retracted ones."""
        roots = [term for term in self._rests_on if term not in self._unstated]
        found = pre_order([*roots, *self._stated], lambda term: self._rests_on.get(term, ()))
        return {term.id for term in found if term in self._rests_on}

    def finish_model(self, model: Model) -> None:
        combination = self.encoder.plugins.combination
        assert combination is not None
        needed = self._needed()
        for term in [term for term in self._rests_on if term.id in needed]:
            values = [combination.value_of(argument) for argument in term.arguments]
            if term.operator == PRODUCT and prod(values) != combination.value_of(term):
                rounds = self._refinement.rounds
                raise GaveUp(f"non-linear arithmetic: neither a model nor a proof after {rounds} rounds of lemmas")
            if term.operator != PRODUCT and values[1:] == [0]:
                model.assign(BY_ZERO[NAMES[term.operator]], (values[0],), combination.value_of(term))


def _constant_cases(factor: Term) -> list[Number]:
    """Return the values of a small nest of `ite` whose leaves are constants, and none for any other term."""
    nest = [factor]
    for term in nest:
        if term.value is None:
            if term.operator != ITE or len(nest) > CASES:
                return []
            nest += term.arguments[1:]
    return list(dict.fromkeys(term.value for term in nest if term.value is not None))
