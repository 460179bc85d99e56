"""What texts mean, and what is said about those that mean nothing."""

import pytest

from proofs_format import limits
from prover.budget import Budget
from prover.errors import InputError
from prover.formats.smtlib.printer import format_term
from prover.formats.smtlib.reader import ScriptReader
from prover.terms.table import Terms
from tests.formats.smtlib.running import assertions
from tests.oracle import solve_script

DECLARATIONS = (
    "(declare-sort U 0)(declare-const u U)(declare-fun f (U) U)(declare-fun g (Real) Real)"
    "(declare-const p Bool)(declare-const q Bool)(declare-const i Int)(declare-const j Int)(declare-const r Real)\n"
)

SAME = [
    ("", "(let ((p q) (q p)) (=> p q))", "(=> q p)"),
    ("", "(and (let ((p q)) p) p)", "(and q p)"),
    ("", "(let ((f 1)) (let ((f (+ f f))) (< i f)))", "(< i (+ 1 1))"),
    ("", "(< i j r)", "(and (< i j) (< j r))"),
    ("", "(xor p q p)", "(xor (xor p q) p)"),
    ("", "((_ divisible 3) i)", "(= (mod i 3) 0)"),
    ("", "(= 2.0 |i|)", "(= i 2)"),
    ("", "(< -0.50 r)", "(< -0.5 r)"),
    ("", "(= (as u U) ((as f U) u))", "(= u (f u))"),
    ("", '(! (! p :weight 3 :note ("a)" |)|) :flag) :named n)', "p"),
    ("", "(and (! (not p) :named n) n)", "(and (not p) (not p))"),
    ("", "(or p;)\nq)", "(or p q)"),
    ("(define-const k Real 2)", "(< (* k r) (g k))", "(< (* 2 r) (g 2))"),
    ("(define-fun m ((i Int)) Bool (< i j))", "(let ((j 0)) (m j))", "(< 0 j)"),
    ("(define-fun m ((a Int) (b Int)) Int (* a b))", "(< (m 2 i) (m j 3))", "(< (* 2 i) (* j 3))"),
    (
        "(define-fun m ((a Int) (b Int)) Int (div a b))(define-fun n ((a Int) (b Int)) Int (m (m a b) b))",
        "(= j (n i 2))",
        "(= j (div (div i 2) 2))",
    ),
    ("(define-fun m ((a Int)) Int (let ((unused (* a a))) 1))", "(= j (m i))", "(= j 1)"),
    ("(declare-fun abs (U) Bool)", "(abs u)", "(abs u)"),
    ("(declare-const |let| Bool)(declare-const |5| Int)", "(and |let| (< 5 |5|))", "(and |let| (< 5 |5|))"),
    ("(declare-const lambda Bool)", "lambda", "|lambda|"),
    ("(declare-const |-1| Bool)", "(or |-1| (< -2 0))", "(or |-1| (< -2.0 0))"),
    (
        "(declare-sort L 1)(define-sort M (X) (L (L X)))(declare-const a (M Int))(declare-const b (L (L Int)))",
        "(= a b)",
        "(= b a)",
    ),
]


@pytest.mark.parametrize(("definitions", "written", "meant"), SAME)
def test_both_programs_read_the_same_term(definitions, written, meant):
    first, second = assertions(f"{DECLARATIONS}{definitions}(assert {written})(assert {meant})")
    assert first is second
    assert solve_script(f"{DECLARATIONS}{definitions}(assert {written})(assert (not {meant}))(check-sat)") == ["unsat"]


