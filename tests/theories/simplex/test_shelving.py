"""Problems with many more rows than unknowns, most of which the tableau does without."""

import random

import pytest

from prover.solving import methods
from tests.oracle import solve_script

UNKNOWNS = 24


def many_rows(seed, sorts):
    """Rows that hold at a hidden point, and then queries that cut off more and more of what is around it."""
    generator = random.Random(seed)
    point = [generator.randint(-9, 9) for _ in range(UNKNOWNS)]

    def row(least, most):
        summands = {each: generator.choice([1, 1, -1, 2]) for each in generator.sample(range(UNKNOWNS), 3)}
        bound = sum(factor * point[each] for each, factor in summands.items()) + generator.randint(least, most)
        total = " ".join(f"(* {factor} x{each})" for each, factor in summands.items())
        return f"({generator.choice(['<', '<='])} (+ {total}) {bound})"

    lines = [f"(declare-const x{each} {sorts[each % len(sorts)]})" for each in range(UNKNOWNS)]
    lines += [f"(assert {row(1, 8)})" for _ in range(120)]
    for _ in range(5):
        lines += [*[f"(assert (or {row(-30, -4)} {row(-30, -4)}))" for _ in range(4)], "(check-sat)"]
    return "\n".join(lines)


@pytest.mark.parametrize("sorts", [["Real"], ["Int"], ["Int", "Real"]])
def test_the_checker_accepts_each_answer(sorts, monkeypatch):
    made, make, answers = [], methods.make_arithmetic, set()
    monkeypatch.setattr(methods, "make_arithmetic", lambda *arguments: made.append(make(*arguments)) or made[-1])
    for seed in range(3):
        answers.update(solve_script(many_rows(seed, sorts)))
    assert answers == {"sat", "unsat"}
    assert any(len(simplex.tableau.shelf) for simplex in made)
