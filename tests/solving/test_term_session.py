"""A session that is given terms tells the checker the same problem by itself."""

import io
from fractions import Fraction

import pytest

from checker.audit import check
from prover.errors import InputError
from prover.solving.optimisation.objective import Preference
from prover.solving.options import Options
from prover.solving.term_session import TermSession
from prover.terms.model import Model
from prover.terms.operators import ADD, LESS_EQUAL
from prover.terms.symbols import INT, REAL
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


def test_a_number_that_no_decimal_spells_reaches_the_checker():
    session = TermSession(Options())
    terms = session.terms
    y = terms.apply(terms.function("y", (), REAL), ())
    session.add(terms.make(LESS_EQUAL, (terms.number(Fraction(-1, 3)), y)))
    session.prefer(Preference("minimize", terms.make(ADD, (y, terms.number(Fraction(1, 7)))), "cost"))
    best, none = session.check(), session.check([terms.make(LESS_EQUAL, (y, terms.number(Fraction(-2, 3))))])
    assert (best.checked, best.optimum.values, none.checked, none.answer) == (True, [Fraction(-4, 21)], True, "unsat")


def test_what_assertions_share_is_not_spelt_again_and_again():
    session = TermSession(Options())
    terms = session.terms
    chain = [terms.apply(terms.function("x", (), INT), ())]
    for number in range(200):
        chain.append(terms.make(ADD, (chain[-1], terms.number(number))))
    for link in [*chain, *reversed(chain)]:
        session.add(terms.make(LESS_EQUAL, (chain[0], link)))
    outcome = session.check([terms.make(LESS_EQUAL, (chain[-1], chain[-2]))])
    assert (outcome.answer, outcome.checked) == ("unsat", True)
    assert len(session.certificate.problem()) < 200 * len(chain)
