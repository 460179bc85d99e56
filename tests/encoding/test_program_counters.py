"""Nests of `ite` over constants that test their own leaves, against z3, with the certificate replayed."""

import random

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracle import solve, solve_script, z3_answers


class Machine:
    """Steps of a random automaton. Constants come in two spellings, and conditions repeat along a path."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.sort = self.random.choice(["Int", "Real"])
        self.size = self.random.choice([3, 6, 20])
        self.lines = [f"(declare-const x {self.sort})", *[f"(declare-const c{i} Bool)" for i in range(6)]]
        self.counters = []
        self.name(self.arm(self.constant(), 3))
        for _ in range(self.random.randint(1, 5)):
            self.step()

    def name(self, term):
        self.lines.append(f"(define-fun pc{len(self.counters)} () {self.sort} {term})")
        self.counters.append(f"pc{len(self.counters)}")

    def constant(self):
        value = self.random.randrange(self.size)
        if self.sort == "Real":
            return f"(/ {value} 2)" if value % 2 else f"{value // 2}.0"
        return self.random.choice([f"{value}", f"{value}", f"(+ {value} 0)"])

    def test(self, counter):
        operator = self.random.choice(["="] * 8 + ["<", "<=", ">", ">="])
        return f"({operator} {' '.join(self.random.sample([counter, self.constant()], 2))})"

    def arm(self, old, depth):
        if depth == 0 or self.random.random() < 0.4:
            return self.random.choice([self.constant(), self.constant(), self.constant(), old])
        condition = self.random.choice(["{}", "(not {})"]).format(f"c{self.random.randrange(6)}")
        return f"(ite {condition} {self.arm(old, depth - 1)} {self.arm(old, depth - 1)})"

    def step(self):
        old = self.counters[-1]
        nest = self.random.choice([old, old, old, self.random.choice(self.counters), self.constant()])
        shared = self.arm(old, 2)
        for _ in range(self.random.randint(1, 2 * self.size)):
            test, arm = self.test(old), self.random.choice([self.arm(old, 2)] * 3 + [shared])
            nest = self.random.choice([f"(ite {test} {arm} {nest})", f"(ite (not {test}) {nest} {arm})"])
        self.name(nest)

    def script(self):
        lines = list(self.lines)
        for _ in range(4):
            goals = [self.test(self.random.choice(self.counters[-2:])), self.test(self.random.choice(self.counters))]
            goals[1] = self.random.choice([goals[1], f"(not {goals[1]})", f"(< x {self.counters[-1]} 2)", "true"])
            lines.append(f"(push 1)(assert (and {' '.join(goals)}))(check-sat)(pop 1)")
        return "\n".join(lines)


@settings(max_examples=50)
@given(seed=st.integers(0, 10**9))
def test_agrees_with_z3(seed):
    script = Machine(seed).script()
    assert solve_script(script) == z3_answers(script)


def counter_script(steps):
    """A counter that goes up by one or two, and is asked to have stayed at its first value."""
    lines = [*[f"(declare-const c{i} Bool)" for i in range(steps + 1)], "(define-fun pc0 () Int (ite c0 0 1))"]
    for step in range(1, steps + 1):
        nest = old = f"pc{step - 1}"
        for value in range(step - 1, 2 * step):
            nest = f"(ite (= {old} {value}) (ite c{step} {value + 1} (ite (not c{step}) {value + 2} {old})) {nest})"
        lines.append(f"(define-fun pc{step} () Int {nest})")
    return "\n".join([*lines, f"(assert (= pc{steps} 0))(check-sat)"])


def test_a_value_that_every_step_tests_is_not_passed_on():
    (outcome,), _ = solve(counter_script(12))
    assert outcome.answer == "unsat"
    assert outcome.statistics["variables"] == 1


def test_the_proof_grows_with_the_problem_and_no_faster():
    scripts = [counter_script(steps) for steps in (12, 24)]
    small, large = [solve(script)[1].count("\n") / script.count("ite") for script in scripts]
    assert large < 1.1 * small
