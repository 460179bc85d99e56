"""The extension for products: the rule, the schemas of division and the tables for zero, and their near misses."""

import pytest

from checker.extensions import products
from tests.checker.writing import DECLARATIONS, outcome, spelled_out

HEADER = "refute-certificate 2\nquery 1\n"
MISSHAPEN = "expected premises and a conclusion"
NO_PRODUCT = "is not the product of the premises"


def run(commands, records):
    return outcome(f"{DECLARATIONS}{commands}(check-sat)", spelled_out(HEADER + records))


def judge(rule, text):
    """The literals and the terms after the colon are separated by commas."""
    literals, _, evidence = (part.split(", ") for part in text.partition(" : "))
    clause = " ".join(f"{'-' * each.startswith('-')}{{{each.lstrip('-')}}}" for each in literals if each)
    result = run("", f"{rule} 1 {clause} : {' '.join(f'{{{each}}}' for each in evidence if each)}\nunknown")
    return "accepted" if result == "unknown" else result


@pytest.mark.parametrize(
    "step",
    [
        "-(>= x 2), -(>= y 0), (>= (* x y) (* 2 y)) : 1, (* x y)",
        "-(> x 0), -(> 0 y), (> 0 (* x y)) : 1, (* x y)",
        "-(> x 0), -(> y 0), (>= (* x y) 0) : 1, (* x y)",
        "-(> x 0), -(> y 0), (> (* 4 x y) 0) : -2, (* 4 x y)",
        "-(> x 0), -(> y 0), -(> z 0), (> (* x (* y z)) 0) : 1, (* y z), (* x (* y z))",
        "-(> x 0), (>= (* x y y) 0) : y, (* x y y)",
        "(>= (+ (* x x) (* y y)) (* 2 (* x y))) : (- x y), (* x x), (* y y), (* x y)",
        "-(= x 3), (= (* x y) (* 3 y)) : y, (* x y)",
        "-(= x 3), (>= (* x y) (* 3 y)) : y, (* x y)",
        "-(= x 3), (>= (* 3 y) (* x y)) : y, (* x y)",
        "-(> y 0), -(= x 0), (= (* x y) 0) : 1, (* x y)",
        "-(> y 0), -(= x 0), (>= (* x y) 0) : 1, (* x y)",
        "(= (* i (+ j 0.5)) (+ (* j i) (/ i 2))) : 0, (* i (+ j 0.5)), (* j i)",
        "(= (* (+ x 1) (- x 1)) (- (* x x) 1)) : 0, (* (+ x 1) (- x 1)), (* x x)",
        "-(>= (* x y) 0), -(>= z 0), (>= (* (* x y) z) 0) : 1, (* (* x y) z)",
    ],
)
def test_products_of_constraints(step):
    assert judge("multiply", step) == "accepted"


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        ("-(>= x 2), -(>= y 0), (> (* x y) (* 2 y)) : 1, (* x y)", NO_PRODUCT),
        ("-(> x 0), -(>= y 0), (> (* x y) 0) : 1, (* x y)", NO_PRODUCT),
        ("-(>= x 0), -(>= y 0), (= (* x y) 0) : 1, (* x y)", NO_PRODUCT),
        ("-(> x 0), -(> y 0), (= (* x y) 0) : 1, (* x y)", NO_PRODUCT),
        ("-(>= x 0), -(>= y 0), (>= 0 (* x y)) : 1, (* x y)", NO_PRODUCT),
        ("-(>= x 0), -(>= y 0), (>= 0 (* x y)) : -1, (* x y)", NO_PRODUCT),
        ("-(>= x 0), -(>= y 0), (>= (* x y) 1) : 1, (* x y)", NO_PRODUCT),
        ("-(>= x 0), -(>= y 0), (>= (* x z) 0) : 1, (* x z)", NO_PRODUCT),
        ("-(>= x 0), -(>= y 0), (>= (* x y) 0) : 1", NO_PRODUCT),
        ("-(>= x 0), (>= (* x y) 0) : y, (* x y)", NO_PRODUCT),
        ("(> (* x x) 0) : x, (* x x)", NO_PRODUCT),
        ("(> (* (+ x 1) (+ x 1)) 0) : (+ x 1), (* (+ x 1) (+ x 1))", NO_PRODUCT),
        ("-(> x y), (= x y) : 1", NO_PRODUCT),
        ("-(> y x), (= x y) : 1", NO_PRODUCT),
        ("(> 0 0) : 0", NO_PRODUCT),
        ("-(= x 0), (> (* x y) 0) : y, (* x y)", NO_PRODUCT),
        ("-(= x 3), (= (* x y) (* 2 y)) : y, (* x y)", NO_PRODUCT),
        ("(= (* x y) (* x x)) : 0, (* x y), (* x x)", NO_PRODUCT),
        ("(= (* x x y) (* x y y)) : 0, (* x x y), (* x y y)", NO_PRODUCT),
        ("(= (* y (/ x y)) x) : 0, (* y (/ x y))", NO_PRODUCT),
        ("(= p q) : 0", NO_PRODUCT),
        ("(>= x 0), -(>= y 0), (>= (* x y) 0) : 1, (* x y)", MISSHAPEN),
        ("-(>= x 0), -(>= y 0), -(>= (* x y) 0) : 1, (* x y)", MISSHAPEN),
        ("-(<= x 0), -(>= y 0), (>= (* x y) 0) : 1, (* x y)", MISSHAPEN),
        ("-(distinct x 0), (>= x 0) : 1", MISSHAPEN),
        ("(distinct x x) : 0", MISSHAPEN),
        ("(= (/ x y) (* x y)) : 0, (/ x y), (* x y)", MISSHAPEN),
        (" : 0", MISSHAPEN),
        ("(>= 1 0) : ", "expected 1 term numbers"),
    ],
)
def test_near_misses_of_a_product(step, reason):
    assert reason in judge("multiply", step)


