"""Bit-vectors, arrays and quantifiers, under the names that z3py gives them where it has any."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from prover.api.constructors import Const, Consts, flatten
from prover.api.expressions import Expression, Operand, alike, application, array_parts, lift, of_sort
from prover.api.sorts import BOOL, Sort
from prover.api.translation import Translator
from prover.terms import operators as op

Group = Expression | Iterable[Expression]


def Apply(name: str, *operands: Operand, indices: Iterable[int] = ()) -> Expression:
    """The SMT-LIB operator on bit-vectors of this name, as in `Apply("rotate_left", x, indices=[3])`."""
    from prover.terms.bit_vectors import WORDS

    operator, numerals = op.find_operator(name), tuple(indices)
    if not operator or operator in op.INTERNAL or op.OPERATORS[operator].theory != WORDS:
        raise ValueError(f"there is no operator on bit-vectors named {name!r}")
    if not all(type(numeral) is int and numeral >= 0 for numeral in numerals):
        raise ValueError(f"the indices of '{name}' must be whole numbers from 0 up, not {list(numerals)}")
    arguments = tuple(map(lift, operands)) if name == "concat" or not operands else alike(name, operands)
    return application(name, arguments, numerals)


def BitVecSort(width: int) -> Sort:
    if type(width) is not int:
        raise TypeError(f"a width must be an int, not {type(width).__name__}")
    return _valid(Sort("BitVec", (), (width,)))


def BitVec(name: str, width: int) -> Expression:
    return Const(name, BitVecSort(width))


def BitVecs(names: str | Iterable[str], width: int) -> list[Expression]:
    return Consts(names, BitVecSort(width))


def BitVecVal(value: int, width: int) -> Expression:
    """The value must fit, as an unsigned number or in two's complement."""
    return of_sort(BitVecSort(width), value, "BitVecVal")


def Concat(*words: Expression | Iterable[Expression]) -> Expression:
    """The first word gives the highest bits."""
    parts = flatten(words)
    return parts[0] if len(parts) == 1 and parts[0]._sort.indices else Apply("concat", *parts)


def Extract(high: int, low: int, word: Expression) -> Expression:
    """The bits from `high` down to `low`, both included."""
    return Apply("extract", word, indices=(high, low))


def ZeroExt(bits: int, word: Expression) -> Expression:
    return Apply("zero_extend", word, indices=(bits,))


def SignExt(bits: int, word: Expression) -> Expression:
    return Apply("sign_extend", word, indices=(bits,))


def BV2Int(word: Expression, is_signed: bool = False) -> Expression:
    return Apply("sbv_to_int" if is_signed else "ubv_to_int", word)


def Int2BV(number: Operand, width: int) -> Expression:
    """The number modulo 2**width."""
    return Apply("int_to_bv", number, indices=BitVecSort(width).indices)


def ULT(left: Operand, right: Operand) -> Expression:
    return Apply("bvult", left, right)


def ULE(left: Operand, right: Operand) -> Expression:
    return Apply("bvule", left, right)


def UGT(left: Operand, right: Operand) -> Expression:
    return Apply("bvugt", left, right)


def UGE(left: Operand, right: Operand) -> Expression:
    return Apply("bvuge", left, right)


def SLT(left: Operand, right: Operand) -> Expression:
    return Apply("bvslt", left, right)


def SLE(left: Operand, right: Operand) -> Expression:
    return Apply("bvsle", left, right)


def SGT(left: Operand, right: Operand) -> Expression:
    return Apply("bvsgt", left, right)


def SGE(left: Operand, right: Operand) -> Expression:
    return Apply("bvsge", left, right)


def UDiv(left: Operand, right: Operand) -> Expression:
    return Apply("bvudiv", left, right)


def SDiv(left: Operand, right: Operand) -> Expression:
    return Apply("bvsdiv", left, right)


def URem(left: Operand, right: Operand) -> Expression:
    return Apply("bvurem", left, right)


def SRem(left: Operand, right: Operand) -> Expression:
    return Apply("bvsrem", left, right)


def LShR(left: Operand, right: Operand) -> Expression:
    return Apply("bvlshr", left, right)


def AShR(left: Operand, right: Operand) -> Expression:
    return Apply("bvashr", left, right)


def ArraySort(index: Sort, element: Sort) -> Sort:
    if not isinstance(index, Sort) or not isinstance(element, Sort):
        raise TypeError("expected sorts such as IntSort(): that of the indices, and then that of the elements")
    return _valid(Sort("Array", (index, element)))


def Array(name: str, index: Sort, element: Sort) -> Expression:
    return Const(name, ArraySort(index, element))


def K(index: Sort, element: Operand) -> Expression:
    """The array that has this element everywhere."""
    lifted = lift(element)
    return application("const", (lifted,), (ArraySort(index, lifted._sort),))


def Select(array: Expression, index: Operand) -> Expression:
    return lift(array)[index]


def Store(array: Expression, index: Operand, element: Operand) -> Expression:
    """The array that has this element at the index, and is otherwise the same."""
    indices, elements = array_parts(lift(array), "Store")
    return application(
        "store", (array, of_sort(indices, index, "the index"), of_sort(elements, element, "the element"))
    )


def ForAll(variables: Group, body: Operand, patterns: Iterable[Group] = ()) -> Expression:
    """Each pattern is a term, or a list of terms, whose instances set off an instance of the body."""
    return _quantifier("forall", variables, body, patterns)


def Exists(variables: Group, body: Operand, patterns: Iterable[Group] = ()) -> Expression:
    return _quantifier("exists", variables, body, patterns)


def _quantifier(name: str, variables: Group, body: Operand, patterns: Iterable[Group]) -> Expression:
    bound, formula = flatten([variables]), of_sort(BOOL, body, "the body of a quantifier")
    for variable in bound:
        if variable._symbol is None or variable._arguments:
            raise TypeError(f"a quantifier binds variables, such as Int('x'), not {variable}")
    symbols = tuple(dict.fromkeys(variable._symbol for variable in bound))
    triggers = [terms for pattern in patterns if (terms := flatten([pattern]))]
    arguments = (formula, *[term for terms in triggers for term in terms])
    indices = (symbols, tuple(map(len, triggers)))
    return Expression(op.find_operator(name), BOOL, arguments, indices=indices) if symbols else formula


@cache
def _valid(sort: Sort) -> Sort:
    """Return the sort, unless it is beyond a limit."""
    Translator().sort(sort)
    return sort
