"""The toy theories, dials and boxes, get from a script to the search and the model, with no edit to the prover."""

import random
from itertools import product

import pytest

from prover.cli.main import execute
from prover.formats.smtlib.printer import format_term
from prover.parallel.cubes import snapshot
from prover.terms import symbols
from prover.terms.operators import find_operator
from prover.terms.table import Terms

DECLARATIONS = """(define-sort D () (_ Dial 3)) (declare-const x D) (declare-const y D) (declare-const z D)
(declare-const w D) (declare-fun f (D) D) (declare-fun g (D) Int) (declare-fun h (Int) D) (declare-const i Int)
(declare-sort U 0) (declare-fun u (D) U) (declare-fun p (D) Bool)"""


@pytest.fixture(autouse=True)
def vocabulary(monkeypatch):
    monkeypatch.setitem(symbols.VOCABULARIES, "tests.theories.dials", ("Dial", "dial", "turn"))
    monkeypatch.setitem(symbols.VOCABULARIES, "tests.theories.boxes", ("Box", "box", "unbox"))


@pytest.fixture
def solve(tmp_path, capfd):
    def solve(script, *options):
        (tmp_path / "a.smt2").write_text(f"{DECLARATIONS}\n{script}")
        execute(["solve", str(tmp_path / "a.smt2"), "--no-check", "--jobs", "1", *options])
        output = capfd.readouterr()
        return output.out + output.err

    return solve


def test_values_reach_the_model_and_the_certificate(solve, tmp_path):
    script = "(assert (= ((_ turn 2) x) (_ dial-a 3))) (assert (= (g x) 7)) (check-sat) (get-value (x ((_ turn 1) x)))"
    answer = solve(script + "(get-model)", "--certificate", str(tmp_path / "out"))
    assert answer.startswith("sat")
    assert "(x (_ dial-b 3))" in answer and "(((_ turn 1) x) (_ dial-c 3))" in answer
    assert "(define-fun g ((x!0 (_ Dial 3))) Int (ite (= x!0 (_ dial-b 3)) 7 0))" in answer
    assert "value x b\n" in (tmp_path / "out").read_text()


def test_a_refutation_spells_indices_and_sorts(solve, tmp_path):
    assert solve("(assert (= x ((_ turn 1) x))) (check-sat)", "--certificate", str(tmp_path / "out")).startswith(
        "unsat"
    )
    assert " const x Dial:3\n" in (tmp_path / "out").read_text() and " turn:1 " in (tmp_path / "out").read_text()


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        ("(distinct (g x) (g y) (g z))", "sat"),
        ("(distinct (g x) (g y) (g z) (g w))", "unsat"),
        ("(distinct (u x) (u y) (u z) (u w))", "unsat"),
        ("(and (<= 0 i 1) (distinct (h i) (h 0) (h 1)))", "unsat"),
        ("(and (<= 0 i 2) (distinct (h i) (h 0) (h 1)))", "sat"),
        ("(and (p x) (not (p ((_ turn 1) ((_ turn 2) x)))))", "unsat"),
        ("(and (> (g (h (g x))) (g x)) (= (h i) ((_ turn 3) x)) (= (- (g x) i) 0))", "unsat"),
        ("(dial-lucky x)", "unknown"),
        ("(and (dial-lucky x) (distinct x y z w))", "unsat"),
    ],
)
def test_the_sort_is_finite_beside_functions_and_arithmetic(solve, formula, answer):
    lines = solve(f"(assert {formula}) (check-sat) (get-value ({formula}))").splitlines()
    assert lines[0] == answer
    assert answer != "sat" or f"({formula} true)" in " ".join(lines)


