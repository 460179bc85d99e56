"""Random scripts get z3's answers, each with a certificate that the checker accepts."""

from tests.theories.bit_vectors.scripts import compare, mixed


def test_random_scripts():
    answers = [answer for seed in range(250) for answer in compare(mixed(seed))]
    assert min(answers.count("sat"), answers.count("unsat")) > 100
