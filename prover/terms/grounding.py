"""What a model says of quantified formulas, worked out as the checker does it (see docs/version-2.md).

A formula is replaced under a *sign*: for 1 by one without quantifiers that implies it, for -1 by one that it implies,
and for 0 by one of the same value.
"""

from __future__ import annotations

from itertools import product
from math import prod

from prover.errors import InputError
from prover.terms.model import Model
from prover.terms.operators import AND, IMPLIES, NOT, OR
from prover.terms.quantifiers import BOUND, EXISTS, FORALL, WITNESS, Substitution
from prover.terms.symbols import BOOL, Function, Sort, Value
from prover.terms.table import Term, Terms
from prover.terms.traversal import post_order, rebuilt

Signed = tuple[Term, int]

MOST_STEPS = 200_000  # terms that the instances for one model may rebuild; the checker allows several times as many


class Undetermined(InputError):
    def __init__(self) -> None:
        super().__init__("the model gives no value to a quantifier over so many elements")


def finite_sorts(terms: Terms) -> list[Sort]:
    """Return the declared sorts that a model should give a size: variables have them, and no other sort holds them."""
    parts = [part for sort in {term.sort for term in terms.by_id[1:]} if not sort.declared for part in sort.arguments]
    for part in parts:
        parts += () if part.declared else part.arguments
    bound = dict.fromkeys(term.sort for term in terms.by_id[1:] if term.operator == BOUND)
    return [sort for sort in bound if sort.declared and sort not in parts]


class Grounding:
    def __init__(self, model: Model, substitution: Substitution) -> None:
        self._model, self._substitution = model, substitution
        terms = self._terms = substitution.terms
        self._domains = {BOOL: [terms.false, terms.true]}
        self._replaced: dict[Signed, Term] = {}
        self._instances: dict[Term, list[Term]] = {}
        self._steps = 0

    def shows(self, formula: Term, truth: bool = True) -> bool:
        """Return whether the checker would find that the formula has this value."""
        try:
            return bool(self._model.evaluate_plain(self._replace(formula, 1 if truth else -1))) == truth
        except Undetermined:
            return False

    def evaluate(self, root: Term) -> Value:
        self._steps = 0
        for truth in (True, False) if root.sort is BOOL else ():
            if self.shows(root, truth):
                return truth
        return self._model.evaluate_plain(self._replace(root, 0))

    def _constant(self, value: Value, sort: Sort) -> Term:
        constant = self._terms.apply(Function(0, "", (), sort), ())
        self._model.fix(constant, value)
        return constant

    def _replace(self, root: Term, sign: int) -> Term:
        terms, replaced = self._terms, self._replaced
        for key in post_order((root, sign), self._parts, replaced):
            term, parts = key[0], tuple(replaced[part] for part in self._parts(key))
            if term.operator == WITNESS:
                replaced[key] = self._constant((self._model.witnesses or {})[term], term.sort)
            elif term.operator in (FORALL, EXISTS):
                hopeless = terms.false if key[1] > 0 else terms.true
                replaced[key] = terms.make(AND if term.operator == FORALL else OR, parts) if parts else hopeless
            else:
                replaced[key] = term if parts == term.arguments else rebuilt(terms, term, parts)
        return replaced[root, sign]

    def _parts(self, key: Signed) -> list[Signed]:
        term, sign = key
        if term.operator in (FORALL, EXISTS):
            return [(instance, sign) for instance in self._deciding(term, sign)]
        arguments = () if term.operator == WITNESS else term.arguments
        sign *= term.operator in (AND, OR, IMPLIES, NOT)
        negated = len(arguments) - 1 if term.operator == IMPLIES else term.operator == NOT
        return [(argument, -sign if position < negated else sign) for position, argument in enumerate(arguments)]

    def _deciding(self, quantifier: Term, sign: int) -> list[Term]:
        """Return all of a quantifier's instances if they are finitely many, or else that at its witnesses, or none."""
        substitution, variables, body = self._substitution, quantifier.arguments[:-1], quantifier.arguments[-1]
        if all(each.sort is BOOL or each.sort in self._model.sizes for each in variables):
            if quantifier not in self._instances:
                parts = substitution.affected(body, variables)
                size = 1 + sum(len(part.arguments) for part in parts)
                self._steps += size * prod(self._model.sizes.get(each.sort, 2) for each in variables)
                if self._steps > MOST_STEPS:
                    raise Undetermined
                tuples = product(*[self._domain(each.sort) for each in variables])
                self._instances[quantifier] = [substitution.replace(body, parts, variables, each) for each in tuples]
            return self._instances[quantifier]
        if sign == 0:
            raise Undetermined
        witnesses = substitution.witnesses(quantifier)
        is_shown = (sign > 0) == (quantifier.operator == EXISTS) and witnesses[0] in (self._model.witnesses or ())
        return [substitution.instance(quantifier, witnesses)] if is_shown else []

    def _domain(self, sort: Sort) -> list[Term]:
        if sort not in self._domains:
            self._domains[sort] = [self._constant(element, sort) for element in range(self._model.sizes[sort])]
        return self._domains[sort]
