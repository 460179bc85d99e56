"""What the SMT-LIB reader makes of a script, and what it refuses."""

import pytest

from checker.errors import Unreadable
from checker.model import Model
from checker.replay import Replay
from checker.smtlib import syntax
from checker.terms import Terms
from proofs_format import limits
from tests.checker.writing import DECLARATIONS, START, outcome, run


def read(script):
    replay = Replay(script.encode())
    while replay.problem.next_query():
        pass
    return replay


def assertions(commands):
    return list(read(DECLARATIONS + commands).problem.asserted.values())


@pytest.mark.parametrize(
    ("commands", "term", "meaning"),
    [
        ("", "(let ((x y) (y x)) (< x y))", "(< y x)"),
        ("", "(let ((x 1)) (< (let ((x (+ x 2))) x) x))", "(< (+ 1 2) 1)"),
        ("", "(and (let ((p q)) p) p)", "(and q p)"),
        ("", "(let ((true false)) true)", "false"),
        ("", "(<= x y z)", "(and (<= x y) (<= y z))"),
        ("", "(and (= a b c) (< 1 2 3))", "(and (and (= a b) (= c b)) (and (< 1 2) (< 2 3)))"),
        ("", "(and (> x y z) (>= x y z))", "(and (and (> x y) (> y z)) (and (>= x y) (>= y z)))"),
        ("", "(xor p q r)", "(xor (xor p q) r)"),
        ("", "(= j (div i 2 3))", "(= j (div (div i 2) 3))"),
        ("", "((_ divisible 3) i)", "(= (mod i 3) 0)"),
        ("", "((_ divisible 1) i)", "(= (mod i 1) 0)"),
        ("", "(= (as a U) ((as h U) b c))", "(= a (h b c))"),
        ("", "(P ((as f U) b))", "(P (f b))"),
        ("", "(! p :weight 1 :flag :pattern (a b))", "p"),
        ("", "(and (! (or p q) :named n) n)", "(and (or p q) (or p q))"),
        ("", "(|and| |p| q)", "(and p q)"),
        ("", "(< 2.0 02.50 -0.50)", "(< 2 2.5 -0.5)"),
        ("", '(and p ; (a comment | "\n q)', "(and p q)"),
        ('(echo "a "" (assert false) ;|")(set-info :source |"(;|)(get-value (s))', "p", "p"),
        ("(define-const n Real i)", "(< n 1)", "(< i 1)"),
        ("(define-fun m ((y Real)) Bool (< x y))", "(let ((x z)) (m x))", "(< x z)"),
        (
            "(define-fun m ((x Real) (y Real)) Bool (< x y))",
            "(and (m y x) (m y x) (m x y))",
            "(and (< y x) (< y x) (< x y))",
        ),
        ("(define-fun m ((v Int)) Int v)(define-fun n ((v Int)) Int 1)", "(< (m i) (n j))", "(< i 1)"),
        ("(define-fun m ((v U)) U (f v))(define-fun n ((w U)) U (m (m w)))", "(P (n a))", "(P (f (f a)))"),
        ("(define-fun m ((v Real) (w Real)) Real (* v w))", "(< (m 2 x) 0)", "(< (* 2 x) 0)"),
        ("(define-fun m ((v Int)) Bool (= v i))", "(m 1)", "(= 1 i)"),
        (
            "(define-fun m ((v Int)) Int (- v))(declare-fun - (Int) Int)",
            "(distinct (m i) (m i))",
            "(let ((v (m i))) (distinct v v))",
        ),
        ("(define-sort N () Int)(define-sort Second (X Y) Y)", "(= (as i (Second U N)) j)", "(= i j)"),
        ("(set-option :global-declarations false)(push 0)(pop 0)(set-logic QF_BV)", "p", "p"),
    ],
)
def test_reads_alike(commands, term, meaning):
    first, second = assertions(f"{commands}(assert {term})(assert {meaning})")
    assert first == second


@pytest.mark.parametrize(
    ("commands", "term", "other"),
    [
        ("", "(not (not p))", "p"),
        ("", "(< x y)", "(> y x)"),
        ("", "(< x (- 2))", "(< x -2)"),
        ("", "(distinct p q)", "(distinct q p)"),
        ("(declare-const |1| Int)", "(< i |1|)", "(< i 1)"),
        ("(declare-const |let| Bool)(declare-const |(| Bool)(declare-const |)| Bool)", "(or |let| |(|)", "|)|"),
        ("(define-const before Int -5)(declare-const |-5| Int)", "(< i before)", "(< i |-5|)"),
        ("(define-fun m ((v Int)) Int (abs v))(declare-fun abs (Int) Int)", "(< (m i) 0)", "(< (abs i) 0)"),
    ],
)
def test_reads_apart(commands, term, other):
    first, second = assertions(f"{commands}(assert {term})(assert {other})")
    assert first != second


