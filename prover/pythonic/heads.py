"""What stands at the head of an expression: how z3py names and prints it, and what it means in the Python API."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple
from urllib.parse import quote

from proofs_format import limits
from prover.api import constructors as api
from prover.api import theories
from prover.api.expressions import Expression, application, of_sort, signature
from prover.api.sorts import Symbol
from prover.pythonic.errors import Unsupported, as_z3_errors
from prover.pythonic.sorts import BOOLEANS, DatatypeSortRef, SortRef, require_comparable, sort_of
from prover.terms.operators import APPLY, TO_REAL


class Head(NamedTuple):
    """A symbol of the user's, which has a signature, or an operator of SMT-LIB or z3, or one of these:

    | name             | indices                        | arguments                             |
    | ---------------- | ------------------------------ | ------------------------------------- |
    | value            | a Python value, and its sort   |                                       |
    | var              | a de Bruijn index, and a sort  |                                       |
    | forall, exists   | the number of variables        | the variables, the body, the patterns |
    | pattern          |                                | the terms of a trigger                |
    """

    name: str
    indices: tuple[Any, ...] = ()
    signature: tuple[SortRef, ...] = ()  # the sorts of the arguments, and then that of the result

    @property
    def operator(self) -> str:
        """Its name, or nothing for a symbol of the user's."""
        return "" if self.signature else self.name


# For each operator: how z3py prints it, and the name and number of its kind, which programs compare with `Z3_OP_...`.
_ROWS = """
    true True TRUE 256; false False FALSE 257; = == EQ 258; distinct Distinct DISTINCT 259; ite If ITE 260;
    and And AND 261; or Or OR 262; iff == IFF 263; xor Xor XOR 264; not Not NOT 265; => Implies IMPLIES 266;
    numeral numeral ANUM 512; <= <= LE 514; >= >= GE 515; < < LT 516; > > GT 517; + + ADD 518; - - SUB 519;
    negate - UMINUS 520; * * MUL 521; / / DIV 522; div / IDIV 523; mod % MOD 525; to_real ToReal TO_REAL 526;
    to_int ToInt TO_INT 527; is_int IsInt IS_INT 528; ^ ** POWER 529;
    store Store STORE 768; select Select SELECT 769; const K CONST_ARRAY 770;
    bv bv BNUM 1024; bvneg - BNEG 1027; bvadd + BADD 1028; bvsub - BSUB 1029; bvmul * BMUL 1030; bvsdiv / BSDIV 1031;
    bvudiv UDiv BUDIV 1032; bvsrem SRem BSREM 1033; bvurem URem BUREM 1034; bvsmod % BSMOD 1035; bvule ULE ULEQ 1041;
    bvsle <= SLEQ 1042; bvuge UGE UGEQ 1043; bvsge >= SGEQ 1044; bvult ULT ULT 1045; bvslt < SLT 1046;
    bvugt UGT UGT 1047; bvsgt > SGT 1048; bvand & BAND 1049; bvor | BOR 1050; bvnot ~ BNOT 1051; bvxor ^ BXOR 1052;
    concat Concat CONCAT 1056; sign_extend SignExt SIGN_EXT 1057; zero_extend ZeroExt ZERO_EXT 1058;
    extract Extract EXTRACT 1059; repeat RepeatBitVec REPEAT 1060; bvshl << BSHL 1064; bvlshr LShR BLSHR 1065;
    bvashr >> BASHR 1066; ext_rotate_left RotateLeft EXT_ROTATE_LEFT 1069;
    ext_rotate_right RotateRight EXT_ROTATE_RIGHT 1070; int_to_bv int_to_bv INT2BV 1072; ubv_to_int BV2Int BV2INT 1073;
    constructor constructor DT_CONSTRUCTOR 2048; at-most AtMost PB_AT_MOST 2304; at-least AtLeast PB_AT_LEAST 2305;
    pble PbLe PB_LE 2306; pbge PbGe PB_GE 2307; pbeq PbEq PB_EQ 2308; symbol symbol UNINTERPRETED 49167
"""
_TABLE = [row.split() for row in _ROWS.split(";")]
PRINTED = {name: printed for name, printed, _, _ in _TABLE}
KINDS = {name: int(number) for name, _, _, number in _TABLE}
KIND_CONSTANTS = {f"Z3_OP_{kind}": int(number) for _, _, kind, number in _TABLE}

