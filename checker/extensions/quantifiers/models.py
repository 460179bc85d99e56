"""A model of quantified assertions is checked on formulas without quantifiers that imply them.

A term is replaced under a *sign*: for 1 by a formula that implies it, for -1 by one that it implies, and for 0 by a
term of the same value.
"""

from itertools import product

from checker.errors import Invalid
from checker.extensions.quantifiers.substitution import BINDERS, Substitution
from checker.model import Model
from checker.operators import BOOL
from checker.rationals import read_integer
from checker.smtlib.script import Script
from checker.terms import Terms

Signed = tuple[int, int]


def stand_in(terms: Terms, witness: int) -> str:
    """The symbol under which a model holds the value of a witness. No declared symbol begins with |."""
    return f"|witness{witness} {terms.sorts[witness]}"


def check_model(script: object, substitution: Substitution, model: Model, sizes: list[str]) -> None:
    """`sizes` has declared sorts, each followed by its number of elements.

    Sound because no term that is evaluated lies outside those elements, so the others can be taken out of the model.
    """
    terms = model.terms
    if not isinstance(script, Script):
        raise Invalid("clauses have no quantifiers")
    domains = {BOOL: [terms.apply("false", ()), terms.apply("true", ())]}
    for sort, size in zip(sizes[::2], map(read_integer, sizes[1::2]), strict=True):
        if sort[0] != "|" or size < 1 or any(sort in other and sort != other for other in set(terms.sorts)):
            raise Invalid("a size is positive, and is for a declared sort that is no part of another sort")
        domains[sort] = [terms.apply(f"|element{index} {sort}", ()) for index in range(size)]
        model.tables.update({terms.operators[term]: {(): index} for index, term in enumerate(domains[sort])})
    roots = [_replace(substitution, model, domains, assertion) for assertion in script.asserted.values()]
    values = model.evaluate(roots)
    if any(terms.sorts[term] in domains and value >= len(domains[terms.sorts[term]]) for term, value in values.items()):
        raise Invalid("a value lies outside the elements of its sort")
    if not all(values[root] for root in roots):
        raise Invalid("the model does not show every assertion to be true")


def _replace(substitution: Substitution, model: Model, domains: dict[str, list[int]], root: int) -> int:
    replaced: dict[Signed, int] = {}
    pending = [(root, 1)]
    while pending:
        term, sign = key = pending.pop()
        if key not in replaced:
            operator, parts = _unfold(substitution, model, domains, term, sign)
            if missing := [part for part in parts if part not in replaced]:
                pending += [key, *missing]
            else:
                arguments = tuple(replaced[part] for part in parts)
                replaced[key] = term if operator == "num" else model.terms.apply(operator, arguments)
    return replaced[root, 1]


def _unfold(
    substitution: Substitution, model: Model, domains: dict[str, list[int]], term: int, sign: int
) -> tuple[str, list[Signed]]:
    """The operator that replaces a term, and its arguments, which are to be replaced in turn."""
    terms = model.terms
    operator, arguments = terms.operators[term], terms.arguments[term]
    if operator == "witness":
        return stand_in(terms, term), []
    if operator not in BINDERS:
        signs = [sign if operator in ("and", "or", "=>", "not") else 0] * len(arguments)
        negated = len(arguments) - 1 if operator == "=>" else int(operator == "not")
        return operator, list(zip(arguments, [-sign] * negated + signs[negated:], strict=True))
    junction = "and" if operator == "forall" else "or"
    ranges = [domains.get(terms.sorts[variable], []) for variable in arguments[:-1]]
    if all(ranges):
        return junction, [(substitution.instance(term, values), sign) for values in product(*ranges)]
    if sign == 0:
        raise Invalid("a model gives no value to a quantifier over infinitely many elements")
    witnesses = substitution.witnesses(term)
    if (sign > 0) == (operator == "exists") and all(stand_in(terms, each) in model.tables for each in witnesses):
        return junction, [(substitution.instance(term, witnesses), sign)]
    return "false" if sign > 0 else "true", []
