"""The problem as the grader sees it, and all that the grader asks of the solver and the checker."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from io import BytesIO
from typing import NamedTuple

from prover.analysis.cores import ClauseMembers, Formulas, Members
from prover.budget import Budget, GaveUp
from prover.certifying.checking import audit
from prover.certifying.store import CertificateStore
from prover.errors import InputError
from prover.explain.notation import Notation
from prover.formats.conversion import queries_of
from prover.formats.smtlib.reader import QUERIES, ScriptReader
from prover.formats.source import from_bytes
from prover.frontend.run import Problem, Run
from prover.problems import problem_of
from prover.proof.steps import Step
from prover.proof.writer import CertificateWriter
from prover.solving.options import Options
from prover.solving.outcome import Outcome
from prover.solving.session import Session
from prover.terms import operators as op
from prover.terms.model import Model
from prover.terms.symbols import ARITHMETIC, Function
from prover.terms.table import Term, Terms


class TaskConstraint(NamedTuple):
    label: str
    formula: Term
    clause: tuple[int, ...]  # what a certificate may assume


class Finding(NamedTuple):
    """The solver's unchecked opinion of some formulas. It serves for feedback, and never for a verdict."""

    model: Model | None
    core: list[Term]


class Task:
    """`constants` and `functions` are by the user's names. `timeout` is for each call of the solver."""

    def __init__(self, problem: Problem, timeout: float | None = None) -> None:
        self.problem = problem
        self.terms = Terms()
        self.constraints: list[TaskConstraint] = []
        self.constants: dict[str, Term] = {}
        self.functions: dict[str, Function] = {}
        self.is_dimacs = problem.is_clausal
        self.has_claim = problem.claim
        self._timeout = timeout
        self.notation = Notation(self.terms, problem.names, typeset=False)
        try:
            self._members = self._read_clauses() if self.is_dimacs else self._read_script()
        except InputError as error:
            raise problem.locate(error) from None

    def _read_clauses(self) -> Members:
        cnf, terms = self.problem.read_clauses(), self.terms
        clauses = cnf.clauses()
        used = sorted({abs(literal) for clause in clauses for literal in clause})
        self.constants = {f"x{number}": terms.variable(number) for number in used}
        for number, clause in enumerate(clauses, 1):
            literals = tuple(terms.variable(abs(each)).id * (1 if each > 0 else -1) for each in clause)
            self.constraints.append(TaskConstraint(str(number), self.disjunction(literals), literals))
        return ClauseMembers(cnf, terms.by_id)

    def _read_script(self) -> Members:
        reader = ScriptReader(self.terms, Budget())
        queries = queries_of(reader, self.problem.text)
        commands = next(queries)
        if not commands or commands[-1].name not in QUERIES:
            raise InputError("the problem has no query")
        for function in reader.functions():
            name = self.problem.names.get(function.name, function.name)
            if function.parameters:
                self.functions[name] = function
            else:
                self.constants[name] = self.terms.apply(function, ())
        members = Formulas(self.terms, reader, commands[:-1], commands[-1])
        if second := next(queries, None):
            raise second[-1].error("an answer is to one query, and this is a second")
        if reader.version > 1 or not is_classical(self.terms):
            raise InputError(
                "an answer can be graded only in Boolean logic, equality and linear arithmetic, with no objective"
            )
        labels = [each.label for each in self.problem.constraints] or members.labels
        formulas = [term for command in commands for term in command.terms]
        for label, formula in zip(labels, formulas, strict=True):
            self.constraints.append(TaskConstraint(label.removeprefix("#"), formula, (formula.literal,)))
        return members

    def places(self) -> dict[str, int]:
        """Those of the constraints: by label, by `#` and number, and by number unless labels are other numbers."""
        own = {each.label.strip("()") or each.label: place for place, each in enumerate(self.constraints)}
        numbers = {str(place + 1): place for place in range(len(self.constraints))}
        is_numbered = any(label.isdigit() and numbers.get(label) != place for label, place in own.items())
        return ({} if is_numbered else numbers) | {f"#{number}": place for number, place in numbers.items()} | own

    def disjunction(self, literals: Iterable[int]) -> Term:
        members = tuple(map(self.terms.of_literal, literals))
        return self.terms.make(op.OR, members) if len(members) > 1 else members[0] if members else self.terms.false

    def show(self, term: Term) -> str:
        return self.notation.term(term)

    def certify(self, evidence: Step | Model) -> str:
        """The certificate for an empty clause or a model, once the checker has accepted it."""
        stream = BytesIO()
        writer = CertificateWriter(self.terms, stream)
        if isinstance(evidence, Model):
            constants = [term.function for term in self.constants.values() if term.function]
            writer.model(evidence, [*constants, *self.functions.values()])
        else:
            writer.refutation_by(evidence)
        return self.verify(stream.getvalue(), "sat" if isinstance(evidence, Model) else "unsat")

    def verify(self, certificate: bytes, answer: str) -> str:
        report = audit(self.problem.checked_bytes, BytesIO(certificate))
        if report.failure or [verdict.answer for verdict in report.verdicts] != [answer]:
            raise RuntimeError(f"the checker rejected the certificate that was made of this answer ({report.failure})")
        return certificate.decode()

    def refute(self, places: Sequence[int]) -> bytes | None:
        """A checked refutation of just these constraints, or None if they have a checked model."""
        source = from_bytes(self._members.problem(places).encode(), format="dimacs" if self.is_dimacs else "smtlib")
        with Run(problem_of(source), Options(timeout=self._timeout)) as run:
            (outcome,) = run.solve()
            return b"".join(run.certificate.lines()) if _decided(outcome) == "unsat" else None

    def consult(self, formulas: Sequence[Term]) -> Finding:
        session = Session(Options(timeout=self._timeout), CertificateStore(check=False), terms=self.terms)
        for formula in dict.fromkeys(formulas):
            session.add(formula)
        outcome = session.check(last=True)
        session.certificate.close()
        return Finding(outcome.model, [each.term for each in outcome.core()[0]] if _decided(outcome) == "unsat" else [])


def is_classical(terms: Terms) -> bool:
    """Whether the table keeps to Boolean logic, equality and linear arithmetic."""
    built_in = {term.operator for term in terms.by_id[1:]} & op.OPERATORS.keys()
    return not terms.has_theory_sorts() and all(op.OPERATORS[each].theory in ("", ARITHMETIC) for each in built_in)


def _decided(outcome: Outcome) -> str:
    if outcome.answer == "unknown":
        raise GaveUp(f"the solver gave up: {outcome.reason}")
    return outcome.answer
