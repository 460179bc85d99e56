"""What a user of words sees, and that each technique of the preprocessor keeps its proof short."""

import re

import pytest

from tests.manual import blocks
from tests.oracle import refute, solve, solve_script

WORDS = "".join(f"(declare-const {name} (_ BitVec 64))" for name in "abc")
MEMORY = "(declare-const m (Array (_ BitVec 64) (_ BitVec 64)))"
ONE = "(_ bv1 64)"


def run(tmp_path, text, command="solve", *options):
    (tmp_path / "p.smt2").write_text(text)
    return refute(command, tmp_path / "p.smt2", *options)


def test_the_example_of_the_manual():
    assert solve_script(blocks("docs/bit-vectors.md", "smt2")[0]) == ["sat", "unsat"]


@pytest.mark.parametrize(
    "claim",
    [
        "(= (bvmul a (bvadd b c)) (bvadd (bvmul c a) (bvmul b a)))",
        "(= (bvshl (bvmul a b) c) (bvmul a (bvshl b c)))",
        "(= (bvxor (bvand a b) (bvand (bvnot a) c)) (bvor (bvand c (bvnot a)) (bvand b a)))",
        "(= (bvudiv (concat ((_ extract 63 8) a) ((_ extract 7 0) a)) b) (bvudiv a b))",
        "(=> (ite (bvult a b) (= c a) (= b c)) (= (bvmul c c) (bvmul c (ite (bvult a b) a b))))",
        "(=> (= c (bvsub a b)) (= (bvmul (bvadd c b) a) (bvmul a a)))",
        f"(=> (= (bvadd a b) c) (= (bvurem (bvsub (bvadd b a) {ONE}) b) (bvurem (bvadd (bvneg {ONE}) c) b)))",
        f"(= (select (store (store m a b) (bvadd a {ONE}) c) a) b)",
        "(= a (bvadd (bvurem a b) (bvmul b (bvudiv a b))))",
        "(or (= b (_ bv0 64)) (bvult (bvurem a b) b))",
        "(= (bvurem (bvudiv (bvshl a (_ bv3 64)) (_ bv8 64)) (_ bv4 64)) (bvand a (_ bv3 64)))",
        "(= (bvsdiv #x80 #xff) (bvsmod #x80 #x00))",
    ],
)
def test_a_law_of_words_is_proved_without_any_bit(claim):
    (outcome,), certificate = solve(f"{WORDS}{MEMORY}(assert (not {claim}))(check-sat)")
    assert outcome.answer == "unsat"
    assert " bit:" not in certificate
    assert certificate.count("\n") < 200


def test_only_the_bits_that_matter_are_written():
    _, certificate = solve(
        f"{WORDS}(assert (= ((_ extract 0 0) (bvadd a a b)) (bvnot ((_ extract 0 0) (bvor b (bvand b c))))))(check-sat)"
    )
    assert set(re.findall(r" bit:(\d+)", certificate)) <= {"0"}
    assert "\nunsat " in certificate


def test_the_circuit_of_a_remainder_is_as_narrow_as_a_literal_divisor():
    text = f"{WORDS}(assert (= (bvurem a (_ bv10 64)) (bvadd b {ONE})))(assert (bvugt a b))(check-sat)"
    (outcome,), _ = solve(text)
    assert outcome.answer == "sat"
    assert outcome.statistics["variables"] < 2000


def test_equal_operands_give_equal_results_by_congruence():
    forwarded = "(bvxor (ite (= a b) c (select m b)) a)"
    stored = "(bvxor (select (store m a c) b) a)"
    (outcome,), _ = solve(f"{WORDS}{MEMORY}(assert (distinct (bvadd {forwarded} b) (bvadd {stored} b)))(check-sat)")
    assert outcome.answer == "unsat"
    assert outcome.statistics["conflicts"] < 20


@pytest.mark.parametrize("kind", "us")
def test_a_sorting_network_is_proved_by_the_order_of_words(kind):
    def swapped(x, y):
        return f"(let (({x} (ite (bv{kind}gt {x} {y}) {y} {x})) ({y} (ite (bv{kind}gt {x} {y}) {x} {y}))) "

    network = "".join(swapped(*pair) for pair in ("ab", "cd", "ac", "bd", "bc"))
    claim = f"{network}(and (bv{kind}le a b) (bv{kind}ge c b) (bv{kind}le c d)))))))"
    (outcome,), _ = solve(f"{WORDS}(declare-const d (_ BitVec 64))(assert (not {claim}))(check-sat)")
    assert outcome.answer == "unsat"
    assert outcome.statistics["order_lemmas"] > 0
    assert outcome.statistics["conflicts"] < 2000


def test_the_signed_and_the_unsigned_order_make_no_cycle():
    assert solve_script(f"{WORDS}(assert (and (bvult a b) (bvslt b c) (bvule c a)))(check-sat)") == ["sat"]


def test_a_circular_definition_is_no_substitution():
    text = f"{WORDS}(assert (= a (bvor b c)))(assert (= b (bvnot a)))(check-sat)(assert (= c (_ bv0 64)))(check-sat)"
    assert solve_script(text) == ["sat", "unsat"]


