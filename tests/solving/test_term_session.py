"""A session that is given terms tells the checker the same problem by itself."""

import io

import pytest

from checker.audit import check
from prover.errors import InputError
from prover.solving.options import Options
from prover.solving.term_session import TermSession
from prover.terms.model import Model
from tests.formats.smtlib.running import assertions

SYMBOLS = "(declare-sort U 0)(declare-const x Int)(declare-fun f (Int) U)(declare-const u U)(declare-const p Bool)"


def terms_of(session, *formulas):
    return assertions(SYMBOLS + "".join(f"(assert {formula})" for formula in formulas), session.terms)


def replayed(session):
    audit = check(session.certificate.problem(), io.BytesIO(session.certificate.text().encode()))
    assert audit.failure is None
    return [verdict.answer for verdict in audit.verdicts]


def test_scopes_assumptions_and_resets_reach_the_checker():
    session = TermSession(Options())
    one, apart, equal = terms_of(session, "(= x 1)", "(distinct (f x) u)", "(= (f 1) u)")
    session.add(one)
    session.push()
    session.add(apart)
    outcomes = [session.check(), session.check([equal])]
    session.pop()
    outcomes.append(session.check([equal]))
    session.reset()
    outcomes.append(session.check([apart, equal]))
    assert all(outcome.checked for outcome in outcomes)
    assert [outcome.answer for outcome in outcomes] == replayed(session) == ["sat", "unsat", "sat", "sat"]


def test_unchecked_searches_leave_no_section():
    session = TermSession(Options())
    floor, *ceilings = terms_of(session, "(>= (* 2 x) 5)", "(< x 9)", "(< x 4)", "(< x 3)")
    session.add(floor)
    assert [isinstance(session.decide([ceiling]), Model) for ceiling in ceilings] == [True, True, False]
    assert session.check(ceilings[-1:], last=True).checked
    assert replayed(session) == ["unsat"]


def test_a_refused_query_is_taken_back():
    session = TermSession(Options("bdd"))
    number, proposition = terms_of(session, "(< x 1)", "p")
    with pytest.raises(InputError):
        session.check([number])
    assert session.check([proposition]).checked
    assert replayed(session) == ["sat"]


def test_the_checker_reads_the_users_words_for_a_defined_term():
    session = TermSession(Options())
    (misread,) = terms_of(session, "(< x x)")
    session.define([SYMBOLS, "(define-fun written () Bool (<= x x))"], {misread: "written"})
    assert session.check([misread]).rejected
