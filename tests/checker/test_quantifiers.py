"""The checker's quantifiers: what is accepted, and the near misses that are not."""

import re

import pytest

import checker.extensions.quantifiers  # noqa: F401  (so that planted faults find these tests)
from proofs_format import limits
from tests.checker.writing import DECLARATIONS, outcome, spelled_out

SORTS = {"u": "|U|", "v": "|U|", "n": "Int", "m": "Int", "t": "Real", "s": "Bool"}
BINDINGS = "(define-fun all () Bool (forall ((u U) (v U) (n Int) (m Int) (t Real) (s Bool)) (forall ((u U)) true)))"
ALL_P, SOME_P = "(forall ?u (P ?u))", "(exists ?u (P ?u))"
NOT_RELATED, NOT_CLOSED = "does not relate the quantifier", "without a free variable"
NO_SCHEMA = "not in the definition of"


def run(commands, records):
    """In the records, `?u` is the variable u, and `?u1` is the u that stands under another."""
    records = re.sub(r"\?(\w)(\d?)", lambda m: f"(bound:|{m[1]}|:{m[2] or 0}:{SORTS[m[1]]})", records)
    certificate = spelled_out(f"refute-certificate 2\nquery 1\n{records}")
    return outcome(f"{DECLARATIONS}{BINDINGS}{commands}(check-sat)", certificate)


def judge(step):
    return run("", f"{step}\nunknown")


def instance(quantifier, body, *values, signs=("-", "")):
    evidence = " ".join(f"{{{each}}}" for each in (quantifier, *values))
    return f"instance 1 {signs[0]}{{{quantifier}}} {signs[1]}{{{body}}} : {evidence}"


def witness(quantifier, body, signs=("", "-")):
    return f"define 1 {signs[0]}{{{quantifier}}} {signs[1]}{{{body}}} : {{{quantifier}}}"


@pytest.mark.parametrize(
    "step",
    [
        instance(ALL_P, "(P (f a))", "(f a)"),
        instance(SOME_P, "(P a)", "a", signs=("", "-")),
        instance("(forall ?u (not (P ?u)))", "(P a)", "a", signs=("-", "-")),
        instance("(forall ?u ?v (P (h ?u ?v)))", "(P (h b a))", "b", "a"),
        instance("(forall ?s ?s)", "(< i j)", "(< i j)"),
        instance("(forall ?u p)", "p", "a"),
        instance("(forall ?t (< ?t (F ?t)))", "(< i (F i))", "i"),  # an Int for a Real
        instance("(forall ?n (< (* ?n i) 0))", "(< (* 2 i) 0)", "2"),
        instance("(forall ?u (exists ?v (= ?u ?v)))", "(exists ?v (= a ?v))", "a"),
        instance(f"(forall ?u (or (P ?u) {SOME_P}))", f"(or (P a) {SOME_P})", "a"),  # the inner u is another
        instance(ALL_P, f"(P (witness ?u {SOME_P}))", f"(witness ?u {SOME_P})"),
        instance(f"(forall ?u (= ?u (witness ?u {ALL_P})))", f"(= a (witness ?u {ALL_P}))", "a"),
        witness(ALL_P, f"(P (witness ?u {ALL_P}))"),
        witness(SOME_P, f"(P (witness ?u {SOME_P}))", ("-", "")),
    ],
)
def test_accepted(step):
    assert judge(step) == "unknown"