def test_a_signal_stops_being_a_variable_when_states_can_be_equal():
    text = """(declare-sort S 0)(declare-const s S)(declare-const t S)(declare-fun count (S) (_ BitVec 4))
        (assert (= (count s) #x1))(assert (= (count t) (bvadd (count s) #x1)))(check-sat)(assert (= s t))(check-sat)"""
    assert solve_script(text) == ["sat", "unsat"]


def test_an_eliminated_variable_gets_its_definition_back_for_an_objective(tmp_path):
    text = """(declare-const p Bool)(declare-const x (_ BitVec 32))(declare-const y (_ BitVec 32))
        (assert (= p (= (bvmul x y) (bvadd (bvmul x (bvor y #x00000001)) #x00000001))))
        (assert (= ((_ extract 0 0) y) #b1))
        (assert-soft p :weight 3)(check-sat)"""
    assert run(tmp_path, text + "(get-objectives)").stdout.replace(")", " ").split()[::3] == ["sat", "3"]


def test_a_wide_product_of_narrow_words_stays_small():
    text = "".join(f"(declare-const {name} (_ BitVec 256))(assert (bvult {name} (_ bv9 256)))" for name in "ab")
    (outcome,), _ = solve(text + "(assert (bvugt (bvmul a b) (_ bv64 256)))(check-sat)")
    assert outcome.answer == "unsat"
    assert outcome.statistics["variables"] < 5000


def test_values_of_any_terms_and_a_core(tmp_path):
    text = """(set-option :produce-unsat-cores true)(declare-const x (_ BitVec 8))(declare-const y (_ BitVec 3))
        (assert (! (= (bvneg x) #x02) :named two))(assert (! (= y #b101) :named five))(check-sat)
        (get-value (x (bvashr x #x09) (sbv_to_int x) (bvsmulo x x) (concat y y)))
        (assert (! (bvsgt x #x00) :named positive))(check-sat)(get-unsat-core)"""
    values = "((x #xfe) ((bvashr x #x09) #xff) ((sbv_to_int x) (- 2)) ((bvsmulo x x) false) ((concat y y) #b101101))"
    assert " ".join(run(tmp_path, text).stdout.split()) == f"sat {values} unsat (two positive)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(declare-const x (_ BitVec 131073))", "limit of 131072"),
        ("(declare-const x (_ BitVec 0))", "from 1"),
        (f"{WORDS}(assert (= a ((_ repeat 99999999999999) a)))", "limit of 131072"),
        (f"{WORDS}(assert (= a (bvadd a #x1)))", "argument 2 of 'bvadd' has sort (_ BitVec 4), not (_ BitVec 64)"),
        (f"{WORDS}(assert (= #b1 ((_ extract 64 64) a)))", "64 > i >= j"),
        (f"{WORDS}(assert ((_ bit 0) a))", "undeclared"),
        (f"{WORDS}(assert (= a (carry a a)))", "undeclared"),
        ("(set-logic QF_BVFP)(declare-const x Float32)", "floating point is not supported"),
        ("(set-logic QF_SLIA)(declare-const x String)", "strings is not supported"),
    ],
)
def test_refusals(tmp_path, text, cause):
    result = run(tmp_path, text + "(check-sat)")
    assert cause in result.stdout + result.stderr
    assert result.returncode == 2


def test_a_product_past_the_limit_is_unknown_at_once():
    text = "(declare-const x (_ BitVec 4096))(assert (= (bvmul x x) (bvnot (_ bv6 4096))))(check-sat)"
    (outcome,), _ = solve(text)
    assert (outcome.answer, outcome.reason) == ("unknown", "a product or quotient is wider than the limit of 2048 bits")


def test_an_explanation_speaks_of_words(tmp_path):
    example = blocks("docs/bit-vectors.md", "smt2")[0]
    proof = run(tmp_path, example, "explain").stdout
    assert "low + ((high - low) >> 1) <u low" in proof
    assert "by the arithmetic of words" in proof
    assert "[" not in proof
    assert re.search(r"high = 0x[0-9a-f]{2} \(\d+", run(tmp_path, example, "explain", "--query", "1").stdout)


def test_the_gate_shows_a_counterexample_in_hexadecimal_and_decimal(tmp_path):
    text = "(declare-const x (_ BitVec 8))(assert (= (bvneg x) #x02))(check-sat)"
    (tmp_path / "p.smt2").write_text(text)
    assert "x = 0xfe (254, signed -2)" in refute("gate", ".", cwd=tmp_path).stdout


def test_wide_words_that_only_have_to_differ_need_no_circuit():
    text = "".join(f"(declare-const {name} (_ BitVec 4096))" for name in "abcd")
    assert solve_script(text + "(assert (distinct (bvmul a b) (bvurem c d) (bvmul b (bvudiv c a))))(check-sat)") == [
        "sat"
    ]


@pytest.mark.parametrize("claim", ["(= a ((_ int2bv 64) (bv2nat a)))", "(= (bvule a b) (<= (bv2nat a) (bv2nat b)))"])
def test_conversions_of_wide_words(claim):
    assert solve_script(f"{WORDS}(assert (not {claim}))(check-sat)", timeout=60) == ["unsat"]
