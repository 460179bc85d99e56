"""Free variables, and the instances of a closed quantifier.

A quantifier's arguments are its variables and then its body. Only closed terms are put in for variables, so nothing can
be captured and nothing is renamed. A witness is a constant: its arguments only identify it, and are never looked into.
"""

from collections.abc import Sequence

from checker.errors import Invalid
from checker.operators import check_arguments
from checker.terms import Terms
from proofs_format import limits

BINDERS = ("forall", "exists")


class Substitution:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.work = 0  # for the query at hand
        self._free: list[frozenset[int]] = []  # by term, as far as the table has been looked at

    def free(self, root: int) -> frozenset[int]:
        """The variables that are free in a term. A quantifier that binds anything but distinct variables is refused."""
        operators = self.terms.operators
        for term in range(len(self._free), root + 1):
            arguments = () if operators[term] == "witness" else self.terms.arguments[term]
            found = frozenset().union(*[self._free[argument] for argument in arguments])
            if operators[term] in BINDERS:
                variables = {argument for argument in arguments[:-1] if argument in self._free[argument]}
                if len(variables) != len(arguments) - 1:
                    raise Invalid("a quantifier must bind variables, and each once")
                found -= variables
            is_variable = operators[term].startswith("bound:") and " " not in operators[term]
            self._free.append(frozenset([term]) if is_variable else found)
        return self._free[root]

    def witnesses(self, quantifier: int) -> list[int]:
        return [self.terms.apply("witness", (each, quantifier)) for each in self.terms.arguments[quantifier][:-1]]

    def instance(self, quantifier: int, values: Sequence[int]) -> int:
        """The body of a closed quantifier, with closed terms of fitting sorts in place of its variables."""
        terms = self.terms
        if terms.operators[quantifier] not in BINDERS or any(map(self.free, [quantifier, *values])):
            raise Invalid("expected a quantifier and terms for its variables, all without a free variable")
        *variables, body = terms.arguments[quantifier]
        check_arguments("the quantifier", [terms.sorts[t] for t in values], [terms.sorts[x] for x in variables])
        image = dict(zip(variables, values, strict=True))
        affected, pending = set(image), [body]
        while pending:
            term = pending.pop()
            self.work += 1
            if term not in affected and not image.keys().isdisjoint(self.free(term)):
                affected.add(term)
                pending += terms.arguments[term]
        if self.work > limits.EXPANSION:
            raise Invalid(f"the instances for this query are past the limit of {limits.EXPANSION} steps")
        for term in sorted(affected.difference(variables)):  # arguments first
            operator, arguments = terms.operators[term], terms.arguments[term]
            if operator in BINDERS and not set(variables).isdisjoint(arguments[:-1]):
                raise Invalid("an inner quantifier binds one of the variables again, and has another of them free")
            image[term] = terms.apply(operator, tuple(map(image.get, arguments, arguments)))
        return image.get(body, body)