@pytest.mark.parametrize(
    "truth",
    [
        "(and true (not false) (or false true) (not (and true false)) (not (or false false)))",
        "(and (=> false true false) (=> true false false) (=> true true) (not (=> true true false)))",
        "(and (xor true false) (not (xor true true)) (= false false) (not (= 1 2)))",
        "(and (distinct 1 2 3) (not (distinct 1 2 1)) (not (distinct true false true)))",
        "(and (= (ite true 1 2) 1) (= (ite false 1 2) 2))",
        "(and (< 1 2) (<= 1 1 2) (> 2 1) (>= 2 1 1) (not (or (< 1 1) (> 1 1) (<= 2 1) (>= 1 2))))",
        "(= (+ 0.1 0.2) 0.3 (- 1 0.5 0.2) (* 3 0.5 0.2) (/ 3 2 5) (- -0.3) (abs -0.3) (to_real 0.3))",
        "(and (= (div 7 2) 3) (= (div -7 2) -4) (= (div 7 -2) -3) (= (div -7 -2) 4))",
        "(= 1 (mod 7 3) (mod 7 -3) (mod -8 3) (mod -8 -3))",
        "(and (= (to_int -0.5) -1) (= (to_int 1.5) 1) (is_int (/ 6 2)) (not (is_int -0.5)))",
        "(= (/ 1 0.5) (/ 0.5 0.25) (* 4 0.5) (div (to_int (* 8 0.5)) 2))",
        f"(= (+ 1 {'9' * 5000}) 1{'0' * 5000} (- -1{'0' * 5000}.0))",
    ],
)
def test_meanings(truth):
    assert run(f"(assert {truth})(check-sat)", "model") == "sat"
    assert "makes assertion 1 false" in run(f"(assert (not {truth}))(check-sat)", "model")


@pytest.mark.parametrize(
    ("term", "sort"),
    [
        ("2.0", "Int"),
        ("2.5", "Real"),
        *[
            (term, "Int")
            for term in ("(+ i 1)", "(- i)", "(* 2 i)", "(abs i)", "(ite p i j)", "(to_int x)", "(mod i 2)")
        ],
        *[
            (term, "Real")
            for term in ("(+ i x)", "(- x i)", "(* 0.5 i)", "(abs x)", "(ite p i x)", "(/ 4 2)", "(to_real i)")
        ],
        ("(F i)", "Real"),
        ("(ite p a b)", "|U|"),
    ],
)
def test_sorts(term, sort):
    replay = read(f"{DECLARATIONS}(assert (distinct {term} {term}))")
    assert replay.terms.sorts[replay.terms.arguments[replay.problem.asserted[1]][0]] == sort


@pytest.mark.parametrize(
    ("operator", "argument", "counts"),
    [
        *[(operator, "p", {1, 2, 3, 4}) for operator in ("and", "or")],
        *[(operator, "1", {1, 2, 3, 4}) for operator in ("+", "-", "*")],
        *[(operator, "1", {2, 3, 4}) for operator in ("/", "distinct")],
        *[(operator, "1", {2}) for operator in ("=", "<", "<=", ">", ">=", "div", "mod")],
        *[(operator, "1", {1}) for operator in ("abs", "to_real", "to_int", "is_int")],
        *[(operator, "p", {0}) for operator in ("true", "false")],
        ("not", "p", {1}),
        ("=>", "p", {2, 3, 4}),
        ("xor", "p", {2}),
        ("ite", "p", {3}),
    ],
)
def test_arities_in_a_certificate(operator, argument, counts):
    results = [run("(check-sat)", f"term 9 {operator}{f' {{{argument}}}' * count}\nmodel") for count in range(5)]
    assert {count for count, result in enumerate(results) if result == "sat"} == counts


