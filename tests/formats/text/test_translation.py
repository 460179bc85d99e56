import contextlib

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.errors import InputError
from tests.formats.translated import answer, equivalent, formula, translated

x, y = z3.Reals("x y")
m, n = z3.Ints("m n")
p, q, r = z3.Bools("p q r")
DECLARATIONS = "real x, y; int m, n; bool p, q, r\n"


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("1 <= 3x - 3y < 2", z3.And(3 * x - 3 * y >= 1, 3 * x - 3 * y < 2)),
        ("1/2 x + 0.1y = 2(x - 1)/3", x / 2 + y / 10 == 2 * (x - 1) / 3),
        ("m/2 = ½ + 2.5e-1 x", z3.ToReal(m) / 2 == z3.Q(1, 2) + x / 4),
        ("x − y\u00a0≤ −2^2 ∧ ¬p", z3.And(x - y <= -4, z3.Not(p))),
        ("𝑥 ≠ 10²", x != 100),
        ("p -> q -> r", z3.Implies(p, z3.Implies(q, r))),
        ("p OR q And not r iff p", z3.Or(p, z3.And(q, z3.Not(r))) == p),
        ("not m = n", m != n),
        ("m = -7 div -2, n = -7 mod -2", z3.And(m == 4, n == 1)),
        ("2m mod 3 = mod(n,2)", (2 * m) % 3 == n % 2),
        ("x = if p then 1 else y + 2", x == z3.If(p, 1, y + 2)),
        ("if p\n then q\nr", z3.And(z3.Implies(p, q), r)),
        ("x +\n y <= 1\n and p\n-x <= 2", z3.And(x + y <= 1, p, -x <= 2)),
        ("x <= 3 /* a\nb */ y <= 2 // c\n// 2", z3.And(x <= 3, y <= 2)),
        ("p; x, y, m >= 0", z3.And(p, x >= 0, y >= 0, m >= 0)),
        ("distinct(m, n, 1)", z3.Distinct(m, n, 1)),
        ("prove p, q\nr\nprove: x > 0", z3.And(r, z3.Not(z3.And(p, q, x > 0)))),
        ("0 < " + "x + " * 99 + "x <= 1", z3.And(x > 0, 100 * x <= 1)),
    ],
)
def test_meaning(text, meaning):
    assert equivalent(formula(translated(DECLARATIONS + text)), meaning)


def infix(level, spellings, build, left, right):
    """Pairs of a text, with the parentheses that precedence needs and no more, and z3's term."""

    def join(first, spelling, second):
        texts = [
            text if own >= least else f"({text})" for (text, own, _), least in ((first, level), (second, level + 1))
        ]
        return f"{texts[0]} {spelling} {texts[1]}", level, build(first[2], second[2])

    return st.builds(join, left, st.sampled_from(spellings.split()), right)


def call(name, build, *operands):
    def join(*parts):
        return f"{name}({', '.join(part[0] for part in parts)})", 9, build(*(part[2] for part in parts))

    return st.builds(join, *operands)


def atoms(*terms):
    return st.sampled_from([(str(term), 9, term) for term in terms])


def sums(inner):
    return st.one_of(
        infix(6, "+", lambda a, b: a + b, inner, inner),
        infix(6, "- −", lambda a, b: a - b, inner, inner),
        infix(7, "* ·", lambda a, b: a * b, inner, FACTORS),
        call("abs", z3.Abs, inner),
        call("min", lambda a, b: z3.If(a < b, a, b), inner, inner),
        call("max", lambda a, b: z3.If(a < b, b, a), inner, inner),
        call("ite", z3.If, atoms(p), inner, inner),
    )


def divisions(inner):
    return infix(7, "div", lambda a, b: a / b, inner, FACTORS) | infix(7, "mod %", lambda a, b: a % b, inner, FACTORS)


def quotients(inner):
    return infix(7, "/", lambda a, b: (z3.ToReal(a) if a.is_int() else a) / b, inner, FACTORS)


