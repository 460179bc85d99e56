"""The terms of z3's dialect, expanded as docs/version-2.md specifies. The reader asks where the standard has none."""

from __future__ import annotations

from proofs_format import limits
from prover.terms import operators as op
from prover.terms.symbols import BOOL, INT, IllFormed, Sort
from prover.terms.table import Term, Terms, check_arguments

FUNCTIONS = {"implies": 2, "iff": 2, "if": 3, "rem": 2, "^": 2, "**": 2}  # with their arities
CARDINALITIES = {"at-most": op.LESS_EQUAL, "at-least": op.GREATER_EQUAL}
WEIGHTED = {"pble": op.LESS_EQUAL, "pbge": op.GREATER_EQUAL, "pbeq": op.EQUAL}
INDEXED_FUNCTIONS = CARDINALITIES | WEIGHTED


def expand(terms: Terms, name: str, arguments: tuple[Term, ...]) -> Term | None:
    """Return the term that an application abbreviates, or None if it is not of the dialect. Raises IllFormed."""
    if name in FUNCTIONS and len(arguments) != FUNCTIONS[name]:
        raise IllFormed(f"'{name}' takes {FUNCTIONS[name]} arguments, not {len(arguments)}")
    match name, arguments:
        case ("and", ()) | ("distinct", (_,)):
            return terms.true
        case "or", ():
            return terms.false
        case "implies" | "iff", _:
            _require(name, BOOL, arguments)
            return terms.make(op.IMPLIES if name == "implies" else op.EQUAL, arguments)
        case "if", _:
            return terms.make(op.ITE, arguments)
        case "rem", (_, divisor):
            _require(name, INT, arguments)
            rest, is_natural = terms.make(op.MOD, arguments), terms.make(op.GREATER_EQUAL, (divisor, terms.number(0)))
            return terms.make(op.ITE, (is_natural, rest, terms.make(op.SUBTRACT, (rest,))))
        case "^" | "**", (base, exponent):
            return _power(terms, name, base, exponent)
        case "+" | "-" | "*", _ if any(argument.sort is BOOL for argument in arguments):
            numbers = tuple(_count(terms, each, 1) if each.sort is BOOL else each for each in arguments)
            return terms.make(op.BY_NAME[name], numbers)
    return None


def pseudo_boolean(terms: Terms, name: str, indices: tuple[int, ...], formulas: tuple[Term, ...]) -> Term:
    """Return the comparison that one of `INDEXED_FUNCTIONS` abbreviates. Raises IllFormed."""
    bound, *weights = indices + (1,) * len(formulas) if name in CARDINALITIES else indices
    if not formulas or len(weights) != len(formulas):
        wanted = "a bound" if name in CARDINALITIES else "a bound and a weight for each argument"
        raise IllFormed(f"'{name}' takes at least one argument, and as its indices {wanted}")
    _require(name, BOOL, formulas)
    total = terms.make(op.ADD, tuple(_count(terms, *pair) for pair in zip(formulas, weights, strict=True)))
    return terms.make(INDEXED_FUNCTIONS[name], (total, terms.number(bound)))


def _count(terms: Terms, formula: Term, weight: int) -> Term:
    return terms.make(op.ITE, (formula, terms.number(weight), terms.number(0)))


def _power(terms: Terms, name: str, base: Term, exponent: Term) -> Term:
    if not base.sort.numeric:
        raise IllFormed(f"argument 1 of '{name}' has sort {base.sort}, not Real")
    if exponent.value == 0 and base.value:
        return terms.number(1)
    if not isinstance(exponent.value, int) or not 0 < exponent.value <= limits.EXPONENT:
        raise IllFormed(f"the exponent of '{name}' must be a whole constant from 1 to {limits.EXPONENT}")
    return terms.make(op.MULTIPLY, (base,) * exponent.value)


def _require(name: str, sort: Sort, arguments: tuple[Term, ...]) -> None:
    check_arguments(name, (sort,) * len(arguments), arguments)
