"""Lasting assertions: conjunctions are split and disjunctions become clauses, with no variable for either."""

from __future__ import annotations

import cython

from prover.encoding.encoder import Encoder
from prover.encoding.literals import define
from prover.native.vectors import IntVector
from prover.proof.steps import Step, deferred
from prover.terms.table import Term


@cython.ccall
def split_conjunctions(encoder: Encoder, assertions: list[Term]) -> list[Step]:
    """Unit clauses, none of them a conjunction and none twice, that together say what the assertions say."""
    assertion: Term
    pending = [Step("assume", (assertion.literal,)) for assertion in reversed(assertions)]
    seen: set[int] = set()
    facts: list[Step] = []
    while pending:
        fact: Step = pending.pop()
        literal: cython.int = fact.literals[0]
        if literal in seen:
            continue
        seen.add(literal)
        if encoder.disjunctions.is_disjunctive(-literal):
            conjunction: Term = encoder.terms.by_id[abs(literal)]
            for denied in reversed(encoder.disjunctions.immediate(-literal)):
                pending.append(Step("resolve", (-denied,), (fact, define(conjunction, (-literal, -denied)))))
        else:
            facts.append(fact)
    return facts


@cython.ccall
def assert_facts(encoder: Encoder, facts: list[Step]) -> None:
    """Encode unit clauses."""
    leaves = IntVector()
    fact: Step
    position: cython.int
    for fact in facts:
        literal: cython.int = fact.literals[0]
        if encoder.disjunctions.is_disjunctive(literal):
            encoder.disjunctions.flatten(literal, leaves)
            clause = [leaves.data[position] for position in range(leaves.size)]
            encoder.enter(deferred(clause, encoder.disjunctions.some_leaf, literal, fact))
        else:
            encoder.enter(fact)
