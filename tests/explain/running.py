"""Explanations of problems given as text."""

from prover.explain.explanation import Detail
from prover.explain.pipeline import Request, explain
from prover.formats.source import from_bytes
from prover.problems import problem_of
from prover.solving.options import Options
from tests.explain.worked import WORKED


def explained(text, method="auto", trace=False, choices=(), query=None, certificate=None, **detail):
    request = Request(Options(method), Detail(**detail), query, trace, list(choices))
    lines = certificate.encode().splitlines() if certificate else None
    return explain(problem_of(from_bytes(text.encode())), request, lines)


def words(explanation):
    """Its text with single spaces, so that a test does not depend on the width of columns."""
    return " ".join(explanation.text().split())


def proof_of(name, **choices):
    return words(explained(WORKED[name][0], **choices))


def assert_in_order(text, *parts):
    for part in parts:
        assert part in text
        text = text.partition(part)[2]
