"""Tells which kind of answer a text is, has it judged, and asks the checker."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from prover.errors import InputError
from prover.frontend.run import Problem
from prover.grading import cores, hints
from prover.grading.lines import is_remark, verdict_of, without_opening, written_lines
from prover.grading.models import Values, entries_of
from prover.grading.proofs import Proof
from prover.grading.reasons import Names
from prover.grading.task import Task
from prover.grading.verdict import Fault, Grade, Unfinished, Wrong

KINDS = ("model", "proof", "core", "minimal-core")
DIRECTIVE = re.compile(r"(?im)^\s*(?:#|//|;|\\|\*|c\s)\s*accept:(.*)$")
SECONDS = 60  # for each call of the solver


def read_kinds(text: str) -> list[str]:
    """The kinds of answer in a list such as `model, proof`."""
    kinds = ["-".join(each.lower().split()) for each in re.split(r",|\bor\b", text)]
    for kind in kinds:
        if kind not in KINDS:
            raise InputError(f"'{kind}' is no kind of answer: choose from {', '.join(KINDS)}")
    return kinds


def grade_answer(
    problem: Problem, answer: str, accept: Collection[str] = (), hint: bool = False, timeout: float = SECONDS
) -> Grade:
    """`accept` lists the kinds of answer that count. By default the problem's comment says, or else all do."""
    if not accept and (directive := DIRECTIVE.search(problem.source.text)):
        try:
            accept = read_kinds(directive[1])
        except InputError as error:
            raise problem.source.error(error.cause, directive.start(1)) from None
    marking = _Marking(Task(problem, timeout), answer, accept or KINDS)
    try:
        message, certificate = marking.run()
    except Fault as fault:
        text = answer.split("\n")[fault.line - 1].strip() if fault.line else None
        grade = Grade(fault.status, marking.kind, fault.message, fault.line or None, text, tuple(marking.rules))
        return replace(grade, hint=marking.hint()) if hint else grade
    return Grade("correct", marking.kind, message, rules=tuple(marking.rules), certificate=certificate)


class _Marking:
    def __init__(self, task: Task, answer: str, accept: Collection[str]) -> None:
        self.task, self.lines, self.accept = task, written_lines(answer), accept
        self.answer = answer
        self.names = Names({*task.constants, *task.functions})
        for label in task.places():
            self.names.add(label)
        self.kind = "proof"
        self.rules: Collection[str] = ()
        self.hint: Callable[[], str] = str
        self.claims = {
            verdict_of(text, self.names): number for number, text in reversed(self.lines) if self._may_claim(text)
        }

    def _may_claim(self, text: str) -> bool:
        """A verdict counts where it opens a line or is all of a short one, and not in the middle of a thought."""
        return without_opening(text) != text or (is_remark(text, self.names) and len(text.split()) <= 6)

    def run(self) -> tuple[str, str]:
        """The message and the certificate of a correct answer."""
        wants_core = not {"model", "proof"} & {*self.accept}
        entries = None if wants_core or "unsat" in self.claims else entries_of(self.lines, self.task, self.names)
        if (
            entries
            and "sat" not in self.claims
            and all(each.value.split("(")[0] in self.names.variables for each in entries)
        ):
            entries = None  # equations between terms are a chain
        if wants_core or cores.heading(self.lines, self.names):
            message, certificate = self._core()
        elif entries or ("sat" in self.claims and all(is_remark(text, self.names) for _, text in self.lines)):
            self.kind, values = "model", Values(self.task)
            self.hint = lambda: hints.model_hint(self.task, values.model)
            self._require("model")
            message = "the checker has verified that these values satisfy every constraint"
            certificate = self.task.certify(values.complete(entries or []))
        else:
            proof = Proof(self.task, self.names, self.answer)
            self.rules, self.hint = proof.rules.used, lambda: hints.proof_hint(proof)
            self._require("proof")
            message, certificate = "the checker has verified this proof", self.task.certify(proof.follow(self.lines))
        if self.kind != "model" and "sat" in self.claims and "unsat" not in self.claims:
            raise Wrong("this says sat, but the rest shows that the problem is unsatisfiable", self.claims["sat"])
        return message, certificate

    def _core(self) -> tuple[str, str]:
        self.kind, heading = "core", cores.heading(self.lines, self.names)
        self.hint = lambda: hints.core_hint(self.task, [])
        self._require("core", "minimal-core")
        named = cores.members(self.task, self.lines, self.names)
        self.hint = lambda: hints.core_hint(self.task, sorted(named))
        minimal = "core" not in self.accept or bool(heading and (heading[1] or heading[2].lower() == "mus"))
        certificate = cores.check_core(self.task, named, minimal)
        return f"the checker has verified that this is a {'minimal ' * minimal}core", certificate

    def _require(self, *kinds: str) -> None:
        if not {*kinds} & {*self.accept}:
            wanted = " or ".join(f"a {kind.replace('-', ' ')}" for kind in self.accept)
            raise Unfinished(f"this exercise asks for {wanted}, and not for a {self.kind}")
