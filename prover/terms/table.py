"""Terms, hash-consed: within one table, equal structure means the same object.

Nothing is simplified here, because the checker must arrive at the same terms from the same text. Only the abbreviations
that docs/certificate.md lists are expanded. A term's arguments are older than it, so `id` is a topological order.

A *term literal* is the id of a Boolean term that is not a negation, with a minus sign if it is negated.
"""

from __future__ import annotations

import cython

from proofs_format import limits
from prover.native.hashing import HASH_MASK, mix
from prover.native.index import Index
from prover.native.vectors import IntVector
from prover.terms.numbers import Number, plain
from prover.terms.operators import (
    AND,
    APPLY,
    CHAINABLE,
    DIV,
    DIVIDE,
    EQUAL,
    FALSE,
    ITE,
    LEFT_ASSOCIATIVE,
    MOD,
    MULTIPLY,
    NAMES,
    NOT,
    NUMBER,
    OPERATORS,
    TRUE,
    VARIABLE,
    Operator,
    calculate,
    find_operator,
)
from prover.terms.symbols import ARITHMETIC, BOOL, INT, REAL, Function, Sort
from prover.terms.symbols import IllFormed as IllFormed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


@cython.final
@cython.no_gc
@cython.cclass
class Term:
    """Immutable. Only a `Terms` table makes these."""

    id: cython.int
    operator: cython.int
    literal: cython.int  # 0 unless the sort is Bool
    sort: Sort
    arguments: tuple[Term, ...]
    indices: tuple[Any, ...]  # of the operator: numerals, or a sort
    value: Number | None  # of a numeric constant: a number, or arithmetic on constants
    function: Function | None  # of APPLY and VARIABLE

    def __hash__(self) -> int:
        return self.id


