"""The choice of instances at one complete assignment.

An instance has a *generation*: one more than that of the latest term it is made from, plus a penalty if it was found by
a less trusted way. A round takes the lowest generations on offer. So a matching loop, whose every instance feeds the
next, soon has to wait for all else, and each further way gets its turn once the better ones have nothing cheap.
"""

from __future__ import annotations

import cython

from prover.budget import Budget
from prover.terms.quantifiers import Substitution
from prover.theories.quantifiers.candidates import Candidates, Instance
from prover.theories.quantifiers.index import TermIndex
from prover.theories.quantifiers.matching import Matcher
from prover.theories.quantifiers.relevancy import Relevancy
from prover.theories.quantifiers.rules import Rule, is_universal

NOTHING_OFFERED = 1 << 20  # in place of a generation
SPREAD = 1  # generations above the lowest that are taken with it
MOST_TAKEN = 500  # instances in one round
MOST_MATCHES = 200  # new ones for one rule in one round
MOST_ENUMERATED = 8  # likewise
MOST_TUPLES = 20_000  # that all the rules together are tried at in one round


@cython.final
@cython.cclass
class Rounds:
    index: TermIndex
    candidates: Candidates
    rules: list[Rule]  # those that are relevant
    existentials: list[int]  # likewise: true literals of quantifiers that speak of something
    _substitution: Substitution
    _budget: Budget
    _rules: dict[int, Rule]  # by literal
    _matchers: dict[int, list[Matcher]]  # by twice the literal, plus one for the triggers of the second choice

    def __init__(self, index: TermIndex, substitution: Substitution, budget: Budget) -> None:
        self.index, self._substitution, self._budget = index, substitution, budget
        self.candidates = Candidates(index)
        self.rules, self.existentials = [], []
        self._rules, self._matchers = {}, {}

    @cython.ccall
    def survey(self, roots: list[int], everything: cython.bint) -> None:
        """Find what is relevant, given the literals that must hold. With `everything`, no term is left out."""
        relevancy: Relevancy = self.index.relevancy
        relevancy.clear()
        self.rules, self.existentials, self.candidates.offered = [], [], []
        for literal in roots:
            relevancy.mark(literal)
        if everything:
            self.index.mark_every_value()
        self.candidates.wake(everything)
        for literal in relevancy.quantifiers.items():
            if is_universal(self.index.terms.by_id[abs(literal)], literal):
                if literal not in self._rules:
                    self._rules[literal] = Rule(self._substitution, literal)
                self.rules.append(self._rules[literal])
            else:
                self.existentials.append(literal)

    @cython.ccall
    def begin(self) -> None:
        """After `survey`: make the relevant terms ready to be matched."""
        self.index.build()
        self.candidates.begin()

    @cython.ccall
    def match(self, second: cython.bint, penalty: cython.int) -> None:
        """Match the triggers of the first or the second choice."""
        rule: Rule
        matcher: Matcher
        for rule in self.rules:
            self._budget.check()
            key = 2 * rule.literal + second
            if key not in self._matchers:
                self._matchers[key] = [Matcher(rule, each, self._substitution) for each in rule.triggers(second)]
            self.candidates.allowance = MOST_MATCHES
            for matcher in self._matchers[key]:
                if self.candidates.allowance > 0:
                    matcher.run(self.index, self.candidates, penalty)

    def enumerate(self, penalty: int, untriggered: bool) -> None:
        """Try the known terms, for every rule or for those that have no trigger of the first choice."""
        from prover.theories.quantifiers.enumeration import Enumeration

        rule: Rule
        rules = [rule for rule in self.rules if not (untriggered and rule.triggers(False))]
        enumeration = Enumeration(self.index, self._substitution) if rules else None
        for rule in rules:
            self._budget.check()
            self.candidates.allowance = MOST_ENUMERATED
            assert enumeration is not None
            enumeration.offer(rule, self.candidates, penalty, 1 + MOST_TUPLES // len(rules))

    @cython.ccall
    def lowest(self) -> cython.int:
        """Return the lowest generation on offer."""
        instance: Instance
        lowest: cython.int = NOTHING_OFFERED
        for instance in self.candidates.offered:
            lowest = min(lowest, instance.generation)
        return lowest

    @cython.ccall
    def choose(self) -> list[Instance]:
        """Return the offers that are false already, and those of the lowest generations."""
        instance: Instance
        highest: cython.int = self.lowest() + SPREAD
        ranked = [
            (not instance.is_false, instance.generation, position)
            for position, instance in enumerate(self.candidates.offered)
            if instance.is_false or instance.generation <= highest
        ]
        return [self.candidates.offered[position] for _, _, position in sorted(ranked)[:MOST_TAKEN]]
