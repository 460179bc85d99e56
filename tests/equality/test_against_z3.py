"""Random scripts get z3's answers, each with a certificate that the checker accepts."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.equality.scripts import DECLARED, Generator, numeric
from tests.oracle import solve_script, z3_answers

seeds = st.integers(0, 2**32).map(Random)


@pytest.mark.parametrize("options", [{}, {"lazy": "full"}, {"method": "dpll"}, {"method": "congruence"}], ids=str)
@settings(max_examples=60)
@given(random=seeds)
def test_declared_sorts(options, random):
    text = Generator(random, DECLARED).script()
    assert solve_script(text, **options) == z3_answers(text)


@pytest.mark.parametrize("differences", [False, True])
@pytest.mark.parametrize("sort", ["Int", "Real"])
@settings(max_examples=60)
@given(random=seeds, lazy=st.sampled_from(["less", "less", "full"]))
def test_functions_over_numbers(sort, differences, random, lazy):
    text = Generator(random, numeric(sort), differences).script()
    assert solve_script(text, lazy=lazy) == z3_answers(text)
