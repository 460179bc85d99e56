"""Clauses that hold by the meaning of one operator. The clause must be one of the operator's schemas, as a set."""

from checker.errors import Invalid
from checker.operators import BOOL
from checker.rules.context import Context
from checker.terms import Terms


def define(context: Context, literals: list[int], evidence: list[bytes]) -> None:
    """Sound because each schema is true under every value of the term's arguments."""
    (term,) = context.named_terms(evidence, 1)
    operator, clause = context.terms.operators[term], set(literals)
    if operator in ("and", "or", "=>"):
        matches = _defines_disjunction(context, term, clause)
    elif operator == "distinct":
        matches = _defines_distinct(context, term, clause)
    elif operator in ("true", "false", "xor", "=", "ite"):
        matches = clause in _core_schemas(context.terms, term)
    else:
        matches = term not in context.terms.extended and clause in _arithmetic_schemas(context.terms, term)
    if not matches:
        refusal = f"the clause is not in the definition of {operator.split()[0]}"
        if not context.terms.extensions.ask("defines", operator, context, term, clause, refusal=refusal):
            raise Invalid(refusal)


def _defines_disjunction(context: Context, term: int, clause: set[int]) -> bool:
    """`or` and `=>` are disjunctions, and so is the negation of an `and`."""
    terms = context.terms
    operator = terms.operators[term]
    whole = -term if operator == "and" else term
    if term not in context.disjuncts:
        parts = [terms.literals[argument] for argument in terms.arguments[term]]
        negated = len(parts) if operator == "and" else len(parts) - 1 if operator == "=>" else 0
        context.disjuncts[term] = frozenset([-part for part in parts[:negated]] + parts[negated:])
    disjuncts = context.disjuncts[term]
    if whole in clause:  # a disjunct implies the whole, so the clause is {whole, -disjunct}
        return len(clause) == 2 and whole - sum(clause) in disjuncts
    return -whole in clause and clause - {-whole} == disjuncts


def _defines_distinct(context: Context, term: int, clause: set[int]) -> bool:
    """Decided without listing the pairs of arguments, of which there may be far more than the clause has literals."""
    terms, occurrences = context.terms, context.occurrences(term)

    def equates_two_positions(literal: int) -> bool:
        if literal < 0 or terms.operators[literal] != "=":
            return False
        a, b = terms.arguments[literal]
        return a in occurrences and b in occurrences and (a != b or occurrences[a] > 1)

    if -term in clause:
        return len(clause) == 2 and equates_two_positions(-min(clause - {-term}))
    equations = clause - {term}
    pairs = len(occurrences) * (len(occurrences) - 1) // 2 + sum(count > 1 for count in occurrences.values())
    return term in clause and len(equations) == pairs and all(map(equates_two_positions, equations))


def _core_schemas(terms: Terms, t: int) -> list[set[int]]:
    operator, arguments = terms.operators[t], terms.arguments[t]
    if not arguments:
        return [{t}] if operator == "true" else [{-t}]
    if operator == "ite":
        c, a, b = map(terms.literals.__getitem__, arguments)
        if terms.sorts[t] == BOOL:
            return [{-t, -c, a}, {-t, c, b}, {t, -c, -a}, {t, c, -b}]
        return [{-c, terms.equation(t, a)}, {c, terms.equation(t, b)}]
    a, b = map(terms.literals.__getitem__, arguments)
    if operator == "xor":
        return [{-t, a, b}, {-t, -a, -b}, {t, -a, b}, {t, a, -b}]
    schemas = [{t}] if arguments[0] == arguments[1] else []
    if terms.sorts[arguments[0]] == BOOL:
        schemas += [{t, a, b}, {t, -a, -b}, {-t, -a, b}, {-t, a, -b}]
    return schemas


def _arithmetic_schemas(terms: Terms, t: int) -> list[set[int]]:
    """The unit clauses that pin down `div`, `mod`, `abs`, `to_int` and `is_int`."""

    def make(operator: str, *arguments: int) -> int:
        return terms.apply(operator, arguments)

    zero, one = terms.number(0), terms.number(1)
    match terms.operators[t], terms.arguments[t]:
        case "div" | "mod", (a, k):
            remainder = make("mod", a, k)
            division = make("=", a, make("+", make("*", k, make("div", a, k)), remainder))
            size = terms.number(abs(terms.constants[k].numerator))
            return [{division}, {make("<=", zero, remainder)}, {make("<", remainder, size)}]
        case "abs", (a,):
            return [{make("=", t, make("ite", make("<", a, zero), make("-", a), a))}]
        case "to_int", (a,):
            return [{make("<=", t, a)}, {make("<", a, make("+", t, one))}]
        case "is_int", (a,):
            return [{make("=", t, make("=", a, make("to_int", a)))}]
    return []
