"""The search for a model: guess values for enough unknowns that every product becomes linear in the others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from random import Random

from prover.terms.numbers import Number, magnitude
from prover.terms.symbols import INT
from prover.terms.table import Terms
from prover.theories.products.lemmas import Lemma
from prover.theories.products.polynomials import evaluate, unknowns
from prover.theories.products.tangents import Product, simplify


class Guesser:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._random = Random(0)

    def guess(
        self, products: Sequence[Product], values: Mapping[int, Number], reach: int
    ) -> tuple[dict[int, Number], list[Lemma]]:
        """Return values for some unknowns, and the lemmas that make the products, oldest first, linear under them.

        The values are near the given ones. With a `reach`, some are instead drawn from that range around 0.
        """
        by_id = {product.id: product for product in products}
        guessed: dict[int, Number] = {}
        bits = self._random.choice((0, 1, 2, 4, 8, 16))
        for product in reversed(products):
            options = [self._open_unknowns(unknowns(factor), by_id, guessed) for factor in product.factors]
            for unknown in min(options, key=lambda each: len(each) * self._random.uniform(1, 3)):
                guessed[unknown] = self._value(unknown, values.get(unknown, 0), bits, reach)
        known, lemmas = dict(guessed), []
        for product in products:
            a, b = [evaluate(f, known) if known.keys() >= set(unknowns(f)) else None for f in product.factors]
            lemmas += product.tangent(a, 0) if a is not None else product.tangent(0, b or 0)
            if a is not None and b is not None:
                known[product.id] = simplify(a * b, 64) if magnitude(a * b) < 1 << 4096 else 0
        return guessed, lemmas

    def _open_unknowns(
        self, roots: list[int], products: Mapping[int, Product], guessed: Mapping[int, Number]
    ) -> list[int]:
        """Return the unknowns below these that are no products and have no guess yet."""
        found = dict.fromkeys(roots)
        while roots:
            if product := products.get(roots.pop()):
                inner = [each for factor in product.factors for each in unknowns(factor) if each not in found]
                found |= dict.fromkeys(inner)
                roots += inner
        return [unknown for unknown in found if unknown not in products and unknown not in guessed]

    def _value(self, unknown: int, present: Number, bits: int, reach: int) -> Number:
        if reach and (magnitude(present) > reach or self._random.random() < 0.5):
            drawn = self._random.randint(0, reach)
            return -drawn if present < 0 or (present == 0 and self._random.random() < 0.5) else drawn
        return present if self._terms.by_id[unknown].sort is INT else simplify(present, bits)
