"""Atoms that the arithmetic is not told of must never spoil a model."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracle import solve, solve_script, z3_answers

SUMS = {
    "differences": ["(- {} {})"],
    "sums": ["(+ {} {})", "(- (* 2 {}) (* 3 {}))", "(ite p {} {})"],
}


def random_script(seed, sort, sums):
    """Many short clauses over few atoms. Later queries use those atoms in polarities that earlier ones did not."""
    generator = random.Random(seed)
    pick = generator.choice
    atoms = [
        f"({pick(['<', '<=', '>=', '='])} {pick(sums).format(*generator.sample('uvwxy', 2))} {generator.randrange(4)})"
        for _ in range(14)
    ]

    def formula(depth):
        if depth == 0:
            return pick([pick(atoms), pick(atoms), f"(not {pick(atoms)})", pick("pq")])
        operator = pick(["or", "or", "or", "and", "and", "=>", "ite", "xor"])
        return f"({operator} {' '.join(formula(generator.randrange(depth)) for _ in range(2 + (operator == 'ite')))})"

    lines = [f"(declare-const {name} {'Bool' if name in 'pq' else sort})" for name in "pquvwxy"]
    for _ in range(4):
        lines += [f"(assert (or {formula(2)} {formula(1)}))" for _ in range(4)]
        lines.append(pick(["(check-sat)", f"(push 1)(assert {formula(3)})(check-sat)(pop 1)"]))
    return "\n".join(lines)


@pytest.mark.parametrize("sort", ["Int", "Real"])
@pytest.mark.parametrize("kind", SUMS)
@settings(max_examples=30)
@given(seed=st.integers(0, 10**9))
def test_agrees_with_z3(sort, kind, seed):
    script = random_script(seed, sort, SUMS[kind])
    assert solve_script(script) == z3_answers(script)


def jobs(extra=""):
    """Six jobs, which must not overlap if they share a machine. None do."""
    lines = ["(declare-const shared Bool)(declare-const other Bool)(declare-fun f (Int) Int)"]
    lines += [f"(declare-const t{i} Int)(assert (<= 0 t{i} 20))" for i in range(6)]
    lines += [
        f"(assert (or (not shared) (>= (- t{i} t{j}) 9) (>= (- t{j} t{i}) 9)))" for i in range(6) for j in range(i)
    ]
    return "\n".join([*lines, extra, "(assert (not shared))(check-sat)"])


def test_the_atoms_of_true_clauses_are_passed_over():
    (outcome,), _ = solve(jobs())
    assert outcome.answer == "sat"
    assert outcome.statistics["atoms ignored"] >= 15


def test_beside_functions_every_atom_is_told():
    (outcome,), _ = solve(jobs("(assert (< (f t0) (f t1)))"))
    assert outcome.answer == "sat"
    assert outcome.statistics["atoms ignored"] == 0
