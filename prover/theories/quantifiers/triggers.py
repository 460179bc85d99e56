"""Which terms of a body are to be matched (Detlefs, Nelson and Saxe, 2005).

A *trigger* is a few applications that hold all the variables between them. The first choice is the user's patterns, or
else the smallest applications that hold every variable. One that has a larger instance in the same body, as f(x) has in
f(g(x)), would match its own results for ever, and is left to the second choice.
"""

from __future__ import annotations

import cython

from prover.terms.operators import APPLY, COMPARISONS, CONGRUENT, CORE_OPERATORS, LINEAR
from prover.terms.quantifiers import BOUND, EXISTS, FORALL, PATTERN, Substitution
from prover.terms.table import Term

Trigger = tuple[Term, ...]

# How well a term lends itself to matching.
FUNCTIONS_ONLY = 0
INTERPRETED = 1  # it applies an operator of a theory to a variable, which matches only what is written the same way
UNMATCHABLE = 2

MOST_COMBINATIONS = 4  # triggers of several terms
MOST_COMPARED = 40  # applications of one function that are searched for a loop


@cython.final
@cython.cclass
class TriggerChoice:
    first: list[Trigger]
    second: list[Trigger]
    _substitution: Substitution
    _variables: frozenset[Term]
    _grades: dict[Term, int]

    def __init__(
        self, substitution: Substitution, variables: tuple[Term, ...], parts: list[Term], patterns: list[Trigger]
    ) -> None:
        """`parts` are the terms of the body that hold a variable, arguments first."""
        term: Term
        self._substitution = substitution
        self._variables = frozenset(variables)
        self._grades = {}
        applications = [term for term in parts if self._grade(term) != UNMATCHABLE]
        heads = [term for term in applications if _is_function(term)]
        own = [term for term in heads if substitution.free(term) <= self._variables]
        plain = [term for term in own if self._grades[term] == FUNCTIONS_ONLY]
        chosen = [pattern for pattern in patterns if self._is_usable(pattern)]
        safe = self._without_loops(plain, heads)
        found = self._single(safe) or self._single(plain) or self._combined(safe) or self._combined(plain)
        if not found:  # the variables of an inner quantifier match anything
            found = self._single(own) or self._single(heads) or self._combined(own) or self._combined(heads)
        self.first = chosen or (found if found and len(found[0]) == 1 else found[:1])
        operators = [term for term in applications if term.operator not in LINEAR and term.operator not in COMPARISONS]
        others = found + self._single(plain) + self._single(own) or self._single(operators) or self._combined(operators)
        self.second = [trigger for trigger in dict.fromkeys(others) if trigger not in self.first]

    @cython.cfunc
    def _grade(self, term: Term) -> cython.int:
        """Grade a term whose arguments have been graded, if they hold a variable."""
        grade: cython.int = FUNCTIONS_ONLY if _is_function(term) else INTERPRETED
        if term.operator in CORE_OPERATORS or term.operator in (FORALL, EXISTS, PATTERN):
            grade = UNMATCHABLE
        for argument in term.arguments:
            grade = max(grade, self._grades.get(argument, FUNCTIONS_ONLY))
        self._grades[term] = grade
        return grade

    @cython.cfunc
    def _held(self, term: Term) -> frozenset[Term]:
        return self._substitution.free(term) & self._variables

    @cython.cfunc
    def _is_usable(self, pattern: Trigger) -> cython.bint:
        term: Term
        missing = set(self._variables)
        for term in pattern:
            if not term.arguments or term.operator in CORE_OPERATORS:
                return False
            missing -= self._held(term)
        return not missing

    @cython.cfunc
    def _smallest(self, candidates: list[Term]) -> list[Term]:
        """Those that have no other among them as an argument which holds the same variables."""
        term: Term
        among = set(candidates)
        smallest = []
        for term in candidates:
            held = self._held(term)
            if not [argument for argument in term.arguments if argument in among and self._held(argument) == held]:
                smallest.append(term)
        return smallest

    @cython.cfunc
    def _single(self, candidates: list[Term]) -> list[Trigger]:
        full = [term for term in candidates if self._variables <= self._substitution.free(term)]
        return [(term,) for term in self._smallest(full)]

    @cython.cfunc
    def _combined(self, candidates: list[Term]) -> list[Trigger]:
        """From each of the widest candidates, add the one that brings most variables, and then shares most."""
        held = {term: self._held(term) for term in self._smallest(candidates)}
        ranked = sorted([(-len(variables), term.id, term) for term, variables in held.items()])
        triggers: dict[frozenset[Term], Trigger] = {}
        for _, _, start in ranked[:MOST_COMBINATIONS]:
            trigger, covered = [start], held[start]
            while covered != self._variables:
                gains = [
                    (len(variables - covered), len(variables & covered), -term.id, term)
                    for term, variables in held.items()
                ]
                gain, _, _, best = max(gains)
                if not gain:
                    return []
                trigger.append(best)
                covered |= held[best]
            triggers.setdefault(frozenset(trigger), tuple(trigger))
        return list(triggers.values())

    @cython.cfunc
    def _without_loops(self, candidates: list[Term], heads: list[Term]) -> list[Term]:
        term: Term
        alike: dict[object, list[Term]] = {}
        for term in heads:
            alike.setdefault(term.function or term.operator, []).append(term)
        safe = []
        for term in candidates:
            rivals = alike[term.function or term.operator][:MOST_COMPARED]
            if not [other for other in rivals if other is not term and self._grows_into(term, other)]:
                safe.append(term)
        return safe

    @cython.cfunc
    def _grows_into(self, pattern: Term, other: Term) -> cython.bint:
        """Whether the other term is an instance of the pattern in which a variable has become a term over variables."""
        image: dict[Term, Term] = {}
        grows: cython.bint = False
        pending = [(pattern, other)]
        while pending:
            pair = pending.pop()
            left: Term = pair[0]
            right: Term = pair[1]
            if left in image or not self._substitution.free(left):
                if image.get(left, left) is not right:
                    return False
            elif left.operator == BOUND:
                grows |= right.operator != BOUND and len(self._held(right)) > 0
            elif left.operator != right.operator or left.function is not right.function:
                return False
            else:
                pending += zip(left.arguments, right.arguments, strict=False)
            image[left] = right
        return grows


@cython.cfunc
def _is_function(term: Term) -> cython.bint:
    """Whether it is declared, or as good as declared for matching, as `select` is and a product is not."""
    return term.operator == APPLY or (term.operator in CONGRUENT and not term.arguments[0].sort.numeric)