@pytest.mark.parametrize(
    ("commands", "symbol"),
    [
        ("(declare-sort Int)(declare-const s Int)", "s |Int|"),
        ("(declare-sort |a b| 0)(declare-fun s (Int |a b|) Bool)", "s Bool Int |a%20b|"),
        ("(declare-sort |0| 0)(declare-const s |0|)", "s |0|"),
        (
            "(declare-sort L 2)(declare-const s (L Int (L Bool Real)))",
            "s |L%7C2%7CInt%7C%7CL%257C2%257CBool%257CReal%7C|",
        ),
        ("(declare-sort L 2)(define-sort M (X Y) (L Y X))(declare-const s (M Int Real))", "s |L%7C2%7CReal%7CInt|"),
        (
            "(declare-sort L 1)(define-sort M (Int) (L Int))(define-sort N (X Y) (M Y))(declare-const s (N Int Bool))",
            "s |L%7C1%7CBool|",
        ),
        ("(declare-sort L 2)(define-sort M (X) (L Int X))(declare-const s (M Real))", "s |L%7C2%7CInt%7CReal|"),
        ("(declare-sort X 0)(define-sort M (X) X)(declare-const s (M Int))", "s Int"),
        ("(declare-sort s 0)(push)(declare-const s s)(pop)(declare-const s s)", "s |s|"),
        ("(push)(declare-sort s 0)(pop)(declare-sort s 0)(declare-const s s)", "s |s|"),
        ("(set-option :global-declarations true)(push)(declare-const s Int)(pop)(reset-assertions)", "s Int"),
        ("(declare-const s Int)(push 1000000000000)(pop 1000000000000)", "s Int"),
        ("(declare-fun s (Int) Int)(reset-assertions)(declare-const s Bool)", "s Bool"),
        ("(set-option :global-declarations true)(declare-const s Int)(reset)(declare-const s Bool)", "s Bool"),
    ],
)
def test_declarations(commands, symbol):
    assert read(commands).problem.symbol("s") == symbol


