"""Random scripts get z3's answers, each with a certificate that the checker accepts."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracle import solve_script, z3_answers
from tests.theories.arrays.scripts import BASIC, BIT, FAMILIES, WORD, ArrayGenerator

seeds = st.integers(0, 2**32).map(Random)


@pytest.mark.parametrize("sorts", [BASIC, ["U"], ["Int"], ["Int", "Real"], ["Bool", BIT], [WORD]], ids=" ".join)
@settings(max_examples=25)
@given(random=seeds, options=st.sampled_from([{}, {}, {"lazy": "full"}, {"method": "dpll"}]))
def test_random_scripts(sorts, random, options):
    text = ArrayGenerator(random, sorts).script()
    assert solve_script(text, **options) == z3_answers(text)


@pytest.mark.parametrize("seed", [1005, 1068, 1758])
def test_arrays_as_indices_that_differ_only_by_their_classes(seed):
    text = ArrayGenerator(Random(seed)).script()
    assert solve_script(text) == z3_answers(text)


def test_a_lookup_in_a_long_table():
    table = "(store " * 60 + "a" + "".join(f" {k} {k * k})" for k in range(60))
    text = "(declare-const a (Array Int Int))(declare-const i Int)(assert (< -1 i 60))"
    assert solve_script(f"{text}(assert (< (select {table} i) i))(check-sat)") == ["unsat"]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("index", ["I", "Int", "(_ BitVec 4)"])
def test_families(family, index):
    assert solve_script(family(Random(1), 4, index)) == ["unsat"]
    assert solve_script(family(Random(1), 4, index, valid=False)) == ["sat"]
