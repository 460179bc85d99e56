"""Version 2: its header, congruence on operators, and each hook, by way of the extension in toy/."""

import io
import sys
from concurrent import futures
from pathlib import Path

import pytest

from checker import audit as auditing
from checker import extensions
from tests.checker.toy.clock import ENTRY
from tests.checker.writing import DECLARATIONS, audit, outcome, spelled_out

ONE, TWO = "refute-certificate 1\n", "refute-certificate 2\n"
CLOCK = "(declare-const t (_ Clock 12))"
TURN = CLOCK + "(assert (not (= ((_ later 12) t) t)))(check-sat)"
TERMS = "term 1 const t Clock:12\nterm 2 later:12 1\nterm 3 = 1 2\n"


@pytest.fixture
def toy(monkeypatch):
    """Only the toy is in the catalogue."""
    monkeypatch.setattr(extensions, "__path__", [str(Path(__file__).with_name("toy"))])
    for name in list(extensions.CATALOGUE):
        monkeypatch.delitem(extensions.CATALOGUE, name)
    monkeypatch.setitem(extensions.CATALOGUE, "clock", ENTRY)
    yield
    sys.modules.pop("checker.extensions.clock", None)


def steps(header, records):
    return outcome(DECLARATIONS + "(check-sat)", spelled_out(f"{header}query 1\n{records}\nunknown"))


ACCEPTED = [
    (TURN, TERMS + "dawn 1 3 : 2\ndawn 2 3 : 2\nunsat 2", "unsat"),
    (CLOCK + "(assert (= ((_ later 5) t) #noon (_ hour 0 12)))(check-sat)", "value t 7\nmodel", "sat"),
    (
        CLOCK + "(define-fun f ((u (_ Clock 12))) Bool (= ((_ later 1) u) #noon))(assert (f t))(check-sat)",
        "value t 11\nmodel",
        "sat",
    ),
    (
        "(define-sort B (X) (Box X))(declare-const b (B Int))(assert (= b ((as const (Box Int)) 4)))(check-sat)",
        "term 1 const b Box:Int\nvalue b 4\nmodel",
        "sat",
    ),
    (
        "(assert (forall ((v Bool)) v))(check-sat)",
        "term 1 true\nterm 2 false\nterm 3 forall 1 2\nassume 1 3\ndefine 2 -3 2 : 3\ndefine 3 -2 : 2\n"
        "resolve 4 : 1 2 3\nunsat 4",
        "unsat",
    ),
    ("(declare-const x Int)(assert (= (* x x) 9 (+ 9 (div 1 0))))(check-sat)", "value x -3\nmodel", "sat"),
    ("(assert (and))(assert and)(check-sat)", "model", "sat"),
    ("(wish)(push)(wish)(pop)(wish-query)", "wishes", "2 wishes"),
    ("(check-sat)", "term 1 hour:0:12\nmodel", "sat"),
]


@pytest.mark.parametrize(("problem", "records", "answer"), ACCEPTED, ids=range(len(ACCEPTED)))
def test_each_hook_works_under_version_2_alone(toy, problem, records, answer):
    result = audit(problem, f"{TWO}query 1\n{records}")
    assert (result.failure, [verdict.answer for verdict in result.verdicts]) == (None, [answer])
    assert (result.format, result.extensions) == ("refute-certificate 2", ["clock"])
    assert "version 2 is needed for clock" in outcome(problem, f"{ONE}query 1\n{records}")


@pytest.mark.parametrize(
    ("problem", "records", "reason"),
    [
        (TURN, TERMS + "dawn 1 -3 : 2", "no full turn"),
        (TURN, TERMS + "dawn 1 3 : 2\ndawn 2 : 2", "no full turn"),
        (TURN, TERMS + "dawn", "not a positive number"),
        (TURN, TERMS + "dawning 1 3 : 2", "unknown or malformed record"),
        (TURN, TERMS + "define 1 3 : 2", "not in the definition of later:12"),
        (TURN, TERMS + "term 4 later:1 3", "malformed kind of term"),
        (TURN, "value t 12\nmodel", "'12' is no value of Clock:12"),
        (TURN, "value t 1\nmodel", "makes assertion 1 false"),
        ("(assert (forall ((v Bool)) true))(check-sat)", "model", "a model gives no value to forall"),
        (CLOCK + "(assert (= (later:12 t) t))", "", "later:12 is undeclared"),
        (CLOCK + "(assert (= (#noon) t))", "", "#noon is undeclared"),
        ("(declare-const t (_ Clock 0))", "", "the sort Clock is undeclared"),
        ("(assert (and 1))", "", "and expects Bool"),
        ("(wish 1)", "", "the command wish is malformed"),
        ("(set-logic QF_CLOCK)(declare-const later Int)", "", "later is already declared by the logic"),
        ("(set-logic ALL)(declare-sort Box 0)", "", "Box is already declared by the logic"),
    ],
)
def test_near_misses(toy, problem, records, reason):
    assert reason in outcome(problem, f"{TWO}query 1\n{records}")


