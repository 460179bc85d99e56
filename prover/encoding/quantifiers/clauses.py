"""Instances and skolemisations as clauses, with their proofs.

Each is the clause `not Q or body`. A conjunction at the top of the body is split and a disjunction is opened, so that
neither needs a variable.
"""

from __future__ import annotations

import cython

from prover.encoding.disjunctions import Disjunctions
from prover.encoding.encoder import Encoder
from prover.encoding.literals import define
from prover.native.vectors import IntVector
from prover.proof.steps import Step, deferred, derive
from prover.terms.quantifiers import EXISTS, FORALL, WITNESS, Substitution
from prover.terms.table import Term
from prover.theories.quantifiers.candidates import Instance
from prover.theories.quantifiers.rules import Rule, is_universal


@cython.final
@cython.cclass
class InstanceClauses:
    generations: IntVector  # by term id
    witnessed: dict[int, int]  # by the literal of a quantifier: that of its body at the witnesses
    witnesses: list[Term]
    _encoder: Encoder
    _substitution: Substitution

    def __init__(self, encoder: Encoder, substitution: Substitution) -> None:
        self.generations = IntVector()
        self.witnessed, self.witnesses = {}, []
        self._encoder, self._substitution = encoder, substitution

    @cython.ccall
    def instantiate(self, instance: Instance) -> None:
        rule: Rule = instance.rule
        values = [self._encoder.terms.by_id[number] for number in instance.values.items()]
        body: Term = self._substitution.replace(rule.body, rule.parts, rule.variables, values)
        instance.literal = rule.sign * body.literal
        premise = deferred((-rule.literal, instance.literal), self._instance_step, rule.literal, values)
        self._add(premise, body, instance.generation)

    def _instance_step(self, first: int, values: list[Term]) -> Step:
        """One step for each quantifier of a rule."""
        steps, literal = [], first
        while values:
            quantifier = self._encoder.terms.by_id[abs(literal)]
            own, values = values[: len(quantifier.arguments) - 1], values[len(quantifier.arguments) - 1 :]
            body = self._substitution.instance(quantifier, own).literal * (1 if literal > 0 else -1)
            steps.append(Step("instance", (-literal, body), (quantifier.id, *[value.id for value in own])))
            literal = body
        return derive((-first, literal), steps)

    @cython.ccall
    def skolemise(self, literal: cython.int) -> None:
        """Give witnesses to a quantifier that speaks of something, and to any such that its body then asserts."""
        pending = [literal]
        while pending:
            literal = pending.pop()
            quantifier: Term = self._encoder.terms.by_id[abs(literal)]
            if quantifier.operator in (FORALL, EXISTS) and not is_universal(quantifier, literal):
                if literal in self.witnessed:
                    continue
                witnesses = self._substitution.witnesses(quantifier)
                body: Term = self._substitution.instance(quantifier, witnesses)
                self.witnesses += witnesses
                self.witnessed[literal] = body.literal if literal > 0 else -body.literal
                generation = self.generations.data[quantifier.id] if quantifier.id < self.generations.size else 0
                pending += self._add(define(quantifier, (-literal, self.witnessed[literal])), body, generation)

    @cython.cfunc
    def _add(self, premise: Step, body: Term, generation: cython.int) -> list[int]:
        """Add the clauses for a premise of two literals, and return the conjuncts of its second."""
        encoder: Encoder = self._encoder
        guard, root = premise.literals
        self._date(body, generation)
        encoder.occurrences.count(body)
        conjunctions: dict[int, int] = {}
        conjuncts = encoder.disjunctions.expand(root, -1, conjunctions)
        for conjunct in conjuncts:
            disjunctions: dict[int, int] = {}
            clause = [guard, *encoder.disjunctions.expand(conjunct, 1, disjunctions)]
            encoder.encode_and_add(
                deferred(clause, self._clause_step, clause, premise, conjunct, conjunctions, disjunctions)
            )
        return conjuncts

    def _clause_step(
        self,
        clause: list[int],
        premise: Step,
        conjunct: int,
        conjunctions: dict[int, int],
        disjunctions: dict[int, int],
    ) -> Step:
        by_id = self._encoder.terms.by_id
        junctions: Disjunctions = self._encoder.disjunctions
        opened = [each for each in reversed([conjunct, *disjunctions]) if junctions.is_disjunctive(each)]
        steps = [define(by_id[abs(each)], (-each, *junctions.immediate(each))) for each in opened]
        while conjunct in conjunctions:
            whole = conjunctions[conjunct]
            steps.append(define(by_id[abs(whole)], (-whole, conjunct)))
            conjunct = whole
        return derive(clause, [*steps, premise])

    @cython.cfunc
    def _date(self, body: Term, generation: cython.int) -> None:
        """Give a generation to the terms that the search has not met."""
        by_id: list[Term] = self._encoder.terms.by_id
        self.generations.resize(len(by_id), 0)
        pending: list[Term] = [body] if generation else []
        while pending:
            term: Term = pending.pop()
            number: cython.int = abs(term.literal) or term.id
            if not self.generations.data[number] and not self._encoder.occurrences.is_used(number):
                self.generations.data[number] = generation
                if term.operator != WITNESS:
                    pending += by_id[number].arguments
