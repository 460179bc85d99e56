"""`refute core`."""

from __future__ import annotations

import sys
from io import StringIO

from prover.analysis.cores import Clauses, Formulas, Members, Rejection, Shrinker, certified_core
from prover.budget import GaveUp
from prover.cli.arguments import (
    add_limits,
    add_problem,
    add_procedure,
    positive_integer,
    procedure_options,
    split_names,
)
from prover.cli.output import FAULT, UNEXPECTED, note, print_remarks
from prover.errors import InputError
from prover.formats.source import load
from prover.frontend.run import Problem, Run
from prover.frontend.script import Script
from prover.solving.resource_limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace

    from prover.solving.outcome import Outcome


class NoCore(Exception):
    """The problem was not refuted."""


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--minimal", action="store_true", help="shrink the core until no member can go")
    parser.add_argument(
        "--fixed",
        action="append",
        default=[],
        metavar="NAMES",
        help="keep these constraints in the core whatever happens: names or clause numbers, separated by commas",
    )
    parser.add_argument("--query", type=positive_integer, metavar="N", help="of a script; default: the first unsat")
    add_limits(parser)
    add_procedure(parser)


def run(arguments: Namespace) -> int:
    job = shrinker = None
    try:
        with Limits(arguments.timeout, arguments.memory) as limits:
            job = Run(Problem(load(arguments.problem, arguments.format)), procedure_options(arguments), budget=limits)
            members, outcome = _refute(job, arguments.query)
            fixed = _fixed(members, arguments.fixed)
            shrinker = Shrinker(certified_core(members, outcome, job.certificate), fixed)
            stopped = shrinker.run_on_text(members, procedure_options(arguments), limits) if arguments.minimal else ""
    except GaveUp as limit:
        stopped = str(limit)
    except (NoCore, Rejection) as error:
        note(str(error))
        return FAULT if isinstance(error, Rejection) else UNEXPECTED
    except InputError as error:
        raise job.problem.locate(error) if job else error from None
    finally:
        if job:
            job.certificate.close()
    if job is None or shrinker is None:
        note(f"there is no core, because the answer is unknown: {stopped}")
        return UNEXPECTED
    core = shrinker.core()
    _print(job, members, core)
    summary = f"{len(core)} of {len(members.labels)} {'clauses' if job.cnf else 'constraints'}, checked unsat"
    if arguments.minimal and stopped:
        summary += f"; it may NOT be minimal, because the shrinking stopped: {stopped}"
    elif arguments.minimal:
        summary += "; minimal" + " apart from the fixed ones" * bool(fixed)
    note(f"the core has {summary}")
    return 0


def _refute(job: Run, query: int | None) -> tuple[Members, Outcome]:
    """Solve up to the chosen query, which must be unsat."""
    script = None
    if job.problem.source.language == "dimacs":
        outcomes = job.solve()
    else:
        script = Script(job.session, StringIO())
        outcomes = job.outcomes = _run_until(script, job.problem.text, query)
    job.check_premises()
    print_remarks(job.problem)
    if rejected := [outcome.reason for outcome in outcomes if outcome.rejected]:
        raise Rejection(rejected[0])
    if len(outcomes) < (query or 1):
        raise InputError(f"the problem has no query {query}" if query else "the problem has no query")
    outcome = outcomes[-1]
    if outcome.answer == "unsat":
        return _members(job, script), outcome
    if reasons := [each.reason for each in (outcomes[-1:] if query else outcomes) if each.answer == "unknown"]:
        raise GaveUp(reasons[0])
    raise NoCore(f"there is no core, because {f'query {query}' if query else 'the problem'} is satisfiable")


def _run_until(script: Script, text: str, query: int | None) -> list[Outcome]:
    script.reader.feed(text)
    script.reader.finish()
    while True:
        before = len(script.outcomes)
        script.resume(pause=True)
        count = len(script.outcomes)
        if count in (before, query) or (query is None and script.outcomes[-1].answer == "unsat"):
            return script.outcomes


def _members(job: Run, script: Script | None) -> Members:
    if script is None:
        assert job.cnf is not None
        return Clauses(job.cnf, job.session.terms.by_id)
    assert script.answered is not None
    members = Formulas(job.session.terms, script.reader, script.assertions, script.answered[0])
    if job.problem.translation:
        members.labels = [constraint.label for constraint in job.problem.translation.constraints]
    return members


def _fixed(members: Members, lists: list[str]) -> set[int]:
    places = {label: member for member, label in enumerate(members.labels)}
    return {places[name] for text in lists for name in split_names("--fixed", text, places, "no constraint")}


def _print(job: Run, members: Members, core: list[int]) -> None:
    if job.problem.translation:
        constraints = job.problem.translation.constraints
        sys.stdout.writelines(f"{constraints[member].label}: {constraints[member].text}\n" for member in core)
    else:
        sys.stdout.write(members.problem(core))
    sys.stdout.flush()
