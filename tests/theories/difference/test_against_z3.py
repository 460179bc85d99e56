"""Difference logic through the engine, on each kind of graph, with every certificate replayed."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings

from prover.theories.difference import solver
from prover.theories.difference.dense import DenseGraph
from prover.theories.difference.sparse import SparseGraph
from prover.theories.difference.unbounded import UnboundedGraph
from tests.oracle import solve_script, z3_answers
from tests.theories.elimination.scripts import RELATIONS, declarations, numeral, seeds, session


def difference(random, names, weight):
    first, second = random.sample(names, 2)
    relation, bound = random.choice(RELATIONS), numeral(weight())
    return random.choice(
        (
            f"({relation} (- {first} {second}) {bound})",
            f"({relation} {first} (+ {second} {bound}))",
            f"({relation} (* 3 (- {first} {second})) {bound})",
            f"({relation} {first} {bound})",
        )
    )


def script(random, sort, weight):
    count = random.randint(2, 7)
    names = [f"x{index}" for index in range(count)]
    return declarations([sort] * count) + session(random, lambda: difference(random, names, weight), 20)


@pytest.mark.parametrize("graph", [DenseGraph, SparseGraph, UnboundedGraph])
@settings(max_examples=35)
@given(seed=seeds)
def test_each_graph(graph, seed):
    random = Random(seed)
    sort = random.choice(("Int", "Real"))
    denominators = (1,) if sort == "Int" else (1, 1, 2, 7)
    text = script(random, sort, lambda: Fraction(random.randint(-6, 6), random.choice(denominators)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "choose_graph", lambda edges, host, allow_dense: graph(edges, host.values))
        answers = solve_script(text, method="difference", lazy=random.choice(("less", "less", "full")))
    assert answers == z3_answers(text)


@settings(max_examples=35)
@given(seeds)
def test_weights_around_word_sizes(seed):
    random = Random(seed)
    size = 2 ** random.choice((31, 49, 52, 53, 55, 63, 64, 200))
    text = script(random, random.choice(("Int", "Real")), lambda: random.randint(-1, 1) * size + random.randint(-2, 2))
    assert solve_script(text, method="difference") == z3_answers(text)


@settings(max_examples=12)
@given(seeds)
def test_every_method_agrees(seed):
    random = Random(seed)
    text = script(random, "Real", lambda: random.randint(-4, 4))
    expected = z3_answers(text)
    for method in ("auto", "difference", "simplex", "fourier-motzkin", "omega"):
        assert solve_script(text, method=method) == expected, method


@settings(max_examples=25)
@given(seeds)
def test_integers_beside_reals(seed):
    random = Random(seed)

    def atom():
        return difference(
            random, random.choice((["x0", "x1", "x2"], ["x3", "x4", "x5"])), lambda: random.randint(-4, 4)
        )

    text = declarations(["Int"] * 3 + ["Real"] * 3) + session(random, atom, 12)
    assert solve_script(text, method="difference") == z3_answers(text)


@settings(max_examples=25)
@given(seeds)
def test_bounds_that_functions_add_in_mid_search(seed):
    random = Random(seed)
    sort = random.choice(("Int", "Real"))
    names = ["x0", "x1", "x2", "(f x0)", "(f x1)", "(f x2)", "(f (f x0))", "(ite (< x0 x1) 1 x2)"]
    body = session(random, lambda: difference(random, names, lambda: random.randint(-1, 1)), 15)
    text = declarations([sort] * 3) + f"(declare-fun f ({sort}) {sort})" + body
    assert solve_script(text) == z3_answers(text)
