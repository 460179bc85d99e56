"""Whatever is written as the evidence for a query, the verdict is the checker's on that very query."""

import pytest

from checker.replay import TURN
from prover.budget import Budget
from prover.certifying.background import CHUNK_BYTES
from prover.certifying.store import WORTH_FORKING_BYTES, CertificateStore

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


def test_a_line_may_be_longer_than_a_chunk_and_come_in_pieces(forking):
    evidence = CertificateStore(PROBLEM.ljust(WORTH_FORKING_BYTES), background=True)
    evidence.begin()
    for piece in (START, b";" + b"x" * 3 * CHUNK_BYTES, b"\nmo", b"del\n"):
        evidence.write(piece)
    assert evidence.verdict(Budget()) == "sat"
    evidence.close()


@pytest.mark.parametrize("place", [0, TURN])
def test_either_share_can_object(forking, place):
    steps = [b"define %d -1 : 1\n" % number for number in range(1, 2 * TURN)]
    steps[place] = b"define 999 1 : 1\n"
    evidence = CertificateStore(b"(assert false)(check-sat)", background=True)
    evidence.begin(large=True)
    evidence.write(b"".join([START, b"term 1 false\n", *steps, b"unsat 2\n"]))
    assert "(define 999)" in evidence.verdict(Budget())
    evidence.close()
