"""Expressions as z3py has them, and its rules for mixing them with Python's values.

They keep the shape in which they were written, so that they print and can be walked as in z3py. Equal structure means
the same object. Each holds the expression of the Python API that it stands for.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import Any
from weakref import WeakValueDictionary

from prover.api.expressions import Expression
from prover.api.translation import Translator
from prover.formats.smtlib.printer import format_declarations, format_term, format_value
from prover.pythonic.errors import Unsupported, Z3Exception
from prover.pythonic.heads import KINDS, PRINTED, QUANTIFIERS, Head, meaning_of, symbol_of, unknown_in
from prover.pythonic.layout import Piece
from prover.pythonic.printing import Printer, show
from prover.pythonic.sorts import (
    BOOLEANS,
    INTEGERS,
    REALS,
    ArithSortRef,
    AstRef,
    BitVecSortRef,
    DatatypeSortRef,
    SortRef,
)
from prover.terms.bit_vectors import signed
from prover.terms.numbers import format_number, plain

_NODES: WeakValueDictionary[tuple[object, ...], ExprRef] = WeakValueDictionary()
_SERIALS = count(1)

Binary = Callable[[Any, Any], Any]


def _binary(name: str) -> tuple[Binary, Binary]:
    """Return the method for an operator, and its reflection."""
    return (lambda self, other: binary(name, self, other)), (lambda self, other: binary(name, other, self))


class FuncDeclRef(AstRef):
    """A symbol or an operator, with the sorts at which it is used."""

    def __init__(self, head: Head, sorts: tuple[SortRef, ...]) -> None:
        self._head, self._sorts = head, sorts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FuncDeclRef) and (self._head, self._sorts) == (other._head, other._sorts)

    def eq(self, other: object) -> bool:
        return self == other

    def __hash__(self) -> int:
        return hash(self._head)

    def __repr__(self) -> str:
        if self._head.signature or (self._head.name == "value" and self.range() is not BOOLEANS):
            return self.name()
        return PRINTED.get(self._key(), self.name())

    def __call__(self, *arguments: Any) -> Any:
        given = operands(arguments)
        if not self._head.signature and self._head.name in ("and", "or", "+", "*", "distinct"):
            return make(self._head, tuple(cast(self._sorts[0], each) for each in given))
        if len(given) != self.arity():
            raise Z3Exception(f"{self} takes {self.arity()} argument{'s' * (self.arity() != 1)}, not {len(given)}")
        return make(self._head, tuple(map(cast, self._sorts, given)))

    def name(self) -> str:
        name, indices, signature = self._head
        if signature:
            return name
        if self._key() == "constructor" or (name == "value" and self._key() == "symbol"):
            return repr(value(*indices))
        renamed = {"ite": "if", "negate": "-", "^": "**", "numeral": self.range().name()}
        return renamed.get(self._key(), self._key())

    def kind(self) -> int:
        return KINDS.get(self._key(), -1)

    def arity(self) -> int:
        return len(self._sorts) - 1

    def domain(self, position: int) -> SortRef:
        return self._sorts[:-1][position]

    def range(self) -> SortRef:
        return self._sorts[-1]

    def params(self) -> list[Any]:
        return list(self._head.indices)

    def sexpr(self) -> str:
        if not self._head.signature:
            raise Unsupported("sexpr of a built-in operator")
        return format_declarations([Translator().function(symbol_of(self._head))])[-1]

    def _key(self) -> str:
        """Return its name in the table of heads."""
        if self._head.signature or self._head.name != "value":
            return "symbol" if self._head.signature else self._head.name
        content, sort = self._head.indices
        keys = {"BOOL": "true" if content else "false", "BV": "bv", "DATATYPE": "constructor"}
        return "numeral" if isinstance(sort, ArithSortRef) else keys.get(sort._kind, "symbol")


class ExprRef(AstRef):
    __slots__ = ("__dict__", "__weakref__", "_children", "_expression", "_head", "_serial", "_sort")
    _head: Head
    _children: tuple[ExprRef, ...]
    _sort: SortRef
    _expression: Expression
    _serial: int

    def __hash__(self) -> int:
        return self._serial

    def __eq__(self, other: Any) -> Any:
        return False if other is None else binary("=", self, other)

    def __ne__(self, other: Any) -> Any:
        return True if other is None else binary("distinct", self, other)

    def __bool__(self) -> bool:
        """As in z3py, an equation is true if its sides are the same expression, whatever a model may say."""
        if self._sort is BOOLEANS and is_value(self):
            return bool(self._head.indices[0])
        if operator_of(self) == "=":
            return self._children[0] is self._children[1]
        raise Z3Exception("Symbolic expressions cannot be cast to concrete Boolean values.")

    def __repr__(self) -> str:
        return show(self)

    def _layout(self, printer: Printer) -> Piece:
        return printer.expression(self, 0)

    def sexpr(self) -> str:
        if not is_value(self):
            return format_term(Translator().term(self._expression), coerce=True)
        if self._sort._kind in ("DATATYPE", "UNINTERPRETED"):
            return repr(self)
        return format_value(self._head.indices[0], Translator().sort(self._sort._stored))

    def sort(self) -> Any:
        return self._sort

    def sort_kind(self) -> int:
        return self._sort.kind()

    def decl(self) -> FuncDeclRef:
        if operator_of(self) in (*QUANTIFIERS, "var"):
            raise Z3Exception("a quantifier or a bound variable has no declaration")
        return FuncDeclRef(self._head, (*[child._sort for child in self._children], self._sort))

    def kind(self) -> int:
        return self.decl().kind()

    def params(self) -> list[Any]:
        return self.decl().params()

    def children(self) -> list[Any]:
        return list(self._children)

    def num_args(self) -> int:
        return len(self._children)

    def arg(self, position: int) -> Any:
        return self._children[position]

    def py_value(self) -> Any:
        """Return a formula's or a number's value, a Real as a float, or else None."""
        if not is_value(self) or self._sort._kind in ("UNINTERPRETED", "DATATYPE"):
            return None
        return float(self._head.indices[0]) if self._sort is REALS else self._head.indices[0]


class BoolRef(ExprRef):
    __and__, __rand__ = _binary("and")
    __or__, __ror__ = _binary("or")
    __xor__, __rxor__ = _binary("xor")

    def __invert__(self) -> Any:
        return apply("not", self)

    def __add__(self, other: Any) -> Any:
        return cast(INTEGERS, self) + other

    def __radd__(self, other: Any) -> Any:
        return self + other

    def __mul__(self, other: Any) -> Any:
        return apply("ite", self, *alike([cast(INTEGERS, other) if isinstance(other, BoolRef) else other, 0]))

    __rmul__ = __mul__


class QuantifierRef(BoolRef):
    def is_forall(self) -> bool:
        return self._head.name == "forall"

    def is_exists(self) -> bool:
        return self._head.name == "exists"

    def is_lambda(self) -> bool:
        return False

    def num_vars(self) -> int:
        return int(self._head.indices[0])

    def var_name(self, position: int) -> str:
        return self._variables()[position]._head.name

    def var_sort(self, position: int) -> SortRef:
        return self._variables()[position]._sort

    def body(self) -> Any:
        from prover.pythonic.substitution import with_indices

        return with_indices(self._children[self.num_vars()], self._variables())

    def num_patterns(self) -> int:
        return len(self._children) - self.num_vars() - 1

    def pattern(self, position: int) -> Any:
        from prover.pythonic.substitution import with_indices

        return with_indices(self._children[self.num_vars() + 1 :][position], self._variables())

    def children(self) -> list[Any]:
        return [self.body()]

    def _variables(self) -> tuple[ExprRef, ...]:
        return self._children[: self.num_vars()]


class ArithRef(ExprRef):
    __add__, __radd__ = _binary("+")
    __sub__, __rsub__ = _binary("-")
    __truediv__, __rtruediv__ = _binary("/")
    __mod__, __rmod__ = _binary("mod")
    __pow__, __rpow__ = _binary("^")
    __lt__, __le__, __gt__, __ge__ = (_binary(name)[0] for name in ("<", "<=", ">", ">="))

    def __mul__(self, other: Any) -> Any:
        return other * self if isinstance(other, BoolRef) else binary("*", self, other)

    def __rmul__(self, other: Any) -> Any:
        return binary("*", other, self)

    def __neg__(self) -> Any:
        return apply("negate", self)

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return apply("ite", binary(">", self, 0), self, -self)

    def is_int(self) -> bool:
        return self._sort is INTEGERS

    def is_real(self) -> bool:
        return self._sort is REALS


class _Whole(ExprRef):
    def as_long(self) -> int:
        return int(self._head.indices[0])

    def as_string(self) -> str:
        return format_number(self.as_long())

    def as_binary_string(self) -> str:
        return f"{self.as_long():b}"


class IntNumRef(ArithRef, _Whole):
    pass


class RatNumRef(ArithRef):
    def as_fraction(self) -> Fraction:
        return Fraction(self._head.indices[0])

    def numerator_as_long(self) -> int:
        return self.as_fraction().numerator

    def denominator_as_long(self) -> int:
        return self.as_fraction().denominator

    def numerator(self) -> Any:
        return value(self.numerator_as_long(), INTEGERS)

    def denominator(self) -> Any:
        return value(self.denominator_as_long(), INTEGERS)

    def is_int_value(self) -> bool:
        return self.denominator_as_long() == 1

    def as_long(self) -> int:
        if not self.is_int_value():
            raise Z3Exception(f"{self} is not a whole number")
        return self.numerator_as_long()

    def as_string(self) -> str:
        return format_number(self._head.indices[0])

    def as_decimal(self, prec: int) -> str:
        """Return the number cut off after so many places, and then with a `?` if that loses anything."""
        number = self.as_fraction()
        digits, rest = divmod(abs(number) * 10**prec, 1)
        whole, part = divmod(digits, 10**prec)
        places = format_number(part).zfill(prec)[:prec]
        tail = f".{places}?" if rest else f".{places}".rstrip("0").rstrip(".")
        return "-" * (number < 0) + format_number(whole) + tail


class BitVecRef(ExprRef):
    """Comparisons, `/`, `%` and `>>` are signed."""

    __add__, __radd__ = _binary("bvadd")
    __sub__, __rsub__ = _binary("bvsub")
    __mul__, __rmul__ = _binary("bvmul")
    __truediv__, __rtruediv__ = _binary("bvsdiv")
    __mod__, __rmod__ = _binary("bvsmod")
    __and__, __rand__ = _binary("bvand")
    __or__, __ror__ = _binary("bvor")
    __xor__, __rxor__ = _binary("bvxor")
    __lshift__, __rlshift__ = _binary("bvshl")
    __rshift__, __rrshift__ = _binary("bvashr")
    __lt__, __le__, __gt__, __ge__ = (_binary(name)[0] for name in ("bvslt", "bvsle", "bvsgt", "bvsge"))

    def __neg__(self) -> Any:
        return apply("bvneg", self)

    def __pos__(self) -> Any:
        return self

    def __invert__(self) -> Any:
        return apply("bvnot", self)

    def size(self) -> int:
        return self._sort._nominal.indices[0]


class BitVecNumRef(BitVecRef, _Whole):
    def as_signed_long(self) -> int:
        return signed(self.as_long(), self.size())


class ArrayRef(ExprRef):
    __iter__ = None  # or else Python would try the indices 0, 1, 2 and so on for ever

    def __getitem__(self, index: Any) -> Any:
        return apply("select", self, cast(self.domain(), index))

    def domain(self) -> Any:
        return self.sort().domain()

    def range(self) -> Any:
        return self.sort().range()


class DatatypeRef(ExprRef):
    pass


_CLASSES: dict[str, tuple[type[ExprRef], type[ExprRef]]] = {  # of any expression of a kind of sort, and of a value
    "BOOL": (BoolRef, BoolRef),
    "INT": (ArithRef, IntNumRef),
    "REAL": (ArithRef, RatNumRef),
    "BV": (BitVecRef, BitVecNumRef),
    "ARRAY": (ArrayRef, ArrayRef),
    "DATATYPE": (DatatypeRef, DatatypeRef),
    "UNINTERPRETED": (ExprRef, ExprRef),
}


def make(head: Head, children: tuple[ExprRef, ...] = ()) -> Any:
    """Return the application of a head to arguments that need no conversion."""
    key = (head, *[child._serial for child in children])
    node = _NODES.get(key)
    if node is not None:
        return node
    if head.operator in QUANTIFIERS:
        node, (size,) = QuantifierRef(), head.indices
        variables = [unknown_in(child._expression) for child in children[:size]]
        patterns = [[term._expression for term in pattern._children] for pattern in children[size + 1 :]]
        node._sort, node._expression = BOOLEANS, QUANTIFIERS[head.name](variables, children[size]._expression, patterns)
    else:
        sort, meaning = meaning_of(head, tuple([child._sort for child in children]))
        node = _CLASSES[sort._kind][head.operator == "value"]()
        node._sort, node._expression = sort, meaning(tuple([child._expression for child in children]))
    node._head, node._children, node._serial = head, children, next(_SERIALS)
    return _NODES.setdefault(key, node)


def apply(name: str, *children: ExprRef, indices: tuple[Any, ...] = ()) -> Any:
    return make(Head(name, indices), children)


def value(content: Any, sort: SortRef) -> Any:
    """Return the value that the API gives as `content`. An element of a declared sort or an enumeration is a number."""
    return make(Head("value", (content, sort)))


def operator_of(expression: object) -> str:
    """Return the name of an expression's head, or nothing for a symbol of the user's or another kind of object."""
    return expression._head.operator if isinstance(expression, ExprRef) else ""


def is_value(expression: object) -> bool:
    return operator_of(expression) == "value"


def binary(name: str, left: Any, right: Any) -> Any:
    if hasattr(type(left), "__array_ufunc__") or hasattr(type(right), "__array_ufunc__"):
        return NotImplemented  # a NumPy array applies the operator to each of its elements
    first, second = alike([left, right])
    return make(Head("div" if name == "/" and first._sort is INTEGERS else name), (first, second))


def operands(arguments: Sequence[Any]) -> Sequence[Any]:
    """Operands are given one by one, or in one list, generator or the like."""
    if len(arguments) == 1 and isinstance(arguments[0], Iterable) and not isinstance(arguments[0], str):
        return list(arguments[0])
    return arguments


def lift(operand: Any) -> ExprRef:
    """Return the expression for a Python value that stands beside no other."""
    if isinstance(operand, ExprRef):
        return operand
    sort = BOOLEANS if isinstance(operand, bool) else INTEGERS if isinstance(operand, numbers.Integral) else REALS
    lifted: ExprRef = cast(sort, operand)
    return lifted


def alike(given: Sequence[Any]) -> tuple[ExprRef, ...]:
    """Return the operands in one sort. Python values take that of the expressions, and Bool < Int < Real."""
    sorts = {each._sort: None for each in given if isinstance(each, ExprRef)}
    if not sorts:
        return alike([lift(each) for each in given]) if given else ()
    common = next(iter(sorts))
    if len(sorts) > 1 or common is INTEGERS:
        is_real = REALS in sorts or any(isinstance(each, float | Fraction | Decimal) for each in given)
        common = REALS if is_real else INTEGERS if INTEGERS in sorts else common
    return tuple([cast(common, each) for each in given])


def cast(sort: SortRef, operand: Any) -> Any:
    """Return the operand in this sort, as z3py converts it: an Int or a word cuts off a float, and a word wraps."""
    if isinstance(operand, ExprRef):
        if operand._sort is sort:
            return operand
        if operand._sort is INTEGERS and sort is REALS:
            return apply("to_real", operand)
        if operand._sort is BOOLEANS and isinstance(sort, ArithSortRef):
            return cast(sort, apply("ite", operand, value(1, INTEGERS), value(0, INTEGERS)))
        raise Z3Exception(f"sort mismatch: expected {sort}, but {operand} is {operand._sort}")
    if sort is BOOLEANS and isinstance(operand, bool):
        return value(operand, sort)
    if isinstance(sort, ArithSortRef | BitVecSortRef) and (number := _number(operand)) is not None:
        if isinstance(sort, BitVecSortRef):
            return value(int(number) % (1 << sort.size()), sort)
        return value(plain(number) if sort is REALS else int(number), sort)
    advice = ": use the elements that EnumSort returned" * isinstance(sort, DatatypeSortRef)
    raise Z3Exception(
        f"expected an expression of sort {sort}, not {operand!r} of type {type(operand).__name__}{advice}"
    )


def _number(operand: object) -> int | Fraction | None:
    """A float stands for the decimal that Python prints for it."""
    if isinstance(operand, int | numbers.Integral):
        return int(operand)
    try:
        return Fraction(str(operand)) if isinstance(operand, numbers.Real | Decimal | str) else None
    except (ValueError, ZeroDivisionError):
        return None
