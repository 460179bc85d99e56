"""The numbers of the operators on words, and what compiled code asks about them. bit_vectors.py declares them."""

from __future__ import annotations

import cython

from prover.terms.table import Term, Terms

LITERAL = 100  # its indices are its value and its width
BIT = 101  # in proofs only: whether one bit of a word is set
CARRIES = 102  # in proofs only: the word of the carries into the places of a sum
CONCAT = 103
EXTRACT = 104
ZERO_EXTEND = 105
SIGN_EXTEND = 106
REPEAT = 107
ROTATE_LEFT = 108
ROTATE_RIGHT = 109
BVNOT = 110
BVAND = 111
BVOR = 112
BVXOR = 113
BVNAND = 114
BVNOR = 115
BVXNOR = 116
BVNEG = 117
BVADD = 118
BVSUB = 119
BVMUL = 120
BVUDIV = 121
BVUREM = 122
BVSDIV = 123
BVSREM = 124
BVSMOD = 125
BVSHL = 126
BVLSHR = 127
BVASHR = 128
ROTATE_LEFT_BY = 129
ROTATE_RIGHT_BY = 130
BVCOMP = 131
BVREDOR = 132
BVREDAND = 133
BVULT = 134
BVULE = 135
BVUGT = 136
BVUGE = 137
BVSLT = 138
BVSLE = 139
BVSGT = 140
BVSGE = 141
BVNEGO = 142
BVUADDO = 143
BVSADDO = 144
BVUSUBO = 145
BVSSUBO = 146
BVUMULO = 147
BVSMULO = 148
BVSDIVO = 149
BVUMUL_NOOVFL = 150
BVSMUL_NOOVFL = 151
BVSMUL_NOUDFL = 152
UBV_TO_INT = 153
SBV_TO_INT = 154
INT_TO_BV = 155


@cython.ccall
def literal(terms: Terms, value: int, width: int) -> Term:
    """Return the literal for a value modulo 2**width."""
    return terms.make(LITERAL, (), (value & ((1 << width) - 1), width))


@cython.ccall
def width_of(word: Term) -> cython.int:
    width: cython.int = word.sort.indices[0]
    return width


@cython.ccall
def is_wiring(term: Term) -> cython.bint:
    """Return whether an operator only moves, copies, negates or fixes bits."""
    if term.operator in (BVSHL, BVLSHR, BVASHR):
        distance: Term = term.arguments[1]
        return distance.operator == LITERAL
    return term.operator in (
        LITERAL,
        CONCAT,
        EXTRACT,
        ZERO_EXTEND,
        SIGN_EXTEND,
        REPEAT,
        ROTATE_LEFT,
        ROTATE_RIGHT,
        BVNOT,
    )


@cython.ccall
def is_derived(term: Term) -> cython.bint:
    """Return whether an operator on words has no gates of its own, and equals a simpler term on words."""
    if term.operator in (BVAND, BVOR, BVXOR, BVADD, BVSUB, CARRIES, UBV_TO_INT, SBV_TO_INT, INT_TO_BV):
        return False
    return not is_wiring(term) and not is_comparison(term)


@cython.ccall
def is_comparison(term: Term) -> cython.bint:
    return term.operator in (BVULT, BVULE, BVUGT, BVUGE, BVSLT, BVSLE, BVSGT, BVSGE)
