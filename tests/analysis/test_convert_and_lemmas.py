"""`refute convert` and `refute lemmas`."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.cli.main import execute
from prover.formats.conversion import smtlib_to_dimacs
from prover.formats.dimacs import read_dimacs
from prover.terms.model import Model
from prover.terms.symbols import BOOL
from prover.terms.table import Terms
from tests.formats.smtlib.running import assertions
from tests.oracle import solve, solve_script, z3_answers

DECLARATIONS = "(declare-const p Bool)(declare-const q Bool)(declare-const r Bool)"
SHAPES = st.sampled_from(
    [
        "(not {})",
        "(distinct {} {})",
        *(f"({name} {{}} {{}} {{}})" for name in ["and", "or", "=>", "xor", "=", "ite", "distinct"]),
    ]
)
FORMULAS = st.recursive(
    st.sampled_from(["p", "q", "r", "true", "false"]),
    lambda inner: st.builds(str.format, SHAPES, inner, inner, inner),
    max_leaves=6,
)


@pytest.fixture
def refute(tmp_path, capsys):
    def run(command, text, *words):
        (tmp_path / "problem").write_text(text)
        return execute([command, str(tmp_path / "problem"), *map(str, words)]), *capsys.readouterr()

    return run


def extensions(cnf, values):
    """In how many ways the values extend to a model of the clauses."""
    partial = [tuple(values)]
    for size in range(len(values), cnf.variables + 1):
        ready = [clause for clause in cnf.clauses() if max(map(abs, clause)) <= size]
        kept = [each for each in partial if all(any(each[abs(x) - 1] == (x > 0) for x in clause) for clause in ready)]
        partial = [(*each, value) for each in kept for value in (False, True)]
    return len(kept)


@settings(max_examples=60)
@given(FORMULAS)
def test_each_model_extends_to_exactly_one_of_the_clauses(formula):
    text, terms = f"{DECLARATIONS}(assert {formula})(check-sat)", Terms()
    [term], cnf = assertions(text, terms), read_dimacs(smtlib_to_dimacs(text))
    for values in product((False, True), repeat=3):
        model = Model()
        for name, value in zip("pqr", values, strict=True):
            model.assign(terms.function(name, (), BOOL), (), value)
        assert extensions(cnf, values) == model.evaluate(term)


def test_dimacs_there_and_back(refute):
    script = refute("convert", "p cnf 2 2\n1 -2 0\n2 0\n", "--to=smtlib")[1]
    assert solve_script(script) == z3_answers(script) == ["sat"]
    assert refute("convert", script, "--to=dimacs") == (0, "c 1 x1\nc 2 x2\np cnf 2 2\n1 -2 0\n2 0\n", "")


def test_plain_text_to_smtlib(refute):
    assert z3_answers(refute("convert", "int x, y\n1 <= 3x - 3y <= 2\n", "--to=smtlib")[1]) == ["unsat"]


def test_only_the_assertions_in_force_are_converted(refute):
    text = f"{DECLARATIONS}(assert p)(push 1)(assert false)(pop 1)(check-sat-assuming ((not r)))(assert q)"
    assert read_dimacs(refute("convert", text, "--to=dimacs")[1]).clauses() == [[1], [-3]]


@pytest.mark.parametrize(
    ("text", "language", "cause"),
    [
        ("(declare-const x Int)(assert (< x 0))", "dimacs", ":1:22: DIMACS holds only propositional"),
        ("(check-sat)(check-sat)", "dimacs", "one query"),
        ("(assert z)", "smtlib", "undeclared"),
    ],
)
def test_what_cannot_be_converted(refute, text, language, cause):
    code, out, err = refute("convert", text, "--to", language)
    assert (code, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    "text",
    [
        "(declare-const x Real)(declare-const i Int)(assert (< 0.5 (+ x i) (* -2 x) 1 x))(check-sat)",
        "(declare-const i Int)(assert (= (mod i 4) 3))(assert (= (mod i 2) 0))(check-sat)",
        "(declare-sort L 1)(declare-fun abs ((L Int)) (L Int))(declare-const a (L Int))(declare-const |b c| (L Int))"
        "(check-sat)(assert (= a |b c|))(check-sat-assuming ((distinct (abs a) (abs |b c|))))",
    ],
)
def test_z3_confirms_every_lemma(refute, tmp_path, text):
    certificate = solve(text)[1]
    (tmp_path / "certificate").write_text(certificate)
    code, out, _ = refute("lemmas", text, tmp_path / "certificate")
    assert code == 0
    assert z3_answers(out) == ["unsat"] * out.count("(check-sat)") != []
    for rule in ("farkas", "cycle", "transitivity", "congruence", "trichotomy"):
        assert out.count(f"; {rule} ") == certificate.count(f"\n{rule} ")


def test_a_certificate_that_is_missing_or_wrong_gives_no_lemmas(refute, tmp_path):
    text = "(declare-const x Real)(assert (< x 0))(assert (> x 1))(check-sat)"
    assert refute("lemmas", text, tmp_path / "certificate")[:2] == (2, "")
    (tmp_path / "certificate").write_text(solve(text)[1])
    assert refute("lemmas", text.replace("x 0", "x 2"), tmp_path / "certificate")[:2] == (1, "")
