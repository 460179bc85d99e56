"""The example in the specification is a valid certificate for its problem."""

import re
from pathlib import Path

from tests.checker.writing import outcome


def test_the_example_verifies():
    page = (Path(__file__).parents[2] / "docs/certificate.md").read_text("utf-8")
    problem, certificate = (re.search(f"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("smt2", "certificate"))
    assert outcome(problem, certificate) == "unsat"
    assert "has not declared" in outcome(problem.replace("Int", "Real"), certificate)
