"""Sorts, terms, values and models as SMT-LIB.

A term is printed in time and space linear in its graph: a compound subterm that occurs twice is bound by `let`.
Numerals are printed as decimals where a Real is expected, and, on request, other Int terms there get `to_real`.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping

from prover.terms.model import Model, Value
from prover.terms.numbers import Number, format_number
from prover.terms.operators import (
    ADD,
    BINDERS,
    DIVIDE,
    IS_INT,
    ITE,
    MULTIPLY,
    NAMES,
    NUMBER,
    OPERATORS,
    PARAMETERS,
    SUBTRACT,
    TO_INT,
    TO_REAL,
)
from prover.terms.symbols import INT, REAL, Function, Sort, format_symbol, indexed
from prover.terms.table import Term

OVERLOADED = (ADD, SUBTRACT, MULTIPLY, ITE)  # Real or Int, as their arguments are


def format_string(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def format_value(value: Value, sort: Sort) -> str:
    return sort.kind.smtlib(value, sort)


def format_model(model: Model, functions: Iterable[Function]) -> str:
    """The response to get-model."""
    lines = [
        f"; the elements of {sort} are {' '.join(format_value(element, sort) for element in range(size))}".replace(
            "\n", " "
        )
        for sort, size in model.sizes.items()
    ]
    lines += [_format_interpretation(model, function) for function in functions]
    return "\n".join(["(", *["  " + line for line in lines], ")"])


def format_declarations(functions: Iterable[Function], terms: Iterable[Term] = ()) -> list[str]:
    """The commands that declare these functions, after those for their sorts and for any others in the terms."""
    arities: dict[str, int] = {}
    seen: set[Sort] = set()
    commands, pending = [], []
    for function in functions:
        pending += [*reversed(function.parameters), function.result]
        parameters = " ".join(map(str, function.parameters))
        commands.append(f"(declare-fun {format_symbol(function.name)} ({parameters}) {function.result})")
    pending = [term.sort for term in subterms(terms) if term.indices] + pending[::-1]
    while pending:
        sort = pending.pop()
        if sort not in seen:
            seen.add(sort)
            pending += sort.arguments
            if sort.declared:
                arities[sort.name] = len(sort.arguments)
    return [f"(declare-sort {format_symbol(name)} {arity})" for name, arity in arities.items()] + commands


def subterms(roots: Iterable[Term], known: Container[Term] = ()) -> list[Term]:
    """Every subterm once, arguments before the terms that hold them. What is known is neither listed nor opened."""
    found = {root: None for root in roots if root not in known}
    pending = list(found)
    while pending:
        for argument in pending.pop().arguments:
            if argument not in found and argument not in known:
                found[argument] = None
                pending.append(argument)
    return sorted(found, key=hash)


def functions_in(roots: Iterable[Term]) -> list[Function]:
    """The declared symbols that occur in the terms."""
    found = dict.fromkeys(term.function for term in subterms(roots))
    return sorted([function for function in found if function is not None], key=lambda function: function.number)


def format_term(root: Term, coerce: bool = False) -> str:
    """The term, which reads back as itself.

    With `coerce` it is instead an equivalent one that keeps to the standard's sorts, for stricter readers.
    """
    order = subterms([root])
    taken = {term.function.name for term in order if term.function is not None}
    spelt: dict[Term, str] = {}  # variables and quantifiers
    binders = [term for term in order if term.operator in BINDERS]
    if binders:
        from prover.formats.smtlib.binders import variable_names

        chosen = variable_names(order)
        taken.update(chosen.values())
        spelt = {variable: format_symbol(name) for variable, name in chosen.items()}
    prefix = _unused_prefix(taken)
    for binder in binders:
        *variables, body = binder.arguments
        declared = " ".join(f"({spelt[variable]} {variable.sort})" for variable in variables)
        text = _with_lets(body, subterms([body], spelt), spelt, prefix, coerce)
        spelt[binder] = f"({NAMES[binder.operator]} ({declared}) {text})"
    return _with_lets(root, subterms([root], spelt) if binders else order, spelt, prefix, coerce)


def format_part(root: Term, names: Mapping[Term, str]) -> str:
    """A term without quantifiers, in which some subterms go by the names of their definitions."""
    order = subterms([root], names)
    return _with_lets(root, order, names, _unused_prefix({t.function.name for t in order if t.function}), False)


def _with_lets(root: Term, order: list[Term], spelt: Mapping[Term, str], prefix: str, coerce: bool) -> str:
    """Spell a term whose subterms are those in `order`, and those that are spelt already."""
    uses = dict.fromkeys([*[part for term in order for part in term.arguments if part in spelt], *order, root], 0)
    for term in order:
        for argument in term.arguments:
            uses[argument] += 1
    names = {term: spelt[term] for term in uses if term in spelt}
    depths: dict[Term, int] = {}  # how many lets must be open around a use of the term
    layers: list[list[str]] = []
    count = 0
    for term in uses:
        depths[term] = depth = 0 if term in spelt else max([depths[part] for part in term.arguments], default=0)
        if uses[term] > 1 and term.arguments and not _is_short(term):
            if depth == len(layers):
                layers.append([])
            count += 1
            layers[depth].append(f"({prefix}{count} {_spell(term, names, coerce)})")
            names[term], depths[term] = f"{prefix}{count}", depth + 1
    return "".join([f"(let ({' '.join(layer)}) " for layer in layers]) + _spell(root, names, coerce) + ")" * len(layers)


def _unused_prefix(names: set[str]) -> str:
    prefix = "?t"
    while any(name.startswith(prefix) for name in names):
        prefix += "_"
    return prefix


def _is_short(term: Term) -> bool:
    """Such as `(not p)` or `(- 1)`, which reads better repeated than named."""
    return len(term.arguments) == 1 and not term.arguments[0].arguments


def _spell(root: Term, names: Mapping[Term, str], coerce: bool) -> str:
    pieces: list[str] = []
    pending: list[tuple[Term, bool] | str] = [(root, False)]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        term, as_real = item
        head = names.get(term) or _head(term)
        if term.operator == NUMBER and term.value is not None:
            pieces.append(_format_literal(term.value, as_real, coerce))
        elif coerce and as_real and term.sort is INT and (term in names or term.operator not in OVERLOADED):
            pieces.append("(to_real ")
            pending += [")", (term, False)]
        elif term in names or not term.arguments:
            pieces.append(head)
        elif coerce and term.operator == TO_REAL:
            pending.append((term.arguments[0], True))
        else:
            pieces.append("(" + head)
            pending.append(")")
            for argument, real in reversed(list(zip(term.arguments, _expects_real(term, as_real), strict=True))):
                pending += [(argument, real), " "]
    return "".join(pieces)


def _head(term: Term) -> str:
    """Return what stands before the arguments. An indexed operator that has none is a literal."""
    if term.function is not None:
        return format_symbol(term.function.name)
    if term.indices and not term.arguments:
        return format_value(OPERATORS[term.operator].meaning([], term), term.sort)
    if term.indices and isinstance(term.indices[0], Sort):
        return f"(as {NAMES[term.operator]} {term.indices[0]})"
    return indexed(NAMES[term.operator], term.indices)


def _expects_real(term: Term, as_real: bool) -> list[bool]:
    if term.function is not None:
        return [sort is REAL for sort in term.function.parameters]
    if term.operator in PARAMETERS:
        return [sort is REAL for sort in PARAMETERS[term.operator](term)]
    real = term.operator in (DIVIDE, TO_INT, IS_INT) or any(argument.sort is REAL for argument in term.arguments)
    real |= as_real and term.operator in OVERLOADED
    return [real and argument.sort.numeric for argument in term.arguments]


def _format_literal(value: Number, as_real: bool, coerce: bool) -> str:
    """One token if the number has a decimal expansion, since `(/ 1 2)` and `(- 1)` read back as applications."""
    places = value.denominator.bit_length() if value.denominator > 1 else 0
    scaled = abs(value) * 10**places
    if scaled.denominator != 1:
        return format_value(value, REAL)
    digits = format_number(scaled).zfill(places + 1)
    token = f"{digits[:-places]}.{digits[-places:].rstrip('0')}" if places else digits + ".0" * as_real
    return token if value >= 0 else f"(- {token})" if coerce else f"-{token}"


def _format_interpretation(model: Model, function: Function) -> str:
    names = [f"x!{position}" for position in range(len(function.parameters))]
    parameters = " ".join(f"({name} {sort})" for name, sort in zip(names, function.parameters, strict=True))
    default = model.default(function) if names else model.lookup(function)
    cases = []
    for arguments, value in model.tables.get(function, {}).items():
        if value != default:
            entry = zip(names, arguments, function.parameters, strict=True)
            tests = [f"(= {name} {format_value(argument, sort)})" for name, argument, sort in entry]
            condition = tests[0] if len(tests) == 1 else f"(and {' '.join(tests)})"
            cases.append(f"(ite {condition} {format_value(value, function.result)} ")
    body = "".join(cases) + format_value(default, function.result) + ")" * len(cases)
    return f"(define-fun {format_symbol(function.name)} ({parameters}) {function.result} {body})"
