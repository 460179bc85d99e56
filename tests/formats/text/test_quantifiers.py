"""Quantifiers in the plain-text notation."""

import re

import pytest

from prover.errors import InputError
from prover.formats.source import from_bytes
from prover.formats.translation import translate

ALL_P = "(forall ((x Object)) (P x))"
RULE = "(forall ((x Object)) (=> (P x) (Q x)))"


def translated(text):
    return translate(from_bytes(text.encode(), format="text"))


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        *[(f"{head} P(x) -> Q(x)", RULE) for head in ("forall x:", "forall x.", "∀x.", "∀x,", "For all x,", "∀ x :")],
        ("∀x (P(x) → Q(x))", RULE),
        ("∀x(P(x) → Q(x))", RULE),
        ("∀x.P(x)", ALL_P),
        ("(1) ∀x P(x)", ALL_P),
        ("rule: forall x:\n  P(x) ->\n  Q(x)", RULE),
        (r"$\forall x\, (P(x) \to Q(x))$", RULE),
        ("∀x P(x) → q", f"(=> {ALL_P} q)"),
        ("∀x P(x) ∧ ∃x ¬Q(x)", f"(and {ALL_P} (exists ((x Object)) (not (Q x))))"),
        ("not forall x: P(x) -> Q(x)", f"(not {RULE})"),
        ("q and for every x: P(x) -> Q(x)", f"(and q {RULE})"),
        ("∀x∃y R(x, y)", "(forall ((x Object)) (exists ((y Object)) (R x y)))"),
        *[
            (f"{head} R(x, y)", "(forall ((x Object) (y Object)) (R x y))")
            for head in ("∀x,y", "forall x y:", "∀x, y:")
        ],
        *[
            (f"{head} x < y", "(exists ((x Int) (y Int)) (< x y))")
            for head in ("exists int x, y:", "∃x, y ∈ ℤ.", "there exist integers x, y such that", "exists x y: int.")
        ],
        ("forall int i, real r: i < r", "(forall ((i Int) (r Real)) (< (to_real i) r))"),
        ("forall x, x > 0", "(forall ((x Real)) (> x 0.0))"),
        ("forall nat n: n > 1 or n < 5", "(forall ((n Int)) (=> (>= n 0) (or (> n 1) (< n 5))))"),
        ("∃n ∈ ℕ: n < 1", "(exists ((n Int)) (and (>= n 0) (< n 1)))"),
        ("int f(int)\nforall n: f(n) > n", "(forall ((n Int)) (> (f n) n))"),
        ("sort Cat\nforall Cat c: P(c)", "(forall ((c Cat)) (P c))"),
        ("forall b: b or not b", "(forall ((b Bool)) (or b (not b)))"),
        ("int x\nx > 0 and exists real x: x < 0", "(and (> x 0) (exists ((x_2 Real)) (< x_2 0.0)))"),
        ("forall int x: x > 0 or exists bool x: x", "(forall ((x Int)) (or (> x 0) (exists ((x Bool)) x)))"),
    ],
)
def test_the_reading(text, formula):
    translation = translated(text)
    assert re.findall(r"\(assert \(! (.*) :named", translation.script) == [formula]
    assert not translation.warnings and "QF_" not in translation.script


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("∀x P(x) → Q(@x)", "beyond the reach of its quantifier"),
        ("@∀xP(x)", "never uses the variable 'xP'"),
        ("forall x@ > 0: f(x) > 0", "goes into the body"),
        ("∀x@ ∈ {1, 2}: x > 0", "goes into the body"),
        ("forall f: @f(f)", "takes no arguments"),
        ("forall x: @x + 1", "expected a formula"),
        ("∀@(x)", "the name of a new variable"),
    ],
)
def test_a_mistake_is_named_at_its_place(text, cause):
    with pytest.raises(InputError, match=cause) as raised:
        translated(text.replace("@", ""))
    assert raised.value.column == text.index("@") + 1


def test_a_label_may_hold_the_same_words():
    assert translated("cost for each unit: x > 0").constraints[0].label == "cost for each unit"


def test_a_variable_that_is_taken_to_be_real_is_noted():
    assert translated("forall n: n * 2 != 1").notes == ["undeclared, and taken to be real: n"]
