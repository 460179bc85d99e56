"""Quantified problems, each answered with evidence that the checker has replayed."""

import re
from collections import Counter

import pytest

from prover.cli.main import execute
from prover.encoding.quantifiers import plugin
from prover.formats.smtlib.printer import format_term
from prover.solving.options import Options
from prover.solving.term_session import TermSession
from prover.terms.operators import LESS
from prover.terms.quantifiers import EXISTS, FORALL, quantify, variable
from prover.terms.symbols import INT
from tests.oracle import ROOT, refute, solve, solve_script, z3_answers
from tests.theories.quantifiers.scripts import compare

DECLARATIONS = """(declare-sort U 0)(declare-const a U)(declare-const b U)(declare-const c U)(declare-const i Int)
(declare-const j Int)(declare-const r Real)(declare-fun f (U) U)(declare-fun g (Int) Int)(declare-fun h (Int) Int)
(declare-fun P (U) Bool)(declare-fun R (U U) Bool)(declare-fun w (Real) Real)(declare-const t (Array Int Int))"""
ENDLESS = "(forall ((n Int)) (! (< (g n) (g (h n))) :pattern ((g n))))", "(= (g 0) 0)"


def script(*formulas):
    return DECLARATIONS + "".join(f"(assert {formula})" for formula in formulas) + "(check-sat)"


UNSAT = {
    "matching modulo equality": ["(forall ((x U)) (P (f (f x))))", "(= b (f a))", "(not (P (f b)))"],
    "several triggers": [
        "(forall ((x U) (y U) (z U)) (=> (R x y) (R y z) (R x z)))",
        "(and (R a b) (R b c) (R c (f c)) (not (R a (f c))))",
    ],
    "a misleading pattern": ["(forall ((x U)) (! (P x) :pattern ((f x))))", "(not (P a))"],
    "a pattern that lacks a variable": ["(forall ((x U) (y U)) (! (R x y) :pattern ((f x))))", "(not (R a b))"],
    "beside a matching loop": [*ENDLESS, "(forall ((x U)) (= x a))", "(distinct b c)"],
    "no term of the sort": ["(forall ((x U)) (P x))", "(forall ((x U)) (not (P x)))"],
    "the drinker": ["(not (exists ((x U)) (=> (P x) (forall ((y U)) (P y)))))"],
    "alternation": ["(exists ((x U)) (forall ((y U)) (R x y)))", "(exists ((y U)) (forall ((x U)) (not (R x y))))"],
    "as a condition": ["(= i (ite (exists ((x U)) (P x)) 1 2))", "(P a)", "(= i 2)"],
    "a term that is not relevant": [
        "(P b)",
        "(forall ((p Bool)) (= (forall ((x U)) (not (P (f a)))) (forall ((z U)) (= z (ite p a z)))))",
    ],
    "an offset": ["(forall ((n Int)) (> (g (+ n 1)) n))", "(< (g i) (- i 1))"],
    "a bound": ["(forall ((n Int)) (<= n i))"],
    "a multiple": ["(forall ((n Int)) (distinct (* 2 n) i))", "(= (mod i 2) 0)"],
    "density": ["(< 0 r)", "(forall ((x Real)) (or (<= x 0) (<= r x)))"],
    "an integer for a real": ["(forall ((x Real)) (< (w x) x))", "(= (w i) i)"],
    "equal only in arithmetic": ["(forall ((n Int)) (= (g (h n)) n))", "(<= i (h j) i)", "(distinct (g i) j)"],
    "arrays": ["(forall ((n Int)) (< 0 (select t n)))", "(not (forall ((n Int)) (< 0 (select (store t i 1) n))))"],
    "words": ["(forall ((x (_ BitVec 3))) (distinct (bvmul x #b011) #b001))"],
    "products": ["(forall ((n Int)) (= (g n) (* n n)))", "(< (g i) 0)"],
}
SAT = {
    "skolemised": ["(exists ((n Int) (x Real)) (< n x (+ n 1)))", "(not (forall ((n Int)) (= (g n) i)))"],
    "an array as a witness": ["(exists ((u (Array Int Int))) (and (distinct u t) (= (select u 0) 7)))"],
    "over Bool": ["(forall ((p Bool)) (exists ((q Bool)) (xor p q)))"],
    "a finite sort": ["(forall ((x U)) (or (= x a) (= x b)))", "(distinct a b)", "(forall ((x U)) (distinct (f x) x))"],
    "a sort of one element": ["(forall ((x U) (y U)) (= x y))"],
    "a quantifier that does not matter": ["(or (< 0 i) (forall ((n Int)) (< 0 (g n))))", "(= i 1)"],
    "a real is no integer": ["(exists ((x Real)) (< 0 x 1))"],
    "no capture by let": ["(forall ((x U)) (let ((y x)) (exists ((x U)) (distinct x y))))"],
}


