"""Objectives in WCNF, OPB, LP, MPS, plain text and Python."""

from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pytest

from prover import Ints, Real, Solver
from prover.errors import InputError
from prover.formats.linear import opb
from prover.formats.source import from_bytes
from prover.formats.translation import translate
from tests.checker.writing import outcome
from tests.optimisation.problems import solved


def verdict(text, language):
    return solved(text, language)[1][0]


def least(costs):
    return min(map("optimal {}".format, costs), key=lambda each: int(each.split()[1]), default="unsat")


@pytest.mark.parametrize("seed", range(10))
def test_wcnf_in_both_formats(seed):
    random, count = Random(seed), 8
    clauses = [
        [random.choice([1, -1]) * random.randint(1, count) for _ in range(random.randint(1, 3))] for _ in range(40)
    ]
    weights = [random.choice([1, 1, 2, 7, 10**20, 0]) if place > 7 else None for place in range(40)]
    costs = []
    for values in product((-1, 1), repeat=count):
        broken = [w for w, each in zip(weights, clauses, strict=True) if all(n * values[abs(n) - 1] < 0 for n in each)]
        costs += [] if None in broken else [sum(broken)]
    for header, top in (("c new", "h"), (f"p wcnf {count} 40 {10**30}", 10**30)):
        lines = [
            f"{top if w is None else w} {' '.join(map(str, each))} 0" for w, each in zip(weights, clauses, strict=True)
        ]
        assert verdict("\n".join([header, *lines]), "wcnf") == least(costs)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("as_booleans", [False, True])
def test_opb_and_wbo(seed, as_booleans, monkeypatch):
    monkeypatch.setattr(opb, "is_mostly_logic", lambda program: as_booleans)
    random, is_soft = Random(seed), seed % 2

    def total():
        return [
            (random.randint(-5, 9), random.choices([1, 2, 3, 4, 5, -1, -2], k=random.choice([1, 1, 2]))) for _ in "abcd"
        ]

    def text(terms):
        return " ".join(f"{factor:+} " + " ".join("~" * (n < 0) + f"x{abs(n)}" for n in each) for factor, each in terms)

    def value(terms, bits):
        return sum(factor * prod(bits[abs(n) - 1] ^ (n < 0) for n in each) for factor, each in terms)

    objective = [] if is_soft else total()
    rows = [(random.randint(1, 9) * (is_soft and n > 0), total(), random.randint(0, 6)) for n in range(2 + 3 * is_soft)]
    lines = ["soft: 12 ;" if is_soft else f"min: {text(objective)} ;"]
    lines += [f"[{cost}] " * bool(cost) + f"{text(terms)} >= {bound};" for cost, terms, bound in rows]
    costs = []
    for bits in product((0, 1), repeat=5):
        broken = [cost for cost, terms, bound in rows if value(terms, bits) < bound]
        costs += [value(objective, bits) + sum(broken)] if all(broken) and sum(broken) < 12 else []
    assert verdict("\n".join(lines), "opb") == least(costs)


def test_which_rows_of_opb_are_clauses():
    rows = "+1 a -1 b +1 c >= 0; +2 a +3 ~b +2 d >= 2; +1 a +1 b -1 c <= 1; +1 a +1 b +1 c >= 2;"
    script = translate(from_bytes(rows.encode(), format="opb")).script
    clauses = ["(or a (not b) c)", "(or a (not b) d)", "(or (not a) (not b) c)"]
    assert [line[11:-12] for line in script.split("\n") if "(or" in line] == clauses
    assert "Bool" not in translate(from_bytes(b"+1 a +1 b +1 c >= 1;", format="opb")).script


MPS = "NAME\n{}ROWS\n N cost\n L cap\nCOLUMNS\n x cost 2 cap 3\nRHS\n r cap 10 cost -1\nENDATA\n"


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("wcnf", "", "optimal 0"),
        ("wcnf", "h 0", "unsat"),
        ("wcnf", "3 0\n002 1 0", "optimal 3"),
        ("wcnf", "p wcnf 1 2\n5 1 0\n3 -1 0", "optimal 3"),
        ("wcnf", "p cnf 1 3\n1 0\n-1 0\n-1 0", "optimal 1"),
        ("opb", "+1 x1 +1 x2 = 1;", "sat"),
        ("opb", "min: ;", "optimal 0"),
        ("opb", "* old\nmax:+2*x1 - 3*x2;\n* note\n1 x1\n-1 x2<=+0;", "optimal 0"),
        ("opb", f"+1 x1 >= {10**30};", "unsat"),
        ("lp", "Maximize\n 2 x + 1.5\nSubject To\n 3 x <= 10\nGeneral\n x\nEnd", "optimal 15/2"),
        ("lp", "Maximize\n x\nSubject To\n x - y <= 1\nEnd", "unbounded"),
        ("lp", "Minimize\n obj:\nSubject To\n x >= 1\nEnd", "optimal 0"),
        ("mps", MPS.format(""), "optimal 1"),
        ("mps", MPS.format("OBJSENSE\n MAX\n"), "optimal 23/3"),
        ("text", "maximize 3x + 2y\nsubject to\n x + y <= 4\n x, y >= 0", "optimal 12"),
        ("text", "max z = 3x1 + 2x2 s.t. x1 + x2 <= 4, x1 >= 0, x2 >= 1", "optimal 11"),
        ("text", "max: 3x - 1;\nmax: x <= 3;", "optimal 8"),
        ("text", "int x\nMinimise: cost: x/2, subject to x > 0", "optimal 1/2"),
        ("text", "last: minimize max(x, y)\nx + y >= 1\nmaximize -x", "optimal 1/2 -1/2"),
        ("text", "int a\nminimize (if a in {1, 2} then 3 else 4)", "optimal 3"),
        ("text", "minimize x\nx > 3", "unattained 3"),
        ("text", "max or p\nmin: q\nmin load: min - x <= 3", "sat"),
    ],
)
def test_as_written(language, text, expected):
    assert verdict(text, language) == expected


