"""Clauses that hold by the laws of equality. Symmetry needs no rule, since `(= a b)` and `(= b a)` are one term."""

from checker.errors import Invalid
from checker.rules.context import Context


def transitivity(context: Context, literals: list[int], evidence: list[bytes]) -> None:
    """Sound because if every link of a chain is an equality, its two ends are equal."""
    terms = context.terms
    (start,) = context.named_terms(evidence, 1)
    if len(literals) < 2:
        raise Invalid("a chain needs a link and a conclusion")
    end = start
    for literal in literals[:-1]:
        if literal > 0 or terms.operators[-literal] != "=":
            raise Invalid("a link is not a negated equation")
        a, b = terms.arguments[-literal]
        if end != a and end != b:
            raise Invalid("the chain is broken")
        end = b if end == a else a
    if literals[-1] != terms.equation(start, end):
        raise Invalid("the conclusion does not equate the ends of the chain")


def congruence(context: Context, literals: list[int], evidence: list[bytes]) -> None:
    """Sound because a function gives equal results for equal arguments."""
    terms = context.terms
    first, second = context.named_terms(evidence, 2)
    if terms.operators[first] != terms.operators[second] or terms.operators[first] not in terms.symbols:
        raise Invalid("the two terms do not apply the same declared function")
    clause = set(literals)
    for a, b in zip(terms.arguments[first], terms.arguments[second], strict=True):
        if a != b and -terms.equation(a, b) not in clause:
            raise Invalid("the negated equation of two arguments is missing")
    # Only Bool terms are literals, so the second form is open to predicates alone.
    if terms.equation(first, second) not in clause and not {-first, second} <= clause:
        raise Invalid("the conclusion is missing")
