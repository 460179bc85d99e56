"""Random numbers without Python objects, and the same ones in both builds."""

from __future__ import annotations

import cython

STATE_BITS = 2**63 - 1
MULTIPLIER = 6364136223846793005  # Knuth's linear congruential generator
INCREMENT = 1442695040888963407


@cython.final
@cython.cclass
class Random:
    """A seeded stream of numbers."""

    _state: cython.ulonglong

    def __init__(self, seed: int) -> None:
        self._state = seed & STATE_BITS

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def below(self, limit: cython.longlong) -> cython.int:
        """A number from 0 up to the limit, which is excluded and at most 2^31."""
        self._state = (self._state * MULTIPLIER + INCREMENT) & STATE_BITS
        return ((self._state >> 32) * limit) >> 31
