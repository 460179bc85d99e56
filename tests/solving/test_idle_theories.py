"""A problem that is hard only in its clauses gets the search that clauses alone would."""

import random

from tests.oracle import solve


def test_local_search_takes_part_beside_an_idle_theory():
    generator = random.Random(1)
    lines = [*[f"(declare-const p{each} Bool)" for each in range(200)], "(declare-const x Int)"]
    for _ in range(900):
        literals = [generator.choice(["p{}", "(not p{})"]).format(each) for each in generator.sample(range(200), 3)]
        lines.append(f"(assert (or {' '.join(literals)}))")
    (outcome,), _ = solve("\n".join([*lines, "(assert (or p0 (< x 0)))(check-sat)"]))
    assert outcome.answer == "unsat"
    assert outcome.statistics["flips"] > 0
