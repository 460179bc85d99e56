"""Random runs of the arithmetic procedures, with random choices, replay from their steps and agree with the solver.

TEXTBOOK_SEEDS=2000 in the environment makes this a long trial.
"""

import os
import random
from fractions import Fraction

import pytest

from prover.budget import Budget
from prover.formats.conversion import queries_of
from prover.formats.smtlib.reader import ScriptReader
from prover.terms.symbols import INT
from prover.terms.table import Terms
from prover.textbook.procedures import Plan, decide
from prover.textbook.steps import Choice, Fresh
from tests.oracle import solve_script
from tests.textbook.replay import HANDLERS, Replay, satisfied

SEEDS = int(os.environ.get("TEXTBOOK_SEEDS", "40"))
RANDOM_CHOICES = 12  # after these the defaults are taken, with which every procedure ends
KINDS = {
    "simplex": ("simplex", ["Real"]),
    "fourier-motzkin": ("fourier-motzkin", ["Real"]),
    "branch-and-bound": ("branch-and-bound", ["Int"]),
    "mixed branch-and-bound": ("branch-and-bound", ["Int", "Real"]),
    "omega": ("omega", ["Int"]),
    "mixed omega": ("omega", ["Int", "Int", "Real"]),
    "real differences": ("difference", ["Real"]),
    "integer differences": ("difference", ["Int"]),
}


def numeral(number):
    text = f"(/ {abs(number.numerator)} {number.denominator})" if number.denominator > 1 else str(abs(number))
    return f"(- {text})" if number < 0 else text


def system(pick, method, sorts):
    """The declarations and the comparisons."""
    size = pick.randint(2, 3) + (method == "difference")

    def comparisons():
        chosen = pick.sample(range(size), pick.choice([1, 2, 2, 2 if method == "difference" else size]))
        scale, most = pick.choice([1, 1, 2, -1]), pick.choice([2, 7])
        factors = [scale, -scale] if method == "difference" else [pick.randint(-most, most) for _ in chosen]
        total = f"(+ 0 {' '.join(f'(* {numeral(a)} x{k})' for a, k in zip(factors, chosen, strict=False))})"
        bound, relation = (
            Fraction(pick.randint(-9, 9), pick.choice([1, 1, 2])),
            pick.choice(["<=", "<=", ">=", ">=", "<", ">", "="]),
        )
        strip = [f"(>= {total} {numeral(bound - pick.randint(1, 5))})"] * (relation == "<=" and pick.random() < 0.7)
        return [f"({relation} {total} {numeral(bound)})", *strip]

    declarations = "".join(f"(declare-const x{k} {sorts[k % len(sorts)]})" for k in range(size))
    return declarations, [each for _ in range(pick.randint(2, 5)) for each in comparisons()]


def script(declarations, comparisons):
    return declarations + "".join(f"(assert {each})" for each in comparisons) + "(check-sat)"


def run(text, plan, pick):
    """The asserted literals, the steps and the verdict."""
    terms = Terms()
    literals = [term.literal for each in next(queries_of(ScriptReader(terms, Budget()), text)) for term in each.terms]
    procedure, steps, reply, choices = decide([(each,) for each in literals], plan, Fresh(terms)), [], None, 0
    while True:
        try:
            step, reply = procedure.send(reply), None
        except StopIteration as end:
            return literals, steps, end.value
        if isinstance(step, Choice):
            choices += 1
            reply = pick.choice(step.options) if choices <= RANDOM_CHOICES else step.default
        else:
            steps.append(step)


def test_random_traces_replay_and_agree_with_the_solver():
    seen, answers = set(), set()
    for kind, seed in [(kind, seed) for kind in KINDS for seed in range(SEEDS)]:
        pick, (method, sorts) = random.Random(f"{kind} {seed}"), KINDS[kind]
        declarations, comparisons = system(pick, method, sorts)
        literals, steps, verdict = run(script(declarations, comparisons), Plan(method, preprocess=seed % 4 == 0), pick)
        replay = Replay(steps[0].facts)
        assert [fact.literal for fact in steps[0].facts] == list(dict.fromkeys(literals))
        assert replay.run(steps) == verdict.answer, (kind, seed)
        if verdict.answer == "sat":
            assert verdict.values == replay.point and all(satisfied(fact, replay.point) for fact in steps[0].facts)
            assert all(value.denominator == 1 for each, value in replay.point.items() if each.sort is INT)
        elif verdict.answer == "unsat":
            comparisons = [text for text, literal in zip(comparisons, literals, strict=True) if literal in verdict.core]
        if verdict.answer != "unknown":
            assert solve_script(script(declarations, comparisons), method=method) == [verdict.answer], (kind, seed)
        seen |= set(map(type, steps))
        answers.add((kind, verdict.answer))
    assert seen == set(HANDLERS)
    assert answers >= {(kind, answer) for kind in KINDS for answer in ("sat", "unsat")}


@pytest.mark.parametrize("method", ["simplex", "fourier-motzkin", "branch-and-bound", "omega", "difference"])
def test_the_replay_notices_a_hidden_step(method):
    sort = "Int" if method in ("branch-and-bound", "omega") else "Real"
    rows = ["(<= (* 2 y) x)", "(>= (* 8 y) (+ 2 x))", "(<= (* 2 y) (- 3 x))"]
    rows = ["(< (- x y) 1)", "(<= y (- 3))", "(>= x 0)"] if method == "difference" else rows
    _, steps, verdict = run(
        script(f"(declare-const x {sort})(declare-const y {sort})", rows), Plan(method), random.Random(0)
    )
    assert Replay(steps[0].facts).run(steps) == verdict.answer
    with pytest.raises(AssertionError):
        Replay(steps[0].facts).run(steps[:2] + steps[3:])
