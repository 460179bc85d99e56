"""`refute project`: what a conjunction of linear constraints says about some of its variables."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from prover.analysis.projection import NotConjunction, SumRange, ranges_of, rows_of
from prover.budget import Budget, GaveUp
from prover.cli.arguments import add_limits, add_problem, split_names
from prover.cli.first_query import first_query
from prover.cli.output import note, print_remarks
from prover.errors import InputError
from prover.formats.smtlib.printer import format_declarations, format_term
from prover.formats.smtlib.reader import Command, ScriptReader
from prover.formats.source import load
from prover.frontend.run import Problem
from prover.problems import problem_of
from prover.solving.resource_limits import Limits
from prover.terms import operators as op
from prover.terms.linear import sum_term
from prover.terms.numbers import format_number
from prover.terms.symbols import INT, REAL
from prover.terms.table import Term, Terms
from prover.theories.elimination.projection import project
from prover.theories.elimination.rows import Elimination, Exhausted, Inequality

NEEDS = "a projection needs a conjunction of linear constraints"


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--onto", required=True, metavar="X,Y", help="the variables to keep")
    parser.add_argument("--to", choices=("text", "smtlib"), default="text", help="the output language (default: text)")
    add_limits(parser)


def run(arguments: Namespace) -> int:
    try:
        with Limits(arguments.timeout, arguments.memory):
            lines = _project(problem_of(load(arguments.problem, arguments.format)), arguments.onto, arguments.to)
    except (Exhausted, GaveUp) as reason:
        raise GaveUp(f"no projection: {reason}") from None
    print(*lines, sep="\n")
    return 0


def _project(problem: Problem, onto: str, language: str) -> list[str]:
    if problem.is_clausal:
        raise InputError(f"{NEEDS}, and a DIMACS file has none", path=problem.source.path)
    terms = Terms()
    elimination, reader = Elimination(terms, Budget()), ScriptReader(terms, Budget())
    try:
        commands = first_query(reader, problem.text)
        rows = [row for place, each in enumerate(commands) for row in _rows(problem, elimination, each, place)]
        names = _variable_names(problem, terms, reader)
        kept = _chosen(onto, names)
    except InputError as error:
        raise problem.locate(error) from None
    _print_notes(problem, [terms.by_id[each] for row in rows for each in row.coefficients], kept)
    projection = project(elimination, rows, {variable.id for variable in kept})
    ranges = None if projection is None else ranges_of(projection)
    if language == "smtlib":
        return _as_script(terms, kept, ranges)
    by_id = {variable.id: name for variable, name in names.items()}
    return ["false"] if ranges is None else [_as_text(each, by_id) for each in ranges] or ["true"]


def _rows(problem: Problem, elimination: Elimination, command: Command, place: int) -> list[Inequality]:
    try:
        return [row for term in command.terms for row in rows_of(elimination, term)]
    except NotConjunction as found:
        if not problem.constraints:
            raise command.error(f"{NEEDS}, and this has {found}") from None
        constraint = problem.constraints[place]
        cause = f"{NEEDS}, and '{constraint.label}' has {found}"
        raise InputError(cause, constraint.line, path=problem.source.path) from None


def _variable_names(problem: Problem, terms: Terms, reader: ScriptReader) -> dict[Term, str]:
    """The numeric variables, with the names that the user gave them."""
    return {
        terms.apply(function, ()): problem.names.get(function.name, function.name)
        for function in reader.functions()
        if function.result in (INT, REAL) and not function.parameters
    }


def _chosen(onto: str, names: dict[Term, str]) -> list[Term]:
    """Return the variables that a list names, each once. A name may stand between bars."""
    variables = {name: variable for variable, name in names.items()}
    variables |= {f"|{name}|": variable for variable, name in names.items() if f"|{name}|" in onto}
    chosen = split_names("--onto", onto, variables, "not a numeric variable")
    return list(dict.fromkeys(variables[name] for name in chosen))


def _print_notes(problem: Problem, used: list[Term], kept: list[Term]) -> None:
    print_remarks(problem)
    if any(variable.sort is INT for variable in set(used) - set(kept)):
        note("integer variables are eliminated as reals, so a point of the projection may have no integer solution")


def _as_text(limits: SumRange, names: dict[int, str]) -> str:
    summands = [
        f"{'-' if each < 0 else '+'} {'' if abs(each) == 1 else format_number(abs(each)) + ' '}{names[variable]}"
        for variable, each in limits.coefficients.items()
    ]
    text, lower, upper = " ".join(summands).removeprefix("+ "), limits.lower, limits.upper
    if upper is not None:
        text += f" {'=' if limits.is_equation() else '<' if upper.strict else '<='} {format_number(upper.value)}"
    if lower is None or limits.is_equation():
        return text
    if upper is None:
        return f"{text} {'>' if lower.strict else '>='} {format_number(-lower.value)}"
    return f"{format_number(-lower.value)} {'<' if lower.strict else '<='} {text}"


def _as_script(terms: Terms, kept: list[Term], ranges: list[SumRange] | None) -> list[str]:
    formulas = [terms.false] if ranges is None else [part for each in ranges for part in _comparisons(terms, each)]
    declarations = format_declarations([variable.function for variable in kept if variable.function is not None])
    return [*declarations, *[f"(assert {format_term(formula, coerce=True)})" for formula in formulas], "(check-sat)"]


def _comparisons(terms: Terms, limits: SumRange) -> list[Term]:
    total = sum_term(terms, {terms.by_id[variable]: each for variable, each in limits.coefficients.items()})
    sides = []
    if limits.lower is not None and not limits.is_equation():
        sides.append((op.GREATER if limits.lower.strict else op.GREATER_EQUAL, -limits.lower.value))
    if limits.upper is not None:
        operator = op.EQUAL if limits.is_equation() else op.LESS if limits.upper.strict else op.LESS_EQUAL
        sides.append((operator, limits.upper.value))
    return [terms.make(operator, (total, terms.number(value))) for operator, value in sides]
