"""Fourier-Motzkin and the Omega test through the engine, with every certificate replayed."""

from fractions import Fraction
from random import Random

from hypothesis import given, settings

from tests.oracle import solve_script, z3_answers
from tests.theories.elimination.scripts import assertions, band, comparison, declarations, numeral, seeds, session


def agree(text, *methods, **options):
    expected = z3_answers(text)
    for method in methods:
        assert solve_script(text, method=method, **options) == expected, (method, text)


@settings(max_examples=50)
@given(seeds)
def test_real_conjunctions(seed):
    random = Random(seed)
    sorts = ["Real"] * random.randint(2, 6)

    def atom():
        return comparison(random, sorts, lambda: random.randint(-4, 4), lambda: Fraction(random.randint(-6, 6), 2))

    text = declarations(sorts) + assertions(atom() for _ in range(random.randint(2, 14))) + "(check-sat)"
    agree(text, "fourier-motzkin", "omega", "simplex")


@settings(max_examples=60)
@given(seeds)
def test_degenerate_real_systems(seed):
    """Many parallel rows and ties, where pruning by history could go wrong."""
    random = Random(seed)
    count = random.randint(4, 6)

    def atom():
        summands = " ".join(f"(* {numeral(random.choice((-1, 0, 1)))} x{index})" for index in range(count))
        return f"({random.choice(('<=', '<=', '<'))} (+ {summands}) {numeral(random.choice((-1, 0, 1, 1, 2)))})"

    text = declarations(["Real"] * count) + assertions(atom() for _ in range(random.randint(8, 18))) + "(check-sat)"
    agree(text, "fourier-motzkin")


@settings(max_examples=30)
@given(seeds)
def test_boolean_structure_and_several_queries(seed):
    random = Random(seed)
    sorts = random.choice((["Real"] * 3, ["Int"] * 3, ["Int", "Int", "Real"]))

    def atom():
        return comparison(random, sorts, lambda: random.randint(-3, 3), lambda: random.randint(-5, 5))

    methods = ("omega",) if "Int" in sorts else ("omega", "fourier-motzkin")
    agree(declarations(sorts) + session(random, atom, 7), *methods, lazy=random.choice(("less", "full")))


@settings(max_examples=120)
@given(seeds)
def test_thin_bands_over_unbounded_integers(seed):
    """Mostly satisfiable over the reals, so that shadows and splinters decide."""
    random = Random(seed)
    sorts = ["Int"] * random.randint(2, 4) + ["Real"] * (random.random() < 0.3)
    numbers = (lambda: random.randint(-13, 13), lambda: random.randint(-30, 30))
    bands = [band(random, sorts, *numbers, lambda: random.randint(0, 12)) for _ in range(random.randint(1, len(sorts)))]
    others = [comparison(random, sorts, *numbers) for _ in range(random.randint(0, 2))]
    agree(declarations(sorts) + assertions(bands + others) + "(check-sat)", "omega")


@settings(max_examples=60)
@given(seeds)
def test_coefficients_around_word_sizes(seed):
    random = Random(seed)
    sorts = ["Int"] * random.randint(2, 3) + ["Real"] * (random.random() < 0.2)

    def number():
        return random.choice((-1, 1)) * (random.choice((0, 2**31, 2**32, 2**63)) + random.randint(-9, 9))

    bands = [band(random, sorts, number, number, lambda: abs(number())) for _ in range(random.randint(1, 3))]
    others = [comparison(random, sorts, number, number) for _ in range(random.randint(0, 2))]
    text = declarations(sorts) + assertions(bands + others) + "(check-sat)"
    answers = solve_script(text, method="omega")
    assert answers != ["unknown"]
    assert z3_answers(text, effort=200_000) in (answers, ["unknown"])