BELOW = "(exists ?n ?m (< ?n ?m))"
NESTED = "(forall ?u (exists ?v (= ?u ?v)))"
OPEN = "(exists ?v (= ?u ?v))"


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        *[(instance(ALL_P, "(P a)", "a", signs=s), NOT_RELATED) for s in (("", "-"), ("", ""), ("-", "-"))],
        *[(instance(SOME_P, "(P a)", "a", signs=s), NOT_RELATED) for s in (("-", ""), ("", ""), ("-", "-"))],
        (instance(ALL_P, "(P b)", "a"), NOT_RELATED),
        (f"instance 1 {{(P a)}} : {{{ALL_P}}} {{a}}", NOT_RELATED),
        (instance("(forall ?u (P (h ?u ?u)))", "(P (h a b))", "a"), NOT_RELATED),
        (instance("(forall ?u ?v (P (h ?u ?v)))", "(P (h a b))", "b", "a"), NOT_RELATED),
        (instance(f"(forall ?u (or (P ?u) {SOME_P}))", "(or (P a) (exists ?u (P a)))", "a"), NOT_RELATED),
        (instance("(forall ?n (is_int ?n))", "(is_int x)", "x"), "expects (Int), not (Real)"),
        (instance("(forall ?n (is_int ?n))", "(is_int 0.5)", "0.5"), "expects (Int), not (Real)"),
        (instance("(forall ?u p)", "p", "i"), "expects (|U|), not (Int)"),
        (instance(ALL_P, "(P a)"), "expects (|U|), not ()"),
        (instance(ALL_P, "(P a)", "a", "a"), "expects (|U|), not"),
        (instance(NESTED, "(exists ?v (= ?v ?v))", "?v"), NOT_CLOSED),  # a capture
        (instance(NESTED, "(exists ?v (= (f ?v) ?v))", "(f ?v)"), NOT_CLOSED),
        (instance(OPEN, "(= ?u a)", "a", signs=("", "-")), NOT_CLOSED),
        (instance("(or p q)", "q", "true"), NOT_CLOSED),
        ("instance 1 {p} :", "expected 1 term numbers"),
        (instance("(forall a (P a))", "(P b)", "b"), "must bind variables"),
        (instance("(forall (f ?u) (P (f ?u)))", "(P b)", "b"), "must bind variables"),
        (instance("(forall ?u ?u (P ?u))", "(P a)", "a", "b"), "must bind variables"),
        (instance("(forall ?u (forall a (= ?u a)))", "(forall a (= b a))", "b"), "must bind variables"),
        (instance(f"(forall ?u ?v {OPEN})", "(exists ?v (= a ?v))", "a", "b"), "binds one of the variables again"),
        (instance("(forall ?u ?v (exists ?n ?v (= ?u ?v)))", "p", "a", "b"), "binds one of the variables again"),
        (witness(ALL_P, "(P a)"), NO_SCHEMA),
        (witness(ALL_P, f"(P (witness ?u {SOME_P}))"), NO_SCHEMA),  # the witness of another formula
        (witness(ALL_P, "(P (witness ?v (forall ?v (P ?v))))"), NO_SCHEMA),
        (witness(ALL_P, f"(P (witness ?v {ALL_P}))"), NO_SCHEMA),
        *[(witness(ALL_P, f"(P (witness ?u {ALL_P}))", s), NO_SCHEMA) for s in (("-", ""), ("", ""), ("-", "-"))],
        *[(witness(SOME_P, f"(P (witness ?u {SOME_P}))", s), NO_SCHEMA) for s in (("", "-"), ("", ""), ("-", "-"))],
        (witness(BELOW, f"(< (witness ?n {BELOW}) (witness ?n {BELOW}))", ("-", "")), NO_SCHEMA),
        (witness(OPEN, f"(= ?u (witness ?v {OPEN}))", ("-", "")), NOT_CLOSED),
        (f"define 1 {{p}} : {{(witness ?u {ALL_P})}}", NO_SCHEMA),
        (
            f"congruence 1 -{{(= (P ?u) p)}} -{{{ALL_P}}} {{(forall ?u p)}} : {{{ALL_P}}} {{(forall ?u p)}}",
            "do not apply",
        ),
        (
            "congruence 1 -{(= p q)} {(= (witness ?u p) (witness ?u q))} : {(witness ?u p)} {(witness ?u q)}",
            "do not apply",
        ),
        ("term 99 bound:|u|:2:|U|", "malformed"),  # the script has no such variable
        ("term 99 bound:|u|:0:Int", "malformed"),
        ("term 99 bound:|u|:0:|U| {a}", "malformed"),
        ("term 99 forall {p}", "malformed"),
        ("term 99 forall {?u} {a}", "malformed"),
        ("term 99 witness {?u}", "malformed"),
        ("term 99 witness {?u} {a}", "malformed"),
        ("term 99 instance {?u} {p}", "malformed"),
    ],
)
def test_near_misses(step, reason):
    assert reason in judge(step)


def test_the_witness_of_a_real_is_not_rounded():
    between = "(witness ?t (exists ?t (< 0 ?t)))"
    assert "no contradiction" in judge(f"farkas 1 -{{(< 0 {between})}} -{{(< {between} 1)}} : 1 1")
    whole = "(witness ?n (exists ?n (< 0 ?n)))"
    assert judge(f"farkas 1 -{{(< 0 {whole})}} -{{(< {whole} 1)}} : 1 1") == "unknown"


OTHER = "(bound:|other%7Cu|:0:|U|)"
DEFINITION = "(define-fun other ((w U)) Bool (exists ((u U)) (distinct u w)))"


