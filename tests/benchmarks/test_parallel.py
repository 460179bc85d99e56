"""The problems of the `cubes` benchmark, and how their sizes adapt."""

import random

import pytest

from tests.benchmarks import parallel
from tests.oracle import solve_script


@pytest.mark.parametrize(("family", "size"), [("planted 3-SAT", 30), ("QF_UF", 8), ("QF_IDL", 8), ("QF_LRA", 5)])
def test_each_generator_gives_a_problem(family, size):
    (answer,) = solve_script(parallel.HARD_FAMILIES[family][0](size, random.Random(0)))
    assert answer in (["sat"] if family.startswith("planted") else ["sat", "unsat"])


def test_only_hard_problems_count_and_the_size_moves_towards_them(tmp_path, monkeypatch):
    times = iter([1, None, 6, 7])
    monkeypatch.setattr(parallel, "HARD_FAMILIES", {"f": (lambda size, _: "", 10, 3)})
    monkeypatch.setattr(parallel, "_solve", lambda *_: (seconds := next(times)) and {"wall": seconds})
    problems = parallel._hard_problems([], tmp_path, 0)
    assert [(path.name, run["wall"]) for _, path, run in (next(problems), next(problems))] == [
        ("size-10", 6),
        ("size-10", 7),
    ]
