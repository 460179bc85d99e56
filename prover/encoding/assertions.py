"""Lasting assertions: conjunctions are split and disjunctions become clauses, with no variable for either."""

from __future__ import annotations

import cython

from prover.encoding.encoder import Encoder
from prover.encoding.literals import UNENCODED, define
from prover.native.vectors import IntVector
from prover.proof.steps import Step, deferred
from prover.terms.symbols import ARITHMETIC, CORE
from prover.terms.table import Term


def encode_assertions(encoder: Encoder, assertions: list[Term], simplify: bool) -> None:
    """Add the clauses of assertions that have been counted. With `simplify`, the theories may rewrite them first."""
    encoder.dont_cares.enabled = simplify and _allows_dont_cares(encoder)
    facts = split_conjunctions(encoder, assertions)
    for plugin in [encoder.plugins.load(theory) for theory in encoder.occurrences.theories]:
        if simplify and not encoder.occurrences.has_binders and (rewritten := plugin.rewrite(facts)) is not facts:
            facts = split_units(encoder, rewritten)
    _add_facts(encoder, facts)
    if encoder.plugins.needs_equality and simplify:
        from prover.encoding.common_equations import common_equations

        _add_facts(encoder, common_equations(encoder.terms, encoder.disjunctions, facts))


def _allows_dont_cares(encoder: Encoder) -> bool:
    """Only linear arithmetic alone does, for other theories take the value of any atom at its word."""
    occurrences = encoder.occurrences
    is_alone = occurrences.theories.keys() - {CORE} == {ARITHMETIC} and not occurrences.has_functions
    return is_alone and (encoder.dont_cares.enabled or not len(encoder.host.atoms))


def encode_assumption(encoder: Encoder, assumption: Term, simplify: bool) -> None:
    """Give a counted formula its search literal. With `simplify`, that may be the literal of a simpler one."""
    atom: Term = encoder.terms.by_id[abs(assumption.literal)]
    simplify = simplify and not encoder.occurrences.has_binders
    for plugin in [encoder.plugins.load(theory) for theory in encoder.occurrences.theories]:
        if simplify and encoder.known(atom.id) == UNENCODED and (restated := plugin.restate(atom)) is not None:
            encoder.encode(restated[0])
            encoder.alias(atom, restated[0], restated[1])
    encoder.encode(atom.id)


def split_conjunctions(encoder: Encoder, assertions: list[Term]) -> list[Step]:
    """Return unit clauses, none of them a conjunction and none twice, that together say what the assertions say."""
    assertion: Term
    return split_units(encoder, [Step("assume", (assertion.literal,)) for assertion in assertions])


@cython.ccall
def split_units(encoder: Encoder, units: list[Step]) -> list[Step]:
    """Return the conjuncts of unit clauses, each once."""
    pending: list[Step] = units[::-1]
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


@cython.cfunc
def _add_facts(encoder: Encoder, facts: list[Step]) -> None:
    leaves = IntVector()
    fact: Step
    position: cython.int
    for fact in facts:
        literal: cython.int = fact.literals[0]
        if encoder.disjunctions.is_disjunctive(literal):
            encoder.disjunctions.flatten(literal, leaves)
            clause = [leaves.data[position] for position in range(leaves.size)]
            encoder.encode_and_add(deferred(clause, encoder.disjunctions.some_leaf, literal, fact))
        else:
            encoder.encode_and_add(fact)
