"""What a session keeps from query to query, and how it recovers."""

import gc
import io
import signal
import threading

import psutil
import pytest

from checker.audit import check
from prover.budget import GaveUp
from prover.certifying import background, store
from prover.certifying.store import CertificateStore
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.frontend.script import Script
from prover.problems import problem_of
from prover.solving import session, strategy
from prover.solving.context import Context
from prover.solving.options import Options
from tests.oracle import solve, solve_script

XYZ = "(declare-const x Int)(declare-const y Int)(declare-const z Int)(declare-fun f (Int) Int)"


def test_the_procedures_change_as_the_assertions_demand():
    script = XYZ + (
        "(assert (< x y))(check-sat)(assert (= (+ x y) (* 2 z)))(check-sat)"
        "(assert (distinct (f (+ x 1)) (f z)))(check-sat)(assert (< (- y x) 3))(check-sat)"
    )
    assert solve_script(script) == ["sat", "sat", "sat", "unsat"]


def test_a_refutation_does_not_survive_a_reset():
    once = "(declare-const p Bool)(assert p)(assert (not p))(check-sat)(reset-assertions)"
    assert solve_script(once + "(check-sat)" + once) == ["unsat", "sat", "unsat"]


def test_a_core_can_be_read_after_later_queries():
    script = XYZ + "(assert (! (> x 0) :named a))(assert (! (> y 0) :named b))"
    script += "".join(f"(push 1)(assert (! (< {v} 0) :named {v}{v}))(check-sat)(pop 1)" for v in "xy")
    assert [[each.name for each in outcome.core()[0]] for outcome in solve(script)[0]] == [["a", "xx"], ["b", "yy"]]


def test_a_brief_script_keeps_only_the_latest_model():
    out = io.StringIO()
    text = XYZ + "(assert (= x 1))(check-sat)(assert (= y 2))(check-sat)(get-value (y))"
    with Run(problem_of(from_bytes(text.encode())), Options()) as run:
        outcomes = run.solve(out, brief=True)
    assert [(outcome.checked, outcome.model is None) for outcome in outcomes] == [(True, True), (True, False)]
    assert out.getvalue().split() == ["sat", "sat", "((y", "2))"]


@pytest.mark.parametrize("interruption", [KeyboardInterrupt(), GaveUp("timeout")])
@pytest.mark.parametrize(
    "place", [(session.Session, "_decide"), (CertificateStore, "flush"), (CertificateStore, "_lines")]
)
def test_an_interrupted_query_leaves_the_session_usable(monkeypatch, place, interruption):
    def interrupt(*_):
        monkeypatch.undo()
        raise interruption

    current = session.Session(Options(), CertificateStore())
    script = Script(current, io.StringIO(), interactive=True)
    script.reader.feed(XYZ + "(assert (< x y))(check-sat)")
    script.resume()
    monkeypatch.setattr(*place, interrupt)
    script.reader.feed("(assert (< y x))(check-sat)")
    if isinstance(interruption, GaveUp):
        script.resume()
        assert script.outcomes[-1].reason == "timeout"
    else:
        with pytest.raises(KeyboardInterrupt):
            script.resume()
    script.run_text("(check-sat)")
    assert (script.outcomes[-1].answer, script.outcomes[-1].checked) == ("unsat", True)
    assert check(current.certificate.problem(), io.BytesIO(current.certificate.text().encode())).failure is None


@pytest.fixture(params=[signal.SIG_DFL, signal.SIG_IGN])
def child_signal(request):
    """A caller may have left SIGCHLD ignored, and then there is no child to wait for."""
    before = signal.signal(signal.SIGCHLD, request.param)
    yield
    signal.signal(signal.SIGCHLD, before)


def test_a_certificate_that_spills_to_disk_and_is_checked_in_shares(monkeypatch, child_signal):
    text = "".join(f"{a} {b} {c} 0\n" for a in (1, -1) for b in (2, -2) for c in (3, -3))
    expected = solve("p cnf 3 8\n" + text)[1]
    monkeypatch.setattr(store, "IN_MEMORY_BYTES", 10)
    monkeypatch.setattr(session, "MANY_CONFLICTS", -1)
    monkeypatch.setattr(background, "is_available", lambda: True)  # the tests of clusters leave idle threads behind
    earlier = psutil.Process().children(recursive=True)
    with Run(problem_of(from_bytes(b"p cnf 3 8\n" + text.encode())), Options(), background=True) as run:
        assert [(outcome.answer, outcome.checked) for outcome in run.solve()] == [("unsat", True)]
        assert run.certificate.text() == expected
        checker = run.certificate._background._fork.child
        assert {each.pid for each in psutil.Process().children(recursive=True) if each not in earlier} <= {checker}


def test_the_checker_is_not_forked_beside_another_thread():
    finished = threading.Event()
    other = threading.Thread(target=finished.wait)
    other.start()
    try:
        assert not background.is_available()
    finally:
        finished.set()
        other.join()


def test_many_small_queries_leave_neither_a_large_search_nor_garbage(monkeypatch):
    def contexts():
        return sum(isinstance(each, Context) for each in gc.get_objects())

    monkeypatch.setattr(strategy, "LITTLE_GARBAGE", 150)
    queries = "".join(f"(push 1)(assert (< x (- {bound})))(check-sat)(pop 1)" for bound in range(700))
    gc.disable()
    try:
        gc.collect()
        before = contexts()
        with Run(problem_of(from_bytes((XYZ + queries).encode(), "many.smt2")), Options()) as run:
            assert all(outcome.checked for outcome in run.solve(brief=True))
            assert len(run.session.search.solver.atoms) < 150
            assert contexts() <= before + 4
    finally:
        gc.enable()
