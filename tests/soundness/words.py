"""Bit-vectors in the trials: how z3 spells their terms, and random clauses for their rules."""

import re

from checker.extensions.bit_vectors.operators import BINARY, EQUATIONS, ORDERS

SWAPS = [[*BINARY, *ORDERS, *EQUATIONS, "bvnot"], ["gate", "polynomial", "define"], ["BitVec:3", "BitVec:4"]]
SWAPS += [["bit:0", "bit:1", "bit:2"], ["bv:0:3", "bv:1:3", "bv:3:3", "bv:7:3"], ["extract:1:0", "extract:2:1"]]
WORD_EDITS = [("bvult", "bvule"), ("bvule", "bvsle"), ("bvadd", "bvsub"), ("bvand", "bvor"), ("#b0", "#b1")]


def for_z3(operator, arguments):
    """The text of an application on words that a certificate and z3 spell differently, or None."""
    match operator.split(":"):
        case ["bv", value, width]:
            return f"(_ bv{value} {width})"
        case ["bit", place]:
            return f"(= ((_ extract {place} {place}) {arguments[0]}) #b1)"
        case ["carry"]:
            return "(bvxor (bvadd {0} {1}) {0} {1})".format(*arguments)
        case [name, *indices] if indices and re.fullmatch(r"extract|repeat|\w+_(extend|left|right|to_bv)", name):
            return f"((_ {name} {' '.join(indices)}) {arguments[0]})"
    return None