@pytest.mark.parametrize("name", [*UNSAT, *SAT])
def test_answers(name):
    assert solve_script(script(*(UNSAT | SAT)[name])) == ["unsat" if name in UNSAT else "sat"]


def test_a_defined_function_captures_nothing_and_keeps_its_pattern():
    definition = "(define-fun above ((k Int)) Bool (forall ((n Int)) (! (< k (g n)) :pattern ((h (+ n k))))))"
    commands = "(assert (exists ((n Int)) (and (= (h (+ i n)) 0) (above n) (= (g i) n) (= (g j) (+ n 1)))))(check-sat)"
    [outcome], _ = solve(DECLARATIONS + definition + commands)
    assert outcome.answer == "unsat" and outcome.statistics["instances"] == 1


def test_only_the_terms_that_matter_are_matched():
    others = " ".join(f"(< (g {number}) 7)" for number in range(50))
    [outcome], _ = solve(script("(forall ((n Int)) (< 0 (g n)))", f"(or (P a) {others})", "(P a)", "(< (g i) 0)"))
    assert outcome.answer == "unsat" and outcome.statistics["instances"] == 1


def test_a_matching_loop_ends_by_itself(monkeypatch):
    monkeypatch.setattr(plugin, "LAST_GENERATION", 20)
    [outcome], _ = solve(script(*ENDLESS))
    assert re.fullmatch(r"quantifiers: no proof after \d+ rounds of instantiation, with \d+ instances", outcome.reason)


def test_the_rounds_are_counted_for_each_query(monkeypatch):
    monkeypatch.setattr(plugin, "MOST_ROUNDS", 3)
    queries = "".join(f"(push 1)(assert (< (g (h (h {n}))) (g {n})))(check-sat)(pop 1)" for n in range(4))
    outcomes, _ = solve(f"{DECLARATIONS}(assert {ENDLESS[0]}){queries}(assert {ENDLESS[1]})(check-sat)")
    assert [outcome.answer for outcome in outcomes] == ["unsat"] * 4 + ["unknown"]
    assert "after 3 rounds" in outcomes[-1].reason


def test_a_true_formula_over_the_integers_has_no_model_that_can_be_checked():
    assert solve_script(script("(forall ((n Int)) (< n (+ n 1)))")) == ["unknown"]


def test_quantifiers_may_come_and_go():
    text = script("(not (P a))") + "(push 1)(assert (forall ((x U)) (P x)))(check-sat)(pop 1)(check-sat)"
    assert solve_script(text) == ["sat", "unsat", "sat"]


def test_questions_about_a_model():
    questions = "(get-value ((exists ((x U)) (distinct x a))))(get-model)(get-value ((forall ((n Int)) (< n i))))"
    lines = refute("-", stdin=script("(forall ((x U)) (= x a))") + questions).stdout.splitlines()
    assert lines[:2] == ["sat", "(((exists ((x U)) (distinct x a)) false))"]
    assert "  ; the elements of U are (as @U_0 U)" in lines and "gives no value" in lines[-1]