@pytest.mark.parametrize(
    ("commands", "right", "wrong"),
    [
        (
            "(assert (forall ((u U)) (exists ((u U)) (P u))))",
            "(forall ?u (exists ?u1 (P ?u1)))",
            f"(forall ?u {SOME_P})",
        ),
        (
            "(assert (forall ((u U)) (let ((w u)) (exists ((u U)) (distinct u w)))))",
            "(forall ?u (exists ?u1 (distinct ?u1 ?u)))",
            "(forall ?u (exists ?u (distinct ?u ?u)))",
        ),
        (
            f"{DEFINITION}(assert (forall ((u U)) (other u)))",
            f"(forall ?u (exists {OTHER} (distinct {OTHER} ?u)))",
            "(forall ?u (exists ?u (distinct ?u ?u)))",
        ),
        (
            "(assert (let ((u a)) (and (exists ((u U)) (P u)) (P u))))",
            f"(and {SOME_P} (P a))",
            f"(and {SOME_P} (P ?u))",
        ),
        ("(assert (exists ((u U)) (let ((u a)) (P u))))", "(exists ?u (P a))", SOME_P),
        (
            "(assert (and (exists ((u U)) (P u)) (forall ((u U)) (P u))))",
            f"(and {SOME_P} {ALL_P})",
            f"(and {SOME_P} (forall ?u1 (P ?u1)))",
        ),
        (
            "(assert (and (exists ((a U)) (P a)) (P a)))",
            "(and (exists (bound:|a|:0:|U|) (P (bound:|a|:0:|U|))) (P a))",
            "(and (exists a (P a)) (P a))",
        ),
        ("(assert (forall ((|u| U)) (! (P u) :pattern ((f u)) :weight 2)))", ALL_P, SOME_P),
        ("(assert (forall ((u U)) (or (! p :named known) (P u))))(assert known)", "p", "q"),
    ],
)
def test_the_reading_captures_nothing(commands, right, wrong):
    assert run(commands, f"assume 1 {{{right}}}\nunknown") == "unknown"
    assert "not an assertion in force" in run(commands, f"assume 1 {{{wrong}}}\nunknown")


@pytest.mark.parametrize(
    ("commands", "reason"),
    [
        ("(assert (forall ((u U)) (! (P u) :named leak)))", "holds a bound variable"),
        ("(assert (forall ((u U)) (! (exists ((v U)) (= u v)) :named leak)))", "holds a bound variable"),
        ("(assert (forall ((u U)) (P u)))(assert (P u))", "u is undeclared"),
        ("(assert (and (forall ((u U)) (P u)) (P u)))", "u is undeclared"),
        ("(assert (forall ((u U) (u U)) p))", "bound twice"),
        ("(assert (forall ((u U)) u))", "malformed"),
        *[(f"(assert (forall {rest}))", "a list of variables") for rest in ("u p", "() p", "((u U))", "((u U)) p q")],
        ("(assert (forall ((f U)) (P (f a))))", "takes no arguments"),
        ("(assert (witness p q))", "witness is undeclared"),
    ],
)
def test_refused_scripts(commands, reason):
    assert reason in run(commands, "unknown")


def test_a_declared_symbol_is_no_variable_whatever_its_name():
    commands = "(declare-const bound:c U)".replace("bound:c", "|bound:c|")
    step = instance("(forall bound:c (P bound:c))", "(P a)", "a")
    certificate = spelled_out(f"refute-certificate 2\nquery 1\n{step}\nunknown", {"bound:c": "|U|"})
    assert "must bind variables" in outcome(f"{DECLARATIONS}{commands}(check-sat)", certificate)


def test_quantifiers_need_version_2():
    script = "(assert (forall ((s Bool)) s))(check-sat)"
    assert "version 2 is needed for quantifiers" in outcome(script, "refute-certificate 1\nquery 1\nunknown")


