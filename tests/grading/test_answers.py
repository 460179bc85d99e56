"""The answers in answers.txt get the grade and the feedback that stand beside them."""

import re
from io import BytesIO
from pathlib import Path

import pytest

from prover import grade
from prover.certifying.checking import audit
from prover.formats.source import from_bytes
from prover.formats.translation import translate
from tests.oracle import EXAMPLES


def cases():
    for section in re.split(r"^==", Path(__file__).with_name("answers.txt").read_text("utf-8"), flags=re.M)[1:]:
        heading, *answers = re.split(r"^-- ", section, flags=re.M)
        name, _, text = heading.partition("\n")
        problem = (EXAMPLES / name.strip()).read_text() if name else text
        for answer in answers:
            status, line, words, written = re.fullmatch(r"(\w+) ?(\d*):? ?(.*)\n((?s:.*))", answer).groups()
            yield pytest.param(problem, written, status, int(line) if line else None, words, id=written[:40])


@pytest.mark.parametrize(("problem", "answer", "status", "line", "words"), list(cases()))
def test_answer(problem, answer, status, line, words):
    result = grade(problem, answer, hint=True)
    assert (result.status, result.line) == (status, line), f"{answer}\n{result}"
    assert words in result.message, f"{answer}\n{result}"
    assert bool(result.hint) != result.correct
    if result.correct:
        source = from_bytes(problem.encode())
        checked = translate(source).script if source.language == "text" else problem
        report = audit(checked.encode(), BytesIO(result.certificate.encode()))
        assert [verdict.answer for verdict in report.verdicts] == ["sat" if result.kind == "model" else "unsat"]