@cython.final
@cython.cclass
class Terms:
    """The table. `by_id[i]` is the term with id i; position 0 holds no term of its own.

    A DIMACS file can have millions of variables, and most runs need only their ids. So the ids just after those of
    `by_id` may be `reserved`. Their terms are made by `make_reserved`, or when any term is asked for.
    """

    by_id: list[Term]
    reserved: IntVector  # the numbers of those variables
    true: Term
    false: Term
    _applications: Index
    _numbers: dict[Number, Term]
    _variables: dict[int, Term]
    _functions: dict[tuple[str, tuple[Sort, ...], Sort], Function]
    _sorts: dict[tuple[str, tuple[Sort, ...], tuple[int, ...], bool], Sort]

    def __init__(self) -> None:
        self.by_id = [Term()]
        self.reserved = IntVector()
        self._applications = Index()
        self._numbers = {}
        self._variables = {}
        self._functions = {}
        self._sorts = {(sort.name, (), (), False): sort for sort in (BOOL, INT, REAL)}
        self.true = self.make(TRUE, ())
        self.false = self.make(FALSE, ())

    def sort(
        self, name: str, arguments: tuple[Sort, ...] = (), indices: tuple[int, ...] = (), declared: bool = True
    ) -> Sort:
        """Return a declared sort, or else a built-in one, whose kind must be loaded."""
        key = (name, arguments, indices, declared)
        if key not in self._sorts:
            sort = Sort(*key)
            sort.kind.check(sort)
            self._sorts[key] = sort
        return self._sorts[key]

    def has_theory_sorts(self) -> bool:
        """Return whether any sort so far is built in, and none of Bool, Int and Real."""
        return any(not (sort.declared or sort.numeric or sort is BOOL) for sort in self._sorts.values())

    def function(self, name: str, parameters: tuple[Sort, ...], result: Sort) -> Function:
        """A declared symbol. Declaring it again with the same signature gives the same symbol."""
        fresh = Function(len(self._functions) + 1, name, parameters, result)
        return self._functions.setdefault((name, parameters, result), fresh)

    @cython.ccall
    def variable(self, number: int) -> Term:
        """A variable of a DIMACS file."""
        if self.reserved.size:
            self.make_reserved()
        term: Term | None = self._variables.get(number)
        if term is None:
            term = self._variables[number] = self._add(VARIABLE, (), BOOL)
            term.function = Function(0, str(number), (), BOOL)
        return term

    def reserve(self, numbers: IntVector) -> IntVector:
        """Return the ids of these distinct variables of a DIMACS file."""
        if self._variables or self.reserved.size:
            return IntVector([self.variable(number).id for number in numbers.items()])
        self.reserved = numbers
        return IntVector(range(len(self.by_id), len(self.by_id) + numbers.size))

    def make_reserved(self) -> None:
        numbers, self.reserved = self.reserved, IntVector()
        for number in numbers.items():
            self.variable(number)

    @cython.ccall
    def number(self, value: Number) -> Term:
        term: Term | None = self._numbers.get(value)
        if term is None:
            term = self._numbers[value] = self._add(NUMBER, (), INT if value.denominator == 1 else REAL)
            term.value = plain(value)
        return term

    @cython.ccall
    def apply(self, function: Function, arguments: tuple[Term, ...]) -> Term:
        code: cython.int = _code(APPLY, function.number, arguments)
        term: Term | None = self._find(code, APPLY, function, arguments, ())
        if term is None:
            check_arguments(function.name, function.parameters, arguments)
            term = self._add(APPLY, arguments, function.result)
            term.function = function
            self._applications.add(code, term.id)
        return term

    @cython.ccall
    def make(self, operator: cython.int, arguments: tuple[Term, ...], indices: tuple[Any, ...] = ()) -> Term:
        """Apply a built-in operator. An equation keeps the orientation in which it was first made."""
        code: cython.int = _code(operator, hash(indices) & HASH_MASK if indices else 0, arguments)
        term: Term | None = self._find(code, operator, None, arguments, indices)
        if term is not None:
            return term
        row: Operator = OPERATORS[operator]
        if len(arguments) > 2 and row.most == CHAINABLE:
            links = [self.make(operator, arguments[i : i + 2], indices) for i in range(len(arguments) - 1)]
            return self.make(AND, tuple(links))
        if len(arguments) > 2 and row.most == LEFT_ASSOCIATIVE:
            nested: Term = arguments[0]
            for argument in arguments[1:]:
                nested = self.make(operator, (nested, argument), indices)
            return nested
        _check_count(row.name, len(arguments), row.least, row.most)
        if len(indices) != len(row.indices):
            noun = "index" if len(row.indices) == 1 else "indices"
            raise IllFormed(f"'{row.name}' takes {len(row.indices)} {noun}, not {len(indices)}")
        rule = row.sorts
        sort = _result_sort(operator, rule, arguments) if isinstance(rule, tuple) else rule(self, indices, arguments)
        if isinstance(sort, Term):
            return sort
        if operator in (MULTIPLY, DIVIDE, DIV, MOD) and not is_linear(operator, arguments):
            return self.make(find_operator(f"non-linear {row.name}"), arguments)
        value = _constant_value(operator, arguments) if sort is not BOOL and row.theory is ARITHMETIC else None
        term = self._add(operator, arguments, sort)
        term.indices = indices
        term.value = value
        self._applications.add(code, term.id)
        if operator == NOT:
            negated: Term = arguments[0]
            term.literal = -negated.literal
        return term

    @cython.ccall
    def equation(self, left: Term, right: Term) -> Term:
        return self.make(EQUAL, (left, right))

    @cython.ccall
    def of_literal(self, literal: cython.int) -> Term:
        """The term that a term literal stands for."""
        if self.reserved.size:
            self.make_reserved()
        return self.by_id[literal] if literal > 0 else self.make(NOT, (self.by_id[-literal],))

    @cython.cfunc
    def _find(
        self,
        code: cython.int,
        operator: cython.int,
        function: Function | None,
        arguments: tuple[Term, ...],
        indices: tuple[Any, ...],
    ) -> Term | None:
        index: Index = self._applications
        slot: cython.Py_ssize_t = index.first(code)
        while index.slots.data[slot + 1]:
            term: Term = self.by_id[index.slots.data[slot + 1]]
            same: cython.bint = term.operator == operator and term.function is function
            if same and _has_arguments(term, arguments) and (term.indices is indices or term.indices == indices):
                return term
            slot = index.onward(code, slot + 2)
        return None

    @cython.cfunc
    def _add(self, operator: cython.int, arguments: tuple[Term, ...], sort: Sort) -> Term:
        if self.reserved.size:
            self.make_reserved()
        term: Term = Term.__new__(Term)
        term.id = len(self.by_id)
        term.operator = operator
        term.literal = term.id if sort is BOOL else 0
        term.sort = sort
        term.arguments = arguments
        term.indices = ()
        term.value = None
        term.function = None
        self.by_id.append(term)
        return term


