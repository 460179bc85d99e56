"""A ripple adder against integer addition, which takes exponentially many conflicts over the problem's own atoms."""

import pytest

from tests.oracle import solve


def adder(width, faulty=None):
    """The sum bit of one position can be faulty: it then ignores the carry."""
    lines = ["(define-fun k0 () Bool false)"]
    for i in range(width + 1):
        for name in "abs":
            lines.append(f"(declare-const {name}{i} Int)(declare-const {name.upper()}{i} Bool)")
            lines.append(f"(assert (<= 0 {name}{i} 1))(assert (= {name.upper()}{i} (= {name}{i} 1)))")
        lines.append(f"(assert (= S{i} (xor A{i} B{i} {'false' if i == faulty else f'k{i}'})))")
        lines.append(f"(define-fun k{i + 1} () Bool (or (and A{i} B{i}) (and k{i} (or A{i} B{i}))))")
    a, b, s = [f"(+ {' '.join(f'(* {2**i} {name}{i})' for i in range(width + 1))})" for name in "abs"]
    return "\n".join([*lines, f"(assert (not (or A{width} B{width})))(assert (distinct (+ {a} {b}) {s}))(check-sat)"])


@pytest.mark.parametrize("width", [8, 12])
def test_the_partial_sums_serve_as_carries(width):
    (outcome,), _ = solve(adder(width))
    assert outcome.answer == "unsat"
    assert outcome.statistics["partial sum links"] > 0
    assert outcome.statistics["conflicts"] < 2**14


def test_a_faulty_adder_has_a_counterexample():
    (outcome,), _ = solve(adder(12, faulty=7))
    assert outcome.answer == "sat"