def test_an_optimum_is_not_claimed_under_quantifiers():
    [outcome], _ = solve("(declare-const i Int)(assert (exists ((n Int)) (< 0 n i)))(minimize i)(check-sat)")
    assert outcome.answer == "unknown" and "optimum" in outcome.reason


def test_terms_that_come_from_no_script():
    session = TermSession(Options())
    terms = session.terms
    n, m = variable(terms, "n", INT), variable(terms, "m", INT)
    session.add(quantify(terms, EXISTS, [n], quantify(terms, FORALL, [m], terms.make(LESS, (m, n)))))
    outcome = session.check()
    assert (outcome.answer, outcome.checked) == ("unsat", True)
    constant = terms.apply(terms.function("n", (), INT), ())
    assert (
        format_term(quantify(terms, FORALL, [n], terms.make(LESS, (n, constant)))) == "(forall ((|n'| Int)) (< |n'| n))"
    )


def test_random_scripts_against_z3(monkeypatch):
    monkeypatch.setattr(plugin, "MOST_ROUNDS", 8)
    monkeypatch.setattr(plugin, "MOST_INSTANCES", 200)
    pairs = Counter(pair for seed in range(90) for pair in compare(seed))
    assert min(pairs["sat", "sat"], pairs["unsat", "unsat"]) > 30 > 10 * pairs["unknown", "unsat"]


SYLLOGISM = "mortality: forall x: man(x) -> mortal(x)\nidle: forall x: bird(x) -> flies(x)\nman(socrates)\n"


def test_the_explanation_lists_the_instances_and_the_core_the_axioms():
    problem = SYLLOGISM + "parents: forall x: exists y: parent(y, x)\nprove exists z, u: mortal(z) and parent(u, z)"
    text = refute("explain", "-", stdin=problem).stdout
    assert re.search(
        r"instances:\n +mortality +x := socrates\n +parents +x := socrates\n +negated claim +z := socrates, u := y!1\n",
        text,
    )
    core = refute("core", "-", stdin=problem).stdout
    assert [line.split(":")[0] for line in core.splitlines()] == ["mortality", "line3", "parents", "claim"]


def test_a_counterexample_names_the_elements():
    for command in ("solve", "explain"):
        text = refute(command, "-", stdin=SYLLOGISM + "prove forall y: mortal(y)").stdout
        assert "Object = {Object#0, Object#1}" in text and "y!1 = Object#" in text


@pytest.mark.parametrize("command", [("solve",), ("gate",)])
def test_axioms_that_stay_undecided_are_not_red_and_contradictory_ones_are(command, tmp_path):
    axiom = "int f(int)\nforall int n: f(n) > 0\n"
    (tmp_path / "sound.txt").write_text(axiom + "prove f(1) > -1")
    (tmp_path / "absurd.txt").write_text(axiom + "f(2) < 0\nprove f(1) > -1")
    sound, absurd = (refute(*command, tmp_path / name, "--strict") for name in ("sound.txt", "absurd.txt"))
    assert sound.returncode == 0 and absurd.returncode != 0
    assert "contradictory" in absurd.stdout + absurd.stderr


def test_the_other_commands_on_a_quantified_proof(tmp_path, capsys):
    problem = str(ROOT / "tests/checker/stored/instances.smt2")
    assert execute(["explain", problem, "--html", str(tmp_path / "a.html"), "--latex", str(tmp_path / "a.tex")]) == 0
    assert "∀x" in (tmp_path / "a.html").read_text() and r"\forall" in (tmp_path / "a.tex").read_text()
    capsys.readouterr()
    assert execute(["lemmas", problem, problem.replace(".smt2", ".cert")]) == 0
    assert z3_answers(capsys.readouterr().out) == ["unsat"] * 4


@pytest.mark.parametrize("command", [["count"], ["bdd"], ["convert", "--to", "dimacs"]])
def test_propositional_commands_refuse_a_quantifier(command, tmp_path, capsys):
    (tmp_path / "a.txt").write_text("forall b: b or p")
    assert execute([*command, str(tmp_path / "a.txt")]) == 2
    assert "quantifier" in capsys.readouterr().err