def connectives(inner):
    return st.one_of(
        infix(1, "iff <-> ⇔", lambda a, b: a == b, inner, inner),
        infix(2, "or | ∨", z3.Or, inner, inner),
        infix(3, "xor", z3.Xor, inner, inner),
        infix(4, "and && ∧", z3.And, inner, inner),
        call("not", z3.Not, inner),
    )


FACTORS = atoms(z3.IntVal(2), z3.IntVal(-3))
INTEGERS = st.recursive(atoms(m, n) | FACTORS, lambda inner: sums(inner) | divisions(inner), max_leaves=3)
NUMBERS = st.recursive(atoms(x, y) | INTEGERS, lambda inner: sums(inner) | quotients(inner), max_leaves=3)
COMPARISONS = infix(5, "<= ≤", lambda a, b: a <= b, NUMBERS, NUMBERS) | infix(5, "!=", z3.Distinct, NUMBERS, NUMBERS)
FORMULAS = st.recursive(atoms(p, q) | COMPARISONS, connectives, max_leaves=3)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(FORMULAS, st.lists(st.integers(-9, 9), min_size=6, max_size=6))
def test_random_formulas_keep_their_value(example, values):
    text, _, meaning = example
    point = [(x, z3.Q(values[0], 2)), (y, z3.Q(values[1], 3)), (m, z3.IntVal(values[2])), (n, z3.IntVal(values[3]))]
    point += [(p, z3.BoolVal(values[4] > 0)), (q, z3.BoolVal(values[5] > 0))]
    assert z3.is_true(z3.simplify(z3.substitute(formula(translated(DECLARATIONS + text)) == meaning, *point)))


WORDS = "x f( g( ( ) ) , , 1 0 2.5 + - * / ^ mod < = != and not if then else int sort S prove a: abs( min( ; \n"


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(WORDS.split(" ")), max_size=7))
def test_any_text_gives_a_script_or_an_input_error(words):
    with contextlib.suppress(InputError):
        assert z3.is_bool(formula(translated(" ".join(words), "text")))


@pytest.mark.parametrize(
    ("text", "logic", "expected"),
    [
        ("x - y < 1, y - z < 1, z - x <= -1", "QF_LRA", "sat"),
        ("x - y < 1, y - z < 1, z - x <= -1\nint x, y, z", "QF_LIA", "unsat"),
        ("a = b, f(a) != f(b)", "QF_UF", "unsat"),
        ("p xor p", "QF_UF", "unsat"),
        ("k mod 2 = 0, 0 < k < 2", "QF_LIA", "unsat"),
        ("int k; 0 < k/2 < 0.5", "QF_LIRA", "unsat"),
        ("a <= b <= a; prove f(a) + 1 > f(b)", "QF_UFLRA", "unsat"),
        ("int f(int); 0 < k < 2; prove f(k) = f(1)", "QF_UFLIA", "unsat"),
        ("sort P\nP a, b\nbool likes(P, P)\nlikes(a,b)\nprove likes(b,a)", "QF_UF", "sat"),
        ("prove 0.1 + 0.2 = 0.3", "QF_LRA", "unsat"),
    ],
)
def test_sorts_and_logics(text, logic, expected):
    translation = translated(text)
    assert translation.script.startswith(f"(set-logic {logic})")
    assert answer(translation) == expected


def test_constraints_are_the_users_own():
    translation = translated("\nmy budget: 3x + # wood\n  2y <= 300, x > 0\nx < 1, y < 1\nprove goal: x < 2")
    assert [(each.label, each.text, each.line) for each in translation.constraints] == [
        ("my budget", "3x + 2y <= 300, x > 0", 2),
        ("line4", "x < 1", 4),
        ("line4_2", "y < 1", 4),
        ("goal", "not (x < 2)", 5),
    ]
    assert "(<= (+ (* 3.0 x) (* 2.0 y)) 300.0)" in translation.script
    assert translation.claim


