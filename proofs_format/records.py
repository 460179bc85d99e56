"""The records of a certificate, one class for each kind of line.

Names, sorts, operators and values are held as their tokens; `proofs_format.names` converts between a name and its
token. Terms, functions and clauses are held as their numbers, and a negative term number is a negated literal.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction


@dataclass(slots=True)
class Header:
    """`refute-certificate VERSION`"""

    version: int


@dataclass(slots=True)
class Query:
    """`query K`, which opens a section."""

    number: int


@dataclass(slots=True)
class Constant:
    """`term N const NAME SORT`"""

    number: int
    name: str
    sort: str


@dataclass(slots=True)
class Variable:
    """`term N var K`, for variable K of a DIMACS file."""

    number: int
    variable: int


@dataclass(slots=True)
class Numeral:
    """`term N num Q`"""

    number: int
    value: Fraction


@dataclass(slots=True)
class Function:
    """`function F NAME RESULT SORT...`"""

    number: int
    name: str
    result: str
    parameters: tuple[str, ...]


@dataclass(slots=True)
class Application:
    """`term N apply F ARG...`, for a declared function."""

    number: int
    function: int
    arguments: tuple[int, ...]


@dataclass(slots=True)
class Operation:
    """`term N OPERATOR ARG...`, for a built-in operator."""

    number: int
    operator: str
    arguments: tuple[int, ...] = ()


@dataclass(slots=True)
class Step:
    """`RULE C LIT... : EVIDENCE...`, without the colon if there is no evidence.

    The evidence is clause numbers for `resolve`, multipliers for `farkas`, and term numbers for every other rule.
    """

    rule: str
    number: int
    literals: tuple[int, ...]
    evidence: tuple[int, ...] = ()


@dataclass(slots=True)
class Delete:
    """`delete C...`"""

    clauses: tuple[int, ...]


@dataclass(slots=True)
class Value:
    """`value NAME V ARG...`"""

    name: str
    value: str
    arguments: tuple[str, ...] = ()


@dataclass(slots=True)
class ByZero:
    """`by-zero OPERATOR V A`, what a model makes of a division of A by zero."""

    operator: str
    value: Fraction
    dividend: Fraction


@dataclass(slots=True)
class Onward:
    """`onward NAME V ARG...`, a value of the second model, which shows that an objective has no optimum."""

    name: str
    value: str
    arguments: tuple[str, ...] = ()


@dataclass(slots=True)
class Optimum:
    """`CLAIM Q C ...`, which closes a section. The claim is `optimal`, `unbounded` or `unattained`.

    Each of the bounds is a value of an objective, and the clause that excludes a better one.
    """

    claim: str
    bounds: tuple[tuple[Fraction, int], ...]


@dataclass(slots=True)
class Unsat:
    """`unsat C`, which closes a section."""

    clause: int


@dataclass(slots=True)
class Model:
    """`model`, which closes a section."""


@dataclass(slots=True)
class Witness:
    """`witness T V`, the value of a witness in a model of quantified assertions."""

    term: int
    value: str


@dataclass(slots=True)
class ModelOver:
    """`model over SORT N ...`, which closes a section with such a model. It gives some declared sorts a size."""

    sizes: tuple[tuple[str, int], ...] = ()


@dataclass(slots=True)
class Unknown:
    """`unknown`, which closes a section."""


Term = Constant | Variable | Numeral | Application | Operation
Closing = Unsat | Model | ModelOver | Optimum | Unknown
Record = Header | Query | Term | Function | Step | Delete | Value | ByZero | Onward | Witness | Closing
