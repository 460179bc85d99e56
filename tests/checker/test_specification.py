"""The example in the specification is a valid certificate for its problem."""

from tests.checker.writing import outcome
from tests.manual import blocks


def test_the_example_verifies():
    problem, certificate = (blocks("docs/certificate.md", kind)[0] for kind in ("smt2", "certificate"))
    assert outcome(problem, certificate) == "unsat"
    assert "has not declared" in outcome(problem.replace("Int", "Real"), certificate)


def test_the_example_of_version_2_verifies():
    problem, certificate = (blocks("docs/version-2.md", kind)[0] for kind in ("smt2", "certificate"))
    assert outcome(problem, certificate) == "unsat"
    assert "same declared function" in outcome(problem, certificate.replace("certificate 2", "certificate 1"))


def test_the_example_of_an_optimum_verifies():
    problem = next(each for each in blocks("docs/version-2.md", "smt2") if "(minimize" in each)
    certificate = next(each for each in blocks("docs/version-2.md", "certificate") if "optimal" in each)
    assert outcome(problem, certificate) == "optimal 3"


def test_the_example_of_arrays_verifies():
    problem = next(each for each in blocks("docs/version-2.md", "smt2") if "(store" in each)
    certificate = next(each for each in blocks("docs/version-2.md", "certificate") if "store" in each)
    assert outcome(problem, certificate) == "unsat"


def test_the_example_of_bit_vectors_verifies():
    problem = next(each for each in blocks("docs/version-2.md", "smt2") if "(bvand" in each)
    certificate = next(each for each in blocks("docs/version-2.md", "certificate") if "bvand" in each)
    assert outcome(problem, certificate) == "unsat"


def test_the_example_of_products_verifies():
    problem = next(each for each in blocks("docs/version-2.md", "smt2") if "(* x y)" in each)
    certificate = next(each for each in blocks("docs/version-2.md", "certificate") if "multiply" in each)
    assert outcome(problem, certificate) == "unsat"


def test_the_example_of_quantifiers_verifies():
    problem = next(each for each in blocks("docs/version-2.md", "smt2") if "(forall" in each)
    certificate = next(each for each in blocks("docs/version-2.md", "certificate") if "witness" in each)
    assert outcome(problem, certificate) == "unsat"
