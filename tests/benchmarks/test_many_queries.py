"""The answers that the generator of many queries states, against z3."""

import random

from tests.benchmarks.families import many_queries
from tests.oracle import z3_answers


def test_every_query_is_satisfiable():
    scripts = list(many_queries(40, random.Random(0)))
    assert len(scripts) == 3
    for name, text, answers in scripts:
        assert z3_answers(text) == answers.split() == ["sat"] * 40, name
