"""The example in the specification is a valid certificate for its problem."""

from tests.checker.writing import outcome
from tests.manual import blocks


def test_the_example_verifies():
    problem, certificate = (blocks("docs/certificate.md", kind)[0] for kind in ("smt2", "certificate"))
    assert outcome(problem, certificate) == "unsat"
    assert "has not declared" in outcome(problem.replace("Int", "Real"), certificate)
