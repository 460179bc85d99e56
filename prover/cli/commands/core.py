"""`refute core`: print the part of a problem that a refutation uses, shrunk on request."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from prover.analysis.cores import Members, Rejection, Shrinker, certified_core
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
from prover.frontend.premises import check_proved_claim
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving.outcome import Outcome
from prover.solving.resource_limits import Limits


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
            job = Run(
                problem_of(load(arguments.problem, arguments.format)), procedure_options(arguments), budget=limits
            )
            outcome = _refute(job, arguments.query)
            members = job.problem.members(job)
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
    print(job.problem.format_core(members, core), end="", flush=True)
    summary = f"{len(core)} of {len(members.labels)} {members.noun}, checked unsat"
    if arguments.minimal and stopped:
        summary += f"; it may NOT be minimal, because the shrinking stopped: {stopped}"
    elif arguments.minimal:
        summary += "; minimal" + " apart from the fixed ones" * bool(fixed)
    note(f"the core has {summary}")
    return 0


def _refute(job: Run, query: int | None) -> Outcome:
    """Solve up to the chosen query, which must be unsat."""
    job.until = lambda done: len(done) == query if query else bool(done) and done[-1].answer == "unsat"
    outcomes = job.solve()
    check_proved_claim(job)
    print_remarks(job.problem)
    if rejected := [outcome.reason for outcome in outcomes if outcome.rejected]:
        raise Rejection(rejected[0])
    if len(outcomes) < (query or 1):
        raise InputError(f"the problem has no query {query}" if query else "the problem has no query")
    outcome = outcomes[-1]
    if outcome.answer == "unsat":
        return outcome
    if reasons := [each.reason for each in (outcomes[-1:] if query else outcomes) if each.answer == "unknown"]:
        raise GaveUp(reasons[0])
    raise NoCore(f"there is no core, because {f'query {query}' if query else 'the problem'} is satisfiable")


def _fixed(members: Members, lists: list[str]) -> set[int]:
    places = {label: member for member, label in enumerate(members.labels)}
    return {places[name] for text in lists for name in split_names("--fixed", text, places, "no constraint")}
