"""Clauses that hold by the laws of equality. Symmetry needs no rule, since `(= a b)` and `(= b a)` are one term."""

from checker.errors import Invalid
from checker.rules.context import Context
from checker.terms import Terms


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
    operator, left, right = terms.operators[first], terms.arguments[first], terms.arguments[second]
    # Version 2 admits every operator but those whose arguments do not fix their value, such as `num` and binders.
    built_in = context.version > 1 and left and terms.extended.get(first, True)
    if operator != terms.operators[second] or len(left) != len(right) or not (operator in terms.symbols or built_in):
        raise Invalid("the two terms do not apply the same declared function, nor in version 2 the same operator")
    clause = set(literals)
    crosswise = operator == "=" and _equates(terms, left, right[::-1], clause)  # the sides of an equation have no order
    if not crosswise and not _equates(terms, left, right, clause):
        raise Invalid("the negated equation of two arguments is missing")
    # Only Bool terms are literals, so the second form is open to predicates alone.
    if terms.equation(first, second) not in clause and not {-terms.literals[first], terms.literals[second]} <= clause:
        raise Invalid("the conclusion is missing")


def _equates(terms: Terms, left: tuple[int, ...], right: tuple[int, ...], clause: set[int]) -> bool:
    return all(a == b or -terms.equation(a, b) in clause for a, b in zip(left, right, strict=True))
