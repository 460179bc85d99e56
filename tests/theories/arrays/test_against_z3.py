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


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("index", ["I", "Int", "(_ BitVec 4)"])
def test_families(family, index):
    assert solve_script(family(Random(1), 4, index)) == ["unsat"]
    assert solve_script(family(Random(1), 4, index, valid=False)) == ["sat"]
