"""Vectors of integers of any size that cost a machine word while they are small.

`data[i]` is the number itself if it lies strictly between -BIG and BIG. Otherwise it is BIG with the number's sign, and
the number is `big[i]`. So the word always tells the sign, and whether the number is 0 or 1.

A product is formed in words only if its estimate in floating point is far from overflow, which a BIG factor never is
(unless the other is 0). Both ways give the exact result, so the estimate decides nothing but speed.
"""

from __future__ import annotations

from math import gcd

import cython

from prover.native.pointers import Longs
from prover.native.vectors import LongVector

BIG = 1 << 62
SAFE = 2.0**61
LIMB_BITS = 62
HUGE_BITS = 400
HUGE = 2.0**HUGE_BITS


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def size_of_product(left: cython.longlong, right: cython.longlong) -> cython.double:
    return abs(cython.cast(cython.double, left) * cython.cast(cython.double, right))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_word(word: cython.longlong) -> cython.bint:
    return -BIG < word < BIG


@cython.cfunc
@cython.exceptval(check=False)
@cython.cdivision(True)
def word_gcd(left: cython.longlong, right: cython.longlong) -> cython.longlong:
    """Of two non-negative words."""
    while right > 1:
        left, right = right, left % right
    return 1 if right else left


@cython.ccall
def rough_quotient(dividend: int, divisor: int) -> cython.double:
    if dividend.bit_length() - divisor.bit_length() > HUGE_BITS:
        return HUGE if dividend > 0 else -HUGE
    return dividend / divisor


