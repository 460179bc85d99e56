"""Grading an answer, from Python."""

from __future__ import annotations

import os

from prover.budget import GaveUp
from prover.errors import InputError
from prover.formats.source import Source, from_bytes, load
from prover.grading.grader import SECONDS, grade_answer, read_kinds
from prover.grading.verdict import Grade
from prover.problems import problem_of

__all__ = ["Grade", "grade"]


def grade(
    problem: str | os.PathLike[str],
    answer: str | os.PathLike[str],
    *,
    accept: str | None = None,
    hint: bool = False,
    timeout: float = SECONDS,
) -> Grade:
    """Grade a model, a proof or a core. A string is the text itself, and a path names a file."""
    try:
        kinds = () if accept is None else read_kinds(accept)
        return grade_answer(problem_of(_source(problem)), _source(answer, "text").text, kinds, hint, timeout)
    except InputError as error:
        raise ValueError(str(error)) from None
    except GaveUp as limit:
        raise TimeoutError(str(limit)) from None


def _source(given: str | os.PathLike[str], format: str | None = None) -> Source:
    if isinstance(given, str):
        return from_bytes(given.encode(errors="replace"), "", format)
    return load(os.fspath(given), format)