REFUSED = {
    "undeclared or unsupported": [
        *[
            f"(assert (= {term} 1))"
            for term in ("^s", "(^s 1)", "^#b02", '^"text"', "^1.", "^.5", "^1.5.2", "^-", "^1e3")
        ],
        "(assert (and (let ((^s p)) s) s))",
        "(push)(declare-const s Bool)(pop)(assert ^s)",
        "(reset)(assert ^p)",
        "(reset-assertions)(assert ^p)",
        "(define-fun m ((v Bool)) Bool v)(assert ^v)",
        "(declare-const s ^String)",
        "(declare-const s (^Seq Int))",
        "(declare-const s (_ ^FloatingPoint 8 24))",
        "(declare-const s (_ ^Int 8))",
        "(assert ((_ ^divisible 0) i))",
        "(assert (_ ^NaN 8 24))",
    ],
    "a list of variables and a formula": ["(assert (^forall () p))", "(assert (^exists ((v Int)) p p))"],
    "expects": [
        *[
            f"(assert {term})"
            for term in ("(^and p i)", "(^< p q)", "(^= i p)", "(^= a i)", "(^P x)", "(^P a b)", "^P")
        ],
        *[f"(assert (< {term} 0))" for term in ("(^div x 2)", "(^mod i 0.5)", "(^G p x)", "(^ite p a i)", "(^+ a)")],
        "(define-fun m ((v Int)) Bool p)(assert (^m x))",
    ],
    "condition of ite must be Bool, not Int": ["(assert (^ite i p q))"],
    "expected a term of sort": [
        "^(assert x)",
        "^(check-sat-assuming (i))",
        "^(define-const n Int x)",
        "^(assert (as p Int))",
        "^(assert ((as P Int) a))",
    ],
    "takes no arguments": ["(assert (^p q))", "(assert (let ((^P p)) (P a)))"],
    "cannot take": ["(assert (^=>))", "(assert (^= p))", "(assert (^xor p))", "(assert (^not p q))"],
    "already declared": [
        "(declare-const ^p Bool)",
        "(declare-const ^f Bool)",
        "(declare-fun ^p (Int) Bool)",
        *[
            f"(declare-const ^{name} Bool)"
            for name in ["true", "false", "not", "and", "or", "=>", "xor", "=", "distinct", "ite"]
        ],
        "(declare-sort ^U 0)",
        "(define-sort ^Bool () Int)",
        "(assert (! q :named ^p))",
    ],
    "bound twice": ["(assert (let ((^v p) (v q)) v))", "^(define-sort M (X X) X)"],
    "holds a parameter": ["(define-fun m ((v Bool)) Bool (! (not v) :named ^n))"],
    "expected a symbol": [
        *[f"(declare-const ^{name} Int)" for name in ("1x", ":x", "#x", '"x"', "!", "_", "as", "let", "par")],
        *[f"(declare-const ^{name} Int)" for name in ("exists", "forall", "match")],
        "(assert (let ((^1 p)) p))",
        "^(assert (! p :named))",
        "^(declare-const s (Int))",
        "(^)",
    ],
    "expected a name and what": ["^(assert (let (v p) v))", "^(assert (let ((v p q)) v))", "^(assert (let (vp) v))"],
    "a term is malformed": [
        f"^(assert {term})"
        for term in (
            "()",
            "(true)",
            "(false)",
            "(let () p)",
            "(! p)",
            "(_ p)",
            "(match a ())",
        )
    ],
    "command": [
        "(^assert p q)",
        "(^check-sat-using p)",
        "(^declare-datatypes () ())",
        "(^define-fun-rec m () Int 1)",
        "^p",
        "^)",
    ],
    "takes 0 arguments": ["(declare-const s (^Int Int))"],
    "more levels than were pushed": ["^(pop 1)", "(push)^(pop 2)", "(push)(reset-assertions)^(pop)"],
    "expected one numeral": ["^(push -1)", "^(pop 1 1)", "^(push (1))"],
    ":global-declarations": ["^(set-option :global-declarations true)", "^(set-option :global-declarations 1)"],
    "never closed": ["(assert p) ^(assert (not p)", '(echo ^"a)', "(assert ^|p)"],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refused_with_place_and_cause(cause):
    """The caret marks the place."""
    for commands in REFUSED[cause]:
        with pytest.raises(Unreadable) as caught:
            read(DECLARATIONS + commands.replace("^", ""))
        assert cause in caught.value.cause, commands
        assert (caught.value.line, caught.value.column) == (2, commands.index("^") + 1), commands


def test_a_long_name_is_shortened_in_a_message():
    assert outcome(f"(assert {'s' * 1000})", "") == f"1:9: {'s' * 150} ... {'s' * 121} is undeclared or unsupported"


def test_a_message_quotes_little_of_a_certificate():
    assert outcome("(check-sat)", START + "unsat " + "7" * 99).endswith(f": {'7' * 60} is not available")
    assert "..." not in outcome(f"(assert {'s' * 271})", "")
    assert "..." in outcome(f"(assert {'s' * 272})", "")


@pytest.mark.parametrize(
    ("script", "place"),
    [
        ("\n (assert s)", "2:10"),
        ("(|", "1:2"),
        ("; c\n)|", "2:1"),
        ('("a"', "1:1"),
        ('(push)("a"', "1:7"),
        ("(check-sad 1)|", "1:2"),
        ("(push 1 1)|", "1:1"),
        ("(push))|", "1:7"),
        ("(push)(|", "1:8"),
    ],
)
def test_the_first_fault_is_the_one_reported(script, place):
    assert outcome(script, "").startswith(place + ": ")


def test_a_whole_number_is_an_int_however_it_was_reached():
    replay = read("(assert (< 0 (* 4 0.5)))")
    assert type(replay.terms.constants[max(replay.terms.constants)]) is int


def test_only_the_parts_of_a_definition_that_hold_a_parameter_count_as_expansion(monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION", 2)
    assert len(assertions("(define-fun m ((v Bool)) Bool (and v (not p)))(assert (m q))")) == 1


def test_nothing_after_exit_is_read():
    assert outcome('(check-sat)(exit)(assert false)(check-sat) ) "', START + "model") == "sat"


@pytest.mark.parametrize("script", ["", "; nothing", "(assert true)"])
def test_a_script_without_a_query_verifies_nothing(script):
    assert outcome(script, START + "model") == "1:1: the problem has no query"


@pytest.mark.parametrize("stretch", [1, 2, 5, 11])
def test_tokens_do_not_depend_on_where_stretches_end(monkeypatch, stretch):
    monkeypatch.setattr(syntax, "STRETCH", stretch)
    text = '(a (b|c (d|e) ; (f (g\n"h (i"(j)) ;(k\n(l);'
    assert list(syntax.Source(text, 1, {}).commands()) == [["a", ["b", "c (d", "e"], '"h (i"', ["j"]], ["l"]]


def test_depth_and_sharing_cost_no_stack_and_no_time():
    doubled = "(let ((x (+ x x))) " * 3000 + "(< x 0)" + ")" * 3000
    tower = "".join(f"(define-fun m{n + 1} ((v Real)) Real (+ (m{n} v) (m{n} v)))" for n in range(60))
    replay = read(f"{DECLARATIONS}(assert {doubled})(define-fun m0 ((v Real)) Real v){tower}(assert (< (m60 y) 0))")
    model = Model(replay.terms)
    model.enter("x Real", ["1"])
    model.enter("y Real", ["1"])
    first, second = (replay.terms.arguments[term][0] for term in replay.problem.asserted.values())
    values = model.evaluate([first, second])
    assert (values[first], values[second]) == (2**3000, 2**60)
    assert list(replay.context.row(-replay.problem.asserted[1])[0].values()) == [2**3000]


def test_a_definition_does_not_search_older_terms():
    """Or many definitions over one large term would take quadratic time."""
    terms = Terms()
    old = terms.apply("not", (terms.apply("true", ()),))
    parameter = terms.parameter("Bool")
    body = terms.apply("and", (parameter, old))
    assert terms.subterms([body], after=parameter) == [old, parameter, body]


def test_each_token_is_placed_past_comments_and_inside_its_bars():
    assert list(syntax.Source("(a ; a\n|a|)", 1, {})._places()) == [("(", 0), ("a", 1), ("a", 8), (")", 10)]