def test_names_never_collide():
    translation = translated('x: x < x_2\n"a|b": abs < let\nline4 < α\'\nx > 0\nsort Object; Object o; o = o; u = v')
    assert translation.variables.items() >= {"x": "x", "x_2": "x_2", "abs_2": "abs", "α'": "α'"}.items()
    assert [constraint.name for constraint in translation.constraints][:4] == ["x_3", "a_b", "line3", "line4_2"]
    assert [constraint.label for constraint in translation.constraints][:2] == ["x", "a|b"]
    assert answer(translation) == "sat"


def test_inferences_are_noted():
    assert translated("int a\na + b = c mod 2").notes == [
        "undeclared, and used as integers: c",
        "undeclared, and taken to be real: b",
    ]


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("x + @<= 3", "expected a number, a name or '(', but found '<='"),
        ("x <= 3 @4", "expected an operator"),
        ("p\nx <=@", "the end of the file"),
        ("x <= 1@,5", "a comma inside a number"),
        ("max(x, 1@,5) = y", "a comma inside a number"),
        ("p\n2x @y < 3", "for a product of unknowns"),
        ("x@^0.5 < 1", "must be a whole number"),
        ("x@^-1 < 1", "must be a whole number"),
        ("x @/ (1 - 1) < 1", "division by zero"),
        ("real x\nx @mod 2 = 1", "needs integers"),
        ("int f(int); f(@0.5) = 1", "takes an integer"),
        ("@x + y", "expected a formula"),
        ("p and q\n@p + 1 < 2", "expected a number, but 'p' is a formula"),
        ("x => @3", "at least"),
        ("sort A, B; A a; B b; a = @b", "expected a term of sort A"),
        ("x < 1\n@x(y + 1) < 2", "a product reads x*(...)"),
        ("@abs(x, y) < 1", "takes 1 argument"),
        ("int x\nreal @x\nx < 1", "already declared on line 1"),
        ("a: p\n@a: q", "already used on line 1"),
        ("x: @int", "a declaration reads"),
        ("@(x < 1\ny < 2", "never closed"),
        ("x < 1@)", "closes nothing"),
        ("x < @$3", "unexpected character '$'"),
        ("@∀x: p", "never uses the variable"),
        ("0 <= x@, y <= 9", "ambiguous"),
        ("@(2) x <= 3", "ambiguous"),
        ("@3e1 + e1 < 2", "ambiguous"),
        ("y = x @// 2", "ambiguous"),
        ("x @<= 3 y >= 2", "one way"),
        ("x @!= y != z", "cannot be chained"),
        ("x < @1e999999999999999999999", "limit"),
        ("x < 9@^9^9", "limit"),
    ],
)
def test_errors_point_at_their_cause(marked, cause):
    before = marked.partition("@")[0].split("\n")
    with pytest.raises(InputError) as caught:
        translated(marked.replace("@", ""), "text")
    assert cause in caught.value.cause
    assert (caught.value.line, caught.value.column) == (len(before), len(before[-1]) + 1)
    assert caught.value.excerpt.startswith(before[-1])


def test_an_empty_file_has_no_answer():
    with pytest.raises(InputError, match="no constraint"):
        translated("int x # and nothing else")


@pytest.mark.parametrize(
    "text",
    [
        " + ".join(f"x{index}" for index in range(3000)) + " < 1",
        "(" * 3000 + "p" + ")" * 3000,
        "p -> " * 3000 + "q",
        "abs(" * 3000 + "x" + ")" * 3000 + " < 1",
        "0 < ite(" * 200 + "p" + ", x, y) <= 1" * 200,
        "x < 0." + "3" * 5000,
    ],
    ids=["sum", "parentheses", "implications", "abs", "chains", "digits"],
)
def test_the_script_grows_in_proportion(text):
    assert len(translated(text).script) < 20 * len(text)
