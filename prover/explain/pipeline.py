"""From a problem to its explanation: solve it unless there is a certificate, have that verified, and trace a run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from io import BytesIO

from prover.budget import Budget, OverBudget
from prover.errors import InputError
from prover.explain.argument import Line, lines_below
from prover.explain.certificate import CheckedQuery, read_query
from prover.explain.explanation import Detail, Explanation
from prover.explain.folding import fold
from prover.explain.notation import Notation, is_compound
from prover.explain.optimum import find_prices, violation
from prover.explain.traces.decisions import Decisions, atom_literals
from prover.explain.traces.recording import Lesson, Trace, record
from prover.explain.traces.steering import restrictions
from prover.explain.views.lines import is_shown
from prover.frontend.premises import check_premises
from prover.frontend.run import Problem, Run
from prover.proof.writer import CertificateWriter
from prover.solving.options import Options
from prover.terms.model import Model
from prover.terms.symbols import BOOL
from prover.terms.table import Terms
from prover.textbook.procedures import ARITHMETIC, Plan, decide

LONGEST_AS_WRITTEN = 100_000  # characters
MOST_CHECKS_AS_WRITTEN = 500  # of the budget
MOST_ATOMS_TO_SPLIT = 40
PRICE_OF_COMPOUND_CASE = 5  # in lines
METHOD_OF_VERB = {"order": "bdd", "eliminate": "omega"} | dict.fromkeys(("pivot", "branch", "cut"), "branch-and-bound")


@dataclass
class Request:
    """`labels` names constraints by position. `choices` steer a trace; its decisions steer the solver as well."""

    options: Options
    detail: Detail = field(default_factory=Detail)
    query: int | None = None
    trace: bool = False
    choices: list[str] = field(default_factory=list)
    labels: Mapping[int, str] = field(default_factory=dict)
    budget: Budget = field(default_factory=Budget)
    lesson: Lesson = field(default_factory=Lesson)


def explain(problem: Problem, request: Request, certificate: Iterable[bytes] | None = None) -> Explanation:
    """Raises what the checker raises, if it does not accept the certificate, whether given or made here."""
    names = [what for verb, _, what in (choice.partition(" ") for choice in request.choices) if verb == "decide"]
    decisions, options = Decisions(names, problem.names), request.options
    if names:
        options = options.replace(decisions=decisions.search_literals)
    if request.trace and options.method == "branch-and-bound":
        options = options.replace(method="auto")  # the trace may show that it never ends, yet the answer is wanted
    solving = replace(request, options=options)
    query = _solve(problem, solving) if certificate is None else _read(problem, request, certificate)
    as_it_stands = request.detail.all_steps or request.detail.step
    refuted = query.optimum.bound if query.optimum else query if query.answer == "unsat" else None
    end = fold(refuted) if refuted and not as_it_stands else None
    if (
        end
        and refuted is query
        and certificate is None
        and _may_choose(request)
        and len(query.written) <= MOST_ATOMS_TO_SPLIT
    ):
        query, end = _shorter(problem, request, query, end)
    trace = _trace(problem, request, query) if request.trace else None
    if trace is None and query.answer != "unknown":
        decisions.require_all_found()
    if trace and certificate is None and trace.answer == query.answer == "sat" and not query.optimum:
        query = _with_model_of(trace, problem, request, query)
    if query.answer == "unsat":
        check_premises(problem, request.budget)
    if query.optimum:
        find_prices(query.optimum, request.budget)
    elif query.answer == "unsat" and problem.source.language in ("lp", "mps"):
        query.violation = violation(query, request.budget)
    return Explanation(problem, query, end, trace, request.detail)


def _trace(problem: Problem, request: Request, query: CheckedQuery) -> Trace:
    """Where no method is given, the first choice that belongs to one decides it."""
    options, lesson, names = request.options, request.lesson, problem.names or request.detail.names
    verbs = [choice.partition(" ")[0] for choice in request.choices]
    verbs += ["order"] * bool(lesson.restrictions) + ["pivot"] * lesson.by_simplex
    implied = next((METHOD_OF_VERB[verb] for verb in verbs if verb in METHOD_OF_VERB), "auto")
    method = implied if options.method == "auto" else options.method
    if lesson.restrictions and method != "bdd":
        raise InputError("only a decision diagram can be restricted: use --method bdd")
    constraints = [query.constraints[position] for position in query.positions]
    clauses = [constraint.clause for constraint in constraints]
    fixed = restrictions(Notation(query.terms, names, typeset=False), lesson.restrictions)
    plan = Plan(method, options.heuristic, options.lazy, lesson.preprocess, lesson.depth, fixed)
    routine = ("tableaux", "splinters", *["theory"] * (method not in (*ARITHMETIC, "congruence")))
    trace = Trace(query.terms, constraints, () if request.detail.all_steps or lesson.pause else routine)
    record(trace, partial(decide, clauses, plan), names, request.choices, request.budget, lesson.pause)
    problem.notes += trace.notes
    return trace


def _with_model_of(trace: Trace, problem: Problem, request: Request, query: CheckedQuery) -> CheckedQuery:
    """The query with the model that the run has reached, checked like any other; if that needs no function."""
    functions = list(query.tables) or [term.function for term in query.values if term.function]
    if any(each.parameters or not (each.result is BOOL or each.result.numeric) for each in functions):
        return query
    model, stream = Model(), BytesIO()
    for term, value in trace.values.items():
        if term.function and not term.arguments:
            model.assign(term.function, (), value)
    writer = CertificateWriter(query.terms, stream)
    writer.version = 2  # which takes every problem; this certificate is not kept
    for number in range(1, query.queries + 1):
        if number == query.number:
            writer.model(model, functions)
        else:
            writer.unknown()
    return read_query(problem, query.terms, stream.getvalue().splitlines(), query.number, request.labels)


def _read(problem: Problem, request: Request, certificate: Iterable[bytes]) -> CheckedQuery:
    terms = Terms()
    try:
        problem.read(terms)
    except InputError as error:
        raise problem.locate(error) from None
    return read_query(problem, terms, certificate, request.query, request.labels)


def _solve(problem: Problem, request: Request) -> CheckedQuery:
    """A small problem is first tried as it is written, which gives a proof that is easier to follow."""
    query = _attempt(problem, request, request.options) if len(problem.text) <= LONGEST_AS_WRITTEN else None
    return query or _solve_with(problem, request, request.options, request.budget)


def _attempt(problem: Problem, request: Request, options: Options) -> CheckedQuery | None:
    """A short run on the problem as written. None if that does not suffice."""
    effort, notes = _Effort(request.budget), list(problem.notes)
    query = _solve_with(problem, request, options.replace(simplify=False), effort)
    if effort.left >= 0:
        return query
    problem.notes[:] = notes
    return None


def _solve_with(problem: Problem, request: Request, options: Options, budget: Budget) -> CheckedQuery:
    with Run(problem, options, check=False, budget=budget) as run:
        outcomes = run.solve()
        query = read_query(problem, run.session.terms, run.certificate.lines(), request.query, request.labels)
    if outcomes[query.number - 1].answer == "unknown":
        problem.notes.append(f"unknown: {outcomes[query.number - 1].reason}")
    return query


def _may_choose(request: Request) -> bool:
    """Whether the user has left it open how the proof is found."""
    return request.options.method == request.options.heuristic == "auto" and not request.choices


def _shorter(problem: Problem, request: Request, query: CheckedQuery, end: Line) -> tuple[CheckedQuery, Line]:
    """Learnt clauses speak of subformulas, where a person would split on the atoms. So DPLL on those gets a try."""
    if not any(line.kind == "case" for line in lines_below([end])):
        return query, end
    options = request.options.replace(method="dpll", decisions=atom_literals, keep_deciding=True)
    unnoted = copy(problem)
    unnoted.notes = []  # the user need not hear why this attempt fails
    rival = _attempt(unnoted, replace(request, query=query.number), options)
    if rival and rival.answer == "unsat" and (other := fold(rival)) and _length(rival, other) <= _length(query, end):
        return rival, other
    return query, end


def _length(query: CheckedQuery, end: Line) -> int:
    lines = lines_below([end])
    supposed = [query.terms.by_id[abs(line.clause[0])] for line in lines if line.kind == "supposed"]
    return sum(map(is_shown, lines)) + PRICE_OF_COMPOUND_CASE * sum(map(is_compound, supposed))


class _Effort(Budget):
    """A share of another budget. It counts checks and not time, so it ends alike on every machine."""

    def __init__(self, whole: Budget) -> None:
        super().__init__()
        self.left = MOST_CHECKS_AS_WRITTEN
        self._whole = whole

    def check(self) -> None:
        self._whole.check()
        super().check()
        self.left -= 1
        if self.left < 0:
            raise OverBudget("too hard as it is written")