@pytest.mark.parametrize("content", ["Bool", "Int", "U", "D"])
@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        ("(and (distinct a b) (box-same b ((as box (Box T)) t)))", "sat"),
        ("(and (not (box-same a b)) (= (unbox a) t) (= t (unbox b)))", "unsat"),
        ("(and (= a b) (distinct (unbox a) (unbox b)))", "unsat"),
        ("(distinct (k a) (k b) (k ((as box (Box T)) t)) (k c))", "sat unless finite"),
        ("(and (box-let c ((as box (Box T)) (unbox a))) (distinct (k a) (k b)) (distinct (unbox a) t))", "sat"),
    ],
)
def test_a_parametric_sort_takes_its_values_from_another_theory(solve, content, formula, answer):
    script = f"(define-sort T () {content}) (declare-const t T) (declare-fun k ((Box T)) Real)"
    script += "".join(f"(declare-const {name} (Box T))" for name in "abc")
    lines = solve(f"{script} (assert {formula}) (check-sat) (get-value ({formula}))").splitlines()
    if answer == "sat unless finite":
        answer = "unsat" if content in ("Bool", "D") else "sat"
    assert lines[0] == answer
    assert answer != "sat" or f"({formula} true)" in " ".join(lines)


def test_a_sort_as_an_index_is_printed_and_survives_a_snapshot():
    terms, box = Terms(), find_operator("box")
    boxed = terms.make(box, (terms.true,), (terms.sort("Box", (symbols.BOOL,), declared=False),))
    assert format_term(snapshot.restore(snapshot.take(terms)).by_id[boxed.id]) == "((as box (Box Bool)) true)"


def random_dial(source, depth):
    """As SMT-LIB and as Python."""
    shape = source.randrange(4) if depth else 0
    if shape == 0:
        return source.choice([("x", "x"), ("y", "y"), ("(_ dial-b 3)", "1")])
    (text, code), (other_text, other_code) = random_dial(source, depth - 1), random_dial(source, depth - 1)
    if shape == 3:
        return f"(ite (= x y) {text} {other_text})", f"({code} if x == y else {other_code})"
    return (f"(f {text})", f"f[{code}]") if shape == 1 else (f"((_ turn 1) {text})", f"({code} + 1) % 3")


@pytest.mark.parametrize("seed", range(8))
def test_a_stack_of_random_formulas_agrees_with_enumeration(solve, seed):
    source, script, texts, expected = random.Random(seed), "", [], []
    models = [{"x": x, "y": y, "f": f} for x, y, *f in product(range(3), repeat=5)]
    while models:
        (left, left_code), (right, right_code) = random_dial(source, 2), random_dial(source, 2)
        relation, comparison = source.choice([("=", "=="), ("distinct", "!=")])
        models = [model for model in models if eval(f"{left_code} {comparison} {right_code}", dict(model))]
        texts.append(f"({relation} {left} {right})")
        script += f"{'(push 1)' * source.randrange(2)} (assert {texts[-1]}) (check-sat)"
        script += f"(get-value ((and {' '.join(texts)})))" * bool(models)
        expected += ["sat", "true))"] if models else ["unsat"]
    words = solve(script).replace(")\n)", "))").split()
    assert [word for word in words if word in ("sat", "unsat", "unknown", "true))", "false))")] == expected


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("(declare-const d (_ Dial 27))", "a dial has 1 to 26 positions"),
        ("(declare-const d Dial)", "needs indices"),
        ("(declare-const d (_ Dial 1 2))", "')'"),
        ("(assert (= x ((_ turn 1) i)))", "'turn' takes a dial"),
        ("(assert (= x ((_ turn 1 2) x)))", "'turn' takes 1 index, not 2"),
        ("(assert (= x (turn x)))", "undeclared function 'turn'"),
        ("(assert (= x (_ dial-a 4)))", "has sort (_ Dial 4), not (_ Dial 3)"),
        ("(assert (< x y))", "has sort (_ Dial 3), not Real"),
    ],
)
def test_ill_formed_uses_are_refused(solve, command, cause):
    assert cause in solve(command)


def test_a_method_that_ignores_theories_is_refused(solve):
    assert "does not fit" in solve("(assert (= x y)) (check-sat)", "--method", "bdd")


def test_indices_tell_terms_apart_and_survive_a_snapshot():
    terms, turn = Terms(), find_operator("turn")
    dial = terms.apply(terms.function("d", (), terms.sort("Dial", indices=(3,), declared=False)), ())
    once, twice = terms.make(turn, (dial,), (1,)), terms.make(turn, (dial,), (2,))
    assert once is terms.make(turn, (dial,), (1,)) is not twice
    copy = snapshot.restore(snapshot.take(terms)).by_id[twice.id]
    assert (format_term(copy), str(copy.sort)) == ("((_ turn 2) d)", "(_ Dial 3)")
