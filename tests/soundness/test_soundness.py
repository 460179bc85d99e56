"""A short seeded run of each kind of trial, and proof that the trials notice an unsound checker."""

from copy import copy

import pytest

from checker import operators, replay
from checker.extensions.arrays import Arrays
from checker.rules import RULES, context, rows
from checker.smtlib.script import Script
from tests.soundness import arrays, instances, products, word_instances
from tests.soundness.__main__ import accepted_among
from tests.soundness.judge import FalseAcceptance


@pytest.mark.parametrize("rule", instances.TRIALS | arrays.TRIALS | products.TRIALS | word_instances.TRIALS)
def test_every_accepted_instance_is_valid(rule):
    assert 5 < accepted_among(rule, 150) < 150


def test_models_are_evaluated_as_z3_does():
    assert 20 < accepted_among("model", 100) < 80


def test_scripts_are_read_as_z3_does():
    assert accepted_among("reader", 30) == 30


def test_no_slip_gets_another_answer_than_from_z3_and_cvc5():
    assert 100 < accepted_among("slips", 1000) < 500


def test_a_reader_that_keeps_popped_assertions_is_caught(monkeypatch):
    monkeypatch.setattr(Script, "_retract_above", lambda *_: None)
    with pytest.raises(FalseAcceptance):
        accepted_among("slips", 1000)


@pytest.mark.parametrize(
    ("trial", "method", "answer"), [("array schema", "defines", True), ("array model", "size", 99)]
)
def test_unsound_arrays_are_caught(monkeypatch, trial, method, answer):
    monkeypatch.setattr(Arrays, method, lambda *_: answer)
    with pytest.raises(FalseAcceptance):
        accepted_among(trial, 100)


def test_every_accepted_mutant_is_true():
    assert 10 < accepted_among("mutant", 2400) < 400


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_that_accepts_all_is_caught(monkeypatch, rule):
    monkeypatch.setitem(RULES, rule, lambda *_: None)
    with pytest.raises(FalseAcceptance):
        accepted_among(rule.decode(), 100)


def test_tightening_over_the_reals_is_caught(monkeypatch):
    def row_over_integers(terms, literal):
        integers = copy(terms)
        integers.sorts = [sort.replace("Real", "Int") for sort in terms.sorts]
        return rows.row(integers, literal)

    monkeypatch.setattr(context, "row", row_over_integers)
    with pytest.raises(FalseAcceptance):
        accepted_among("cycle", 1000)


def test_a_wrong_meaning_is_caught(monkeypatch):
    monkeypatch.setitem(operators.MEANINGS, "=>", lambda *parts: parts[-1] or not any(parts[:-1]))
    with pytest.raises(FalseAcceptance):
        accepted_among("model", 1000)


def test_a_closing_clause_that_is_not_examined_is_caught(monkeypatch):
    monkeypatch.setattr(replay.Replay, "refuted", lambda *_: replay.Verdict("unsat", {}, {}))
    with pytest.raises(FalseAcceptance):
        accepted_among("mutant", 1000)
