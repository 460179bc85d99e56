"""Random scripts get z3's answers, each with a certificate that the checker accepts."""

from prover.encoding.bit_vectors import abstraction
from tests.theories.bit_vectors.scripts import compare, mixed


def test_random_scripts():
    answers = [answer for seed in range(150) for answer in compare(mixed(seed))]
    assert min(answers.count("sat"), answers.count("unsat")) > 60


def test_random_scripts_whose_products_are_held_back(monkeypatch):
    for name, value in {"LARGE_CIRCUIT": 4, "WIDE": 4, "NARROWEST": 1}.items():
        monkeypatch.setattr(abstraction, name, value)
    answers = [answer for seed in range(1000, 1080) for answer in compare(mixed(seed))]
    assert min(answers.count("sat"), answers.count("unsat")) > 25
