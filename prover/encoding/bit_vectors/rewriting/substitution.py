"""The elimination of variables that assertions define, and the values that a model then owes them.

A *variable* is a declared constant that is not numeric. Hardware tools name a signal by applying a function to a state.
As long as nothing can make two states equal, such an application is a variable too.
"""

from __future__ import annotations

from itertools import count

from prover.encoding.assertions import split_units
from prover.encoding.bit_vectors.rewriting.connectives import branches, negation
from prover.encoding.bit_vectors.rewriting.links import Link, by_cases, given, schemas
from prover.errors import NeedsRebuild
from prover.proof.steps import Step, deferred, derive
from prover.terms import words as bv
from prover.terms.bit_vectors import WORD
from prover.terms.operators import APPLY, EQUAL, ITE, XOR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from prover.encoding.bit_vectors.rewriting.rewriter import Rewriter
    from prover.encoding.encoder import Encoder
    from prover.terms.model import Model
    from prover.terms.table import Term

MOST_ROUNDS = 8


class Substitution:
    def __init__(self, encoder: Encoder, rewriter: Rewriter) -> None:
        self._encoder = encoder
        self._terms = encoder.terms
        self._rewriter = rewriter
        self._rounds: list[list[Link]] = []  # the definitions that each has accepted
        self._states: list[Term] | None = []  # the terms of declared sorts, while nothing can make two of them equal
        self._surveyed = 1  # terms

    def simplify(self, facts: list[Step]) -> list[Step]:
        """Return facts that say the same of the variables that remain."""
        self.survey()
        for number in range(MOST_ROUNDS):
            proposals = {fact: link for fact in facts if (link := self._propose(fact))}
            if proposals:
                facts = self._eliminate(facts, proposals)
            if number and not (proposals and self._rounds[-1]):
                break
            facts = split_units(self._encoder, [self._simplified(fact) for fact in facts])
        return facts

    def survey(self) -> None:
        """Look at the new terms for one that could make two states equal."""
        if self._states is None or not self._encoder.occurrences.has_functions:
            return
        for term in self._terms.by_id[self._surveyed :]:
            if term.sort.declared or (term.arguments and any(argument.sort.declared for argument in term.arguments)):
                if term.operator != APPLY or not all(argument.sort.declared for argument in term.arguments):
                    if any(link.left.arguments for links in self._rounds for link in links):
                        raise NeedsRebuild
                    self._states = None
                    return
                if term.sort.declared:
                    self._states.append(term)
        self._surveyed = len(self._terms.by_id)

    def _is_variable(self, term: Term) -> bool:
        if term.operator != APPLY or term.sort.numeric or term.sort.declared:
            return False
        is_signal = self._states is not None and (not term.arguments or term.arguments[0].sort.declared)
        return (is_signal or not term.arguments) and self._rewriter.is_free(term)

    def _propose(self, fact: Step) -> Link | None:
        link = next(self._definitions(fact), None)
        if link is not None:
            self._rewriter.propose(link)
        return link

    def _definitions(self, fact: Step) -> Iterator[Link]:
        """Yield the ways to read a fact as the definition of a variable."""
        terms, holds, atom = self._terms, fact.literals[0] > 0, self._terms.by_id[abs(fact.literals[0])]
        if self._is_variable(atom):
            yield Link(terms, atom, terms.true if holds else terms.false, self._by_cases, fact)
        if atom.operator == ITE and holds:
            yield from self._conditional_definitions(fact, atom)
        if atom.operator not in (EQUAL, XOR) or atom.arguments[0] is atom.arguments[1]:
            return
        are_equal, sides = holds == (atom.operator == EQUAL), sorted(atom.arguments, key=lambda side: -side.id)
        for side, other in (sides, sides[::-1]):
            if self._is_variable(side) and holds and are_equal:
                yield Link(terms, side, other, given, fact)
            elif self._is_variable(side) and side.literal:
                yield Link(terms, side, other if are_equal else negation(terms, other), self._by_cases, fact)
            elif self._is_variable(side) and _is_bit(side) and other.operator == bv.LITERAL:
                yield Link(terms, side, bv.literal(terms, ~other.indices[0], 1), self._by_bits, (fact, atom))
        for side, other in (sides, sides[::-1]):
            if side.operator == EQUAL and _is_bit(side.arguments[0]):
                yield from self._bit_definitions(fact, side, other if are_equal else negation(terms, other))

    def _conditional_definitions(self, fact: Step, choice: Term) -> Iterator[Link]:
        """Read `(ite c (= x a) (= x b))` as a definition of x."""
        condition, *cases = choice.arguments
        if all(case.operator == EQUAL and not case.arguments[0].literal for case in cases):
            for variable in sorted(cases[0].arguments, key=lambda side: -side.id):
                if variable in cases[1].arguments and self._is_variable(variable):
                    values = [case.arguments[case.arguments[0] is variable] for case in cases]
                    yield Link(
                        self._terms, variable, self._terms.make(ITE, (condition, *values)), self._by_branches, fact
                    )

    def _bit_definitions(self, fact: Step, test: Term, formula: Term) -> Iterator[Link]:
        """Read `(= (= x #b1) formula)` as a definition of x."""
        for variable, value in (test.arguments, test.arguments[::-1]):
            if value.operator == bv.LITERAL and self._is_variable(variable):
                bit = self._terms.make(ITE, (formula, value, bv.literal(self._terms, ~value.indices[0], 1)))
                yield Link(self._terms, variable, bit, self._by_bits, (fact, test))

    def _by_cases(self, link: Link, equation: Term) -> Step:
        fact = link.evidence
        premises = schemas(self._terms, [equation, link.right, self._terms.by_id[abs(fact.literals[0])]])
        return by_cases([equation.id], [fact, *premises], [link.left.literal])

    def _by_branches(self, link: Link, equation: Term) -> Step:
        choice, selections = self._terms.by_id[link.evidence.literals[0]], branches(self._terms, link.right)
        chains = [
            Step("transitivity", (-case.id, -selection.literals[1], equation.id), (link.left.id,))
            for case, selection in zip(choice.arguments[1:], selections, strict=True)
        ]
        premises = [link.evidence, *schemas(self._terms, [choice]), *selections, *chains]
        return by_cases([equation.id], premises, [choice.arguments[0].literal])

    def _by_bits(self, link: Link, equation: Term) -> Step:
        (fact, test), words = link.evidence, self._rewriter.words
        bit = self._terms.make(bv.BIT, (link.left,), (0,))
        premises = [fact, *words.meaning(test), *words.meaning(equation)]
        splits = [bit.id]
        if link.right.operator == ITE:
            formula = link.right.arguments[0]
            premises += schemas(self._terms, [self._terms.by_id[abs(fact.literals[0])], formula])
            differs = self._terms.make(bv.BIT, (self._terms.make(bv.BVXOR, equation.arguments),), (0,))
            is_set = formula.literal if link.right.arguments[1].indices[0] else -formula.literal
            premises += [Step("gate", (-differs.id, sign * bit.id, sign * is_set), (differs.id,)) for sign in (1, -1)]
        return by_cases([equation.id], premises, splits)

    def _eliminate(self, facts: list[Step], proposals: dict[Step, Link]) -> list[Step]:
        """Accept the definitions that are not circular, and return the other facts."""
        self._rewriter.begin_round()
        for link in proposals.values():
            self._rewriter.simplify(link.left)
        self._rounds.append(self._rewriter.accepted)
        for link in self._rewriter.accepted:
            self._encoder.withheld[link.left] = link.step
        return [fact for fact in facts if fact not in proposals or proposals[fact].left not in self._encoder.withheld]

    def _simplified(self, fact: Step) -> Step:
        literal = fact.literals[0]
        if (link := self._rewriter.simplify(self._terms.by_id[abs(literal)])) is None:
            return fact
        target = link.right.literal if literal > 0 else -link.right.literal
        return deferred([target], lambda: derive([target], [fact, link.carry(literal, target)]))

    def finish_model(self, model: Model) -> None:
        """Give each state an element of its own, and each eliminated variable the value of its definition."""
        if self._states and self._rounds:
            values = [value for each, table in model.tables.items() if each.result.declared for value in table.values()]
            for state, fresh in zip(self._states, count(max(values, default=0) + 1), strict=False):
                _assign(model, state, fresh)
        for links in reversed(self._rounds):
            for link in links:
                if link.left in self._encoder.withheld:
                    _assign(model, link.left, model.evaluate(link.right))


def _is_bit(term: Term) -> bool:
    return term.sort.kind is WORD and term.sort.indices[0] == 1


def _assign(model: Model, application: Term, value: object) -> None:
    """Give an application a value, unless it has one."""
    assert application.function is not None
    arguments = tuple(map(model.evaluate, application.arguments))
    model.tables.setdefault(application.function, {}).setdefault(arguments, value)
