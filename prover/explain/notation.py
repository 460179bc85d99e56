"""Terms in infix notation, by the user's names.

A large subterm is not written out but given a name such as `[F1]`, so the text stays in proportion to the shared term.
Only small terms are written by recursion, which their size bounds.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cached_property

from prover.analysis.rows import Row, row_for
from prover.terms import operators as op
from prover.terms.numbers import Number, format_number, magnitude
from prover.terms.symbols import BOOL, Function, Sort, Value
from prover.terms.table import Term, Terms
from prover.terms.traversal import post_order, pre_order

LARGEST_WRITTEN = 48  # symbols in a subterm
MOST_OPERANDS = 60
PLAIN_NAME = re.compile(r"[^\W\d][\w.'\[\],?!$@#]*")
INDEXED = re.compile(r"([^\W\d_])([0-9]+)|([^\W\d_]+)_([0-9]+|[ijkmn]{1,2})")  # as x1, cost_12 or a_ij
INDICES, SUBSCRIPTS = "0123456789ijkmn", "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₘₙ"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
KEYWORDS = frozenset(["and", "or", "not", "xor", "if", "then", "else", "true", "false", "div", "mod"])

# How tightly an expression binds.
CHOICE, IFF, IMPLIES, JUNCTION, RELATION, NEGATION, SUM, QUOTIENT, PRODUCT, ATOM = range(10)

TYPESET = {
    "<=": "≤",
    ">=": "≥",
    "!=": "≠",
    "-": "−",
    "*": "×",
    "and": "∧",
    "or": "∨",
    "xor": "⊕",
    "not ": "¬",
    "->": "→",
    "<->": "↔",
    "forall ": "∀",
    "exists ": "∃",
}
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "distinct": "="}
ON_ARRAYS = {"select": "{0}[{2}]", "store": "{0}[{2} := {3}]", "const": "[all: {1}]"}  # 0 is 1, in brackets if need be
ON_WORDS = {"bvadd": "+", "bvsub": "-", "bvmul": "*", "bvand": "&", "bvor": "|", "bvxor": "^", "concat": "++"}
ON_WORDS |= {
    "bvshl": "<<",
    "bvlshr": ">>",
    "bvashr": ">>s",
    "bvudiv": "/u",
    "bvsdiv": "/s",
    "bvurem": "%u",
    "bvsrem": "%s",
}
WORD_ORDERS = {
    f"bv{kind}{name}": f"{sign}{kind}"
    for kind in "us"
    for name, sign in zip(("lt", "le", "gt", "ge"), OPPOSITE, strict=False)
}
MIRRORED = {"<": ">", "<=": ">=", "=": "="}

Written = tuple[str, int]  # a text, and how tightly it binds


class Notation:
    """`names` renames symbols. With `typeset` the operators are those of print, and otherwise those that one types."""

    def __init__(self, terms: Terms, names: Mapping[str, str], typeset: bool, letter: str = "F") -> None:
        self.terms = terms
        self.names = names
        self.typeset = typeset
        self.written: Container[int] | None = None  # if known, the atoms of the user's
        self.invented: Container[Term] = ()  # variables that a procedure made up, whose names may be Greek
        self.terse = False  # a large formula goes by its abbreviation even where it stands alone
        self.abbreviated: list[Term] = []
        self._letter = letter
        self._abbreviations: dict[Term, str] = {}
        self._witnesses: dict[str, dict[Term, int]] = {}  # by the name of their variable: their numbers
        self._sizes: dict[Term, int] = {}
        self._literals: dict[tuple[int, bool], str] = {}

    def sign(self, operator: str) -> str:
        return TYPESET.get(operator, operator) if self.typeset else operator

    def number(self, value: Number) -> str:
        return format_number(value).replace("-", self.sign("-"))

    def value(self, value: Value, sort: Sort) -> str:
        return self.number(value) if sort.numeric else sort.kind.text(value, sort)

    def name(self, function: Function) -> str:
        """Between bars if it could be misread as a formula."""
        return self._spelled(self.names.get(function.name, function.name))

    def _spelled(self, name: str) -> str:
        if not PLAIN_NAME.fullmatch(name) or name in KEYWORDS:
            return f"|{name}|"
        return _subscripted(name) if self.typeset and self._lookalikes[_subscripted(name)] <= 1 else name

    def indexed(self, stem: str, index: int | str) -> str:
        """As `r1`, and in print with a subscript."""
        return _subscripted(f"{stem}{index}") if self.typeset else f"{stem}{index}"

    @cached_property
    def _lookalikes(self) -> Counter[str]:
        """How many names print as each. `x1` and `x_1` keep their spellings if there are both."""
        names = {term.function.name for term in self.terms.by_id[1:] if term.function}
        return Counter(_subscripted(self.names.get(name, name)) for name in names)

    def term(self, term: Term) -> str:
        return self._write(term)[0]

    def literal(self, literal: int) -> str:
        if (literal, self.terse) not in self._literals:
            self._literals[literal, self.terse] = self._literal(literal)[0]
        return self._literals[literal, self.terse]

    def clause(self, literals: Iterable[int]) -> str:
        members = list(dict.fromkeys(literals))
        if len(members) < 2:
            return self.literal(members[0]) if members else "⊥" if self.typeset else "false"
        return self._join("or", [_bound(self._literal(literal), RELATION) for literal in members])

    def multiple(self, coefficient: Number, unknown: Term | str) -> str:
        """As `x`, `-3x` or `(1/2) y1`."""
        written = (unknown, ATOM) if isinstance(unknown, str) else self._operand(unknown)
        if coefficient in (1, -1):
            return _bound(written, QUOTIENT) if coefficient == 1 else self.sign("-") + _bound(written, PRODUCT)
        if coefficient < 0:
            return self.sign("-") + self.multiple(-coefficient, unknown)
        text = _bound(written, PRODUCT if isinstance(unknown, Term) and unknown.operator not in op.LINEAR else ATOM)
        factor = self.number(coefficient) if coefficient.denominator == 1 else f"({self.number(coefficient)})"
        return factor + ("" if len(text.rstrip(SUBSCRIPTS)) == 1 or text[0] == "(" else " ") + text

    def summand(self, coefficient: Number, unknown: Term | str, first: bool) -> str:
        if first:
            return self.multiple(coefficient, unknown)
        return f"{self.sign('-' if coefficient < 0 else '+')} {self.multiple(magnitude(coefficient), unknown)}"

    def sum(self, coefficients: Mapping[Term, Number], named: Mapping[Term, str] | None = None) -> str:
        """A difference is written as one. `named` has names for some of the unknowns."""
        unknowns = sorted(coefficients, key=hash)
        if [coefficients[unknown] for unknown in unknowns] == [-1, 1]:
            unknowns.reverse()
        summands = [
            self.summand(coefficients[each], (named or {}).get(each, each), each is unknowns[0]) for each in unknowns
        ]
        return " ".join(summands) or "0"

    def row(self, row: Row, turn: bool = True) -> str:
        """With `turn`, it is turned round if its first unknown has a minus sign."""
        relation = row.relation
        if turn and row.leads_negative():
            row, relation = row.times(-1), MIRRORED[relation]
        return f"{self.sum(row.coefficients)} {self.sign(relation)} {self.number(row.bound)}"

    def definitions(self, most: int) -> Iterator[tuple[str, str]]:
        """What the abbreviations stand for. Those that this brings up are included."""
        for place, term in enumerate(self.abbreviated):
            if place == most:
                return
            yield self._abbreviations[term], self.term(term)

    def _literal(self, literal: int) -> Written:
        atom = self.terms.by_id[abs(literal)]
        if self.written is not None and atom.id not in self.written and atom.operator in op.COMPARISONS:
            row = stated_row(self.terms, literal, self.written)
            if row.coefficients:
                return self.row(row.primitive()), RELATION
        written = self._operand(atom) if self.terse and is_compound(atom) else self._write(atom)
        return written if literal > 0 else self._negation(atom, written)

    def _negation(self, term: Term, written: Written) -> Written:
        relation = op.NAMES[term.operator]
        if relation in OPPOSITE and len(term.arguments) == 2 and written[1] == RELATION:
            return self._relation(OPPOSITE[relation], term)
        return self.sign("not ") + _bound(written, NEGATION), NEGATION

    def _relation(self, relation: str, term: Term) -> Written:
        left, right = (_bound(self._operand(side), SUM) for side in term.arguments)
        return f"{left} {self.sign(relation)} {right}", RELATION

    def _operand(self, term: Term) -> Written:
        return self._write(term) if self._size(term) <= LARGEST_WRITTEN else self._abbreviate(term)

    def _abbreviate(self, term: Term) -> Written:
        if term not in self._abbreviations:
            self.abbreviated.append(term)
            self._abbreviations[term] = f"[{self._letter}{len(self.abbreviated)}]"
        return self._abbreviations[term], ATOM

    def _size(self, root: Term) -> int:
        sizes = self._sizes
        for term in post_order(root, lambda term: term.arguments, sizes):
            below = (
                0
                if term.value is not None or op.NAMES[term.operator] == "witness"
                else sum(sizes[argument] for argument in term.arguments)
            )
            sizes[term] = min(1 + below, LARGEST_WRITTEN + 1)
        return sizes[root]

    def _join(self, operator: str, operands: list[str]) -> str:
        if len(operands) > MOST_OPERANDS:
            operands = [*operands[: MOST_OPERANDS // 2], f"... ({len(operands) - MOST_OPERANDS // 2:,} more)"]
        return (", " if operator == "," else f" {self.sign(operator)} ").join(operands)

    def _operands(self, term: Term, tightness: int) -> list[str]:
        """Those that `_join` leaves out are not worked out."""
        operands = _flattened(term) if term.operator in (op.AND, op.OR) else list(term.arguments)
        shown = operands if len(operands) <= MOST_OPERANDS else operands[: MOST_OPERANDS // 2]
        return [_bound(self._operand(each), tightness) for each in shown] + [""] * (len(operands) - len(shown))

    def _write(self, term: Term) -> Written:
        operator, arguments, name = term.operator, term.arguments, op.NAMES[term.operator]
        if term.value is not None:
            return self.number(term.value), ATOM if term.value >= 0 and term.value.denominator == 1 else QUOTIENT
        if term.function is not None:
            name = self.indexed("x", term.function.name) if operator == op.VARIABLE else self.name(term.function)
            name = (
                self.indexed("σ", name[5:]) if self.typeset and name[:5] == "sigma" and term in self.invented else name
            )
        elif operator == op.NOT:
            return self._negation(arguments[0], self._operand(arguments[0]))
        elif operator == op.TO_REAL or (len(arguments) == 1 and operator in (op.AND, op.OR, op.ADD, op.MULTIPLY)):
            return self._operand(arguments[0])
        elif _is_range(term):
            upper = _bound(self._operand(arguments[1].arguments[1]), SUM)
            return f"{self._write(arguments[0])[0]} {self.sign(op.NAMES[arguments[1].operator])} {upper}", RELATION
        elif operator in (op.AND, op.OR, op.XOR):
            return self._join(name, self._operands(term, RELATION)), JUNCTION
        elif operator == op.IMPLIES:
            return self._join("->", self._operands(term, JUNCTION)), IMPLIES
        elif operator == op.ITE:
            condition, first = (_bound(self._operand(each), IFF) for each in arguments[:2])
            return f"if {condition} then {first} else {self._operand(arguments[2])[0]}", CHOICE
        elif operator == op.EQUAL and arguments[0].sort is BOOL:
            return self._join("<->", self._operands(term, RELATION)), IFF
        elif name in OPPOSITE and len(arguments) == 2:
            return self._relation("!=" if operator == op.DISTINCT else name, term)
        elif operator in op.LINEAR:
            return self._arithmetic(term)
        elif name in ("/", "div", "mod"):
            return self._join(name, self._operands(term, ATOM)), QUOTIENT
        elif name == "*":
            return self._product(term)
        elif operator in op.BINDERS:
            variables = ", ".join(map(self.term, arguments[:-1]))
            return f"{self.sign(name + ' ')}{variables}: {self._operand(arguments[-1])[0]}", CHOICE
        elif name in ("bound", "witness"):
            return self._variable(term), ATOM
        elif name in ON_ARRAYS:
            return ON_ARRAYS[name].format(
                _bound(self._operand(arguments[0]), ATOM), *self._operands(term, CHOICE)
            ), ATOM
        elif name in ON_WORDS:
            return self._join(ON_WORDS[name], self._operands(term, ATOM)), SUM
        elif name in WORD_ORDERS:
            return self._join(WORD_ORDERS[name], self._operands(term, SUM)), RELATION
        elif name in ("extract", "bit"):
            return f"{self._operands(term, ATOM)[0]}[{':'.join(map(str, dict.fromkeys(term.indices)))}]", ATOM
        elif name == "bv":
            return hex(term.indices[0]) if term.indices[0] > 9 else str(term.indices[0]), ATOM
        elif term.indices and not arguments:
            return self.value(op.OPERATORS[operator].meaning([], term), term.sort), ATOM
        elif term.indices:
            name += f"[{', '.join(map(str, term.indices))}]"
        return (f"{name}({self._join(',', self._operands(term, CHOICE))})" if arguments else name), ATOM

    def _variable(self, term: Term) -> str:
        """A bound variable, primed if it hides another; or a witness, which is numbered after its variable: `x!1`."""
        from prover.terms.quantifiers import name_of

        if not term.arguments:
            return self._spelled(name_of(term)) + "'" * int(term.indices[1])
        numbers = self._witnesses.setdefault(name_of(term.arguments[0]), {})
        return f"{self._spelled(name_of(term.arguments[0]))}!{numbers.setdefault(term, len(numbers) + 1)}"

    def _product(self, term: Term) -> Written:
        """A product of unknowns, with a repeated factor as a power."""
        factors, pending = Counter[Term](), [term]
        while pending:
            factor = pending.pop()
            if factor.operator == term.operator and (factor is term or self._size(factor) <= LARGEST_WRITTEN):
                pending += reversed(factor.arguments)
            else:
                factors[factor] += 1
        powers = [_bound(self._operand(each), ATOM) + self._exponent(count) for each, count in factors.items()]
        return ("·" if self.typeset else "*").join(powers), PRODUCT

    def _exponent(self, power: int) -> str:
        if power == 1:
            return ""
        return "".join(SUPERSCRIPTS[int(digit)] for digit in str(power)) if self.typeset else f"^{power}"

    def _arithmetic(self, term: Term) -> Written:
        operator, arguments, minus = term.operator, term.arguments, self.sign("-")
        if operator == op.MULTIPLY:
            coefficient: Number = 1
            for argument in arguments:
                coefficient *= 1 if argument.value is None else argument.value
            text = self.multiple(coefficient, next(each for each in arguments if each.value is None))
            return text, PRODUCT if coefficient >= 0 and coefficient != 1 else QUOTIENT
        if operator == op.SUBTRACT and len(arguments) == 1:
            return minus + _bound(self._operand(arguments[0]), PRODUCT), QUOTIENT
        if operator == op.DIVIDE:
            return self._join("/", self._operands(term, ATOM)), QUOTIENT
        first, *others = self._operands(term, SUM if operator == op.ADD else QUOTIENT)
        if operator == op.SUBTRACT:
            first = _bound(self._operand(arguments[0]), SUM)
            return self._join("-", [first, *[f"({each})" if each.startswith(minus) else each for each in others]]), SUM
        signed = [f"{minus} {each[1:]}" if each.startswith(minus) else f"+ {each}" for each in others if each]
        rest = [f"+ ... ({len(others) - len(signed):,} more)"] * (len(signed) < len(others))
        return " ".join([first, *signed, *rest]), SUM


class Evaluation(Notation):
    """Formulas with the values of a model in place of the terms that they compare, and of their propositions."""

    def __init__(self, notation: Notation, values: Mapping[Term, Value]) -> None:
        super().__init__(notation.terms, notation.names, notation.typeset)
        self._values = values

    def _write(self, term: Term) -> Written:
        return self._abbreviate(term) if term.sort is not BOOL or term.function else super()._write(term)

    def _operand(self, term: Term) -> Written:
        return super()._operand(term) if term.sort is BOOL else self._abbreviate(term)

    def _abbreviate(self, term: Term) -> Written:
        return self.value(self._values[term], term.sort), ATOM


def stated_row(terms: Terms, literal: int, written: Container[int] | None) -> Row:
    """The row of a comparison as it is shown. One that the solver made up is rounded: `x >= 2` for `not x <= 1`."""
    row = row_for(terms, literal)
    assert row is not None
    return row if written is None or abs(literal) in written else row.rounded()


def atoms_of(terms: Terms, literals: Iterable[int]) -> dict[int, None]:
    """The formulas within these that are not compound, in the order of reading."""
    seen = pre_order([terms.by_id[abs(literal)] for literal in literals], lambda term: term.arguments)
    return {term.id: None for term in seen if term.sort is BOOL and not is_compound(term)}


def is_compound(term: Term) -> bool:
    """Whether a formula is built from others."""
    if term.operator in (op.EQUAL, op.DISTINCT):
        return term.arguments[0].sort is BOOL or term.operator == op.DISTINCT
    return term.sort is BOOL and term.operator in op.CORE_OPERATORS and bool(term.arguments)


def _subscripted(name: str) -> str:
    match = INDEXED.fullmatch(name)
    if match is None:
        return name
    return (match[1] or match[3]) + (match[2] or match[4]).translate(str.maketrans(INDICES, SUBSCRIPTS))


def _flattened(junction: Term) -> list[Term]:
    """The operands of a nest of `and`, or of `or`. It is opened only as far as all of them can be written."""
    operands, pending, room = [], list(junction.arguments[::-1]), MOST_OPERANDS - len(junction.arguments)
    while pending:
        term = pending.pop()
        if term.operator == junction.operator and 0 < len(term.arguments) - 1 <= room and not _is_range(term):
            pending += term.arguments[::-1]
            room -= len(term.arguments) - 1
        else:
            operands.append(term)
    return operands


def law_of(term: Term) -> str:
    """Return in words why the defining clauses of a term hold, where the name of its operator would not say."""
    name = op.NAMES[term.operator]
    if term.operator in op.BINDERS:
        return f"naming {'a counterexample' if name == 'forall' else 'an example'}"
    if name == "select":
        return (
            "read-over-write" if op.NAMES[term.arguments[0].operator] == "store" else "the meaning of a constant array"
        )
    return "extensionality (unequal arrays differ at their diff)" if name == "diff" else ""


def _is_range(term: Term) -> bool:
    """Whether it reads as `a <= t < b`."""
    if term.operator != op.AND or len(term.arguments) != 2:
        return False
    first, second = term.arguments
    rising = {first.operator, second.operator} <= {op.LESS, op.LESS_EQUAL}
    return rising and first.arguments[1] is second.arguments[0] and first.arguments[1].value is None


def _bound(written: Written, tightness: int) -> str:
    text, binds = written
    return text if binds >= tightness else f"({text})"
