"""Random scripts get z3's answers, each with a certificate that the checker accepts."""

from random import Random

import pytest

from tests.theories.bit_vectors.scripts import Generator, compare


@pytest.mark.parametrize(
    ("features", "count"), [({}, 120), ({"functions": True}, 40), ({"integers": True}, 15)], ids=str
)
def test_random_scripts(features, count):
    answers = [answer for seed in range(count) for answer in compare(Generator(Random(seed), **features).script())]
    assert min(answers.count("sat"), answers.count("unsat")) > count // 10