def test_the_work_of_substitution_is_limited_for_each_query(monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION", 4)  # one instance takes 2
    first, second, third = (instance(ALL_P, f"(P {c})", c).replace(" 1 ", f" {n} ") for n, c in enumerate("abc", 1))
    assert "past the limit" in judge(f"{first}\n{second}\n{third}")
    assert run("(check-sat)", f"{first}\nunknown\nquery 2\n{second}\n{third}\nunknown") == "unknown unknown"


def test_a_shared_subterm_is_opened_once(monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION", 4)
    assert judge(instance("(forall ?u (= (f ?u) (f ?u)))", "(= (f a) (f a))", "a")) == "unknown"


LARGE, SMALL = "(exists ?n (< 5 ?n))", "(forall ?n (< ?n 5))"
SOME_LARGE, ALL_SMALL = "(exists ((n Int)) (< 5 n))", "(forall ((n Int)) (< n 5))"
NOT_SHOWN = "does not show every assertion"
ONE_P = "value P false\nvalue P true 0\n"


@pytest.mark.parametrize(
    ("formula", "records", "result"),
    [
        ("(forall ((s Bool)) (or s p))", "value p true\nmodel over", "sat"),
        ("(forall ((s Bool)) (or s p))", "value p false\nmodel over", NOT_SHOWN),
        ("(forall ((s Bool)) (or (not s) p))", "value p false\nmodel over", NOT_SHOWN),
        ("(forall ((s Bool)) (or s p))", "value p true\nmodel", "gives no value"),
        ("(= p (exists ((s Bool)) s))", "value p true\nmodel over", "sat"),
        (SOME_LARGE, f"witness {{(witness ?n {LARGE})}} 6\nmodel over", "sat"),
        (SOME_LARGE, f"witness {{(witness ?n {LARGE})}} 5\nmodel over", NOT_SHOWN),
        (SOME_LARGE, f"witness {{(witness ?n {LARGE})}} 11/2\nmodel over", "11/2"),
        (SOME_LARGE, f"witness {{(witness ?n {SMALL})}} 6\nmodel over", NOT_SHOWN),
        (SOME_LARGE, "model over", NOT_SHOWN),
        (f"(not {SOME_LARGE})", f"witness {{(witness ?n {LARGE})}} 0\nmodel over", NOT_SHOWN),
        (ALL_SMALL, f"witness {{(witness ?n {SMALL})}} 0\nmodel over", NOT_SHOWN),
        (f"(not {ALL_SMALL})", f"witness {{(witness ?n {SMALL})}} 5\nmodel over", "sat"),
        (f"(=> {ALL_SMALL} true false)", f"witness {{(witness ?n {SMALL})}} 5\nmodel over", "sat"),
        (f"(=> true {SOME_LARGE} false)", "model over", NOT_SHOWN),
        (f"(=> true {ALL_SMALL})", "model over", NOT_SHOWN),
        (f"(and true (or p {ALL_SMALL}))", "value p true\nmodel over", "sat"),
        (f"(= false {SOME_LARGE})", "model over", "infinitely many"),
        (f"(ite {SOME_LARGE} false true)", "model over", "infinitely many"),
        ("(forall ((u U)) (P u))", f"{ONE_P}model over |U| 1", "sat"),
        ("(forall ((u U)) (P u))", f"{ONE_P}model over |U| 2", NOT_SHOWN),
        ("(forall ((u U)) (P u))", f"{ONE_P}model over", NOT_SHOWN),
        ("(forall ((u U)) false)", "model over |U| 0", "a size is positive"),
        ("(exists ((u U)) (not (P u)))", f"{ONE_P}model over |U| 2", "sat"),
        ("(forall ((u U) (n Int)) (P u))", f"{ONE_P}model over |U| 1", NOT_SHOWN),
        (ALL_SMALL, "model over Int 1", "a declared sort"),
        ("(forall ((s Bool)) (not s))", "model over Bool 1", "a declared sort"),
        ("(and (not (P a)) (forall ((u U)) (P u)))", f"{ONE_P}value a 1\nmodel over |U| 1", "outside the elements"),
        ("(forall ((u U)) (distinct (f u) u))", "value f 1\nmodel over |U| 1", "outside the elements"),
        ("(forall ((u U)) (distinct (f u) u))", "value f 1\nvalue f 0 1\nmodel over |U| 2", "sat"),
        ("(or true (exists ((w (Array U Int))) true))", "model over |U| 1", "no part of another sort"),
        ("true", "model over |U|", "malformed record"),
    ],
)
def test_models(formula, records, result):
    assert result in run(f"(assert {formula})", records)
    assert result == "sat" or run(f"(assert {formula})", records) != "sat"


def test_each_sort_has_its_own_size():
    commands = "(declare-sort V 0)(assert (and (forall ((x V) (y V)) (= x y)) (exists ((u U) (v U)) (distinct u v))))"
    assert run(commands, "model over |U| 2 |V| 1") == "sat"
    assert NOT_SHOWN in run(commands, "model over |U| 1 |V| 2")


def test_clauses_have_no_such_model():
    assert "no quantifiers" in outcome("p cnf 1 1\n1 0\n", "refute-certificate 2\nquery 1\nvalue 1 false\nmodel over")
