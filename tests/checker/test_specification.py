"""Each example in the specification is a valid certificate for its problem."""

from tests.checker.writing import outcome
from tests.manual import blocks


def test_the_example_verifies():
    problem, certificate = (blocks("docs/certificate.md", kind)[0] for kind in ("smt2", "certificate"))
    assert outcome(problem, certificate) == "unsat"
    assert "has not declared" in outcome(problem.replace("Int", "Real"), certificate)


def test_the_first_example_of_version_2_needs_that_version():
    problem, certificate = (blocks("docs/version-2.md", kind)[0] for kind in ("smt2", "certificate"))
    assert "same declared function" in outcome(problem, certificate.replace("certificate 2", "certificate 1"))


def test_every_example_of_version_2_verifies():
    examples = zip(blocks("docs/version-2.md", "smt2"), blocks("docs/version-2.md", "certificate"), strict=True)
    assert [outcome(*example) for example in examples] == ["unsat"] * 5 + ["optimal 3"]
