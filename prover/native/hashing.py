"""Hash codes that are the same in both builds, on every machine."""

from __future__ import annotations

import cython

HASH_MASK = (1 << 30) - 1
HASH_FACTOR = 0x5BD1E995


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def mix(code: cython.longlong, item: cython.longlong) -> cython.int:
    """Extend a hash code by a non-negative number."""
    return ((code + item + 1) * HASH_FACTOR >> 17) & HASH_MASK
