"""The names that a logic owns, which a script in that logic may not declare."""

from __future__ import annotations

COMMON = ("+", "-", "*", "<", "<=", ">", ">=")
ON_WORDS = """not neg and or xor nand nor xnor add sub mul udiv urem sdiv srem smod shl lshr ashr comp
    ult ule ugt uge slt sle sgt sge"""
# For each theory: what marks it in the name of a logic, where ^ is the start after QF_; its sorts; its operators.
THEORIES = (
    (("IA", "IRA", "IDL"), ("Int",), (*COMMON, "div", "mod", "abs")),
    (("RA", "RDL"), ("Real",), (*COMMON, "/")),
    (("IRA",), (), ("to_real", "to_int", "is_int")),
    (("^A",), ("Array",), ("select", "store")),
    (("BV",), (), ("concat", *[f"bv{name}" for name in ON_WORDS.split()])),
)


def owned_names(logic: str) -> set[tuple[str, bool]]:
    """Return each name with whether it is that of a sort."""
    marked = "^" + logic.removeprefix("QF_")
    owned = set()
    for marks, sorts, operators in THEORIES:
        if any(mark in marked for mark in ("^ALL", *marks)):
            owned |= {(name, True) for name in sorts} | {(name, False) for name in operators}
    return owned


ARITHMETIC_NAMES = owned_names("QF_LIRA")
