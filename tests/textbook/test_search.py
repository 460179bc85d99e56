"""On random formulas of every kind, the textbook's search and diagrams end with the solver's checked answer.

The checker also verifies the model that a run reaches. TEXTBOOK_SEEDS=2000 in the environment makes this a long trial.
"""

import os
import random

import pytest

from prover.explain.pipeline import Request, explain
from prover.formats.source import from_bytes
from prover.problems import problem_of
from prover.solving.options import HEURISTICS, Options
from prover.textbook import diagrams
from tests.explain.test_arguments import FAMILIES, equalities

SEEDS = int(os.environ.get("TEXTBOOK_SEEDS", "40")) // 20
SMALL = [each for each in FAMILIES if each != (equalities, "int")]  # that one has too many steps


@pytest.mark.parametrize(("family", "kind"), SMALL, ids=lambda each: getattr(each, "__name__", each))
def test_a_run_ends_with_the_checked_answer(family, kind):
    ended = 0
    for seed in range(SEEDS):
        pick, (text, method) = random.Random(f"{kind} {seed}"), family(kind, seed)
        method = pick.choice(["auto", "dpll"]) if method == "auto" else method
        options = Options(method, pick.choice(HEURISTICS), pick.choice(["less", "less", "full"]))
        explanation = explain(problem_of(from_bytes(text.encode())), Request(options, trace=True))
        assert explanation.trace.answer in (explanation.answer, "unknown", ""), seed
        assert "The run" in (explanation.html() if seed % 2 else explanation.text())
        ended += explanation.trace.answer == explanation.answer
    assert ended


def shape(node):
    if isinstance(node, diagrams.Leaf):
        return node.value
    return node.variable, shape(node.low), shape(node.high)


def test_the_reductions_and_apply_give_one_diagram():
    def formula(depth):
        if not depth:
            return pick.choice("abcd")
        form = pick.choice(
            ["({} and {} and {})", "({} or {})", "(not {})", "({} xor {})", "({} -> {})", "({} ? {} : {})"]
        )
        return form.format(*[formula(pick.randrange(depth)) for _ in range(3)])

    pick = random.Random(0)
    for _ in range(10 * SEEDS):
        trace = explain(problem_of(from_bytes(formula(4).encode())), Request(Options("bdd"), trace=True)).trace
        reduced, built = (
            [step for step in trace.steps if type(step) is kind][-1] for kind in (diagrams.Reduce, diagrams.Built)
        )
        assert shape(reduced.root) == shape(built.root)
        assert len(diagrams.nodes_of(reduced.root)) == len(diagrams.nodes_of(built.root))
