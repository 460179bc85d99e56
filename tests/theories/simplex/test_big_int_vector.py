"""The word-sized fast path of the simplex's numbers ends exactly where it must."""

import pytest

from prover.theories.simplex.big_int_vector import BigIntVector, unpack_magnitudes

EDGES = [
    sign * (2**bits + offset) for bits in (0, 31, 61, 62, 63, 64, 200) for offset in (-1, 0, 1) for sign in (1, -1)
]


@pytest.mark.parametrize("shift", [0, 1])
def test_numbers_come_back_as_stored(shift):
    vector = BigIntVector()
    for number in EDGES:
        vector.push(number)
    for position, number in enumerate(EDGES[shift:] + EDGES[:shift]):
        vector.set(position, number)
    assert [vector.get(position) for position in range(len(EDGES))] == EDGES[shift:] + EDGES[:shift]


def test_limbs_are_joined_lowest_first():
    assert unpack_magnitudes([7, ~5, ~0, 3, 1]) == [7, 5 + (3 << 124), 1]
