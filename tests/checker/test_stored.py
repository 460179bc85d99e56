"""Certificates which every later checker must verify. They are never rewritten."""

from collections import Counter
from pathlib import Path

from checker.rules import RULES
from tests.checker.writing import audit

STORED = Path(__file__).parent / "stored"
ANSWERS = {
    "schedule": ["unsat", "sat"],
    "scopes": ["unsat", "sat", "unsat", "sat"],
    "array-models": ["sat", "sat"],
    "word-models": ["sat"],
    "products": ["unsat", "unsat"],
    "quotients": ["sat", "unsat"],
    "dialect": ["sat", "unsat"],
    "model": ["sat"],
    "quantified-model": ["sat"],
    "optimum": ["optimal 14 0"],
    "no-optimum": ["unattained 2", "unbounded"],
    "soft": ["optimal 2"],
    "assignment": ["sat"],
}


def test_the_stored_certificates_verify_and_cover_every_rule():
    steps = Counter()
    for problem in sorted([*STORED.glob("*.smt2"), *STORED.glob("*.cnf")]):
        result = audit(problem.read_bytes(), problem.with_suffix(".cert").read_bytes())
        assert result.failure is None, problem.name
        assert [verdict.answer for verdict in result.verdicts] == ANSWERS.get(problem.stem, ["unsat"])
        steps += result.steps
    assert set(steps) == {"assume", "gate", "instance", "multiply", "polynomial", *(rule.decode() for rule in RULES)}
