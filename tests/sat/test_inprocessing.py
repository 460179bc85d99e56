"""Simplification, forced on formulas far smaller than those that would call for it."""

import functools
import itertools
import random
from collections import Counter

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.benchmarks.circuits import Circuit, revision_miter
from tests.sat.harness import Run, brute_force, pigeonhole, random_clauses

literals = st.integers(1, 8).flatmap(lambda variable: st.sampled_from([variable, -variable]))
calls = st.one_of(
    st.tuples(st.just("add"), st.lists(st.lists(literals, min_size=2, max_size=4), max_size=10)),
    st.tuples(st.just("solve"), st.lists(literals, max_size=2)),
    st.tuples(st.just("simplify"), st.none()),
)
FUNCTIONS = [
    lambda a, b, c: a and b,
    lambda a, b, c: a or b or c,
    lambda a, b, c: a != b,
    lambda a, b, c: b if a else c,
    lambda a, b, c: a + b + c > 1,
    lambda a, b, c: a,
]


def gate(output, inputs, function):
    """The prime implicates of `output = function(inputs)`."""
    rows = [(*row, bool(function(*row))) for row in itertools.product((False, True), repeat=3)]
    clauses = []
    for signs in sorted(itertools.product((0, 1, -1), repeat=4), key=lambda signs: -signs.count(0)):
        clause = {sign * each for sign, each in zip(signs, (*inputs, output), strict=True) if sign}
        holds = all(any(sign == (1 if value else -1) for sign, value in zip(signs, row, strict=True)) for row in rows)
        if holds and not any(other <= clause for other in clauses):
            clauses.append(clause)
    return [sorted(clause) for clause in clauses]


GATES = [gate(4, (1, 2, 3), function) for function in FUNCTIONS]


def circuit(seed, inputs, gates):
    generator = random.Random(seed)
    clauses = []
    for output in range(inputs + 1, inputs + gates + 1):
        wires = [generator.choice((each, -each)) for each in generator.sample(range(1, output), 3)] + [output]
        for clause in generator.choice(GATES):
            clauses.append([wires[each - 1] if each > 0 else -wires[-each - 1] for each in clause])
    return clauses


def z3_says(clauses):
    solver = z3.Solver()
    solver.from_string(f"p cnf 99 {len(clauses)}\n" + "".join(" ".join(map(str, each)) + " 0\n" for each in clauses))
    return solver.check() == z3.sat


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(calls, max_size=12))
def test_any_sequence_of_calls_agrees_with_brute_force(sequence):
    run = Run()
    for name, argument in [*sequence, ("simplify", None), ("solve", [])]:
        if name == "add":
            for clause in argument:
                run.add(clause)
        elif name == "simplify":
            run.simplify()
        else:
            assert run.solve(argument) == brute_force(run.clauses + [[each] for each in argument])


def test_circuits_under_growing_constraints_exercise_every_technique():
    work, answers = Counter(), set()
    for seed in range(25):
        run = Run(circuit(seed, 15, 60))
        constraints = random_clauses(seed, 75, 60, (2, 3, 3, 4))
        for start in range(0, 60, 15):
            for clause in constraints[start : start + 15]:
                run.add(clause)
            run.simplify()
            assumptions = random_clauses(seed + start, 75, 1, (0, 1, 2))[0]
            answers.add(answer := run.solve(assumptions))
            assert answer == z3_says(run.clauses + [[each] for each in assumptions])
        work.update(run.solver.statistics())
    assert answers == {True, False}
    assert all(work[name] for name in run.solver.inprocessor.statistics())


def test_each_kind_of_gate_saves_resolvents():
    for clauses in GATES:
        uses = [[sign * 4, other] for sign, others in ((1, (5, 6, 7)), (-1, (8, 9, 10))) for other in others]
        run = Run(clauses + uses)
        others = [1, 2, 3, 5, 6, 7, 8, 9, 10]
        run.solve(others)  # having been assumed, they stay
        before = run.recorder.count
        for _ in range(6):
            run.simplify()
        run.replay()
        assert run.solver.eliminated.items()[3]
        assert not [clause for clause in run.proved[before + 1 :] if min(clause) >= 8]
        assert run.solve()


@pytest.mark.parametrize(
    ("add", "counter"), [(Circuit.ripple_sum, "congruent_gates"), (Circuit.rewritten_sum, "swept_variables")]
)
def test_a_miter_falls_to_one_round(add, counter):
    run = Run(revision_miter(10, random.Random(0), add)[1])
    run.simplify()
    assert run.solver.inconsistent and not run.solve()
    assert run.solver.statistics()[counter] > 100


def test_a_difference_that_random_inputs_miss_is_not_swept_away():
    circuit = Circuit()
    left, right = circuit.inputs(10), circuit.inputs(10)
    rare = functools.reduce(circuit.both, left + right)
    faulty = [circuit.differ(bit, rare) for bit in circuit.rewritten_sum(left, right)]
    run = Run(circuit.miter(circuit.ripple_sum(left, right), faulty, random.Random(0))[1])
    run.simplify()
    assert run.solve() and run.model().issuperset(left + right)


def test_late_clauses_lose_the_literals_that_were_fixed_before_them():
    for seed in range(10):
        run = Run([[-1], [-2]])
        run.simplify()
        for clause in random_clauses(seed, 8, 12, (2,)):
            run.add([1, 2, *[each + 2 if each > 0 else each - 2 for each in clause]])
        run.simplify()
        assert run.solve() == brute_force(run.clauses)


def test_a_literal_equivalent_to_its_negation_is_a_refutation():
    run = Run([[-1, 2], [-2, -1], [1, 3], [-3, 1]])
    run.simplify()
    assert run.solver.inconsistent and not run.solve()


def test_a_long_search_simplifies_by_itself_unless_told_not_to():
    for simplify in (True, False):
        run = Run(pigeonhole(7), simplify=simplify)
        assert not run.solve()
        assert ("eliminated_variables" in run.solver.statistics()) == simplify
