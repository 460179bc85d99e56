"""Non-linear problems get their known answers, each checked, and never one that z3 contradicts."""

from pathlib import Path

import pytest

import prover
from prover.theories.products import refinement
from tests.oracle import solve, solve_script
from tests.theories.products.scripts import compare, script

DECLARATIONS = "(declare-fun f (Int) Int)" + "".join(
    f"(declare-const {name} {sort})"
    for sort, names in {"Int": "ijklmn", "Real": "uvwxyz", "Bool": "pq"}.items()
    for name in names
)
PROBLEMS = [line.split(" ", 2) for line in Path(__file__).with_name("problems.txt").read_text().splitlines()[1:]]


@pytest.mark.parametrize(("answer", "facts"), [row[1:] for row in PROBLEMS], ids=[row[0] for row in PROBLEMS])
def test_known_answers(answer, facts):
    assert solve_script(f"{DECLARATIONS}(assert (and {facts}))(check-sat)") == [answer]


def test_random_scripts():
    answers = [ours for seed in range(10) for ours, _ in compare(script(seed))]
    assert set(answers) == {"sat", "unsat"}


def test_the_search_ends_with_its_reason(monkeypatch):
    monkeypatch.setattr(refinement, "ROUNDS", 20)
    (outcome,), _ = solve(f"{DECLARATIONS}(assert (= (* x x) 2))(check-sat)")
    assert outcome.answer == "unknown"
    assert outcome.reason == "non-linear arithmetic: neither a model nor a proof after 20 rounds of lemmas"


def test_a_macro_that_is_linear_in_every_use_keeps_version_1():
    text = f"{DECLARATIONS}(define-fun g ((a Int) (b Int)) Int (div (* a b) b 2))(assert (> (g i 3) 0))(check-sat)"
    _, certificate = solve(text + "(assert (> (g i j) 0))(check-sat)")
    assert certificate.startswith("refute-certificate 1\nquery 1\n")
    assert "refute-certificate 2\nquery 2\n" in certificate


def test_each_query_has_its_own_rounds_and_products(monkeypatch):
    monkeypatch.setattr(refinement, "ROUNDS", 20)
    queries = ["(= (* x x) 2)", "(= (* i j) 6) (< 1 i j)"]
    script = "".join(f"(push)(assert (and {facts}))(check-sat)(pop)" for facts in queries)
    assert solve_script(DECLARATIONS + script) == ["unknown", "sat"]


def test_plain_text_and_the_api():
    assert solve_script("int n, m\nm > 0\nprove (n*m) div m = n and (n + 1)(n - 1) < n^2") == ["unsat"]
    a, b = prover.Ints("a b")
    solver = prover.Solver()
    solver.add(a * b == -21, a > 3, b < -1)
    model = solver.check().model
    assert [model[each] for each in (a, b, a // b, a % b, 8 // b, 8 % a)] == [7, -3, 7 // -3, 7 % -3, 8 // -3, 8 % 7]
