"""Random scripts get z3's answers, each with a certificate that the checker accepts."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracle import solve_script, z3_answers
from tests.theories.equality.scripts import DECLARED, Generator, numeric

seeds = st.integers(0, 2**32).map(Random)


@pytest.mark.parametrize("options", [{}, {"lazy": "full"}, {"method": "dpll"}, {"method": "congruence"}], ids=str)
@settings(max_examples=40)
@given(random=seeds)
def test_declared_sorts(options, random):
    text = Generator(random, DECLARED).script()
    assert solve_script(text, **options) == z3_answers(text)


@pytest.mark.parametrize("differences", [False, True])
@pytest.mark.parametrize("sort", ["Int", "Real"])
@settings(max_examples=40)
@given(random=seeds, lazy=st.sampled_from(["less", "less", "full"]))
def test_functions_over_numbers(sort, differences, random, lazy):
    text = Generator(random, numeric(sort), differences).script()
    assert solve_script(text, lazy=lazy) == z3_answers(text)


@pytest.mark.parametrize("seed", [572, 825, 913, 1259])
def test_a_new_equation_does_not_take_its_value_from_a_level_ahead_of_the_theory(seed):
    random = Random(seed)
    generator = Generator(random, numeric("Int" if seed % 2 else "Real"), seed % 6 in (1, 2))
    for _ in range(random.randint(0, 25)):
        generator.grow()
    text = generator.script()
    assert solve_script(text, lazy="full") == z3_answers(text)


@settings(max_examples=20)
@given(random=seeds, lazy=st.sampled_from(["less", "full"]))
def test_large_distinct_in_any_position(random, lazy):
    filler = [f"e{i}" for i in range(40)]
    generator = Generator(random, DECLARED)
    for _ in range(2):
        arguments = dict.fromkeys([generator.pick("U") for _ in range(3)] + filler)
        generator.pool["Bool"] += [f"(distinct {' '.join(arguments)})"] * 3
    declarations = "".join(f"(declare-const {name} U)" for name in filler)
    text = generator.script().replace("(declare-sort V 0)", "(declare-sort V 0)" + declarations)
    assert solve_script(text, lazy=lazy) == z3_answers(text)