@pytest.mark.parametrize(
    ("language", "text", "place", "cause"),
    [
        ("wcnf", "h 1 2\n3 1 0", (1, 6), "does not end with 0"),
        ("wcnf", "h 1 0 2 1 0", (1, 5), "one clause"),
        ("wcnf", "h 1 0\n-3 1 0", (2, 1), "after its weight"),
        ("wcnf", "1.5 1 0", (1, 1), "after its weight"),
        ("wcnf", "3 1-2 0", (1, 3), "expected a literal"),
        ("wcnf", "h 1 0\np wcnf 1 1", (2, 1), "must come once"),
        ("wcnf", "p wcnf 1", (1, 1), "expected the header"),
        ("opb", "+1 x1 >= 1\n+1 x2 >= 1;", (2, 1), "expected ';'"),
        ("opb", "+1.5 x1 >= 1;", (1, 1), "expected a coefficient"),
        ("opb", "+1 x1 + x2 >= 1;", (1, 7), "expected a coefficient"),
        ("opb", "+1 x1 > 0;", (1, 7), "expected a coefficient"),
        ("opb", "+1 x1 >= 1;\nmin: +1 x1;", (2, 1), "expected a coefficient"),
        ("opb", "[2] +1 x1 >= 1;", (1, 1), "expected a coefficient"),
        ("lp", "Minimize\n [ x^2 ] / 2\nSubject To\n x >= 1\nEnd", (0, 0), "quadratic"),
        ("text", "maximize x <= 3", (1, 12), "not a comparison"),
        ("text", "minimize x\nprove x > 0", (2, 1), "either an objective or a claim"),
    ],
)
def test_mistakes(language, text, place, cause):
    with pytest.raises(InputError, match=cause) as raised:
        verdict(text, language)
    assert (raised.value.line, raised.value.column) == place


@pytest.mark.parametrize(
    ("language", "text", "warning"),
    [
        ("wcnf", "p wcnf 1 2 9\n9 1 0", "declares 2 clauses"),
        ("wcnf", "p wcnf 1 1 9\n9 2 0", "variable 2 is used"),
        ("opb", "* #variable= 1 #constraint= 2\n+1 x1 >= 1;", "declares 2 constraints"),
        ("mps", MPS.format(""), "GLPK adds it"),
        ("text", "minimize x + y subject to x + y >= 1, x >= 0", "declare them 'real': y"),
    ],
)
def test_warnings(language, text, warning):
    [found] = translate(from_bytes(text.encode(), format=language), optimising=True).warnings
    assert warning in found


def test_python():
    (x, y), solver = Ints("x y"), Solver()
    solver.add(x + y <= 10, x >= 0, y >= 2)
    solver.maximize(2 * x + y)
    solver.push()
    solver.add_soft(x < 3, 5, "small")
    result = solver.check(y != 2)
    assert (result, result.status, result.optimum, result.model[x]) == ("sat", "optimal", 17, 7)
    assert result.objectives[1] == ("small", "optimal", 5, 5)
    assert outcome(result.smtlib, result.certificate) == "optimal 17 5"
    solver.pop()
    assert [each.value for each in solver.check().objectives] == [18]
    assert solver.prove(x <= 8) and solver.check(x > 8).core == ["#1", "#3"]


def test_python_without_an_optimum():
    r, solver = Real("r"), Solver()
    solver.add(2 * r > 1)
    solver.minimize(r)
    result = solver.check()
    assert (result.status, result.objectives[0].bound) == ("unattained", Fraction(1, 2))
    with pytest.raises(ValueError, match="the status is unattained"):
        _ = result.optimum
    with pytest.raises(TypeError):
        solver.maximize(r > 0)