QUANTIFIERS = {"forall": theories.ForAll, "exists": theories.Exists}
COUNTING = {"at-most": "<=", "at-least": ">=", "pble": "<=", "pbge": ">=", "pbeq": "="}  # the bound, then any weights

Meaning = Callable[[tuple[Expression, ...]], Expression]


@lru_cache(maxsize=4096)
def meaning_of(head: Head, sorts: tuple[SortRef, ...]) -> tuple[SortRef, Meaning]:
    """Return the sort of an application to arguments of these sorts, and what makes it from those in the API."""
    name, indices, own = head
    if own:
        for sort in own[:-1]:
            require_comparable(sort)
        symbol = symbol_of(head)
        return own[-1], lambda arguments: _in_range(Expression(APPLY, symbol.result, arguments, symbol), own[-1])
    if name in ("value", "var"):
        return indices[1], lambda _: _leaf(name, *indices)
    if name in COUNTING:
        return BOOLEANS, lambda formulas: _count(COUNTING[name], indices[0], indices[1:], formulas)
    if name == "^":
        return sorts[0], _power
    if name == "pattern" or len(sorts) < {"and": 1, "or": 1, "distinct": 2}.get(name, 0):
        return BOOLEANS, lambda _: api.BoolVal(name != "or")
    if name in ("=", "distinct"):
        require_comparable(sorts[0])
    nominal, stored = (
        (tuple(sort._nominal for sort in indices), (indices[0]._stored,)) if name == "const" else (indices,) * 2
    )
    with as_z3_errors():
        operator, found = signature("-" if name == "negate" else name, tuple(sort._nominal for sort in sorts), nominal)
    result = sort_of(found)

    def apply(arguments: tuple[Expression, ...]) -> Expression:
        return Expression(operator, result._stored, arguments, indices=stored)

    return result, (lambda arguments: _in_range(apply(arguments), result)) if name == "select" else apply


def symbol_of(head: Head) -> Symbol:
    """Return the API's symbol for one of the user's. Different heads give different symbols."""
    name, stored = head.name, tuple([sort._stored for sort in head.signature])
    if not name or not name.isprintable() or not set(name).isdisjoint("|\\%"):
        name = f"%{quote(name, safe='')}%"
    name += "%fresh" * len(head.indices)
    if any(sort._stored != sort._nominal for sort in head.signature):
        name += "%%" + quote(" ".join(map(str, head.signature)), safe=" ()")
    return Symbol(name, stored[:-1], stored[-1])


def _leaf(name: str, content: Any, sort: SortRef) -> Expression:
    """A variable, or an element of a declared sort, is to the solver a constant that no user can name."""
    if name == "var" or sort._kind == "UNINTERPRETED":
        return _in_range(api.Const(f"{name}%{content}", sort._stored), sort)
    return of_sort(sort._stored, content, "a value")


def _in_range(unknown: Expression, sort: SortRef) -> Expression:
    """Make an unknown of an enumeration one of its elements: any word beyond the last stands for the first."""
    if not isinstance(sort, DatatypeSortRef) or len(sort._names) == 1 << sort._stored.indices[0]:
        return unknown
    return api.If(theories.ULT(unknown, len(sort._names)), unknown, 0)


def unknown_in(constant: Expression) -> Expression:
    """Return the variable of the API behind a constant, which `_in_range` may have wrapped."""
    return constant._arguments[1] if constant._arguments else constant


def _count(relation: str, bound: int, weights: tuple[int, ...], formulas: tuple[Expression, ...]) -> Expression:
    pairs = zip(formulas, weights or (1,) * len(formulas), strict=True)
    return application(relation, (api.Sum([api.If(each, weight, 0) for each, weight in pairs]), api.IntVal(bound)))


def _power(arguments: tuple[Expression, ...]) -> Expression:
    """A product. z3 leaves 0**0 open, so the exponent 0 needs a base that is known not to be 0."""
    base, exponent = arguments
    if exponent._operator == TO_REAL:
        (exponent,) = exponent._arguments
    count = exponent._value
    if count == 0 and base._value:
        return of_sort(base._sort, 1, "**")
    if not isinstance(count, int) or not 0 < count <= limits.EXPONENT:
        raise Unsupported(f"powers whose exponent is not a whole number from 1 to {limits.EXPONENT}")
    return application("*", (base,) * count)
