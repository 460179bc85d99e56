"""Instalments that are written during the search change neither the search nor the answer, and can be taken back."""

import io
import os
import random
from itertools import combinations

import pytest

from checker.audit import check
from prover.budget import GaveUp
from prover.certifying import overlap
from prover.certifying.store import CertificateStore
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving import session
from prover.solving.options import Options
from tests.benchmarks.families import circuit_equivalence, random_3sat, timed_system
from tests.oracle import solve

pytestmark = pytest.mark.usefixtures("forking", "often")

MULTIPLIER = next(circuit_equivalence(4, random.Random(0)))[1]
SAFE = next(timed_system(2, random.Random(0)))[1]
_, UNSATISFIABLE, SATISFIABLE = (text for _, text, _ in random_3sat(100, random.Random(0)))
SIX = "abcdef"
# The proofs of their lemmas make terms that the search does not have.
PIGEONS = "".join(
    [
        "(declare-sort U 0)(declare-fun g (U) U)(declare-fun h (U) U)",
        *[f"(declare-const {name} U)(declare-const {name}{name} U)" for name in SIX],
        *[f"(assert (or {' '.join(f'(= {name} {hole}{hole})' for hole in SIX[1:])}))" for name in SIX],
        *[f"(assert (not (= (h (g {a})) (h (g {b})))))" for a, b in combinations(SIX, 2)],
        "(check-sat)",
    ]
)
BRANCHES = "".join(
    [
        *[f"(declare-const {name} Real)(declare-const p{name} Bool)" for name in SIX],
        *[f"(assert (<= 0 (ite p{name} (- {name} 1) (* 2 {name})) 4.5))" for name in SIX],
        *[f"(assert (>= (abs (- {a} {b})) 1.2))" for a, b in combinations(SIX, 2)],
        "(check-sat)",
    ]
)
WORDS = """(declare-const x (_ BitVec 6))(declare-const y (_ BitVec 6))
(assert (= (bvmul ((_ zero_extend 6) x) ((_ zero_extend 6) y)) (_ bv1021 12)))(check-sat)"""


@pytest.fixture
def often(monkeypatch):
    monkeypatch.setattr(session, "CONFLICTS_BEFORE_OVERLAP", 0)
    monkeypatch.setattr(session, "STEPS_BETWEEN_VISITS", 5)
    monkeypatch.setattr(overlap, "LEAST_GROWTH", 300)
    monkeypatch.setattr(overlap, "GROWTH", 4)


def overlapped(text):
    """The outcome, and the certificate, which must verify by itself unless it is rejected."""
    with Run(problem_of(from_bytes(text.encode())), Options(), background=True) as run:
        (outcome,) = run.solve()
        certificate = run.certificate.text()
    audit = check(text.encode(), io.BytesIO(certificate.encode()))
    assert outcome.rejected or [verdict.answer for verdict in audit.verdicts] == [outcome.answer]
    return outcome, certificate


@pytest.mark.parametrize("text", [MULTIPLIER, SAFE, PIGEONS, BRANCHES, WORDS], ids=range(5))
def test_a_refutation_in_instalments_is_checked_and_repeatable(text):
    (alone,), whole = solve(text)
    outcome, certificate = overlapped(text)
    assert (outcome.answer, outcome.checked) == ("unsat", True)
    assert outcome.statistics["proof_instalments"] > 0
    assert outcome.statistics["propagations"] == alone.statistics["propagations"]
    assert len(certificate) < 1.5 * len(whole)
    assert overlapped(text)[1] == certificate


def count_instalments(monkeypatch, then=lambda count: None):
    begun = []

    def begin(self, solver, begin=overlap.Overlap._begin_instalment):
        begun.append(solver)
        then(len(begun))
        begin(self, solver)

    monkeypatch.setattr(overlap.Overlap, "_begin_instalment", begin)
    return begun


def test_a_model_has_none_of_the_instalments(monkeypatch):
    begun = count_instalments(monkeypatch)
    outcome, certificate = overlapped(SATISFIABLE)
    assert begun
    assert (outcome.answer, outcome.checked, certificate) == ("sat", True, solve(SATISFIABLE)[1])


def test_giving_up_leaves_just_unknown(monkeypatch):
    def give_up(count):
        if count == 3:
            raise GaveUp("enough")

    count_instalments(monkeypatch, give_up)
    outcome, certificate = overlapped(MULTIPLIER)
    assert (outcome.reason, certificate) == ("enough", "refute-certificate 1\nquery 1\nunknown\n")


def test_after_a_snapshot_has_died_the_refutation_is_written_whole(monkeypatch):
    prover, begun = os.getpid(), count_instalments(monkeypatch)

    def write(self, data, write=CertificateStore.write):
        if os.getpid() != prover and len(begun) == 2:
            os._exit(1)
        return write(self, data)

    monkeypatch.setattr(CertificateStore, "write", write)
    outcome, certificate = overlapped(MULTIPLIER)
    assert (outcome.checked, certificate) == (True, solve(MULTIPLIER)[1])


@pytest.mark.parametrize(("text", "answer"), [(UNSATISFIABLE, "unknown"), (SATISFIABLE, "sat")], ids=["unsat", "sat"])
def test_a_wrong_instalment_counts_exactly_if_it_stands(monkeypatch, text, answer):
    prover = os.getpid()

    def write(self, data, write=CertificateStore.write):
        return write(self, data if os.getpid() == prover else data + b"resolve 999999 : 999998\n")

    monkeypatch.setattr(CertificateStore, "write", write)
    outcome, _ = overlapped(text)
    assert (outcome.answer, outcome.rejected) == (answer, answer == "unknown")


def test_named_assertions_get_no_instalments(monkeypatch):
    begun = count_instalments(monkeypatch)
    assert overlapped("(assert (! true :named spare))" + PIGEONS)[0].checked
    assert not begun
