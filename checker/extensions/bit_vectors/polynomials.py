"""Identities of polynomials modulo 2**w. A monomial is a sorted tuple of terms, each of which counts as an unknown."""

from checker.errors import Invalid
from checker.extensions.bit_vectors.operators import literal, value_of, width
from checker.rules.context import Context

Polynomial = dict[tuple[int, ...], int]
ONE: Polynomial = {(): 1}
MINUS_ONE: Polynomial = {(): -1}
MOST_FACTORS = 100_000  # in all the monomials of one product


def polynomial(context: Context, literals: list[int], evidence: list[bytes]) -> None:
    """Sound because the words of one width are the integers modulo 2**w, and each polynomial equals its term."""
    terms, listed, opened = context.terms, context.named_terms(evidence, len(evidence)), dict[int, Polynomial]()
    equations = [terms.arguments[abs(each)] for each in literals if terms.operators[abs(each)] == "="]
    sorts = {terms.sorts[term] for term in listed + [a for a, _ in equations]}
    if not 0 < len(equations) == len(literals) or len(sorts) > 1 or not (w := width(sorts.pop())):
        raise Invalid("expected equations, and terms after the colon, all over words of one width")

    def of(term: int) -> Polynomial:
        return opened.get(term, {(term,): 1} if (value := value_of(terms, term)) is None else {(): value})

    def combined(p: Polynomial, q: Polynomial, r: Polynomial) -> Polynomial:
        """p + q * r, without the coefficients that are zero."""
        if sum(map(len, q)) * len(r) + sum(map(len, r)) * len(q) > MOST_FACTORS:
            raise Invalid(f"a product is past the limit of {MOST_FACTORS} factors")
        total = p.copy()
        for monomial, coefficient in [(tuple(sorted(m + n)), c * d) for m, c in q.items() for n, d in r.items()]:
            total[monomial] = (total.get(monomial, 0) + coefficient) % (1 << w)
        return {monomial: coefficient % (1 << w) for monomial, coefficient in total.items() if coefficient}

    for term in listed:
        match terms.operators[term], terms.arguments[term]:
            case "bvadd" | "bvsub" as name, [a, b]:
                opened[term] = combined(of(a), of(b), ONE if name == "bvadd" else MINUS_ONE)
            case "bvneg" | "bvnot" as name, [a]:
                opened[term] = combined({} if name == "bvneg" else MINUS_ONE, of(a), MINUS_ONE)
            case "bvmul", [a, b]:
                opened[term] = combined({}, of(a), of(b))
            case "bvshl", [a, b]:
                k, power = value_of(terms, b), terms.apply("bvshl", (literal(terms, 1, w), b))
                opened[term] = combined({}, of(a), {(power,): 1} if k is None else {(): 1 << min(k, w)})
            case _:
                raise Invalid("a term after the colon is no operation of a ring")
    p, q = (combined(of(a), of(b), MINUS_ONE) for a, b in (equations[0], equations[-1]))
    holds = {(True,): not p, (False,): list(p) == [()], (False, True): q in (p, combined({}, p, MINUS_ONE))}
    if not holds.get(tuple(each > 0 for each in literals)):
        raise Invalid("the clause is no identity of polynomials")