def test_a_non_linear_term_is_an_unknown(toy):
    assert steps(TWO, "farkas 1 -{(< (* x y) 0)} -{(> (* 2 (* x y)) 1)} : 2 1") == "unknown"
    assert "do not cancel" in steps(TWO, "farkas 1 -{(< (* x y) 0)} -{(> (* y x) 1)} : 1 1")
    assert "not in the definition" in steps(TWO, "define 1 {(<= 0 (div i 0))} : {(div i 0)}")


@pytest.mark.parametrize("logic", ["", "(set-logic QF_UFLIA)"])
def test_a_script_keeps_its_own_names_and_imports_nothing(toy, logic):
    problem = "(declare-sort Box 0)(declare-fun later (Box) Bool)(declare-const b Box)(assert (later b))(check-sat)"
    result = audit(logic + problem, ONE + "query 1\nvalue b 0\nvalue later true\nmodel")
    assert (result.failure, result.extensions, result.format) == (None, [], "refute-certificate 1")
    assert "checker.extensions.clock" not in sys.modules


def test_the_version_can_rise_between_sections(toy):
    problem, last = "(check-sat)" + TURN, f"query 2\n{TERMS}dawn 1 3 : 2\nunsat 1"
    assert outcome(problem, f"{ONE}query 1\nmodel\n{TWO}{last}") == "sat unsat"
    assert "version 2 is needed" in outcome(problem, f"{ONE}query 1\nmodel\n{last}")
    for first, second in [(ONE, ONE), (TWO, TWO), (TWO, ONE), (ONE, "refute-certificate 02\n")]:
        assert "expected the header" in outcome(problem, f"{first}query 1\nmodel\n{second}{last}")
    assert "malformed record" in outcome(problem, f"{ONE}query 1\n{TWO}model")


def test_the_record_names_what_any_share_has_used(toy, monkeypatch):
    """Only the share that verifies the step asks the extension."""
    monkeypatch.setattr(futures, "ProcessPoolExecutor", futures.ThreadPoolExecutor)
    monkeypatch.setattr(
        extensions.Extensions().load("clock").__class__, "defines", lambda _, operator, *rest: operator == "and"
    )
    certificate = f"{TWO}query 1\nterm 1 true\nterm 2 and 1\n" + "\n" * 32 + "define 1 2 : 2\nmodel"
    result = auditing.check_in_parallel(b"(check-sat)", io.BytesIO(certificate.encode()), 2)
    assert (result.failure, result.extensions) == (None, ["clock"])


def congruence(first, second, *equal):
    premises = " ".join(f"-{{(= {pair})}}" for pair in equal)
    return f"congruence 1 {premises} {{(= {first} {second})}} : {{{first}}} {{{second}}}"


@pytest.mark.parametrize(
    "step",
    [
        congruence("(+ x z)", "(+ y z)", "x y"),
        congruence("(ite p a b)", "(ite q a c)", "p q", "b c"),
        congruence("(= a b)", "(= c d)", "a c", "b d"),
        congruence("(= a b)", "(= c d)", "a d", "b c"),
        "congruence 1 -{(= x y)} -{(< x 1)} {(< y 1)} : {(< x 1)} {(< y 1)}",
        "congruence 1 -{(= p q)} {p} -{q} : {(not p)} {(not q)}",
    ],
)
def test_congruence_applies_to_operators_in_version_2(step):
    assert steps(TWO, step) == "unknown"
    assert "same declared function" in steps(ONE, step)


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (congruence("1", "2"), "same declared function"),
        (congruence("(+ x z)", "(+ x z z)"), "same declared function"),
        (congruence("(+ x z)", "(- x z)"), "same declared function"),
        (congruence("(forall p p)", "(forall q q)", "p q"), "same declared function"),
        (congruence("(- x y)", "(- y x)"), "is missing"),
        (congruence("(= a b)", "(= c d)", "a c", "b c"), "is missing"),
        ("congruence 1 -{(= x y)} -{(< x 1)} -{(< y 1)} : {(< x 1)} {(< y 1)}", "conclusion is missing"),
    ],
)
def test_near_misses_of_congruence(toy, step, reason):
    assert reason in steps(TWO, step)
