"""Incremental linearisation. Whenever linear arithmetic has values in which a product is wrong, a round adds lemmas."""

from __future__ import annotations

from itertools import islice
from math import isqrt

from prover.terms.numbers import magnitude
from prover.terms.operators import EQUAL
from prover.theories.arithmetic.bounds import Arithmetic
from prover.theories.products.constraints import multiply_constraints, true_constraints
from prover.theories.products.guesses import Guesser
from prover.theories.products.lemmas import Lemma, SignCondition
from prover.theories.products.monomials import Monomials
from prover.theories.products.polynomials import ONE, combine, evaluate
from prover.theories.products.squares import negative_squares
from prover.theories.products.tangents import Product

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from prover.terms.numbers import Number
    from prover.theories.arithmetic.bounds import Bound, Bounds
    from prover.theories.plugin import Plugin
    from prover.theories.services import EncoderServices

ROUNDS = 200  # for one query
ALGEBRAIC_ROUNDS = 12  # in the first rounds, tangents are drawn only if algebra has nothing to add
LEMMAS = 40  # of one algebraic kind in a round
SPARE_MONOMIALS = 40  # that products of constraints may bring, beyond three for each product of the problem


class Refinement:
    def __init__(self, encoder: EncoderServices, arithmetic: Plugin, bounds: Bounds) -> None:
        self.products: dict[int, Product] = {}
        self.monomials = Monomials(encoder.terms)
        self.rounds = 0  # of this query
        self._encoder = encoder
        self._arithmetic = arithmetic
        self._bounds = bounds
        self._guesser = Guesser(encoder.terms)
        self._distributed: set[int] = set()
        self._added: set[tuple[int, ...]] = set()
        self._own_bounds: set[Bound] = set()

    def run_round(self, ids: set[int]) -> bool:
        """Add lemmas if one of these products is wrong and a round is left, and return whether that was so."""
        solver: object = self._arithmetic.solver
        if self.rounds >= ROUNDS or not isinstance(solver, Arithmetic):
            return False
        values = {term.id: value for term, value in solver.solution().items()}
        needed = [self.products[each] for each in sorted(ids & self.products.keys())]
        if not (wrong := [product for product in needed if _is_wrong(product, values)]):
            return False
        self._encoder.host.budget.check()
        self.rounds += 1
        bounds = self._bounds.bounds
        first = len(bounds)
        self._refine(needed, wrong, values)
        self._own_bounds.update(
            each for each in bounds[first:] if len(each.form.unknowns) > 1 or magnitude(each.value) > 1
        )
        return True

    def _refine(self, needed: list[Product], wrong: list[Product], values: dict[int, Number]) -> None:
        constraints = true_constraints(self._bounds, self._own_bounds)
        if self._add(_fixed_factors(wrong, constraints, values)):
            return
        early = self.rounds <= ALGEBRAIC_ROUNDS
        has_cut = (early or self.rounds % isqrt(self.rounds) == 0) and self._by_algebra(needed, constraints, values)
        if not (has_cut and early):
            has_cut |= self._add([cut for each in wrong for cut in each.cut_off(values)])
        afresh = self.rounds % 4 == 0 or not has_cut
        reach = 1 + self.rounds // 16 if self.rounds % 8 == 0 else 0
        guessed, lemmas = self._guesser.guess(needed, values, reach)
        self._add(lemmas)
        for unknown, value in guessed.items():
            for sign in (1, -1):
                bound = SignCondition(combine((sign, {(unknown,): 1}), (-sign * value, ONE)))
                self._encoder.host.prefer(self._encoder.literal(bound.atom(self._encoder.terms)))
        if afresh:  # the guesses then come before the choice of a case
            self._encoder.host.restart()

    def _by_algebra(self, needed: list[Product], constraints: list[SignCondition], values: dict[int, Number]) -> bool:
        """Add the first kind of lemma that there is among those that rest on no particular point."""
        monomials = self.monomials
        fresh = [product.id for product in needed if product.id not in self._distributed]
        self._distributed.update(fresh)
        if self._add([lemma for product in fresh for lemma in monomials.distribute(product)]):
            return True
        kinds = [multiply_constraints(constraints, monomials, values, 0), negative_squares(monomials, values)]
        if self._add([lemma for kind in kinds for lemma in islice(kind, LEMMAS)]) and self.rounds % 4:
            return True
        if (room := SPARE_MONOMIALS + 3 * len(needed) - len(monomials.known)) <= 0:
            return False
        lemmas = multiply_constraints(constraints, monomials, values, 1 + (self.rounds > ALGEBRAIC_ROUNDS))
        return self._add(list(islice(lemmas, min(room, LEMMAS))))

    def _add(self, lemmas: Iterable[Lemma]) -> bool:
        """Give the search the clauses that it does not have, and return whether there were any."""
        before = len(self._added)
        for lemma in lemmas:
            for step in lemma.steps(self._encoder.terms):
                if step.literals not in self._added:
                    self._added.add(step.literals)
                    self._encoder.add_and_register(step)
        return len(self._added) > before


def _is_wrong(product: Product, values: dict[int, Number]) -> bool:
    return values.get(product.id, 0) != evaluate(product.factors[0], values) * evaluate(product.factors[1], values)


def _fixed_factors(products: list[Product], constraints: list[SignCondition], values: dict[int, Number]) -> list[Lemma]:
    """Return the lemmas for the factors all of whose unknowns are fixed by an equation."""
    equations = [set(each.polynomial) - {()} for each in constraints if each.relation == EQUAL]
    fixed = {(), *[monomial for equation in equations if len(equation) == 1 for monomial in equation]}
    return [
        product.fixed(side, evaluate(product.factors[side], values))
        for product in products
        for side in [side for side in (0, 1) if product.factors[side].keys() <= fixed][:1]
    ]
