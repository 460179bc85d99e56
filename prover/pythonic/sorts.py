"""Sorts. There is one object for each, so they compare by identity."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prover.api import constructors, theories
from prover.api.sorts import BOOL, INT, REAL, Sort
from prover.api.translation import Translator
from prover.pythonic.errors import Partial, Unsupported, Z3Exception, as_z3_errors

if TYPE_CHECKING:
    from prover.pythonic.expressions import ExprRef, FuncDeclRef

KINDS = {"UNINTERPRETED": 0, "BOOL": 1, "INT": 2, "REAL": 3, "BV": 4, "ARRAY": 5, "DATATYPE": 6}  # z3's numbers
SORTS: dict[Sort, SortRef] = {}


class AstRef(Partial):
    """A sort, a declaration or an expression. All are immutable."""

    __slots__ = ()

    def eq(self, other: object) -> bool:
        return self is other

    def hash(self) -> int:
        return hash(self)

    get_id = hash

    def translate(self, _: object) -> AstRef:
        return self

    __deepcopy__ = translate

    def __copy__(self) -> AstRef:
        return self


class SortRef(AstRef):
    """`nominal` is the sort by which expressions are checked, and `stored` the one that the solver sees.

    They differ only where an enumeration is involved, whose elements are stored as words.
    """

    def __init__(self, kind: str, nominal: Sort, stored: Sort | None = None) -> None:
        self._kind, self._nominal, self._stored = kind, nominal, stored or nominal
        SORTS[nominal] = self

    def __repr__(self) -> str:
        return repr(self._nominal)

    def name(self) -> str:
        return self._nominal.name

    def kind(self) -> int:
        return KINDS[self._kind]

    def sexpr(self) -> str:
        return str(Translator().sort(self._stored))

    def cast(self, value: Any) -> Any:
        from prover.pythonic.expressions import cast

        return cast(self, value)


class BoolSortRef(SortRef):
    pass


class ArithSortRef(SortRef):
    def is_int(self) -> bool:
        return self is INTEGERS

    def is_real(self) -> bool:
        return self is REALS


class BitVecSortRef(SortRef):
    def name(self) -> str:
        return "bv"

    def size(self) -> int:
        return self._nominal.indices[0]


class ArraySortRef(SortRef):
    def domain(self) -> SortRef:
        return SORTS[self._nominal.arguments[0]]

    def range(self) -> SortRef:
        return SORTS[self._nominal.arguments[1]]


class DatatypeSortRef(SortRef):
    """An enumeration."""

    def __init__(self, nominal: Sort, names: tuple[str, ...]) -> None:
        super().__init__("DATATYPE", nominal, theories.BitVecSort(max(len(names) - 1, 1).bit_length()))
        self._names = names

    def num_constructors(self) -> int:
        return len(self._names)

    def constructor(self, number: int) -> FuncDeclRef:
        return self._elements()[number].decl()

    def _elements(self) -> list[ExprRef]:
        from prover.pythonic.expressions import value

        return [value(number, self) for number in range(len(self._names))]


BOOLEANS, INTEGERS, REALS = BoolSortRef("BOOL", BOOL), ArithSortRef("INT", INT), ArithSortRef("REAL", REAL)


def sort_of(nominal: Sort) -> SortRef:
    if nominal in SORTS:
        return SORTS[nominal]
    if nominal.arguments:
        stored = tuple(sort_of(part)._stored for part in nominal.arguments)
        return ArraySortRef("ARRAY", nominal, nominal._replace(arguments=stored))
    return BitVecSortRef("BV", nominal) if nominal.indices else SortRef("UNINTERPRETED", nominal)


def require_sorts(sorts: tuple[Any, ...]) -> tuple[SortRef, ...]:
    if not sorts or not all(isinstance(sort, SortRef) for sort in sorts):
        raise Z3Exception(f"expected sorts such as IntSort(), not {list(sorts)}")
    return sorts


def require_comparable(sort: SortRef) -> None:
    """Refuse arrays that involve an enumeration: as stored, two could differ at a word that stands for no element."""
    if isinstance(sort, ArraySortRef) and sort._stored != sort._nominal:
        raise Unsupported(f"comparing whole arrays of the sort {sort}, or using them as arguments or indices")


def BoolSort(ctx: object = None) -> BoolSortRef:
    return BOOLEANS


def IntSort(ctx: object = None) -> ArithSortRef:
    return INTEGERS


def RealSort(ctx: object = None) -> ArithSortRef:
    return REALS


def BitVecSort(sz: int | SortRef, ctx: object = None) -> SortRef:
    if isinstance(sz, BitVecSortRef):
        return sz
    with as_z3_errors():
        return sort_of(theories.BitVecSort(sz))  # type: ignore[arg-type]


def ArraySort(*sorts: SortRef) -> SortRef:
    if len(sorts) > 2:
        raise Unsupported("arrays with several indices: use an array of arrays, or a Function")
    with as_z3_errors():
        nominal = theories.ArraySort(*[sort._nominal for sort in require_sorts(sorts)])
    require_comparable(sorts[0])
    return sort_of(nominal)


def DeclareSort(name: str, ctx: object = None) -> SortRef:
    with as_z3_errors():
        sort = sort_of(constructors.DeclareSort(name))
    if isinstance(sort, DatatypeSortRef):
        raise Z3Exception(f"the sort {name} is already declared as an enumeration")
    return sort


def EnumSort(name: str, values: list[str], ctx: object = None) -> tuple[DatatypeSortRef, list[ExprRef]]:
    """Return a sort that has exactly these elements, and the elements."""
    names = tuple(values)
    if not names or not all(isinstance(each, str) for each in names):
        raise Z3Exception("an enumeration needs a list of at least one name")
    with as_z3_errors():
        nominal = constructors.DeclareSort(name)
    sort = SORTS.get(nominal) or DatatypeSortRef(nominal, names)
    if not isinstance(sort, DatatypeSortRef) or sort._names != names:
        raise Z3Exception(f"the sort {name} is already declared")
    return sort, sort._elements()
