"""Which names a declared logic owns. A script may not give them another meaning.

A logic is written as `^` and its name without `QF_`. It has a theory if it holds one of the theory's *marks*.
"""

from checker.extensions import CATALOGUE, Extensions
from checker.operators import BOOL, CORE, INT, REAL

SHARED = ["+", "-", "*", "<", "<=", ">", ">="]
# The marks, sorts and operators of each theory. Even a script without a logic has the first.
THEORIES = [
    (("",), [BOOL], list(CORE)),
    (("IA", "IRA", "IDL"), [INT], [*SHARED, "div", "mod", "abs"]),
    (("RA", "RDL"), [REAL], [*SHARED, "/"]),
    (("IRA",), [], ["to_real", "to_int", "is_int"]),
]


def is_owned(name: str, is_sort: bool, logics: str, extensions: Extensions) -> bool:
    for marks, sorts, operators in THEORIES:
        if name in (sorts if is_sort else operators) and _have(logics, marks):
            return True
    owners = [owner for owner, (marks, words) in CATALOGUE.items() if name.startswith(words) and _have(logics, marks)]
    return any(extensions.load(owner).owns(name, is_sort) for owner in owners)


def _have(logics: str, marks: tuple[str, ...]) -> bool:
    return any(mark in logics or "^ALL" in logics for mark in marks)