@cython.final
@cython.cclass
class BigIntVector:
    """An operand is a vector and a position in it. Growing voids copies of `data`."""

    data: Longs
    size: cython.Py_ssize_t
    capacity: cython.Py_ssize_t  # as in a vector, for the build with bounds checks
    big_writes: cython.longlong
    _words: LongVector
    _big: list[int]

    def __init__(self, size: int = 0) -> None:
        self._words = LongVector()
        self._big = []
        self.big_writes = 0
        self.resize(size)

    @cython.ccall
    def resize(self, size: cython.Py_ssize_t) -> None:
        """Truncate, or grow by zeros."""
        self._words.resize(size, 0)
        self.data = self._words.data
        self.size = size
        self.capacity = self._words.capacity

    @cython.ccall
    def push(self, number: int) -> None:
        self.resize(self.size + 1)
        self.set(self.size - 1, number)

    @cython.ccall
    def get(self, at: cython.Py_ssize_t) -> int:
        if is_word(self.data[at]):
            return self.data[at]
        return self._big[at]

    @cython.ccall
    def set(self, at: cython.Py_ssize_t, number: int) -> None:
        if number >= _BIG:
            self.data[at] = BIG
        elif number <= _MINUS_BIG:
            self.data[at] = -BIG
        else:
            self.data[at] = number
            return
        self._keep(at, number)

    @cython.cfunc
    @cython.inline
    def copy(self, at: cython.Py_ssize_t, source: BigIntVector, i: cython.Py_ssize_t) -> None:
        if is_word(source.data[i]):
            self.data[at] = source.data[i]
        else:
            self._copy_big(at, source, i)

    @cython.cfunc
    @cython.inline
    def negate(self, at: cython.Py_ssize_t) -> None:
        self.data[at] = -self.data[at]
        if not is_word(self.data[at]):
            self._negate_big(at)

    @cython.cfunc
    @cython.inline
    def multiply(self, at: cython.Py_ssize_t, factor: BigIntVector, i: cython.Py_ssize_t) -> None:
        if size_of_product(self.data[at], factor.data[i]) < SAFE:
            self.data[at] *= factor.data[i]
        else:
            self._multiply_big(at, factor, i)

    @cython.cfunc
    @cython.inline
    def add_product(
        self, at: cython.Py_ssize_t, left: BigIntVector, i: cython.Py_ssize_t, right: BigIntVector, j: cython.Py_ssize_t
    ) -> None:
        if size_of_product(left.data[i], right.data[j]) + size_of_product(self.data[at], 1) < SAFE:
            self.data[at] += left.data[i] * right.data[j]
        else:
            self._add_big(at, left, i, right, j)

    @cython.cfunc
    @cython.inline
    def subtract_product(
        self, at: cython.Py_ssize_t, left: BigIntVector, i: cython.Py_ssize_t, right: BigIntVector, j: cython.Py_ssize_t
    ) -> None:
        if size_of_product(left.data[i], right.data[j]) + size_of_product(self.data[at], 1) < SAFE:
            self.data[at] -= left.data[i] * right.data[j]
        else:
            self._subtract_big(at, left, i, right, j)

    @cython.cfunc
    @cython.inline
    def compare_product(
        self, at: cython.Py_ssize_t, left: BigIntVector, i: cython.Py_ssize_t, right: BigIntVector, j: cython.Py_ssize_t
    ) -> cython.longlong:
        """A word with the sign of this number less the product."""
        if size_of_product(left.data[i], right.data[j]) < SAFE:
            return self.data[at] - left.data[i] * right.data[j]
        return self._compare_big(at, left, i, right, j)

    @cython.cfunc
    @cython.cdivision(True)
    def divide(self, at: cython.Py_ssize_t, divisor: BigIntVector, i: cython.Py_ssize_t) -> None:
        """By a number that leaves no remainder."""
        if is_word(self.data[at]) and is_word(divisor.data[i]):
            self.data[at] //= divisor.data[i]
        else:
            self.set(at, self.get(at) // divisor.get(i))

    @cython.cfunc
    def take_gcd(self, at: cython.Py_ssize_t, other: BigIntVector, i: cython.Py_ssize_t) -> None:
        """Replace a positive number by its greatest common divisor with another."""
        if is_word(self.data[at]) and is_word(other.data[i]):
            self.data[at] = word_gcd(abs(other.data[i]), self.data[at])
        else:
            self.set(at, gcd(self.get(at), other.get(i)))

    @cython.cfunc
    @cython.inline
    def ratio(self, at: cython.Py_ssize_t, divisor: BigIntVector, i: cython.Py_ssize_t) -> cython.double:
        """Roughly the quotient by a positive number, and at most HUGE in size."""
        if is_word(self.data[at]) and is_word(divisor.data[i]):
            return cython.cast(cython.double, self.data[at]) / cython.cast(cython.double, divisor.data[i])
        return self._ratio_big(at, divisor, i)

    @cython.cfunc
    def estimate(self, at: cython.Py_ssize_t) -> cython.double:
        if is_word(self.data[at]):
            return cython.cast(cython.double, self.data[at])
        return rough_quotient(self.get(at), 1)

    @cython.cfunc
    def pack_magnitude(self, at: cython.Py_ssize_t, words: LongVector) -> None:
        """Append the absolute value as limbs, lowest first, all but the last complemented."""
        if is_word(self.data[at]):
            words.push(abs(self.data[at]))
            return
        number = abs(self.get(at))
        while number >= _BIG:
            words.push(~(number & (BIG - 1)))
            number >>= LIMB_BITS
        words.push(number)

    # The slow halves stand apart, so that the C compiler inlines the fast ones.

    @cython.cfunc
    def _copy_big(self, at: cython.Py_ssize_t, source: BigIntVector, i: cython.Py_ssize_t) -> None:
        self.data[at] = source.data[i]
        self._keep(at, source._big[i])

    @cython.cfunc
    def _negate_big(self, at: cython.Py_ssize_t) -> None:
        self._big[at] = -self._big[at]

    @cython.cfunc
    def _multiply_big(self, at: cython.Py_ssize_t, factor: BigIntVector, i: cython.Py_ssize_t) -> None:
        self.set(at, self.get(at) * factor.get(i))

    @cython.cfunc
    def _add_big(
        self, at: cython.Py_ssize_t, left: BigIntVector, i: cython.Py_ssize_t, right: BigIntVector, j: cython.Py_ssize_t
    ) -> None:
        product = left.get(i) * right.get(j)
        self.set(at, self.get(at) + product if self.data[at] else product)

    @cython.cfunc
    def _subtract_big(
        self, at: cython.Py_ssize_t, left: BigIntVector, i: cython.Py_ssize_t, right: BigIntVector, j: cython.Py_ssize_t
    ) -> None:
        self.set(at, self.get(at) - left.get(i) * right.get(j))

    @cython.cfunc
    def _compare_big(
        self, at: cython.Py_ssize_t, left: BigIntVector, i: cython.Py_ssize_t, right: BigIntVector, j: cython.Py_ssize_t
    ) -> cython.int:
        number, product = self.get(at), left.get(i) * right.get(j)
        return 1 if number > product else -1 if number < product else 0

    @cython.cfunc
    def _ratio_big(self, at: cython.Py_ssize_t, divisor: BigIntVector, i: cython.Py_ssize_t) -> cython.double:
        return rough_quotient(self.get(at), divisor.get(i))

    @cython.cfunc
    def _keep(self, at: cython.Py_ssize_t, number: int) -> None:
        self.big_writes += 1
        while len(self._big) <= at:
            self._big.append(0)
        self._big[at] = number


def unpack_magnitudes(words: list[int]) -> list[int]:
    """The numbers that `BigIntVector.pack_magnitude` appended."""
    numbers = []
    low: int = 0
    shift: int = 0
    for word in words:
        if word < 0:
            low |= ~word << shift
            shift += LIMB_BITS
        else:
            numbers.append(low | word << shift)
            low = shift = 0
    return numbers


# As objects, so that the compiled comparisons need not make them anew.
_BIG: int = BIG
_MINUS_BIG: int = -BIG