@cython.cfunc
def _code(operator: cython.int, function: cython.int, arguments: tuple[Term, ...]) -> cython.int:
    """The same for an equation either way round."""
    argument: Term
    code: cython.int = mix(mix(0, operator), function)
    if operator == EQUAL and len(arguments) == 2:
        left: Term = arguments[0]
        right: Term = arguments[1]
        return mix(mix(code, min(left.id, right.id)), max(left.id, right.id))
    for argument in arguments:
        code = mix(code, argument.id)
    return code


@cython.cfunc
def _has_arguments(term: Term, arguments: tuple[Term, ...]) -> cython.bint:
    own: tuple[Term, ...] = term.arguments
    if len(own) != len(arguments):
        return False
    if term.operator == EQUAL and own[0] is arguments[1] and own[1] is arguments[0]:
        return True
    position: cython.Py_ssize_t = 0
    while position < len(own) and own[position] is arguments[position]:
        position += 1
    return position == len(own)


def check_arguments(name: str, parameters: tuple[Sort, ...], arguments: tuple[Term, ...]) -> None:
    """Raise unless the arguments suit a function with these parameters."""
    _check_count(name, len(arguments), len(parameters), len(parameters))
    for position in range(len(arguments)):
        _check_sort(name, arguments, position, parameters[position])


@cython.cfunc
def _check_count(name: str, count: cython.int, least: cython.int, most: cython.int) -> None:
    if count < least or count > most >= 0:
        wanted = (
            f"{'at least ' * (most < 0)}{least}{f' to {most}' * (most > least)} argument{'s' * (max(least, most) != 1)}"
        )
        raise IllFormed(f"'{name}' takes {wanted}, not {count}")


@cython.cfunc
def _check_sort(name: str, arguments: tuple[Term, ...], position: cython.int, wanted: Sort) -> None:
    argument: Term = arguments[position]
    if argument.sort is not wanted and not (argument.sort is INT and wanted is REAL):
        raise IllFormed(f"argument {position + 1} of '{name}' has sort {argument.sort}, not {wanted}")


@cython.cfunc
def _result_sort(operator: cython.int, rule: tuple[Sort | None, Sort | None], arguments: tuple[Term, ...]) -> Sort:
    """Check the arguments against the one sort that they share. Where that is numeric, it is Int if they all are."""
    position: cython.int
    start: cython.int = operator == ITE
    wanted, result = rule
    if start:
        _check_sort("ite", arguments, 0, BOOL)
    if wanted is None:
        first: Term = arguments[start]
        wanted = REAL if first.sort is INT else first.sort
    common = INT if wanted is REAL else wanted
    for position in range(start, len(arguments)):
        argument: Term = arguments[position]
        if argument.sort is not common:
            _check_sort(NAMES[operator], arguments, position, wanted)
            common = wanted
    return common if result is None else result


def is_linear(operator: int, arguments: tuple[Term, ...]) -> bool:
    """Return whether all factors but one are constants, or all divisors are constants other than 0."""
    argument: Term
    if operator == MULTIPLY:
        return len([argument for argument in arguments if argument.value is None]) <= 1
    return not [argument for argument in arguments[1:] if not argument.value]


@cython.cfunc
def _constant_value(operator: cython.int, arguments: tuple[Term, ...]) -> Number | None:
    """The value of a linear application if it is constant."""
    argument: Term
    values = [argument.value for argument in arguments if argument.value is not None]
    if operator in (MULTIPLY, DIVIDE):
        # Repeated squaring under `let` would otherwise exhaust memory from a few lines.
        bits = sum([max(value.numerator.bit_length(), value.denominator.bit_length()) for value in values])
        if bits > limits.NUMBER_BITS:
            raise IllFormed(f"the constants of this '{NAMES[operator]}' exceed the limit of {limits.NUMBER_BITS} bits")
    if len(values) < len(arguments):
        return None
    return calculate(operator, values)