def test_a_denied_conclusion_is_not_looked_up_from_the_end_of_the_table():
    names = [*"ijkxyz", "0", "1"]
    comparisons = "".join(f"; {{(>= {a} {b})}}\n" for a in names for b in names)
    assert MISSHAPEN in run("", f"; {{(>= 1 0)}}\n{comparisons}multiply 1 -{{(>= 1 0)}} : {{1}}\nunknown")


@pytest.mark.parametrize(("limit", "verdict"), [(25, "accepted"), (24, "past the limit")])
def test_the_work_of_a_multiplication_is_limited(monkeypatch, limit, verdict):
    """Each factor has the size 5."""
    monkeypatch.setattr(products.limits, "POLYNOMIAL", limit)
    square = "(* (+ x y 1) (+ x y 1))"
    assert verdict in judge("multiply", f"(>= {square} 0) : (+ x y 1), {square}")


@pytest.mark.parametrize(
    "step",
    [
        "(= y 0), (= x (* y (/ x y))) : (/ x y)",
        "(= (/ x 2 y z) (/ (/ x 2 y) z)) : (/ x 2 y z)",
        "(= j 0), (= i (+ (* j (div i j)) (mod i j))) : (div i j)",
        "(= j 0), (<= 0 (mod i j)) : (mod i j)",
        "(= j 0), (< (mod i j) (abs j)) : (mod i j)",
    ],
)
def test_the_schemas_of_division(step):
    assert judge("define", step) == "accepted"


@pytest.mark.parametrize(
    "step",
    [
        "(= x (* y (/ x y))) : (/ x y)",
        "(= x (* 0 (/ x 0))) : (/ x 0)",
        "(= x 0), (= x (* y (/ x y))) : (/ x y)",
        "-(= y 0), (= x (* y (/ x y))) : (/ x y)",
        "(= y 1), (= x (* y (/ x y))) : (/ x y)",
        "(= y 0), (= y (* x (/ x y))) : (/ x y)",
        "(= (/ x y z) (/ x (* y z))) : (/ x y z)",
        "(= (/ x y z) (/ (/ x z) y)) : (/ x y z)",
        "(<= 0 (mod i j)) : (mod i j)",
        "(<= 0 (mod i 0)) : (mod i 0)",
        "(= j 0), (< 0 (mod i j)) : (mod i j)",
        "(= j 0), (< (mod i j) j) : (mod i j)",
        "(= j 0), (= i (* j (div i j))) : (div i j)",
        "(= y 0), (= x (* y (* x y))) : (* x y)",
    ],
)
def test_near_misses_of_division(step):
    assert "not in the definition" in judge("define", step)


@pytest.mark.parametrize(
    ("fact", "records", "verdict"),
    [
        ("(= (* i i x) 2)", "", "sat"),
        ("(= (* i i x) 1)", "", "makes assertion 1 false"),
        ("(and (= (div 7 i) (- 3)) (= (mod (- 7) i) 1) (= (/ 3 i x) (- 3)))", "", "sat"),
        ("(= (div i 0) (mod i 0) (/ i 0) 0)", "", "sat"),
        ("(and (= (div i 0) 5) (= (div 1 0) (mod i 0) (/ i 0) 0))", "by-zero div 5 -2", "sat"),
        ("(= (mod i 0) (- 9))", "by-zero mod -9 -2", "sat"),
        ("(= (/ x 0 0 2) 2)", "by-zero / 1/3 1/2\nby-zero / 4 1/3", "sat"),
        ("(= (div 4 i) 5)", "by-zero div 5 4", "makes assertion 1 false"),
        ("(= (div i 0) 0.5)", "by-zero div 1/2 -2", "expected an integer"),
        ("(= (mod i 0) 0.5)", "by-zero mod 1/2 -2", "expected an integer"),
        ("(= (div i 0) 5)", "by-zero div 5 -2\nby-zero div 6 -2", "given twice"),
        ("(= (div i 0) 5)", "by-zero div 5", "malformed record"),
        ("(= (div i 0) 5)", "by-zero * 5 -2", "malformed record"),
        ("(= (div i 0) 5)", "by-zeros div 5 -2", "malformed record"),
    ],
)
def test_models(fact, records, verdict):
    assert verdict in run(f"(assert {fact})", f"value i -2\nvalue x 1/2\n{records}\nmodel")


@pytest.mark.parametrize("name", ["div by zero", "div"])
def test_no_declared_function_shares_the_table_for_zero(name):
    commands = f"(assert (= (div 1 0) 5))(declare-fun |{name}| (Int) Int)(assert (= (|{name}| 1) 6))"
    assert run(commands, f"by-zero div 5 1\nvalue {name.replace(' ', '%20')} 6 1\nmodel") == "sat"


def test_no_other_operator_is_taken():
    assert "malformed kind of term" in run("", "term 1 const i Int\nterm 2 modulo 1 1\nunknown")


def test_version_1_has_no_products():
    problem = f"{DECLARATIONS}(assert (= (* x y) 0))(check-sat)"
    assert "version 2 is needed for products" in outcome(problem, "refute-certificate 1\nquery 1\nunknown\n")
