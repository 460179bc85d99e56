"""Whatever is written as the evidence for a query, the verdict is the checker's on that very query."""

import pytest

from prover.budget import Budget
from prover.certifying.background import BackgroundChecker
from prover.certifying.store import WORTH_FORKING_BYTES, CertificateStore
from prover.solving.options import Options
from prover.solving.session import Session

PROBLEM = b"(check-sat)(check-sat-assuming (false))(check-sat)"
START = b"refute-certificate 1\nquery 1\n"
SECOND = b"query 2\nterm 1 false\ndefine 1 -1 : 1\nunsat 1\n"


def verdicts(*sections, background=False):
    """None in place of a verdict that is never asked for, as after a time limit."""
    evidence, found = CertificateStore(PROBLEM, background=background), []
    try:
        for text, asked in sections:
            evidence.begin()
            evidence.write(text)
            found.append(evidence.verdict(Budget()) if asked else None)
            evidence.end()
            evidence.end()
    finally:
        evidence.close()
    return found


@pytest.mark.parametrize("background", [False, True])
@pytest.mark.parametrize("closing", [b"unknown\n", b"model\n"])
def test_a_smuggled_section_does_not_answer_the_query_before_it(background, closing):
    assert verdicts((START + closing + SECOND, True), background=background) != ["unsat"]


def test_evidence_that_goes_on_after_its_section_is_rejected():
    assert verdicts((START + b"model\nmodel\n", True))[0].startswith("rejected")


def test_a_replay_that_catches_up_counts_the_queries():
    assert verdicts((START + b"unknown\n", False), (SECOND, True)) == [None, "unsat"]
    _, verdict = verdicts((START + b"unknown\n" + SECOND, False), (b"query 3\nmodel\n", True))
    assert verdict.startswith("rejected")


def test_waiting_for_the_checker_counts_as_checking(monkeypatch):
    clock = [0.0]

    def slow_write(self, data, write=BackgroundChecker.write):
        clock[0] += 7
        write(self, data)

    monkeypatch.setattr(BackgroundChecker, "write", slow_write)
    monkeypatch.setattr("prover.certifying.background.is_available", lambda: True)
    for module in ("certifying.store", "solving.session"):
        monkeypatch.setattr(f"prover.{module}.perf_counter", lambda: clock[0])
    store = CertificateStore(b"(check-sat)".ljust(WORTH_FORKING_BYTES), background=True)
    outcome = Session(Options(), store).check()
    store.close()
    assert outcome.checked
    assert (outcome.statistics["write_seconds"], outcome.statistics["check_seconds"]) == (0, 7)