REFUSED = [
    ("(assert (and p z))", 16, "undeclared symbol 'z'"),
    ("(assert (h p))", 10, "undeclared function 'h'"),
    ("(assert (p q))", 10, "takes no arguments"),
    ("(assert (= u f))", 14, "needs arguments"),
    ("(assert (= u (f u u)))", 15, "takes 1 argument, not 2"),
    ("(assert (and p i))", 10, "argument 2 of 'and' has sort Int, not Bool"),
    ("(assert (+ i 1))", 9, "expected a term of sort Bool"),
    ("(define-fun m ((a Int)) Int (/ a p))", 30, "has sort Bool"),
    ("(declare-const a\xa0b Bool)", 16, "not white space"),
    ("(declare-sort V 999999999)", 1, "limit"),
    ("(check-sat-assuming ((! p :named n)))(declare-const n Int)", 53, "already declared"),
    ("(define-fun m ((a Int)) Int r)", 13, "expected a term of sort Int"),
    ("(define-fun m ((a Int)) Bool (! (< a 0) :named n))", 13, "depends on a parameter"),
    ("(define-fun m () Bool m)", 23, "undeclared symbol 'm'"),
    ("(define-fun m () Bool (! p :named m))", 13, "already declared"),
    ("(assert (forall () p))", 18, "a variable"),
    ("(assert (forall ((v Int)) v))", 10, "expected a term of sort Bool"),
    ("(assert (exists ((v Int) (v Int)) p))", 10, "bound twice"),
    ("(assert (exists ((v Int)) (! (> v 0) :named n)))", 45, "holds a bound variable"),
    ("(assert (exists ((v Int)) (! p :pattern v)))", 41, "the terms of a pattern"),
    ("(declare-const a (Array Int))", 19, "takes 2 arguments"),
    ('(assert (= "a" "b"))', 12, "strings"),
    ("(declare-datatypes () ())", 2, "datatypes"),
    ("(maximise i)", 2, "unknown command"),
    ("(declare-const p Bool)", 16, "already declared"),
    ("(declare-fun and (U) U)", 14, "built in"),
    ("(declare-const s (U U))", 19, "takes 0 arguments"),
    ("(assert (let ((a p) (a q)) a))", 10, "bound twice"),
    ("(assert (let () p))", 15, "a binding"),
    ("(assert (let ((a p)) a a))", 24, "after the body"),
    ("(assert (< 1. r))", 12, "neither a number nor a symbol"),
    ("(assert (< 1e5 r))", 12, "neither a number nor a symbol"),
    ("(assert ((_ divisible 0) i))", 13, "a positive numeral"),
    ("(assert p q)", 11, "')' to end 'assert'"),
    ("(assert)", 8, "expected a term"),
    ("(pop 1)", 1, "more than the number of levels"),
    ("(push 99999999)", 1, "limit"),
    ("(set-option :global-declarations true)", 1, "before the first declaration"),
    ("(assert p))", 11, "closes nothing"),
    ("(assert (not p)", 1, "never closed"),
    ("(assert |p)", 9, "quoted symbol is never closed"),
    ("assert p", 1, "expected '('"),
    ("(declare-const é Bool)(assert (or é z))", 37, "undeclared symbol 'z'"),
]


@pytest.mark.parametrize(("text", "column", "cause"), REFUSED)
def test_an_error_names_place_and_cause(text, column, cause):
    with pytest.raises(InputError) as raised:
        assertions(DECLARATIONS + text)
    assert cause in raised.value.cause
    assert (raised.value.line, raised.value.column, raised.value.excerpt) == (2, column, text)


def test_a_failed_command_has_no_effect():
    reader = ScriptReader(Terms(), Budget())
    reader.feed("(declare-const p Bool)(assert (let ((a p)) (and (! a :named n) z)))(assert a)(assert n)(assert p)")
    reader.next_command()
    for name in "zan":
        with pytest.raises(InputError, match=f"undeclared symbol '{name}'"):
            reader.next_command()
    assert reader.next_command().text == "(assert p)"
    assert reader.next_command() is None


def test_only_the_name_of_a_whole_assertion_is_its_label():
    reader = ScriptReader(Terms(), Budget())
    reader.feed("(assert (! (not (! true :named inner)) :named outer))\n(assert (not (! false :named part)))")
    commands = [reader.next_command(), reader.next_command()]
    assert [(command.label, command.line) for command in commands] == [("outer", 1), (None, 2)]


def test_depth_and_sharing_cost_nothing():
    depth = 20_000
    [deep] = assertions("(declare-const p Bool)(assert " + "(not " * depth + "p" + ")" * depth + ")")
    assert format_term(deep).count("not") == depth
    doubling = [f"(define-fun m{k + 1} ((a Int)) Int (+ (m{k} a) (m{k} a)))" for k in range(100)]
    terms = Terms()
    assertions("(define-fun m0 ((a Int)) Int a)" + "".join(doubling) + "(assert (< (m100 1) 0))", terms)
    assert terms.by_id[-1].arguments[0].value == 2**100


def test_many_distinct_symbols_stay_apart():
    names = [f"v{k}" for k in range(3000)]
    declarations = "".join(f"(declare-const {name} Bool)" for name in names)
    [term] = assertions(f"{declarations}(assert (or {' '.join(names)}))")
    assert [argument.function.name for argument in term.arguments] == names


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("NESTING", "(assert " + "(not " * 60 + "true" + ")" * 61),
        ("NUMERAL_DIGITS", f"(assert (< 0 {'1' * 60}))"),
        ("SORT_NESTING", "(declare-sort L 1)(declare-const a " + "(L " * 60 + "Int" + ")" * 61),
        ("SORT_LENGTH", "(declare-sort P 2)(define-sort D (X) (P X X))(declare-const a (D (D (D (D Int)))))"),
        ("EXPANSION", f"(define-fun m ((a Bool)) Bool (or {'a ' * 60}))(assert (m true))"),
        ("TERMS", f"(assert (distinct {' '.join(map(str, range(9000)))}))"),
    ],
    ids=lambda value: value[:14],
)
def test_limits(monkeypatch, limit, text):
    assertions(text)
    monkeypatch.setattr(limits, limit, 50)
    with pytest.raises(InputError, match="limit of 50"):
        assertions(text)
