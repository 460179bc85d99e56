"""Answers that name an unsatisfiable core. The set is the student's; the solver proves what it is, and is checked."""

from __future__ import annotations

import re

from prover.grading.lines import SourceLine, is_remark, without_opening
from prover.grading.reasons import Names, read_reason
from prover.grading.task import Task
from prover.grading.verdict import Fault, Unclear, Unfinished, Wrong, cite

HEADING = re.compile(r"(?i)(?:(?:an?|the|my) )?(minimal )?(?:unsat(?:isfiable)? )?(core|mus)\b(?: is)?[:=\s]*")


def heading(lines: list[SourceLine], names: Names) -> re.Match[str] | None:
    """The words with which an answer says that it is a core."""
    found = (HEADING.match(without_opening(text)) for _, text in lines)
    return next((match for match in found if match and match[2] not in names.labels), None)


def members(task: Task, lines: list[SourceLine], names: Names) -> dict[int, int]:
    """The line on which each constraint is named, by its place."""
    places, named = task.places(), {}
    for number, text in lines:
        text = without_opening(text)
        text = text[match.end() :] if (match := heading([SourceLine(number, text)], names)) else text
        try:
            if not is_remark(text, names):
                reason = read_reason(text, names)
                for label in reason.cited:
                    if label not in places:
                        raise Wrong(f"there is no constraint {cite(label)}")
                    named[places[label]] = number
                if reason.weighted:
                    raise Unclear("a core is a list of labels, with commas between them")
        except Fault as fault:
            fault.line = number
            raise
    return named


def check_core(task: Task, named: dict[int, int], minimal: bool) -> str:
    """The certificate, if the constraints are a core."""
    places = sorted(named)
    if not places:
        raise Unfinished("name the constraints of the core")
    certificate = task.refute(places)
    if certificate is None:
        raise Wrong("these constraints can all hold together, so they are no core", max(named.values()))
    if not minimal and len(places) == len(task.constraints):
        raise Unfinished("to name every constraint is only to claim that the problem is unsatisfiable")
    if minimal and any(task.refute([each for each in places if each != place]) for place in places):
        raise Unfinished("these constraints contradict each other, but the core is not minimal: one of them can go")
    return task.verify(certificate, "unsat")
