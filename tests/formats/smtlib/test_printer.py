"""Printed terms read back as themselves, and z3 takes printed models."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prover.formats.smtlib.printer import format_declarations, format_term, format_value, functions_in
from prover.terms.symbols import INT, REAL
from prover.terms.table import Terms
from tests.formats.smtlib.running import assertions, responses
from tests.oracle import z3_answers

DECLARATIONS = "(declare-const ?t1 Int)(declare-const |a b| Real)(declare-fun g (Real Int) Real)(declare-const p Bool)"
LEAVES = st.sampled_from(["?t1", "|a b|", "3", "-2", "0.125", "-1.5", "(/ 1 3)", "(- 4)"])
SHAPES = [
    *("(+ {0} {1})", "(- {0})", "(* 2 {0})", "(to_real (to_int {0}))", "(g {0} (mod (to_int {1}) 3))"),
    *("(ite (and p (< {0} {1})) {0} 1)", "(let ((s {0})) (+ s s {1}))", "(/ {0} 4)"),
]
NUMBERS = st.recursive(LEAVES, lambda inner: st.builds(str.format, st.sampled_from(SHAPES), inner, inner), max_leaves=8)


@given(NUMBERS, NUMBERS)
def test_round_trip(left, right):
    terms = Terms()
    [term] = assertions(f"{DECLARATIONS}(assert (<= {left} {right}))", terms)
    declarations = "".join(format_declarations(functions_in([term])))
    assert assertions(f"{declarations}(assert {format_term(term)})", terms) == [term]
    differ = f"(distinct {format_term(term)} {format_term(term, coerce=True)})"
    assert z3_answers(f"{declarations}(assert {differ})(check-sat)") == ["unsat"]


def test_coercion_keeps_to_the_standard():
    [term] = assertions(f"{DECLARATIONS}(assert (< |a b| (+ ?t1 -2 (ite p 1 0))))")
    assert format_term(term, coerce=True) == "(< |a b| (+ (to_real ?t1) (- 2.0) (ite p 1.0 0.0)))"


def test_a_shared_term_is_printed_once():
    lets = "".join(f"(let ((s{k + 1} (+ s{k} s{k}))) " for k in range(200))
    [term] = assertions(f"(declare-const s0 Int)(assert {lets}(< s200 0){')' * 200})")
    assert format_term(term).count("+") == 200


@pytest.mark.parametrize(
    ("value", "sort", "text"),
    [(-3, INT, "(- 3)"), (3, REAL, "3.0"), (Fraction(-1, 3), REAL, "(- (/ 1.0 3.0))"), (0, INT, "0")],
)
def test_values(value, sort, text):
    assert format_value(value, sort) == text


def test_z3_confirms_a_printed_model():
    claim = "(and p (< (g |a b| ?t1) (g 0.5 2) (- 1)) (< 0 (* 3 |a b|) 1) (< ?t1 (- 5)))"
    answer, opening, *definitions, closing = responses(f"{DECLARATIONS}(assert {claim})(check-sat)(get-model)")
    assert (answer, opening, len(definitions), closing) == ("sat", "(", 4, ")")
    assert z3_answers(f"{''.join(definitions)}(assert (not {claim}))(check-sat)") == ["unsat"]
