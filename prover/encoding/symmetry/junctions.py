"""Nests of `and`, `or` and `=>`, seen as one disjunction each, and proofs that one such nest implies another."""

from __future__ import annotations

from collections.abc import Sequence

from prover.encoding.disjunctions import Disjunctions
from prover.encoding.literals import define
from prover.proof.steps import Step, derive
from prover.terms.table import Terms


class Junctions:
    """A *root* is a disjunctive term literal. Its *leaves* are the disjuncts below it that are not disjunctive."""

    def __init__(self, terms: Terms, disjunctions: Disjunctions) -> None:
        self._terms = terms
        self._disjunctions = disjunctions
        self._downward: dict[int, list[Step]] = {}
        self._upward: dict[int, list[Step]] = {}

    def root(self, literal: int) -> int:
        """The literal or its negation, whichever is disjunctive, or else 0."""
        is_disjunctive = self._disjunctions.is_disjunctive
        return literal if is_disjunctive(literal) else -literal if is_disjunctive(-literal) else 0

    def leaves(self, literal: int) -> list[int]:
        """A literal that is no root is its own leaf."""
        return self._disjunctions.expand(literal, 1, {})

    def _parents(self, root: int) -> dict[int, int]:
        """The root and the literals below it, each after the disjunction that it is mapped to."""
        parents = {root: 0}
        self._disjunctions.expand(root, 1, parents)
        return parents

    def upward(self, root: int) -> list[Step]:
        """The definitions by which a root is false once its leaves are."""
        if root not in self._upward:
            inner = [each for each in self._parents(root) if self._disjunctions.is_disjunctive(each)]
            self._upward[root] = [
                define(self._terms.by_id[abs(each)], (-each, *self._disjunctions.immediate(each)))
                for each in sorted(inner, key=abs)
            ]
        return self._upward[root]

    def _down(self, root: int) -> list[Step]:
        """The definitions by which the leaves are false once their root is."""
        if root not in self._downward:
            pairs = list(self._parents(root).items())[1:]
            self._downward[root] = [define(self._terms.by_id[abs(whole)], (whole, -part)) for part, whole in pairs]
        return self._downward[root]

    def implication(self, clause: Sequence[int], premise: int, conclusion: int, links: list[Step]) -> Step:
        """Prove a clause that holds `-premise` and `conclusion`, from steps that do the same for their leaves."""
        if not self._disjunctions.is_disjunctive(premise):
            premise, conclusion = -conclusion, -premise
        return derive(clause, [*self._down(conclusion), *links, *self.upward(premise)])
