"""The items of a vector: a C pointer when compiled, an `array` when interpreted. Either way, only index it."""

from __future__ import annotations

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    Ints = array[int]
    Longs = array[int]
    Bytes = array[int]
    Doubles = array[float]
else:
    Ints = Longs = Bytes = Doubles = array
